"""Floats that were computed, not typed. In a system each stands for its shortest decimal, and the user is told so."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from cara.arithmetic import Box
from cara.formulas.literals import ROUNDED_FLOATS, exact_number, is_float
from cara.reals.rounding import warn_of_rounding

_MOST_NAMED = 3


@contextmanager
def computed_floats() -> Iterator[None]:
    """Within this, `Formula.of` takes any finite float as its shortest decimal.

    If some did not look typed, the outermost block gives one `ComputedFloatWarning` when it ends without an error.
    """
    if ROUNDED_FLOATS.get() is not None:
        yield
        return
    taken: dict[str, None] = {}
    token = ROUNDED_FLOATS.set(taken)
    try:
        yield
    finally:
        ROUNDED_FLOATS.reset(token)
    if taken:
        warn_of_rounding(_message(list(taken)))


def exact_ends(box: Any) -> Any:
    """A list of pairs with each float as `exact_number` reads it. Whatever else is given is left as it is."""

    def is_list(value: object) -> bool:
        return isinstance(value, Iterable) and not isinstance(value, str | bytes | dict | Box)

    if not is_list(box):
        return box
    return [[exact_number(x) if is_float(x) else x for x in side] if is_list(side) else side for side in box]


def _message(texts: list[str]) -> str:
    advice = "To mean another, write it exactly, as in Fraction(1, 3), cara.pi or a str"
    if len(texts) == 1:
        return f"the float {texts[0]} looks rounded. The proof is about exactly that decimal number. {advice}"
    more = f" and {len(texts) - _MOST_NAMED:,} more" * (len(texts) > _MOST_NAMED)
    named = ", ".join(texts[:_MOST_NAMED]) + more
    return f"the floats {named} look rounded. The proof is about exactly those decimal numbers. {advice}"
