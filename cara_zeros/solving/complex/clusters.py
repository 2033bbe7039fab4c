"""Multiple zeros of a function of one complex variable, and simple ones that are very close together.

Let f be analytic on a square, and let a rectangle hold the values of derivative m there, but not 0. The divided
difference of f at any m + 1 points is a mean of those values, and both shapes are convex; so it is not 0. Hence f has
at most m zeros in the square, counted with multiplicity. Once m are found, there are no others.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, islice, product
from math import factorial, floor, inf
from typing import NamedTuple

from cara import Interval
from cara.arithmetic import Cell, precision
from cara.effort import Budget
from cara.formulas import Formula, Program, Range, simple_numbers
from cara_zeros.search.groups import meet
from cara_zeros.solving.complex.guesses import crowded_places, polynomial_roots
from cara_zeros.solving.complex.multiple import analytic_parts, derivatives, size_of
from cara_zeros.solving.complex.problem import ComplexProblem
from cara_zeros.solving.complex.rectangles import Rectangle, cell_of, square_round, within
from cara_zeros.solving.points import Point, is_analytic
from cara_zeros.solving.problem import Problem
from cara_zeros.solving.searching import Searched

_BITS = 320
_PRECISIONS = (_BITS, 2048, 8192)


class Cluster(NamedTuple):
    """A closed square, and all zeros in it of the first equation."""

    square: Rectangle
    zeros: list[Point]


def guessed_clusters(problem: ComplexProblem, cell: Cell, budget: Budget) -> list[Cluster]:
    """Disjoint ones, in or near a bounded cell. Some may be missed."""
    places = crowded_places(Program.of(problem.equations[:1], problem.names), cell)
    seeds = (([Interval.from_floats(x, x) for x in (z.real, z.imag)], order) for z, order in places)
    return _disjoint(problem, seeds, budget)


def clusters_in(problem: ComplexProblem, cells: Iterable[Cell], budget: Budget) -> list[Cluster]:
    """Disjoint ones, for those of some bounded cells that are small."""

    def seeds() -> Iterator[tuple[Cell, int]]:
        for cell in cells:
            if parts := analytic_parts(problem, problem.equations[:1], cell, bits := _BITS + size_of(cell)):
                clear = (n for n, each in enumerate(derivatives(parts)) if not each.enclose(cell, bits).may_vanish)
                if (order := next(clear, 0)) > 1:
                    yield cell, order

    return _disjoint(problem, seeds(), budget)


def _disjoint(problem: ComplexProblem, seeds: Iterable[tuple[Cell, int]], budget: Budget) -> list[Cluster]:
    found = list[Cluster]()
    for near, order in seeds:
        budget.check("examining a multiple zero")
        taken = [cell_of(cluster.square) for cluster in found]
        if not any(meet(near, cell) for cell in taken) and (new := _cluster(problem, near, order, taken, budget)):
            found.append(new)
    return found


def _cluster(problem: ComplexProblem, near: Cell, order: int, taken: list[Cell], budget: Budget) -> Cluster | None:
    size = size_of(near)
    if (parts := analytic_parts(problem, problem.equations[:1], near, _BITS + size)) is None:
        return None
    if len(programs := list(islice(derivatives(parts), order + 1))) <= order:
        return None
    centre = _newton(programs[-2:], near, _BITS + size)
    for bits in range(2, 64, 2):
        cell = cell_of(square := square_round(centre, bits))
        if programs[-1].enclose(cell, _BITS + size).may_vanish or any(meet(cell, other) for other in taken):
            continue
        # The parts are analytic, and right near the start. So they are right on a connected set that meets no cut.
        both = [*map(Interval.hull, cell, near)]
        if is_analytic(parts, both, _BITS + size) and analytic_parts(
            problem, problem.equations[:1], both, _BITS + size
        ):
            break
    else:
        return None
    zeros = _multiple_zero(problem, programs, centre) or _simple_zeros(problem, programs, centre, budget)
    inside = (side.encloses(x) for zero in zeros for side, x in zip(cell, zero.cell(128), strict=True))
    return Cluster(square, zeros) if zeros and all(inside) else None


def _multiple_zero(problem: ComplexProblem, programs: Sequence[Program], centre: Cell) -> list[Point]:
    """A closed form at which all but the last of the derivatives vanish."""
    with precision(_BITS + size_of(centre)):
        centre = [x + Interval.error(_BITS - 64) for x in centre]
    if all(each.enclose(centre, _BITS + size_of(centre)).may_vanish for each in programs[:-1]):
        for guess in product(*(islice(simple_numbers(side), 2) for side in centre)):
            if all(each.signs_at(guess) == [0, 0] for each in programs[:-1]):
                return [Point(problem.space.variables, guess)]
    return []


def _simple_zeros(problem: ComplexProblem, programs: Sequence[Program], centre: Cell, budget: Budget) -> list[Point]:
    """As many as the order of the last derivative, or none. The search proves each, in a tiny cell round a guess."""
    equations = tuple(programs[0].substitute(problem.space.unknowns, Formula.of))
    plain = Problem(problem.space.variables, (Range(), Range()), equations)
    for accuracy in _PRECISIONS:
        bits = accuracy + size_of(centre)
        budget.check("telling close zeros apart")
        centre = _newton(programs[-2:], centre, bits)
        if guesses := _taylor_roots(programs, centre, accuracy, bits):
            squares = [square_round(_newton(programs[:2], z, bits), accuracy // 2) for z in guesses]
            if any(meet(*pair) for pair in combinations(map(cell_of, squares), 2)):
                return []
            zeros = [z for square in squares for z in Searched(within(plain, square)).briefly(budget).points]
            return zeros if len(zeros) == len(programs) - 1 else []
    return []


def _taylor_roots(programs: Sequence[Program], centre: Cell, accuracy: int, bits: int) -> list[Cell]:
    """Guesses of those of Taylor's polynomial; none if they are too close together for this accuracy."""
    values, order = [each.enclose(centre, bits).values for each in programs], len(programs) - 1
    if not all(value and all(x.is_bounded for x in value) for value in values):
        return []
    *sizes, last = (max(x.log2_magnitude for x in value) for value in values)
    spread = max((size - last) / (order - n) for n, size in enumerate(sizes))
    if not -accuracy / 2 + 64 < order * spread < inf:
        return []
    unit, lead = Fraction(2) ** floor(spread), Fraction(2) ** floor(last)
    with precision(bits):
        scaled = [[x / Interval(lead * unit ** (order - n) * factorial(n)) for x in xs] for n, xs in enumerate(values)]
    roots = polynomial_roots([complex(x.floats()[0], y.floats()[0]) for x, y in reversed(scaled)])
    with precision(bits):
        return [
            [c + Interval(unit * Fraction(x)) for c, x in zip(centre, (z.real, z.imag), strict=True)] for z in roots
        ]


def _newton(programs: Sequence[Program], start: Cell, bits: int) -> Cell:
    """A guess of a zero, given the parts of a function and those of its derivative. It stays near the start."""
    with precision(bits):
        point = [side.midpoint() for side in start]
    for _ in range(bits.bit_length() + 4):
        value, slope = (each.enclose(point, bits).values for each in programs)
        if not (value and slope):
            break
        (u, v), (a, b) = value, slope
        with precision(bits):
            steps = (u * a + v * b) / (a**2 + b**2), (v * a - u * b) / (a**2 + b**2)
            if any(step.log2_magnitude > 0 for step in steps):
                break
            point = [(x - step).midpoint() for x, step in zip(point, steps, strict=True)]
            point = [x if x.log2_magnitude > -bits else Interval(0) for x in point]
        if all(step.has_zero or step.log2_magnitude < -bits for step in steps):
            break
    return point
