"""What `cycles` is asked, and its report in the words of the command."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve

from cara.wording import counted
from cara_zeros.cli.problem import Problem, read_problem
from cara_zeros.cli.searching import sentence
from cara_zeros.cli.statement import file_of
from cara_zeros.cli.table import claim, joined, listing, region_blocks, wrapped
from cara_zeros.cli.wording import in_command_terms, order_of_rates, ranges
from cara_zeros.cycles import CycleSurvey
from cara_zeros.formats.cycle_report import CycleReport, reported_cycles
from cara_zeros.formats.request import Request

DEFAULT_BOX = "No box was given, and cycles that leave this one are not counted. Choose another with --box LO:HI."


def planar_problem(system: Sequence[str], name: str | None, **statement: Any) -> Problem:
    """The field and its box."""
    file = None if name is not None else file_of(system, """cycles "x' = y" "y' = (1 - x^2)*y - x" --box -4:4""")
    return read_problem(file or system, name=name, square=False, **statement)


def report_on_cycles(problem: Problem, found: CycleSurvey, request: Request) -> CycleReport:
    """The report, within the present effort."""
    report, shortage = reported_cycles(found, request)
    notes = [order_of_rates(report.variables)] * problem.bare_formulas
    if report.needs_terms and problem.stream:
        goal = "the digits asked for" if found.complete else "a count"
        notes.append(f"The name needs more than its {counted(problem.stream.terms_read, 'term')} for {goal}.")
    elif shortage:
        notes.append(sentence(shortage))
    regions = tuple(
        evolve(region, advice="" if found.needs_terms else in_command_terms(region.advice))
        for region in report.unresolved
    )
    return evolve(report, unresolved=regions, notes=tuple(notes))


def cycle_table(report: CycleReport, width: int) -> str:
    """The text, which keeps to `width` columns where it can."""
    assert report.box is not None
    names, cycles = report.variables, report.cycles
    found, where = counted(len(cycles), "limit cycle"), f"for {ranges(names, report.box)}"
    blocks = [wrapped(claim(found, where, report.status, report.proven_count), width)]
    if cycles:
        points = [list(cycle.point or "??") for cycle in cycles]
        facts = {
            "kind": [cycle.stability for cycle in cycles],
            "period": [cycle.period or "?" for cycle in cycles],
            "multiplier": [cycle.multiplier or "?" for cycle in cycles],
        }
        blocks.append(list(listing(names, points, facts, width)))
    blocks += region_blocks(report.unresolved, lambda region: ranges(names, region.box), width)
    return joined(blocks, report.notes, width)
