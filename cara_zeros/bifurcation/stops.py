"""The events and the doubts of a family, in the order of the parameter."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from attrs import define

from cara import Interval, Real, Undecided
from cara.effort import question
from cara.formulas import Range
from cara_zeros.bifurcation.events import Located
from cara_zeros.bifurcation.family import Doubt, Family
from cara_zeros.bifurcation.ties import are_tied, has_value

_MORE_BITS = (0, 192, 960, 4032)
DECIMALS = 15
_Mark = Located | Real
"""An event, or an end of the parameter's range."""


@define
class Stop:
    """Values from `lower` to `upper`. No event and no doubt lies between two stops.

    Attributes:
        value: If it has no `reasons` for doubt: the one value in it that matters, at which all its events are.
    """

    lower: Fraction
    upper: Fraction
    events: list[Located]
    reasons: list[str]
    value: Real | None = None


def stops(family: Family, events: Sequence[Located], doubts: Sequence[Doubt]) -> list[Stop]:
    """They are disjoint and in order. The first and the last hold the ends of the range."""
    axis, whole = family.axis, family.asked.cell[family.axis]
    side: Range = family.asked.ranges[axis]
    marks: list[_Mark] = [*events, *(end for end in (side.lower, side.upper) if end is not None)]
    found = list(_separated(marks, axis, 64 + int(max(0, -whole.log2_width)), 0))
    least = (whole.upper - whole.lower) / 10**DECIMALS
    for values, reason in doubts:
        if common := values.intersection(whole):
            lower, upper = _rounded(common, least)
            found.append(Stop(lower, upper, [], [reason]))
    merged: list[Stop] = []
    for stop in sorted(found, key=lambda stop: stop.lower):
        merged.append(stop)
        while merged[1:] and merged[-1].lower <= merged[-2].upper:
            a, b = merged[-2:]
            ends = outward(min(a.lower, b.lower), max(a.upper, b.upper), least)
            merged[-2:] = [Stop(*ends, a.events + b.events, list(dict.fromkeys(a.reasons + b.reasons)) or ["close"])]
    return merged


def _rounded(values: Interval, least: Fraction) -> tuple[Fraction, Fraction]:
    return outward(values.lower, values.upper, max((values.upper - values.lower) / 10, least))


def outward(lower: Fraction, upper: Fraction, size: Fraction) -> tuple[Fraction, Fraction]:
    """To decimals, whose last place is worth at most `size`."""
    unit = Fraction(10) ** math.floor(math.log10(size.numerator) - math.log10(size.denominator))
    return lower // unit * unit, -(-upper // unit) * unit


def _separated(marks: Sequence[_Mark], axis: int, bits: int, stage: int) -> Iterator[Stop]:
    try:
        near = [_enclosure(mark, axis, bits + _MORE_BITS[stage]) for mark in marks]
    except Undecided:
        near = [_enclosure(mark, axis, 0) for mark in marks]
        stage = len(_MORE_BITS) - 1
    groups: list[tuple[Interval, list[_Mark]]] = []
    for side, mark in sorted(zip(near, marks, strict=True), key=lambda pair: pair[0].lower):
        if groups and groups[-1][0].intersection(side):
            groups[-1] = groups[-1][0].hull(side), [*groups[-1][1], mark]
        else:
            groups.append((side, [mark]))
    for side, group in groups:
        events = [mark for mark in group if isinstance(mark, Located)]
        ends = [mark for mark in group if isinstance(mark, Real)]
        if len(group) == 1 or (stage == 1 and _are_one(events, ends, axis)):
            yield Stop(side.lower, side.upper, events, [], ends[0] if ends else events[0].point.coordinates[axis])
        elif stage + 1 < len(_MORE_BITS):
            yield from _separated(group, axis, bits, stage + 1)
        else:
            lower, upper = _rounded(side, Fraction(1, 2**bits))
            with question() as budget:
                reason = "effort" if budget.expired else "close"
            yield Stop(lower, upper, events, [reason])


def _enclosure(mark: _Mark, axis: int, bits: int) -> Interval:
    return mark.enclosure(bits) if isinstance(mark, Real) else mark.point.cell(bits)[axis]


def _are_one(events: Sequence[Located], ends: Sequence[Real], axis: int) -> bool:
    with suppress(Undecided):
        if ends:
            return len(ends) == 1 and all(has_value(event, axis, ends[0]) for event in events)
        return all(any(are_tied(a, b, axis) for a in events[:i]) for i, b in enumerate(events) if i)
    return False
