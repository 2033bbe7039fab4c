"""What the terms of a system tell, before any path is followed."""

import math
from collections.abc import Sequence

from cara import Polynomial
from cara.formulas import RATIONAL_OPERATIONS, Program

MOST_VARIABLES = 64
_HIGHEST_DEGREE = 256
_MOST_TERMS = 20_000
_MOST_PATHS = 2**20


def is_rational(program: Program) -> bool:
    """Whether it has only the four operations and integer powers. This expands nothing."""
    return all(step.op in RATIONAL_OPERATIONS for step in program.steps if step.args)


def bezout_bound(polynomials: Sequence[Polynomial]) -> int:
    """The product of the degrees."""
    return math.prod(p.degree for p in polynomials)


def expected_seconds(polynomials: Sequence[Polynomial]) -> float:
    """A rough guess at the CPU time of `all_zeros`; infinite for a system that it would not try."""
    n, terms = len(polynomials), sum(map(len, polynomials))
    if not 0 < n <= MOST_VARIABLES or terms > _MOST_TERMS or any(p.dimension != n for p in polynomials):
        return math.inf
    degrees = [p.degree for p in polynomials]
    if not 0 < (paths := math.prod(degrees)) <= _MOST_PATHS or max(degrees) > _HIGHEST_DEGREE:
        return math.inf
    # If no equation has a variable alone to its full degree, the end of that axis is a zero at infinity.
    powers = {key.index(d) for p, d in zip(polynomials, degrees, strict=True) for key in p.terms if d in key}
    if len(powers) < n:
        return math.inf
    return 0.002 + terms * 1e-5 + paths * (30 + n**3 / 15 + terms / 9) * 1e-6
