"""Boxes and Euclidean balls with rational data."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import prod
from typing import Any, ClassVar, TypeAlias

from attrs import field, frozen

from cara.arithmetic.interval import Interval
from cara.arithmetic.rationals import Rational, exact_text, height, rational
from cara.errors import InvalidInput, WrongType
from cara.listed import require_order

Cell: TypeAlias = Sequence[Interval]
"""A box with binary corners, as enclosures take it."""


def _is_plain(side: Any) -> bool:
    """A quick test for two Fractions in order."""
    if type(side) is not tuple or len(side) != 2 or not type(side[0]) is type(side[1]) is Fraction:
        return False
    (a, b), (c, d) = side[0].as_integer_ratio(), side[1].as_integer_ratio()
    return a * d <= c * b


def _bounds(sides: Iterable[Iterable[Rational]]) -> tuple[tuple[Fraction, Fraction], ...]:
    if type(sides) is list and sides and all(map(_is_plain, sides)):
        return tuple(sides)
    if not isinstance(sides, Iterable):
        raise WrongType(f"a box is a list of pairs (lower, upper), not {type(sides).__name__}")
    require_order(sides, "the box")
    result = []
    for number, side in enumerate(sides, 1):
        ends = [rational(end) for end in side] if isinstance(side, Iterable) and not isinstance(side, str) else []
        if len(ends) != 2:
            raise InvalidInput(f"side {number} of the box must be a pair (lower, upper), as in Box([(0, 1)])")
        if ends[0] > ends[1]:
            raise InvalidInput(f"side {number} of the box is empty: {exact_text(ends[0])} > {exact_text(ends[1])}")
        result.append((ends[0], ends[1]))
    if not result:
        raise InvalidInput("a box needs one side at least")
    return tuple(result)


def _literal(value: Fraction) -> str:
    return exact_text(value) if value.denominator == 1 else repr(exact_text(value))


class Shape:
    """A set with `|`, `&`, `-`, `*` and `~`. `cara.sets` says what each gives, or why nothing can."""

    __slots__ = ()
    _mixed: ClassVar[Callable[[str, object, object], Any]]

    def __or__(self, other: Any) -> Any:
        return Shape._mixed("|", self, other)

    def __and__(self, other: Any) -> Any:
        return Shape._mixed("&", self, other)

    def __sub__(self, other: Any) -> Any:
        return Shape._mixed("-", self, other)

    def __mul__(self, other: Any) -> Any:
        return Shape._mixed("*", self, other)

    def __invert__(self) -> Any:
        return Shape._mixed("~", self, self)


@frozen(repr=False)
class Box(Shape):
    """A product of closed intervals with rational ends: `Box([(0, 1), ("-1/2", 3)])`. A side may be a point.

    Attributes:
        bounds: The pairs (lower, upper), as Fractions.
    """

    bounds: tuple[tuple[Fraction, Fraction], ...] = field(converter=_bounds)

    @staticmethod
    def unit(dimension: int) -> Box:
        """The cube [−1, 1]^dimension."""
        return Box([(-1, 1)] * dimension)

    @staticmethod
    def around(centre: Iterable[Rational], radius: Rational) -> Box:
        """The cube with this centre and half-side."""
        half = rational(radius)
        return Box([(x - half, x + half) for x in _point(centre)])

    @staticmethod
    def from_cell(cell: Cell) -> Box:
        """The box with these bounded intervals as its sides."""
        return Box([(side.lower, side.upper) for side in cell])

    @property
    def dimension(self) -> int:
        """The number of sides."""
        return len(self.bounds)

    @property
    def centre(self) -> tuple[Fraction, ...]:
        """The midpoint."""
        return tuple((lo + hi) / 2 for lo, hi in self.bounds)

    @property
    def widths(self) -> tuple[Fraction, ...]:
        """The length of each side."""
        return tuple(hi - lo for lo, hi in self.bounds)

    @property
    def volume(self) -> Fraction:
        """The product of the widths."""
        return prod(self.widths, start=Fraction(1))

    @property
    def bits(self) -> int:
        """The length in bits of its longest numerator or denominator."""
        return max(height(end) for side in self.bounds for end in side)

    @property
    def is_rational(self) -> bool:
        """Whether `bounds` are its true ends. They are, unless it is a `RealBox`, as the box of a function may be."""
        return True

    @property
    def ends(self) -> tuple[tuple[Any, Any], ...]:
        """The true ends: the `bounds`, or for a `RealBox` Fractions and `Real`s."""
        return self.bounds

    def inner(self, bits: int) -> Box:
        """A rational box in this one, whose ends are within 2**-bits of the true ends, and within that share."""
        return self

    def outer(self, bits: int) -> Box:
        """A rational box round this one, as near as `inner`."""
        return self

    def cell(self) -> tuple[Interval, ...]:
        """Intervals that enclose the sides, at the working precision."""
        return tuple(Interval(lo, hi) for lo, hi in self.bounds)

    def widest_axis(self, whole: Box) -> int:
        """The axis along which it takes the greatest share of a larger box."""
        shares = [ours / (theirs or 1) for ours, theirs in zip(self.widths, whole.widths, strict=True)]
        return shares.index(max(shares))

    def halves(self, axis: int | None = None) -> tuple[Box, Box]:
        """The two halves along an axis, by default the widest."""
        if axis is None:
            axis = self.widths.index(max(self.widths))
        lo, hi = self.bounds[axis]
        before, after, middle = self.bounds[:axis], self.bounds[axis + 1 :], (lo + hi) / 2
        return Box((*before, (lo, middle), *after)), Box((*before, (middle, hi), *after))

    def widened(self, margin: Rational) -> Box:
        """The points within `margin` of the box, in the max norm."""
        extra = rational(margin)
        return Box([(lo - extra, hi + extra) for lo, hi in self.bounds])

    def hull(self, other: Box) -> Box:
        """The least box that contains both."""
        return Box([(min(a, c), max(b, d)) for (a, b), (c, d) in zip(self.bounds, other.bounds, strict=True)])

    def intersection(self, other: Box) -> Box | None:
        """The common part, or None."""
        sides = [(max(a, c), min(b, d)) for (a, b), (c, d) in zip(self.bounds, other.bounds, strict=True)]
        return Box(sides) if all(lo <= hi for lo, hi in sides) else None

    def encloses(self, other: Box) -> bool:
        """Whether `other` lies in this box."""
        return all(a <= c and d <= b for (a, b), (c, d) in zip(self.bounds, other.bounds, strict=True))

    def __contains__(self, point: Iterable[Rational]) -> bool:
        return all(lo <= x <= hi for x, (lo, hi) in zip(_point(point), self.bounds, strict=True))

    def __repr__(self) -> str:
        return "Box([{}])".format(", ".join(f"({_literal(lo)}, {_literal(hi)})" for lo, hi in self.bounds))

    def __str__(self) -> str:
        return " × ".join(f"[{exact_text(lo)}, {exact_text(hi)}]" for lo, hi in self.bounds)


def _point(coordinates: Iterable[Rational]) -> tuple[Fraction, ...]:
    require_order(coordinates, "the coordinates of a point")
    return tuple(map(rational, coordinates))


@frozen
class Ball(Shape):
    """A closed Euclidean ball with a rational centre and a positive rational radius: `Ball((0, 0), "1/2")`."""

    centre: tuple[Fraction, ...] = field(converter=_point)
    radius: Fraction = field(converter=rational)

    def __attrs_post_init__(self) -> None:
        if not self.centre or self.radius <= 0:
            raise InvalidInput("a ball needs a centre and a positive radius")

    @staticmethod
    def unit(dimension: int) -> Ball:
        """The round unit ball about the origin."""
        return Ball((0,) * dimension, 1)

    @property
    def box(self) -> Box:
        """The least box that contains the ball."""
        return Box.around(self.centre, self.radius)

    def excess(self, cell: Cell) -> Interval:
        """An enclosure of |x − centre|² − radius² on a cell: negative inside the ball, positive outside."""
        squares = ((side - x) ** 2 for side, x in zip(cell, self.centre, strict=True))
        return sum(squares, Interval(-(self.radius**2)))

    def __contains__(self, point: Iterable[Rational]) -> bool:
        return sum((x - c) ** 2 for x, c in zip(_point(point), self.centre, strict=True)) <= self.radius**2

    def __str__(self) -> str:
        return f"the ball of radius {exact_text(self.radius)} about ({', '.join(map(exact_text, self.centre))})"
