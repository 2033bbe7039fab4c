"""The operations of the table on exact numbers: their special values, and the identities that bring those out.

An operation that has no rule here needs none. Its value is an atom, or the rational that Arb finds it to be.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from math import floor

from flint import fmpz

from cara.arithmetic.balls import log2_bound, precision, to_fraction
from cara.arithmetic.exact.algebraic import cos_pi, radical
from cara.arithmetic.exact.numbers import Atom, Exact
from cara.arithmetic.exact.work import TooLarge
from cara.arithmetic.interval import Interval
from cara.arithmetic.operations import OPERATIONS, regularity_of
from cara.arithmetic.ranges import Regularity
from cara.arithmetic.rationals import height

_HALF = Fraction(1, 2)
_ZERO, _ONE, _PI = Exact.of(0), Exact.of(1), Exact.pi()
_FINEST_ANGLE = 120
_HIGHEST_ROOT = 12


class _Unknown(Exception):
    """A sign that a rule needs cannot be told, or shows that the operation is undefined."""


def exact_operation(name: str, args: Sequence[Exact], index: int | None = None) -> Exact | None:
    """A row of `OPERATIONS` on exact numbers; None unless it is proven to be defined there, or if it is too large."""
    extra = () if index is None else (index,)
    with suppress(TooLarge, _Unknown):
        if name in _RULES:
            return _RULES[name](*args, *extra)
    with suppress(TooLarge):
        return _without_rule(name, tuple(args), index)
    return None


def compare_exactly(first: Exact | None, second: Exact | None) -> int | None:
    """The sign of first − second, or None if it cannot tell."""
    difference = None if first is None or second is None else exact_operation("sub", (first, second))
    return None if difference is None else difference.sign()


def _is_defined(name: str, args: Sequence[Exact], index: int | None, bits: int) -> bool:
    if OPERATIONS[name].regularity is None:
        return True
    balls = [arg.ball(bits) for arg in args]
    with precision(bits):
        return regularity_of(name, list(map(Interval.from_ball, balls)), index) >= Regularity.CONTINUOUS


def _without_rule(name: str, args: tuple[Exact, ...], index: int | None) -> Exact | None:
    if not any(_is_defined(name, args, index, bits) for bits in (64, 1024)):
        return None
    atom = Atom(name, args, index)
    value = atom.ball(256)
    if value.is_exact() and value.is_finite() and (value.is_zero() or abs(log2_bound(value)) < 4096):
        return Exact.of(to_fraction(value))
    return Exact.power_of(atom)


def _sign(x: Exact, allowed: Sequence[int] = (-1, 0, 1)) -> int:
    sign = x.sign()
    if sign is None or sign not in allowed:
        raise _Unknown
    return sign


def _inverse(x: Exact) -> Exact:
    _sign(x, (-1, 1))
    return x**-1


def _argument_of(x: Exact, name: str) -> Exact | None:
    """u, if x is the atom name(u)."""
    atom = next(iter(x.atoms), None)
    return atom.args[0] if atom and atom.name == name and x == Exact.power_of(atom) else None


def _root(x: Exact, n: int) -> Exact:
    """For x ≥ 0."""
    if _sign(x, (0, 1)) == 0 or n == 1:
        return x
    if (single := x.single) and all(atom.is_positive for atom, _ in single[0]):
        return Exact.of(radical(single[1], n), frozenset((atom, power / n) for atom, power in single[0]))
    if single and all(power % n == 0 for _, power in single[0]) and _sign(Exact.of(single[1])) > 0:
        root = Exact.of(radical(single[1], n), frozenset((atom, power / n) for atom, power in single[0]))
        return root * _sign(root)
    if n > _HIGHEST_ROOT:
        raise TooLarge
    bottom = Exact(x.bottom) * _sign(Exact(x.bottom))
    radicand = Exact(x.top) * _sign(Exact(x.top)) * bottom ** (n - 1)
    return Exact.power_of(Atom("root", (radicand,), n)) * bottom**-1


def _power(base: Exact, exponent: Exact) -> Exact:
    if _sign(base, (0, 1)) == 0:
        return base * _sign(exponent, (1,))
    if (ratio := exponent.rational) is not None:
        with suppress(TooLarge):
            return _root(base, ratio.denominator) ** ratio.numerator
    return _exp(exponent * _log(base))


def _exp(x: Exact) -> Exact:
    result = _ONE
    for factor, term in x.terms:
        value = Exact.power_of(Atom("exp", (term,)), factor)
        if (base := _argument_of(term, "log")) is not None:
            with suppress(TooLarge):
                value = _root(base, factor.denominator) ** factor.numerator
        result *= value
    return result


def _log(x: Exact) -> Exact:
    _sign(x, (1,))
    single = x.single
    if not single or not all(atom.is_positive for atom, _ in single[0]):
        return Exact.power_of(Atom("log", (x,)))
    total, factor = _ZERO, single[1]
    for atom, power in single[0]:
        total += (atom.args[0] if atom.name == "exp" else Exact.power_of(Atom("log", (Exact.power_of(atom),)))) * power
    order = 1
    if not isinstance(factor, Fraction):
        constant, *middle, leading = factor.coefficients
        if any(middle):
            return total + Exact.power_of(Atom("log", (Exact.of(factor),)))
        factor, order = Fraction(-constant, leading), len(middle) + 1
    for number, side in ((factor.numerator, 1), (factor.denominator, -1)):
        for prime, count in fmpz(number).factor_smooth(12) if height(factor) <= 256 else [(number, 1)] * (number > 1):
            total += Exact.power_of(Atom("log", (Exact.of(int(prime)),))) * Fraction(side * int(count), order)
    return total


def _sin(x: Exact) -> Exact:
    turns = sum((factor for factor, term in x.terms if term == _PI), Fraction(0))
    rest = x - _PI * turns
    if not rest.top:
        with suppress(TooLarge):
            return Exact.of(cos_pi(_HALF - turns))
    elif rest.sign() == -1:
        return -_sin(-x)
    quarters = floor(2 * turns)
    angle = rest + _PI * (turns - quarters * _HALF)
    return _cos_and_sin(angle)[1 - quarters % 2] * (-1 if quarters % 4 > 1 else 1)


def _cos(x: Exact) -> Exact:
    return _sin(x + _PI * _HALF)


def _cos_and_sin(angle: Exact) -> tuple[Exact, Exact]:
    if (u := _argument_of(angle, "asin")) is not None:
        return _root(_ONE - u * u, 2), u
    if (u := _argument_of(angle, "atan")) is not None:
        cosine = _root(_ONE + u * u, 2) ** -1
        return cosine, cosine * u
    return Exact.power_of(Atom("cos", (angle,))), Exact.power_of(Atom("sin", (angle,)))


def _tan(x: Exact) -> Exact:
    return _sin(x) * _inverse(_cos(x))


def _angle(name: str, function: Callable[[Exact], Exact], x: Exact) -> Exact:
    """asin or atan, at a point of its domain. A rational multiple of π is guessed, and then proven."""
    if x.sign() == -1:
        return -_angle(name, function, -x)
    atom = Atom(name, (x,))
    if x.algebraic is not None and (value := atom.ball(64)).is_finite():
        with precision(64):
            share = float(value / _PI.ball(64))
        turns = Fraction(share).limit_denominator(_FINEST_ANGLE)
        with suppress(TooLarge, _Unknown):
            if abs(turns - share) < 1e-9 and 0 <= turns <= _HALF and function(_PI * turns) == x:
                return _PI * turns
    return Exact.power_of(atom)


def _asin(x: Exact) -> Exact:
    _sign(_ONE - x, (0, 1))
    _sign(_ONE + x, (0, 1))
    return _angle("asin", _sin, x)


def _sinh(x: Exact) -> Exact:
    return (_exp(x) - _exp(-x)) * _HALF


def _cosh(x: Exact) -> Exact:
    return (_exp(x) + _exp(-x)) * _HALF


def _acosh(x: Exact) -> Exact:
    _sign(x - 1, (0, 1))
    return _log(x + _root(x * x - 1, 2))


def _gamma(x: Exact) -> Exact:
    if (value := x.rational) is None or value.denominator != 2 or abs(value) > 200:
        raise _Unknown
    result = _root(_PI, 2)
    for step in range(abs(floor(value))):
        result *= step + _HALF if value > 0 else 1 / (-_HALF - step)
    return result


def _cbrt(x: Exact) -> Exact:
    return _root(x * _sign(x), 3) * _sign(x)


def _exprel(x: Exact, order: int = 0) -> Exact:
    """The derivative of this order, by parts from the integral of tⁿ·exp(xt) over [0, 1]."""
    if _sign(x) == 0:
        return Exact.of(Fraction(1, order + 1))
    result = (_exp(x) - 1) * x**-1
    for n in range(1, order + 1):
        result = (_exp(x) - result * n) * x**-1
    return result


def _sinc(x: Exact, order: int = 0) -> Exact:
    """The derivative of this order, by Leibniz's rule for x·sinc(x) = sin(x)."""
    if _sign(x) == 0:
        return _cos(_PI * Fraction(order, 2)) * Fraction(1, order + 1)
    result = _ZERO
    for n in range(order + 1):
        result = (_sin(x + _PI * Fraction(n, 2)) - result * n) * x**-1
    return result


