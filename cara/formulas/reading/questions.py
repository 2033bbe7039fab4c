"""Questions as users ask them: any number of equations and inequalities, on closed ranges that need not be bounded."""

from __future__ import annotations

from typing import Literal, TypeAlias

from attrs import frozen

from cara.formulas.formula import Formula
from cara.reals import Real

Relation: TypeAlias = Literal[">", ">=", "!="]


@frozen(eq=False)
class Range:
    """The values that a variable may take: a closed interval, or a closed rectangle of complex numbers.

    Attributes:
        lower: The least value, or real part; None for −∞.
        upper: The greatest; None for ∞.
        imaginary: If the variable is complex, the range of its imaginary part.
    """

    lower: Real | None = None
    upper: Real | None = None
    imaginary: Range | None = None


@frozen(eq=False)
class Question:
    """What `cara_zeros.solve` is asked. A solution is a point at which all formulas are defined, and all claims hold.

    Attributes:
        variables: The names of the unknowns.
        ranges: One for each.
        equations: Formulas that are 0.
        inequalities: Formulas, each with its relation to 0.
        parameters: The names of the parameters that something uses.
        derivatives: For the first equations, which were written as x' = ..., the variables on their left. They come
            in the order of `variables`.
        equalities: The numbers, from 0, of the equations that were written as lhs = rhs.
    """

    variables: tuple[str, ...]
    ranges: tuple[Range, ...]
    equations: tuple[Formula, ...]
    inequalities: tuple[tuple[Formula, Relation], ...] = ()
    parameters: frozenset[str] = frozenset()
    derivatives: tuple[str, ...] = ()
    equalities: tuple[int, ...] = ()

    @property
    def coordinates(self) -> dict[str, Range]:
        """The real coordinates with their ranges: "x" for a real variable, and "Re z" and "Im z" for a complex one."""
        found: dict[str, Range] = {}
        for name, side in zip(self.variables, self.ranges, strict=True):
            real = Range(side.lower, side.upper)
            found |= {f"Re {name}": real, f"Im {name}": side.imaginary} if side.imaginary else {name: real}
        return found
