"""From what `solve` found to its report: cubes, digits and multiplicities."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve

from cara import Undecided
from cara.effort import question
from cara.formulas import Question
from cara_zeros.equilibria import EquilibriumSurvey
from cara_zeros.equilibria.classification import classify_in
from cara_zeros.formats.columns import Columns
from cara_zeros.formats.decimals import DEFAULT_DIGITS, decimal_points, readable_digits
from cara_zeros.formats.request import Request
from cara_zeros.formats.solution_report import ReportedSolution, SolutionReport, complex_variables, range_texts
from cara_zeros.formats.stability import classified
from cara_zeros.solving import Remainder, SolutionSurvey
from cara_zeros.solving.certified import Certified
from cara_zeros.solving.points import Point
from cara_zeros.zero_set.cubes import GridCubes, checked_accuracy
from cara_zeros.zero_set.fixed_point import Refinable


def reported_solutions(found: SolutionSurvey, request: Request) -> tuple[SolutionReport, Undecided | None]:
    """The report, and what kept it from having the digits or the cubes that were asked for."""
    asked, cubes, shortage = found.question, None, None
    try:
        solutions = [_refinable(found, point) for point in found._points]
    except Undecided as error:
        return empty_report(asked, error), request.cause_of(error)
    with request.pace(found.proven), question():
        try:
            cubes = _cubes_round(solutions, checked_accuracy(request.accuracy))
        except Undecided as error:
            shortage = error
        n = cubes.n if cubes else None
        wanted = readable_digits(solutions, n, probe=True) if request.digits is None else request.digits
        points = decimal_points(solutions, wanted)
        multiplicities = list(map(found._multiplicity, found._points))
        others, notes = _stability(found) if isinstance(found, EquilibriumSurvey) else ({}, [])
    others["multiplicity"] = multiplicities
    zeros = Columns(ReportedSolution, len(asked.coordinates), points.units, points.digits, cubes, others)
    digits = min(points.digits, default=wanted)
    if digits < (DEFAULT_DIGITS if request.digits is None else wanted):
        shortage = shortage or points.obstacle
    complete = found.complete and shortage is None
    report = SolutionReport(
        status="complete" if complete else "undecided",
        count=len(zeros) if complete else None,
        proven_count=len(zeros) if found.complete and not complete else None,
        variables=asked.variables,
        complex_variables=complex_variables(asked),
        ranges=range_texts(asked),
        n=n,
        digits=digits,
        zeros=zeros,
        unresolved=found.unresolved,
    )
    if isinstance(found, EquilibriumSurvey):
        report = evolve(report, command="equilibria", laws=found.laws, notes=(*found.notes, *notes))
    return report, request.cause_of(shortage)


def _stability(found: EquilibriumSurvey) -> tuple[dict[str, Sequence[Any]], list[str]]:
    return classified(lambda point: classify_in(found._field, found._solution(point)), found._points)


def _refinable(found: SolutionSurvey, point: Point) -> Refinable:
    """Its certificate, if that knows all there is to know; or else the solution, once it has a first enclosure."""
    if isinstance(point, Certified) and not point.has_closed_forms:
        return point.certificate
    (solution := found._solution(point)).enclosure(0)
    return solution


def empty_report(asked: Question | None, error: Undecided) -> SolutionReport:
    """The report that claims nothing. Without a question, because that could not be read in time, it has no region."""
    everywhere = Remainder(((None, None),) * len(asked.coordinates), "effort", error.reason) if asked else None
    return SolutionReport(
        status="undecided",
        count=None,
        variables=asked.variables if asked else (),
        complex_variables=complex_variables(asked) if asked else (),
        ranges=range_texts(asked) if asked else None,
        n=None,
        digits=0,
        zeros=(),
        unresolved=(everywhere,) if everywhere else (),
    )


def _cubes_round(solutions: Sequence[Refinable], n: int) -> GridCubes:
    """Disjoint cubes, whose n is the given one times a power of ten. Only a look at all solutions ends the loop."""
    crowded = solutions
    with question() as budget:
        while True:
            cubes = GridCubes.round_each(crowded, n)
            if numbers := cubes.crowded():
                budget.check("separating the cubes")
                crowded, n = [crowded[number] for number in numbers], n * 10
            elif crowded is solutions:
                return cubes
            else:
                crowded = solutions
