"""A function on a box with irrational ends, as one on a rational box. That is how the algorithms honour such ends."""

from __future__ import annotations

from cara.arithmetic import Box, Cell, precision
from cara.arithmetic.taylor_models import Frame, Model
from cara.formulas import Enclosure, Formula, Program
from cara.functions.numerics.modelling import composed, from_enclosures, run_on_models
from cara.functions.numerics.protocol import SourceLike
from cara.reals import Real


def on_rational_box(source: SourceLike, box: Box, onto: Box | None = None) -> tuple[SourceLike, Box]:
    """The function after the affine map that takes a rational box onto its own; and that box, by default the bounds.

    The function is proven to be defined on its box.
    """
    if box.is_rational:
        return source, box
    onto = onto or Box(box.bounds)
    return _Rescaled(source, box, onto), onto


def ratios(box: Box, onto: Box) -> list[Real]:
    """The slope of that map along each axis."""
    return [(Real(b) - a) / width for (a, b), width in zip(box.ends, onto.widths, strict=True)]


class _Rescaled:
    def __init__(self, source: SourceLike, box: Box, onto: Box) -> None:
        self._source = source
        self._box = box
        self.has_holes = source.has_holes
        names = [str(axis) for axis in range(box.dimension)]
        sides = zip(map(Formula.variable, names), box.ends, onto.bounds, ratios(box, onto), strict=True)
        images = [t if ratio.exact is not None else (t - lo) * ratio + a for t, (a, _), (lo, _), ratio in sides]
        self._chart = Program.of(images, names)
        self.formula = source.formula and Program.of(source.formula.substitute(images, Formula.of), names)

    @property
    def components(self) -> int:
        return self._source.components

    def axes(self, dimension: int) -> set[int]:
        return self._source.axes(dimension)

    def require_total(self, domain: Box, k: int, *, smooth: bool = False) -> float:
        return self._source.require_total(self._box, k, smooth=smooth)

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        bits = max(accuracy, 0) + 64 + self._box.bits
        image = self._chart.enclose(cell, bits, jacobian=jacobian)
        found = self._source.enclose(image.values, accuracy, jacobian)
        with precision(bits):
            rows = [[slope * image.jacobian[i][i] for i, slope in enumerate(row)] for row in found.jacobian]
        return Enclosure(found.values, found.regularity, rows)

    def models(self, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        program = self.formula or self._chart
        found = run_on_models(program.with_jacobian if jacobian else program, frame, [])
        if self.formula:
            return found
        return composed(self._source, self._box, found, accuracy) or from_enclosures(self, frame, accuracy, jacobian)
