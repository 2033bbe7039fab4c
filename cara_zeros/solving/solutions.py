"""`solve`, and its results."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import groupby
from os import PathLike
from typing import Any

from attrs import evolve

from cara import Ball, C1Function, CompactSet, Complex, InvalidInput, Real, Undecided, effort, pi
from cara.arithmetic import Cell, released
from cara.effort import question as asking
from cara.formulas import IMAGINARY_UNIT, Formula, Program, Question, Range, parse_question, shown
from cara.locks import ProcessLock, cached_property
from cara.names import LazyList, Table
from cara.sets import FiniteSet
from cara.wording import counted
from cara_zeros.search.groups import ends, separated
from cara_zeros.solving.complex.problem import is_complex
from cara_zeros.solving.complex.zeros import complex_solutions
from cara_zeros.solving.found import Found
from cara_zeros.solving.multiple import multiplicity
from cara_zeros.solving.points import Point
from cara_zeros.solving.problem import Problem
from cara_zeros.solving.remainders import Remainder, Summary, remainders, side_text
from cara_zeros.solving.strategy import real_solutions

_MOST_ROWS = 20
_FILE_NAME = re.compile(r"\.(ant|xml|sbml|toml|mbx|bch)$", re.IGNORECASE)


class Solution(tuple[Any, ...]):
    """A proven solution: a `Real` for each real variable, and a `Complex` for each complex one."""

    _point: Point
    _order: Callable[[], int | None]
    _cell: Cell
    _bits = -math.inf

    @cached_property
    def multiplicity(self) -> int | None:
        """1 if it is regular; otherwise its multiplicity as a zero of the equations, or None if that is not proven."""
        return self._order()

    def enclosure(self, bits: int) -> Cell:
        """`Interval`s at most 2**-bits long: one for each real variable, and two for each complex one."""
        if bits > self._bits:
            self._cell, self._bits = self._point.cell(bits), bits
        return self._cell

    @property
    def cell(self) -> Cell:
        """The best `enclosure` so far."""
        return self.enclosure(0)

    def __reduce__(self) -> tuple[object, ...]:
        return tuple, (tuple(self),)


class SolutionSurvey:
    """The solutions that are proven, and the regions in which all others lie.

    Attributes:
        question: What was asked.
        complete: Whether `zeros` are all the solutions.
        unresolved: A few `Remainder`s, which hold every solution that is not in `zeros`.
    """

    def __init__(self, question: Question, found: Found, problem: Problem | None) -> None:
        self.question = question
        self.complete = found.complete
        self.unresolved: tuple[Remainder, ...] = tuple(_advised(part, question) for part in remainders(found.left))
        self._found, self._problem = found, problem
        self._solutions: dict[Point, Solution] = {}

    @property
    def proven(self) -> int:
        """The number of `zeros`."""
        return len(self._found.points)

    @cached_property
    def zeros(self) -> tuple[Solution, ...]:
        """The proven solutions, sorted by their coordinates as far as those have been told apart."""
        return tuple(map(self._solution, self._points))

    @cached_property
    def _points(self) -> list[Point]:
        groups = separated(self._found.points, lambda point: point.sides)
        if len(groups) < self.proven:
            finer = (separated(each, lambda point: ends(point.cell(256))) if each[1:] else [each] for each in groups)
            groups = [part for parts in finer for part in parts]
        return [point for group in groups for point in group]

    def _solution(self, point: Point) -> Solution:
        if (found := self._solutions.get(point)) is None:
            parts = iter(point.coordinates)
            found = Solution(
                Complex(x, next(parts)) if side.imaginary else x
                for side, x in zip(self.question.ranges, parts, strict=False)
            )
            found._point, found._order = point, partial(self._multiplicity, point)
            self._solutions[point] = found
        return found

    def _multiplicity(self, point: Point) -> int | None:
        try:
            return multiplicity(self._problem, point) if self._problem else point.multiplicity
        except Undecided:
            return None

    def to_numpy(self) -> Any:
        """The proven solutions as an array, with a row for each; of complex numbers if a variable is complex."""
        import numpy

        kind = complex if any(side.imaginary for side in self.question.ranges) else float
        rows = [[kind(x) for x in zero] for zero in self.zeros]
        return numpy.array(rows, dtype=kind).reshape(len(rows), len(self.question.variables))

    def failure(self) -> Undecided:
        """Why there is no count, as an error to raise."""
        first, more = self.unresolved[0], len(self.unresolved) - 1
        others = f" (and {counted(more, 'other region')})" if more else ""
        return Undecided(
            f"the solutions cannot be counted: in {' × '.join(first.sides)}{others}, {first.explanation}",
            f"{first.advice} survey() gives the {counted(self.proven, 'solution')} proven so far.",
        )

    def _table(self) -> Table:
        caption = f"{'Exactly' if self.complete else 'Undecided: at least'} {counted(self.proven, 'solution')}"
        caption += f" for {ranges_text(self.question)}" + f". The first {_MOST_ROWS}:" * (self.proven > _MOST_ROWS)
        shown = self.zeros[:_MOST_ROWS]
        with effort(seconds=5), asking():
            rows = [(*map(str, zero), str(zero.multiplicity or "?")) for zero in shown]
        return Table(caption, (*self.question.variables, "multiplicity") if rows else (), tuple(rows))

    def __repr__(self) -> str:
        return repr(Summary(self._table(), self.unresolved))

    def _repr_html_(self) -> str:
        return Summary(self._table(), self.unresolved)._repr_html_()


def _advised(region: Remainder, question: Question) -> Remainder:
    """With the advice that only the question can give."""
    if region.reason == "underdetermined" and question.variables[1:]:
        names = shown(", ".join(question.variables), 80)
        return evolve(region, advice=f"The unknowns are {names}. Add an equation, or give one a value in parameters=.")
    if region.reason in ("singular", "border") and _may_use_a_name(question):
        advice = "If a constant is known only by its approximations, none of them may settle this: give it exactly."
        return evolve(region, advice=f"{advice} {region.advice}")
    return region


def _may_use_a_name(question: Question) -> bool:
    formulas = (*question.equations, *(formula for formula, _ in question.inequalities))
    steps = Program.of(formulas, (*question.variables, IMAGINARY_UNIT)).steps
    return any(isinstance(step.parameter, Real) and step.parameter is not pi for step in steps)


def range_text(side: Range) -> str:
    """A range, as "in [0, inf)", "real" or "complex"."""
    parts = [side_text(part.lower, part.upper) for part in (side, side.imaginary) if part]
    if set(parts) == {side_text(None, None)}:
        return "complex" if side.imaginary else "real"
    return f"in {' + '.join(parts)}{'i' * bool(side.imaginary)}"


def ranges_text(question: Question) -> str:
    """The ranges, as "x, y real, z in [0, 1]". Many variables with one range are abridged."""
    parts = []
    for text, pairs in groupby(zip(question.variables, question.ranges, strict=True), lambda pair: range_text(pair[1])):
        names = [name for name, _ in pairs]
        parts.append(f"{', '.join([names[0], '…', names[-1]] if names[3:] else names)} {text}")
    return "; ".join(parts)


class SolutionSet(FiniteSet[Solution]):
    """The solutions of a question. They are sought when something is first asked, and again if that did not end.

    Whatever needs them all raises `Undecided` if there may be infinitely many, or if there is no proof.

    Attributes:
        question: What was asked.
    """

    def __init__(self, question: Question) -> None:
        super().__init__(lambda: self._complete().zeros, len(question.coordinates))
        self.question = question
        self._survey: SolutionSurvey | None = None
        self._seconds = 0.0  # with no more time than this, another try would end as the last did
        self._lock = ProcessLock()

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates of each solution."""
        return self.question.variables

    def survey(self) -> SolutionSurvey:
        """What can be proven within the budget. Never raises `Undecided`."""
        with asking() as budget, released(), self._lock.here():
            known = self._survey
            if known is None or not (known.complete or budget.expired or budget.seconds <= self._seconds):
                self._survey, self._seconds = _surveyed(self.question), budget.seconds
                self._seconds *= not any(region.reason == "effort" for region in self._survey.unresolved)
            assert self._survey is not None
            return self._survey

    def _complete(self) -> SolutionSurvey:
        if not (found := self.survey()).complete:
            raise found.failure()
        return found

    @property
    def count(self) -> int:
        """The exact number of distinct solutions."""
        return self._complete().proven

    @property
    def multiplicities(self) -> tuple[int | None, ...]:
        """That of each solution, or None where it is not proven."""
        return tuple(solution.multiplicity for solution in self)

    def to_numpy(self) -> Any:
        """The solutions as an array, with a row for each; of complex numbers if a variable is complex."""
        return self._complete().to_numpy()

    def as_compact_set(self) -> CompactSet:
        """The same points as a `CompactSet`, in which a complex variable has two coordinates."""
        return CompactSet.from_points(LazyList(lambda: (each._point.coordinates for each in self)), self.dimension)

    def __repr__(self) -> str:
        return repr(self.survey())

    def _repr_html_(self) -> str:
        return self.survey()._repr_html_()

    def __reduce__(self) -> tuple[object, ...]:
        question = self.question
        formulas = [*question.equations, *(formula for formula, _ in question.inequalities)]
        names = (*question.variables, IMAGINARY_UNIT)
        return _restored, (Program.of(formulas, names), names, question.ranges, [r for _, r in question.inequalities])


