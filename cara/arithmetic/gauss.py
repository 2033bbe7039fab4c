"""Gauss–Legendre quadrature on a box, with a proven error for analytic functions.

If |f| ≤ M inside the ellipse with foci ±1 whose half-axes add up to ρ, the rule with n ≥ 2 points is off by at most
(64/15)·M/((ρ² − 1)·ρ^(2n − 2)) on [−1, 1] (Trefethen). Its weights are positive, so in a product of rules the errors of
the means along the axes add up.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from math import ceil, inf, prod
from typing import Any, Protocol, TypeVar

from flint import acb, arb

from cara.arithmetic.balls import ZERO, Arb, ball, log2_bound, precision
from cara.arithmetic.box import Box
from cara.arithmetic.interval import Interval
from cara.arithmetic.operations import OPERATIONS
from cara.effort import Budget

T = TypeVar("T")
_MOST_POINTS = 1 << 17
_POINTS_AT_ONCE = 64


class Integrand(Protocol):
    """Computes a function in any arithmetic, from its inputs, a conversion of constants, and a way to do one step."""

    def __call__(
        self, inputs: Sequence[T], constant: Callable[[Interval], T], operate: Callable[[str, list[Any]], T]
    ) -> T: ...


def _log2_size(function: Integrand, inputs: list[Any]) -> float:
    """A bound of log₂|f| on complex balls; inf unless every step is analytic there."""
    analytic = True

    def operate(name: str, args: list[Any]) -> Any:
        nonlocal analytic
        value = OPERATIONS[name].analytic(*args) if analytic else acb(0)
        analytic = analytic and value.is_finite()
        return value

    size = log2_bound(abs(function(inputs, lambda x: acb(x.to_ball()), operate)))
    return size if analytic else inf


def _sides(box: Box) -> list[tuple[Arb, Arb]]:
    return [(ball((lo + hi) / 2), ball((hi - lo) / 2)) for lo, hi in box.bounds]


def is_analytic(function: Integrand, box: Box) -> bool:
    """Whether the function is proven to be analytic on the box, so that the rule succeeds on parts of it."""
    with precision(2 * box.bits + 64):
        return _log2_size(function, [acb(centre + arb(0, radius)) for centre, radius in _sides(box)]) < inf


def _points_needed(function: Integrand, box: Box, axis: int, bits: int) -> tuple[float, float]:
    """For an error of 2**-bits in the mean along one axis, at the best ρ = 2**power; and a bound of log₂|f|."""
    sides, best, power = _sides(box), (inf, inf), 1
    inputs = [acb(centre + arb(0, radius)) for centre, radius in sides]
    while power <= bits + 1:
        centre, radius = sides[axis]
        rho = Fraction(2**power)
        across, up = (arb(0, radius * ball((rho + sign / rho) / 2)) for sign in (1, -1))
        inputs[axis] = acb(centre + across, up)
        size = max(_log2_size(function, inputs), -bits)
        # In a mean the factor is (32/15)/(ρ² − 1), which is below 1.
        count = max(2, 1 + ceil((size + bits) / (2 * power))) if size < inf else inf
        if count >= best[0] or count == inf:
            break
        best, power = (count, size), power + (power + 1) // 2
    return best


@lru_cache(64)
def _rule(count: int, bits: int) -> list[tuple[Arb, Arb]]:
    """The nodes, and their weights in a mean."""
    with precision(bits):
        half = [arb.legendre_p_root(count, n, weight=True) for n in range(count // 2)]
        return [(sign * node, weight / 2) for node, weight in half for sign in (1, -1)]


def gauss_mean(function: Integrand, box: Box, bits: int, guard: int, budget: Budget) -> Interval | None:
    """The mean over the box, within 2**-bits apart from rounding, which has `guard` bits more than the values need.

    None if the function is not proven to be analytic well round the box, or if that would take too many points.
    """
    with precision(2 * box.bits + 64):
        plans = [_points_needed(function, box, axis, bits + box.dimension) for axis in range(box.dimension)]
    if any(count > bits // 2 + 32 for count, _ in plans) or prod(count for count, _ in plans) > _MOST_POINTS:
        return None
    working = bits + guard + int(max(0, min(size for _, size in plans)))
    working += -working % 64
    # Few counts are used, and only even ones, so that rules are shared.
    rules = [_rule(int(count + -count % max(2, 1 << int(count).bit_length() >> 3)), working) for count, _ in plans]
    with precision(working):
        lines = [[(x + r * t, w) for t, w in rule] for (x, r), rule in zip(_sides(box), rules, strict=True)]
    points, total = product(*lines), ZERO
    while chunk := list(islice(points, _POINTS_AT_ONCE)):
        budget.check("computing an integral")
        with precision(working):
            for point in chunk:
                value = function([x for x, _ in point], Interval.to_ball, lambda name, xs: OPERATIONS[name].ball(*xs))
                total += prod((weight for _, weight in point), start=value)
    with precision(working):
        return Interval.from_ball(total) + Interval.error(bits)
