"""Which reduction is tried when. Nothing here can make an answer wrong."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from cara import Undecided, effort
from cara.effort import Budget, question
from cara_zeros.solving import reductions, tails
from cara_zeros.solving.bezout import Bezout
from cara_zeros.solving.found import Found, Left, all_claims, sifted
from cara_zeros.solving.points import Point
from cara_zeros.solving.problem import Problem
from cara_zeros.solving.searching import Searched, may_oscillate_for_ever
from cara_zeros.solving.sums import recombined

_DEEPEST = 40
_MOST_CASES = 600
_MOST_JUMPS = 8
_FIRST_FOR_MODELS = (reductions.by_known_variable, reductions.by_idle_variable, reductions.by_factors)
_TAILS_SHARE = 1 / 15
_MODEL_REACH = 10**12
_REDUCTIONS = (
    reductions.by_filled_holes,
    reductions.by_factors,
    reductions.by_kinks,
    reductions.without_denominators,
    reductions.by_forced_values,
    reductions.by_inverses,
    reductions.by_substitution,
    partial(reductions.by_inverses, of_constants=True),
)


def real_solutions(problem: Problem, *, of_model: bool = False) -> Found:
    """What can be proven within the budget. Never raises `Undecided`.

    The problem `of_model` is likely to have factors, faces and lines of solutions, and values of any size. It is taken
    apart before it is searched.
    """
    with question() as budget:
        return _Strategy(budget, of_model).solve(0, problem)


class _Strategy:
    def __init__(self, budget: Budget, of_model: bool) -> None:
        self._budget, self._of_model = budget, of_model
        self._cases = _MOST_CASES * max(1, budget.seconds / 60)

    def solve(self, depth: int, problem: Problem) -> Found:
        known: list[Found] = []
        try:
            self._budget.check("solving")
            return self._attempt(depth, problem, known)
        except Undecided as error:
            return known[-1] if known else Found((), [Left(problem.cell, "effort", error)])

    def _in_fewer_variables(self, depth: int, problem: Problem, search: Searched) -> Found | None:
        """For a search that is only slow, within half of the time that is left. In one variable it just goes on."""
        with effort(seconds=max(0, self._budget.remaining) / 2), question() as share:
            if problem.dimension == 1:
                return search.patiently(share)
            return reductions.by_explicit_variables(problem, partial(_Strategy(share, of_model=True).solve, depth + 1))

    def _far_out(self, depth: int, problem: Problem, known: list[Found]) -> Found:
        """A short try at all of an unbounded problem; then a wide window of it, unless waves would flood that."""
        seconds = min(self._budget.remaining / 2, max(60, self._budget.seconds) * _TAILS_SHARE)
        with effort(seconds=seconds), question() as share:
            whole = _Strategy(share, of_model=False).solve(depth + 1, problem)
        if whole.complete or any(part.reason == "underdetermined" for part in whole.left):
            return whole
        known.append(whole)
        window, beside = tails.windowed(problem, None if may_oscillate_for_ever(problem) else _MODEL_REACH)
        found = Searched(window).briefly(self._budget) + Found((), beside)
        return max(found, whole, key=lambda each: len(each.points))

    def _bounded_or_counted(self, problem: Problem, bezout: Bezout) -> Problem | Found | None:
        """The charts may take any time, so a count of the complex zeros that was put off cuts in."""
        if bezout.may_go_on:
            seconds = max(0, self._budget.remaining) * _TAILS_SHARE
            with suppress(Undecided), effort(seconds=seconds), question() as share:
                if (bounded := tails.by_charts(problem, share)) or not share.expired:
                    return bounded
        return bezout.patiently() or tails.by_charts(problem, self._budget)

    def _attempt(self, depth: int, given: Problem, known: list[Found]) -> Found:
        """What is proven on the way goes into `known`, for the case that the time runs out."""
        budget, solve = self._budget, partial(self.solve, depth + 1)
        if not given.variables:
            return sifted([Point((), (), 1)], all_claims(given, equations=True))
        if (found := reductions.fixed_variable(given, solve)) is not None:
            return found
        self._cases -= 1
        may_split = depth < _DEEPEST and self._cases > 0
        if may_split and 0 < reductions.jumps(given) <= _MOST_JUMPS and (found := reductions.by_kinks(given, solve)):
            return found
        problem = reductions.independent(given)
        if problem and self._of_model and may_split:
            problem = recombined(problem)
            for reduce in _FIRST_FOR_MODELS:
                if (found := reduce(problem, solve)) is not None:
                    return found
        problem = problem and reductions.bounded_by_filling(problem)
        if problem and not (problem.is_bounded and len(problem.equations) >= problem.dimension):
            problem = tails.narrowed(problem)
        if problem is None:
            return Found()
        enough, has_tried_algebra = len(problem.equations) >= problem.dimension, False
        bezout = Bezout(problem, budget)
        if not problem.is_bounded:
            if (found := bezout.or_algebra()) is not None:
                return found
            problem, has_tried_algebra = tails.without_tails(problem), True
        if enough and not problem.is_bounded and self._of_model:
            return self._far_out(depth, problem, known)
        if enough and not problem.is_bounded:
            if may_split and (found := reductions.by_factors(problem, solve)) is not None:
                return found
            if isinstance(outcome := self._bounded_or_counted(problem, bezout), Found):
                return outcome
            problem = outcome or problem
        search = Searched(problem) if enough and problem.is_bounded else None
        if search:
            found, search = bezout.or_search(problem, search)
            known.append(found)
            if found.complete or bezout.has_answered or search.is_flooded or budget.expired:
                return found
            is_slow = self._of_model and may_split and all(part.reason == "effort" for part in found.left)
            if is_slow and (found := self._in_fewer_variables(depth, problem, search)) and found.complete:
                return found
        if not has_tried_algebra and (found := bezout.or_algebra()) is not None and found.complete:
            return found
        for reduce in _REDUCTIONS if may_split else ():
            if (found := reduce(problem, solve)) is not None:
                if found.complete or depth or not search or any(x.reason == "underdetermined" for x in found.left):
                    return found
                known.append(found := max(found, known[-1], key=lambda each: len(each.points)))
                return last if (last := search.patiently(budget)).complete else found
        if not enough:
            return Found((), [Left(problem.cell, "underdetermined")])
        if search is None:
            if (found := bezout.patiently()) is not None:
                return found
            window, beside = tails.windowed(problem)
            return Searched(window).briefly(budget) + Found((), beside)
        if (
            len(problem.equations) > problem.dimension
            and (found := Searched(problem, mixed=True).briefly(budget)).complete
        ):
            return found
        return search.patiently(budget)
