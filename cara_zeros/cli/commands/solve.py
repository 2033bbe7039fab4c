"""`cara-zeros solve`."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from cara_zeros.cli.commands.answers import Status, decimals, read_within, status_of, subcommand, width, write_report
from cara_zeros.cli.options import solve_options
from cara_zeros.cli.pictures import prepare_picture, save_picture
from cara_zeros.cli.questions import question_of
from cara_zeros.cli.resources import gentle_interrupt
from cara_zeros.cli.run import Run, running
from cara_zeros.cli.searching import report_on_solutions
from cara_zeros.cli.table import solution_table
from cara_zeros.equilibria import EquilibriumSurvey
from cara_zeros.formats import SolutionReport
from cara_zeros.formats.request import Request
from cara_zeros.formats.solution_reporting import empty_report
from cara_zeros.solving import SolutionSet, SolutionSurvey


@subcommand
@solve_options
def solve(
    *,
    timeout: float,
    as_json: bool,
    digits: int | None,
    accuracy: int,
    plot: str | None,
    workers: int | None,
    scheduler: str | None,
    **statement: Any,
) -> Status:
    """All solutions of some equations and inequalities, each once.

    Give any number of them, or a TOML or Minibex file. A variable without a range is any real. Decimals are exact.

    \b
      cara-zeros solve "x^2 = 2"
      cara-zeros solve "sin(x)" "x > 0" --box x=0:2*pi
      cara-zeros solve "x^2 + y^2 = 1" "y = x^2 - 1" --plot picture.png
      cara-zeros solve "z^3 = 1" --box z=complex
    """
    prepare_picture(plot)
    asked, left = read_within(
        partial(question_of, **statement), timeout, partial(empty_report, None) if as_json else None
    )
    with running(timeout, left, workers, scheduler) as run:
        with run.searching():
            found = SolutionSet(asked).survey()
        report = solutions_reported(found, run, accuracy, decimals(digits, as_json))
    return show_solutions(found, report, run, as_json=as_json, fixed=digits is not None, plot=plot)


def solutions_reported(found: SolutionSurvey, run: Run, accuracy: int, digits: int | None) -> SolutionReport:
    with run.reporting(found.proven * len(found.question.coordinates)):
        return report_on_solutions(found, Request(accuracy, digits, hurried=run.interrupted))


def show_solutions(
    found: SolutionSurvey,
    report: SolutionReport,
    run: Run,
    hints: Sequence[str] = (),
    *,
    as_json: bool,
    fixed: bool,
    plot: str | None,
) -> Status:
    with gentle_interrupt():  # a long report is not lost to a first Ctrl-C
        write_report(report, None if as_json else solution_table(report, found.question, width(), fixed=fixed), hints)
    if plot is not None and not run.interrupted:
        save_picture(plot, found, portrait=isinstance(found, EquilibriumSurvey))
    return status_of(report, run)
