"""From a survey to its report: cubes, digits, stability and notes."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, overload

from attrs import evolve

from cara import Box, InvalidInput, Undecided
from cara.arithmetic import ceil_log2
from cara.effort import question
from cara.errors import NameExhausted, WrongType
from cara_zeros.bifurcation import Diagram, DiagramSurvey
from cara_zeros.equilibria import Equilibria, classify
from cara_zeros.equilibria.operator import outcome
from cara_zeros.fields.reading import equality_caution
from cara_zeros.formats.columns import Columns
from cara_zeros.formats.decimals import DEFAULT_DIGITS, decimal_points, readable_digits
from cara_zeros.formats.diagram_report import DiagramReport, diagram_report
from cara_zeros.formats.report import Report, ReportedRegion, ReportedZero, fingerprint
from cara_zeros.formats.request import Request
from cara_zeros.formats.solution_report import SolutionReport
from cara_zeros.formats.solution_reporting import reported_solutions
from cara_zeros.formats.stability import classified
from cara_zeros.search.certificate import Certificate
from cara_zeros.solving import SolutionSet, SolutionSurvey
from cara_zeros.zero_set import Cubes, Region, Survey, Zero, ZeroSet

_GRID_BITS = 48
_NOT_SMOOTH = (
    "The formula may be undefined or not smooth somewhere in the region. "
    "Zeros are counted over the points at which it is defined."
)


@overload
def make_report(
    found: Survey | ZeroSet, *, accuracy: int = ..., digits: int = ..., stability: bool = ...
) -> Report: ...
@overload
def make_report(found: SolutionSurvey | SolutionSet, *, accuracy: int = ..., digits: int = ...) -> SolutionReport: ...
@overload
def make_report(found: Equilibria, *, accuracy: int = ..., digits: int = ...) -> Report | SolutionReport: ...
@overload
def make_report(found: Diagram | DiagramSurvey, *, digits: int = ...) -> DiagramReport: ...
def make_report(
    found: Survey | ZeroSet | SolutionSurvey | SolutionSet | Equilibria | Diagram | DiagramSurvey,
    *,
    accuracy: int = 1000,
    digits: int = DEFAULT_DIGITS,
    stability: bool = False,
) -> Report | SolutionReport | DiagramReport:
    """The report on zeros or solutions, as the command writes it. It is complete only if it has all that was asked for.

    Args:
        found: The result of `zeros`, `survey`, `solve`, `equilibria` or `bifurcations`.
        accuracy: The cubes have side 1/n with n ≥ accuracy.
        digits: The decimals of each point.
        stability: Whether to classify the zeros of a map as equilibria.
    """
    if not isinstance(found, Survey | ZeroSet | SolutionSurvey | SolutionSet | Equilibria | Diagram | DiagramSurvey):
        raise WrongType(f"a report is made of zeros, survey, solve or equilibria, not of {type(found).__name__}")
    if type(digits) is not int or digits < 0:
        raise InvalidInput(f"digits must be an integer, 0 or more, not {digits!r}")
    if isinstance(found, Diagram | DiagramSurvey):
        return diagram_report(found.survey() if isinstance(found, Diagram) else found, digits)
    if isinstance(found, Equilibria):
        found, stability = outcome(found), True
    elif stability and not isinstance(found, Survey | ZeroSet):
        raise InvalidInput("stability is that of a vector field: make the report of equilibria(...)")
    known = found.survey() if isinstance(found, ZeroSet | SolutionSet) else found
    request = Request(accuracy, digits, stability, resumable=True)
    with question():
        report, obstacle = reported(known, request) if isinstance(known, Survey) else reported_solutions(known, request)
    notes = report.notes if obstacle is None else (*report.notes, str(obstacle))
    zeros: Any = tuple(report.zeros)
    return evolve(report, zeros=zeros, notes=notes)


def reported(
    found: Survey, request: Request, cubes: Cubes | None = None, obstacle: Undecided | None = None
) -> tuple[Report, Undecided | None]:
    """The report, and what cut it short. A method other than the search may bring its own cubes, or its obstacle."""
    f, shortage, grid = found.function, None, None
    if obstacle is None and not found.complete and all(region.reason == "effort" for region in found.unresolved):
        obstacle = found.failure()
    with request.pace(found.proven), question():
        inside, at_boundary = found._census.inside, found._census.boundary
        try:
            grid = None if cubes else found._grid_cubes(request.accuracy)
        except Undecided as error:
            shortage = error
        proven, n = [*inside, *at_boundary], cubes.n if cubes else grid.n if grid else None
        wanted = readable_digits(proven, n, probe=f.program is not None) if request.digits is None else request.digits
        points = decimal_points(proven, wanted)
        housed = len(inside) if n else 0
        enclosures = [*[None] * housed, *map(_enclosure, proven[housed:], points.digits[housed:])]
        others, remarks = classified(lambda zero: classify(f, Zero(zero)), proven) if request.stability else ({}, [])
    others["enclosure"] = enclosures
    if cubes:
        others["cube"] = [*cubes.cubes, *[None] * len(at_boundary)]
    listed = Columns(ReportedZero, f.dimension, points.units, points.digits, None, others)
    zeros, boundary_zeros = evolve(listed.first(len(inside)), cubes=grid), tuple(listed[len(inside) :])
    digits = min(zeros.digits, default=wanted)
    if digits < (DEFAULT_DIGITS if request.digits is None else wanted):
        shortage = shortage or points.obstacle
    complete = found.complete and shortage is None
    suggested, smooth = None, None
    with suppress(Undecided):
        smooth = None if f.program is None else found.smooth
        suggested = found.suggested_box
    needs_terms = found.needs_terms or any(isinstance(e, NameExhausted) for e in (shortage, obstacle))
    cut_short = any(region.reason == "effort" for region in found.unresolved)
    notes = [_NOT_SMOOTH] * (smooth is False)
    notes += filter(None, [equality_caution(f) if request.stability else None])
    notes += remarks
    report = Report(
        status="complete" if complete else "undecided",
        count=len(zeros) if complete else None,
        proven_count=len(zeros) if found.complete and not complete else None,
        variables=f.variables,
        n=n,
        digits=digits,
        zeros=zeros,
        unresolved=tuple(_region(region, found.needs_terms, obstacle) for region in found.unresolved),
        boundary_zeros=boundary_zeros,
        suggested_box=suggested,
        smooth=smooth,
        terms_read=None if f.program else max(found.terms_read, default=-1) + 1,
        needs_terms=needs_terms,
        notes=tuple(notes),
        box=f.box,
        ball=found.within,
        system=fingerprint(f),
        remaining=_coarsened(found.remaining, f.box) if request.resumable and f.program and cut_short else (),
    )
    return report, obstacle or request.cause_of(shortage)


def _coarsened(boxes: Sequence[Box], whole: Box) -> tuple[Box, ...]:
    """Rounded outward to a grid, so that their ends are short and a swarm round one point becomes a few boxes."""
    units = [Fraction(2) ** (ceil_log2(width) - _GRID_BITS) for width in whole.widths]
    return tuple(dict.fromkeys(_on_grid(box, units) for box in boxes))


def _on_grid(box: Box, units: Sequence[Fraction]) -> Box:
    """Rounded outward to multiples of a unit for each side."""
    return Box([(lo // unit * unit, -(-hi // unit) * unit) for (lo, hi), unit in zip(box.bounds, units, strict=True)])


def _enclosure(zero: Certificate, digits: int) -> Box:
    """For a zero that has no cube."""
    return _on_grid(Box.from_cell(zero.cell), [Fraction(10) ** -max(digits + 1, DEFAULT_DIGITS)] * len(zero.cell))


def _region(region: Region, needs_terms: bool, obstacle: Undecided | None) -> ReportedRegion:
    advice = region.advice
    if region.reason == "effort" and needs_terms:
        advice = "Give more terms of the name."
    elif region.reason == "effort" and obstacle and obstacle.advice and "effort(" not in obstacle.advice:
        advice = obstacle.advice  # more time would not help
    return ReportedRegion(region.box, region.reason, region.explanation, advice)
