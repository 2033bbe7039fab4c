"""Guesses of the zeros of a system, from the paths of what elimination has left. Nothing here proves anything."""

from collections.abc import Iterator, Sequence

import numpy as np

from cara import Polynomial
from cara.effort import Budget
from cara_zeros.bezout.elimination import Elimination
from cara_zeros.bezout.homotopy import Care, Homotopy
from cara_zeros.bezout.monomials import Array, FloatSystem, Monomials, derivative
from cara_zeros.bezout.scaling import balanced, shifted


class Guesses:
    """One guess for each path.

    Attributes:
        system: The equations, `balanced`. The guesses are in its variables.
        shifts: Those of the balancing.
        paths: How many there are.
    """

    def __init__(self, polynomials: Sequence[Polynomial], elimination: Elimination) -> None:
        equations, self.shifts = balanced(polynomials)
        self.system = FloatSystem(equations)
        smaller, shifts = self.system, self.shifts
        if elimination.pivots:
            equations, shifts = balanced(elimination.polynomials)
            smaller = FloatSystem(equations)
        self.paths, self._homotopy = int(smaller.degrees.prod()), Homotopy(smaller)
        self._kept, self._units = elimination.kept, 2.0 ** (np.array(shifts) - np.array(self.shifts)[elimination.kept])
        pivots = [(axis, shifted(p, self.shifts)) for axis, p in elimination.pivots]
        self._pivots = [(axis, Monomials([derivative(p, axis), p], len(polynomials))) for axis, p in pivots]

    def of_each(self, batches: Sequence[Array], care: Care, budget: Budget) -> Iterator[Array]:
        """For each batch of paths, a row for each path. It is not finite where there is no guess."""
        for ends in self._homotopy.ends_of_each(batches, care, budget):
            points = np.zeros((len(ends), len(self.shifts)), complex)
            points[:, self._kept] = ends * self._units
            for axis, pivot in self._pivots:
                slope, rest = np.einsum("km,mp->kp", pivot.coefficients, pivot.table(points))
                points[:, axis] = -rest / slope
            yield points
