"""Other names for real numbers, with every translation that is computable and the reason why the rest are not.

    decimals → reals ⇄ signed digits
               reals ⇄ nested intervals → lower reals, upper reals → Cauchy sequences

Dedekind cuts, which are equivalent to reals too, have a module of their own.
"""

from collections.abc import Callable
from fractions import Fraction
from math import floor
from typing import Any

from cara.arithmetic import ceil_log2, rational
from cara.effort import question
from cara.errors import InvalidName, Undecided
from cara.names import (
    Name,
    Operator,
    Point,
    Representation,
    operator,
    product,
    refuse_translation,
    register_translation,
    sequences,
)
from cara.names.display import term_text
from cara.reals.real import REALS, Real


def _of_reals(title: str) -> Representation[Point]:
    """A representation that also takes plain numbers, by way of `REALS`."""
    space: Representation[Point] = Representation(title, convert=lambda value: space.coerce(Real(value)))
    return space


def _expansion(value: object) -> Point:
    x = rational(value)
    return DECIMALS.point(lambda k: floor(x * 10**k) % 10 if k else floor(x))


NESTED_INTERVALS = _of_reals("nested intervals")
"""Term k is a pair of rationals (lower, upper) that lies inside the one before. They shrink to x, at any speed."""

SIGNED_DIGITS = _of_reals("signed-digit expansions")
"""Term 0 is an integer, and each later one is −1, 0 or 1. They name x = Σ term(k)·2**-k."""

DECIMALS: Representation[Point] = Representation("decimal expansions", convert=_expansion)
"""Term 0 is an integer, and each later one a digit from 0 to 9. They name x = Σ term(k)·10**-k: −0.25 is −1, 7, 5."""

LOWER_REALS = _of_reals("lower reals")
"""The terms are rationals that never fall and converge to x, at any speed."""

UPPER_REALS = _of_reals("upper reals")
"""The terms are rationals that never rise and converge to x, at any speed."""

CAUCHY_SEQUENCES = _of_reals("Cauchy sequences")
"""The terms are rationals that converge to x, at any speed. No prefix says anything about x."""


def _translates(source: Representation, target: Representation) -> Callable[[Callable[[Name], Any]], Operator]:
    title = f"{source.title} to {target.title}"
    return lambda realizer: register_translation(Operator.from_realizer(realizer, source, target, title=title))


@_translates(REALS, NESTED_INTERVALS)
def _reals_to_intervals(name: Name[Fraction]) -> Name:
    # Terms j and j + 1 differ by (3/2)·2**-j at most, which is what a radius of 3·2**-j loses in that step.
    return Name(lambda k: (name[k + 3] - Fraction(3, 8 << k), name[k + 3] + Fraction(3, 8 << k)))


