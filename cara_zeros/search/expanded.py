"""A shortcut for a long expanded polynomial in one variable, whose terms cancel too much for doubles or intervals."""

from cara import Box, Interval
from cara.arithmetic import precision, real_roots
from cara.formulas import Program
from cara_zeros.search.examine import Task

_DEGREES = range(16, 1001)


def tasks_round_roots(program: Program, box: Box) -> list[Task] | None:
    """Tiny cells that hold all the zeros in the box, or None if the formula is not of that kind."""
    if program.dimension > 1 or len(program.steps) < _DEGREES[0] or program.steps[-1].op not in ("add", "sub"):
        return None
    (polynomial,) = program.polynomials
    if polynomial is None or polynomial.degree not in _DEGREES:
        return None
    if not polynomial.degree / 3 < len(polynomial) <= len(program.steps) / 2:
        return None
    bits = 3 * polynomial.degree + 32  # what Wilkinson's and Chebyshev's polynomials lose, and some more
    ranges = list(real_roots(polynomial, *box.bounds[0], bits))
    with precision(2 * bits + box.bits):
        return [Task([Interval(lower, upper)], 2 * bits) for lower, upper in ranges]
