"""A bound of the number of zeros, for a polynomial system on which the kernel is slow."""

import math
import sys

from cara import Undecided
from cara.effort import Budget
from cara.locks import cached_property
from cara_zeros import bezout
from cara_zeros.kernel import ProvenZeros
from cara_zeros.kernel.memory import packed
from cara_zeros.search.groups import Sides
from cara_zeros.search.proof import Proof

_SECONDS_PER_STEP = 1e-6  # to expand the formulas takes ten of these, and to look at each variable one
_LOADING_NUMPY = 0.1
_PATIENCE = 5
_QUICK = 0.04
_MOST_RISKED = 1.0


class Shortcut:
    """One try of the bound, which waits until it is cheap beside the kernel's search.

    Attributes:
        zeros: If it has succeeded: all those in the waiting boxes, and perhaps some just outside.
    """

    def __init__(self, proof: Proof, budget: Budget) -> None:
        program, self._boxes, self._budget = proof.f.program, proof.waiting, budget
        assert program is not None
        self._program = program
        self._is_open = program.dimension > 1 and bezout.is_rational(program)
        self._preparing = _SECONDS_PER_STEP * len(program.steps) * (10 + program.dimension)
        self.zeros: ProvenZeros | None = None

    @cached_property
    def _attempt(self) -> bezout.Attempt:
        return bezout.Attempt([p for p in self._program.polynomials if p is not None], self._budget)

    def ends_the_search(self, spent: float, done: float) -> bool:
        """For a search that has cost so many seconds of counted work, and seems to have done this share."""
        seconds = _allowance(spent, done)
        if not self._is_open or min(seconds, spent) < self._preparing:
            return False
        seconds -= _LOADING_NUMPY * ("numpy" not in sys.modules)
        try:
            found = self._attempt.advance(min(seconds, self._budget.remaining))
        except Undecided:
            found, self._is_open = None, False
        if found is not None:
            pairs = (zero.real_boxes() for zero in found if zero.is_real)
            near = (box for pair in pairs if any(_meet(pair[0], other) for other in self._boxes) for box in pair)
            self.zeros = ProvenZeros(self._program.dimension, packed(near))
        return found is not None


def _allowance(spent: float, done: float) -> float:
    """What the try may have cost by now.

    That is a small share of the kernel's work: of what is spent, or of what seems left, which is a rough guess. Once
    the search is not a quick one, it is all of either up to a fixed risk, and past that half of what is spent. The
    kernel mostly takes two or three times its counted work.
    """
    rest = spent * (1 - done) / done if done > 0 else math.inf
    share = max(spent / _PATIENCE, min(4 * spent, rest / (4 * _PATIENCE)))
    return share if spent < _QUICK else max(share, spent / 2, min(max(spent, rest), _MOST_RISKED))


def _meet(a: Sides, b: Sides) -> bool:
    return all(lo <= other_hi and other_lo <= hi for (lo, hi), (other_lo, other_hi) in zip(a, b, strict=True))
