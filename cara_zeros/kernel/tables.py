"""Tables of the special functions: the line in pieces, with what Arb has proven of the function on each.

A table starts as two half-lines. Pieces that are too long for a polynomial are split, where a zero may need them. A
piece depends on its ends alone, so a table does not depend on what the process has searched before.
"""

from __future__ import annotations

import math
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import lru_cache
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from attrs import evolve

from cara.arithmetic import Interval, Regularity, expansion
from cara.effort import Budget
from cara.formulas import Program, Step
from cara_zeros.kernel import layout as op
from cara_zeros.kernel.graph import Special
from cara_zeros.kernel.memory import Cell, Memory, packed, unpacked
from cara_zeros.kernel.merging import hull, runs
from cara_zeros.kernel.tape import Tape
from cara_zeros.kernel.tasks import Scope, Task, perform

_FIRST_SPLITS, _ROUNDS = 4, 10  # each round has twice the splits of the one before
_SPLITS_WORTH_SIFTING = 32
_WORK_PER_SPLIT = 50_000
_SHORTEST = 2.0**-8  # what is closer to a singularity is left to the exact search
_FARTHEST = 2.0**64
_LARGEST = 2.0**128  # no polynomial is sought for values beyond this, or below its reciprocal
_ANY = (-math.inf, math.inf)


class _Piece(NamedTuple):
    lo: float
    hi: float
    is_final: bool
    data: bytes  # as `layout` describes it


@lru_cache(256)
def _program(function: Special) -> Program:
    """For 1/Γ it is undefined at the poles of Γ, as the formula is."""
    name, index = function
    steps = [Step("gamma", (0,)), Step("powi", (1,), -1)] if name == "rgamma" else [Step(name, (0,), index)]
    return Program(1, [Step("var", (), 0), *steps], [len(steps)])


def _far_form(function: Special, lo: float, hi: float) -> int | None:
    """Hankel's expansion serves where its terms fall from the start, also for the orders that derivatives need."""
    name, index = function
    start = max(32, (abs(index or 0) + 2) ** 2 / 2)
    if name == "besselj" and max(lo, -hi) >= start:
        return op.FAR_J
    return op.FAR_Y if name == "bessely" and lo >= start else None


def _is_flat(lo: float, hi: float) -> bool:
    return max(lo, -hi) > _LARGEST or hi - lo <= max(2.0**-50 * max(lo, -hi), 1 / _LARGEST)


@lru_cache(2**14)
def _piece(function: Special, lo: float, hi: float) -> _Piece:
    def made(
        form: int, *parts: tuple[float, float], centre: float = 0, radius: float = 1, final: bool = True
    ) -> _Piece:
        spans = [(lo, hi), (form, form), (centre, centre), (radius, radius), *parts]
        return _Piece(lo, hi, final, packed([spans + [_ANY] * (op.PIECE - len(spans))]).tobytes())

    if (form := _far_form(function, lo, hi)) is not None:
        return made(form, centre=function[1] or 0)
    x, nearest, program = Interval.from_floats(lo, hi), max(lo, -hi), _program(function)
    whole = program.enclose([x], 64)
    if whole.regularity is Regularity.UNDEFINED:
        return made(op.UNDEFINED)
    value, is_smooth = whole.values[0], whole.regularity is Regularity.SMOOTH
    may_expand = (is_smooth or function[0] == "rgamma") and hi - lo <= max(4, nearest)
    if may_expand and (found := expansion(*function, lo, hi, degree=op.DEGREE, orders=op.ORDERS)):
        parts = [found.bounds[0].intersection(value) or value, *found.bounds[1:], *found.coefficients]
        return made(op.EXPANDED, *[part.floats() for part in parts], centre=found.centre, radius=found.radius)
    final = (is_smooth and _is_flat(*value.floats())) or hi - lo <= _SHORTEST or nearest >= _FARTHEST
    if not (is_smooth and final):
        return made(op.ROUGH, value.floats(), final=final)
    slopes = program.with_jacobian.enclose([x], 64, jacobian=True)
    if slopes.regularity is not Regularity.SMOOTH:
        return made(op.ROUGH, value.floats())
    return made(op.BOUNDED, value.floats(), slopes.values[1].floats(), slopes.jacobian[1][0].floats())


def _first_pieces(function: Special) -> list[_Piece]:
    """Two half-lines. A function that jumps at 0 is constant outside a tiny piece on either side."""
    cuts = (-(2.0**-1000), 0.0, 2.0**-1000) if function[0] in ("step", "sign") else (0.0,)
    return [_piece(function, lo, hi) for lo, hi in pairwise([-math.inf, *cuts, math.inf])]


