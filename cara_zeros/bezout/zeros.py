"""The complete list of zeros, as boxes of floats."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from attrs import frozen

from cara import Polynomial
from cara.arithmetic import count_complex_zeros
from cara.effort import Budget
from cara_zeros.bezout.bound import bezout_bound, is_tractable, may_meet_bound, monomials, seconds_for_paths
from cara_zeros.bezout.elimination import Elimination, eliminated
from cara_zeros.kernel import machine
from cara_zeros.kernel.host import UnavailableError, has_standard_arithmetic

Sides = Sequence[Sequence[float]]

_DEARER_TO_INFINITY = 2
_MOST_ALGEBRA = 60.0
_SHARE_FOR_ALGEBRA = 1 / 30
_SHARE_FOR_PATHS = 1 / 8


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
        zeros: If it has succeeded: all of them, each once, with proof. It fails if a zero is singular, or if doubles
            cannot tell the zeros apart.

    With `few`, it halts as soon as it knows that there are so many zeros at most, or that only one path in so many
    leads to one. Exact algebra is then likely to be quicker. The `cost` is infinite until `resume`.
    """

    def __init__(self, polynomials: Sequence[Polynomial], budget: Budget, few: int = 0) -> None:
        self._polynomials, self._budget, self._few = polynomials, budget, few
        self._is_halted = self._may_meet_bound = self._is_counted = False
        self.zeros: list[ComplexZero] | None = None
        self._costs = self._steps()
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
        if self._may_meet_bound:
            self.advance(min(self.cost, self._budget.remaining))
        return self.advance(self._budget.remaining * _SHARE_FOR_ALGEBRA)

    def resume(self) -> list[ComplexZero] | None:
        """For when exact algebra has declined: go on after a halt, and for longer if only paths are left to follow."""
        if self._is_halted:
            self._is_halted, self._few = False, 0
            self.cost = next(self._costs, math.inf)
            self.finish()
        return self.advance(self._budget.remaining * _SHARE_FOR_PATHS) if self._is_counted else self.zeros

    def _steps(self) -> Iterator[float]:
        """It yields the `cost` before each step."""
        if not is_tractable(self._polynomials):
            return
        yield from self._halt_if(bezout_bound(self._polynomials) <= self._few)
        if math.isinf(size := monomials(self._polynomials)):
            return
        elimination = eliminated(self._polynomials, self._budget)
        if elimination.pivots:
            size = monomials(elimination.polynomials)
        bound, seconds = bezout_bound(elimination.polynomials), seconds_for_paths(elimination.polynomials, size)
        yield from self._halt_if(bound <= self._few)
        self._may_meet_bound = has_tried_all = may_meet_bound(elimination.polynomials)
        if has_tried_all:
            yield seconds
            self._may_meet_bound = False
            yield from self._prove(elimination, bound)
            if self.zeros is not None:
                return
        yield (cost := seconds * _DEARER_TO_INFINITY)
        algebra = count_complex_zeros(self._polynomials, _MOST_ALGEBRA)
        try:
            while True:
                yield (cost := seconds * _DEARER_TO_INFINITY + next(algebra))
        except StopIteration as end:
            count = end.value
        if count and count <= bound - has_tried_all:
            yield from self._halt_if(count <= self._few or 0 < count * self._few <= bound)
            self._is_counted = True
            yield cost
            for multiple in self._prove(elimination, count):
                yield (cost := cost + multiple * seconds)

    def _halt_if(self, are_few: bool) -> Iterator[float]:
        if are_few:
            self._is_halted = True
            yield math.inf

    def _prove(self, elimination: Elimination, count: int) -> Iterator[float]:
        """Find and prove so many regular `zeros`. If there are that many, it must be known that there is no other.

        It yields as `disjoint_discs` does.
        """
        if not has_standard_arithmetic():
            return
        from cara_zeros.bezout.counting import disjoint_discs
        from cara_zeros.bezout.guesses import Guesses

        try:
            with self._budget.paused():
                machine.load()
            discs = yield from disjoint_discs(guesses := Guesses(self._polynomials, elimination), count, self._budget)
        except UnavailableError:
            return
        if discs is None or not has_standard_arithmetic():  # the progress callback may load a library
            return
        # These products are exact, but for parts of centres that are far below the radii.
        units = [math.ldexp(1, shift) for shift in guesses.shifts]
        rows = zip((discs.centres * units).tolist(), (discs.radii * units).tolist(), strict=True)
        self.zeros = [ComplexZero(tuple(centre), tuple(radii)) for centre, radii in rows]
