"""The picture of a compact set."""

from fractions import Fraction
from functools import reduce

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cara import Box, CompactSet
from cara.arithmetic import ceil_log2
from cara.formulas import default_variables
from cara_zeros.plot.canvas import BLUE, PALE, Canvas

_PIXEL_BITS = {1: 8, 2: 6}
_FINEST = 64
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _fitting_accuracy(compact: CompactSet) -> int:
    """The first term whose error is small beside the set. A single point has no size, and gets a fixed one."""
    bits, k = _PIXEL_BITS.get(compact.dimension, 4), 0
    while k < _FINEST and (boxes := compact.name[k]):
        size = max(reduce(Box.hull, boxes).widths)
        if size * 2**k > 8:
            return max(k, bits + 1 - ceil_log2(size))
        k += 2 + k // 4 * (size == 0)
    return bits


def draw_set(compact: CompactSet, accuracy: int | None, ax: Axes | None) -> Figure:
    """See `plot_set`."""
    k, dimension = _fitting_accuracy(compact) if accuracy is None else accuracy, compact.dimension
    boxes = compact.name[k]
    error = Fraction(1, 2**k)
    view = reduce(Box.hull, boxes).widened(error) if boxes else Box.unit(dimension)
    # A thin set is shown in a view of a fair shape.
    reach = max(max(view.widths) / 4, 4 * error)
    view = view.hull(Box.around(view.centre, reach))
    canvas = Canvas(view, default_variables(dimension), ax)
    if dimension == 1:
        canvas.ax.set(ylim=(-1, 1), yticks=[])
        if ax is None:
            canvas.ax.figure.set(figheight=2)
    solid = [box for box in boxes if any(box.widths)]
    canvas.boxes(solid, f"term {k}", (0.4, 0.6), facecolor=BLUE, edgecolor=BLUE, linewidth=0.5, zorder=3)
    points = [box.centre for box in boxes if not any(box.widths)]
    canvas.points(points, f"term {k}", marker="o", markersize=4 if len(points) < 200 else 1.5, color=BLUE, mew=0)
    margins = (box.widened(error) for box in boxes)
    canvas.boxes(margins, "the set lies in here", (0.3, 0.7), facecolor=PALE, edgecolor=PALE, linewidth=0.3)
    return canvas.finish(f"A compact set, to within 2{str(-k).translate(_RAISED)}" if boxes else "The empty set")
