"""The sweep: waves of tasks, until only boxes that doubles cannot settle are left.

A task that meets such a box defers its whole neighbourhood, and goes on elsewhere.
The next wave takes each deferred box a few bisections further. So a curve of zeros costs a bounded
number of boxes, and starves nothing.
"""

from __future__ import annotations

import math
from array import array
from collections import deque
from collections.abc import Callable, Iterator, Sequence

from attrs import Factory, frozen

from cara.effort import Budget, Progress
from cara.formulas import Program
from cara_zeros.kernel import host, machine
from cara_zeros.kernel.memory import Cell, FrozenCell, boxes_in, packed, unpacked
from cara_zeros.kernel.merging import hull, merged
from cara_zeros.kernel.tables import tabulated
from cara_zeros.kernel.tape import tape_of
from cara_zeros.kernel.tasks import Outcome, Scope, Task
from cara_zeros.kernel.workers import MOST_BOXES, Workers

_MOST_WAVES = 200
_MOST_DEFERRED = 400
_LEAST_WIDTH = 2.0**-80  # at the origin doubles never run out, and a singular zero would be chased to 1e-300
_COSTLY_WAVE = 2 * 10**7
_SECONDS_PER_WORK = 1e-9

Rival = Callable[[float, float], bool]
"""Another way to the zeros. It is told the counted work so far, in seconds, and a guess of the share that is done."""


@frozen
class ProvenZeros:
    """A list of pairs of boxes (enclosure, isolation), kept `packed` in `ends`, since there may be millions."""

    dimension: int
    ends: array[float] = Factory(lambda: array("d"))

    def __len__(self) -> int:
        return len(self.ends) // (4 * self.dimension)

    def __getitem__(self, number: int) -> tuple[FrozenCell, FrozenCell]:
        start = range(0, len(self.ends), 4 * self.dimension)[number]
        enclosure, isolation = boxes_in(self.ends[start : start + 4 * self.dimension], self.dimension)
        return enclosure, isolation

    def __iter__(self) -> Iterator[tuple[FrozenCell, FrozenCell]]:
        boxes = boxes_in(self.ends, self.dimension)
        return zip(boxes, boxes, strict=True)

    def hull(self) -> Cell:
        """The least box round all enclosures, of which there must be one."""
        most = array("d", (max(self.ends[end :: 4 * self.dimension]) for end in range(2 * self.dimension)))
        return unpacked(most, self.dimension)[0]  # lower ends are packed negated

    def halves(self) -> tuple[ProvenZeros, ProvenZeros]:
        cut = len(self) // 2 * 4 * self.dimension
        return ProvenZeros(self.dimension, self.ends[:cut]), ProvenZeros(self.dimension, self.ends[cut:])


@frozen
class Sweep:
    """What the kernel found. Each zero in the cells is in `zeros`, or in a box of `unsettled` or `pending`.

    Attributes:
        zeros: Pairs (enclosure, isolation). On `isolation` f is C1, Df is invertible, and there is exactly one zero;
            it lies in `enclosure`, which is strictly inside. A zero may be listed twice, or lie just outside the cells.
        unsettled: Boxes that doubles cannot settle.
        pending: Boxes that were not reached.
        boxes: The number of boxes processed.
        interrupted: Whether a KeyboardInterrupt ended the sweep.
        failure: Why the executor lost some of the `pending` boxes, if it did.
    """

    zeros: ProvenZeros
    unsettled: list[Cell]
    pending: list[Cell]
    boxes: int
    interrupted: bool
    failure: str | None = None


class _State:
    """The state of a sweep. A task leaves the queue only after its outcome is entered, so Ctrl-C loses nothing."""

    def __init__(self, dimension: int, cells: list[Cell], most_zeros: int, most_if_deferred: float) -> None:
        self.dimension = dimension
        self.most_zeros: float = most_zeros
        self._most_if_deferred = min(most_zeros, most_if_deferred)
        self.queue: deque[Task] = deque()
        self.zeros = ProvenZeros(dimension)
        self.deferred = cells
        self.unsettled: list[Cell] = []
        self.lost: list[Task] = []
        self.boxes = 0
        self.work: list[int] = []  # of each wave
        self.done = 0.0
        self.is_beaten = False  # by a rival; what the workers did ahead is then left out, as it depends on their number

    def begin_wave(self) -> None:
        cells = self.deferred
        for start in range(0, len(cells), MOST_BOXES):
            part = cells[start : start + MOST_BOXES]
            share = 0.0 if self.work else len(part) / len(cells)
            self.queue.append(Task(packed(part), array("q", [0] * len(part)), share))
        self.deferred = []
        self.work.append(0)

    def enter(self, task: Task, outcome: Outcome) -> None:
        self.zeros.ends.extend(outcome.zeros)
        for cell, hopeless in zip(unpacked(outcome.deferred, self.dimension), outcome.hopeless, strict=True):
            (self.unsettled if hopeless else self.deferred).append(cell)
            self.most_zeros = self._most_if_deferred
        self.queue += outcome.rest
        self.boxes += outcome.boxes
        self.work[-1] += outcome.work
        self.done += task.share - sum([rest.share for rest in outcome.rest])
        self.queue.remove(task)

    def is_worth_a_wave(self) -> bool:
        """Not for a curve, whose boxes multiply, nor for a point that costs ever more to approach."""
        work = self.work
        swelling = len(work) > 3 and work[-1] > _COSTLY_WAVE and all(work[-k] > 1.5 * work[-k - 1] for k in (1, 2, 3))
        return not work or (len(self.deferred) <= _MOST_DEFERRED and len(work) < _MOST_WAVES and not swelling)


