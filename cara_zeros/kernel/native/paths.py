"""Following the zeros of (1 − s)·f + s·g from s = 1 to 0, one path in each lane. Nothing here proves anything.

The start system is gᵢ = γᵢ·(xᵢ^dᵢ − 1). A complex number is two `Lanes`: its real parts, and then its imaginary parts.
"""

from __future__ import annotations

from cara_zeros.kernel.layout import LANES, Array, Workspace
from cara_zeros.kernel.native.lanes import Lanes, each, least, load, store, where_greater
from cara_zeros.kernel.native.language import native
from cara_zeros.kernel.native.primitives import INFINITY, greater, lesser, root

_PAIR = 2 * LANES
_FIRST_STEP = 0.05
_LEAST_STEP = 1e-9  # as a part of what is left
_FARTHEST = 1e10
_MOST_STEPS = 1500
# Places in `Workspace.lane_states`. `_PATH` is −1 in an idle lane, and `_TIME` is where the next evaluation is.
_PATH, _REST, _STEP, _STEPS, _TIME, _ERROR, _SIZE = (LANES * k for k in range(7))


@native
def _multiply(target: Array[float], a: Array[float], b: Array[float]) -> None:
    re, im, other_re, other_im = load(a, 0), load(a, LANES), load(b, 0), load(b, LANES)
    store(target, 0, re * other_re - im * other_im)
    store(target, LANES, re * other_im + im * other_re)


@native
def _evaluate(w: Workspace, x: Array[float]) -> None:
    """Row i of `bordered` becomes the gradient of fᵢ, and then fᵢ."""
    n, table = w.dimension, w.power_table
    store(table, 0, each(1.0))
    for k in range(1, w.monomials):
        _multiply(table + k * _PAIR, table + w.lower_monomial[k] * _PAIR, x + w.monomial_axis[k] * _PAIR)
    for i in range(n):
        for j in range(n + 1):
            re, im, number = each(0.0), each(0.0), i * (n + 1) + j
            for term in range(w.first_term[number], w.first_term[number + 1]):
                place, factor = w.term_monomial[term] * _PAIR, each(w.term_factor[term])
                re, im = re + factor * load(table, place), im + factor * load(table, place + LANES)
            store(w.bordered, (i * (n + 2) + j) * _PAIR, re)
            store(w.bordered, (i * (n + 2) + j) * _PAIR + LANES, im)


@native
def _blend(w: Workspace, x: Array[float]) -> None:
    """The rows become those of the homotopy, with right sides for the velocity and for Newton's correction."""
    n, s = w.dimension, load(w.lane_states, _TIME)
    rest = each(1.0) - s
    for i in range(n):
        row, gamma = w.bordered + i * (n + 2) * _PAIR, w.twists + 2 * i
        power = row + (n + 1) * _PAIR
        store(power, 0, each(gamma[0]))
        store(power, LANES, each(gamma[1]))
        for _ in range(w.equation_degree[i] - 1):
            _multiply(power, power, x + i * _PAIR)
        for j in range(0, n * _PAIR, LANES):
            store(row, j, rest * load(row, j))
        for part in range(0, _PAIR, LANES):
            slope = s * each(1.0 * w.equation_degree[i]) * load(power, part)
            store(row, i * _PAIR + part, load(row, i * _PAIR + part) + slope)
        _multiply(power, power, x + i * _PAIR)
        for part in range(2):
            f, g = load(row, n * _PAIR + part * LANES), load(power, part * LANES) - each(gamma[part])
            store(row, n * _PAIR + part * LANES, f - g)
            store(power, part * LANES, each(0.0) - rest * f - s * g)


@native
def _take_multiple(target: Array[float], factor: Array[float], source: Array[float], count: int) -> None:
    re, im = load(factor, 0), load(factor, LANES)
    for j in range(0, count * _PAIR, _PAIR):
        a, b = load(source, j), load(source, j + LANES)
        store(target, j, load(target, j) - re * a + im * b)
        store(target, j + LANES, load(target, j + LANES) - re * b - im * a)


@native
def _solve(w: Workspace) -> None:
    """The last two columns become the solutions. A lane swaps two rows only for a pivot that is far larger."""
    n = w.dimension
    width = (n + 2) * _PAIR
    for k in range(n):
        pivot = w.bordered + k * width + k * _PAIR
        for i in range(1, n - k):
            row = pivot + i * width
            own = each(16.0) * (abs(load(pivot, 0)) + abs(load(pivot, LANES)))
            other = abs(load(row, 0)) + abs(load(row, LANES))
            if least(where_greater(other, own, each(0.0), each(1.0))) == 0.0:
                for j in range(0, width - k * _PAIR, LANES):
                    a, b = load(pivot, j), load(row, j)
                    store(pivot, j, where_greater(other, own, b, a))
                    store(row, j, where_greater(other, own, a, b))
        re, im = load(pivot, 0), load(pivot, LANES)
        scale = each(1.0) / (re * re + im * im)
        store(pivot, 0, re * scale)
        store(pivot, LANES, each(0.0) - im * scale)
        for j in range(_PAIR, width - k * _PAIR, _PAIR):
            _multiply(pivot + j, pivot + j, pivot)
        for i in range(1, n - k):
            row = pivot + i * width
            _take_multiple(row + _PAIR, row, pivot + _PAIR, n + 1 - k)
    for k in range(n - 1, 0, -1):
        for i in range(k):
            row = w.bordered + i * width
            _take_multiple(row + n * _PAIR, row + k * _PAIR, w.bordered + k * width + n * _PAIR, 2)


