"""The integral of a function of one variable, from the left end of its box."""

from __future__ import annotations

from bisect import bisect_left
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

from cara.arithmetic import WHOLE_LINE, Box, Cell, Interval, Regularity
from cara.arithmetic.taylor_models import Blame, Frame, Model, Unbounded
from cara.arithmetic.taylor_models.calculus import Curve, integral_from_centre
from cara.formulas import Enclosure
from cara.functions.numerics.cells import cell_of, projected
from cara.functions.numerics.expansion import Expanded, Expansion, Piece
from cara.functions.numerics.strips import strips
from cara.functions.sources.base import Source
from cara.functions.sources.holes import completed
from cara.locks import cached_property
from cara.names import Name
from cara.names.nesting import nested


class _Table(NamedTuple):
    """The function at one accuracy: for each strip of a rational box, a curve for each component."""

    box: Box
    ends: list[Fraction]
    curves: list[list[Curve]]

    def meeting(self, lo: Fraction, hi: Fraction) -> list[list[Curve]]:
        last = bisect_left(self.ends, hi)
        first = bisect_left(self.ends, lo)
        return self.curves[first + (first < last and self.ends[first] == lo) : last + 1]


class AntiderivativeSource(Source):
    """Taylor models of the integrand on strips of the box are integrated once for each accuracy, and then looked up."""

    def __init__(self, integrand: Source, box: Box) -> None:
        self._given = integrand
        self._box = box
        self._components = integrand.components
        self.is_smooth = integrand.is_smooth
        self._tables = Name(self._table)
        self._expansion = lru_cache(256)(self._expand)

    @property
    def components(self) -> int:
        return self._components

    @cached_property
    def _integrand(self) -> Source:
        return completed(self._given, self._box)

    @cached_property
    def _function(self) -> Expanded:
        return Expanded(self._integrand, self._box, most_terms=4000)

    def _expand(self, box: Box, accuracy: int) -> Expansion:
        piece = Piece(box, accuracy)
        return self._function.on(piece, self._function.natural(piece))

    def _table(self, accuracy: int) -> _Table:
        self.require_total(self._box, accuracy)
        box, bits = self._box.inner(accuracy + 32), accuracy + 40
        found = strips(
            self._function, Piece(box, accuracy), 0, lambda piece: self._expansion(piece.box, piece.accuracy)
        )
        starts, errors = [0] * self.components, [0] * self.components
        if not self._box.is_rational:
            # The true ends are within 2**-(accuracy + 32) of those of the table, and there the integrand has a bound.
            ends = zip(self._box.outer(accuracy + 32).bounds[0], box.bounds[0], strict=True)
            for sliver in (Box([sorted(pair)]) for pair in ends if pair[0] != pair[1]):
                frame = Frame(sliver, bits, 1)
                for i, value in enumerate(self._function.natural(Piece(sliver, accuracy + 32))):
                    errors[i] += max(map(abs, frame.interval(value, Blame.NOISE).scaled(sliver.widths[0]).bounds))
        curves = []
        for strip in found:
            frame, row = Frame(strip.models[0].frame.box, bits, 4000), []
            for i, model in enumerate(strip.models):
                rise = integral_from_centre(model, frame)
                # From the left end, the way is up to twice as long as from the centre.
                starts[i], errors[i] = starts[i] - rise.diagonal(-1), errors[i] + 2 * rise.error
                row.append(Curve(rise.exact() + frame.units(starts[i], errors[i], Blame.NOISE)))
                starts[i] += rise.diagonal(1)
            curves.append(row)
        return _Table(box, [row[0].hi for row in curves], curves)

    def _at(self, accuracy: int) -> _Table:
        return self._tables[min((k for k in self._tables.read if k >= accuracy), default=max(accuracy, 0))]

    def _values(self, part: Box, accuracy: int) -> list[Interval]:
        table = self._at(accuracy)
        ((lo, hi),) = projected(part, table.box).bounds
        columns = zip(*table.meeting(lo, hi), strict=True)
        return [reduce(Interval.hull, (c.enclose(max(lo, c.lo), min(hi, c.hi)) for c in column)) for column in columns]

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        part = projected(Box.from_cell(cell), self._box)
        values = self._values(part, accuracy)
        if not jacobian and self._integrand is self._given:
            return Enclosure(values)
        slopes = self._integrand.enclose(cell_of(part, accuracy), accuracy, False)
        rows = [[slope] for slope in slopes.values or [WHOLE_LINE] * self.components]
        # At a hole the integrand may jump, and then this has a kink.
        has_hole = self._integrand.has_holes and slopes.regularity < Regularity.CONTINUOUS
        return Enclosure(values, Regularity.CONTINUOUS if has_hole else Regularity.SMOOTH, rows if jacobian else ())

    def models(self, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        table, ((lo, hi),) = self._at(accuracy), frame.box.bounds
        if table.box.encloses(frame.box) and len(rows := table.meeting(lo, hi)) == 1:
            values = [curve.restricted(frame) for curve in rows[0]]
        elif frame.box.centre in table.box:
            found = nested(self._expansion, frame.box, max(accuracy, 0))
            if not found.models:
                raise Unbounded(found.culprit)
            centres = self._values(Box.around(frame.box.centre, 0), accuracy)
            pairs = zip(centres, found.models, strict=True)
            values = [frame.interval(y, Blame.NOISE) + integral_from_centre(model, frame) for y, model in pairs]
        else:
            values = [frame.interval(y, Blame.NOISE) for y in self._values(frame.box, accuracy)]
        return values + (self._integrand.models(frame, accuracy, False) if jacobian else [])

    def _prove_total(self, domain: Box, k: int, smooth: bool) -> float:
        return (self._given if smooth and self._integrand.has_holes else self._integrand).require_total(domain, k)

    def _prove_smooth(self, domain: Box) -> None:
        (self._given if self._integrand.has_holes else self._integrand).require_smooth(domain)

    def _partial(self, domain: Box, axis: int) -> Source:
        return self._integrand

    def __reduce__(self) -> tuple[object, ...]:
        return AntiderivativeSource, (self._given, self._box)
