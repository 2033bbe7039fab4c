"""Models of the representations of the reals. A value is a Fraction, a `Real`, or a `Box` for any of its points."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor, inf
from typing import Any

from attrs import evolve, frozen

from cara.arithmetic import Box, rational
from cara.errors import InvalidName
from cara.logic import Kleenean
from cara.names import Name, Representation, product, translation, unpair
from cara.reals import (
    CAUCHY_SEQUENCES,
    COMPLEX_NUMBERS,
    DECIMALS,
    DEDEKIND_CUTS,
    LOWER_REALS,
    NESTED_INTERVALS,
    REALS,
    SIGNED_DIGITS,
    UPPER_REALS,
    Complex,
    DedekindCut,
    Real,
)
from cara.reals.cuts import numbered_rational
from cara.testing.models.logic import answers_at
from cara.testing.models.model import PATIENCE, Model, model_of, register_model
from cara.testing.numbers import rationals
from cara.testing.quirks import LONGEST_DELAY, Quirk
from cara.testing.wording import describe

_NEAR = Fraction(1, 256)


@frozen
class _Bounds:
    lower: Any
    upper: Any

    def __str__(self) -> str:
        return f"[{describe(self.lower, 60)}, {describe(self.upper, 60)}]"


def _allowance(k: int) -> Fraction:
    return Fraction(1, 1 << k)


def _truth(value: Any, k: int) -> _Bounds:
    if isinstance(value, Box):
        return _Bounds(*value.bounds[0])
    x = REALS.coerce(value)
    slack = 0 if x.exact is not None else Fraction(1, 1 << k + 24)
    return _Bounds(x.approximate(k + 24) - slack, x.approximate(k + 24) + slack)


def _share(a: _Bounds, b: _Bounds) -> float | None:
    if any(isinstance(end, float) for end in (a.lower, a.upper, b.lower, b.upper)):
        return None
    room = a.upper - a.lower + b.upper - b.lower
    return float(abs(a.lower + a.upper - b.lower - b.upper) / room) if room else None


def _as_real(value: Any, quirk: Quirk) -> Real:
    if isinstance(value, Box):
        return Real(value.centre[0] + quirk.error(0) * value.widths[0] / 2)
    return REALS.coerce(value)


def real_model(
    representation: Representation,
    *,
    name: Callable[[Fraction, Quirk], Any],
    bounds: Callable[[Name, int], tuple[Any, Any]],
    width: Callable[[int], Fraction] | None = None,
) -> Model:
    """The model of a representation of the real numbers. Pass it to `register_model`.

    Args:
        representation: The representation.
        name: A name of a Fraction, as anything that `Name.of` takes. The more it heeds the `Quirk`, the better.
        bounds: The lower and upper bound on the number that a name has given by term k. One may be `math.inf`.
        width: The promised rate: how far apart those bounds may be. Without it, they must just come near in the end.
    """

    def named(value: Any, quirk: Quirk) -> Name:
        x = _as_real(value, quirk)
        if x.exact is None:
            return translation(REALS, representation).realize(cauchy_name(x, quirk))
        return Name.of(name(x.exact, quirk))

    def claim(terms: Name, k: int) -> _Bounds:
        found = _Bounds(*bounds(terms, k))
        if found.lower > found.upper:
            raise InvalidName(f"term {k} gives the empty bounds {found}")
        if width is not None and found.upper - found.lower > width(k):
            raise InvalidName(f"term {k} gives the bounds {found}, which are more than {describe(width(k))} apart")
        return found

    def arrives(value: Any, terms: Name) -> bool:
        true = _truth(value, 8)
        for found in (claim(terms, k) for k in PATIENCE):
            ends = [end for end in (found.lower, found.upper) if abs(end) != inf]
            if ends and all(true.lower - _NEAR <= end <= true.upper + _NEAR for end in ends):
                return True
        return False

    return Model(
        representation=representation,
        values=rationals(),
        name=named,
        claim=claim,
        compatible=lambda a, b: a.lower <= b.upper and b.lower <= a.upper,
        truth=_truth,
        arrives=arrives if width is None else lambda value, terms: True,
        share=_share if width is not None else lambda a, b: None,
        lookahead=8,
    )


def roundest(centre: Fraction, slack: Fraction) -> Fraction:
    """A number with as few binary places as can be, within a positive `slack` of `centre`."""
    if abs(centre) <= slack:
        return Fraction(0)
    scale = 1
    while abs(Fraction(round(centre * scale), scale) - centre) > slack:
        scale *= 2
    return Fraction(round(centre * scale), scale)


def cauchy_name(x: Real, quirk: Quirk) -> Name[Fraction]:
    """An unkind fast Cauchy name. For a rational it reaches the very edge of the allowance."""

    def term(k: int) -> Fraction:
        centre = x.approximate(k + 10)
        if k >= quirk.delay and not quirk.error(k):
            return centre
        slack = Fraction(1, 1 << k) if x.exact is not None else Fraction(1023, 1024 << k)
        return roundest(centre, slack) if k < quirk.delay else centre + quirk.error(k) * slack

    return Name(term)


def _around(centre: Any, radius: Fraction) -> tuple[Fraction, Fraction]:
    if not isinstance(centre, int | Fraction):
        raise InvalidName(f"a term is a {type(centre).__name__}, not a rational")
    return centre - radius, centre + radius


def _intervals(x: Fraction, quirk: Quirk) -> Name[tuple[Fraction, Fraction]]:
    """They stall, and may have x as an end for ever. The radius halves and is scaled by 1/2 to 1, so they nest."""

    def term(k: int) -> tuple[Fraction, Fraction]:
        j = max(0, k - quirk.delay)
        radius = (3 + quirk.error(j)) / (4 << j)
        return x - radius * (1 + quirk.error(0)), x + radius * (1 - quirk.error(0))

    return Name(term)


def _monotone(ends: Callable[[Any], tuple[Any, Any]]) -> Callable[[Name, int], tuple[Any, Any]]:
    def bounds(name: Name, k: int) -> tuple[Any, Any]:
        (a, b), (c, d) = ends(name[max(k - 1, 0)]), ends(name[k])
        if c < a or b < d:
            raise InvalidName(f"term {k} is not as sharp as term {k - 1}")
        return c, d

    return bounds


def _signed_digits(x: Fraction, quirk: Quirk) -> Name[int]:
    def step(k: int, previous: tuple[int, Fraction]) -> tuple[int, Fraction]:
        rest = 2 * previous[1] if k else x
        allowed = [d for d in range(ceil(rest - 1), floor(rest + 1) + 1) if not k or abs(d) <= 1]
        wish = Fraction(0) if k < quirk.delay else rest + quirk.error(k)
        digit = min(allowed, key=lambda d: abs(d - wish))
        return digit, rest - digit

    return Name.recurrence(step, (0, x)).map(lambda state: state[0])


def _decimals(x: Fraction, quirk: Quirk) -> Name[int]:
    """A number with two expansions gets the one that ends in nines if the quirk begins below."""

    top, bottom, below = x.numerator, x.denominator, quirk.error(0) < 0
    # The power is reduced, so that a late digit costs no more than an early one.
    return Name(lambda k: (top * pow(10, k, 10 * bottom) - below) // bottom % 10 if k else (top - below) // bottom)


def _expansion(base: int, least: int, most: int) -> Callable[[Name, int], tuple[Fraction, Fraction]]:
    def bounds(name: Name, k: int) -> tuple[Fraction, Fraction]:
        units = 0
        for i, digit in enumerate(name.prefix(k + 1)):
            if not isinstance(digit, int) or (i and not least <= digit <= most):
                raise InvalidName(f"term {i} is {describe(digit)}, which is no digit")
            units = units * base + digit
        return Fraction(units + least // (base - 1), base**k), Fraction(units + most // (base - 1), base**k)

    return bounds


def _cut(x: Fraction, quirk: Quirk) -> Name[bool | None]:
    def term(n: int) -> bool | None:
        index, stage = unpair(n)
        q = numbered_rational(index)
        if not answers_at(stage, quirk) or (q == x and not quirk.error(0)):
            return None
        return q < x or (q == x and quirk.error(0) > 0)

    return Name(term)


def _cut_bounds(name: Name, k: int) -> tuple[Any, Any]:
    """What some questions at one late stage reveal. They avoid dyadic rationals, at which a test is often silent."""
    cut = DedekindCut.from_name(name)

    def below(q: Fraction) -> Any:
        test: Kleenean = cut(q)
        return test.at(max(k, LONGEST_DELAY) + 8)

    for size in (3**4, 3**16, 3**256):
        lower, upper = Fraction(-size, 7), Fraction(size + 1, 7)
        if below(lower) is True and below(upper) is False:
            break
    else:
        return -inf, inf
    while upper - lower > _allowance(k) and (side := below((lower + upper) / 2)) is not None:
        lower, upper = ((lower + upper) / 2, upper) if side else (lower, (lower + upper) / 2)
    return lower, upper


def _is_narrow(lower: Any, upper: Any) -> bool:
    return bool(upper - lower <= _NEAR)


def _without_rate(x: Fraction, quirk: Quirk) -> Name[Fraction]:
    late = cauchy_name(Real(x), Quirk(quirk.errors))
    return Name(lambda k: x + 1 if k < quirk.delay else late[k - quirk.delay])


def _parts(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value.real, value.imag) if isinstance(value, Complex) else (value, 0)


_fast = real_model(REALS, name=lambda x, q: cauchy_name(Real(x), q), bounds=lambda n, k: _around(n[k], _allowance(k)))
_plain = real_model(CAUCHY_SEQUENCES, name=_without_rate, bounds=lambda name, k: _around(name[k], Fraction(0)))
_cuts = real_model(DEDEKIND_CUTS, name=_cut, bounds=_cut_bounds)

for _model in (
    evolve(_fast, point=lambda value: _as_real(value, Quirk()), arrives=lambda value, name: True, share=_share),
    evolve(_plain, claim=lambda name, k: _Bounds(-inf, inf)),
    real_model(
        NESTED_INTERVALS, name=_intervals, bounds=_monotone(lambda term: (rational(term[0]), rational(term[1])))
    ),
    real_model(
        LOWER_REALS,
        name=lambda x, quirk: _intervals(x, quirk).map(min),
        bounds=_monotone(lambda term: (rational(term), inf)),
    ),
    real_model(
        UPPER_REALS,
        name=lambda x, quirk: _intervals(x, quirk).map(max),
        bounds=_monotone(lambda term: (-inf, rational(term))),
    ),
    real_model(SIGNED_DIGITS, name=_signed_digits, bounds=_expansion(2, -1, 1), width=lambda k: 2 * _allowance(k)),
    real_model(DECIMALS, name=_decimals, bounds=_expansion(10, 0, 9), width=lambda k: Fraction(1, 10**k)),
    evolve(_cuts, depth=12, reach=100, lookahead=3, arrives=lambda value, name: _is_narrow(*_cut_bounds(name, 8))),
):
    register_model(_model)

# A value of a complex number is a pair of values of reals, and its name is that of the pair.
_pairs = model_of(product(REALS, REALS))
register_model(
    evolve(
        _pairs,
        representation=COMPLEX_NUMBERS,
        name=lambda value, quirk: _pairs.name(_parts(value), quirk),
        truth=lambda value, k: _pairs.truth(_parts(value), k),
        point=lambda value: Complex(*_pairs.point(_parts(value))),
        arrives=lambda value, name: True,
    )
)
