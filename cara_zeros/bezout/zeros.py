"""The complete list of zeros, as boxes of floats."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from attrs import frozen

from cara import Polynomial
from cara.arithmetic import count_complex_zeros
from cara.effort import Budget
from cara_zeros.bezout.bound import bezout_bound, is_tractable, may_meet_bound, seconds_for_paths
from cara_zeros.bezout.elimination import Elimination, eliminated
from cara_zeros.kernel import machine
from cara_zeros.kernel.host import UnavailableError, has_standard_arithmetic

Sides = Sequence[Sequence[float]]

_DEARER_TO_INFINITY = 2
_MOST_ALGEBRA = 60.0
_SHARE_FOR_ALGEBRA = 1 / 30


@frozen
class ComplexZero:
    """A regular zero. It is real if its centre is, and otherwise is not.

    Attributes:
        centre: A point near it.
        radii: It is the only zero within these distances of the centre, and is within an eighth of them.
    """

    centre: tuple[complex, ...]
    radii: tuple[float, ...]

    @property
    def is_real(self) -> bool:
        return not any(z.imag for z in self.centre)

    def real_boxes(self) -> tuple[Sides, Sides]:
        """For a real zero: a box that holds it, and a larger one on which Df is regular and there is no other zero."""
        enclosure, isolation = self.complex_boxes()
        return enclosure[::2], isolation[::2]

    def complex_boxes(self) -> tuple[Sides, Sides]:
        """The same for any zero, with two sides for each variable: its real and its imaginary part."""
        parts = [(x, r) for z, r in zip(self.centre, self.radii, strict=True) for x in (z.real, z.imag)]
        # Rounding moves an end by at most r/32, and a square with ends at 17r/32 lies in the disc.
        return [(x - r / 4, x + r / 4) for x, r in parts], [(x - r / 2, x + r / 2) for x, r in parts]


class Attempt:
    """One try for all complex zeros of a square system, in steps that a caller can put off.

    Attributes:
        cost: A guess at the CPU seconds that the try will have cost after its next step; infinite once it is over.
        zeros: If it has succeeded: all of them, each once, with proof. It fails if a zero is singular, if doubles
            cannot tell the zeros apart, and as soon as it knows that there are `few` at most.
    """

    def __init__(self, polynomials: Sequence[Polynomial], budget: Budget, few: int = 0) -> None:
        self._polynomials, self._budget = polynomials, budget
        self.zeros: list[ComplexZero] | None = None
        self._costs = self._steps(few)
        self.cost = next(self._costs, math.inf)

    def advance(self, seconds: float) -> list[ComplexZero] | None:
        """Go on while the `cost` is within so many seconds, and give the `zeros`. None says nothing of the zeros.

        Raises:
            Undecided: If the budget ends. The try is then over.
        """
        while self.cost <= seconds and math.isfinite(self.cost):
            self.cost = math.inf
            self.cost = next(self._costs, math.inf)
        return self.zeros

    def finish(self) -> list[ComplexZero] | None:
        """`advance` as far as suits a budget that has other ways to try afterwards."""
        self.advance(min(self.cost, self._budget.remaining))
        return self.advance(self._budget.remaining * _SHARE_FOR_ALGEBRA)

    def _steps(self, few: int) -> Iterator[float]:
        """It yields the `cost` before each step."""
        if not is_tractable(self._polynomials) or bezout_bound(self._polynomials) <= few:
            return
        elimination = eliminated(self._polynomials)
        bound, seconds = bezout_bound(elimination.polynomials), seconds_for_paths(elimination.polynomials)
        if bound <= few:
            return
        has_tried_all = may_meet_bound(elimination.polynomials)
        if has_tried_all:
            yield seconds
            if self._prove(elimination, bound):
                return
        yield (seconds := seconds * _DEARER_TO_INFINITY)
        algebra = count_complex_zeros(self._polynomials, _MOST_ALGEBRA)
        try:
            while True:
                yield seconds + next(algebra)
        except StopIteration as end:
            count = end.value
        if count is not None and few < count <= bound - has_tried_all:
            self._prove(elimination, count)

    def _prove(self, elimination: Elimination, count: int) -> bool:
        """Find and prove so many regular zeros. If there are that many, it must be known that there is no other."""
        if not has_standard_arithmetic():
            return False
        from cara_zeros.bezout.counting import disjoint_discs
        from cara_zeros.bezout.guesses import Guesses

        try:
            with self._budget.paused():
                machine.load()
            discs = disjoint_discs(guesses := Guesses(self._polynomials, elimination), count, self._budget)
        except UnavailableError:
            return False
        if discs is None or not has_standard_arithmetic():  # the progress callback may load a library
            return False
        # These products are exact, but for parts of centres that are far below the radii.
        units = [math.ldexp(1, shift) for shift in guesses.shifts]
        rows = zip((discs.centres * units).tolist(), (discs.radii * units).tolist(), strict=True)
        self.zeros = [ComplexZero(tuple(centre), tuple(radii)) for centre, radii in rows]
        return True
