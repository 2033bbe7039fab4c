"""Small pieces of the command's language."""

import re
import shlex
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from cara import Box
from cara.reals import RealBox
from cara_zeros.zero_set.numerals import number_text

_OPTIONS = {
    r"the time limit of \S+ s": "the time limit",
    r"(cara\.)?effort\((seconds|unlimited)=[^)]*\)": "--timeout",
    r"solve\(f\) ": "cara-zeros solve ",
    r"has no value\. Give it one as a parameter": "has no value. Give it one with --set",
    r"a value in parameters=\.": "a value with --set.",
    r"Give (\S+) a value as a parameter, or an equation": r"Give \1 a value (--set \1=1), or an equation",
    r", or by initial values\.": ", or for a model with --set.",
    r", or treat it as a ContinuousFunction": "",
    r"Give (\S+) a range in the box, or a value as a parameter\.$": (
        r"Give \1 a range in the box (--box \1=-1:1), or a value as a parameter (--set \1=1)."
    ),
}


def in_command_terms(message: str) -> str:
    """A message of the library, with its advice turned into advice on options."""
    for pattern, replacement in _OPTIONS.items():
        message = re.sub(pattern, replacement, message)
    return message


def _end_texts(box: Box) -> Iterator[tuple[str, ...]]:
    formulas = box.texts if isinstance(box, RealBox) else None
    for axis, side in enumerate(box.ends):
        yield tuple(
            number_text(end) if isinstance(end, Fraction) else formulas[axis][i] if formulas else str(end)
            for i, end in enumerate(side)
        )


def ranges(variables: Sequence[str], box: Box) -> str:
    """A box as "x in [0, 1], y in [-1, 1]"."""
    return named_sides(variables, [f"[{lo}, {hi}]" for lo, hi in _end_texts(box)])


def named_sides(variables: Iterable[str], texts: Iterable[str]) -> str:
    """As `ranges`, for sides that are written already."""
    parts = []
    for side, pairs in groupby(zip(variables, texts, strict=True), key=lambda pair: pair[1]):
        parts += [f"{name} in {side}" for name in abridged([name for name, _ in pairs])]
    return ", ".join(parts)


def abridged(words: Sequence[str]) -> Sequence[str]:
    """The words; or, if they are many, one that spans them: "x1, …, x9"."""
    return [f"{words[0]}, …, {words[-1]}"] if words[3:] else words


def order_of_rates(variables: Sequence[str]) -> str:
    """What to say of bare formulas."""
    derivatives = ", ".join(abridged([f"{name}'" for name in variables]))
    return f"The formulas were taken as {derivatives}, in this order."


def box_options(variables: Sequence[str], box: Box) -> str:
    """The options that ask for this box."""
    ends = zip(variables, _end_texts(box), strict=True)
    return " ".join("--box " + shlex.quote(f"{name}={lo}:{hi}") for name, (lo, hi) in ends)