def _cut(lo: float, hi: float) -> float:
    """A point inside a piece: its middle, or that of its logarithm if it is long."""
    if hi <= 0:
        return -_cut(-hi, -lo)
    if hi == math.inf:
        return max(2 * lo, lo * lo, 1.0)
    return 2.0 ** round(math.log2(lo * hi) / 2) if 0 < 4 * lo <= hi else (lo + hi) / 2


def _refine(
    function: Special, table: list[_Piece], ranges: Sequence[Sequence[float]], budget: Budget, most: int
) -> int:
    """Split some pieces that meet the ranges, from the origin outward, and give their number."""
    padded = [(lo - 1e-6 * (1 + abs(lo)), hi + 1e-6 * (1 + abs(hi))) for lo, hi in ranges]

    def wanted(pieces: Iterable[_Piece]) -> list[tuple[float, _Piece]]:
        coarse = [piece for piece in pieces if not piece.is_final]
        return [(max(p.lo, -p.hi), p) for p in coarse if any(lo <= p.hi and p.lo <= hi for lo, hi in padded)]

    waiting, splits = wanted(table), 0
    heapify(waiting)
    while waiting and splits < most and not budget.expired:
        piece = heappop(waiting)[1]
        cut, place = _cut(piece.lo, piece.hi), bisect_left(table, piece)
        table[place : place + 1] = halves = _piece(function, piece.lo, cut), _piece(function, cut, piece.hi)
        for half in wanted(halves):
            heappush(waiting, half)
        splits += 1
    return splits


def _with_tables(tape: Tape, tables: dict[Special, list[_Piece]]) -> Tape:
    data, starts, degree = array("d"), {}, tape.arrays["degree"][:]
    for function, table in tables.items():
        starts[function] = data.itemsize * len(data)
        data += packed([[(len(table), len(table))]])
        data.frombytes(b"".join([piece.data for piece in table]))
    for node, function in tape.specials.items():
        degree[node] = starts[function]
    return evolve(tape, arrays=tape.arrays | {"degree": degree, "tables": data})


def _arguments(tape: Tape, cells: list[Cell]) -> dict[Special, Cell]:
    """For each function, ranges that hold its arguments at the zeros in some cells."""
    memory, child, first_edge = Memory(tape), tape.arrays["child"], tape.arrays["first_edge"]
    found: dict[Special, list[Cell]] = {function: [] for function in tape.specials.values()}
    for cell in cells:
        memory.write("stack", packed([cell]))
        if memory.call(op.PROPAGATE):
            ranges = memory.read("ranges", tape.nodes)
            for node, function in tape.specials.items():
                start = 2 * child[first_edge[node]]
                found[function] += unpacked(ranges[start : start + 2], 1)
    return {function: [hull(run)[0] for run in runs(ranges, 0)] for function, ranges in found.items()}


def _sifted(tape: Tape, cells: list[Cell], splits: int) -> list[Cell]:
    """What a shallow search leaves open of some cells. It costs less than so many splits."""
    memory, n = Memory(tape, len(cells)), tape.dimension
    memory["deepest"] = op.WAVE_DEPTH if len(cells) <= splits // 16 else 0
    task = Task(packed(cells), array("q", [0] * len(cells)), 1.0, quota=splits * _WORK_PER_SPLIT)
    outcome = perform(task, memory, Scope(array("d", [math.inf]), array("d", [0.0] * n)))
    return [cell for boxes in (outcome.deferred, *(rest.boxes for rest in outcome.rest)) for cell in unpacked(boxes, n)]


def tabulated(tape: Tape, box: Cell, budget: Budget) -> Tape:
    """The tape with its tables, which hold everywhere, and are fine where the zeros in a box may lie."""
    if not tape.specials:
        return tape
    tables, cells = {f: _first_pieces(f) for f in tape.specials.values()}, [box]
    may_sift = tape.is_small and all(math.isfinite(hi - lo) for lo, hi in box)
    for doublings in range(_ROUNDS):
        result, splits = _with_tables(tape, tables), _FIRST_SPLITS << doublings
        if splits >= _SPLITS_WORTH_SIFTING and may_sift and cells:
            cells = _sifted(result, cells, splits)
        arguments = _arguments(result, cells)
        if not sum([_refine(f, tables[f], arguments[f], budget, splits) for f in tables]):
            return result
    return _with_tables(tape, tables)
