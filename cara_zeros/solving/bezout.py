"""Square polynomial problems whose complex zeros are all regular, by a bound of their number."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from cara import Box, C1Function, Polynomial, Real, Undecided, effort
from cara.effort import Budget, question
from cara.formulas import Formula, Program
from cara.locks import cached_property
from cara_zeros import kernel
from cara_zeros.bezout import MOST_VARIABLES, Attempt, ComplexZero, is_rational
from cara_zeros.search.certificate import Certificate
from cara_zeros.search.groups import Sides
from cara_zeros.solving.algebraic import by_algebra
from cara_zeros.solving.atoms import Atoms, formula_of
from cara_zeros.solving.certified import Certified
from cara_zeros.solving.found import Found, all_claims, sifted
from cara_zeros.solving.problem import Problem
from cara_zeros.solving.rationals import Rationals
from cara_zeros.solving.searching import Searched

FEW_ZEROS = 32
"""Up to so many, exact algebra is the quicker way."""
_HEAD_START = 0.5


class Bezout:
    """One try of the bound on a problem, and when to make it.

    Attributes:
        has_answered: Whether all zeros of the equations are known, so that no search can add anything.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self.has_answered = False
        self._sifted: Found | None = None

    def or_algebra(self) -> Found | None:
        """By the bound or by exact algebra, whichever suits; None if both decline."""
        found = self._found(self._attempt.finish())
        if found and found.complete:
            return found
        found = by_algebra(self._problem, self._budget) or found
        if found is None:
            found = self._found(self._attempt.resume())
            return found if found and found.complete else None
        return found

    @property
    def may_go_on(self) -> bool:
        """Whether `patiently` has something to do."""
        return self._attempt.cost <= self._budget.remaining / 2 and math.isfinite(self._attempt.cost)

    def patiently(self) -> Found | None:
        """Go on with the try for half of the time that is left, when no other way can give a count."""
        return self._found(self._attempt.advance(self._budget.remaining / 2))

    def or_search(self, bounded: Problem, search: Searched) -> tuple[Found, Searched]:
        """As `search.briefly`; but if that takes twice as long as the bound would, the bound is tried.

        This is for equations with denominators: on polynomials, the search tries the bound by itself. It is that of
        the `bounded` problem, which has the same equations and solutions. The one that is returned takes its place.
        """
        if self._may_apply and _has_denominators(self._program) and self._budget.remaining >= 4 * _HEAD_START:
            for seconds in self._head_starts():
                if (found := _within(seconds, search)) is not None:
                    return found, search
                if not kernel.is_loaded():  # a search that is cut off before that would go on without the kernel
                    search = Searched(bounded)
            cost = self._attempt.cost
            with suppress(Undecided):
                found = self._found(self._attempt.advance(min(max(cost, _HEAD_START), self._budget.remaining)))
                # In a small problem, other reductions may yet settle a solution on a border.
                if found and (found.complete or cost > _HEAD_START):
                    self.has_answered = True
                    return found if found.complete else by_algebra(self._problem, self._budget) or found, search
        return search.briefly(self._budget), search

    def _head_starts(self) -> Iterator[float]:
        """Nothing is expanded before the first is over."""
        yield _HEAD_START
        seconds = self._attempt.cost
        if math.isfinite(seconds) and (whole := min(2 * seconds, (self._budget.remaining - seconds) / 8)) > _HEAD_START:
            yield whole - _HEAD_START

    @property
    def _may_apply(self) -> bool:
        """What can be told without expanding anything."""
        problem = self._problem
        is_square = 1 < problem.dimension == len(problem.equations) <= MOST_VARIABLES
        return is_square and is_rational(self._program)

    @cached_property
    def _program(self) -> Program:
        return Program.of(self._problem.equations, self._problem.variables)

    @cached_property
    def _polynomials(self) -> list[Polynomial]:
        return numerators(self._problem.equations, self._problem.variables) if self._may_apply else []

    @cached_property
    def _attempt(self) -> Attempt:
        return Attempt(self._polynomials, self._budget, FEW_ZEROS)

    def _found(self, zeros: list[ComplexZero] | None) -> Found | None:
        """The solutions among the zeros of the attempt, which never change once it has them."""
        if zeros is None or self._sifted is not None:
            return self._sifted
        problem = self._problem
        equations: Sequence[Formula] = problem.equations
        if None in self._program.polynomials:  # a zero of the numerators is refined even where a denominator is 0
            equations = [formula_of(p, problem.unknowns) for p in self._polynomials]
        boxes = [zero.real_boxes() for zero in zeros if zero.is_real]
        points = certified_points(problem.variables, equations, self._polynomials, boxes)
        self._sifted = sifted(points, all_claims(problem, equations=False))
        return self._sifted


def _has_denominators(program: Program) -> bool:
    steps = program.steps
    divides = (step.op == "div" and steps[step.args[1]].op != "const" for step in steps)
    return any(divides) or any(step.op == "powi" and step.parameter < 0 for step in steps)


def _within(seconds: float, search: Searched) -> Found | None:
    """What `briefly` finds; None if it is cut off. The search can then go on."""
    with suppress(Undecided), effort(seconds=seconds), question() as share:
        found = search.briefly(share)
        if found.complete or not (share.expired or any(part.obstacle for part in found.left)):
            return found
    return None


def numerators(equations: Sequence[Formula], variables: Sequence[str]) -> list[Polynomial]:
    """Those of rational functions with rational coefficients; none if one formula is something else."""
    atoms = Atoms(equations, variables)
    pairs = [[atoms.in_variables(part) for part in quotient or ()] for quotient in atoms.quotients]
    tops = [pair[0] for pair in pairs if pair and pair[0] is not None and pair[1] is not None]
    return tops if len(tops) == len(equations) else []


class _Zero(Certified):
    """Its rational coordinates are looked for only when they are needed."""

    rationals: Rationals | None = None

    @property
    def coordinates(self) -> tuple[Real, ...]:
        self._pin_rationals()
        return super().coordinates

    @property
    def has_closed_forms(self) -> bool:
        self._pin_rationals()
        return super().has_closed_forms

    def _pin_rationals(self) -> None:
        if (rationals := self.rationals) is not None:
            with suppress(Undecided):
                self.pin(rationals.of(self.certificate))
                self.rationals = None

    def pin(self, coordinates: dict[int, Real]) -> None:
        """Take note of coordinates that are proven."""
        self._exact |= coordinates


def certified_points(
    variables: Sequence[str],
    equations: Sequence[Formula],
    polynomials: Sequence[Polynomial],
    boxes: list[tuple[Sides, Sides]],
) -> list[_Zero]:
    """The zeros of some polynomials. The equations are the same, or their real and imaginary parts."""
    reach = 2 * math.ceil(max((abs(x) for _, isolation in boxes for side in isolation for x in side), default=1))
    f = C1Function.from_formulas(equations, Box([(-reach, reach)] * len(variables)), variables)
    points, rationals = [_Zero(variables, equations, Certificate(f, *pair)) for pair in boxes], Rationals(polynomials)
    for point in points:
        point.rationals = rationals
    return points
