"""Taylor models of a function on the cells of its box, whatever stands behind it."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from attrs import evolve, frozen

from cara.arithmetic import Box, Interval, precision
from cara.arithmetic.models import (
    Blame,
    Culprit,
    Expander,
    Frame,
    Model,
    Unbounded,
    compose,
    in_units,
    operate,
    singular_value,
)
from cara.effort import Budget
from cara.errors import Undecided
from cara.formulas import Enclosure, Program
from cara.functions.cells import cell_of, point_box, undefined_at, widest
from cara.functions.derived import CompositionSource, JacobianSource, LimitSource, SpectralSource, in_rows
from cara.functions.expressions import ExpressionSource
from cara.functions.named import NamedSource
from cara.functions.sources import FormulaSource, Source
from cara.reals import Real

_GUARD_BITS = 32


@frozen
class Piece:
    """A cell of the domain, and the accuracy at which the function is read on it."""

    box: Box
    accuracy: int
    depth: int = 0


@frozen
class Expansion:
    """Models of the components on a piece, followed by those of the Jacobian if it was asked for.

    Attributes:
        models: Empty if some component has no bound on the piece.
        culprit: The cause of the greatest error.
    """

    models: Sequence[Model]
    culprit: Culprit


def entries(found: Enclosure) -> list[Interval]:
    return [entry for row in (found.values, *found.jacobian) for entry in row]


class Expanded:
    """A function that is proven to be defined on its box, ready to be expanded on many pieces."""

    def __init__(self, source: Source, domain: Box, *, most_terms: int, most_kinks: int = 0) -> None:
        self.source = source
        self.domain = domain
        self._limits = most_terms, most_kinks
        self._expanders: dict[tuple[int, int], list[Expander]] = {}

    def natural(self, piece: Piece, *, jacobian: bool = False) -> list[Interval]:
        """Plain enclosures, in the order of the models."""
        found = entries(self.source.enclose(cell_of(piece.box, piece.accuracy), piece.accuracy, jacobian))
        if not found:
            raise undefined_at(piece.box)
        return found

    def on(self, piece: Piece, natural: Sequence[Interval], *, finer: int = 0, relative: bool = False) -> Expansion:
        """The models, each of which is a natural enclosure if that is better. Their unit is `finer` bits finer.

        If the accuracy is `relative`, a model may round as coarsely as its variation on the piece allows.
        """
        jacobian, bits = len(natural) > self.source.components, max(piece.accuracy, 0) + finer + _GUARD_BITS
        for _ in range(8):
            frame = Frame(piece.box, bits, *self._limits)
            try:
                models, culprit = self.models(self.source, frame, piece.accuracy, jacobian), None
            except Unbounded as failure:
                models, culprit = [], failure.culprit
            worst = max(models, key=lambda model: model.error, default=None)
            culprit = worst.culprit if worst else culprit
            missing = worst.error.bit_length() - (bits - piece.accuracy - finer) + 8 if worst else bits
            if worst and relative:
                missing -= max(0, worst.spread.bit_length() - bits)
            if culprit is not Blame.ROUNDING or missing <= 0:
                break
            bits += missing + 16
        assert culprit is not None
        try:
            better = [_better(frame, models[i] if models else None, x, culprit) for i, x in enumerate(natural)]
        except Unbounded:
            better = []
        return Expansion(better, culprit)

    def refined(self, piece: Piece, culprit: Culprit, goal: int, budget: Budget) -> list[Piece]:
        """The piece at a higher accuracy, towards `goal` or just past it, or its halves: whichever cures the error."""
        if culprit in (Blame.ROUNDING, Blame.NOISE):
            if piece.accuracy > max(goal, 0) + budget.bits:
                raise Undecided(f"the function is not pinned down at {piece.accuracy:,} bits")
            least = _GUARD_BITS if culprit is Blame.ROUNDING else 4
            step = min(max(piece.accuracy, least), goal - piece.accuracy) if piece.accuracy < goal else 0
            return [evolve(piece, accuracy=piece.accuracy + (step or max(2, piece.accuracy - goal)))]
        axis = culprit if isinstance(culprit, int) and piece.box.widths[culprit] else widest(piece.box, self.domain)
        if not piece.box.widths[axis]:
            return self.refined(piece, Blame.NOISE, goal, budget)
        return [Piece(half, piece.accuracy, piece.depth + 1) for half in piece.box.halves(axis)]

    def diagnosis(self, piece: Piece, found: Expansion) -> Culprit:
        """The culprit. On a large cell noise is magnified, and then it is better to divide than to read on."""
        worst = max(found.models, key=lambda model: model.error, default=None)
        if found.culprit is not Blame.NOISE or (
            worst and worst.error <= worst.frame.one << 2 >> max(piece.accuracy, 0)
        ):
            return found.culprit
        bits = worst.frame.bits if worst else max(piece.accuracy, 0) + _GUARD_BITS
        frame = Frame(point_box(piece.box.centre), bits, *self._limits)
        try:
            models = self.models(self.source, frame, piece.accuracy, len(found.models) > self.source.components)
        except Unbounded:
            return Blame.NOISE
        return Blame.NOISE if worst and worst.error <= 4 * max(model.error for model in models) else Blame.SIZE

    def models(self, source: Source, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        """The values, and then the Jacobian row by row if it is asked for. Raises `Unbounded`."""
        match source:
            case FormulaSource():
                return _run(source.program.with_jacobian if jacobian else source.program, frame, [])
            case NamedSource():
                return self._of_name(source, frame, max(accuracy, 0), jacobian)
            case ExpressionSource():
                return self._of_expression(source, frame, accuracy, jacobian)
            case JacobianSource():
                return self.models(source.source, frame, accuracy, True)[source.source.components :]
            case SpectralSource():
                return [singular_value(in_rows(self.models(source.entries, frame, accuracy, False), source.columns))]
            case CompositionSource():
                return self._of_composition(source, frame, accuracy, jacobian)
            case LimitSource():
                k = max(accuracy, 0)
                return [_noisy(model, k) for model in self.models(source.term(k), frame, accuracy, jacobian)]
        return _of_enclosures(source, frame, accuracy, jacobian)

    def _of_name(self, source: NamedSource, frame: Frame, k: int, jacobian: bool) -> list[Model]:
        if (id(source), k) not in self._expanders:
            self._expanders[id(source), k] = list(map(Expander, source.name[k]))
        jets = [part.jet(frame) if jacobian else [part.model(frame)] for part in self._expanders[id(source), k]]
        return [_noisy(model, k) for model in [jet[0] for jet in jets] + [x for jet in jets for x in jet[1:]]]

    def _of_expression(self, source: ExpressionSource, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        values: list[Model] = []
        slopes = [frame.constant(int(i == j)) for i in range(frame.dimension) for j in range(frame.dimension)]
        for leaf in source.leaves:
            found = self.models(leaf, frame, accuracy, jacobian)
            values += found[: leaf.components]
            slopes += found[leaf.components :]
        outer = _run(source.program.with_jacobian if jacobian else source.program, frame, values)
        return _chained(outer, source.components, slopes, frame.dimension)

    def _of_composition(self, source: CompositionSource, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        found = self.models(source.inner, frame, accuracy, jacobian)
        inner, slopes = found[: source.box.dimension], found[source.box.dimension :]
        middle = Box([Fraction(end, frame.one) for end in model.bounds] for model in inner).intersection(source.box)
        if middle is None:
            raise undefined_at(frame.box)
        try:
            outer = self.models(source.outer, Frame(middle, frame.bits, frame.most_terms), accuracy, jacobian)
        except Unbounded:
            raise Unbounded(max(inner, key=lambda model: model.spread + model.error).cause_of_range()) from None
        return _chained([compose(model, inner) for model in outer], source.components, slopes, frame.dimension)


def _better(frame: Frame, model: Model | None, natural: Interval, culprit: Culprit) -> Model:
    ends = in_units(natural, frame.bits)
    if model is not None and (ends is None or 2 * model.error <= ends[1] - ends[0]):
        return model
    return frame.interval(natural, model.culprit if model else culprit)


def _noisy(model: Model, k: int) -> Model:
    return model.widened(model.frame.one >> k or 1, Blame.NOISE)


def _run(program: Program, frame: Frame, more: list[Model]) -> list[Model]:
    def constant(value: Any) -> Model:
        if isinstance(value, Real):
            return frame.interval(value.enclosure(frame.bits - 16 - frame.bits % 16), Blame.ROUNDING)
        return frame.constant(value)

    inputs = [*map(frame.coordinate, range(frame.dimension)), *more]
    return program.run(inputs, constant, lambda step, args: operate(step.op, args, step.parameter))


def _chained(outer: list[Model], components: int, inner: list[Model], dimension: int) -> list[Model]:
    """The values, and the product of the Jacobian that follows them, if one does, with an inner Jacobian."""
    length = len(inner) // dimension or 1
    rows = [outer[start : start + length] for start in range(components, len(outer), length)]
    products = (map(Model.__mul__, row, inner[axis::dimension]) for row in rows for axis in range(dimension))
    return outer[:components] + [reduce(Model.__add__, parts) for parts in products]


def _of_enclosures(source: Source, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
    """Of degree 1 by the mean value theorem where there are slopes, and otherwise constant."""
    boxes = (frame.box, point_box(frame.box.centre))
    whole, middle = (source.enclose(cell_of(box, accuracy), accuracy, True) for box in boxes)
    with precision(64):
        culprits = [
            Blame.NOISE if wide.log2_width <= narrow.log2_width + 1 else Blame.SIZE
            for wide, narrow in zip(entries(whole), entries(middle), strict=True)
        ]
    count, models = source.components, []
    for i in range(count):
        model = frame.interval(whole.values[i], culprits[i])
        if whole.jacobian and all(in_units(slope, 0) for slope in whole.jacobian[i]):
            linear = frame.interval(middle.values[i], Blame.NOISE)
            for axis, (slope, width) in enumerate(zip(whole.jacobian[i], frame.box.widths, strict=True)):
                linear += frame.interval(slope, Blame.SIZE) * frame.variable(axis).scaled(width / 2)
            model = min(linear, model, key=lambda choice: choice.error)
        models.append(model)
    if jacobian:
        models += map(frame.interval, entries(whole)[count:], culprits[count:])
    return models
