"""Small pieces of the command's language."""

import re
import shlex
from collections.abc import Sequence
from itertools import groupby

from cara import Box
from cara.arithmetic import exact_text


def counted(number: int, noun: str) -> str:
    """The number with its noun: "1 zero", "2 zeros", "2 equilibria"."""
    plural = noun[:-2] + "a" if noun.endswith("um") else noun + "s"
    return f"{number:,} {noun if number == 1 else plural}"


def in_command_terms(message: str) -> str:
    """A message of the library, with its advice on `effort` turned into advice on options."""
    message = re.sub(r"the time limit of \S+ s", "the time limit", message)
    return re.sub(r"(cara\.)?effort\((seconds|unlimited)=[^)]*\)", "--timeout", message)


def ranges(variables: Sequence[str], box: Box) -> str:
    """A box as "x in [0, 1], y in [-1, 1]"."""
    parts = []
    for side, pairs in groupby(zip(variables, box.bounds, strict=True), key=lambda pair: pair[1]):
        names = [name for name, _ in pairs]
        parts += [f"{name} in {Box([side])}" for name in ([f"{names[0]}, …, {names[-1]}"] if names[3:] else names)]
    return ", ".join(parts)


def box_options(variables: Sequence[str], box: Box) -> str:
    """The options that ask for this box."""
    sides = zip(variables, box.bounds, strict=True)
    return " ".join("--box " + shlex.quote(f"{name}={exact_text(lo)}:{exact_text(hi)}") for name, (lo, hi) in sides)
