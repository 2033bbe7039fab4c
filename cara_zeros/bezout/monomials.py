"""A polynomial system in doubles, evaluated at many points at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Terms: TypeAlias = Mapping[tuple[int, ...], Fraction]


class Monomials:
    """Some polynomials, as a matrix of coefficients times a column of monomials.

    Attributes:
        coefficients: The nearest doubles, with a row for each polynomial.
        places: The column of each monomial, by its exponents.
        recipes: For each column but the first, the lower one and the variable whose product it is.
    """

    def __init__(self, polynomials: Sequence[Terms], dimension: int) -> None:
        origin = (0,) * dimension
        factors: dict[tuple[int, ...], tuple[tuple[int, ...], int]] = {}  # each is a lower one times a variable
        for key in (key for terms in polynomials for key in terms):
            while key != origin and key not in factors:
                axis = next(axis for axis, power in enumerate(key) if power)
                factors[key] = (*key[:axis], key[axis] - 1, *key[axis + 1 :]), axis
                key = factors[key][0]
        keys = sorted(factors, key=sum)
        self.places = places = {key: place for place, key in enumerate([origin, *keys])}
        self.recipes = [(0, 0), *((places[factors[key][0]], factors[key][1]) for key in keys)]
        self._levels = [
            np.array([(places[key], places[factors[key][0]], factors[key][1]) for key in level]).T
            for _, level in groupby(keys, sum)
        ]
        self.coefficients = np.zeros((len(polynomials), len(places)))
        for row, terms in zip(self.coefficients, polynomials, strict=True):
            row[[places[key] for key in terms]] = [float(value) for value in terms.values()]

    def table(self, points: Array) -> Array:
        """The monomials, with a column for each row of `points`. One of degree d takes d multiplications."""
        table, axes = np.ones((self.coefficients.shape[1], len(points)), points.dtype), points.T
        for places, lower, variables in self._levels:
            table[places] = table[lower] * axes[variables]
        return table


class FloatSystem:
    """A square system and its derivative.

    Attributes:
        degrees: Those of the equations.
        most_terms: The length of the longest.
        values: The equations.
        slopes: Their partial derivatives, row after row. Each coefficient is rounded only once.
    """

    def __init__(self, equations: Sequence[Terms]) -> None:
        n = len(equations)
        self.degrees = np.array([max(map(sum, terms)) for terms in equations])
        self.most_terms = max(map(len, equations))
        self.values = Monomials(equations, n)
        self.slopes = Monomials([derivative(terms, axis) for terms in equations for axis in range(n)], n)

    def bordered(self) -> tuple[Array, Array]:
        """The coefficients of the gradient of each equation and then of that; and the `recipes` of their monomials."""
        n, own = len(self.degrees), self.values.coefficients.shape[1]
        rows = np.zeros((n, n + 1, own + self.slopes.coefficients.shape[1]))
        rows[:, n, :own] = self.values.coefficients
        places = dict(self.values.places)
        recipes = list(self.values.recipes)
        keys = list(self.slopes.places)
        for key, (lower, axis) in zip(keys, self.slopes.recipes, strict=True):
            if key not in places:
                places[key] = len(recipes)
                recipes.append((places[keys[lower]], axis))
        rows[:, :n, [places[key] for key in keys]] = self.slopes.coefficients.reshape(n, n, -1)
        return rows.reshape(n * (n + 1), -1), np.array(recipes).T


def derivative(terms: Terms, axis: int) -> Terms:
    return {(*k[:axis], k[axis] - 1, *k[axis + 1 :]): value * k[axis] for k, value in terms.items() if k[axis]}


def solved(matrices: Array, columns: Array) -> Array:
    """For each matrix, roughly its inverse times some columns; NaN for a singular one."""
    try:
        return np.linalg.solve(matrices, columns)
    except np.linalg.LinAlgError:
        regular = np.isfinite(np.linalg.slogdet(matrices).logabsdet)
        found = np.full(columns.shape, np.nan, complex)
        found[regular] = np.linalg.solve(matrices[regular], columns[regular])
        return found
