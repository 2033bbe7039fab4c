"""Functions as formulas and as bare names, and their twins in mpmath."""

from fractions import Fraction

import pytest

from cara import C1Function, Name, Polynomial
from support.oracle import mp, mpf, within

UNIT_INTERVAL = {"x": (0, 1)}
_NAMES = ("sin", "cos", "exp", "log", "sqrt", "atan", "tanh", "gamma", "erf", "besselj", "asin", "acos", "pi")


def twin(text, variables="x"):
    """The formula as a Python function on mpmath numbers. It must have no quotient of two integers."""
    scope = {name: getattr(mp, name) for name in _NAMES}
    return eval(f"lambda {', '.join(variables)}: {text.replace('^', '**')}", scope)  # noqa: S307


def bare(f):
    """The same function by a name alone, whose terms are off by ¾ of their allowance, on changing sides."""

    def term(k):
        return [
            p + Polynomial.constant(Fraction(3 * (-1) ** (k + i), 4 << k), f.dimension)
            for i, p in enumerate(f.name[k + 2])
        ]

    return type(f).from_name(Name(term), f.box, f.variables)


def formula(f):
    return f


either_way = pytest.mark.parametrize("given", [formula, bare])
parse = C1Function.parse


def agrees(number, value, bits=40):
    return within(number.approximate(bits), value if isinstance(value, mp.mpf) else mpf(value), bits)


def stationary(text, variables, *start):
    """The value of a formula where its gradient vanishes, near a given point."""
    f, axes = twin(text, variables), range(len(variables))
    with mp.workprec(150):
        gradient = [lambda *x, i=i: mp.diff(f, x, tuple(int(i == j) for j in axes)) for i in axes]
        return f(*mp.findroot(gradient, start))
