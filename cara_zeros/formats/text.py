"""The one place where bytes become text."""

import codecs
import os
import sys
from typing import TypeAlias

from cara import InvalidInput
from cara.formulas import shown

Path: TypeAlias = str | os.PathLike[str]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def title_of(path: Path) -> str:
    """What messages call a file."""
    return "standard input" if path == "-" else shown(os.fspath(path), 200)


def unreadable(path: Path, error: Exception) -> InvalidInput:
    """The refusal of a file that the system would not give us."""
    cause = "it is closed" if path == "-" and sys.stdin is None else getattr(error, "strerror", None) or error
    return InvalidInput(f"{title_of(path)} cannot be read: {cause}")


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, if the first four bytes have its mark, or the zero bytes that it gives to ASCII."""
    if marked := next((name for mark, name in _MARKS if start.startswith(mark)), None):
        return marked
    if 0 not in start[:4] or not any(start[:4]):
        return None
    return "utf-16-le" if start.index(0) % 2 else "utf-16-be"


def _line(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeError:
        return data.decode("cp1252", "replace")


def decoded(data: bytes, title: str, encoding: str | None = None) -> str:
    """Text with \\n for every line end, and plain spaces for no-break ones.

    Without an encoding each line is UTF-8 or, failing that, Windows-1252, so that a comment in some other code page
    does no harm.
    """
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError:
        text = "\0" if encoding else "".join(map(_line, data.removeprefix(codecs.BOM_UTF8).splitlines(True)))
    if "\0" in text:
        raise InvalidInput(f"{title} is not text in UTF-8, UTF-16 or Windows-1252")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")


def read_text(path: Path, most_bytes: int) -> str:
    """The text of a file, or of standard input for "-".

    Raises:
        InvalidInput: If it cannot be read, is no text, or is longer than `most_bytes`.
    """
    try:
        if path == "-":
            data = sys.stdin.buffer.read(most_bytes + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(most_bytes + 1)
    except (OSError, ValueError, AttributeError) as error:
        raise unreadable(path, error) from None
    if len(data) > most_bytes:
        raise InvalidInput(f"the size of {title_of(path)} is past the limit of {most_bytes:,} bytes")
    return decoded(data, title_of(path), wide_encoding(data[:4]))
