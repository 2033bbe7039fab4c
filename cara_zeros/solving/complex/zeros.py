"""The solutions of a question with complex variables, reduced to algebra and to problems in real variables."""

from __future__ import annotations

from contextlib import suppress

from attrs import evolve

from cara import Undecided
from cara.effort import Budget, question
from cara.formulas import Formula, Question
from cara_zeros.solving.atoms import Atoms, Span, factors
from cara_zeros.solving.complex.analytic import analytic_solutions
from cara_zeros.solving.complex.bezout import all_at_once
from cara_zeros.solving.complex.bounds import with_root_bounds
from cara_zeros.solving.complex.multiple import analytic_at, is_holomorphic, is_meromorphic, multiplicity, order_at
from cara_zeros.solving.complex.problem import ComplexProblem
from cara_zeros.solving.complex.substitution import by_substitution
from cara_zeros.solving.found import Found, Left
from cara_zeros.solving.points import Point
from cara_zeros.solving.problem import Condition
from cara_zeros.solving.strategy import real_solutions

_MOST_SPLITS = 4
_ONLY_ZEROS = {"log": 1, "acos": 1, "acosh": 1} | dict.fromkeys(("sqrt", "abs", "asin", "atan", "asinh", "atanh"), 0)


def complex_solutions(asked: Question) -> Found:
    """What can be proven within the budget. Never raises `Undecided`.

    A complex variable takes two coordinates, its real and its imaginary part. A point has a multiplicity, which is
    the complex one, only if the equations are proven to be analytic there.

    Raises:
        InvalidInput: For an order between complex values, and for a function whose parts are no formulas.
    """
    with question() as budget:
        return _solutions(ComplexProblem.of(asked), 0, budget)


def _independent(problem: ComplexProblem) -> ComplexProblem:
    """Without the equations whose numerators are combinations of others."""
    span, quotients = Span(), Atoms(problem.equations, problem.names).quotients
    kept = (f for f, pair in zip(problem.equations, quotients, strict=True) if not pair or len(span.add(pair[0])))
    return evolve(problem, equations=tuple(kept))


def _solutions(problem: ComplexProblem, number: int, budget: Budget) -> Found:
    """The equations before this number have been factored."""
    try:
        if not number:
            problem.cases()  # what it refuses is refused whichever way is taken
            problem = _independent(problem)
        if (found := all_at_once(problem, budget)) is not None:
            return found
        if (smaller := _by_substitution(problem, budget)) is not None:
            return smaller
        if number < min(len(problem.equations), _MOST_SPLITS):
            return _by_factors(problem, number, budget)
        return _by_parts(problem, budget)
    except Undecided as error:
        return Found((), [Left(problem.space.cell, "effort", error)])


def _by_substitution(problem: ComplexProblem, budget: Budget) -> Found | None:
    """An analytic change of variables keeps multiplicities."""
    found = by_substitution(problem, lambda inner: _solutions(inner, 0, budget))
    is_analytic = analytic_at(problem)
    for point in found.points if found else ():
        known, point.multiplicity = point.multiplicity, None
        with suppress(Undecided):
            point.multiplicity = known if known and is_analytic(point) else None
    return found


def _by_factors(problem: ComplexProblem, number: int, budget: Budget) -> Found:
    """A product is 0 if its first factor is, or else its second, and so on."""
    found, equations, is_analytic = Found(), list(problem.equations), analytic_at(problem)
    parts = [(_plain(factor, problem), power) for factor, power in factors(equations[number], problem.names)]
    for place, (factor, _) in enumerate(parts):
        equations[number] = factor
        earlier: list[Condition] = [(formula, "!=") for formula, _ in parts[:place]]
        case = evolve(problem, equations=tuple(equations), conditions=(*problem.conditions, *earlier))
        found += (own := _solutions(case, number + 1, budget))
        for point in own.points:
            known, point.multiplicity = point.multiplicity, None
            with suppress(Undecided):
                point.multiplicity = _in_product(problem, parts[place:], point, known) if is_analytic(point) else None
    return found


def _plain(factor: Formula, problem: ComplexProblem) -> Formula:
    """A formula with the same zeros, to the same order wherever this one is analytic; without poles if it can be."""
    while quotient := (atoms := Atoms([factor], problem.names)).quotients[0]:
        top, bottom = quotient
        lone = atoms.formula(top / next(iter(top.terms.values()))) if len(top) == top.degree == 1 else factor
        if lone.op == "pow" and lone.args[0].exact:
            return lone.args[0]  # as with exp, there is no zero
        if not (lone.op in _ONLY_ZEROS or (lone.op == "pow" and (lone.args[1].exact or 0) > 0)):
            return atoms.formula(top) if bottom.degree else factor
        factor = lone.args[0] - 1 if _ONLY_ZEROS.get(lone.op) else lone.args[0]
    return factor


def _in_product(problem: ComplexProblem, parts: list[tuple[Formula, int]], point: Point, own: int | None) -> int | None:
    """The multiplicity of a solution, from its `own` for the first of some factors. No other factor is 0 there."""
    if not problem.is_all_complex or len(problem.variables) > 1 or len(problem.equations) > 1:
        return multiplicity(problem, point)
    if own is None:
        return None
    orders = [own, *(order_at(problem, factor, point) for factor, _ in parts[1:])]
    return None if None in orders else sum((n or 0) * power for n, (_, power) in zip(orders, parts, strict=True))


def _by_parts(problem: ComplexProblem, budget: Budget) -> Found:
    problem = with_root_bounds(problem)
    if problem.is_all_complex and is_holomorphic(problem, problem.equations):
        found = analytic_solutions(problem, complex_solutions, budget)
    else:
        found = sum(map(real_solutions, problem.cases()), Found())
    # The case in which a radicand is 0 has more equations, and a multiple zero may be a regular one of those.
    is_smooth = is_meromorphic(problem, problem.equations) and all(map(problem.is_plain, problem.cases()))
    for point in (point for point in found.points if not (is_smooth and point.multiplicity == 1)):
        point.multiplicity = None
        with suppress(Undecided):
            point.multiplicity = multiplicity(problem, point)
    return found
