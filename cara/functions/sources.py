"""What stands behind a function: something that encloses it on cells."""

from __future__ import annotations

from functools import cached_property
from typing import Protocol

from cara.arithmetic import Box, Cell, Interval, Regularity, TaylorForm
from cara.formulas import Enclosure, Program

_SMALL_TENSOR = 256


class Source(Protocol):
    """A function, known by enclosures. `ContinuousFunction.enclose` states the contract."""

    @property
    def components(self) -> int: ...

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure: ...


class FormulaSource:
    """A formula, in interval arithmetic. Its enclosures hold past the box too."""

    def __init__(self, program: Program, box: Box) -> None:
        self.program = program
        self._box = box

    @property
    def components(self) -> int:
        return len(self.program.outputs)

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

    def __reduce__(self) -> tuple[object, ...]:
        return FormulaSource, (self.program, self._box)


def used_axes(source: Source, dimension: int) -> set[int]:
    """The variables on which the function may depend."""
    if not isinstance(source, FormulaSource):
        return set(range(dimension))
    return {step.parameter for step in source.program.steps if step.op == "var"}


def _meet(first: Interval, second: Interval) -> Interval:
    common = first.intersection(second)
    assert common is not None, "two enclosures of one value are disjoint"
    return common
