"""Which step is tried when, for equations that are analytic in complex variables but for poles and cuts."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from cara import Undecided, effort
from cara.arithmetic import Cell
from cara.effort import Budget, question
from cara.locks import cached_property
from cara_zeros.search.groups import meet
from cara_zeros.solving import tails
from cara_zeros.solving.complex.bounds import by_charts, is_polynomial, windowed
from cara_zeros.solving.complex.clusters import Cluster, clusters_in, guessed_clusters
from cara_zeros.solving.complex.multiple import is_analytic_on
from cara_zeros.solving.complex.problem import ComplexProblem
from cara_zeros.solving.complex.rectangles import Rectangle, cell_of, outside, within
from cara_zeros.solving.complex.singular import (
    Solver,
    clear_branch_points,
    essential_singularities,
    hole_round,
    seems_to_vanish,
)
from cara_zeros.solving.found import Found, Left, all_claims, sifted
from cara_zeros.solving.problem import Problem
from cara_zeros.solving.searching import Searched
from cara_zeros.solving.strategy import real_solutions

_SHARE = 1 / 24
_DEEPEST = 4
_SMALL = -4


def analytic_solutions(problem: ComplexProblem, solve: Solver, budget: Budget) -> Found:
    """For holomorphic equations in complex variables alone. `solve` answers the smaller questions that arise."""
    return _Analytic(problem, solve, budget).solutions()


class _Analytic:
    """Work that is likely to end undecided gets only a share of the time, in all cases together."""

    def __init__(self, problem: ComplexProblem, solve: Solver, budget: Budget) -> None:
        self._problem, self._solve, self._budget = problem, solve, budget
        self._spare = budget.seconds * _SHARE

    def solutions(self) -> Found:
        problem = self._problem
        is_square = 1 < len(problem.variables) <= len(problem.equations)
        if is_square and not problem.space.is_bounded and is_polynomial(problem):
            with self._hurried():
                self._problem = by_charts(problem, self._solve)
        cases = sorted(self._problem.cases(), key=lambda case: -len(case.equations))
        flat = [
            case
            for case in cases
            if case.equations and self._problem.is_plain(case) and seems_to_vanish(windowed(case)[0])
        ]
        if not flat and len(self._problem.equations) >= len(self._problem.variables):
            return sum(map(self._in_case, cases), Found())
        found = Found()
        for case in cases:
            with self._hurried():
                own = real_solutions(case) if (case.is_bounded or not case.equations) and case not in flat else None
            found += own if own and own.complete else Found((), [Left(case.cell, "underdetermined")])
        return found

    @contextmanager
    def _hurried(self) -> Iterator[None]:
        outer = self._budget
        with effort(seconds=max(0, min(self._spare, outer.remaining))), question() as self._budget:
            try:
                yield
            finally:
                self._spare, self._budget = self._budget.remaining, outer

    def _in_case(self, case: Problem) -> Found:
        problem = self._problem
        is_square = problem.is_plain(case) and len(case.equations) == case.dimension
        if not is_square:
            return real_solutions(case)
        if case.is_bounded:
            return self._in_box(case)
        if (narrow := tails.narrowed(case)) is None:
            return Found()
        if (narrow := tails.without_tails(narrow)).is_bounded:
            return self._in_box(narrow)
        if case.dimension > 2 and is_polynomial(problem):
            with self._hurried():
                return real_solutions(narrow)
        # Most analytic functions other than polynomials have infinitely many zeros.
        window, beside = windowed(narrow)
        with self._hurried():
            found = self._in_box(window)
        return found + Found((), beside)

    def _in_box(self, case: Problem) -> Found:
        try:
            if case.dimension > 2 or any(side.log2_width < -64 for side in case.cell):
                return real_solutions(case)
            holes = [hole_round(case, place) for place in self._singularities]
            found = Found((), [Left(cell_of(hole), "undefined") for hole, is_open in holes if is_open])
            for piece in outside(case, [*(hole for hole, _ in holes), *self._branch_points]):
                found += self._with_clusters(piece, guessed_clusters(self._problem, piece.cell, self._budget), 0)
        except Undecided as error:
            return Found((), [Left(case.cell, "effort", error)])
        return found

    @cached_property
    def _singularities(self) -> list[Cell]:
        return essential_singularities(self._problem, self._solve)

    @cached_property
    def _branch_points(self) -> list[Rectangle]:
        """They hold no solution of a plain case."""
        return clear_branch_points(self._problem, self._solve)

    def _with_clusters(self, case: Problem, clusters: list[Cluster], depth: int) -> Found:
        """They are kept from the search, which a multiple zero would keep busy to no end."""
        found = sifted((zero for cluster in clusters for zero in cluster.zeros), all_claims(case, equations=False))
        pieces = outside(case, (cluster.square for cluster in clusters))
        return sum((self._searched(piece, depth) for piece in pieces), found)

    def _searched(self, case: Problem, depth: int) -> Found:
        problem, found = self._problem, Found((), [Left(case.cell, "effort")])
        try:
            found = (search := Searched(case)).briefly(self._budget)
            if depth < _DEEPEST and (clusters := clusters_in(problem, (p.cell for p in found.left), self._budget)):
                return self._with_clusters(case, clusters, depth + 1)
            found = self._without_branch_points(case, found)
            if any(part.reason == "effort" or is_analytic_on(problem, part.cell) for part in found.left):
                self._budget.check("searching for zeros")
                found = search.patiently(self._budget)
                found = self._without_branch_points(case, found)
        except Undecided as error:
            return Found(found.points, [part._replace(obstacle=part.obstacle or error) for part in found.left])
        return found

    def _without_branch_points(self, case: Problem, found: Found) -> Found:
        """The reductions for real variables can clear some, such as that of z·log z − 1."""
        for part in found.left:
            is_small = max(side.log2_width for side in part.cell) < _SMALL
            is_alone = is_small and not any(meet(part.cell, point.cell(64)) for point in found.points)
            if is_alone and not is_analytic_on(self._problem, part.cell):
                with self._hurried():
                    near = real_solutions(within(case, [(side.lower, side.upper) for side in part.cell]))
                if near.complete:
                    found = Found(found.points, [other for other in found.left if other is not part]) + near
        return found
