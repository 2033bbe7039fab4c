"""Lowering Bézout's bound by taking out a variable that is nowhere raised to a power.

Let one equation be a·x + b, where a or b is a constant other than 0. At each zero, a is then not 0, and x = −b/a. Any
other equation c·x + d gives a·d − b·c, which lacks x. So the zeros of the system lie over distinct zeros of the smaller
system, and regular ones over regular ones.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cara import Polynomial
from cara.effort import Budget
from cara_zeros.bezout.bound import MOST_TERMS, bezout_bound


class Elimination(NamedTuple):
    """A square system in some of the variables of another.

    Attributes:
        polynomials: The equations that are left.
        kept: The axes of their variables in the whole system.
        pivots: For each other axis, a polynomial a·x + b in all variables that gives it. The first needs only `kept`.
    """

    polynomials: list[Polynomial]
    kept: list[int]
    pivots: list[tuple[int, Polynomial]]


class _Size(NamedTuple):
    """Of a polynomial. One without terms is 0."""

    degree: int
    terms: int


def eliminated(polynomials: Sequence[Polynomial], budget: Budget) -> Elimination:
    """For a square system: take out variables for as long as that lowers the bound."""
    left, kept, pivots = list(polynomials), list(range(len(polynomials))), list[tuple[int, Polynomial]]()
    while len(left) > 1 and (best := min(_choices(left, kept), default=None)) and best[0] < bezout_bound(left):
        budget.check("taking variables out of polynomials")
        _, axis, row = best
        a, b = _split(left[row], axis)
        parts = (_split(p, axis) for number, p in enumerate(left) if number != row)
        others = [a * d - b * c if len(c) else d for c, d in parts]
        if any(p.degree < 1 for p in others):
            break
        pivots.insert(0, (axis, left[row]))
        left, kept = others, [other for other in kept if other != axis]
    if pivots:
        left = [Polynomial({tuple(key[axis] for axis in kept): c for key, c in p.terms.items()}) for p in left]
    return Elimination(left, kept, pivots)


def _split(p: Polynomial, axis: int) -> tuple[Polynomial, Polynomial]:
    """a and b, for p = a·x + b."""
    a = p.derivative(axis)
    return a, p - a * Polynomial.variables(p.dimension)[axis] if len(a) else p


def _choices(polynomials: list[Polynomial], axes: list[int]) -> Iterator[tuple[int, int, int]]:
    """For each variable that can be taken out: the new bound at most, its axis, and the simplest equation for it."""
    terms = [[(key, sum(key)) for key in p.terms] for p in polynomials]
    for axis in axes:
        if any(key[axis] > 1 for row in terms for key, _ in row):
            continue
        parts = [
            [_size([degree - power for key, degree in row if key[axis] == power]) for power in (1, 0)] for row in terms
        ]
        if rows := [row for row, (a, b) in enumerate(parts) if a.terms and _Size(0, 1) in (a, b)]:
            row = min(rows, key=lambda row: (polynomials[row].degree, len(polynomials[row])))
            a, b = parts.pop(row)
            sizes = [_size_of_sum((a, d), (b, c)) if c.terms else d for c, d in parts]
            if sum(size.terms for size in sizes) <= MOST_TERMS:
                yield math.prod(size.degree for size in sizes), axis, row


def _size(degrees: list[int]) -> _Size:
    return _Size(max(degrees, default=0), len(degrees))


def _size_of_sum(*products: tuple[_Size, _Size]) -> _Size:
    """At most."""
    degree = max((p.degree + q.degree for p, q in products if p.terms and q.terms), default=0)
    return _Size(degree, sum(p.terms * q.terms for p, q in products))
