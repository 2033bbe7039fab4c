"""The integral of a function over one of its variables."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce

from cara.arithmetic import Box, Cell, Interval, Polynomial, Regularity, ceil_log2, precision
from cara.arithmetic.taylor_models import Frame, Model, Unbounded
from cara.arithmetic.taylor_models.calculus import integral_along
from cara.effort import question
from cara.errors import Undecided
from cara.formulas import Enclosure
from cara.functions.numerics.cells import cell_of, projected
from cara.functions.numerics.expansion import Expanded, Expansion, Piece
from cara.functions.numerics.regularity import prove_regular
from cara.functions.numerics.strips import strips, with_side
from cara.functions.sources.base import Source
from cara.functions.sources.holes import filled
from cara.functions.sources.named import NamedSource
from cara.locks import cached_property
from cara.names import Name
from cara.names.nesting import nested

_GUARD_BITS = 32
_SHARES = (Fraction(41, 97), Fraction(13, 89), Fraction(73, 83))


class PartialIntegralSource(Source):
    """The integral along an axis of `box`, whose ends on that axis are rational, as a function on `rest`.

    It has slopes if the integrand is meant to be C¹, as `smooth` says, where that is proven.
    """

    def __init__(self, integrand: Source, box: Box, axis: int, rest: Box, smooth: bool) -> None:
        self._given = integrand
        self._box = box
        self._axis = axis
        self._rest = rest
        self._smooth = smooth
        self._components = integrand.components
        self.is_smooth = integrand.is_smooth
        self._side = lo, hi = box.bounds[axis]
        self._gain = max(0, ceil_log2(hi - lo))
        # The terms of a name are integrated exactly, and make a name again.
        self._named = integrand.name and NamedSource(Name(self._integrated_term), rest, smooth=smooth)

    @property
    def components(self) -> int:
        return self._components

    @cached_property
    def _integrand(self) -> Source:
        return filled(self._given, self._box) or self._given.without_holes

    @cached_property
    def without_holes(self) -> Source:
        if self._integrand is self._given:
            return self
        return PartialIntegralSource(self._integrand, self._box, self._axis, self._rest, self._smooth)

    def _on_lines(self, part: Box, accuracy: int) -> Regularity:
        """CONTINUOUS if no line of integration over a part of the other sides lies in a hole.

        Holes are zeros of analytic functions. So they are a null set on a line, if one point of that is none.
        """
        if self._integrand is self._given:
            return Regularity.CONTINUOUS

        def over(lower: Fraction, upper: Fraction) -> Regularity:
            cell = cell_of(with_side(part, self._axis, (lower, upper)), accuracy)
            return self._given.enclose(cell, accuracy, False).regularity

        lo, hi = self._side
        if any(over(y := lo + (hi - lo) * share, y) >= Regularity.CONTINUOUS for share in _SHARES):
            return Regularity.CONTINUOUS
        return min(over(lo, hi), Regularity.PARTIAL)

    @cached_property
    def _has_slopes(self) -> bool:
        with question() as budget:
            try:
                return self._smooth and self._integrand.require_total(self._box, 0, smooth=True) >= 0
            except Undecided:
                budget.check("proving that the function is C¹")
                return False

    def _has_slopes_on(self, part: Box, accuracy: int) -> bool:
        """Whether the integrand is seen to be C¹ all across the box, over a part of the other sides."""
        across = cell_of(with_side(part, self._axis, self._side), accuracy)
        return self._smooth and self._integrand.enclose(across, accuracy, False).regularity is Regularity.SMOOTH

    def _integrated(self, polynomial: Polynomial) -> Polynomial:
        others, primitive = Polynomial.variables(self._rest.dimension), polynomial.antiderivative(self._axis)
        ends = (Polynomial.constant(end, len(others)) for end in self._side)
        lower, upper = (primitive.compose([*others[: self._axis], end, *others[self._axis :]]) for end in ends)
        return upper - lower

    def _integrated_term(self, k: int) -> Sequence[Polynomial | None]:
        return self.term(k, smooth=self._smooth)

    def term(self, k: int, *, smooth: bool) -> Sequence[Polynomial | None]:
        return [p if p is None else self._integrated(p) for p in self._given.term(k + self._gain, smooth=smooth)]

    def smooth_term(self, order: int, k: int) -> Sequence[Polynomial] | None:
        found = self._given.smooth_term(order, k + self._gain)
        return found and list(map(self._integrated, found))

    def _places(self, jacobian: bool) -> list[int]:
        """Of the integrand's values and slopes, those that are integrated."""
        count, dimension = self.components, self._box.dimension
        slopes = (count + n for n in range(count * dimension * jacobian) if n % dimension != self._axis)
        return [*range(count), *slopes]

    def models(self, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        if self._named:
            return self._named.models(frame, accuracy, jacobian)
        self._integrand.require_total(self._box, accuracy)
        function, places = Expanded(self._integrand, self._box, most_terms=4000), self._places(jacobian)

        def expand(piece: Piece) -> Expansion:
            finer = max(0, frame.bits - max(piece.accuracy, 0) - _GUARD_BITS)
            found = function.on(piece, function.natural(piece, jacobian=jacobian), finer=finer)
            return Expansion(found.models and [found.models[place] for place in places], found.culprit)

        found = nested(
            strips, function, Piece(with_side(frame.box, self._axis, self._side), accuracy), self._axis, expand
        )
        columns = zip(*(strip.models for strip in found), strict=True)
        return [reduce(Model.__add__, (integral_along(m, self._axis, frame) for m in column)) for column in columns]

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        if self._named:
            return self._named.enclose(cell, accuracy, jacobian)
        self._integrand.require_total(self._box, accuracy)
        part = projected(Box.from_cell(cell), self._rest)
        if (defined := self._on_lines(part, accuracy)) is Regularity.UNDEFINED:
            return Enclosure([], defined)
        has_slopes = defined is Regularity.CONTINUOUS and (self._has_slopes or self._has_slopes_on(part, accuracy))
        jacobian = jacobian and has_slopes
        if width := max(ours / whole for ours, whole in zip(part.widths, self._rest.widths, strict=True)):
            # The variation on a wide cell hides more accuracy than this, which would take long series.
            accuracy = min(accuracy, 2 * max(0, -ceil_log2(width)))
        try:
            found = [
                model.range() for model in self.models(Frame(part, accuracy + _GUARD_BITS, 4000), accuracy, jacobian)
            ]
        except Unbounded:
            piece = Piece(with_side(part, self._axis, self._side), accuracy)
            natural = Expanded(self._integrand, self._box, most_terms=1).natural(piece, jacobian=jacobian)
            with precision(accuracy + 64):
                found = [natural[place] * (self._side[1] - self._side[0]) for place in self._places(jacobian)]
        count, dimension = self.components, self._rest.dimension
        rows: list[list[Interval]] = [found[start : start + dimension] for start in range(count, len(found), dimension)]
        return Enclosure(found[:count], Regularity.SMOOTH if has_slopes else defined, rows)

    def _prove_total(self, domain: Box, k: int, smooth: bool) -> float:
        proven = self._integrand.require_total(self._box, k, smooth=smooth)
        prove_regular(self._on_lines, self._rest, Regularity.CONTINUOUS, self._halvings)
        return proven

    def _prove_smooth(self, domain: Box) -> None:
        self._integrand.require_smooth(self._box)
        prove_regular(self._on_lines, self._rest, Regularity.CONTINUOUS, self._halvings)

    def _partial(self, domain: Box, axis: int) -> Source:
        slope = self._integrand.partial(self._box, axis + (axis >= self._axis))
        return PartialIntegralSource(slope, self._box, self._axis, self._rest, True)

    def __reduce__(self) -> tuple[object, ...]:
        return PartialIntegralSource, (self._given, self._box, self._axis, self._rest, self._smooth)
