"""The sides of a box, from ends that may be irrational."""

import math
import re
from decimal import Decimal
from fractions import Fraction

from cara.arithmetic import ceil_log2, exact_text
from cara.errors import InvalidInput
from cara.formulas.excerpts import shown
from cara.formulas.formula import Formula
from cara.formulas.program import Program
from cara.formulas.symbolic import is_sympy

_DIGITS = 12
_PRECISIONS = (128, 1024, 8192)
_INFINITY = re.compile(r"\s*[-+−]?\s*(inf|infinity|oo|∞)\s*", re.IGNORECASE)


def is_infinite(end: object) -> bool:
    """Whether this is some way of writing ±∞."""
    if isinstance(end, float):
        return math.isinf(end)
    if is_sympy(end):
        return bool(getattr(end, "is_infinite", False))
    return isinstance(end, str | Decimal) and _INFINITY.fullmatch(str(end)[:100]) is not None


def rational_side(name: str, lower: Formula, upper: Formula) -> tuple[Fraction, Fraction, bool]:
    """Rational ends for a variable between two constants, and whether they are those constants exactly.

    An irrational end moves outward to a decimal, by less than 10**-11 of the width.

    Raises:
        InvalidInput: Unless the lower end is proven to lie below the upper.
    """
    for bits in _PRECISIONS:
        low, high = _between(lower, bits), _between(upper, bits)
        if low is None or high is None:
            continue
        if low[0] >= high[1]:
            ends = (shown(exact_text(a)) if a == b else "…" for a, b in (low, high))
            raise InvalidInput(
                "the box is empty: {} runs from {} to {}. The lower end comes first, and is below the upper".format(
                    name, *ends
                )
            )
        if low[0] == low[1] and high[0] == high[1]:
            return low[0], high[0], True
        if (width := high[0] - low[1]) > 0:
            unit = Fraction(10) ** (math.floor(ceil_log2(width) * math.log10(2)) - _DIGITS)
            if max(low[1] - low[0], high[1] - high[0]) < unit / 4:
                start = low[0] if low[0] == low[1] else math.floor(low[0] / unit) * unit
                return start, high[0] if high[0] == high[1] else math.ceil(high[1] / unit) * unit, False
    raise InvalidInput(f"the box may be empty: the ends of {name} could not be computed and told apart")


def _between(constant: Formula, bits: int) -> tuple[Fraction, Fraction] | None:
    if constant.exact is not None:
        return constant.exact, constant.exact
    program = Program.of([constant], ())
    value = program.constants(bits).get(program.outputs[0])
    if value is None or value.log2_magnitude > 1 << 20 or -math.inf < value.log2_magnitude < -(1 << 20):
        return None
    return value.lower, value.upper
