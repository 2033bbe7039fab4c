"""The events of a family: where they may be, and the proof of the kind of each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Literal, NamedTuple

from attrs import evolve, frozen

from cara import Real, Undecided
from cara.arithmetic import Cell, Matrix, Regularity, precision
from cara.formulas import Formula, Program, Range
from cara_zeros.bifurcation.borders import meetings
from cara_zeros.bifurcation.family import Doubt, Family, solved
from cara_zeros.equilibria.inertia import determinant_sign
from cara_zeros.solving.found import Found
from cara_zeros.solving.minors import characteristic_polynomial, determinant
from cara_zeros.solving.points import Point
from cara_zeros.solving.problem import Problem
from cara_zeros.solving.sums import weighted_sum

Kind = Literal["fold", "hopf", "branch", "boundary"]
_PRECISIONS = (64, 256, 1024)
_MOST_MINORS = 4


@frozen(eq=False, repr=False)
class Event:
    """A value of the parameter at which an equilibrium changes.

    Attributes:
        kind: "fold", where a branch turns back; "hopf", where two eigenvalues cross the imaginary axis; "branch", where
            two branches cross; or "boundary", where one meets the end of a range or the border of an inequality.
        parameter: The value.
        point: The equilibrium.
    """

    kind: Kind
    parameter: Real
    point: tuple[Real, ...]

    def __repr__(self) -> str:
        return f"<Event {self.kind} at {self.parameter}: ({', '.join(map(str, self.point))})>"


class Located(NamedTuple):
    """An event as one of the solutions that were found of a problem."""

    kind: Kind
    point: Point
    problem: Problem
    found: Found


def singular_events(family: Family) -> Iterator[Located | Doubt]:
    """They cover the equilibria with the eigenvalue 0."""
    problem = family.where(family.determinant)
    yield from _sorted_out(family, problem, solved(problem, 1 / 2), "degenerate", partial(_fold_or_branch, family))


def boundary_events(family: Family) -> Iterator[Located | Doubt]:
    """They cover the regular equilibria that meet a face or a border, and do not stay on it."""
    for problem, found in meetings(family):
        yield from _sorted_out(family, problem, found, "border", partial(_boundary, family))


def hopf_events(family: Family) -> Iterator[Located | Doubt]:
    """They cover the equilibria with the eigenvalues ±i√w for some w > 0. A neutral saddle would have w < 0."""
    if len(family.jacobian) < 2:
        return
    c = characteristic_polynomial(family.jacobian)
    if len(c) <= 4:  # the leading coefficient is ±1, so one of the two equations gives w
        w, rest = (c[0], c[1]) if len(c) == 3 else (-c[1], c[0] + c[1] * c[2])
        problem = evolve(family.where(rest), conditions=(*family.closed.conditions, (w, ">")))
    else:
        w = Formula.variable("#ω²")
        parts = (
            weighted_sum((Fraction((-1) ** k), a * w**k if k else a) for k, a in enumerate(c[i::2])) for i in (0, 1)
        )
        problem = family.where(*parts)
        ranges = (*problem.ranges, Range(Real(0), _square_bound(family)))
        problem = Problem((*problem.variables, w.parameter), ranges, problem.equations, (*problem.conditions, (w, ">")))
    yield from _sorted_out(family, problem, solved(problem, 2 / 3), "imaginary", _hopf)


def _square_bound(family: Family) -> Real | None:
    """One of the squares of all eigenvalues, by the sum of the squares of the entries."""
    total = weighted_sum((Fraction(1), entry**2) for row in family.jacobian for entry in row)
    values = Program.of([total], family.closed.variables).enclose(family.closed.cell, 64).values
    return Real(values[0].upper // 1 + 2) if values and values[0].log2_magnitude < 1000 else None


def _sorted_out(
    family: Family, problem: Problem, found: Found, reason: str, kind_of: Callable[[Problem, Point], Kind | bool]
) -> Iterator[Located | Doubt]:
    """`kind_of` gives False if it cannot tell, and True if another problem has the point too."""
    yield from family.doubts(problem, found, reason)
    formulas = [*family.asked.equations, *(formula for formula, _ in family.asked.conditions)]
    for point in found.points:
        try:
            if (is_defined := point.satisfies([(formula, "defined") for formula in formulas])) is False:
                continue  # it is no equilibrium, and if it is a limit of some it is a rough place
            kind = kind_of(problem, point) if is_defined else False
        except Undecided:
            yield Doubt(point.cell(0)[family.axis], "effort")
            continue
        if kind is not True:
            yield Located(kind, point, problem, found) if kind else Doubt(family.near(point), reason)


def _boundary(family: Family, _: Problem, point: Point) -> Kind | bool:
    sign = point.sign(family.determinant) if point.is_defined(family.determinant) else None
    return "boundary" if sign else sign == 0


def _hopf(problem: Problem, point: Point) -> Kind | bool:
    """At a regular solution the pair is simple, and its real part changes along the branch."""
    return "hopf" if _jacobian_sign(problem.equations, point) else False


def _fold_or_branch(family: Family, problem: Problem, point: Point) -> Kind | bool:
    """At a regular solution the curve is smooth, and the parameter has a quadratic extremum on it."""
    if _jacobian_sign(problem.equations, point):
        return "fold"
    return "branch" if _is_crossing(family.closed, point) else False


def _is_crossing(problem: Problem, point: Point) -> bool:
    """Whether two smooth curves of solutions cross at an angle, at a point where det D_x is 0.

    Let a minor a of order n − 1 be regular. Its equations give its variables in terms of the other variable s and the
    parameter, and the other equation becomes φ(s, p) = 0. The two minors that border it are a·∇φ. Where they vanish,
    the Jacobian of those equations and minors has the determinant a³·det Hess φ. If that Hessian is indefinite, Morse's
    lemma gives the crossing.
    """
    count, equations = len(problem.equations), problem.equations
    program = Program.of(equations, problem.variables)
    entries = program.gradients(problem.variables)
    for tried, (rows, columns, sign) in enumerate(_regular_minors(program, point)):
        (row,), (column,) = (set(range(count)).difference(part) for part in (rows, columns))
        minors = [
            determinant([[entries[i][j] for j in (*columns, last)] for i in (*rows, row)]) for last in (column, count)
        ]
        if point.is_defined(minors[1]) and (slope := point.sign(minors[1])) is not None:
            order = (*columns, column, count)
            return not slope and sign * _jacobian_sign([*(equations[i] for i in rows), *minors], point, order) < 0
        if tried >= _MOST_MINORS:
            break
    return False


def _regular_minors(program: Program, point: Point) -> Iterator[tuple[Sequence[int], Sequence[int], int]]:
    count, found = len(program.outputs), point.enclosed(program, _PRECISIONS[1], jacobian=True)
    choices = list(combinations(range(count), count - 1)) if found.regularity is Regularity.SMOOTH else []
    for rows in choices:
        for columns in choices:
            if sign := _sign([[found.jacobian[i][j] for j in columns] for i in rows], _PRECISIONS[1]):
                yield rows, columns, sign


def _jacobian_sign(formulas: Sequence[Formula], point: Point, order: Sequence[int] = ()) -> int:
    """That of its determinant, with the variables in an order; 0 if it is not proven to have one."""
    program = Program.of(formulas, point.variables)
    for bits in _PRECISIONS:
        found = point.enclosed(program, bits, jacobian=True)
        rows = [[row[j] for j in order] if order else row for row in found.jacobian]
        if found.regularity is Regularity.SMOOTH and (sign := _sign(rows, bits)):
            return sign
    return 0


def _sign(rows: Sequence[Cell], bits: int) -> int:
    with precision(bits + 64):
        return determinant_sign(Matrix(rows)) if rows else 1