def _restored(
    program: Program, names: Sequence[str], ranges: tuple[Range, ...], relations: Sequence[Any]
) -> SolutionSet:
    formulas = program.substitute(list(map(Formula.variable, names)), Formula.of)
    count = len(formulas) - len(relations)
    inequalities = tuple(zip(formulas[count:], relations, strict=True))
    return SolutionSet(Question(tuple(names[:-1]), ranges, tuple(formulas[:count]), inequalities))


def _surveyed(question: Question) -> SolutionSurvey:
    if is_complex(question):
        return SolutionSurvey(question, complex_solutions(question), None)
    problem = Problem(question.variables, question.ranges, question.equations, question.inequalities)
    return SolutionSurvey(question, real_solutions(problem), problem)


def solve(
    equations: str | Iterable[Any] | Callable[..., Any] | Question,
    box: Any = None,
    parameters: Mapping[Any, Any] | None = None,
    *,
    args: Any = (),
) -> SolutionSet:
    """All solutions of some equations and inequalities, each once, with proof. Nothing is computed yet.

    Args:
        equations: Formulas as text or SymPy, any number of them; a Python function, as SciPy takes it; a
            `C1Function` that has a formula; or what `load_question` gives.
        box: Closed ranges, as for `C1Function.parse`. An end may be infinite, and a variable without a range is any
            real. A range may be "complex", or the lower left and the upper right corner of a rectangle.
        parameters: Values for other names.
        args: Further arguments of a Python function.

    Raises:
        InvalidInput: With the place and the cause, if the question cannot be read.
    """
    return SolutionSet(question_of(equations, box, parameters, args))


