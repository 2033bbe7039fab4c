"""Formulas brought over one denominator. At a pole of x^-12 − x^-6 intervals see ∞ − ∞; the numerator sees 1."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import comb

from attrs import frozen

from cara.arithmetic import Interval, Polynomial
from cara.arithmetic.rationals import height
from cara.formulas.steps import RATIONAL_OPERATIONS, Step

_MOST_ATOMS = 32
_MOST_TERMS = 200
_MOST_DEGREE = 200
_MOST_BITS = 1 << 16
_Ratio = tuple[Polynomial, Polynomial]


@frozen
class Numerator:
    """A polynomial in the values of some steps, its atoms. It vanishes wherever the formula is defined and 0."""

    polynomial: Polynomial
    atoms: tuple[int, ...]

    def enclose(self, values: Sequence[Interval]) -> Interval:
        """Its range, from an interval for every step."""
        total = Interval(0)
        for exponents, coefficient in self.polynomial.terms.items():
            powers = (values[atom] ** n for atom, n in zip(self.atoms, exponents, strict=True) if n)
            total += reduce(Interval.__mul__, powers, Interval(coefficient))
        return total


def numerator(steps: Sequence[Step], output: int) -> Numerator | None:
    """None if the output has no denominator, or would become too long."""
    reached, atoms = {output}, []
    for place in range(output, -1, -1):
        if place in reached and steps[place].op in RATIONAL_OPERATIONS:
            reached.update(steps[place].args)
        elif place in reached and not isinstance(steps[place].parameter, Fraction):
            atoms.append(place)
    if not 0 < len(atoms) <= _MOST_ATOMS or not any(_divides(steps[place]) for place in reached):
        return None
    one = Polynomial.constant(1, len(atoms))
    ratios = {atom: (x, one) for atom, x in zip(atoms, Polynomial.variables(len(atoms)), strict=True)}
    for place in sorted(reached - ratios.keys()):
        op, args, parameter = steps[place]
        ratio = _operate(op, ratios[args[0]], ratios[args[-1]], parameter) if args else (one * parameter, one)
        if ratio is None or not len(ratio[1]) or any(len(p) > _MOST_TERMS or p.degree > _MOST_DEGREE for p in ratio):
            return None
        # Where the formula is defined no denominator is 0, so neither is a factor of one, which may be cancelled.
        ratios[place] = ratio[0].cancel(ratio[1])
    return Numerator(ratios[output][0], tuple(atoms))


def _divides(step: Step) -> bool:
    return step.op == "div" or (step.op == "powi" and step.parameter < 0)


def _operate(op: str, first: _Ratio, last: _Ratio, n: int) -> _Ratio | None:
    (a, b), (c, d) = first, last
    if op == "powi":
        longest = max(height(value) for p in first for value in p.terms.values())
        if abs(n) > _MOST_DEGREE or abs(n) * longest > _MOST_BITS or comb(len(a) + len(b) + abs(n), abs(n)) > 10**6:
            return None
        return (a**n, b**n) if n >= 0 else (b**-n, a**-n)
    if op == "neg":
        return -a, b
    if op in ("mul", "div"):
        return (a * c, b * d) if op == "mul" else (a * d, b * c)
    return (a * d + c * b if op == "add" else a * d - c * b), b * d
