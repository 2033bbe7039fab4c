"""Exact changes of units, which bring the coefficients of a system, and so mostly its zeros, near 1."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from cara import Polynomial
from cara_zeros.bezout.monomials import Terms

_LARGEST_SHIFT = 300


def balanced(polynomials: Sequence[Polynomial]) -> tuple[list[Terms], list[int]]:
    """Equations with coefficients of at most 1, and shifts k: u is a zero of these iff (uᵢ·2**kᵢ) is one of those."""
    shifts = _shifts(polynomials)
    return [shifted(p, shifts) for p in polynomials], shifts


def shifted(p: Polynomial, shifts: Sequence[int]) -> Terms:
    """One equation, as `balanced` gives it for these shifts."""
    terms = {key: value * Fraction(2) ** int(np.dot(key, shifts)) for key, value in p.terms.items()}
    largest = max(map(abs, terms.values()))
    return {key: value / largest for key, value in terms.items()}


def _shifts(polynomials: Sequence[Polynomial]) -> list[int]:
    """Those with which the logarithms of the coefficients of each equation have the least variance."""
    rows = []
    for p in polynomials:
        block = np.array([(*key, math.log2(abs(c.numerator)) - math.log2(c.denominator)) for key, c in p.terms.items()])
        rows.append(block - block.mean(axis=0))
    table = np.concatenate(rows)
    best = np.linalg.lstsq(table[:, :-1], -table[:, -1])[0]
    return [round(shift) for shift in np.clip(best, -_LARGEST_SHIFT, _LARGEST_SHIFT).tolist()]
