"""One orbit, to any accuracy: it is followed again with more bits until its enclosures are narrow enough."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import count

from cara.arithmetic import Cell, Interval, precision
from cara.arithmetic.taylor_steps import Arc
from cara.effort import Budget, Progress, question
from cara.errors import DomainError, Undecided
from cara.flows.failures import departure, obstacle
from cara.flows.field import Field
from cara.flows.integration import Halt, Integration
from cara.functions.numerics.evaluation import strays
from cara.locks import ProcessLock
from cara.reals import Real
from cara.reals.closed_form import has_closed_form

_PILOT_BITS = 32
_PATIENCE = 1 / 1024
"""The share of `effort(bits=...)` at which an orbit that gets no further is given up."""
_STEPS_PER_REPORT = 64

Piece = tuple[Arc, Fraction, Fraction]
"""A step, and two of its times."""


def hull(cells: Sequence[Cell]) -> list[Interval]:
    return [reduce(Interval.hull, sides) for sides in zip(*cells, strict=True)]


def log2_width(cell: Cell) -> float:
    with precision(64):
        return max(side.log2_width for side in cell)


class _Run:
    """An integration, and those of its steps that end at `since` or later."""

    def __init__(self, orbit: Orbit, bits: int) -> None:
        self.bits = bits
        self.since, self.horizon = orbit.times(bits)
        self.start = orbit.start(bits)
        self.arcs: list[Arc] = []
        self._integration = Integration(orbit.field, self.start, bits, orbit.sense, self.horizon)

    def reach(self, time: Fraction, budget: Budget) -> Halt | None:
        """Go on until this time, or tell what is in the way."""
        for steps in count(1):
            if self.arcs and self.arcs[-1].end >= time:
                break
            try:
                arc = self._integration.advance()
            except Undecided:
                budget.check(f"following an orbit, at t ≈ {float(self._integration.time):.6g}")
                raise
            if arc is None:
                return self._integration.halt
            if self.arcs and self.arcs[-1].end < self.since:
                self.arcs.pop()
            self.arcs.append(arc)
            if not steps % _STEPS_PER_REPORT:
                budget.report(Progress(float(arc.end / self.horizon), 0, 0))
        return None

    def pieces(self, first: Fraction, last: Fraction) -> list[Piece]:
        lo, hi = (bisect_left(self.arcs, time, key=lambda arc: arc.end) for time in (first, last))
        return [(arc, max(first, arc.start), min(last, arc.end)) for arc in self.arcs[lo : hi + 1]]


class Orbit:
    """The solution from a point, in the direction `sense`, at the times from `since` to `until`, which count up.

    Of a start that is known only by a name, it is the user's promise that it lies in the box.

    Attributes:
        loss: The bits that were lost on the way, as far as that is known.
    """

    def __init__(self, field: Field, point: Sequence[Real], sense: int, since: Real, until: Real) -> None:
        self.field, self.sense = field, sense
        self._point, self._since, self._until = point, since, until
        self._run: _Run | None = None
        self._lock = ProcessLock()
        self.loss = 0

    def times(self, bits: int) -> tuple[Fraction, Fraction]:
        """Rationals just outside its times. The second is above 0."""
        since, until = (bounds(t, bits + 2) for t in (self._since, self._until))
        return since[0], until[1] if until[1] > 0 else Fraction(1, 2**bits)

    def start(self, bits: int) -> Cell:
        """An enclosure of the starting point."""
        box, cell = self.field.function.box, []
        for axis, x in enumerate(self._point):
            near = x.enclosure(self.field.fine(bits) + 2)
            (lo, hi), (least, most) = box.inner(bits).bounds[axis], box.outer(bits).bounds[axis]
            at_a_face = has_closed_form(x) and not lo <= near.lower <= near.upper <= hi
            if near.upper < least or near.lower > most or (at_a_face and strays(x, box, axis)):
                raise DomainError(f"coordinate {axis + 1} of the starting point is outside the field's box, {box}")
            cell.append(near)
        return cell

    def pieces(self, first: Fraction, last: Fraction, k: int) -> list[Piece]:
        """Steps that cover those of its times that lie between two others, with errors of about 2**-k at most.

        Raises:
            DomainError: If the orbit is proven to leave the box before.
            Undecided: If it cannot be followed that far.
        """
        with question() as budget, self._lock.here():
            run = self._run = self._run or _Run(self, self._pilot(k))
            stalled: Halt | None = None
            while True:
                a, b = (min(max(time, run.since, Fraction(0)), run.horizon) for time in (first, last))
                if halt := run.reach(b, budget):
                    bits = self._after(halt, stalled, run, b, budget)
                    stalled, self.loss = halt, max(self.loss, bits - k)
                else:
                    found = run.pieces(a, b)
                    ends = [arc.values(time, time) for arc, _, time in (found[0], found[-1])]
                    missing = max(map(log2_width, ends)) + k
                    if missing <= 0:
                        return found
                    self.loss = max(0, int(min(missing - k, 2**24)) + run.bits)
                    bits = run.bits + max(int(min(missing, 2**24)) + 4, run.bits // 4)
                    if bits > k + budget.bits:
                        raise Undecided(f"an orbit is not pinned down at {run.bits:,} bits")
                run = self._run = _Run(self, bits)

    def _pilot(self, k: int) -> int:
        """A short run shows how many bits will be lost."""
        return max(self.field.least_bits, min(k + 6, _PILOT_BITS))

    def _after(self, halt: Halt, before: Halt | None, run: _Run, goal: Fraction, budget: Budget) -> int:
        """The bits for the next run, after one that halted."""
        f = self.field.function
        if halt.outside is not None and halt.outside <= bounds(self._until, run.bits + 2)[0]:
            if halt.outside <= goal and (before or halt.outside - halt.time < halt.outside / 10**5):
                raise departure(f, run.start, halt, self.sense)
        elif halt.trouble and not halt.time and f.program and not f.program.enclose(run.start, run.bits).regularity:
            raise DomainError("the field is not defined at the starting point")
        stuck = before is not None and halt.time <= before.time * Fraction(257, 256)
        if stuck and run.bits >= budget.bits * _PATIENCE * (1 if f.program else 1 / 4):
            raise obstacle(f, run.start, halt, self.sense, run.bits)
        # Where orbits part at a steady rate, the share of the way that was made tells the bits that are needed.
        steady = not stuck and before is not None and halt.time
        return math.ceil(run.bits * (max(2.0, float(min(goal / halt.time * 9 / 8, Fraction(4)))) if steady else 2))


def bounds(x: Real, bits: int) -> tuple[Fraction, Fraction]:
    """Rationals round a number, at most 2**-bits apart."""
    if x.exact is not None:
        return x.exact, x.exact
    near = x.enclosure(bits)
    return near.lower, near.upper
