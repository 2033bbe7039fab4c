"""Functions and sets that are described exactly, by finite data that a person can read."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any

from attrs import field, frozen

from cara.arithmetic import Box, Polynomial
from cara.formulas import default_variables
from cara.functions import C1Function
from cara.sets import CompactSet


def _texts(formulas: str | Iterable[str | Polynomial]) -> tuple[str, ...]:
    return (formulas,) if isinstance(formulas, str) else tuple(map(str, formulas))


@frozen(repr=False)
class ExactMap:
    """A map given by formulas in x, y, z (or x1, x2, ... beyond three): `ExactMap("x^2 - 1/4", Box.unit(1))`.

    Attributes:
        formulas: The text of each component.
        box: Its domain.
        zeros: If they are known, all its zeros in the box, in increasing order. Each is a tuple of Fractions, or a
            `Box` on which the map vanishes.
    """

    formulas: tuple[str, ...] = field(converter=_texts)
    box: Box
    zeros: tuple[Any, ...] | None = None

    @cached_property
    def point(self) -> C1Function:
        """The map as a function that knows its formulas."""
        return C1Function.parse(self.formulas, dict(zip(self.variables, self.box.bounds, strict=True)))

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of its variables."""
        return default_variables(self.box.dimension)

    @cached_property
    def polynomials(self) -> tuple[Polynomial, ...] | None:
        """Its components, if they are all polynomials."""
        assert self.point.program is not None
        found = self.point.program.polynomials
        return None if None in found else tuple(p for p in found if p is not None)

    def __call__(self, *point: Fraction) -> tuple[Any, ...]:
        """Its values at a rational point: Fractions if it is polynomial, and else Reals."""
        return self.point(*point) if self.polynomials is None else tuple(p(*point) for p in self.polynomials)

    def __repr__(self) -> str:
        return f"ExactMap({list(self.formulas)}, {self.box!r})"

    def __str__(self) -> str:
        return f"{'; '.join(self.formulas)} on {self.box}"


@frozen
class ExactSet:
    """A finite union of rational boxes, perhaps of none, in a space of some dimension."""

    boxes: tuple[Box, ...] = field(converter=tuple)
    dimension: int

    @property
    def point(self) -> CompactSet:
        """The union as a compact set."""
        return CompactSet.from_boxes(self.boxes, self.dimension)

    def __str__(self) -> str:
        return " ∪ ".join(map(str, self.boxes)) or f"the empty set in dimension {self.dimension}"
