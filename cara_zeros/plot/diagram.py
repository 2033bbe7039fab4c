"""A bifurcation diagram. The branches are followed in floating point from the proven equilibria of each range."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cara import Box, Interval, Real
from cara.formulas import Program
from cara.wording import counted
from cara_zeros.bifurcation import DiagramSurvey, ParameterRange
from cara_zeros.plot.canvas import BLUE, GREEN, INK, ORANGE, PURPLE, RED, Canvas

_NODES = 60
_MOST_STEPS = 400
_MOST_LABELS = 24
_NO_GAP = Fraction(1, 2**390)
_NOISE = 1e-12
_MARKS = {"fold": ("o", INK), "hopf": ("s", GREEN), "branch": ("D", PURPLE), "boundary": ("^", ORANGE)}
_LINES: dict[str, dict[str, Any]] = {
    "stable": {"color": BLUE, "linewidth": 2},
    "unstable": {"color": RED, "linewidth": 1.4, "linestyle": "--"},
}
_LABEL_SIZE = np.array([0.16, 0.06])
_UNRESOLVED: dict[str, Any] = {"facecolor": "#EEEEEE", "edgecolor": "#AAAAAA", "linewidth": 1, "zorder": 0}


def draw_diagram(found: DiagramSurvey, axis: int, ax: Axes | None) -> Figure:
    """One variable against the parameter."""
    field = found._field
    program = Program.of(field.question.equations, field.names).without_holes()
    curves = [pair for each in found.ranges for pair in _branches(program, each)]
    marks = [(event.kind, _near(event.parameter), _near(event.point[axis])) for event in found.events]
    heights = [*(Fraction(z[axis]) for _, curve in curves for z in curve), *(height for _, _, height in marks)]
    ends = [_near(end) for end in (found._side.lower, found._side.upper) if end is not None]
    proven = [*(height for *_, height in marks), *(_near(q.point[axis]) for r in found.ranges for q in r.equilibria)]
    view = _level_view(proven, curves, axis) or _view(heights, _evenly(curves, axis))
    canvas = Canvas(Box([ends, view]), (found.parameter, found.variables[axis]), ax)
    panel, (across, up) = canvas.ax, canvas.rulers
    panel.set_aspect("auto")
    for label, curve in curves:
        xs, ys = [across(Fraction(z[-1])) for z in curve], [up(Fraction(z[axis])) for z in curve]
        panel.plot(xs, ys, scalex=False, scaley=False, gid=label, **_LINES[label])
        canvas.explain(label, Line2D([], [], **_LINES[label]))
    for kind, (marker, colour) in _MARKS.items():
        canvas.points([at for other, *at in marks if other == kind], kind, marker=marker, color=colour, markersize=7)
    for kind, p, height in dict.fromkeys(marks) if len(marks) <= _MOST_LABELS else ():
        _label(panel, f"{kind} {float(p):.4g}", (across(p), up(height)))
    for region in found.unresolved:
        panel.axvspan(*(across(end or Fraction(0)) for end in region.bounds[0]), gid="unresolved", **_UNRESOLVED)
        canvas.explain("unresolved", Patch(**_UNRESOLVED))
    return canvas.finish(f"{'Exactly' if found.complete else 'At least'} {counted(len(marks), 'event')}")


def _label(panel: Axes, text: str, at: tuple[float, float]) -> None:
    """In the corner beside the point that has the least drawn in it."""
    shares = panel.transLimits.transform
    centre, drawn = shares(at), np.concatenate([shares(line.get_xydata()) for line in panel.lines])

    def crowding(corner: tuple[int, int]) -> float:
        offsets, far = (drawn - centre) * corner / _LABEL_SIZE, centre + _LABEL_SIZE * corner
        return float(((offsets > 0.1) & (offsets < 1)).all(axis=1).sum() + 1e6 * ((far < 0) | (far > 1)).any())

    x, y = min(((1, 1), (-1, 1), (1, -1), (-1, -1)), key=crowding)
    sides: dict[str, Any] = {"ha": "left" if x > 0 else "right", "va": "bottom" if y > 0 else "top"}
    panel.annotate(text, at, (6 * x, 4 * y), textcoords="offset points", fontsize=8, **sides)


def _near(x: Real) -> Fraction:
    return x.approximate(400) if x.exact is None else x.exact


def _evenly(curves: list[tuple[str, list[Any]]], axis: int) -> Iterator[Fraction]:
    """Heights at even steps of the parameter. The nodes themselves crowd where a branch is steep."""
    for _, curve in curves:
        values = [z[-1] for z in curve]
        places = np.searchsorted(values, np.linspace(values[0], values[-1], _NODES))
        yield from (Fraction(curve[min(place, len(curve) - 1)][axis]) for place in places)


def _level_view(
    proven: list[Fraction], curves: list[tuple[str, list[Any]]], axis: int
) -> tuple[Fraction, Fraction] | None:
    """One round a variable that does not move. A view that fitted its branches would show only rounding errors."""
    if not proven or max(proven) - min(proven) > _NO_GAP:
        return None
    level = proven[0] if abs(proven[0]) > _NO_GAP else Fraction(0)
    for z in (z for _, curve in curves for z in curve):
        if abs(z[axis] - float(level)) > _NOISE * (abs(float(level)) or np.abs(z).max()):
            return None
    margin = abs(level) / 2 or Fraction(1)
    return level - margin, level + margin


def _view(heights: list[Fraction], even: Iterator[Fraction]) -> tuple[Fraction, Fraction]:
    """A branch that runs off to infinity does not set it."""
    values = sorted(heights) or [Fraction(0)]
    usual = sorted(even) or values
    lower, upper = usual[len(usual) // 6], usual[-1 - len(usual) // 6]
    if lower < upper:
        values = [x for x in values if lower - 10 * (upper - lower) <= x <= upper + 10 * (upper - lower)]
    margin = (values[-1] - values[0]) / 25 or abs(values[0]) / 2 or Fraction(1)
    return values[0] - margin, values[-1] + margin


def _branches(program: Program, each: ParameterRange) -> Iterator[tuple[str, list[Any]]]:
    for q in each.equilibria:
        try:
            start = np.array([*map(float, q.point), float(each.sample)])
            left, right = (list(_followed(program, start, float(end))) for end in (each.lower, each.upper))
        except OverflowError:
            continue
        yield "unstable" if q.unstable_dimension else "stable", [*left[::-1], start, *right]


def _followed(program: Program, z: Any, end: float) -> Iterator[Any]:
    """Towards an end of the range, in steps that shrink there, as a fold needs."""
    shares = np.sin(np.linspace(0, np.pi / 2 * (1 - 0.1 / _NODES), _NODES))[:0:-1]
    targets = list(z[-1] + (end - z[-1]) * shares)
    for _ in range(_MOST_STEPS):
        if not targets:
            return
        if (found := _stepped(program, z, targets[-1])) is None:
            targets.append((z[-1] + targets[-1]) / 2)
        else:
            targets.pop()
            yield (z := found)


def _stepped(program: Program, start: Any, target: float) -> Any:
    """A step along the tangent, and then Newton's method. None if that corrects so much that it may change branches."""
    z, sizes = np.append(start[:-1], target), []
    for at in (start, *[z] * 6):
        found = program.enclose([Interval.from_floats(x, x) for x in at], 53, jacobian=True)
        pairs = zip(found.jacobian, found.values, strict=False)
        rows = np.array([[x.floats()[0] for x in (*row, value)] for row, value in pairs])
        if not len(rows) or not np.isfinite(rows).all():
            return None
        right = rows[:, -2] * (target - start[-1]) if at is start else rows[:, -1]
        try:
            z[:-1] -= (change := np.linalg.lstsq(rows[:, :-2], right, rcond=0)[0])
        except np.linalg.LinAlgError:
            return None
        if not np.isfinite(z).all():
            return None
        sizes.append(np.abs(change).max())
        if at is not start and sizes[-1] <= 1e-9 * np.abs(z[:-1]).max() + 1e-4 * sizes[0]:
            return z if sum(sizes[1:]) <= sizes[0] / 2 + 1e-3 * np.abs(z[:-1]).max() else None
    return None
