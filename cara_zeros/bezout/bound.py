"""What the terms of a system tell, before any path is followed."""

import math
from collections.abc import Sequence

from cara import Polynomial
from cara.formulas import RATIONAL_OPERATIONS, Program

MOST_VARIABLES = 64
MOST_TERMS = 20_000
_HIGHEST_DEGREE = 256
_MOST_PATHS = 2**20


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


def seconds_for_paths(polynomials: Sequence[Polynomial]) -> float:
    """A rough guess at the CPU time to follow all paths, if they have finite ends; infinite if they are too many."""
    n, terms, paths = len(polynomials), sum(map(len, polynomials)), bezout_bound(polynomials)
    return 0.002 + terms * 1e-5 + paths * (30 + n**3 / 15 + terms / 9) * 1e-6 if paths <= _MOST_PATHS else math.inf