@native
def _directions(w: Workspace, x: Array[float], share: float) -> None:
    """At a share of the step: the velocity goes into column n, and Newton's correction into the next."""
    states = w.lane_states
    store(states, _TIME, load(states, _REST) - each(share) * load(states, _STEP))
    _evaluate(w, x)
    _blend(w, x)
    _solve(w)


@native
def _add_column(w: Workspace, target: Array[float], source: Array[float], factor: Lanes, column: int) -> Lanes:
    """target = source + factor·column. Gives the size of the column."""
    n, size = w.dimension, each(0.0)
    for j in range(2 * n):
        entry = load(w.bordered, ((j >> 1) * (n + 2) + column) * _PAIR + (j & 1) * LANES)
        store(target, j * LANES, load(source, j * LANES) + factor * entry)
        size = where_greater(size, abs(entry), size, abs(entry))
    return size


@native
def _advance(w: Workspace, x: Array[float], velocity: Array[float], new: Array[float], trial: Array[float]) -> None:
    """A step of Runge and Kutta and two of Newton, into `new`. Its error is in units of the tolerance."""
    n, states = w.dimension, w.lane_states
    h, size = each(0.0) - load(states, _STEP), each(0.0)
    for j in range(0, n * _PAIR, LANES):
        store(trial, j, load(x, j) + each(0.5) * h * load(velocity, j))
        store(new, j, load(x, j) + each(1 / 6) * h * load(velocity, j))
    near, second = each(0.0), each(0.0)
    for stage in range(5):
        _directions(w, trial if stage < 3 else new, 0.5 if stage < 2 else 1.0)
        if stage < 2:
            _add_column(w, trial, x, each(0.5 * (stage + 1)) * h, n)
        factor = each(1.0) if stage > 2 else each(1 / 3 if stage < 2 else 1 / 6) * h
        near, second = second, _add_column(w, new, new, factor, n + (stage > 2))
    for j in range(0, n * _PAIR, LANES):
        size = where_greater(size, abs(load(new, j)), size, abs(load(new, j)))
    scale, tolerance = each(1.0) + size, each(w.twists[2 * n])
    # Newton's method contracts slowly where another path is near.
    far, slow = near / (tolerance * scale), second / (each(10.0) * tolerance * near + each(1e-10) * scale)
    store(states, _ERROR, where_greater(far, slow, far, slow))
    store(states, _SIZE, size)


@native
def _settle(w: Workspace, lane: int, x: Array[float], velocity: Array[float], new: Array[float]) -> bool:
    """Take the step of one lane or not, and choose the next. True if its path has ended."""
    n, state = w.dimension, w.lane_states + lane
    error, was_over = state[_ERROR], state[_REST] == 0.0
    if error <= 4.0:
        state[_REST] -= state[_STEP]
        for j in range(2 * n):
            x[j * LANES + lane] = new[j * LANES + lane]
            velocity[j * LANES + lane] = w.bordered[((j >> 1) * (n + 2) + n) * _PAIR + (j & 1) * LANES + lane]
    growth = lesser(greater(0.9 / root(root(error)), 0.25), 2.5) if error < INFINITY else 0.25
    state[_STEP] = lesser(state[_STEP] * growth if state[_STEPS] > 0.0 else _FIRST_STEP, state[_REST])
    state[_STEPS] += 1.0
    rest = state[_REST]
    goes_on = rest > w.twists[2 * n + 1] and state[_STEP] > _LEAST_STEP * rest and state[_STEPS] < _MOST_STEPS
    if not was_over and (rest == 0.0 or (goes_on and not (error <= 4.0 and state[_SIZE] > _FARTHEST))):
        return False  # at s = 0, one more step of length 0 polishes the end
    end = w.path_ends + int(state[_PATH]) * 2 * n
    for j in range(2 * n):
        end[j] = x[j * LANES + lane] if was_over else INFINITY
    return True


@native
def follow(w: Workspace) -> None:
    """Replace each start in `path_ends` by its end; by infinity if it seems to go there, or to a singular zero."""
    n, states = w.dimension, w.lane_states
    x, velocity = w.lane_points, w.lane_points + n * _PAIR
    new, trial = velocity + n * _PAIR, velocity + 2 * n * _PAIR
    store(states, _PATH, each(-1.0))
    begun, ended = 0, 0
    while ended < w.paths:
        for lane in range(LANES):
            if states[_PATH + lane] < 0.0:
                # The first step has length 0, and finds the velocity. An idle lane stays at a start.
                states[_PATH + lane] = 1.0 * begun if begun < w.paths else -1.0
                states[_REST + lane], states[_STEP + lane], states[_STEPS + lane] = 1.0, 0.0, 0.0
                for j in range(2 * n):
                    x[j * LANES + lane] = w.path_ends[begun * 2 * n + j] if begun < w.paths else 1.0 - (j & 1)
                    velocity[j * LANES + lane] = 0.0
                begun += 1
        _advance(w, x, velocity, new, trial)
        for lane in range(LANES):
            if states[_PATH + lane] >= 0.0 and _settle(w, lane, x, velocity, new):
                states[_PATH + lane] = -1.0
                ended += 1
