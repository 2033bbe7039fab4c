"""A proven zero, and its refinement to any accuracy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain
from typing import cast

from cara import C1Function, InvalidName
from cara.arithmetic import Cell, Interval, precision
from cara.effort import question
from cara.errors import NameExhausted
from cara_zeros.search.groups import Sides, from_floats, hull
from cara_zeros.search.newton import Linearization, midpoint

_FREE_ROUNDS = 12


def _log2_width(cell: Cell) -> float:
    return max(side.log2_width for side in cell)


def tighten(certificates: Sequence[Certificate], bits: int) -> None:
    """One Newton step, for all at once, on those zeros of a formula that are still known in floats only."""
    f = certificates[0]._f if certificates else None
    fresh = [each for each in certificates if each._cell is None and each._f is f]
    if f is None or f.program is None or not fresh:
        return
    boxes = [each.floats for each in fresh]
    size = math.frexp(max(map(abs, chain.from_iterable(chain.from_iterable(boxes)))))[1]
    for each, cell in zip(fresh, f.program.newton_steps(boxes, bits + max(size, 0) + 32), strict=True):
        for side, (lo, hi) in zip(cell, each.floats, strict=True):
            if not (lo < side.lo and side.hi < hi):
                break
        else:
            each._cell = cell


class Certificate:
    """A regular zero of f. It is the only one in `isolation`, and lies in `cell`, which is in the interior of that.

    The kernel's boxes stay floats until they are needed.

    Attributes:
        floats: The enclosure as it was first proven, in floats.
    """

    __slots__ = ("_accuracy", "_cell", "_f", "_isolation", "_margin", "floats")

    def __init__(self, f: C1Function, floats: Sides, isolation: Sides | Cell) -> None:
        self._f = f
        self.floats = floats
        self._isolation = isolation
        self._cell: Cell | None = None
        self._accuracy = 0
        self._margin: float | None = None

    @staticmethod
    def exact(f: C1Function, cell: Cell, isolation: Cell, accuracy: int) -> Certificate:
        certificate = Certificate(f, [side.floats() for side in cell], isolation)
        certificate._cell, certificate._accuracy = cell, accuracy
        return certificate

    @property
    def cell(self) -> Cell:
        """The best enclosure so far."""
        if self._cell is None:
            self._cell = from_floats(self.floats)
        return self._cell

    @property
    def isolation(self) -> Cell:
        return [side if isinstance(side, Interval) else Interval.from_floats(*side) for side in self._isolation]

    @property
    def isolation_ends(self) -> Sides:
        """The `isolation`, in floats or Fractions."""
        if all(not isinstance(side, Interval) and min(map(abs, side)) > 1e-300 for side in self._isolation):
            return cast(Sides, self._isolation)  # with no subnormal, which the processor may read as 0
        return [(side.lower, side.upper) for side in self.isolation]

    @property
    def sides(self) -> Sides | Cell:
        """The `cell`, but in floats if it is still that of the kernel."""
        return self._cell or self.floats

    def enclosure(self, bits: int) -> Cell:
        """An enclosure whose sides are at most 2**-bits long. Convergence is quadratic if f is smooth enough.

        Raises:
            Undecided: If the budget or the name ends first. The first few rounds are free, so that what a search
                has proven can still be told after its time is up.
        """
        if _log2_width(self.cell) <= -bits:
            return self.cell
        with question() as budget:
            pieces, rounds = [self.cell], 0
            while (width := _log2_width(cell := hull(pieces))) > -bits:
                if (rounds := rounds + 1) > _FREE_ROUNDS:
                    budget.check("refining a zero")
                pieces = self._round(pieces, width, bits)
        return cell

    def _round(self, pieces: list[Cell], width: float, bits: int) -> list[Cell]:
        """One Newton step on each piece; a piece on which that fails is halved."""
        goal = int(max(-bits, width - max(48, -width)))
        pieces = [part for piece in pieces for part in self._step(piece, goal)]
        if not pieces:
            raise InvalidName("the name is invalid: its later terms have no zero where its earlier terms prove one")
        cell = hull(pieces)
        if _log2_width(cell) <= _log2_width(self.cell):
            self._cell = cell
        return pieces

    def _step(self, piece: Cell, goal: int) -> list[Cell]:
        if self._margin is not None:
            self._accuracy = max(self._accuracy, int(self._margin) - goal + 1)
        elif self._f.program:
            self._accuracy = max(self._accuracy, int(max(0, *(x.log2_magnitude for x in piece))) - goal - 48)
        accuracy, before = self._accuracy, _log2_width(piece)
        try:
            on_cell = self._f.enclose_jacobian(piece, accuracy)
        except NameExhausted:
            self._accuracy = max(self._f.terms_read, default=0)  # a more modest request may still be met
            raise
        if not on_cell.may_vanish:
            return []
        with precision(int(max(0, *(side.log2_magnitude for side in piece))) + max(accuracy, -goal) + 64):
            form = Linearization.of(self._f, piece, midpoint(piece), accuracy, on_cell)
            narrow = piece if form is None else form.narrowed()
            if narrow is None:
                return []
            after = _log2_width(narrow)
            if after <= goal:
                return [narrow]
            blur = form and form.blur()
            if blur and math.isfinite(worst := max(blur)):
                # The blur falls with the accuracy, bit for bit. Where Y is absurdly large, move with caution.
                self._margin = min(worst + accuracy, goal + 2 * accuracy + 2 * abs(goal) + 64)
                if worst >= after - 2:
                    return [narrow]
            if after < before:
                return [narrow]
            if not blur or not math.isfinite(max(blur)):
                self._accuracy += 4
            axis = max(range(len(narrow)), key=lambda axis: narrow[axis].log2_width)
            return [[*narrow[:axis], half, *narrow[axis + 1 :]] for half in narrow[axis].halves()]
