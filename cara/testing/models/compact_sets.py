"""The model of compact sets. A value is an `ExactSet`, or any `CompactSet`."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from attrs import frozen

from cara.arithmetic import Box
from cara.errors import InvalidName
from cara.names import Name
from cara.sets import COMPACT_SETS
from cara.testing.models.model import Model, register_model
from cara.testing.models.reals import roundest
from cara.testing.quirks import Quirk
from cara.testing.strategies import exact_sets
from cara.testing.values import ExactSet
from cara.testing.wording import describe

_Sides = tuple[tuple[int, int], ...]


@frozen
class _Vicinity:
    """The set is within `radius` of this union in the Hausdorff metric."""

    union: ExactSet
    radius: Fraction

    def __str__(self) -> str:
        return f"within {describe(self.radius)} of {describe(self.union, 150)}"


def _outside(piece: _Sides, cover: _Sides) -> Iterator[_Sides]:
    """The closure of the part of a box that lies outside another."""
    if any(hi < first or last < lo for (lo, hi), (first, last) in zip(piece, cover, strict=True)):
        yield piece
        return
    sides = list(piece)
    for axis, ((lo, hi), (first, last)) in enumerate(zip(piece, cover, strict=True)):
        if lo < first:
            yield (*sides[:axis], (lo, first), *sides[axis + 1 :])
        if last < hi:
            yield (*sides[:axis], (last, hi), *sides[axis + 1 :])
        sides[axis] = (max(lo, first), min(hi, last))


def _in_units(unions: Sequence[Sequence[Box]], margin: Fraction) -> tuple[list[list[_Sides]], int]:
    """The sides and the margin over a common denominator, for integers are much quicker than Fractions."""
    ends = (end for union in unions for box in union for side in box.bounds for end in side)
    scale = lcm(margin.denominator, *{end.denominator for end in ends})

    def units(x: Fraction) -> int:
        return x.numerator * (scale // x.denominator)

    return [[tuple((units(lo), units(hi)) for lo, hi in box.bounds) for box in u] for u in unions], units(margin)


def _is_covered(pieces: list[_Sides], others: list[_Sides], margin: int) -> bool:
    for other in others:
        cover = tuple((lo - margin, hi + margin) for lo, hi in other)
        pieces = [part for piece in pieces for part in _outside(piece, cover)]
    return not pieces


def _compatible(a: _Vicinity, b: _Vicinity) -> bool:
    if a.union.dimension != b.union.dimension:
        return False
    (ours, theirs), room = _in_units([a.union.boxes, b.union.boxes], a.radius + b.radius)
    return _is_covered(ours, theirs, room) and _is_covered(theirs, ours, room)


def _share(a: _Vicinity, b: _Vicinity) -> float | None:
    """A lower bound, from two corners of some of the boxes."""
    (ours, theirs), room = _in_units([a.union.boxes, b.union.boxes], a.radius + b.radius)
    gaps = (
        min(max(max(lo - x, x - hi, 0) for x, (lo, hi) in zip(corner, box, strict=True)) for box in others)
        for boxes, others in ((ours, theirs), (theirs, ours))
        for sides in boxes[:: 1 + len(boxes) // 4]
        for corner in zip(*sides, strict=True)
    )
    return max(gaps) / room if ours and room else None


def _claim(name: Name, k: int) -> _Vicinity:
    boxes = tuple(name[k])
    if not all(isinstance(box, Box) and box.dimension == name.header for box in boxes):
        raise InvalidName(f"term {k} is not a list of boxes of dimension {name.header}")
    return _Vicinity(ExactSet(boxes, name.header), Fraction(1, 1 << k))


def _truth(value: Any, k: int) -> _Vicinity:
    return _Vicinity(value, Fraction(0)) if isinstance(value, ExactSet) else _claim(COMPACT_SETS.name(value), k + 2)


def _moved(box: Box, slack: Fraction, quirk: Quirk, k: int) -> Iterator[Box]:
    """Boxes whose union is within `slack` of the box: rounder, or shifted, or fatter, or thinner and with a gap."""
    error, style = quirk.error(k) * slack, (k + len(quirk.errors)) % 2
    if k < quirk.delay:
        yield Box(sorted((roundest(lo, slack), roundest(hi, slack))) for lo, hi in box.bounds)
    elif style or not error:
        yield Box((lo + error, hi + error) for lo, hi in box.bounds)
    elif error > 0:
        yield box.widened(error)
    else:
        for half in box.halves():
            middles = zip(half.bounds, half.centre, strict=True)
            yield Box((min(lo - error, middle), max(hi + error, middle)) for (lo, hi), middle in middles)


def _name(value: Any, quirk: Quirk) -> Name:
    def term(k: int) -> tuple[Box, ...]:
        near = _truth(value, k)
        slack = Fraction(1, 1 << k) - near.radius
        parts = [part for i, box in enumerate(near.union.boxes) for part in _moved(box, slack, quirk.shifted(i), k)]
        return tuple(parts[::-1] if quirk.error(k) < 0 else parts)  # the order of the boxes means nothing

    return Name(term, header=value.dimension)


register_model(
    Model(
        representation=COMPACT_SETS,
        values=exact_sets(),
        name=_name,
        claim=_claim,
        compatible=_compatible,
        truth=_truth,
        point=lambda value: value.point if isinstance(value, ExactSet) else COMPACT_SETS.coerce(value),
        share=_share,
        partners=lambda value: exact_sets(dimension=value.dimension),
        depth=20,
        reach=300,
        seconds=0.03,
        lookahead=2,
        shaped=True,
    )
)