def question_of(
    equations: Any, box: Any = None, parameters: Mapping[Any, Any] | None = None, args: Any = ()
) -> Question:
    """For the arguments of `solve`."""
    if isinstance(equations, PathLike) or (isinstance(equations, str) and _FILE_NAME.search(equations)):
        raise InvalidInput(
            f"{shown(str(equations), 200)} looks like a file. Read it first: cara_zeros.formats has load_model for "
            "SBML and Antimony, and load_question for TOML and Minibex"
        )
    if hasattr(equations, "with_values"):  # a `Model`, which belongs to a higher layer
        raise InvalidInput("this is a model. Its steady states are found by equilibria(model)")
    if not isinstance(equations, Question | C1Function):
        return parse_question(equations, box, parameters, args=args)
    if box is not None or parameters or args:
        raise InvalidInput(f"a {type(equations).__name__} brings its own ranges and parameters; give no others")
    if isinstance(equations, Question):
        return equations
    if equations.program is None:
        raise InvalidInput("solve reasons on formulas, and this function has none. Use zeros(f)")
    formulas = equations.program.substitute(list(map(Formula.variable, equations.variables)), Formula.of)
    ranges = tuple(Range(Real(lo), Real(hi)) for lo, hi in equations.box.ends)
    return Question(equations.variables, ranges, tuple(formulas), equalities=equations.equalities)


def room_in(ball: Ball, variables: Sequence[str]) -> Formula:
    """A formula that is at least 0 just in the closed ball."""
    squares = ((Formula.variable(name) - c) ** 2 for name, c in zip(variables, ball.centre, strict=True))
    return Formula.of(ball.radius**2) - sum(squares, Formula.of(0))
