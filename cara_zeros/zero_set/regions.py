"""What a search leaves open, merged into a few regions with their reasons."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Literal, NamedTuple

from attrs import frozen

from cara import Box
from cara.arithmetic import Cell, ceil_log2, precision
from cara_zeros.kernel.merging import hull as hull_of_floats
from cara_zeros.search.census import Census
from cara_zeros.search.domain import Place
from cara_zeros.search.examine import Obstacle, Task
from cara_zeros.search.groups import Sides, hull
from cara_zeros.search.newton import midpoint, resolution
from cara_zeros.search.search import Search

Reason = Literal["singular", "boundary", "undefined", "effort"]
_MOST_OF_A_KIND = 8
_MOST_PIECES = 1024
# Any map may be a vector field, so advice that changes the formulas must keep stability, or say that it does not.
_WORDS: dict[Reason, tuple[str, str]] = {
    "singular": (
        "the Jacobian may be singular here, as at a multiple zero or on a curve of zeros",
        "If the zeros are only very close, allow more time. If a quantity is conserved, use it to eliminate one "
        "variable, and drop that variable's equation. A repeated factor can be written once, which keeps the zeros "
        "but not their stability.",
    ),
    "boundary": (
        "there may be a zero on the boundary, where the least change of the map would change the count",
        "Move that part of the boundary outward or inward a little.",
    ),
    "undefined": (
        "the map may be undefined or not smooth here",
        "Search on each side of this place, and examine the place itself by hand. To multiply out a denominator may "
        "add false zeros, and change their stability.",
    ),
    "effort": ("the search stopped before it was done here", "Allow more time, or shrink the box."),
}


@frozen
class Region:
    """A box in which zeros may remain.

    Attributes:
        box: Where.
        reason: "singular", "boundary", "undefined" or "effort". It is a diagnosis, not a theorem.
    """

    box: Box
    reason: str
    _words: ClassVar[Mapping[Any, tuple[str, str]]] = _WORDS

    @property
    def explanation(self) -> str:
        """The reason, in plain words."""
        return self._words[self.reason][0]

    @property
    def advice(self) -> str:
        """What to try next."""
        return self._words[self.reason][1]

    def __str__(self) -> str:
        return f"{self.box}: {self.explanation}"


class _Piece(NamedTuple):
    sides: Sides
    votes: Counter[Reason]


def regions(search: Search, census: Census) -> tuple[Region, ...]:
    """At most 16 boxes that cover all that is open, and the zeros on the boundary."""
    pieces = list(_pieces(search, census))
    at_boundary = [piece for piece in pieces if set(piece.votes) == {"boundary"}]
    others = [piece for piece in pieces if set(piece.votes) != {"boundary"}]
    merged = [*_merged(at_boundary, search.domain.floats), *_merged(others, search.domain.floats)]
    found = [Region(_readable(piece.sides, search.domain.box), piece.votes.most_common(1)[0][0]) for piece in merged]
    return tuple(sorted(found, key=lambda region: region.box.bounds))


def _pieces(search: Search, census: Census) -> Iterator[_Piece]:
    def piece(cell: Cell, reason: Reason, weight: int = 1) -> _Piece:
        return _Piece([side.floats() for side in cell], Counter({reason: weight}))

    for zero in census.boundary:
        yield piece(zero.cell, "boundary")
    for zero in census.doubtful:
        yield piece(zero.cell, "effort")
    for task in search.stuck:
        yield piece(task.cell, "effort" if search.exhausted else _diagnosis(search, [task]))
    for cluster in search.frontier:
        tasks = list(cluster.tasks)
        whole = hull(task.cell for task in tasks)
        hopeless = cluster.looks_singular or _looks_like_a_continuum(search, tasks, whole)
        yield piece(whole, _diagnosis(search, tasks) if hopeless else "effort", len(tasks))
    waiting = sorted(search.waiting, key=lambda sides: sides[0][0])
    chunk = len(waiting) // _MOST_PIECES + 1
    for start in range(0, len(waiting), chunk):
        yield _Piece(hull_of_floats(waiting[start : start + chunk]), Counter({"effort": 1 << 30}))


def _looks_like_a_continuum(search: Search, tasks: Sequence[Task], whole: Cell) -> bool:
    """Many small cells trace a curve if they fill little of their hull, and a plateau if f vanishes at their centres.

    Otherwise the map may only oscillate faster than they resolve.
    """
    if len(tasks) < 256 or search.domain.depth(tasks[0].cell) < search.domain.depth(whole) + 7:
        return False
    sample = tasks[:: len(tasks) // 16]
    shares = (sum(x.log2_width - y.log2_width for x, y in zip(task.cell, whole, strict=True)) for task in sample)
    if len(tasks) * sum(2.0 ** max(share, -1000) for share in shares) / len(sample) < 1 / 8:
        return True
    if search.f.program is None:
        return False
    with precision(256):
        return all(search.f.enclose(midpoint(task.cell), 128).may_vanish for task in sample[1:-1])


def _diagnosis(search: Search, tasks: Sequence[Task]) -> Reason:
    seen = Counter(task.obstacle for task in tasks)
    if seen[Obstacle.ROUGH]:
        return "undefined"
    if seen[Obstacle.REGULAR] < len(tasks):
        return "singular"
    cell = hull(task.cell for task in tasks)
    inside = search.domain.place(cell, max(map(resolution, cell)) + 64) is Place.INSIDE
    return "singular" if inside else "boundary"


def _merged(pieces: list[_Piece], box: Sides) -> list[_Piece]:
    """Begin with one group, and cut at the widest gaps."""
    groups = [_widest_gap(pieces, box)] if pieces else []
    while groups and len(groups) < _MOST_OF_A_KIND:
        groups.sort(key=lambda group: group[0])
        gap, ordered, cut = groups[-1]
        if gap < 1 / 200:
            break
        groups[-1:] = [_widest_gap(ordered[:cut], box), _widest_gap(ordered[cut:], box)]
    merged = []
    for _, group, _ in groups:
        votes: Counter[Reason] = Counter()
        for piece in group:
            votes.update(piece.votes)
        merged.append(_Piece(hull_of_floats([piece.sides for piece in group]), votes))
    return merged


def _widest_gap(pieces: list[_Piece], box: Sides) -> tuple[float, list[_Piece], int]:
    """Its width as a share of the local scale, the pieces in their order along its axis, and its place among them."""
    best = (0.0, pieces, 0)
    for axis, (first, last) in enumerate(box):
        ordered = sorted(pieces, key=lambda piece: piece.sides[axis][0])
        reach = ordered[0].sides[axis][1]
        for place, piece in enumerate(ordered):
            lower, upper = piece.sides[axis]
            if (
                lower > reach
                and (gap := (lower - reach) / min(max(last - first, 1e-300), max(1, abs(lower)))) > best[0]
            ):
                best = (gap, ordered, place)
            reach = max(reach, upper)
    return best


def _readable(sides: Sides, box: Box) -> Box:
    """Rounded outward to short decimals, within the box."""
    result = []
    for (lower, upper), (first, last) in zip(sides, box.bounds, strict=True):
        lo = min(max(Fraction(lower), first), last) if math.isfinite(lower) else first
        hi = max(min(Fraction(upper), last), first) if math.isfinite(upper) else last
        size = max(hi - lo, min(last - first, max(Fraction(1), abs(lo))) / 10**8)
        unit = Fraction(10) ** (math.floor(ceil_log2(size) * math.log10(2)) - 1)
        result.append((max(first, (math.ceil(lo / unit) - 1) * unit), min(last, (math.floor(hi / unit) + 1) * unit)))
    return Box(result)
