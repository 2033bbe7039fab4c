"""Decimal and floating-point views of a real number."""

import re
from decimal import Decimal
from numbers import Integral
from time import monotonic

from cara.arithmetic import precision, scaled_text
from cara.arithmetic.balls import ZERO, Arb, log2_bound, nearest_multiple
from cara.effort import effort, question
from cara.errors import CaraError, InvalidInput, Undecided
from cara.reals.evaluation import Node, within

_SMALLEST_FLOAT_BITS = 1100
_PRECISION_AND_TYPE = re.compile(r"(?:\.(\d+))?([eEfFgG%]?)$")
_SHOWN = 15


def _bits_for(decimals: int) -> int:
    return decimals * 3322 // 1000 + 2


def digits(number: Node, decimals: int) -> str:
    """The number with this many decimals: under half a unit of error in the ball, and half in the rounding."""
    if not isinstance(decimals, Integral | int) or decimals < 0:
        raise InvalidInput(f"the number of decimals must be an integer, 0 or more, not {decimals!r}")
    decimals = int(decimals)
    return scaled_text(nearest_multiple(within(number, _bits_for(decimals) + 2), 10, decimals), decimals)


def significant(number: Node, bits: int) -> Arb:
    """A ball with `bits` significant bits. A number that cannot be told from 0 has none: the search for its leading
    bit ends below the smallest float, or when it becomes slow, and 0 is returned. That is off by 2**-bits at most.
    """
    accuracy, start = bits + 1, monotonic()
    with question():
        value = within(number, accuracy)
        while value.rel_accuracy_bits() < bits:
            if value != 0:
                accuracy = max(accuracy + 4, bits + 4 - int(log2_bound(value)))
                value = within(number, accuracy)
                continue
            if accuracy > _SMALLEST_FLOAT_BITS + bits or (number._has_oracle and monotonic() - start > 0.25):
                return ZERO
            accuracy *= 2
            try:
                with effort(seconds=2):
                    value = within(number, accuracy)
            except Undecided:
                return ZERO
    return value


def formatted(number: Node, specification: str) -> str:
    """As `format` for a Decimal. The last digit shown is off by less than one unit."""
    shape = _PRECISION_AND_TYPE.search(specification)
    assert shape is not None  # the pattern matches the empty ending
    count, kind = int(shape[1] or 6), shape[2]
    if kind in ("f", "F", "%"):
        text = digits(number, count + (8 if kind == "%" else 6))
    else:
        count = count if shape[0] else _SHOWN
        with precision(_bits_for(count + 8)):
            text = significant(number, _bits_for(count + 6)).mid().str(count + 6, radius=False)
        text = text if Decimal(text) else "0"
    if shape[1] is None:
        specification = f"{specification.removesuffix(kind)}.{count}{kind}"
    try:
        return format(Decimal(text), specification)
    except ValueError:
        raise InvalidInput(f"{specification!r} is no format for a real number") from None


def glimpse(number: Node) -> str:
    """About 15 digits after a short wait, or what went wrong. Never raises an error of ours."""
    try:
        with effort(seconds=20 if len(number._args) else 5, bits=2**12), question():
            value = within(number, _bits_for(_SHOWN) + 4)
            if value != 0 and not -10 < log2_bound(value) < 50:
                return formatted(number, f".{_SHOWN}e") + "…"
            return digits(number, _SHOWN) + "…"
    except Undecided:
        return "<undecided>"
    except CaraError as error:
        return f"<{error}>"
