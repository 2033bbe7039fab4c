"""The integral of a function over its box: by Gauss's rules where it is an analytic formula, else by Taylor models."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from heapq import heappop, heappush
from itertools import count
from math import ceil, floor, inf, prod
from typing import Any, TypeVar

from cara.arithmetic import WHOLE_LINE, Box, Interval, ceil_log2, precision
from cara.arithmetic.adaptive import adaptive_integral
from cara.arithmetic.gauss import Integrand, gauss_mean, is_analytic
from cara.arithmetic.taylor_models import Blame, in_units
from cara.effort import Budget, question
from cara.formulas import Program
from cara.functions.numerics.cells import cell_of
from cara.functions.numerics.expansion import Expanded, Expansion, Piece
from cara.functions.numerics.protocol import SourceLike
from cara.functions.numerics.rescaling import on_rational_box, ratios
from cara.reals import Real

T = TypeVar("T")
_FINE = 40
"""Sums are kept in units of 2**-(k + _FINE)."""
_FIRST_ACCURACY = 4
_ARB_TRIES = 2
_Ends = tuple[Fraction, Fraction]


def enclose_integral(source: SourceLike, domain: Box, k: int) -> Interval:
    """An interval of width at most 2**-k round the integral of one component, which is proven to be defined."""
    if domain.is_rational:
        return _integral(source, domain, k)
    rescaled, onto = on_rational_box(source, domain)
    value = _integral(rescaled, onto, k + 2)
    size = k + int(max(0, value.log2_magnitude)) + 4
    factor = prod(ratios(domain, onto), start=Real(1)).enclosure(size)  # at most 1
    with precision(size + 64):
        return value * factor


def _suits_arb(program: Program, domain: Box, has_holes: bool) -> bool:
    """At a hole Arb's routine sees plain enclosures only. Unless those have a bound, it halves there in vain."""
    return domain.dimension == 1 and (not has_holes or _on_reals(program, 64, cell_of(domain, 0)[0]).is_bounded)


def _by_arb(program: Program, domain: Box, k: int) -> Interval | None:
    """For a formula in one variable. A result that is too wide shows how many more bits it needs."""
    bits = k + 24 + 2 * domain.bits
    with question() as budget:
        for _ in range(_ARB_TRIES):
            known = program.constants(bits)
            steps = [
                ("const", (), known.get(place, WHOLE_LINE)) if step.op == "const" or place in known else step
                for place, step in enumerate(program.steps[: program.outputs[0] + 1])
            ]
            on_reals = partial(_on_reals, program, bits)
            found = adaptive_integral(steps, on_reals, domain.bounds[0], k + 10, bits, budget)
            budget.check(f"computing an integral to {k} bits")
            if not -k < found.log2_width < min(max(found.log2_magnitude - bits / 2, 64), budget.bits):
                return found if found.log2_width <= -k else None
            bits += int(found.log2_width) + k + 24
    return None


def _on_reals(program: Program, bits: int, x: Interval) -> Interval:
    values = program.enclose([x], bits).values
    return values[0] if values else WHOLE_LINE


def _integral(source: SourceLike, domain: Box, k: int) -> Interval:
    program = source.formula
    if program and _suits_arb(program, domain, source.has_holes) and (quick := _by_arb(program, domain, k)):
        return quick
    function, scale = Expanded(source, domain, most_terms=4000), 2 ** (k + _FINE)
    goal = max(0, k + 2 + ceil_log2(domain.volume))
    queue: list[tuple[float, int, int, int, Piece, Expansion]] = []
    serials, lower, upper, unbounded = count(), 0, 0, 0
    # For a formula, a model is mostly needed only to tell where to cut.
    fresh = [Piece(domain, goal if program is None else min(goal, _FIRST_ACCURACY))]
    with question() as budget:
        while True:
            for piece in fresh:
                ends, found = program and _quick_mean(function, program, piece.box, goal, budget), None
                if ends is None:
                    found = function.on(piece, function.natural(piece), relative=piece.accuracy < goal)
                    for model in found.models:
                        ends = Fraction(model.mean()[0], model.frame.one), Fraction(model.mean()[1], model.frame.one)
                least, most = (end * piece.box.volume * scale for end in ends or (0, 0))
                lo, hi = floor(least), ceil(most)
                lower, upper, unbounded = lower + lo, upper + hi, unbounded + (ends is None)
                if found is not None:
                    heappush(queue, (lo - hi if ends else -inf, -next(serials), lo, hi, piece, found))
            if not unbounded and upper - lower <= 1 << _FINE:
                return Interval(Fraction(lower, scale), Fraction(upper, scale))
            budget.check(f"computing an integral to {k} bits")
            _, _, lo, hi, piece, found = heappop(queue)
            lower, upper, unbounded = lower - lo, upper - hi, unbounded - (not found.models)
            culprit = function.diagnosis(piece, found)
            if program and culprit is Blame.ROUNDING and is_analytic(_integrand(program, 64), piece.box):
                culprit = piece.box.widest_axis(domain)
            fresh = function.refined(piece, culprit, goal, budget)


def _quick_mean(function: Expanded, program: Program, box: Box, goal: int, budget: Budget) -> _Ends | None:
    """Bounds of the mean of a formula that are 2**-(goal − 1) apart at most, if no model is needed for them."""
    mean: Interval | None = function.natural(Piece(box, goal))[0]
    guard = 0
    while mean is not None:
        ends = in_units(mean, goal + 4)
        if ends and ends[1] - ends[0] <= 32:
            return Fraction(ends[0], 16 << goal), Fraction(ends[1], 16 << goal)
        if guard > 4 * goal + 1024:
            break
        guard = 4 * guard or 32 + 2 * box.bits
        mean = gauss_mean(_integrand(program, goal + guard), box, goal + 1, guard, budget)
    return None


def _integrand(program: Program, bits: int) -> Integrand:
    reals = {id(c): c.enclosure(bits) for _, _, c in program.steps if isinstance(c, Real)}
    with precision(2 * bits):
        constants = {id(c): Interval(c) for _, _, c in program.steps if isinstance(c, Fraction)} | reals

    def run(inputs: Sequence[T], constant: Callable[[Interval], T], operate: Callable[[str, list[Any]], T]) -> T:
        return program.run(
            inputs,
            lambda value: constant(constants[id(value)]),
            lambda step, args: operate(step.op, args if step.parameter is None else [*args, step.parameter]),
        )[0]

    return run
