"""Depth-first branch and prune over the boxes of the stack."""

from __future__ import annotations

from cara_zeros.kernel.layout import Array, Workspace
from cara_zeros.kernel.native.bisection import cutting_point, is_divisible, most_influential, weigh_variables
from cara_zeros.kernel.native.certification import certify
from cara_zeros.kernel.native.evaluation import evaluate
from cara_zeros.kernel.native.language import native
from cara_zeros.kernel.native.primitives import INFINITY, Span, exactly, greater, is_raised, lesser, span
from cara_zeros.kernel.native.propagation import enter, propagate
from cara_zeros.kernel.native.relaxation import relax
from cara_zeros.kernel.native.shaving import shave
from cara_zeros.kernel.native.simplex import optimize
from cara_zeros.kernel.native.spans import absolute, copy, has_zero, middle, square
from cara_zeros.kernel.native.tableau import eliminate, fill_tableau, narrow_by_rows, refute_by_rows

SETTLED, OPEN, CONVERGED = range(3)
WAVE_DEPTH = 4


@native
def _misses_ball(w: Workspace, box: Array[Span]) -> bool:
    if w.ball[0] == INFINITY:
        return False
    distance = exactly(0.0)
    for j in range(w.dimension):
        distance = distance + square(box[j] - exactly(w.ball[j + 1]))
    return distance.lo > square(exactly(w.ball[0])).hi


@native
def _shrinkage(w: Workspace, before: Array[Span]) -> tuple[float, float]:
    size = 0.0
    for j in range(w.dimension):
        size = greater(w.ranges[j].magnitude, size)
    best, worst = 1.0, 0.0
    for j in range(w.dimension):
        x = w.ranges[j]
        if is_divisible(before[j]):
            ratio = x.width / before[j].width
            best = lesser(ratio, best)
            if x.width > 1e-9 * x.magnitude + 1e-14 * size:
                worst = greater(ratio, worst)
    return best, worst


@native
def _prune(w: Workspace) -> int:
    n = w.dimension
    for round in range(40):
        copy(w.previous, w.ranges, n)
        if w.tuning[6] > 0 and round == 0:
            weigh_variables(w)
            for _ in range(int(w.tuning[6])):
                j = most_influential(w)
                if j >= 0 and not shave(w, j, int(w.tuning[7])):
                    return SETTLED
        relax(w)
        fill_tableau(w)
        if not refute_by_rows(w):
            return SETTLED
        eliminate(w)
        if not narrow_by_rows(w):
            return SETTLED
        best, worst = _shrinkage(w, w.previous)
        if w.tuning[8] > 0 and worst > 0.5 and not optimize(w):
            return SETTLED
        if not propagate(w):
            return SETTLED
        best, worst = _shrinkage(w, w.previous)
        if worst < w.tuning[9]:
            return CONVERGED
        if best > w.tuning[10] or is_raised(w.stop):
            best, worst = _shrinkage(w, w.entered)
            return CONVERGED if worst < w.tuning[11] else OPEN
    return CONVERGED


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
    """Whether rounding at the centre of the box hides all that f does on it."""
    for j in range(w.dimension):
        w.point[j] = exactly(middle(w.ranges[j]))
    if not evaluate(w, w.point):
        return False
    for i in range(w.dimension):
        if not w.vagueness[i] <= 8.0 * w.values[w.rows[i]].width < INFINITY:
            return False
    return True


@native
def _give_up(w: Workspace, depth: int) -> None:
    """Set the current box aside, with all that is left of its ancestor at the wave's depth."""
    n = w.dimension
    hull = w.troubled + w.troubles * n
    copy(hull, w.ranges, n)
    while w.height > 0 and w.depths[w.height - 1] > WAVE_DEPTH:
        w.height -= 1
        for j in range(n):
            hull[j] = hull[j] | w.stack[w.height * n + j]
    w.hopeless[w.troubles] = int(depth <= WAVE_DEPTH)
    w.troubles += 1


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

    Every zero in the boxes taken off the stack is then in `zeros`, `troubled` or the stack.
    """
    while w.height > 0 and w.work < w.quota and w.found < w.room and w.troubles < w.room and not is_raised(w.stop):
        w.height -= 1
        w.boxes += 1
        box, depth = w.stack + w.height * w.dimension, w.depths[w.height]
        copy(w.entered, box, w.dimension)
        if _misses_ball(w, box) or not enter(w, box):
            continue
        state = _prune(w)
        if state == SETTLED:
            continue
        weigh_variables(w)
        variable = most_influential(w)
        stuck = variable < 0 or depth >= w.deepest
        if state == CONVERGED or stuck or depth % 6 == 5:
            if _settle_by_proof(w):
                continue
            stuck = (stuck or _is_all_noise(w))
        if stuck:
            _give_up(w, depth)
        else:
            _bisect(w, variable, depth)
