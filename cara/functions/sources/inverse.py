"""The inverse of a function of one variable whose slope is nowhere 0."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from cara.arithmetic import Box, Cell, Interval, ceil_log2, precision
from cara.arithmetic.ranges import NONNEGATIVE
from cara.arithmetic.taylor_models import Frame, Model, Unbounded, compose, operate
from cara.arithmetic.taylor_models.calculus import inverted
from cara.effort import question
from cara.errors import DomainError, Undecided
from cara.formulas import Enclosure
from cara.functions.numerics.cells import cell_of, point_box
from cara.functions.numerics.extrema import enclose_maximum
from cara.functions.sources.base import Source
from cara.functions.sources.composition import ConfinedSource
from cara.functions.sources.definition import Definition
from cara.functions.sources.jacobian import JacobianSource
from cara.names.nesting import nested

_PATIENCE = 1 / 128
"""The share of the effort's bits to which the least slope is compared with 0."""
_STEEP_BITS = 8


def least_slope(source: Source, box: Box) -> Fraction:
    """A number other than 0 that lies between 0 and all the slopes of a function of one variable."""
    slopes = Definition.of(JacobianSource(source, 1), box)
    falling, k = slopes.of_formula(-slopes.formulas[0]).source, 1
    with question() as budget:
        while k <= max(64, budget.bits * _PATIENCE):
            source.require_total(box, k, smooth=True)
            highest, lowest = (enclose_maximum([part], box, k) for part in (slopes.source, falling))
            if highest.precedes(0) or lowest.precedes(0):
                return highest.upper if highest.precedes(0) else -lowest.upper
            if highest.exceeds(0) and lowest.exceeds(0):
                raise DomainError(f"the function has no inverse: it both rises and falls on {box}")
            k *= 2
    raise Undecided(
        f"the slope of the function cannot be proven to be nowhere 0: it comes within 2^-{k // 2} of that",
        "Where it is 0 the inverse is not C¹: use a smaller box. If it is not, allow more with cara.effort(bits=...).",
    )


class InverseSource(Source):
    """The inverse of `function` on `box`. Its slopes lie beyond `slope`, as seen from 0."""

    def __init__(self, function: Source, box: Box, slope: Fraction) -> None:
        self._function = function
        self._box = box
        self._slope = slope
        self.is_smooth = function.is_smooth
        self._solve = lru_cache(1 << 10)(self._solution)

    def _bits(self, accuracy: int) -> int:
        return accuracy + 64 + 2 * self._box.bits

    def _slopes(self, side: Interval, accuracy: int) -> Interval:
        rows = self._function.enclose([side], accuracy, True).jacobian
        with precision(self._bits(accuracy) + ceil_log2(self._slope.denominator)):
            known = (NONNEGATIVE if self._slope > 0 else -NONNEGATIVE) + self._slope
        return (rows and rows[0][0].intersection(known)) or known

    def _solution(self, y: Fraction, accuracy: int) -> Interval:
        """By Newton's method on intervals, the point at which the function is y; or the end at which it is nearest."""
        (side,), ((first, last),) = cell_of(self._box, accuracy), self._box.inner(accuracy + 48).bounds
        lo, hi = side.lower, side.upper
        with question() as budget:
            while (width := hi - lo) > Fraction(1, 1 << accuracy + 40):
                step = Fraction(2) ** (ceil_log2(width) - 8)
                middle = min(max(round((lo + hi) / 2 / step) * step, first), last)
                (point,) = cell_of(point_box((middle,)), accuracy)
                (value,) = self._function.enclose([point], accuracy, False).values
                with precision(self._bits(accuracy)):
                    side = Interval(lo, hi)
                slopes = self._slopes(side, accuracy)
                with precision(self._bits(accuracy) + max(0, ceil_log2(1 + abs(y)))):
                    found = (point - (value - y) / slopes).intersection(side + side.width * Interval(-1, 1))
                    if found is None:
                        found = side.end_points()[(value - y).exceeds(0) != (self._slope > 0)]
                # An end stays in, if the solution lies beyond it.
                lo, hi = max(lo, min(found.lower, last)), min(hi, max(found.upper, first))
                if 4 * (hi - lo) > 3 * width:
                    break
                budget.check("inverting a function")
        with precision(self._bits(accuracy)):
            return Interval(lo, hi)

    def _preimage(self, lo: Fraction, hi: Fraction, accuracy: int) -> Interval:
        accuracy = max(accuracy, 0)
        return nested(self._solve, lo, accuracy).hull(nested(self._solve, hi, accuracy))

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        value = self._preimage(cell[0].lower, cell[0].upper, accuracy)
        if not jacobian:
            return Enclosure([value])
        slopes = self._slopes(value, accuracy)
        with precision(self._bits(accuracy)):
            return Enclosure([value], jacobian=[[slopes.reciprocal()]])

    def models(self, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        """The inverse magnifies errors by its slope, so where that is steep it is expanded in a finer unit."""
        with precision(64):
            steepness = self._slopes(self._preimage(*frame.box.bounds[0], accuracy), accuracy).reciprocal()
        if (gain := int(max(0, steepness.log2_magnitude))) < _STEEP_BITS:
            return self._models(frame, accuracy, jacobian)
        fine = Frame(frame.box, frame.bits + gain, frame.most_terms, frame.most_kinks)
        found = self._models(fine, accuracy + gain, jacobian)
        return [Model(frame, m.polynomial, m.error, m.culprit).scaled(Fraction(1, 1 << gain)) for m in found]

    def _models(self, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        side = Box.from_cell([self._preimage(*frame.box.bounds[0], accuracy)]).intersection(self._box)
        if side and side.widths[0] and frame.box.widths[0] and side.centre in self._box.inner(frame.bits):
            try:
                found = self._function.models(Frame(side, frame.bits, frame.most_terms), accuracy, jacobian)
                if value := inverted(found[0], frame):
                    return [value, *(operate("powi", [compose(slope, [value])], -1) for slope in found[1:])]
            except Unbounded:
                pass
        return super().models(frame, accuracy, jacobian)

    def _prove_total(self, domain: Box, k: int, smooth: bool) -> float:
        return self._function.require_total(self._box, k, smooth=True)

    def _prove_smooth(self, domain: Box) -> None:
        self._function.require_smooth(self._box)

    def _partial(self, domain: Box, axis: int) -> Source:
        slope = Definition.of(ConfinedSource(self._function.partial(self._box, 0), self._box, self), domain)
        return slope.of_formula(1 / slope.formulas[0]).source

    def __reduce__(self) -> tuple[object, ...]:
        return InverseSource, (self._function, self._box, self._slope)
