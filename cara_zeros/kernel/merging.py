"""Merging the boxes that doubles could not settle, so that the exact search gets few."""

import math
from collections.abc import Iterable, Sequence

from cara_zeros.kernel.memory import Cell


def hull(cells: Iterable[Sequence[Sequence[float]]]) -> Cell:
    """The least box that holds some boxes."""
    return [[min(lo for lo, _ in sides), max(hi for _, hi in sides)] for sides in zip(*cells, strict=True)]


def runs(cells: list[Cell], axis: int) -> list[list[Cell]]:
    """The groups between which there is a gap along an axis, wider than the boxes beside it."""
    found: list[list[Cell]] = []
    reach = -math.inf
    for cell in sorted(cells, key=lambda cell: cell[axis]):
        lo, hi = cell[axis]
        if not found or lo - (hi - lo) > reach:
            found.append([])
        found[-1].append(cell)
        reach = max(reach, hi + (hi - lo))
    return found


def _is_fair_cover(cover: Cell, cells: list[Cell], whole: Cell) -> bool:
    """Whether a hull is tiny, or is filled well by the boxes in it."""
    if all(hi - lo <= 1e-4 * min(b - a, max(-lo, hi)) for (lo, hi), (a, b) in zip(cover, whole, strict=True)):
        return True
    sides = [(axis, hi - lo) for axis, (lo, hi) in enumerate(cover) if hi > lo]
    return sum(math.prod((cell[axis][1] - cell[axis][0]) / width for axis, width in sides) for cell in cells) > 0.2


def merged(cells: list[Cell], searched: list[Cell]) -> list[Cell]:
    """Fewer boxes that cover `cells`, which were left by a search of `searched`."""
    result: list[Cell] = []
    groups = [cells] if cells else []
    whole = hull(searched)
    while groups:
        group = groups.pop()
        parts = next((parts for axis in range(len(whole)) if len(parts := runs(group, axis)) > 1), None)
        if parts is not None:
            groups += parts
        elif len(group) == 1 or _is_fair_cover(hull(group), group, whole):
            result.append(hull(group))
        else:
            axis = max(range(len(whole)), key=lambda axis: len({cell[axis][0] for cell in group}))
            group.sort(key=lambda cell: cell[axis])
            groups += [group[: len(group) // 2], group[len(group) // 2 :]]
    return sorted(result)
