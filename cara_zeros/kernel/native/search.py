"""Depth-first branch and prune over the boxes of the stack."""

from __future__ import annotations

from cara_zeros.kernel.layout import WAVE_DEPTH, Array, Span, Workspace
from cara_zeros.kernel.native.bisection import cutting_point, is_divisible, variable_to_cut, weigh_variables
from cara_zeros.kernel.native.certification import certify
from cara_zeros.kernel.native.cost_benefit import end_box
from cara_zeros.kernel.native.evaluation import differentiate, evaluate
from cara_zeros.kernel.native.language import native
from cara_zeros.kernel.native.primitives import INFINITY, exactly, is_raised, span
from cara_zeros.kernel.native.propagation import enter
from cara_zeros.kernel.native.pruning import CONVERGED, REFUTED, prune
from cara_zeros.kernel.native.spans import copy, middle, square


@native
def _misses_ball(w: Workspace, box: Array[Span]) -> bool:
    if w.ball[0] == INFINITY:
        return False
    distance = exactly(0.0)
    for j in range(w.dimension):
        distance = distance + square(box[j] - exactly(w.ball[j + 1]))
    return distance.lo > square(exactly(w.ball[0])).hi


@native
def _is_known(w: Workspace) -> bool:
    """Whether the current box lies in the isolation of one of the latest zeros."""
    n = w.dimension
    for index in range(max(0, w.found - 4), w.found):
        isolation, inside = w.zeros + (2 * index + 1) * n, True
        for j in range(n):
            inside &= w.ranges[j] <= isolation[j]
        if inside:
            return True
    return False


@native
def _settle_by_proof(w: Workspace) -> bool:
    """Try to prove that the current box holds one zero at most, and record it."""
    n = w.dimension
    if _is_known(w):
        return True
    enclosure = w.zeros + 2 * w.found * n
    if not certify(w, w.ranges, enclosure, enclosure + n):
        return False
    for j in range(n):
        if (enclosure[j] & w.ranges[j]).empty:
            return True
    w.found += 1
    return True


@native
def _is_all_noise(w: Workspace) -> bool:
    """Whether f differs from an affine map on the box by no more than the rounding at its centre."""
    n = w.dimension
    smooth = differentiate(w, w.ranges)
    if not (smooth or evaluate(w, w.ranges)):
        return False
    for i in range(n):
        w.error[i] = 0.0 if smooth else w.values[w.rows[i]].width
        for j in range(n if smooth else 0):
            w.error[i] += w.jacobian[i * n + j].width * w.ranges[j].width
        w.point[i] = exactly(middle(w.ranges[i]))
    if not evaluate(w, w.point):
        return False
    for i in range(n):
        if not w.error[i] <= 32.0 * w.values[w.rows[i]].width < INFINITY:
            return False
    return True


@native
def _is_tiny(w: Workspace) -> bool:
    wide = False
    for j in range(w.dimension):
        wide |= w.ranges[j].width > w.least_width[j] and is_divisible(w.ranges[j])
    return not wide


@native
def _give_up(w: Workspace, depth: int) -> None:
    """Set the current box aside, with all that is left of its ancestor at the wave's depth."""
    n = w.dimension
    hull = w.deferred + w.deferrals * n
    copy(hull, w.ranges, n)
    while w.height > 0 and w.depths[w.height - 1] > WAVE_DEPTH:
        w.height -= 1
        for j in range(n):
            hull[j] = hull[j] | w.stack[w.height * n + j]
    w.hopeless[w.deferrals] = int(depth <= WAVE_DEPTH)
    w.deferrals += 1


@native
def _bisect(w: Workspace, variable: int, depth: int) -> None:
    n, x = w.dimension, w.ranges[variable]
    cut = cutting_point(x)
    far, near = span(x.lo, cut), span(cut, x.hi)
    if cut > 0.0:
        far, near = near, far
    # The half nearer to 0 goes first: only at 0 can bisection go on without meeting rounding.
    for half in range(2):
        copy(w.stack + w.height * n, w.ranges, n)
        w.stack[w.height * n + variable] = near if half else far
        w.depths[w.height] = depth + 1
        w.height += 1


@native
def search(w: Workspace) -> None:
    """Work on the stack until it is empty, the quota is spent, a list is full or `stop` is raised.

    Every zero in the boxes taken off the stack is then in `zeros`, `deferred` or the stack.
    """
    while w.height > 0 and w.work < w.quota and w.found < w.room and w.deferrals < w.room and not is_raised(w.stop):
        w.height -= 1
        w.boxes += 1
        box, depth = w.stack + w.height * w.dimension, w.depths[w.height]
        copy(w.entered, box, w.dimension)
        start = w.work
        state = prune(w) if not _misses_ball(w, box) and enter(w, box) else REFUTED
        end_box(w, w.work - start)
        if state == REFUTED:
            continue
        weigh_variables(w)
        variable = variable_to_cut(w)
        stuck = variable < 0 or depth >= w.deepest or _is_tiny(w)
        if state == CONVERGED or stuck or depth % 6 == 5:
            if _settle_by_proof(w):
                continue
            stuck = stuck or _is_all_noise(w)
        if stuck:
            _give_up(w, depth)
        else:
            _bisect(w, variable, depth)
