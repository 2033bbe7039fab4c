"""Axes for a rational box, and the shapes that all pictures share."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from io import BytesIO
from itertools import combinations
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse, Patch

from cara import Ball, Box
from cara.arithmetic import ceil_log2, exact_text

# The palette of Okabe and Ito, whose colours are told apart with any colour vision.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
INK, GREY, PALE = "#222222", "#9AA0A6", "#B4DAF2"

_MOST_PANELS = 6
_LONGEST_LABEL = 40
_FAR = Fraction(10**300)

PLAIN_DECADES = 100
"""Numbers between 10**-100 and 10**100 are drawn as they are, and others in a unit."""


def decade(size: Fraction) -> int:
    """About log10 of a positive number."""
    return math.floor(ceil_log2(size) * math.log10(2))


def short(text: str) -> str:
    """Text of a length that fits a label."""
    half = _LONGEST_LABEL // 2
    return text if len(text) <= _LONGEST_LABEL else f"{text[:half]}…{text[-half:]}"


class Ruler:
    """One side of the view. Where floats cannot resolve it, the picture shows (x − origin) / 10**exponent."""

    def __init__(self, name: str, lo: Fraction, hi: Fraction) -> None:
        size = decade(hi - lo)
        step = Fraction(10) ** (size + 1)
        self.origin = round((lo + hi) / 2 / step) * step if max(-lo, hi) > step * 10**8 else Fraction(0)
        self.exponent = size if self.origin or abs(size) > PLAIN_DECADES else 0
        self._unit = Fraction(10) ** self.exponent
        self.limits = (self(lo), self(hi))
        self.label = short(name)
        if self.origin:
            self.label += f" {'−' if self.origin > 0 else '+'} {short(exact_text(abs(self.origin)))}"
        if self.exponent:
            self.label += f", in units of 1e{self.exponent}"

    def __call__(self, x: Fraction) -> float:
        return float(max(-_FAR, min((x - self.origin) / self._unit, _FAR)))


class _Picture(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a plain `Figure` only once pyplot has been set up."""
        buffer = BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


