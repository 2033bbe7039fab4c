"""Lines from a file or a pipe, on demand. A producer that stalls holds nobody past the time limit."""

from __future__ import annotations

import codecs
import math
import re
import sys
import time
import weakref
from collections import deque
from concurrent.futures import Future
from threading import Thread
from typing import Any

from cara import InvalidInput
from cara.effort import question
from cara.errors import NameExhausted
from cara_zeros.formats.text import Path, decoded, title_of, unreadable, wide_encoding

_CHUNK = 1 << 16
_LONGEST_LINE = 64_000_000
_POLL_SECONDS = 0.05
_LINE_END = re.compile(rb"[\r\n]+")


class Lines:
    """The lines of a file, or of standard input for "-". It is not opened before the first is asked for.

    Attributes:
        title: What messages call it.
        deadline: The time, by `time.monotonic`, after which input that has not come is no longer waited for.
    """

    def __init__(self, path: Path) -> None:
        self.title = title_of(path)
        self.deadline = math.inf
        self._path = path
        self._file: Any = None
        self._reading: Future[bytes] | None = None
        self._start: bytes | None = b""  # the first bytes, until there are enough to tell the encoding
        self._wide: codecs.IncrementalDecoder | None = None
        self._ready: deque[bytes] = deque()
        self._partial = bytearray()
        self._ended = False

    @property
    def ended(self) -> bool:
        """Whether the end of the input has been seen."""
        return self._ended

    def next(self, doing: str) -> str | None:
        """The next line that is not empty, or None at the end. After `Undecided` it can be asked again."""
        while not self._ready and not self._ended:
            self._take(self._chunk(doing))
        return decoded(self._ready.popleft(), self.title) if self._ready else None

    def _chunk(self, doing: str) -> bytes:
        with question() as budget:
            budget.check(doing)
            if self._reading is None:
                self._reading = Future()
                # A daemon, because a read cannot be cancelled and must not keep the process alive.
                Thread(target=self._read, args=(self._reading,), daemon=True).start()
                patience = _POLL_SECONDS
            else:
                patience = 0  # it was waited for before
            while True:
                try:
                    chunk = self._reading.result(patience)
                except TimeoutError:
                    if time.monotonic() > self.deadline:
                        raise NameExhausted(f"the time ran out while {doing}", "It needs more terms.") from None
                    budget.check(doing)
                    patience = _POLL_SECONDS
                else:
                    self._reading = None
                    return chunk

    def _read(self, future: Future[bytes]) -> None:
        try:
            if self._file is None and self._path == "-":
                self._file = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
            elif self._file is None:
                self._file = open(self._path, "rb", buffering=0)  # noqa: SIM115
                weakref.finalize(self, self._file.close).atexit = False
            future.set_result(self._file.read(_CHUNK) or b"")
        except (OSError, ValueError, AttributeError) as error:
            future.set_exception(unreadable(self._path, error))

    def _take(self, chunk: bytes) -> None:
        ended = not chunk
        if self._start is not None:
            chunk = self._start = self._start + chunk
            if len(chunk) < 4 and not ended and not (chunk.isascii() and 0 not in chunk and b"\n" in chunk[1:]):
                return
            self._start = None
            if encoding := wide_encoding(chunk[:4]):
                self._wide = codecs.getincrementaldecoder(encoding)("replace")
        if self._wide is not None:
            chunk = self._wide.decode(chunk, ended).encode()
        *complete, rest = _LINE_END.split(chunk + b"\n" * ended)
        for piece in complete:
            if line := bytes(self._partial) + piece:
                self._ready.append(line)
            self._partial.clear()
        self._partial += rest
        self._ended = ended
        if len(self._partial) > _LONGEST_LINE:
            raise InvalidInput(f"a line of {self.title} is past the limit of {_LONGEST_LINE:,} bytes")
