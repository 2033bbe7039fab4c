"""`cara-zeros check`."""

import json
from collections.abc import Sequence
from typing import Any

import click

from cara import InvalidInput, Undecided, effort
from cara.effort import question
from cara.formulas import Question
from cara_zeros.cli.commands.answers import Status, subcommand
from cara_zeros.cli.equilibria import problem_or_field
from cara_zeros.cli.options import option, problem_options
from cara_zeros.cli.output import write_message, write_result
from cara_zeros.cli.problem import read_problem
from cara_zeros.cli.questions import question_of
from cara_zeros.cli.wording import in_command_terms
from cara_zeros.fields.field import Field
from cara_zeros.fields.reading import field_of_map
from cara_zeros.formats import Report, SolutionReport, load_report
from cara_zeros.formats.diagram_report import DiagramReport


@subcommand
@click.argument("words", nargs=-1, required=True, metavar="(EQUATION... | FILE) REPORT")
@problem_options
@option("--json", "as_json", is_flag=True, help="Write the verdict as JSON.")
def check(words: Sequence[str], timeout: float, as_json: bool, **statement: Any) -> Status:
    """Prove or refute a JSON report, with an independent checker.

    State the system and its region as for the command that wrote the report. That may be - for standard input.
    """
    from cara_zeros.cli.checking import check_report, check_solution_report

    if len(words) == 1 and statement["name"] is None:
        raise InvalidInput("give the system and then the report, as in: cara-zeros check system.toml report.json")
    if [*words, statement["name"]].count("-") > 1:
        raise InvalidInput("only one of the system and the report can come from standard input")
    if isinstance(report := load_report(words[-1]), DiagramReport):
        raise InvalidInput("check does not take a bifurcation diagram. It takes the equilibria at any one value")
    try:
        with effort(seconds=timeout), question():
            if isinstance(report, Report):
                verdict = check_report(read_problem(words[:-1], **statement), report)
            elif statement.pop("name") is None:
                verdict = check_solution_report(_asked(report.command, words[:-1], statement), report)
            else:
                raise InvalidInput("a report of solve is about formulas; give those, and leave out --name")
    except Undecided as error:
        if as_json:
            write_result(json.dumps({"status": "undecided", "message": in_command_terms(str(error))}))
        raise
    message = in_command_terms(verdict.message)
    at_boundary = isinstance(report, Report) and report.boundary_zeros
    has_laws = isinstance(report, SolutionReport) and report.laws
    if verdict.status == "confirmed" and (at_boundary or has_laws or any(zero.kind for zero in report.zeros)):
        unchecked = "zeros on the boundary" if isinstance(report, Report) else "conservation laws"
        write_message(f"Stability and {unchecked} are not checked.")
    write_result(
        json.dumps({"status": verdict.status, "message": message}) if as_json else f"{verdict.status}: {message}"
    )
    return {"confirmed": Status.COMPLETE, "refuted": Status.REFUTED, "undecided": Status.UNDECIDED}[verdict.status]


def _asked(writer: str, system: Sequence[str], statement: dict[str, Any]) -> Question:
    """What the command that wrote a report was asked."""
    if writer == "solve":
        return question_of(system, **statement)
    stated = problem_or_field(system, None, needs_box=False, **statement)
    return (stated if isinstance(stated, Field) else field_of_map(stated.function, stated.ball)).question
