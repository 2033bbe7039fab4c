"""Boxes whose ends may be any reals."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from attrs import frozen

from cara.arithmetic import Box, Interval, ceil_log2, exact_text, precision, released
from cara.arithmetic.exact import compare_exactly
from cara.errors import InvalidInput, Undecided
from cara.listed import require_order
from cara.reals.closed_form import closed_form
from cara.reals.evaluation import one_pass
from cara.reals.exact import exact_value
from cara.reals.real import Real

End: TypeAlias = Fraction | Real
_Side = tuple[Fraction, Fraction]
_DIGITS = 12
_PRECISIONS = (64, 128, 1024, 8192)


@frozen(repr=False, eq=False)
class RealBox(Box):
    """A box with an end that is not known to be rational, such as [0, π]. `RealBox.of` makes one.

    Its `bounds` are decimals a little outside it, by less than 10**-11 of the width. `centre`, `widths`, `volume`,
    `cell`, `widened`, `hull` and `intersection` speak of those. All else speaks of its true `ends`.
    """

    _ends: tuple[tuple[End, End], ...]

    @staticmethod
    def of(sides: Box | Iterable[Iterable[Any]], names: Sequence[str] = ()) -> Box:
        """The box with these ends, which are numbers or `Real`s: a plain `Box` if all are rational.

        Raises:
            InvalidInput: Unless each lower end is proven to lie below the upper. `names` are for the message.
        """
        if isinstance(sides, Box):
            return sides
        require_order(sides, "the box")
        pairs: Any = [list(s) if _is_list(s) else s for s in sides] if _is_list(sides) else sides
        if not _is_list(pairs) or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
            return Box(pairs)  # which says what is wrong
        if not names and not any(isinstance(end, Real) for pair in pairs for end in pair):
            return Box(pairs)
        titles = names or [f"side {number + 1}" for number in range(len(pairs))]
        found = [_bounded(title, *map(Real, pair)) for title, pair in zip(titles, pairs, strict=True)]
        return _box([bounds for bounds, _ in found], [ends for _, ends in found])

    @property
    def is_rational(self) -> bool:
        return False

    @property
    def ends(self) -> tuple[tuple[End, End], ...]:
        return self._ends

    def _enclosed(self, bits: int) -> Iterable[tuple[_Side, _Side]]:
        for pair, (lo, hi) in zip(self._ends, self.bounds, strict=True):
            accuracy = max(bits, 4) + 2 + max(0, -ceil_log2(hi - lo))
            (a, b), (c, d) = (_between(end, accuracy) for end in pair)
            yield (max(a, lo), b), (c, min(d, hi))

    def inner(self, bits: int) -> Box:
        return Box((low[1], high[0]) for low, high in self._enclosed(bits))

    def outer(self, bits: int) -> Box:
        return Box((low[0], high[1]) for low, high in self._enclosed(bits))

    def halves(self, axis: int | None = None) -> tuple[Box, Box]:
        axis = self.widths.index(max(self.widths)) if axis is None else axis
        (lo, hi), middle, parts = self._ends[axis], self.centre[axis], []
        for pair, rough in zip(((lo, middle), (middle, hi)), Box(self.bounds).halves(axis), strict=True):
            ends = [*self._ends[:axis], pair, *self._ends[axis + 1 :]]
            parts.append(_box(_box(rough.bounds, ends).outer(40).bounds, ends))
        return parts[0], parts[1]

    def encloses(self, other: Box) -> bool:
        """Whether `other` is proven to lie in this box."""
        sides = zip(self._ends, other.ends, strict=True)
        return self.inner(64).encloses(other) or all(
            order(a, c) in (-1, 0) and order(d, b) in (-1, 0) for (a, b), (c, d) in sides
        )

    def __contains__(self, point: Iterable[Any]) -> bool:
        """Raises `Undecided` if a coordinate cannot be told from an end."""
        sides = zip(map(Real, point), self._ends, strict=True)
        signs = {sign for x, (lo, hi) in sides for sign in (order(lo, x), order(x, hi))}
        if None in signs and 1 not in signs:
            raise Undecided(f"the point cannot be told from the boundary of {self}")
        return 1 not in signs

    def __eq__(self, other: object) -> bool:
        """Whether the ends are proven to be the same."""
        if not isinstance(other, RealBox) or self.dimension != other.dimension:
            return False
        sides = zip(self._ends, other._ends, strict=True)
        return all(order(a, c) == 0 == order(b, d) for (a, b), (c, d) in sides)

    def __hash__(self) -> int:
        return self.dimension

    def __repr__(self) -> str:
        return f"<RealBox {self}>"

    def __str__(self) -> str:
        return " × ".join(f"[{end_text(lo)}, {end_text(hi)}]" for lo, hi in self._ends)

    @property
    def texts(self) -> tuple[tuple[str, str], ...] | None:
        """Its ends as formulas, if they all have one."""
        found = [(closed_form(Real(lo)), closed_form(Real(hi))) for lo, hi in self._ends]
        pairs = tuple((lo, hi) for lo, hi in found if lo and hi)
        return pairs if len(pairs) == len(found) else None


def end_text(end: End) -> str:
    """A number as a formula if it has a short one, and otherwise by its first digits."""
    return exact_text(end) if isinstance(end, Fraction) else closed_form(end) or str(end)


def order(first: End, second: End) -> int | None:
    """The sign of first − second, or None if neither their forms nor some thousand bits tell."""
    if first is second:
        return 0
    x, y = Real(first), Real(second)
    if (value := one_pass(x - y, 64)) is not None and (value > 0 or value < 0):
        return 1 if value > 0 else -1
    return compare_exactly(exact_value(x), exact_value(y))


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _box(bounds: Sequence[_Side], ends: Sequence[tuple[End, End]]) -> Box:
    return RealBox(bounds, tuple(ends)) if any(isinstance(x, Real) for pair in ends for x in pair) else Box(bounds)


def _between(end: End, bits: int) -> _Side:
    """Rationals at most 2**-bits apart, which are no longer than that needs."""
    if isinstance(end, Fraction):
        return end, end
    with released():
        value = end.enclosure(bits + 1)
    with precision(bits + 4 + int(max(0, value.log2_magnitude))):
        value += 0
    return value.lower, value.upper


def _roughly(end: Real, bits: int) -> _Side | None:
    if end.exact is not None:
        return end.exact, end.exact
    if (ball := one_pass(end, bits)) is None:
        return None
    with precision(bits):
        value = Interval.from_ball(ball)
    if value.log2_magnitude > 1 << 20 or -math.inf < value.log2_magnitude < -(1 << 20):
        return None
    return value.lower, value.upper


def _bounded(name: str, lower: Real, upper: Real) -> tuple[_Side, tuple[End, End]]:
    """The bounds and the ends of one side. An end whose enclosure is a point is that rational."""
    for bits in _PRECISIONS:
        low, high = _roughly(lower, bits), _roughly(upper, bits)
        if low is None or high is None:
            continue
        ends = low[0] if low[0] == low[1] else lower, high[0] if high[0] == high[1] else upper
        if low[0] >= high[1]:
            texts = (text if len(text := end_text(end)) <= 40 else f"{text[:39]}…" for end in ends)
            raise InvalidInput(
                "the box is empty: {} runs from {} to {}. The lower end comes first, and is below the upper".format(
                    name, *texts
                )
            )
        if low[0] == low[1] and high[0] == high[1]:
            return (low[0], high[0]), ends
        if (width := high[0] - low[1]) > 0:
            unit = Fraction(10) ** (math.floor(ceil_log2(width) * math.log10(2)) - _DIGITS)
            if max(low[1] - low[0], high[1] - high[0]) < unit / 2**16:
                start = low[0] if low[0] == low[1] else math.floor(low[0] / unit) * unit
                return (start, high[0] if high[0] == high[1] else math.ceil(high[1] / unit) * unit), ends
    raise InvalidInput(f"the box may be empty: the ends of {name} could not be computed and told apart")
