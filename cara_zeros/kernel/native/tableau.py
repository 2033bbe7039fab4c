"""The relaxation as a matrix of doubles, from which good combinations of equations are guessed.

Row i says that the sum of `tableau[i, c] * t_c` is `right_side[i]`, for some |t_c| <= `radius[c]`.
The columns are the centred variables, a slack for each equation, and the remainders that several
equations share. The slack columns start as the identity, so they always hold a row's multipliers.
Nothing here is trusted: only `apply_combination` narrows a range.
"""

from __future__ import annotations

from cara_zeros.kernel.layout import LANES, Array, Workspace
from cara_zeros.kernel.native.lanes import add_multiple, clear, each, is_zero, load, padded, store, weighted_norm
from cara_zeros.kernel.native.language import native
from cara_zeros.kernel.native.primitives import INFINITY, TINY, ULP, is_raised
from cara_zeros.kernel.native.relaxation import apply_combination
from cara_zeros.kernel.native.spans import middle

WORTH_PROVING = 0.9  # a bound that cuts a radius to this part
_STRIP = 16 * LANES  # a pivot skips the strips of columns in which its row is zero


@native
def row_of(w: Workspace, i: int) -> Array[float]:
    """A row of the tableau."""
    return w.tableau + i * w.most_columns


@native
def start_tableau(w: Workspace) -> None:
    """Make the tableau the identity on the slack columns, which are its basis."""
    n = w.dimension
    clear(w.tableau, n * w.most_columns)
    clear(w.radius, w.most_columns)
    for i in range(n):
        row_of(w, i)[n + i] = 1.0
        w.basis[i], w.right_side[i] = n + i, 0.0
    w.columns = padded(2 * n)


@native
def _accumulate_gradients(w: Workspace) -> None:
    """Put the derivatives of all the relaxed equations by each node in `w.gradients`."""
    n, stride = w.dimension, padded(w.dimension)
    clear(w.gradients, w.nodes * stride)
    for i in range(n):
        w.gradients[w.rows[i] * stride + i] = 1.0
    for node in range(w.nodes - 1, n - 1, -1):
        for e in range(w.first_edge[node], w.first_edge[node + 1]):
            add_multiple(w.gradients + w.child[e] * stride, w.slope[e], w.gradients + node * stride, stride)
    w.work += (w.first_edge[w.nodes] + w.nodes) * (1 + stride // LANES) + n * w.nodes


@native
def fill_tableau(w: Workspace) -> None:
    """Write down the current relaxation."""
    n, stride = w.dimension, padded(w.dimension)
    _accumulate_gradients(w)
    start_tableau(w)
    columns, slacks = 2 * n, w.radius + n
    for node in range(w.nodes):
        gradient = w.gradients + node * stride
        part = w.ranges[node] if node < n else w.remainder[node]
        if part.magnitude == 0.0 and node >= n:
            continue
        centre, radius, column = middle(part), 0.5 * part.width, -1
        if node < n:
            column, w.centre[node] = node, centre
        elif columns < w.most_columns and 64.0 * ULP * abs(centre) < radius < INFINITY:
            users = 0
            for i in range(n):
                users += int(gradient[i] != 0.0)
            if users > 1:
                column = columns
                columns += 1
        slack = 4.0 * ULP * abs(centre) + (radius if column < 0 else 0.0)
        for i in range(n):
            w.right_side[i] -= gradient[i] * centre if gradient[i] != 0.0 else 0.0
            slacks[i] += abs(gradient[i]) * slack if gradient[i] != 0.0 else 0.0
        if column >= 0:
            w.radius[column] = radius + TINY
            for i in range(n):
                row_of(w, i)[column] = gradient[i]
    w.columns = padded(columns)
    for i in range(n):
        if not abs(w.right_side[i]) + slacks[i] < INFINITY:
            clear(row_of(w, i), w.columns)
            row_of(w, i)[n + i], w.right_side[i], slacks[i] = 1.0, 0.0, 1.0


@native
def pivot(w: Workspace, i: int, column: int) -> None:
    """Make a column the unit vector of row i."""
    source = row_of(w, i)
    scale = 1.0 / source[column]
    for c in range(0, w.columns, LANES):
        store(source, c, each(scale) * load(source, c))
    source[column] = 1.0
    w.right_side[i] *= scale
    w.basis[i] = column
    factors, touched = w.pivot_column, 1
    for other in range(w.dimension):
        factors[other] = 0.0 if other == i else row_of(w, other)[column]
        w.right_side[other] -= factors[other] * w.right_side[i] if factors[other] != 0.0 else 0.0
        touched += int(factors[other] != 0.0)
    w.work += 10 + w.dimension + w.columns // 8
    for start in range(0, w.columns, _STRIP):
        count = min(_STRIP, w.columns - start)
        if w.columns <= _STRIP or not is_zero(source + start, count):
            w.work += touched * (2 + count // 16)
            for other in range(w.dimension):
                if factors[other] != 0.0:
                    add_multiple(row_of(w, other) + start, -factors[other], source + start, count)


@native
def eliminate(w: Workspace) -> int:
    """Bring variables into the basis by Gauss-Jordan elimination, and give their number."""
    rank = 0
    for i in range(w.dimension):
        row, best = row_of(w, i), -1
        largest = 1e-13 * weighted_norm(row, w.radius, w.columns)
        for j in range(w.dimension):
            if abs(row[j]) * w.radius[j] > largest:
                largest, best = abs(row[j]) * w.radius[j], j
        if best >= 0 and not is_raised(w.stop):
            pivot(w, i, best)
            rank += 1
    return rank


@native
def apply_row(w: Workspace, i: int) -> bool:
    """Narrow the box by a row, and the tableau with it. False means that no zero is left."""
    if not apply_combination(w, row_of(w, i) + w.dimension):
        return False
    j = w.basis[i]
    if j < w.dimension:
        centre = middle(w.ranges[j])
        w.right_side[i] -= centre - w.centre[j]
        w.centre[j], w.radius[j] = centre, 0.5 * w.ranges[j].width + TINY
    return True


@native
def refute_by_rows(w: Workspace) -> bool:
    """Try the rows that seem to have no solution. False means that no zero is left."""
    for i in range(w.dimension):
        if abs(w.right_side[i]) > weighted_norm(row_of(w, i), w.radius, w.columns) and not apply_row(w, i):
            return False
    return True


@native
def narrow_by_rows(w: Workspace) -> bool:
    """Apply the rows that promise to narrow their variable. False means that no zero is left."""
    for i in range(w.dimension):
        radius, offset = w.radius[w.basis[i]], abs(w.right_side[i])
        reach = weighted_norm(row_of(w, i), w.radius, w.columns) - radius
        promising = w.basis[i] < w.dimension and reach - offset < WORTH_PROVING * radius
        if promising and not is_raised(w.stop) and not apply_row(w, i):
            return False
    return True
