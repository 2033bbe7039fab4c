"""Distances in the max norm between finite unions of boxes, exactly, on a lattice of integers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

from cara.arithmetic import Box
from cara.effort import Budget

Brick = tuple[tuple[int, int], ...]
"""The lattice points of a box, by the first and last on each side."""


def bricks(boxes: Iterable[Box], bits: int) -> list[Brick]:
    """The boxes in units of 2**-bits, rounded down. Each is within one unit of its lattice points."""

    def units(x: Fraction) -> int:
        return (x.numerator << bits) // x.denominator

    return list(dict.fromkeys(tuple((units(lo), units(hi)) for lo, hi in box.bounds) for box in boxes))


class _Node(NamedTuple):
    hull: Brick
    children: tuple[_Node, ...]


def _tree(items: Sequence[Brick]) -> _Node:
    """Halved along the widest side of the hull, so its depth is the logarithm of the count."""
    if len(items) == 1:
        return _Node(items[0], ())
    hull = tuple((min(sides)[0], max(hi for _, hi in sides)) for sides in zip(*items, strict=True))
    axis = max(range(len(hull)), key=lambda i: hull[i][1] - hull[i][0])
    ordered, half = sorted(items, key=lambda brick: sum(brick[axis])), len(items) // 2
    return _Node(hull, (_tree(ordered[:half]), _tree(ordered[half:])))


def _gap(point: Sequence[int], brick: Brick) -> int:
    return max(0, *[lo - x if x < lo else x - hi for x, (lo, hi) in zip(point, brick, strict=True)])


def _nearest(tree: _Node, point: Sequence[int]) -> tuple[int, Brick]:
    queue, serial = [(_gap(point, tree.hull), 0, tree)], 0
    while True:
        gap, _, node = heappop(queue)
        if not node.children:
            return gap, node.hull
        for child in node.children:
            serial -= 1  # among equals the deepest comes first
            heappush(queue, (_gap(point, child.hull), serial, child))


def _outside(piece: Brick, brick: Brick, margin: int) -> Iterator[Brick]:
    """The points of `piece` that are further than `margin` from `brick`; some are not."""
    sides = list(piece)
    for axis, ((lo, hi), (first, last)) in enumerate(zip(piece, brick, strict=True)):
        first, last = first - margin, last + margin
        if lo < first:
            yield (*sides[:axis], (lo, first - 1), *sides[axis + 1 :])
        if hi > last:
            yield (*sides[:axis], (last + 1, hi), *sides[axis + 1 :])
        sides[axis] = (max(lo, first), min(hi, last))


def furthest(sources: Sequence[Brick], targets: Sequence[Brick], budget: Budget, known: int = 0) -> int:
    """The greatest distance from a point of `sources` to `targets`, which is not empty; or `known` if that is more.

    The middle of each piece is measured. Then all that lies within the record of its nearest brick is cut away whole,
    so a ridge of equally distant points costs no more than one point.
    """
    tree, shared = _tree(targets), set(targets)
    pieces = [piece for piece in sources if piece not in shared]
    while pieces:
        budget.check("measuring the distance between two sets")
        piece = pieces.pop()
        gap, brick = _nearest(tree, [(lo + hi) // 2 for lo, hi in piece])
        known = max(known, gap)
        pieces.extend(_outside(piece, brick, known))
    return known
