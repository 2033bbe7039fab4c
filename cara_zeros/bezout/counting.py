"""Following all paths and proving their ends, with more care for those that fail or meet."""

from collections.abc import Generator

import numpy as np

from cara.effort import Budget, Progress
from cara_zeros.bezout.guesses import Guesses
from cara_zeros.bezout.homotopy import Care
from cara_zeros.bezout.krawczyk import Discs, crowds, proven_discs
from cara_zeros.bezout.monomials import Array

_CARES = (Care(3e-3, 1e-24), Care(1e-4, 1e-24), Care(1e-6, 1e-24))
_HASTE = Care(3e-3, 1e-8)  # where most paths go to infinity, and would take most of the time
_DEARER_WITH_CARE = 8  # such a path, than one with a finite end
_SAMPLE = 16
_BATCH = 256
_MOST_ENTRIES = 2**21


def disjoint_discs(guesses: Guesses, count: int, budget: Budget) -> Generator[float, None, Discs | None]:
    """Return proven discs round so many distinct zeros, or None.

    If each path must give one, a small sample comes first, since a system that falls short mostly does so by far.
    If not, a second round is far dearer than the first. Before each such round it yields its cost, as a multiple of
    that of all paths if they had finite ends.
    """
    system, total, n = guesses.system, guesses.paths, len(guesses.shifts)
    discs = Discs(np.zeros((total, n), complex), np.zeros((total, n)), np.zeros(total, bool))
    order, spare = np.random.default_rng(0).permutation(total), total - count
    entries = n * n + system.values.coefficients.shape[1] + system.slopes.coefficients.shape[1]
    size = max(1, min(_BATCH, _MOST_ENTRIES // entries))

    @np.errstate(all="ignore")
    def follow(paths: Array, care: Care) -> bool:
        """False as soon as far more have failed than can be spared."""
        batches, failures = np.split(paths, range(size, len(paths), size)), 0
        for batch, points in zip(batches, guesses.of_each(batches, care, budget), strict=True):
            discs.proven[batch], ended = False, np.isfinite(points).all(axis=1)
            if len(rows := batch[ended]):
                discs.centres[rows], discs.radii[rows], discs.proven[rows] = proven_discs(system, points[ended])
            proven = min(int(discs.proven.sum()), count)
            budget.report(Progress(proven / count, 0, count - proven))
            if (failures := failures + int((~discs.proven[batch]).sum())) > spare + 2 + (len(paths) - spare) // 16:
                return False
        return True

    def is_sample_proven() -> bool:
        paths = order[:_SAMPLE]
        for care in _CARES[:2]:
            if not follow(paths, care):
                return False
            if not len(paths := paths[~discs.proven[paths]]):
                return True
        return False

    if not spare and total > 4 * _SAMPLE and not is_sample_proven():
        return None
    settled = discs.proven.copy()
    for care in (_HASTE, *_CARES[1:]) if spare else _CARES:
        if spare and care is not _HASTE:
            yield _DEARER_WITH_CARE * float(np.mean(~settled))
        if not follow(order[~settled[order]], care) and care is not _HASTE:
            return None
        rows = np.flatnonzero(discs.proven)
        numbers = crowds(discs.centres[rows], discs.radii[rows])
        _, firsts, sizes = np.unique(numbers, return_index=True, return_counts=True)
        if len(firsts) == count:
            return Discs(*(column[np.sort(rows[firsts])] for column in discs))
        settled[:], settled[rows] = False, sizes[numbers] == 1
    return None
