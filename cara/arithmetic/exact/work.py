"""A limit on exact algebra that is counted, so that what is past it does not depend on the machine."""

from collections.abc import Iterator
from math import inf
from typing import Any

from cara.effort import question

_BETWEEN_CHECKS = 2000
_MOST_IN_A_SECOND = 10**7


class TooLarge(Exception):
    """An exact form, or the work for it, would be past the limits that keep every step short."""


class Work:
    """What is left to spend. A unit is about a microsecond."""

    def __init__(self, units: float = inf) -> None:
        self.left = units
        self._unchecked: float = _BETWEEN_CHECKS

    def spend(self, units: float) -> None:
        """Pay for a step before it is taken. Raises `TooLarge` past the limit, and `Undecided` past the effort."""
        if units > self.left:
            raise TooLarge
        self.left -= units
        self._unchecked += units
        if self._unchecked >= _BETWEEN_CHECKS:
            self._unchecked = 0
            with question() as budget:
                budget.check("solving polynomial equations exactly", needed=units / _MOST_IN_A_SECOND)

    def multiply(self, count: float, bits: int, other_bits: int | None = None) -> None:
        """Pay for one call that takes so many products of integers of these lengths."""
        self.spend(cost_of_products(count, bits, bits if other_bits is None else other_bits))


def cost_of_products(count: float, bits: int, other_bits: int) -> float:
    """In units of `Work`."""
    short, long = min(bits, other_bits), max(bits, other_bits)
    if long > 1 << 60 or count > 1 << 60:
        short = long = count = 1 << 60
    words = short / 64 + 1
    per_word = words + 2 if words < 32 else min(6 * words**0.5, 300)
    return float(2 + count * (0.04 + 0.001 * (long / 64 + 1) * per_word))


def precisions() -> Iterator[int]:
    """64, 128, 256 and so on, for as long as the effort lasts."""
    bits, work = 64, Work()
    while True:
        work.multiply(100, bits)
        yield bits
        bits *= 2


def height_bits(p: Any) -> int:
    """The length of the longest coefficient of a polynomial of FLINT's, in any number of variables."""
    coefficients = p.coeffs()
    return int(max(map(type(coefficients[0]).height_bits, coefficients))) if coefficients else 0
