"""A bounded formula with holes, such as sin(x)/x or x·log(x) at 0. Its integral and its extrema do not miss them."""

from __future__ import annotations

from fractions import Fraction

from cara.arithmetic import OPERATIONS, WHOLE_LINE, Box, Cell, Interval, Regularity, precision
from cara.arithmetic.taylor_models import Blame, Frame, Model, Unbounded, in_units, operate
from cara.effort import question
from cara.errors import DomainError, Undecided
from cara.formulas import Enclosure, Program, Step
from cara.formulas.filling import divisors
from cara.formulas.hole_values import HoleValues, over_one_denominator
from cara.formulas.steps import pruned
from cara.functions.numerics.cells import cell_of, point_box
from cara.functions.numerics.modelling import run_on_models
from cara.functions.sources.base import Source
from cara.functions.sources.formula import FormulaSource
from cara.locks import cached_property

_SHARES = ((41, 97), (13, 89), (73, 83))


class HoleSource(FormulaSource):
    """A formula that is bounded, and defined on its box apart from some points and planes across the axes.

    It is total if that is proven. Its enclosures hold the values at the other points, and their limits.
    """

    has_holes = True
    is_smooth = False
    _halvings = 64

    @cached_property
    def _values(self) -> HoleValues:
        return HoleValues(self.program, self._box)

    def _round_holes(self, cell: Cell, accuracy: int) -> list[Interval] | None:
        # A side that is a point may lie in a hole. Its neighbours stand in for it.
        with precision(bits := 2 * max(accuracy, 0) + 2 * self._box.bits + 128):
            margin = Interval.error(max(accuracy, 0) + self._box.bits + 32)
            cell = [side + margin if side.log2_width < margin.log2_width else side for side in cell]
        return self._values.enclose(cell, bits)

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        found = super().enclose(cell, accuracy, jacobian)
        if found.regularity >= Regularity.CONTINUOUS:
            return found
        if (values := self._round_holes(cell, accuracy)) is None:
            return Enclosure(found.values or [WHOLE_LINE] * self.components, Regularity.PARTIAL)
        return Enclosure([values[place] for place in self.program.outputs], Regularity.PARTIAL)

    def models(self, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        """A step gets its enclosure where that beats its model, so a hole along one axis blurs no other."""
        cell = cell_of(frame.box, accuracy)
        is_whole = self.program.enclose(cell, accuracy + 64).regularity >= Regularity.CONTINUOUS
        if jacobian or is_whole:
            return super().models(frame, accuracy, jacobian)
        if (values := self._round_holes(cell, accuracy)) is None:
            raise Unbounded(Blame.SIZE)
        found: list[Model | Unbounded] = []
        for step, value in zip(self.program.steps, values, strict=True):
            if step.args:
                found.append(_better(frame, step, [found[arg] for arg in step.args], value))
            else:
                found += run_on_models(Program(self.program.dimension, [step], [0]), frame, [])
        return _bounded([found[place] for place in self.program.outputs])

    def _regularity(self, box: Box, accuracy: int, wanted: Regularity) -> Regularity:
        if (found := super()._regularity(box, accuracy, wanted)) >= Regularity.CONTINUOUS:
            return found
        values = self._round_holes(cell_of(box, accuracy), accuracy)
        return Regularity.CONTINUOUS if values and all(values[i].is_bounded for i in self.program.outputs) else found


def _bounded(found: list[Model | Unbounded]) -> list[Model]:
    for each in found:
        if isinstance(each, Unbounded):
            raise Unbounded(each.culprit)
    return [each for each in found if isinstance(each, Model)]


def _better(frame: Frame, step: Step, args: list[Model | Unbounded], value: Interval) -> Model | Unbounded:
    try:
        model: Model | Unbounded = operate(step.op, _bounded(args), step.parameter)
    except Unbounded as failure:
        model = failure
    if not in_units(value, 0):
        return model
    plain = frame.interval(value, model.culprit)
    return model if isinstance(model, Model) and model.error <= plain.error else plain


def _holds(source: Source, box: Box, *, smooth: bool = False) -> bool:
    with question() as budget:
        try:
            source.require_smooth(box) if smooth else source.require_total(box, 0)
        except (DomainError, Undecided):
            budget.check("proving that the function is defined")
            return False
    return True


def filled(source: Source, box: Box) -> Source | None:
    """A formula without the holes of this one, if that has some and they are proven to make up a null set."""
    program = source.formula
    if program is None or program.without_holes() is program:
        return None

    def part(places: list[int]) -> FormulaSource:
        return FormulaSource(Program(program.dimension, *pruned(program.steps, places)).without_holes(), box)

    # If nothing else restricts the domain, the holes are the zeros of analytic divisors, none of which is 0 throughout.
    steps = enumerate(program.steps)
    others = [i for i, (op, args, _) in steps if args and OPERATIONS[op].regularity and op not in ("div", "powi")]
    sides = list(enumerate(box.inner(40).bounds))
    points = (tuple(lo + (hi - lo) * Fraction(a, b + 2 * i) for i, (lo, hi) in sides) for a, b in _SHARES)
    found = FormulaSource(program.without_holes(), box)
    proven = (
        any(program.enclose(cell_of(point_box(x), 256), 512).regularity > Regularity.PARTIAL for x in points)
        and _holds(found, box)
        and _holds(part(others), box)
        and _holds(part(divisors(program.steps)), box, smooth=True)
    )
    return found if proven else None


def completed(source: Source, box: Box) -> Source:
    """The source, or if it is a bounded formula with holes one that `require_total` accepts in its place.

    If a formula has a worse fault than holes, what is returned fails there, and not at a harmless hole.
    """
    if source.formula is None:
        return source.without_holes
    if _holds(source, box):
        return source
    if found := filled(source, box):
        return found
    if _holds(holed := HoleSource(source.formula, box), box):
        whole = FormulaSource(source.formula.without_holes(), box)
        return whole if whole.program is not source.formula and _holds(whole, box) else holed
    joined = HoleSource(over_one_denominator(source.formula), box)
    return joined if len(divisors(source.formula.steps)) > 1 and _holds(joined, box) else holed
