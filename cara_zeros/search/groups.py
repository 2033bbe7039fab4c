"""Sorting boxes into groups that are provably apart, in about n·log n comparisons."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from operator import lt
from typing import Any, TypeVar

from cara.arithmetic import Cell, Interval

T = TypeVar("T")
Sides = Sequence[Sequence[Any]]
"""A box as pairs (lower, upper) of any one kind of number."""


def separated(items: Iterable[T], sides: Callable[[T], Sides]) -> list[list[T]]:
    """Groups such that boxes from different groups are disjoint, in lexicographic order as far as the boxes show it.

    A group is cut wherever its shadow on an axis has a gap, until no axis has one.
    """
    items = list(items)
    boxes = list(map(sides, items))
    if len(items) > 1 and (order := _row(boxes)):
        return [[items[number]] for number in order]
    entries = list(zip(boxes, items, strict=True))
    stack, groups = [entries] if entries else [], []
    while stack:
        group = stack.pop()
        for axis in range(len(group[0][0]) if len(group) > 1 else 0):
            parts = _cut(group, axis)
            if len(parts) > 1:
                stack += reversed(parts)
                break
        else:
            groups.append([item for _, item in group])
    return groups


def _row(boxes: Sequence[Sides]) -> list[int] | None:
    """Their order, if the first axis alone parts them all. That is usual, and quickly seen."""
    lows, highs = [box[0][0] for box in boxes], [box[0][1] for box in boxes]
    order = sorted(range(len(boxes)), key=lows.__getitem__)
    return order if all(map(lt, map(highs.__getitem__, order), map(lows.__getitem__, order[1:]))) else None


def _cut(group: list[tuple[Sides, T]], axis: int) -> list[list[tuple[Sides, T]]]:
    parts: list[list[tuple[Sides, T]]] = []
    reach = None
    for entry in sorted(group, key=lambda entry: entry[0][axis][0]):
        lower, upper = entry[0][axis]
        if reach is None or lower > reach:
            parts.append([])
        if reach is None or upper > reach:
            reach = upper
        parts[-1].append(entry)
    return parts


def ends(cell: Cell) -> Sides:
    """The exact ends of a cell."""
    return [(side.lo, side.hi) for side in cell]


def from_floats(sides: Sides) -> Cell:
    """The cell with these ends."""
    return [Interval.from_floats(lo, hi) for lo, hi in sides]


def hull(cells: Iterable[Cell]) -> Cell:
    """The least cell that contains some cells."""
    return [reduce(Interval.hull, sides) for sides in zip(*cells, strict=True)]


def meet(first: Cell, second: Cell) -> Cell | None:
    """The common part of two cells, or None."""
    sides = [side for a, b in zip(first, second, strict=True) if (side := a.intersection(b))]
    return sides if len(sides) == len(first) else None


def holds(outer: Cell, inner: Cell, *, strictly: bool = False) -> bool:
    """Whether one cell lies in another."""
    return all(a.encloses(b, strictly=strictly) for a, b in zip(outer, inner, strict=True))
