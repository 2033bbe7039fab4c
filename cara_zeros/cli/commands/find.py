"""`cara-zeros find` and `cara-zeros equilibria`."""

import time
from functools import partial
from typing import Any

from attrs import evolve

from cara import InvalidInput, Undecided
from cara_zeros.cli.commands.answers import Status, decimals, read_within, status_of, subcommand, width, write_report
from cara_zeros.cli.commands.solve import show_solutions, solutions_reported
from cara_zeros.cli.equilibria import problem_or_field
from cara_zeros.cli.options import search_options
from cara_zeros.cli.pictures import prepare_picture, save_picture
from cara_zeros.cli.problem import Problem, read_problem, resumed_boxes
from cara_zeros.cli.resources import gentle_interrupt
from cara_zeros.cli.run import running
from cara_zeros.cli.searching import Outcome, hints_on, report_on, search, search_by_e, search_equilibria
from cara_zeros.cli.table import table
from cara_zeros.cli.wording import order_of_rates
from cara_zeros.equilibria import EquilibriumSurvey
from cara_zeros.fields.field import Field
from cara_zeros.formats import Report
from cara_zeros.formats.request import Request


@subcommand
@search_options
def find(**options: Any) -> Status:
    """Count the regular zeros of a map inside a box, and put a cube round each.

    Give one formula or equation for each variable, or a TOML or Minibex file, or --name. Decimals are exact.

    \b
      cara-zeros find "x^2 - 1/4" "y = x/3"
      cara-zeros find "tan(x) = a*x" --set a=2 --box x=0.1:4*pi --digits 50
      cara-zeros find system.toml --json > report.json
    """
    return _find(stability=False, **options)


@subcommand
@search_options
def equilibria(**options: Any) -> Status:
    """All steady states of x' = f(x), with their stability.

    Write x' = ..., and beside those the totals of conservation laws and any inequalities. Or give a TOML, SBML or
    Antimony file. Ranges are closed, and may be as for solve. Species are at least 0. The default of --box is for
    one formula per variable and nothing else; otherwise a variable without a range is any real.

    \b
      cara-zeros equilibria "x' = y" "y' = -sin(x) - y/2" --box -7:7
      cara-zeros equilibria "m' = 2*d - 2*m^2" "d' = m^2 - d" "m + 2*d = 10" --box 0:inf
      cara-zeros equilibria model.xml --set k1=3
    """
    return _find(stability=True, **options)


def _find(
    *,
    stability: bool,
    timeout: float,
    as_json: bool,
    digits: int | None,
    accuracy: int,
    plot: str | None,
    method: str,
    workers: int | None,
    scheduler: str | None,
    resume: str | None,
    **statement: Any,
) -> Status:
    if method == "e" and (resume or scheduler):
        raise InvalidInput("algorithm E runs from the start in one process; leave out --resume and --scheduler")
    prepare_picture(plot)
    start, from_name = time.monotonic(), statement["name"] is not None
    is_plain = method == "e" or resume is not None
    read = partial(problem_or_field, needs_box=is_plain) if stability else read_problem
    problem, left = read_within(partial(read, **statement), timeout, partial(_unread, from_name) if as_json else None)
    among = resumed_boxes(problem, resume) if resume is not None and isinstance(problem, Problem) else None
    notes = [] if resume is None else ["This run went on from an earlier report, and trusts it."]
    if stability and isinstance(problem, Problem) and problem.bare_formulas and problem.function.dimension > 1:
        notes.append(order_of_rates(problem.function.variables))
    with running(timeout, left, workers, scheduler) as run:
        with run.searching():
            if isinstance(problem, Field):
                outcome: Outcome | EquilibriumSurvey = EquilibriumSurvey(problem)
            elif method == "e":
                outcome = search_by_e(problem, accuracy)
            else:
                outcome = search_equilibria(problem, among) if stability else search(problem, among)
        if isinstance(outcome, EquilibriumSurvey):
            solved = solutions_reported(outcome, run, accuracy, decimals(digits, as_json))
        else:
            assert isinstance(problem, Problem)
            if problem.stream:
                problem.stream.lines.deadline = start + timeout if run.left else 0
            request = Request(accuracy, decimals(digits, as_json), stability, as_json, hurried=run.interrupted)
            with run.reporting(outcome.survey.proven * problem.function.dimension):
                report = report_on(problem, outcome, request, notes)
    hints = hints_on(problem, outcome, stability=stability) if isinstance(problem, Problem) else ()
    if isinstance(outcome, EquilibriumSurvey):
        solved = evolve(solved, notes=(*notes, *solved.notes))
        return show_solutions(outcome, solved, run, hints, as_json=as_json, fixed=digits is not None, plot=plot)
    noun = "equilibrium" if stability else "zero"
    with gentle_interrupt():  # a long report is not lost to a first Ctrl-C
        write_report(report, None if as_json else table(report, noun, width(), fixed=digits is not None), hints)
    if plot is not None and not run.interrupted:
        save_picture(plot, outcome.survey, portrait=stability)
    return status_of(report, run)


def _unread(from_name: bool, _: Undecided) -> Report:
    """The report on a problem that could not be read to its end, so that not even its variables are known."""
    return Report(
        status="undecided",
        count=None,
        variables=(),
        n=None,
        zeros=(),
        unresolved=(),
        digits=0,
        terms_read=0 if from_name else None,
        needs_terms=from_name,
    )
