"""The zeros of a report as columns of integers. A long report is written from these, with no object for each zero."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import repeat
from typing import Any, TypeVar, overload

from attrs import evolve, fields, frozen

from cara import Box
from cara.arithmetic import scaled_text
from cara_zeros.zero_set.cubes import GridCubes
from cara_zeros.zero_set.fixed_point import in_tuples

Z = TypeVar("Z")
EndWriter = Callable[[Sequence[Fraction | int], int], list[str]]
"""Writes numbers that are given in units of one over an integer."""


@frozen(eq=False)
class Columns(Sequence[Z]):
    """A sequence of `ReportedZero`s, each of which is made when it is asked for.

    Attributes:
        zero_type: Their class.
        dimension: The number of coordinates of each.
        units: The coordinates of one after another, in units of its last decimal, or of 1 if it has none.
        digits: The proven decimals of each.
        cubes: Their cubes, unless they have none or those are among the `others`.
        others: By name, the values of any other attribute.
    """

    zero_type: Callable[..., Z]
    dimension: int
    units: Sequence[int]
    digits: Sequence[int]
    cubes: GridCubes | None
    others: Mapping[str, Sequence[Any]]

    @staticmethod
    def of(zeros: Sequence[Any]) -> Columns[Any]:
        """The same zeros, of which there must be one."""
        if isinstance(zeros, Columns):
            return zeros
        zero_type = type(zeros[0])
        others = {field.name: [getattr(zero, field.name) for zero in zeros] for field in fields(zero_type)}
        points, digits = others.pop("point"), others.pop("digits")
        units = [units_of(x, places) for point, places in zip(points, digits, strict=True) for x in point]
        return Columns(zero_type, len(points[0]), units, digits, None, others)

    def __len__(self) -> int:
        return len(self.digits)

    @overload
    def __getitem__(self, index: int) -> Z: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Z]: ...
    def __getitem__(self, index: int | slice) -> Z | Sequence[Z]:
        if isinstance(number := range(len(self))[index], range):
            return [self[each] for each in number]
        units, scale = (
            self.units[number * self.dimension : (number + 1) * self.dimension],
            10 ** max(self.digits[number], 0),
        )
        others = {name: column[number] for name, column in self.others.items()}
        others |= {} if self.cubes is None else {"cube": self.cubes.box(number)}
        return self.zero_type(tuple([Fraction(x, scale) for x in units]), self.digits[number], **others)

    def first(self, count: int) -> Columns[Z]:
        """So many of them."""
        others = {name: column[:count] for name, column in self.others.items()}
        return evolve(self, units=self.units[: count * self.dimension], digits=self.digits[:count], others=others)

    def column(self, name: str) -> Sequence[Any]:
        """One of the `others`. It is None for all if it was left out."""
        return self.others.get(name) or [None] * len(self)

    @property
    def places(self) -> list[int]:
        """The number of decimals in each of the `units`."""
        places = [digits if digits > 0 else 0 for digits in self.digits]
        return places if self.dimension == 1 else [each for each in places for _ in range(self.dimension)]

    def point_texts(self, write: Callable[[int, int], str] = scaled_text) -> Iterator[tuple[str, ...]]:
        """The coordinates of each, written from their units and places."""
        return in_tuples(map(write, self.units, self.places), self.dimension)

    def cube_texts(self, write: EndWriter, template: str, missing: str) -> list[str]:
        """Each cube, as the template filled with its ends."""
        if self.cubes is not None:
            texts = iter(write(self.cubes.ends, 2 * self.cubes.n))
            return list(map(template.format, *repeat(texts, 2 * self.dimension)))
        return [missing if cube is None else template.format(*write(_ends(cube), 1)) for cube in self.column("cube")]


def _ends(box: Box) -> list[Fraction]:
    return [end for side in box.bounds for end in side]


def units_of(x: Fraction, digits: int) -> int:
    """⌊x·10**digits⌋, or ⌊x⌋ if they are negative. For a decimal this avoids a long division, which is quadratic."""
    scale: int = 10 ** max(digits, 0)
    factor, rest = divmod(scale, x.denominator)
    return x.numerator * scale // x.denominator if rest else x.numerator * factor
