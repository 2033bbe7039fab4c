"""Functions made of other functions: a formula in the variables and in the values of sources that have no formula."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from attrs import frozen

from cara.arithmetic import Box, Cell, Interval, Polynomial, Regularity, ceil_log2, precision
from cara.arithmetic.taylor_models import Frame, Model, in_units
from cara.effort import Budget
from cara.formulas import Enclosure, Formula, Program
from cara.functions.numerics.cells import cell_of
from cara.functions.numerics.continuity import COARSE
from cara.functions.numerics.evaluation import values_of_program
from cara.functions.numerics.guards import Guards, with_kinks_shown
from cara.functions.numerics.modelling import chained, run_on_models
from cara.functions.sources.base import Source
from cara.functions.sources.formula import FormulaSource
from cara.locks import cached_property
from cara.reals import Real


def chain_rule(outer: Sequence[Sequence[Interval]], inner: Sequence[Sequence[Interval]]) -> list[list[Interval]]:
    """The product of two Jacobians; none if one is missing."""
    columns = list(zip(*inner, strict=True))
    rows = outer if inner else ()
    return [[sum(map(Interval.__mul__, row, column), Interval(0)) for column in columns] for row in rows]


@frozen(eq=False)
class ExpressionSource(Source):
    """A program whose inputs are the variables, and then the components of each leaf."""

    program: Program
    leaves: tuple[Source, ...]

    @property
    def components(self) -> int:
        return len(self.program.outputs)

    @property
    def depth(self) -> int:  # type: ignore[override]
        return max(leaf.depth for leaf in self.leaves)

    @property
    def is_smooth(self) -> bool:  # type: ignore[override]
        return all(leaf.is_smooth for leaf in self.leaves)

    def _prove_smooth(self, domain: Box) -> None:
        for leaf in self.leaves:
            leaf.require_smooth(domain)
        shown = ExpressionSource(with_kinks_shown(self.program), self.leaves)
        if shown._guards.places:
            shown._prove_regular(domain, Regularity.SMOOTH, "smooth")

    def _partial(self, domain: Box, axis: int) -> Source:
        """By the chain rule, as a program in the leaves and their derivatives."""
        slopes = [leaf.partial(domain, axis) for leaf in self.leaves]
        leaves = {id(leaf): leaf for leaf in (*self.leaves, *slopes)}

        def labels(sources: Iterable[Source]) -> list[str]:
            return [f"{id(source)}.{i}" for source in sources for i in range(source.components)]

        axes = [str(i) for i in range(domain.dimension)]
        formulas = []
        for row in self.program.gradients([*axes, *labels(self.leaves)]):
            pairs = zip(row[len(axes) :], labels(slopes), strict=True)
            terms = (outer * Formula.variable(label) for outer, label in pairs if outer.exact != 0)
            formulas.append(sum(terms, row[axis]))
        used = {label for formula in formulas for label in formula.variables}
        kept = tuple(leaf for leaf in leaves.values() if used.intersection(labels([leaf])))
        program = Program.of(formulas, [*axes, *labels(kept)])
        found = ExpressionSource(program, kept) if kept else FormulaSource(program, domain)
        found._smooth_on.add(domain)
        return found

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        parts = [leaf.enclose(cell, accuracy, jacobian) for leaf in self.leaves]
        regularity = min(part.regularity for part in parts)
        if regularity is Regularity.UNDEFINED:
            return Enclosure((), regularity)
        jacobian = jacobian and all(part.jacobian for part in parts)
        inputs = [*cell, *(value for part in parts for value in part.values)]
        outer = self.program.enclose(inputs, accuracy + 64, jacobian=jacobian)
        rows: list[list[Interval]] = []
        if outer.jacobian:
            identity = [[Interval(int(i == j)) for j in range(len(cell))] for i in range(len(cell))]
            with precision(accuracy + 64):
                rows = chain_rule(outer.jacobian, [*identity, *(row for part in parts for row in part.jacobian)])
        return Enclosure(outer.values, min(regularity, outer.regularity), rows, outer.skips_zero)

    def term(self, k: int, *, smooth: bool) -> Sequence[Polynomial | None]:
        """A polynomial plus rational multiples of the leaves has the same combination of their terms."""
        count = sum(leaf.components for leaf in self.leaves)
        axes = self.program.dimension - count
        slopes = [
            [None if p is None else p.derivative(axes + i) for i in range(count)] for p in self.program.polynomials
        ]
        if any(slope is None or slope.degree > 0 for row in slopes for slope in row):
            return super().term(k, smooth=smooth)
        gain = max(sum(abs(c) for slope in row if slope for c in slope.terms.values()) for row in slopes)
        parts = [part for leaf in self.leaves for part in leaf.term(k + max(0, ceil_log2(gain or 1)), smooth=smooth)]
        inputs = [
            *Polynomial.variables(axes),
            *(part + Polynomial.constant(0, axes) for part in parts if part is not None),
        ]
        return [p.compose(inputs) if p is not None and None not in parts else None for p in self.program.polynomials]

    def models(self, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        values: list[Model] = []
        slopes = [frame.constant(int(i == j)) for i in range(frame.dimension) for j in range(frame.dimension)]
        for leaf in self.leaves:
            found = leaf.models(frame, accuracy, jacobian)
            values += found[: leaf.components]
            slopes += found[leaf.components :]
        outer = run_on_models(self.program.with_jacobian if jacobian else self.program, frame, values)
        return chained(outer, self.components, slopes, frame.dimension)

    def values_at(self, box: Box, point: Sequence[Real]) -> tuple[Real, ...]:
        more = [value for leaf in self.leaves for value in leaf.values_at(box, point)]
        return values_of_program(self.program, box, point, more)

    def modulus(self, domain: Box, k: int, budget: Budget) -> int:
        """From the moduli of the leaves, if it has no slopes."""
        cell = cell_of(domain, COARSE)
        if not self.enclose(cell, COARSE, True).jacobian:
            inputs = [*cell, *(value for leaf in self.leaves for value in leaf.enclose(cell, COARSE, False).values)]
            if all(in_units(x, 0) for x in inputs) and self.program.enclose(inputs, 64).regularity > Regularity.PARTIAL:
                box = Box.from_cell(inputs)
                bits = FormulaSource(self.program, box).modulus(box, k, budget)
                return max(bits, *(leaf.modulus(domain, bits, budget) for leaf in self.leaves))
        return super().modulus(domain, k, budget)

    @cached_property
    def _guards(self) -> Guards:
        return Guards(self.program)

    @property
    def _has_jumps(self) -> bool:
        return self._guards.has_jumps

    def _prove_total(self, domain: Box, k: int, smooth: bool) -> float:
        reach = min(leaf.require_total(domain, k, smooth=smooth) for leaf in self.leaves)
        return min(reach, super()._prove_total(domain, k, smooth)) if self._guards.places else reach

    def _regularity(self, box: Box, accuracy: int, wanted: Regularity) -> Regularity:
        cell = cell_of(box, accuracy)
        parts = [leaf.enclose(cell, accuracy, False) for leaf in self.leaves]
        if any(part.regularity is Regularity.UNDEFINED for part in parts):
            return Regularity.UNDEFINED
        return self._guards.regularity(box, [*cell, *(x for part in parts for x in part.values)], accuracy, wanted)
