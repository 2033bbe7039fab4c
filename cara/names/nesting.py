"""Calls that nest deeper than Python's stack allows: a name that reads a name, which reads a name, and so on.

The links of such a chain are the user's code, perhaps generators, so they can be neither unwound nor run again. When
the stack is half full, the call goes on in a new thread, which has a stack of its own, while the old thread waits.
Only one of these threads runs at a time, and together they count as one caller.
"""

import sys
import threading
from collections.abc import Callable
from contextvars import copy_context
from types import TracebackType
from typing import Any, TypeVar

from cara.arithmetic import released
from cara.effort import question
from cara.errors import Undecided

T = TypeVar("T")

_MOST_FRAMES = 2000  # what the stack of a thread surely holds, however high the user has set Python's limit
_MOST_THREADS = 4096
_POLL_SECONDS = 0.05


class _Stop(BaseException):
    """Raised in the running thread of a chain, when the first was interrupted."""


class _Chain:
    """The threads that stand in for one waiting thread."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.threads: list[int] = []
        self.stopped = False
        self.origin: tuple[BaseException, TracebackType | None] | None = None

    def run(self, work: Callable[[], T]) -> T:
        """The work, in this thread as the newest of the chain."""
        try:
            with self.lock:
                self.threads.append(threading.get_ident())
                if self.stopped:
                    raise _Stop
            return work()
        finally:
            with self.lock:
                self.threads.pop()

    def stop(self) -> None:
        import ctypes

        with self.lock:
            self.stopped = True
            for thread in self.threads[-1:]:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(_Stop))

    def shortened(self, error: BaseException) -> BaseException:
        """The error with the traceback of the thread in which it arose. The whole may have a million lines."""
        if self.origin is None or self.origin[0] is not error:
            self.origin = error, error.__traceback__
        return error.with_traceback(self.origin[1])


class _Place(threading.local):
    """`caller` is the same object in a thread and in all that stand in for it."""

    def __init__(self) -> None:
        self.caller = object()
        self.chain: _Chain | None = None


place = _Place()


def is_deep() -> bool:
    """Whether the next link of a chain should be called through `on_new_stack`."""
    try:
        sys._getframe(min(sys.getrecursionlimit() // 2, _MOST_FRAMES))
    except ValueError:
        return False
    return True


def nested(function: Callable[..., T], *arguments: object) -> T:
    """A call from one link to the next, in a chain that may be too long for one stack."""
    return on_new_stack(function, *arguments) if is_deep() else function(*arguments)


def on_new_stack(function: Callable[..., T], *arguments: object) -> T:
    """`function(*arguments)`, with the caller's effort and other context variables. Ctrl-C reaches it.

    Raises:
        Undecided: If the effort is spent, or there is no room for another stack.
    """
    caller, first, chain, context = place.caller, place.chain is None, place.chain or _Chain(), copy_context()
    results: list[T] = []
    errors: list[BaseException] = []
    finished = threading.Event()

    def run() -> None:
        place.caller, place.chain = caller, chain
        try:
            results.append(chain.run(lambda: context.run(function, *arguments)))
        except BaseException as error:
            errors.append(chain.shortened(error))
        finished.set()

    _check_effort()
    with released():
        try:
            _start(run, len(chain.threads))
            # The first thread wakes now and then, or an exception that another thread raises in it would wait.
            while not finished.wait(_POLL_SECONDS if first else None):
                pass
        except BaseException:
            if first:
                chain.stop()
                while chain.threads and not finished.wait(_POLL_SECONDS):
                    pass
            raise
    if errors:
        raise errors.pop()
    _check_effort()
    return results[0]


def _check_effort() -> None:
    with question() as budget:
        budget.check("working through a long chain of names")


def _start(run: Callable[[], Any], depth: int) -> None:
    advice = "If a term depends on itself, it has no value. If not, make the chain shorter."
    if depth >= _MOST_THREADS:
        raise Undecided(f"a chain of names or operators is so deep that it has filled {depth:,} stacks", advice)
    try:
        threading.Thread(target=run, name="cara-chain", daemon=True).start()
    except RuntimeError:
        raise Undecided(
            f"a deep chain of names or operators needs more threads than the {depth:,} that the system allows", advice
        ) from None
