"""The largest singular value of an interval matrix."""

from collections.abc import Sequence

from flint import fmpq_mat

from cara.arithmetic.balls import INFINITY, ZERO
from cara.arithmetic.interval import Interval, between
from cara.arithmetic.operations import OPERATIONS
from cara.arithmetic.polynomial import to_flint
from cara.arithmetic.ranges import NONNEGATIVE, UNIT, clamped, greatest


def largest_singular_value(rows: Sequence[Sequence[Interval]]) -> Interval:
    """An enclosure at the working precision: that of the midpoint, widened by the Hilbert–Schmidt norm of the rest."""
    if not all(entry.is_bounded for row in rows for entry in row):
        return between(ZERO, INFINITY)
    root = OPERATIONS["sqrt"].interval
    middle = [[entry.midpoint() for entry in row] for row in rows]
    rest = (a - b for row, centres in zip(rows, middle, strict=True) for a, b in zip(row, centres, strict=True))
    exact = fmpq_mat([[to_flint(entry.lower) for entry in row] for row in middle])
    largest = Interval(0)
    for eigenvalue, _ in (exact * exact.transpose()).charpoly().complex_roots():
        largest = greatest(largest, Interval.from_ball(eigenvalue.real))
    return clamped(root(largest) + root(sum((entry**2 for entry in rest), Interval(0))) * UNIT, NONNEGATIVE)
