"""All complex solutions of a square polynomial problem, by a bound of their number."""

from __future__ import annotations

from attrs import evolve

from cara import Real
from cara.effort import Budget
from cara.formulas import IMAGINARY_UNIT, Formula
from cara_zeros.bezout import Attempt
from cara_zeros.solving.atoms import formula_of
from cara_zeros.solving.bezout import certified_points, numerators
from cara_zeros.solving.complex.problem import ComplexProblem
from cara_zeros.solving.found import Found, all_claims, sifted


def complex_by_bezout(problem: ComplexProblem, budget: Budget, few: int = 0) -> Found | None:
    """For complex variables and rational coefficients. None if the try fails, or sees `few` zeros at most."""
    if not problem.is_all_complex or any(IMAGINARY_UNIT in formula.variables for formula in problem.equations):
        return None
    polynomials = numerators(problem.equations, problem.variables)
    if (zeros := Attempt(polynomials, budget, few).finish()) is None:
        return None
    unknowns = list(map(Formula.variable, problem.variables))
    (parts,) = evolve(problem, equations=tuple(formula_of(p, unknowns) for p in polynomials), conditions=()).cases()
    points = certified_points(parts.variables, parts.equations, [zero.complex_boxes() for zero in zeros])
    for point, zero in zip(points, zeros, strict=True):
        point.pin(dict.fromkeys(range(1, parts.dimension, 2), Real(0)) if zero.is_real else {})
    cases = evolve(problem, equations=()).cases()
    return sum((sifted(points, all_claims(case, equations=True)) for case in cases), Found())