class Canvas:
    """One panel for one or two variables, and beyond that a panel for each of several pairs of them.

    Attributes:
        view: The box that is shown.
        rulers: One for each variable.
        panels: The axes, each with the variables that it shows.
        legend: The sample of each thing that was drawn, by its label.
    """

    def __init__(self, view: Box, variables: Sequence[str], ax: Axes | None) -> None:
        self.view = view
        self.rulers = [Ruler(name, *side) for name, side in zip(variables, view.bounds, strict=True)]
        self._own = ax is None
        self.legend: dict[str, Any] = {}
        pairs = _pairs(view.dimension)
        axes = new_axes(len(pairs), view) if ax is None else [ax]
        self.panels = list(zip(axes, pairs, strict=False))
        for panel, pair in self.panels:
            for letter, side, axis in zip("xy", (panel.xaxis, panel.yaxis), pair, strict=False):
                lo, hi = self.rulers[axis].limits
                side.set_label_text(self.rulers[axis].label, parse_math=False, usetex=False)
                panel.set(**{f"{letter}lim": (lo - (hi - lo) / 40, hi + (hi - lo) / 40)})
            panel.tick_params(labelsize=9, color=GREY)
            panel.ticklabel_format(scilimits=(-3, 5))
            panel.locator_params(nbins=5 if len(self.panels) > 1 else "auto")
            panel.spines[:].set_color(GREY)
            if len(pair) == 2 and _is_square(view, pair) and len({self.rulers[i].exponent for i in pair}) == 1:
                panel.set_aspect("equal")

    @property
    def ax(self) -> Axes:
        """The first panel."""
        return self.panels[0][0]

    def explain(self, label: str, handle: Any) -> None:
        """Add a line to the legend."""
        self.legend.setdefault(label, handle)

    def points(self, points: Sequence[Sequence[Fraction]], label: str, **style: Any) -> None:
        """Markers; with one variable, on the axis."""
        shown = [[ruler(x) for ruler, x in zip(self.rulers, point, strict=True)] for point in points]
        style = {"linestyle": "none", "zorder": 5, **style}
        for panel, pair in self.panels if points else ():
            heights = [point[pair[1]] if len(pair) == 2 else 0 for point in shown]
            panel.plot([point[pair[0]] for point in shown], heights, scalex=False, scaley=False, gid=label, **style)
            self.explain(label, Line2D([], [], **{**style, "markersize": max(style["markersize"], 5)}))

    def boxes(self, boxes: Iterable[Box], label: str, band: tuple[float, float] = (0, 1), **style: Any) -> None:
        """Rectangles. With one variable they reach over a `band` of the panel's height."""
        rulers = self.rulers
        shown = [[(r(lo), r(hi)) for r, (lo, hi) in zip(rulers, box.bounds, strict=True)] for box in boxes]
        for panel, pair in self.panels if shown else ():
            sides = {(box[pair[0]], box[pair[1]] if len(pair) == 2 else band) for box in shown}
            corners = [[(a, c), (b, c), (b, d), (a, d)] for (a, b), (c, d) in sorted(sides)]
            transform = panel.transData if len(pair) == 2 else panel.get_xaxis_transform()
            panel.add_collection(PolyCollection(corners, transform=transform, gid=label, **style), autolim=False)
            self.explain(label, Patch(**style))

    def outline(self, ball: Ball) -> None:
        """The edge of a ball."""
        style: dict[str, Any] = {"color": INK, "linewidth": 1, "linestyle": "--"}
        sides = [(r(lo), r(hi)) for r, (lo, hi) in zip(self.rulers, ball.box.bounds, strict=True)]
        for panel, pair in self.panels:
            if len(pair) == 2:
                (a, b), (c, d) = (sides[axis] for axis in pair)
                panel.add_artist(Ellipse(((a + b) / 2, (c + d) / 2), b - a, d - c, fill=False, zorder=3, **style))

    def finish(self, title: str) -> Figure:
        """The figure, with its title and legend."""
        figure = self.ax.figure.figure
        assert isinstance(figure, Figure)
        (figure.suptitle if len(self.panels) > 1 else self.ax.set_title)(title, fontsize=11, parse_math=False)
        if self.legend and self._own:
            add_legend(figure, self.legend)
        elif self.legend:
            self.ax.legend(self.legend.values(), self.legend, loc="upper right", fontsize=9)
        return figure


def add_legend(figure: Figure, handles: Mapping[str, Any]) -> None:
    """A legend below all panels, on one line if it fits."""
    fits = sum(len(label) + 6 for label in handles) < 14 * figure.get_figwidth()
    options: dict[str, Any] = {"frameon": False, "fontsize": 9, "handlelength": 1.4, "columnspacing": 1.4}
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=len(handles) if fits else 3, **options)


def _pairs(dimension: int) -> list[tuple[int, ...]]:
    if dimension <= 4:
        return list(combinations(range(dimension), min(dimension, 2)))
    firsts = [min(i, dimension - 2) for i in range(0, dimension, 2)]
    return [(i, i + 1) for i in firsts[:_MOST_PANELS]]


def _is_square(view: Box, pair: tuple[int, ...]) -> bool:
    """Whether the two sides are so alike that one scale suits both."""
    widths = [view.widths[axis] for axis in pair]
    return 2 * max(widths) <= 5 * min(widths)


def new_axes(count: int, view: Box) -> list[Axes]:
    """The panels of a new figure, in a shape that suits the view."""
    columns = 2 if count == 4 else min(count, 3)
    rows = -(-count // columns)
    if count > 1:
        size = (3.3 * columns, 3.1 * rows + 1.0)
    elif view.dimension == 2:
        shape = float(view.widths[1] / view.widths[0]) if _is_square(view, (0, 1)) else 0.7
        size = (7.2, 6.6 * shape + 1.4) if shape < 0.8 else (6.2, 6.5)
    else:
        size = (7.2, 4.0)
    figure = _Picture(figsize=size, dpi=110, layout="constrained")
    return [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
