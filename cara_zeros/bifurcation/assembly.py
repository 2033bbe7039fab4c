"""From the events and the doubts of a family to its diagram.

Between two stops, every equilibrium is smooth, regular and hyperbolic, keeps its faces, and stays in a compact set. So
the equilibria there are the graphs of continuous functions of the parameter, and one sample tells of all values.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from attrs import evolve

from cara import InvalidInput, Real, Undecided
from cara.arithmetic import ceil_log2
from cara.effort import question
from cara.formulas import Question, Range
from cara_zeros.bifurcation.escapes import bounded, rough_places
from cara_zeros.bifurcation.events import Event, Located, boundary_events, hopf_events, singular_events
from cara_zeros.bifurcation.family import Doubt, Family, solved
from cara_zeros.bifurcation.results import DiagramSurvey, ParameterRange, remainder
from cara_zeros.bifurcation.stops import DECIMALS, Stop, outward, stops
from cara_zeros.equilibria.classification import classify_in
from cara_zeros.equilibria.findings import missing_total
from cara_zeros.fields.field import Field
from cara_zeros.solving import Remainder, SolutionSurvey
from cara_zeros.solving.minors import TooLong
from cara_zeros.solving.problem import Problem
from cara_zeros.solving.reductions import independent

_Part = Event | ParameterRange | Remainder


def surveyed(vector_field: Field, name: str, side: Range) -> DiagramSurvey:
    """What can be proven within the budget. Never raises `Undecided`."""
    return DiagramSurvey(name, tuple(_parts(vector_field, name, side)), vector_field, side)


def _parts(vector_field: Field, name: str, side: Range) -> Sequence[_Part]:
    whole = Problem((name,), (side,), ()).cell[0]
    unknown = remainder(bounds := (whole.lower, whole.upper), ["effort"], side)
    try:
        if vector_field.lacks_a_total:
            return [Remainder(unknown.bounds, "conserved", *missing_total(vector_field))]
        if _has_a_continuum(family := _family(vector_field, side), _sample(*bounds)):
            return [remainder(bounds, ["continuum"], side)]
        family, doubts = bounded(family)
        found = [*doubts, *_findings(family)]
        line = stops(family, [x for x in found if isinstance(x, Located)], [x for x in found if isinstance(x, Doubt)])
    except Undecided:
        return [unknown]
    parts, open_stop = list[_Part](), line[0]
    for left, right in pairwise(line):
        if isinstance(gap := _gap(family, left, right), ParameterRange):
            parts += [*_at_stop(open_stop, family.axis, side), gap]
            open_stop = right
        else:
            reasons = [*open_stop.reasons, gap, *right.reasons]
            ends = outward(open_stop.lower, right.upper, (whole.upper - whole.lower) / 10**DECIMALS)
            open_stop = Stop(*ends, open_stop.events + right.events, reasons)
    return [*parts, *_at_stop(open_stop, family.axis, side)]


def _at_stop(stop: Stop, axis: int, side: Range) -> Iterator[_Part]:
    if stop.reasons:
        yield remainder((stop.lower, stop.upper), stop.reasons, side)
    in_place = sorted(stop.events, key=lambda event: [side[0] for side in event.point.sides])
    for event in in_place if stop.value is not None else sorted(in_place, key=lambda event: event.point.sides[axis][0]):
        x = event.point.coordinates
        yield Event(event.kind, x[axis] if stop.value is None else stop.value, x[:axis])


def _family(vector_field: Field, side: Range) -> Family:
    ranges = (*vector_field.ranges, side)
    problem = vector_field.problem([side]) or Problem(
        vector_field.names, ranges, vector_field.question.equations, vector_field.inequalities
    )
    if len(problem.equations) > len(vector_field.variables):
        rates = problem.equations[: len(vector_field.independent)]
        laws = independent(evolve(problem, equations=problem.equations[len(rates) :]))
        if laws is None or len(rates) + len(laws.equations) > len(vector_field.variables):
            raise InvalidInput("there are more equations beside the derivatives than conservation laws")
        problem = problem.with_equations([*rates, *laws.equations])
    return Family(vector_field, problem, problem.ranges)


def _findings(family: Family) -> Iterator[Located | Doubt]:
    for seek in (rough_places, singular_events, boundary_events, hopf_events):
        try:
            yield from seek(family)
        except Undecided as error:
            yield Doubt(family.asked.cell[family.axis], "large" if isinstance(error, TooLong) else "effort")


def _at(family: Family, problem: Problem, value: Fraction) -> Problem:
    return evolve(problem, ranges=(*family.ranges[:-1], Range(Real(value), Real(value))))


def _has_a_continuum(family: Family, value: Fraction) -> bool:
    """Whether it seems so at two values. Then no diagram is tried."""
    side = family.asked.cell[family.axis]
    values = (value + (side.upper - value) * share for share in (Fraction(17, 101), Fraction(59, 103)))
    found = (solved(_at(family, family.closed, p), 1 / 30) for p in values)
    return all(any(part.reason == "underdetermined" for part in each.left) for each in found)


def _sample(lower: Fraction, upper: Fraction) -> Fraction:
    """A short number in the middle half."""
    unit = Fraction(2) ** (ceil_log2(upper - lower) - 2)
    return round((lower + upper) / 2 / unit) * unit


def _gap(family: Family, left: Stop, right: Stop) -> ParameterRange | str:
    """The range between two stops, or the reason why it is not known."""
    problem = _at(family, family.asked, value := _sample(left.upper, right.lower))
    if not (found := solved(problem, 1 / 2)).complete:
        return "effort" if found.left[0].reason == "effort" else "uncounted"
    survey = SolutionSurvey(Question(problem.variables, problem.ranges, problem.equations), found, None)
    try:
        equilibria = [classify_in(family.field, solution) for solution in survey.zeros]
    except Undecided:
        return "effort"
    dimensions = [q.unstable_dimension for q in equilibria if q.unstable_dimension is not None]
    if len(dimensions) < len(equilibria):
        with question() as budget:
            return "effort" if budget.expired else "uncounted"
    lower = Real(left.upper) if left.value is None else left.value
    upper = Real(right.lower) if right.value is None else right.value
    points = tuple(evolve(q, point=tuple(q.point[:-1])) for q in equilibria)
    return ParameterRange(lower, upper, tuple(sorted(dimensions)), value, points)
