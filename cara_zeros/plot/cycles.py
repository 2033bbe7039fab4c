"""The phase portrait of a planar field, with its limit cycles."""

from functools import reduce
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cara import Box
from cara.wording import counted
from cara_zeros.cycles import CycleSurvey
from cara_zeros.plot.canvas import INK, PURPLE
from cara_zeros.plot.portrait import portrait_canvas
from cara_zeros.plot.zeros import draw_unresolved
from cara_zeros.zero_set.operator import brief_survey

_STYLES: dict[str, dict[str, Any]] = {
    "stable": {"color": INK, "linewidth": 2.6},
    "unstable": {"color": PURPLE, "linewidth": 2.6, "linestyle": (0, (1.6, 0.8))},
}
_SMALL = 8


def draw_cycles(found: CycleSurvey, view: Box | None, ax: Axes | None) -> Figure:
    """See `plot_portrait`."""
    equilibria = found.equilibria.survey() if found.complete else brief_survey(found.equilibria)
    canvas = portrait_canvas(equilibria, _default_view(found) if view is None else view, ax)
    for cycle, outline in zip(found.cycles, found.outlines, strict=True):
        style, label = _STYLES[cycle.stability], f"{cycle.stability} cycle"
        x, y = ([ruler(point[axis]) for point in (*outline, outline[0])] for axis, ruler in enumerate(canvas.rulers))
        canvas.ax.plot(x, y, scalex=False, scaley=False, zorder=4.5, gid=label, **style)
        canvas.explain(label, Line2D([], [], **style))
    draw_unresolved(canvas, [(obstacle.box, obstacle.reason) for obstacle in found.unresolved])
    title = f"{'Exactly' if found.complete else 'Undecided: at least'} {counted(found.proven, 'limit cycle')}"
    if not found.proven:
        title = "No periodic orbit" if found.complete else "Undecided: no limit cycle is proven"
    return canvas.finish(title + " (part of the box is shown)" * (not canvas.view.encloses(found.function.box)))


def _default_view(found: CycleSurvey) -> Box:
    """The whole box; but if the cycles and all that is unresolved would be tiny, a box round them."""
    whole = found.function.box
    if not found.outlines:
        return whole
    hulls = [Box([(min(side), max(side)) for side in zip(*outline, strict=True)]) for outline in found.outlines]
    hull = reduce(Box.hull, [*hulls, *(obstacle.box for obstacle in found.unresolved)])
    if any(_SMALL * part > width for part, width in zip(hull.widths, whole.widths, strict=True)):
        return whole
    return Box([(c - width, c + width) for c, width in zip(hull.centre, hull.widths, strict=True)])
