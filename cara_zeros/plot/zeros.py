"""The picture of a survey: zeros, cubes and unresolved regions."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import ceil

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from cara import Box, InvalidInput, Undecided
from cara.arithmetic import ceil_log2
from cara.effort import question
from cara_zeros.plot.canvas import GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, Canvas, decade, short
from cara_zeros.plot.curves import draw_graph, draw_zero_curves
from cara_zeros.plot.sampling import sample
from cara_zeros.zero_set import Survey
from cara_zeros.zero_set.fixed_point import Refinable

_REASONS = {"singular": RED, "boundary": PURPLE, "undefined": SKY, "effort": GREY}
_REASONS |= {"border": PURPLE, "unbounded": ORANGE, "underdetermined": RED, "continuum": RED, "conserved": RED}
_REASONS |= {"centre": GREEN, "degenerate": ORANGE, "separatrix": RED}
_DOT = Fraction(1, 50)


def draw_zeros(found: Survey, n0: int | None, view: Box | None, ax: Axes | None) -> Figure:
    """See `plot_zeros`."""
    canvas, variables = canvas_for(found, view, ax), found.function.variables
    if len(variables) == 1:
        draw_graph(canvas, sample(found, canvas), f"f({short(variables[0])})")
    elif len(variables) == 2:
        width = 1.2 if found.proven < 200 else 0.4
        draw_zero_curves(canvas, sample(found, canvas), width)
    style = {
        "marker": "o",
        "markersize": marker_size(found.proven, len(variables)) * 0.65,
        "color": INK,
        "markeredgewidth": 0,
    }
    canvas.points(places(found.zeros, canvas.view), "zero", **style)
    style |= {"markerfacecolor": "white", "markeredgewidth": 1.2, "markersize": 5.5}
    canvas.points(places(found.boundary_zeros, canvas.view), "zero at the boundary", **style)
    with suppress(Undecided):
        cubes = found.cubes(_fitting(canvas.view) if n0 is None else n0)
        label = f"cube of side {Fraction(1, cubes.n)}" if cubes.n < 10**9 else "cube"
        if min(canvas.view.widths) * cubes.n < 300:
            colours = {"facecolor": to_rgba(GREEN, 0.2), "edgecolor": GREEN}
            canvas.boxes(cubes.cubes, label, _round_the_axis(canvas.ax), linewidth=0.6, zorder=3, **colours)
    return finish(canvas, found, ("zero", "zeros"))


def _round_the_axis(ax: Axes) -> tuple[float, float]:
    """A band of the panel's height, with 0 in its middle."""
    _, level = (ax.transScale + ax.transLimits).transform((0, 0))
    return level - 0.05, level + 0.05


def _fitting(view: Box) -> int:
    """A round n for which a cube of side 1/n is a little larger than a marker."""
    wanted = 20 / min(view.widths)
    unit = Fraction(10) ** (decade(wanted) - 1)
    return ceil(next(unit * factor for factor in (1, 2, 5, 10, 20, 50, 100, 200) if unit * factor >= wanted))


def marker_size(count: int, dimension: int) -> float:
    """Smaller as the zeros crowd."""
    crowd = count * (8 if dimension == 1 else 1)
    return float(min(8, max(3, 70 / (crowd + 1) ** 0.5)))


def places(zeros: Sequence[Refinable], view: Box) -> list[tuple[Fraction, ...]]:
    """Each zero to a fraction of a pixel, or as well as is known when the effort runs out."""
    with suppress(Undecided), question():
        for zero in zeros:
            zero.enclosure(max(0, 12 - ceil_log2(min(view.widths))))
    return [Box.from_cell(zero.cell).centre for zero in zeros]


def _whole(found: Survey) -> Box:
    return found.within.box if found.within else found.function.box


def _default_view(found: Survey) -> Box:
    """The whole region; but if several zeros and all that is unresolved would be one dot, a box round them."""
    whole, zeros = _whole(found), (*found.zeros, *found.boundary_zeros)
    if len(zeros) < 2:
        return whole
    places(zeros, whole)
    hull = reduce(Box.hull, [*(Box.from_cell(zero.cell) for zero in zeros), *(r.box for r in found.unresolved)])
    share = max(part / width for part, width in zip(hull.widths, whole.widths, strict=True))
    if not 0 < share < _DOT:
        return whole
    close = Box([(c - share * width, c + share * width) for c, width in zip(hull.centre, whole.widths, strict=True)])
    return close.intersection(whole) or whole


def canvas_for(found: Survey, view: Box | None, ax: Axes | None) -> Canvas:
    """Empty axes for a survey."""
    box = found.function.box
    if view is None:
        return Canvas(_default_view(found), found.function.variables, ax)
    view = view if isinstance(view, Box) else Box(view)
    shown = view.intersection(box) if view.dimension == box.dimension else None
    if shown is None or not shown.volume:
        raise InvalidInput(f"the view {view} shows nothing of the box {box}")
    return Canvas(shown, found.function.variables, ax)


def finish(canvas: Canvas, found: Survey, nouns: tuple[str, str]) -> Figure:
    """Add the ball, the unresolved regions and the title."""
    if found.within is not None:
        canvas.outline(found.within)
    draw_unresolved(canvas, [(region.box, region.reason) for region in found.unresolved])
    title = f"{'Exactly' if found.complete else 'Undecided: at least'} {found.proven:,} {nouns[found.proven != 1]}"
    if not found.proven:
        title = f"No {nouns[0]}" if found.complete else f"Undecided: no {nouns[0]} is proven inside"
    if found.boundary_zeros:
        title += f", and {len(found.boundary_zeros):,} at the boundary"
    return canvas.finish(title + " (part of the box is shown)" * (not canvas.view.encloses(_whole(found))))


def draw_unresolved(canvas: Canvas, regions: Sequence[tuple[Box, str]]) -> None:
    """Boxes, in the colours of their reasons. One that is too small to see is drawn larger."""
    for reason, colour in _REASONS.items():
        boxes = [_visible(box, canvas.view) for box, why in regions if why == reason]
        style = {"facecolor": to_rgba(colour, 0.25), "edgecolor": colour, "linewidth": 1, "zorder": 4}
        canvas.boxes(boxes, f"unresolved ({reason})", (0, 1), **style)


def _visible(box: Box, view: Box) -> Box:
    share = _DOT if view.dimension > 1 else _DOT / 4
    return box.hull(Box([(c - share * w, c + share * w) for c, w in zip(box.centre, view.widths, strict=True)]))
