"""The choice of the variable to cut, and of the place. Any choice is sound."""

from __future__ import annotations

from cara_zeros.kernel import layout as op
from cara_zeros.kernel.layout import Workspace
from cara_zeros.kernel.native.evaluation import differentiate_node
from cara_zeros.kernel.native.lanes import padded
from cara_zeros.kernel.native.language import native
from cara_zeros.kernel.native.primitives import TINY, ULP, Span, exactly, greater, lesser


@native
def is_divisible(x: Span) -> bool:
    """Whether an interval is wide enough, for doubles, to be worth cutting."""
    return x.width > 16.0 * ULP * x.magnitude + 2.0**40 * TINY


@native
def _trace_variation(w: Workspace) -> None:
    """Estimate by how much each node varies over the box, and put each edge's part of that in `w.shares`."""
    variation = w.variation
    for j in range(w.dimension):
        variation[j] = w.ranges[j].width if is_divisible(w.ranges[j]) else 0.0
    for node in range(w.dimension, w.core):
        kind, first, last = w.kind[node], w.first_edge[node], w.first_edge[node + 1]
        linear = kind <= op.SUM
        smooth = not linear and differentiate_node(w, node, w.ranges, w.ranges[node])
        total = TINY
        for e in range(first, last):
            child = w.child[e]
            rate = abs(w.factor[e]) if linear else w.partials[e].magnitude if smooth else 1.0
            if kind == op.QUADRATIC:
                rate = (2.0 * w.ranges[child] + exactly(w.factor[e])).magnitude if e == first else 0.0
            w.shares[e] = lesser(lesser(rate, 1e300) * variation[child], 1e300)
            total += w.shares[e]
        for e in range(first, last):
            w.shares[e] /= total
        variation[node] = total if linear or smooth else greater(total, lesser(w.ranges[node].width, 1e300))


@native
def weigh_variables(w: Workspace) -> None:
    """Put in `w.influence` each variable's share in the variation of the equations, summed over them."""
    _trace_variation(w)
    influence = w.influence
    for node in range(w.core):
        influence[node] = w.tuning[12] if w.kind[node] == op.ROW else 0.0
    if w.tuning[13] > 0:
        n, stride = w.dimension, padded(w.dimension)
        for i in range(n):
            total = TINY
            if w.tuning[14] > 0:
                for node in range(n, w.core):
                    total += lesser(abs(w.gradients[node * stride + i]) * w.remainder[node].width, 1e300) if w.gradients[node * stride + i] != 0.0 else 0.0
                total += w.tuning[15] * w.variation[w.rows[i]]
            else:
                total += w.variation[w.rows[i]]
            for node in range(n, w.core):
                if w.gradients[node * stride + i] != 0.0 and w.kind[node] > op.QUADRATIC:
                    influence[node] += w.tuning[13] * lesser(abs(w.gradients[node * stride + i]) * w.remainder[node].width, 1e300) / total
    for node in range(w.core - 1, w.dimension - 1, -1):
        for e in range(w.first_edge[node], w.first_edge[node + 1]):
            influence[w.child[e]] += influence[node] * w.shares[e]
    w.work += 4 * w.first_edge[w.core]


@native
def most_influential(w: Workspace) -> int:
    """The divisible variable of greatest influence that has not been taken yet, or -1."""
    best = -1
    for j in range(w.dimension):
        if w.influence[j] >= 0.0 and is_divisible(w.ranges[j]) and (best < 0 or w.influence[j] > w.influence[best]):
            best = j
    if best >= 0:
        w.influence[best] = -1.0
    return best


@native
def cutting_point(x: Span) -> float:
    """A member a little off the centre, where zeros are seldom put."""
    return 0.5173 * x.lo + 0.4827 * x.hi
