"""What `solve` leaves open, with the reason and a next step."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from html import escape
from typing import TypeAlias

from attrs import frozen

from cara import Interval, Real
from cara.arithmetic import ceil_log2
from cara.names import Table
from cara.reals import end_text
from cara_zeros.search.groups import hull
from cara_zeros.solving.found import Left, Reason
from cara_zeros.zero_set import Region
from cara_zeros.zero_set.numerals import number_text

Bounds: TypeAlias = tuple[tuple[Fraction | None, Fraction | None], ...]
_MOST_OF_A_KIND = 8
_LONGEST = 1 << 13
_WORDS: dict[Reason, tuple[str, str]] = {
    "singular": (
        "the Jacobian may be singular here, as on a curve of solutions, or at a multiple one that has no closed form",
        "If the solutions form a curve, add an equation. If they are only very close, allow more time.",
    ),
    "undefined": (
        "a formula may be undefined or not smooth here, or solutions may accumulate",
        "Leave this place out of the ranges, and examine it by hand. If the solutions are only many, allow more time.",
    ),
    "effort": ("the search stopped before it was done here", "Allow more time, or shrink the ranges."),
    "unbounded": (
        "nothing rules out solutions this far out, and there may be infinitely many",
        "Give each variable a bounded range.",
    ),
    "underdetermined": (
        "there are fewer independent equations than unknowns, which as a rule leaves infinitely many solutions",
        "Add an equation.",
    ),
    "border": (
        "a point here cannot be told from the end of a range, the border of an inequality or the edge of a domain, "
        "or is not proven to solve a further equation exactly",
        "If you know that it does lie there, or does solve it, leave that claim out. Otherwise move the border.",
    ),
}


@frozen
class Remainder:
    """A box, perhaps unbounded, in which solutions may remain.

    Attributes:
        bounds: The ends of each variable, or of its real and then its imaginary part. None stands for ∞.
        reason: "singular", "undefined", "effort", "unbounded", "underdetermined" or "border". It is a diagnosis.
        explanation: The reason, in plain words.
        advice: What to try next.
    """

    bounds: Bounds
    reason: str
    explanation: str = ""
    advice: str = ""

    @property
    def sides(self) -> list[str]:
        """The `bounds` as text, such as "[0, inf)"."""
        return [side_text(*side) for side in self.bounds]

    def __str__(self) -> str:
        return f"{' × '.join(self.sides)}: {self.explanation}"


@frozen(repr=False)
class Summary:
    """The display of a survey: what is proven, what is unresolved, and what to try."""

    table: Table
    unresolved: Sequence[Remainder | Region]

    def _notes(self) -> list[str]:
        advice = dict.fromkeys(region.advice for region in self.unresolved)
        return [*(f"Unresolved: {region}" for region in self.unresolved), *(f"Next: {step}" for step in advice)]

    def __repr__(self) -> str:
        return "\n".join([repr(self.table), *self._notes()])

    def _repr_html_(self) -> str:
        return self.table._repr_html_() + "".join(f"<p>{escape(note)}</p>" for note in self._notes())


def side_text(lower: Fraction | Real | None, upper: Fraction | Real | None) -> str:
    """A closed range, as "[0, inf)"."""
    lo, hi = (None if end is None else _end_text(end) for end in (lower, upper))
    return f"{f'[{lo}' if lo else '(-inf'}, {f'{hi}]' if hi else 'inf)'}"


def _end_text(end: Fraction | Real) -> str:
    exact = end if isinstance(end, Fraction) else end.exact
    return end_text(end) if exact is None else number_text(exact)


def remainders(left: Sequence[Left]) -> tuple[Remainder, ...]:
    """A few for each reason, with short ends."""
    found: list[Remainder] = []
    for reason, (explanation, advice) in _WORDS.items():
        parts = [part for part in left if part.reason == reason]
        if reason == "effort" and parts and (error := parts[0].obstacle) and "seconds" not in error.advice:
            explanation, advice = error.reason, error.advice or advice
        cells = [part.cell for part in parts]
        if len(cells) > _MOST_OF_A_KIND:
            cells[_MOST_OF_A_KIND - 1 :] = [hull(cells[_MOST_OF_A_KIND - 1 :])]
        boxes = dict.fromkeys(tuple(map(_readable, cell)) for cell in cells)
        ordered = sorted(boxes, key=lambda bounds: [-math.inf if lo is None else lo for lo, _ in bounds])
        found += (Remainder(bounds, reason, explanation, advice) for bounds in ordered)
    return tuple(found)


def _readable(side: Interval) -> tuple[Fraction | None, Fraction | None]:
    """Rounded outward to decimals."""
    lo, hi = (_end(end, way) for end, way in zip(side.end_points(), (-1, 1), strict=True))
    sizes = [max(abs(end), Fraction(1)) for end in (lo, hi) if end is not None]
    size = max(hi - lo, min(sizes) / 10**8) if lo is not None and hi is not None else min(sizes, default=Fraction(1))
    unit = Fraction(10) ** (math.floor(ceil_log2(size) * math.log10(2)) - 2)
    return None if lo is None else lo // unit * unit, None if hi is None else -(-hi // unit) * unit


def _end(end: Interval, outward: int) -> Fraction | None:
    """An end that is too vast or too tiny to write moves outward."""
    if (size := end.log2_magnitude) > _LONGEST:
        return None if end.exceeds(0) == (outward > 0) else Fraction(-outward << _LONGEST - 1)
    return Fraction(outward, 1 << _LONGEST) if -math.inf < size < -_LONGEST else end.lower