def _work_through(state: _State, workers: Workers, budget: Budget, rival: Rival | None) -> None:
    while state.deferred and state.is_worth_a_wave():
        state.begin_wave()
        while state.queue:
            if budget.expired or len(state.zeros) > state.most_zeros:
                return
            if rival and state.boxes and rival(sum(state.work) * _SECONDS_PER_WORK, state.done):
                state.is_beaten = True
                return
            outcome = workers.first_outcome(state.queue)
            if outcome is not None:
                state.enter(state.queue[0], outcome)
            elif not budget.expired:
                state.lost.append(state.queue[0])
                state.queue.popleft()
            budget.report(Progress(min(max(state.done, 0.0), 1.0), len(state.zeros), len(state.queue)))
    state.unsettled += state.deferred
    state.deferred = []


def _scope(cells: list[Cell], ball: tuple[Sequence[float], float] | None) -> Scope:
    bounded = ball is not None and all(map(math.isfinite, ball[0]))
    least_width = array("d", [_LEAST_WIDTH * min(hi - lo, 1.0) for lo, hi in hull(cells)])
    return Scope(array("d", [ball[1], *ball[0]] if ball and bounded else [math.inf]), least_width)


def sweep(
    program: Program,
    cells: Sequence[Sequence[Sequence[float]]],
    budget: Budget,
    *,
    ball: tuple[Sequence[float], float] | None = None,
    most_zeros: int,
    most_if_deferred: float = math.inf,
    rival: Rival | None = None,
) -> Sweep:
    """Search some boxes for the zeros of a program that the kernel supports.

    It stops early, with boxes pending, when the budget is spent, on Ctrl-C, or once it has over `most_zeros` zeros.
    Unless the clock or Ctrl-C stops it, the result is the same for any workers with one kind of processor. Where the
    machine code cannot run, it warns, and all the boxes are unsettled.

    Args:
        ball: The centre and radius of a Euclidean ball, outside which zeros are not wanted.
        most_if_deferred: A lower limit, for when a box has been set aside, as where zeros accumulate.
        rival: It is asked between tasks, and the sweep stops if it gives True.
    """
    tape = tape_of(program)
    if tape is None or any(len(cell) != tape.dimension for cell in cells):
        raise ValueError("the kernel does not support this program, or the boxes are of another dimension")
    n = tape.dimension
    searched = [[[lo, hi] for lo, hi in cell] for cell in cells]
    state = _State(n, [cell for cell in searched if _is_bounded(cell)], most_zeros, most_if_deferred)
    state.unsettled += [cell for cell in searched if not _is_bounded(cell)]
    workers = Workers(tape, _scope(searched, ball), budget)
    interrupted = False
    try:
        with budget.paused():
            machine.load()
        if state.deferred:
            workers.tape = tabulated(tape, hull(state.deferred), budget)
        _work_through(state, workers, budget, rival)
        host.require_standard_arithmetic()  # the progress callback, too, may load a library
    except host.UnavailableError as error:
        host.warn(f"cara searches without its compiled kernel, which is far slower: {error}")
        return Sweep(ProvenZeros(n), searched, [], 0, interrupted=False)
    except KeyboardInterrupt:
        interrupted = True
    finally:
        ready = workers.stop()
    if len(state.zeros) <= state.most_zeros and not state.is_beaten:
        for task in [task for task in state.queue if task in ready]:
            state.enter(task, ready[task])
    pending = [cell for task in (*state.lost, *state.queue) for cell in unpacked(task.boxes, n)] + state.deferred
    return Sweep(state.zeros, merged(state.unsettled, searched), pending, state.boxes, interrupted, workers.failure)


def _is_bounded(cell: Cell) -> bool:
    return all(math.isfinite(lo) and math.isfinite(hi) for lo, hi in cell)
