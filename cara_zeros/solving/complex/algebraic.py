"""Complex problems that exact algebra solves: rational functions of the variables, of i, and of principal roots."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from attrs import evolve

from cara import Complex, Interval, Polynomial, Real, Undecided
from cara.effort import Budget
from cara.formulas import (
    IMAGINARY_UNIT,
    RATIONAL_OPERATIONS,
    AlgebraicPoint,
    Formula,
    Program,
    Step,
    algebraic_solutions,
    simple_numbers,
)
from cara.locks import cached_property
from cara_zeros.search.groups import meet
from cara_zeros.solving.atoms import Atoms
from cara_zeros.solving.complex.problem import ComplexProblem
from cara_zeros.solving.found import Found, all_claims, sifted
from cara_zeros.solving.points import Point

_HIGHEST_ROOT = 12
_BITS = 256


class _Root(NamedTuple):
    """A new variable, by its axis, whose power is a rational number or the variable on the axis before."""

    axis: int
    order: int
    radicand: Fraction | None
    is_constant: bool


class _Lifted:
    """A problem with a variable for each root of a rational function; i is the root of −1.

    Attributes:
        names: The variables, old and new.
        equations: Those of the problem, and those that define the new variables.
        conditions: The formulas of the conditions.
    """

    def __init__(self, problem: ComplexProblem) -> None:
        self.names, self.roots, self.equations = list(problem.variables), list[_Root](), list[Formula]()
        self._constants = set[str]()
        formulas, count = [*problem.equations, *(f for f, _ in problem.conditions)], len(problem.equations)
        has_unit = any(IMAGINARY_UNIT in formula.variables for formula in formulas)
        inputs = [*map(Formula.variable, problem.variables), *([self._root(Formula.of(-1), 2)] if has_unit else [])]
        values = Program.of(formulas, problem.names).run(inputs, Formula.of, self._operate)
        self.equations += values[:count]
        self.conditions = values[count:]

    def _operate(self, step: Step, args: list[Formula]) -> Formula:
        exponent = Fraction(1, 2) if step.op == "sqrt" else args[1].exact if step.op == "pow" else None
        if exponent and exponent > 0 and exponent.denominator <= _HIGHEST_ROOT and self._is_rational(args[0]):
            return self._root(args[0], exponent.denominator) ** exponent.numerator
        return Formula.combine(step.op, tuple(args), step.parameter)

    def _is_rational(self, formula: Formula) -> bool:
        return all(
            op in RATIONAL_OPERATIONS if args else op == "var" or isinstance(value, Fraction)
            for op, args, value in Program.of([formula], self.names).steps
        )

    def _root(self, radicand: Formula, order: int) -> Formula:
        is_constant = self._constants.issuperset(radicand.variables)
        if (exact := radicand.exact) is None:
            self.equations.append(radicand - (radicand := self._variable()))
        self.equations.append((root := self._variable()) ** order - radicand)
        self.roots.append(_Root(len(self.names) - 1, order, exact, is_constant))
        self._constants.update(root.variables if is_constant else ())
        return root

    def _variable(self) -> Formula:
        self.names.append(f"#{len(self.names)}")
        return Formula.variable(self.names[-1])


def by_algebra(problem: ComplexProblem, budget: Budget) -> Found | None:
    """None for another kind of problem, for one that is too large, and for infinitely many complex solutions."""
    if not problem.equations or len(problem.equations) < len(problem.variables):
        return None
    lifted = _Lifted(problem)
    atoms, count = Atoms([*lifted.equations, *lifted.conditions], lifted.names), len(lifted.equations)
    tops = [_numerator(atoms, quotient) for quotient in atoms.quotients]
    equations = [top for top in tops[:count] if top is not None]
    if len(equations) < count:
        return None
    # Every divisor is among the conditions, so the denominators need no test of their own.
    nonzero, others = list[Polynomial](), []
    for top, condition in zip(tops[count:], problem.conditions, strict=True):
        if top is not None and condition[1] == "!=":
            nonzero.append(top)
        else:
            others.append(condition)
    work = min(max(1, budget.seconds / 60), 1e6)
    if (zeros := algebraic_solutions(equations, list(dict.fromkeys(nonzero)), real=False, work=work)) is None:
        return None
    real = [axis for axis, side in enumerate(problem.ranges) if not side.imaginary]
    points = list[_Algebraic]()
    for zero in zeros:
        if all(_is_zero(zero, axis, True) for axis in real) and all(_is_principal(zero, r) for r in lifted.roots):
            is_analytic = all(_is_analytic(zero, root) for root in lifted.roots)
            points.append(_Algebraic(problem, zero, (is_analytic and zero.multiplicity) or None, points))
    cases = evolve(problem, equations=(), conditions=tuple(others)).cases()
    return sum((sifted(points, all_claims(case, equations=True)) for case in cases), Found())


def _numerator(atoms: Atoms, quotient: tuple[Polynomial, Polynomial] | None) -> Polynomial | None:
    """That of a rational function of the variables."""
    return None if quotient is None or atoms.in_variables(quotient[1]) is None else atoms.in_variables(quotient[0])


def _part(zero: AlgebraicPoint, axis: int, imaginary: bool) -> Real:
    return (zero.imag if imaginary else zero.real)[axis]


def _is_zero(zero: AlgebraicPoint, axis: int, imaginary: bool) -> bool:
    return _part(zero, axis, imaginary).enclosure(32).has_zero and zero.part_equals(axis, imaginary, Fraction(0))


def _radicand(zero: AlgebraicPoint, root: _Root) -> Complex:
    """A part that is 0 is plainly so."""
    if root.radicand is not None:
        return Complex(root.radicand)
    axis = root.axis - 1
    return Complex(*(0 if _is_zero(zero, axis, which) else _part(zero, axis, which) for which in (False, True)))


def _is_principal(zero: AlgebraicPoint, root: _Root) -> bool:
    """The quotient by the principal root is a root of unity: so it is 1, or further than 1/2 from 1."""
    if (radicand := _radicand(zero, root)).exact == 0:
        return True
    ratio = Complex(zero.real[root.axis], zero.imag[root.axis]) / radicand ** Fraction(1, root.order)
    return all(abs(part.approximate(4)) < Fraction(1, 4) for part in (ratio.real - 1, ratio.imag))


def _is_analytic(zero: AlgebraicPoint, root: _Root) -> bool:
    """Whether the new variable is an analytic function of the old ones, so that it leaves the multiplicity alone."""
    radicand = _radicand(zero, root)
    return radicand.exact != 0 and (root.is_constant or radicand.imag.exact != 0 or bool(radicand.real > 0))


class _Algebraic(Point):
    """One of some `solutions`, which are all those of the equations at which the algebraic "!=" claims hold."""

    def __init__(
        self, problem: ComplexProblem, zero: AlgebraicPoint, multiplicity: int | None, solutions: Sequence[Point]
    ) -> None:
        self._places = [
            (axis, which)
            for axis, side in enumerate(problem.ranges)
            for which in (False, True)[: 1 + bool(side.imaginary)]
        ]
        super().__init__(problem.space.variables, [_part(zero, *place) for place in self._places], multiplicity)
        self._problem, self._zero, self._solutions = problem, zero, solutions

    @property
    def coordinates(self) -> tuple[Real, ...]:
        return self._with_rationals

    def cell(self, bits: int) -> list[Interval]:
        return [x.enclosure(bits) for x in self._coordinates]

    @cached_property
    def _with_rationals(self) -> tuple[Real, ...]:
        """So that a short rational part prints as such, and a number on an axis is known to be there."""
        found = list(self._coordinates)
        with suppress(Undecided):
            for number, (x, place) in enumerate(zip(self._coordinates, self._places, strict=True)):
                guess = x.approximate(64).limit_denominator(1 << 20)
                if x.exact is None and guess in x.enclosure(62) and self._zero.part_equals(*place, guess):
                    found[number] = Real(guess)
        return tuple(found)

    def vanishes(self, formula: Formula) -> bool:
        (line,) = (program := Program.of([formula], self.variables)).polynomials
        if line is not None and line.degree == 1 and len(keys := [key for key in line.terms if any(key)]) == 1:
            level = -line(*[0] * line.dimension) / line.terms[keys[0]]
            return self._zero.part_equals(*self._places[keys[0].index(1)], level)
        return super().vanishes(formula) or (bool(self._closed_form) and program.signs_at(self._closed_form) == [0])

    @cached_property
    def _closed_form(self) -> list[Real]:
        """A guess is right if it is one of the solutions, and none of the others."""
        guess = [x for side in self.cell(_BITS) for x in islice(simple_numbers(side), 1)]
        if len(guess) < len(self.variables):
            return []
        point = Point(self.variables, guess)
        near, others = point.cell(_BITS), (other for other in self._solutions if other is not self)
        if any(meet(near, other.cell(32)) for other in others):
            return []
        unequal = tuple(condition for condition in self._problem.conditions if condition[1] == "!=")
        cases = evolve(self._problem, conditions=unequal).cases()
        claims = ([*case.conditions, *((formula, "=") for formula in case.equations)] for case in cases)
        return guess if any(map(point.satisfies, claims)) else []
