"""A problem on a bounded box, handed to the search for the zeros of a square system."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from fractions import Fraction

from cara import C1Function, Real, effort
from cara.arithmetic import Cell, Regularity, precision
from cara.effort import Budget, question
from cara.formulas import Formula, Program
from cara.reals import RealBox
from cara_zeros.search.census import Census
from cara_zeros.search.examine import Task
from cara_zeros.search.faces import has_full_rank
from cara_zeros.search.groups import hull, meet
from cara_zeros.search.search import Search
from cara_zeros.solving.certified import Certified
from cara_zeros.solving.curves import Curves
from cara_zeros.solving.found import Found, Left, Reason, all_claims, sifted
from cara_zeros.solving.multiple import only_zero
from cara_zeros.solving.points import Point, holds_on
from cara_zeros.solving.problem import Problem, every_step
from cara_zeros.zero_set.regions import regions

_FIRST_WORK = 0.25
_PATIENCE = 1 / 30
_MOST_TO_TEST = 5000
_MOST_CLUSTERS = 200
_FLOOD = 100
_WAVES = ("sin", "cos", "tan", "sinc", "besselj", "bessely", "airyai", "airyaiprime", "airybi", "airybiprime")


class Searched:
    """A problem with as many equations as variables, or more. Those beyond a square part are tested at its zeros.

    If it is `mixed`, multiples of them are added to the square part, which then seldom has a curve of zeros.

    Attributes:
        is_flooded: Whether zeros seem to accumulate, as those of sin(1/x) do, so that a longer search would not end.
    """

    def __init__(self, problem: Problem, *, mixed: bool = False) -> None:
        self._problem = problem
        self._square, extra = _square_part(problem)
        if mixed:
            weights = (Fraction(2 * n * n + 3, 7 * n + 11) for n in range(problem.dimension * len(extra)))
            self._square = [sum((next(weights) * g for g in extra), f) for f in self._square]
        self._tested = Problem(problem.variables, problem.ranges, tuple(extra), problem.conditions)
        self._claims = [*problem.conditions, *((formula, "=") for formula in extra)]
        box = RealBox.of([(side.lower, side.upper) for side in problem.ranges], problem.variables)
        self._search = Search(C1Function.from_formulas(self._square, box, problem.variables))
        self._multiple: list[Point] = []
        self._curves = Curves(self._square, problem.variables)
        self.is_flooded = False

    def briefly(self, budget: Budget) -> Found:
        """Stops as soon as only the looks of a singular zero are left, or the exact search has had much to do."""
        search = self._search
        if not self.is_flooded and may_oscillate_for_ever(self._problem):
            with effort(seconds=max(1, budget.seconds / 60)), question() as share:
                search.run(share, _FIRST_WORK)
            self.is_flooded = not search.finished and len(search.certificates) + len(search.packed) > _FLOOD
        if not self.is_flooded:
            search.run(budget, _FIRST_WORK)
        found = self._found(budget)
        return Found(found.points, [Left(part.cell, "undefined") for part in found.left]) if self.is_flooded else found

    def patiently(self, budget: Budget) -> Found:
        """Goes on until the end, or until all that is left has looked hopeless for a while."""
        work = _FIRST_WORK
        while True:
            last = not self._search.waiting and all(cluster.looks_singular for cluster in self._search.frontier)
            self._search.run(budget, float("inf") if last else (work := 2 * work))
            found = self._found(budget)
            hopeless = (
                all(part.reason != "effort" for part in found.left) and work >= _PATIENCE * max(60, budget.seconds) / 2
            )
            if last or hopeless or found.complete or self._search.obstacle or budget.expired:
                return found

    def _found(self, budget: Budget) -> Found:
        search, problem = self._search, self._problem
        if not budget.expired:
            for cluster in (clusters := list(search.frontier)):
                if cluster.looks_singular or len(clusters) <= _MOST_CLUSTERS:
                    cluster.tasks = deque(self._still_open(cluster.tasks))
            search.stuck = [task for task in search.stuck if self._still_open([task])]
        census = Census(search, budget, quick=True)
        at_faces, census.boundary = census.boundary, []
        inside, near = ([Certified(problem.variables, self._square, z) for z in zs] for zs in (census.inside, at_faces))
        found = sifted(inside, self._claims) + sifted(
            [*near, *self._multiple], all_claims(self._tested, equations=True)
        )
        if search.finished and not census.doubtful:
            return found
        with precision(search.domain.box.bits + 128):
            left = [(region.box.cell(), _reason(region.reason)) for region in regions(search, census)]
        return found + Found((), [Left(*part, search.obstacle or census.obstacle) for part in left])

    def _still_open(self, tasks: Sequence[Task]) -> Sequence[Task]:
        """Without the cells on which another claim fails, or whose only zero is a multiple one that is then known."""
        if self._claims and len(tasks) <= _MOST_TO_TEST:
            tasks = [task for task in tasks if self._may_hold(task)]
        if not tasks or (zero := self._only_zero(hull(task.cell for task in tasks))) is None:
            return tasks
        point = Point(self._problem.variables, zero[0], None if self._tested.equations else zero[1])
        gaps, near = [x - value for x, value in zip(self._problem.unknowns, zero[0], strict=True)], point.cell(64)
        close = (known for known in self._multiple if meet(known.cell(64), near))
        signs = [[known.sign(gap) for gap in gaps] for known in close]
        if all(map(any, signs)):
            self._multiple.append(point)
        return tasks if any(None in each and not any(each) for each in signs) else ()

    def _only_zero(self, cell: Cell) -> tuple[list[Real], int] | None:
        if len(cell) > 1:
            return self._curves.only_zero(cell)
        zero = only_zero(Program.of(self._square, self._problem.variables), cell[0])
        return zero and ([zero[0]], zero[1])

    def _may_hold(self, task: Task) -> bool:
        found = self._tested.program.enclose(task.cell, int(task.bits) + 64)
        return found.regularity is not Regularity.UNDEFINED and False not in map(
            holds_on, found.values, self._tested.relations
        )


def may_oscillate_for_ever(problem: Problem) -> bool:
    """Whether the argument of a wave has no bound on the ranges."""
    waves = [step for step in problem.program.steps if step.op in _WAVES]
    values = every_step(problem.program).enclose(problem.cell, 64).values if waves else ()
    return bool(values) and not all(values[step.args[0]].is_bounded for step in waves)


def _reason(reason: str) -> Reason:
    return "undefined" if reason == "undefined" else "effort" if reason == "effort" else "singular"


def _square_part(problem: Problem) -> tuple[list[Formula], list[Formula]]:
    """Equations whose slopes are independent at some point, as far as there are such; and the others."""
    chosen, count = list[int](), len(problem.equations)
    if count > problem.dimension:
        with precision(128):
            point = [
                (x.end_points()[0] + x.width.end_points()[1] * Fraction(37 + 11 * i % 29, 101)).midpoint()
                for i, x in enumerate(problem.cell)
            ]
        rows = Program.of(problem.equations, problem.variables).enclose(point, 128, jacobian=True).jacobian
        with precision(128):
            for number in range(len(rows)):
                columns = list(zip(*(rows[i] for i in (*chosen, number)), strict=True))
                chosen += [number] * (len(chosen) < problem.dimension and has_full_rank(columns, len(chosen) + 1))
    ordered = [problem.equations[i] for i in (*chosen, *(i for i in range(count) if i not in chosen))]
    return ordered[: problem.dimension], ordered[problem.dimension :]
