"""All complex solutions of a square polynomial problem, by a bound of their number or by exact algebra."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from attrs import evolve

from cara import Polynomial, Real
from cara.effort import Budget
from cara.formulas import IMAGINARY_UNIT, Formula
from cara_zeros.bezout import Attempt, ComplexZero
from cara_zeros.solving.atoms import formula_of
from cara_zeros.solving.bezout import FEW_ZEROS, certified_points, numerators
from cara_zeros.solving.complex.algebraic import by_algebra
from cara_zeros.solving.complex.problem import ComplexProblem
from cara_zeros.solving.found import Found, all_claims, sifted


def all_at_once(problem: ComplexProblem, budget: Budget) -> Found | None:
    """By exact algebra or by the bound, whichever suits; None if both decline.

    The bound is for complex variables and rational coefficients.
    """
    applies = problem.is_all_complex and not any(IMAGINARY_UNIT in formula.variables for formula in problem.equations)
    polynomials = numerators(problem.equations, problem.variables) if applies else []
    attempt = Attempt(polynomials, budget, FEW_ZEROS if len(polynomials) > 1 else sys.maxsize)
    found = _found(problem, polynomials, attempt.finish())
    if found is None or not found.complete:
        found = by_algebra(problem, budget) or found
    found = found or _found(problem, polynomials, attempt.resume())
    if found is None and not all(side.is_bounded for side in problem.space.cell):  # a search would hardly end
        return _found(problem, polynomials, attempt.advance(budget.remaining / 4))
    return found


def _found(problem: ComplexProblem, polynomials: Sequence[Polynomial], zeros: list[ComplexZero] | None) -> Found | None:
    if zeros is None:
        return None
    unknowns = list(map(Formula.variable, problem.variables))
    (parts,) = evolve(problem, equations=tuple(formula_of(p, unknowns) for p in polynomials), conditions=()).cases()
    points = certified_points(parts.variables, parts.equations, polynomials, [zero.complex_boxes() for zero in zeros])
    for point, zero in zip(points, zeros, strict=True):
        point.pin(dict.fromkeys(range(1, parts.dimension, 2), Real(0)) if zero.is_real else {})
    cases = evolve(problem, equations=()).cases()
    return sum((sifted(points, all_claims(case, equations=True)) for case in cases), Found())
