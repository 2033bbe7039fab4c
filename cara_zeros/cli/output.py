"""Writing to streams that may be closed, full, or unable to show every character."""

import codecs
import io
import os
import sys
from contextlib import suppress

from cara import InvalidInput

_PLAIN = {"×": "x", "…": "...", "¹": "1", "−": "-", "·": "*", "±": "+-", "→": "->", "≥": ">=", "≤": "<="}


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    characters = error.object[error.start : error.end]
    return "".join(_PLAIN.get(c) or c.encode("ascii", "backslashreplace").decode() for c in characters), error.end


def tolerate_any_encoding() -> None:
    """From now on, what the terminal cannot show is spelled in ASCII."""
    codecs.register_error("cara-ascii", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="cara-ascii")


def write_result(text: str) -> bool:
    """Write a line to standard output. False if nobody reads it any more."""
    if sys.stdout is None:
        return False
    try:
        sys.stdout.write(text + "\n")
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again at exit, and would complain.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return False
        raise InvalidInput(f"the results cannot be written: {error.strerror or error}") from None
    return True


def write_message(text: str) -> None:
    """Write a line to standard error, if that can be done."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(text, file=sys.stderr, flush=True)
