"""Where tasks run: in the calling thread, in threads of our own, or on the user's executor."""

from __future__ import annotations

from array import array
from collections import deque
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from itertools import islice
from typing import TYPE_CHECKING

from cara_zeros.kernel.machine import VERSION
from cara_zeros.kernel.memory import Memory
from cara_zeros.kernel.tape import Tape
from cara_zeros.kernel.tasks import Outcome, Scope, Task, perform, perform_anywhere

if TYPE_CHECKING:
    from cara.effort import Budget

MOST_BOXES = 64  # in a new task
_PATIENCE = 0.05  # seconds between looks at the budget
_SMALL = 20_000  # up to this many nodes times variables, a single box takes no noticeable time
_ATTEMPTS = 3


class Crew:
    """Runs the tasks of a queue ahead of time, and gives their outcomes in the order of the queue.

    So all that is decided from the outcomes is the same for any number of workers.
    """

    def __init__(self, tape: Tape, scope: Scope, budget: Budget) -> None:
        self._tape, self._scope, self._budget = tape, scope, budget
        self._workers = budget.workers
        self._threads: Executor | None = None
        self._memories: list[Memory] = []
        self._idle: deque[Memory] = deque()
        self._stopping = False
        self._started: dict[Task, Future[Outcome]] = {}
        self._ahead = 16 * self._workers if budget.executor is None else max(256, 4 * self._workers)

    def _perform(self, task: Task) -> Outcome:
        try:
            memory = self._idle.pop()
        except IndexError:
            memory = Memory(self._tape, MOST_BOXES)
            self._memories.append(memory)
        if self._stopping:
            memory.write("stop", array("q", [1]))
        outcome = perform(task, memory, self._scope)
        self._idle.append(memory)
        return outcome

    def _start(self, task: Task) -> Future[Outcome]:
        if self._budget.executor is None:
            self._threads = self._threads or ThreadPoolExecutor(self._workers, "cara")
            return self._threads.submit(self._perform, task)
        try:
            return self._budget.executor.submit(perform_anywhere, task, self._tape, self._scope, VERSION)
        except Exception as error:  # each executor has its own errors for "broken" and "shut down"
            failed: Future[Outcome] = Future()
            failed.set_exception(error)
            return failed

    def first_outcome(self, queue: deque[Task]) -> Outcome | None:
        """The outcome of the first task, or None if the time ran out or the executor lost it again and again."""
        task = queue[0]
        alone = self._budget.executor is None and (self._workers == 1 or len(queue) == 1)
        if alone and task not in self._started and self._tape.nodes * self._tape.dimension <= _SMALL:
            return self._perform(task)
        for waiting in islice(queue, self._ahead):
            if waiting not in self._started:
                self._started[waiting] = self._start(waiting)
        failures = 0
        while failures < _ATTEMPTS and not self._budget.expired:
            future = self._started[task]
            try:
                outcome = future.result(_PATIENCE)
            except (Exception, CancelledError) as error:
                if not future.done() or (isinstance(error, TimeoutError) and _has_succeeded(future)):
                    continue
                if self._budget.executor is None:
                    raise
                failures += 1
                self._started[task] = self._start(task)
            else:
                del self._started[task]
                return outcome
        return None

    def stop(self) -> dict[Task, Outcome]:
        """End all work, and give the outcomes that are ready but were not asked for."""
        self._stopping = True
        for future in self._started.values():
            if not future.done():
                future.cancel()
        if self._threads is not None:
            for memory in self._memories:
                memory.write("stop", array("q", [1]))
            self._threads.shutdown()
        return {task: future.result() for task, future in self._started.items() if _has_succeeded(future)}


def _has_succeeded(future: Future[Outcome]) -> bool:
    return future.done() and not future.cancelled() and future.exception() is None
