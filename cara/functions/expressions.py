"""Functions made of other functions: a formula in the variables and in the values of sources that have no formula."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import frozen

from cara.arithmetic import Cell, Interval, Regularity, precision
from cara.formulas import Enclosure, Program
from cara.functions.sources import Source


def chain_rule(outer: Sequence[Sequence[Interval]], inner: Sequence[Sequence[Interval]]) -> list[list[Interval]]:
    """The product of two Jacobians; none if one is missing."""
    columns = list(zip(*inner, strict=True))
    rows = outer if inner else ()
    return [[sum(map(Interval.__mul__, row, column), Interval(0)) for column in columns] for row in rows]


@frozen(eq=False)
class ExpressionSource:
    """A program whose inputs are the variables, and then the components of each leaf."""

    program: Program
    leaves: tuple[Source, ...]

    @property
    def components(self) -> int:
        return len(self.program.outputs)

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
