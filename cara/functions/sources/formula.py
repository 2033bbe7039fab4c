"""A function that is given by a formula."""

from __future__ import annotations

from collections.abc import Sequence

from cara.arithmetic import Box, Cell, Interval, Polynomial, Regularity, TaylorForm
from cara.arithmetic.taylor_models import Frame, Model
from cara.formulas import Enclosure, Program
from cara.functions.numerics.cells import cell_of
from cara.functions.numerics.evaluation import values_of_program
from cara.functions.numerics.guards import Guards, with_kinks_shown
from cara.functions.numerics.modelling import run_on_models
from cara.functions.sources.base import Source
from cara.locks import cached_property
from cara.reals import Real

_SMALL_TENSOR = 256


class FormulaSource(Source):
    """A formula, in interval arithmetic. Its enclosures hold past the box too."""

    is_smooth = True
    _halvings = 128

    def __init__(self, program: Program, box: Box) -> None:
        self.program = program
        self._box = box

    @property
    def components(self) -> int:
        return len(self.program.outputs)

    @property
    def formula(self) -> Program:
        return self.program

    def term(self, k: int, *, smooth: bool) -> Sequence[Polynomial | None]:
        return self.program.polynomials

    def smooth_term(self, order: int, k: int) -> Sequence[Polynomial] | None:
        known = [part for part in self.program.polynomials if part is not None]
        return known if len(known) == self.components else None

    def _prove_smooth(self, domain: Box) -> None:
        # The formula of a derivative may have values where the function has none, as 1/x has for log(x).
        FormulaSource(with_kinks_shown(self.program), domain)._prove_regular(domain, Regularity.SMOOTH, "smooth")

    def _partial(self, domain: Box, axis: int) -> Source:
        count, dimension = self.components, self.program.dimension
        found = FormulaSource(
            self.program.with_jacobian.select(count + i * dimension + axis for i in range(count)), domain
        )
        found._smooth_on.add(domain)
        return found

    def axes(self, dimension: int) -> set[int]:
        return {step.parameter for step in self.program.steps if step.op == "var"}

    @cached_property
    def _taylor_forms(self) -> dict[int, TaylorForm]:
        """For the polynomial components in which terms may cancel. Near a multiple root nothing else is tight."""
        forms = {}
        for i, polynomial in enumerate(self.program.polynomials):
            if polynomial is not None and len(polynomial) > 2 and polynomial.degree > 2:
                size = 1
                for column in zip(*polynomial.terms, strict=True):
                    size *= max(column) + 1
                if size <= _SMALL_TENSOR:
                    forms[i] = TaylorForm(polynomial, self._box)
        return forms

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        natural = self.program.enclose(cell, accuracy + 64, jacobian=jacobian)
        if not jacobian or natural.regularity is Regularity.UNDEFINED or all(x.lo == x.hi for x in cell):
            return natural
        values, rows = list(natural.values), list(natural.jacobian)
        for i, form in self._taylor_forms.items():
            # The expansion pays only where a slope is so loose that its sign is in doubt, or nearly.
            if all(slope.log2_width < slope.log2_magnitude - 1 or slope.lo == slope.hi for slope in rows[i]):
                continue
            value, gradient = form.enclose(cell, accuracy + 64)
            values[i] = _meet(values[i], value)
            rows[i] = list(map(_meet, rows[i], gradient))
        return Enclosure(values, natural.regularity, rows, natural.skips_zero)

    def models(self, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        return run_on_models(self.program.with_jacobian if jacobian else self.program, frame, [])

    def values_at(self, box: Box, point: Sequence[Real]) -> tuple[Real, ...]:
        return values_of_program(self.program, box, point, ())

    @cached_property
    def _guards(self) -> Guards:
        return Guards(self.program)

    @property
    def _has_jumps(self) -> bool:
        return self._guards.has_jumps

    def _regularity(self, box: Box, accuracy: int, wanted: Regularity) -> Regularity:
        return self._guards.regularity(box, cell_of(box, accuracy), accuracy, wanted) if self._guards.places else wanted

    def __reduce__(self) -> tuple[object, ...]:
        return FormulaSource, (self.program, self._box)


def _meet(first: Interval, second: Interval) -> Interval:
    common = first.intersection(second)
    assert common is not None, "two enclosures of one value are disjoint"
    return common