def _lambertw(x: Exact) -> Exact:
    """w is guessed from the exponentials and logarithms in x, and then w·exp(w) = x is proven."""
    factors = x.single[0] if x.single else ()
    exponent = sum((atom.args[0] * power for atom, power in factors if atom.name == "exp"), _ZERO)
    logarithms = (Exact.power_of(atom) * n for atom, _ in factors if atom.name == "log" for n in (1, -1, 2))
    for w in (exponent, *logarithms):
        if not (w * _exp(w) - x).top and (w + 1).sign() in (0, 1):
            return w
    raise _Unknown


def _ndtr(x: Exact) -> Exact:
    if _sign(x) == 0:
        return Exact.of(_HALF)
    tail = Exact.power_of(Atom("ndtr", (x * -_sign(x),)))
    return tail if _sign(x) < 0 else _ONE - tail


_RULES: dict[str, Callable[..., Exact]] = {
    "add": Exact.__add__,
    "sub": Exact.__sub__,
    "mul": Exact.__mul__,
    "neg": Exact.__neg__,
    "div": lambda a, b: a * _inverse(b),
    "powi": lambda x, n: x**n if n >= 0 else _inverse(x) ** -n,
    "pow": _power,
    "sqrt": lambda x: _root(x, 2),
    "exp": _exp,
    "log": _log,
    "sin": _sin,
    "cos": _cos,
    "tan": _tan,
    "asin": _asin,
    "acos": lambda x: _PI * _HALF - _asin(x),
    "atan": lambda x: _angle("atan", _tan, x),
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": lambda x: _sinh(x) * _cosh(x) ** -1,
    "asinh": lambda x: _log(x + _root(x * x + 1, 2)),
    "acosh": _acosh,
    "atanh": lambda x: (_log(_ONE + x) - _log(_ONE - x)) * _HALF,
    "erf_slope": lambda x: _exp(-x * x) * _root(_PI, 2) ** -1 * 2,
    "gamma": _gamma,
    "cbrt": _cbrt,
    "exprel": _exprel,
    "exprel_derivative": _exprel,
    "sinc": _sinc,
    "sinc_derivative": _sinc,
    "lambertw": _lambertw,
    "ndtr": _ndtr,
    "ndtr_slope": lambda x: _exp(-x * x * _HALF) * _root(_PI * 2, 2) ** -1,
    "abs": lambda x: x * _sign(x),
    "min": lambda a, b: a if _sign(a - b) <= 0 else b,
    "max": lambda a, b: a if _sign(a - b) >= 0 else b,
    "signed_square": lambda x: x * x * _sign(x),
    "sign": lambda x: Exact.of(_sign(x, (-1, 1))),
    "step": lambda x: Exact.of(int(_sign(x) >= 0)),
}