@_translates(NESTED_INTERVALS, REALS)
def _intervals_to_reals(name: Name) -> Name[Fraction]:
    def term(k: int) -> Fraction:
        index, (lower, upper), halving = 0, _ends(name, 0), False
        with question() as budget:
            while upper - lower > Fraction(2, 1 << k):
                budget.check(f"waiting for nested intervals to shrink to 2^-{k}")
                # While each term halves the width, go no further than that needs: in a chain of translations, each
                # would read half as far again as the one before.
                stride = min(index // 2, ceil_log2(upper - lower) + k - 1) if halving else index // 2
                before, index = index, index + max(1, stride)
                inner = _ends(name, index)
                if inner[0] < lower or upper < inner[1]:
                    raise InvalidName(
                        f"term {index} of nested intervals does not lie inside term {before}: "
                        "a lower bound may never fall, and an upper one never rise"
                    )
                if index > budget.bits + k and inner[1] - inner[0] > (upper - lower) * Fraction(15, 16):
                    raise Undecided(
                        f"nested intervals have all but stopped shrinking at term {index:,}, short of 2^-{k}",
                        "If they do close in on one point, allow more with cara.effort(bits=...).",
                    )
                halving = inner[1] == inner[0] or ceil_log2((upper - lower) / (inner[1] - inner[0])) >= index - before
                lower, upper = inner
        return (lower + upper) / 2

    return Name(term)


def _ends(name: Name, k: int) -> tuple[Fraction, Fraction]:
    term = name[k]
    ends = tuple(map(rational, term)) if isinstance(term, tuple | list) else ()
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InvalidName(f"term {k} of nested intervals is {term_text(term)}, not a pair with lower ≤ upper")
    return ends[0], ends[1]


@_translates(REALS, SIGNED_DIGITS)
def _reals_to_signed_digits(name: Name[Fraction]) -> Name[int]:
    # units[k] is within 1/2 + 1/8 of x·2**k, so a digit is an integer of size 15/8 at most.
    def units(k: int) -> int:
        return round(name[k + 3] * (1 << k))

    def digit(k: int) -> int:
        value = units(k) - 2 * units(k - 1)
        if abs(value) > 1:
            raise InvalidName(f"terms {k + 2} and {k + 3} of the name of a real number contradict each other")
        return value

    return Name(lambda k: digit(k) if k else units(0))


def _partial_sum(name: Name, length: int, base: int, digits: range) -> Fraction:
    units = 0
    with question() as budget:
        for k in range(length + 1):
            term = name[k]
            if not isinstance(term, int) or (k and term not in digits):
                expected = f"a digit from {digits[0]} to {digits[-1]}" if k else "an integer"
                raise InvalidName(f"term {k} of an expansion is {term_text(term)}, not {expected}")
            units = units * base + term
            if k % 256 == 255:
                budget.check("adding up the digits of an expansion")
    return Fraction(units, base**length)


@_translates(SIGNED_DIGITS, REALS)
def _signed_digits_to_reals(name: Name[int]) -> Name[Fraction]:
    return Name(lambda k: _partial_sum(name, k, 2, range(-1, 2)))


@_translates(DECIMALS, REALS)
def _decimals_to_reals(name: Name[int]) -> Name[Fraction]:
    # 0.30103 exceeds log₁₀ 2.
    return Name(lambda k: _partial_sum(name, -(-k * 30103 // 100000), 10, range(10)))


@_translates(NESTED_INTERVALS, LOWER_REALS)
def _intervals_to_lower(name: Name) -> Name[Fraction]:
    return Name(lambda k: _ends(name, k)[0])


@_translates(NESTED_INTERVALS, UPPER_REALS)
def _intervals_to_upper(name: Name) -> Name[Fraction]:
    return Name(lambda k: _ends(name, k)[1])


for _source in (REALS, LOWER_REALS, UPPER_REALS):
    _translates(_source, CAUCHY_SEQUENCES)(lambda name: name.map(rational))

refuse_translation(
    REALS,
    DECIMALS,
    "no approximation of 1 tells whether to begin with 0.9 or with 1.0. Use SIGNED_DIGITS, or Real.digits",
)
refuse_translation(LOWER_REALS, UPPER_REALS, "no finite number of lower bounds gives an upper bound")
refuse_translation(UPPER_REALS, LOWER_REALS, "no finite number of upper bounds gives a lower bound")
for _target in (LOWER_REALS, UPPER_REALS):
    refuse_translation(
        CAUCHY_SEQUENCES, _target, "without a rate of convergence, no prefix of a sequence says where its limit lies"
    )


def _extreme(points: Name[Point], pick: Callable[..., Fraction]) -> Name[Fraction]:
    def term(k: int) -> Fraction:
        with question() as budget:
            best = rational(points[0].name[k])
            for i in range(1, k + 1):
                budget.check("running through a sequence of bounds")
                best = pick(best, rational(points[i].name[k]))
        return best

    return Name(term)


@operator(sequences(LOWER_REALS), LOWER_REALS)
def supremum(terms: Name[Point]) -> Point:
    """The least upper bound of a bounded sequence, as a lower real. As a `Real` it is not computable."""
    return LOWER_REALS.point(_extreme(terms, max))


@operator(sequences(UPPER_REALS), UPPER_REALS)
def infimum(terms: Name[Point]) -> Point:
    """The greatest lower bound of a bounded sequence, as an upper real."""
    return UPPER_REALS.point(_extreme(terms, min))


@operator(product(LOWER_REALS, UPPER_REALS), REALS)
def squeeze(below: Point, above: Point) -> Real:
    """The number that is given both as a lower and as an upper real. If the two differ, it has no digits past their
    distance: asking for them raises `Undecided` or `InvalidName`.
    """
    return REALS.coerce(NESTED_INTERVALS.point(lambda k: (below.name[k], above.name[k])))
