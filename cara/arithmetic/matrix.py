"""Interval matrices, as Arb's ball matrices: a product with a matrix of points loses almost nothing in them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce

from flint import arb_mat

from cara.arithmetic.balls import Arb
from cara.arithmetic.interval import Interval
from cara.arithmetic.ranges import greatest


class Matrix:
    """A matrix of intervals, given by its rows. It stands for every real matrix with entries in them."""

    __slots__ = ("_balls",)

    def __init__(self, rows: Iterable[Iterable[Interval]]) -> None:
        self._balls = arb_mat([[entry.to_ball() for entry in row] for row in rows])

    @staticmethod
    def _of(balls: Arb) -> Matrix:
        result = object.__new__(Matrix)
        result._balls = balls
        return result

    @property
    def rows(self) -> list[list[Interval]]:
        """The entries."""
        return [[Interval.from_ball(entry) for entry in row] for row in self._balls.tolist()]

    def transposed(self) -> Matrix:
        """The transpose."""
        return Matrix._of(self._balls.transpose())

    def __add__(self, other: Matrix) -> Matrix:
        return Matrix._of(self._balls + other._balls)

    def __sub__(self, other: Matrix) -> Matrix:
        return Matrix._of(self._balls - other._balls)

    def __matmul__(self, other: Matrix) -> Matrix:
        return Matrix._of(self._balls * other._balls)

    def times(self, vector: Sequence[Interval]) -> list[Interval]:
        """The product with a column."""
        column = arb_mat(len(vector), 1, [entry.to_ball() for entry in vector])
        return [Interval.from_ball(entry) for entry in (self._balls * column).entries()]

    def defect(self) -> Matrix:
        """The identity minus this square matrix."""
        size = self._balls.nrows()
        return Matrix._of(arb_mat(size, size, 1) - self._balls)

    def approximate_inverse(self) -> Matrix | None:
        """A matrix of points near the inverse of the midpoint, or None. It is a guess, and encloses nothing."""
        size = self._balls.nrows()
        try:
            inverse = self._balls.mid().solve(arb_mat(size, size, 1), algorithm="approx").mid()
        except ZeroDivisionError:
            return None
        return Matrix._of(inverse) if all(entry.is_finite() for entry in inverse.entries()) else None

    def determinant(self) -> Interval:
        """An enclosure of the determinant."""
        return Interval.from_ball(self._balls.det())

    def characteristic_polynomial(self) -> list[Interval]:
        """Enclosures of the coefficients of det(tI − A), from the constant up."""
        return [Interval.from_ball(coefficient) for coefficient in self._balls.charpoly().coeffs()]

    def norm(self) -> Interval:
        """An enclosure of the largest absolute row sum."""
        return reduce(greatest, (reduce(Interval.__add__, map(abs, row)) for row in self.rows))
