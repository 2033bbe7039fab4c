"""What the terms of a system tell, before any path is followed."""

import math
from collections.abc import Sequence

from cara import Polynomial
from cara.formulas import RATIONAL_OPERATIONS, Program

MOST_VARIABLES = 64
MOST_TERMS = 20_000
_HIGHEST_DEGREE = 256
_MOST_PATHS = 2**20
_MOST_MONOMIALS = 2**16
_MOST_ENTRIES = 2**24  # of the table of the Jacobian, which has a row for each entry and a column for each monomial


def is_rational(program: Program) -> bool:
    """Whether it has only the four operations and integer powers. This expands nothing."""
    return all(step.op in RATIONAL_OPERATIONS for step in program.steps if step.args)


def bezout_bound(polynomials: Sequence[Polynomial]) -> int:
    """The product of the degrees."""
    return math.prod(p.degree for p in polynomials)


def is_tractable(polynomials: Sequence[Polynomial]) -> bool:
    """Whether the system is square, not too large, and has no constant equation."""
    n = len(polynomials)
    is_square = 0 < n <= MOST_VARIABLES and all(p.dimension == n for p in polynomials)
    is_small = is_square and sum(map(len, polynomials)) <= MOST_TERMS
    return is_small and all(0 < p.degree <= _HIGHEST_DEGREE for p in polynomials)


def may_meet_bound(polynomials: Sequence[Polynomial]) -> bool:
    """If no equation has a variable alone to its full degree, the end of that axis is a zero at infinity."""
    degrees = [p.degree for p in polynomials]
    powers = {key.index(d) for p, d in zip(polynomials, degrees, strict=True) for key in p.terms if d in key}
    return len(powers) == len(polynomials)


def seconds_for_paths(polynomials: Sequence[Polynomial], size: float) -> float:
    """A rough guess at the CPU time to follow all paths, if they have finite ends; infinite if that is out of reach.

    Args:
        size: Their number of `monomials`.
    """
    if (paths := bezout_bound(polynomials)) > _MOST_PATHS:
        return math.inf
    n, terms = len(polynomials), sum(map(len, polynomials))
    products = size + sum(p.degree for p in polynomials)
    return 0.002 + terms * 1e-5 + paths * (20 + n**3 / 15 + (terms + products) / 9) * 1e-6


def monomials(polynomials: Sequence[Polynomial]) -> float:
    """How many it takes to evaluate a system and its Jacobian; infinite if their table would be too large.

    Each is a lower one times its first variable. So with the powers of the other variables fixed, all the lower powers
    of that one are needed.
    """
    most, count = min(_MOST_MONOMIALS, _MOST_ENTRIES // len(polynomials) ** 2), 1
    highest: dict[tuple[int, ...], int] = {}
    for key in {key for p in polynomials for key in p.terms}:
        axes = [axis for axis, power in enumerate(key) if power]
        for lowered in (key, *((*key[:axis], key[axis] - 1, *key[axis + 1 :]) for axis in axes)):
            for axis in axes:
                if (more := lowered[axis] - highest.get(rest := lowered[axis + 1 :], 0)) > 0:
                    highest[rest], count = lowered[axis], count + more
        if count > most:
            return math.inf
    return count
