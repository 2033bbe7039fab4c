"""Where tasks run: in the calling thread, in threads of our own, or on the user's executor."""

import time
from array import array
from collections import deque
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import nullcontext
from itertools import islice

from cara.effort import Budget
from cara_zeros.kernel.host import UnavailableError
from cara_zeros.kernel.machine import LONGEST_COMPILE, VERSION
from cara_zeros.kernel.memory import Memory
from cara_zeros.kernel.tape import Tape
from cara_zeros.kernel.tasks import Outcome, Scope, Task, perform, perform_anywhere

MOST_BOXES = 64  # in a new task
_PATIENCE = 0.05  # seconds between looks at the budget
_ATTEMPTS = 3
_ROUND_TRIP = 2.0  # seconds for which the clock stays stopped while a worker that was compiling gives no answer


class Workers:
    """Runs the tasks of a queue ahead of time, and gives their outcomes in the order of the queue.

    So all that is decided from the outcomes is the same for any number of workers.

    Attributes:
        tape: What is searched. It may be replaced until the first task starts.
        failure: The error with which the executor last lost a task for good, if it did.
    """

    def __init__(self, tape: Tape, scope: Scope, budget: Budget) -> None:
        self.tape, self._scope, self._budget = tape, scope, budget
        self._count = budget.workers
        self._threads: Executor | None = None
        self._memories: list[Memory] = []
        self._idle: deque[Memory] = deque()
        self._stopping = False
        self._started: dict[Task, Future[Outcome | None]] = {}
        self._paused = 0.0
        self.failure: str | None = None
        self._ahead = 16 * self._count if budget.executor is None else max(256, 4 * self._count)

    def _perform(self, task: Task) -> Outcome:
        try:
            memory = self._idle.pop()
        except IndexError:
            memory = Memory(self.tape, MOST_BOXES)
            self._memories.append(memory)
        if self._stopping:
            memory.write("stop", array("q", [1]))
        outcome = perform(task, memory, self._scope)
        self._idle.append(memory)
        return outcome

    def _start(self, task: Task) -> Future[Outcome | None]:
        if self._budget.executor is None:
            self._threads = self._threads or ThreadPoolExecutor(self._count, "cara")
            try:
                return self._threads.submit(self._perform, task)
            except RuntimeError as error:
                raise UnavailableError(f"it gets no thread: {error}") from error
        try:
            return self._budget.executor.submit(perform_anywhere, task, self.tape, self._scope, VERSION)
        except Exception as error:  # each executor has its own errors for "broken" and "shut down"
            failed: Future[Outcome | None] = Future()
            failed.set_exception(error)
            return failed

    def first_outcome(self, queue: deque[Task]) -> Outcome | None:
        """The outcome of the first task, or None if the time ran out or the executor lost it again and again."""
        task = queue[0]
        alone = self._budget.executor is None and (self._count == 1 or len(queue) == 1)
        if alone and task not in self._started and self.tape.is_small:
            return self._perform(task)
        for waiting in islice(queue, self._ahead):
            if waiting not in self._started:
                self._started[waiting] = self._start(waiting)
        failures = refusals = 0
        while not self._budget.expired:
            future = self._started[task]
            try:
                outcome = future.result(_PATIENCE)
            except (Exception, CancelledError) as error:
                if not future.done() or (isinstance(error, TimeoutError) and _has_succeeded(future)):
                    continue
                if self._budget.executor is None:
                    raise
                if (failures := failures + 1) == _ATTEMPTS:
                    self.failure = str(error) if isinstance(error, UnavailableError) else repr(error)
                    del self._started[task]
                    return None
                self._started[task] = self._start(task)
            else:
                if outcome is not None:
                    del self._started[task]
                    return outcome
                self._ask_again(task, min(refusals, 5) * _PATIENCE)
                refusals += 1
        return None

    def _ask_again(self, task: Task, delay: float) -> None:
        """Send a task that met a compile once more, with the clock stopped. No worker can keep it stopped for ever."""
        start = time.monotonic()
        with self._budget.paused() if self._paused < LONGEST_COMPILE else nullcontext():
            time.sleep(delay)
            self._started[task] = self._start(task)
            wait([self._started[task]], _ROUND_TRIP)
        self._paused += time.monotonic() - start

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
        answers = {task: future.result() for task, future in self._started.items() if _has_succeeded(future)}
        return {task: outcome for task, outcome in answers.items() if outcome is not None}


def _has_succeeded(future: Future[Outcome | None]) -> bool:
    return future.done() and not future.cancelled() and future.exception() is None
