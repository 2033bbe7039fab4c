"""Guessing the zeros of f, by following those of (1 − s)·f + s·g from s = 1 to 0. Nothing here proves anything.

The start system is gᵢ = γᵢ·(xᵢ^dᵢ − 1), with the degrees of f. For almost all complex γ no two paths meet before s = 0.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cara.effort import Budget
from cara_zeros.bezout.monomials import Array, FloatSystem
from cara_zeros.kernel import machine
from cara_zeros.kernel.layout import FIELDS, FOLLOW, LANES, SLOTS

DOING = "following paths to the zeros of polynomials"
_GOLDEN = (5**0.5 - 1) / 2
_PATIENCE = 0.05


class Care(NamedTuple):
    """How a path is followed.

    Attributes:
        tolerance: The relative error of one step. With too large a one, a path may jump onto another.
        least_rest: A path that needs steps this near to s = 0 is taken to go to infinity, or to a singular zero.
    """

    tolerance: float
    least_rest: float


class Homotopy:
    """The paths to the zeros of a system. They are numbered from 0 up to Bézout's bound."""

    def __init__(self, system: FloatSystem) -> None:
        n, self._degrees = len(system.degrees), system.degrees
        rows, self._recipes = system.bordered()
        numbers, monomials = np.nonzero(rows)
        self._gamma = np.exp(2j * np.pi * (0.1 + _GOLDEN * np.arange(1, n + 1)))
        self._tables = {
            "lower_monomial": self._recipes[0],
            "monomial_axis": self._recipes[1],
            "equation_degree": system.degrees,
            "first_term": np.searchsorted(numbers, np.arange(len(rows) + 1)),
            "term_monomial": monomials,
            "term_factor": rows[numbers, monomials],
        }
        self._version = machine.VERSION

    def ends(self, paths: Array, care: Care) -> Array:
        """The ends of some paths, a row for each. It is not finite for one that goes to infinity or a singular zero."""
        degrees, n, monomials = self._degrees, len(self._degrees), self._recipes.shape[1]
        points = np.exp(2j * np.pi * (paths[:, None] // (np.cumprod(degrees) // degrees) % degrees) / degrees)
        sizes = {"power_table": 2 * monomials, "bordered": 2 * n * (n + 2), "lane_points": 8 * n, "lane_states": 8}
        arrays = {name: _aligned(size * LANES) for name, size in sizes.items()}
        arrays |= {"path_ends": points.view(float), "twists": np.append(self._gamma.view(float), care)}
        for name, table in self._tables.items():
            arrays[name] = np.ascontiguousarray(table, np.int64 if FIELDS[name] == "Array[int]" else float)
        record = np.zeros(len(FIELDS), np.int64)
        fields = {name: array.ctypes.data for name, array in arrays.items()}
        for name, value in (fields | {"dimension": n, "monomials": monomials, "paths": len(paths)}).items():
            record[SLOTS[name]] = value
        machine.load()(record.ctypes.data, FOLLOW)
        return np.asarray(points)

    def ends_anywhere(self, paths: Array, care: Care) -> Array | None:
        """In any process; None if its kernel is another, or is not compiled yet."""
        return None if self._version != machine.VERSION or machine.is_compiling() else self.ends(paths, care)

    def ends_of_each(self, batches: Sequence[Array], care: Care, budget: Budget) -> Iterator[Array]:
        """On the threads or the executor of the budget. What an executor loses is followed here."""
        if len(batches) == 1 or (budget.workers == 1 and budget.executor is None):
            for paths in batches:
                budget.check(DOING)
                yield self.ends(paths, care)
            return
        futures: list[Future[Array | None]] = []
        with ThreadPoolExecutor(budget.workers, "cara") as threads:
            try:
                with suppress(Exception):  # each executor has its own errors for "broken" and "shut down"
                    for paths in batches:
                        futures.append((budget.executor or threads).submit(self.ends_anywhere, paths, care))
                for number, paths in enumerate(batches):
                    budget.check(DOING)
                    found = _result(futures[number], budget) if number < len(futures) else None
                    yield self.ends(paths, care) if found is None else found
            finally:
                for future in futures:
                    future.cancel()


def _result(future: Future[Array | None], budget: Budget) -> Array | None:
    while not wait([future], _PATIENCE).done and not future.cancelled():
        budget.check(DOING)
    return None if future.cancelled() or future.exception() else future.result()


def _aligned(count: int) -> Array:
    room = np.zeros(count + LANES)
    return room[-room.ctypes.data // 8 % LANES :]
