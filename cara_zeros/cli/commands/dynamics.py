"""`cara-zeros bifurcations` and `cara-zeros cycles`."""

import time
from functools import partial
from typing import Any

from cara_zeros.cli.bifurcations import described, diagram_of
from cara_zeros.cli.commands.answers import Status, decimals, read_within, status_of, subcommand, width, write_report
from cara_zeros.cli.cycles import DEFAULT_BOX, cycle_table, planar_problem, report_on_cycles
from cara_zeros.cli.options import cycle_options, diagram_options
from cara_zeros.cli.pictures import prepare_picture, save_diagram, save_picture
from cara_zeros.cli.run import running
from cara_zeros.cycles import limit_cycles
from cara_zeros.formats.cycle_report import CycleReport
from cara_zeros.formats.decimals import DEFAULT_DIGITS
from cara_zeros.formats.diagram_report import DiagramReport, diagram_report
from cara_zeros.formats.request import Request


@subcommand
@diagram_options
def bifurcations(
    *,
    timeout: float,
    as_json: bool,
    digits: int | None,
    plot: str | None,
    workers: int | None,
    scheduler: str | None,
    **statement: Any,
) -> Status:
    """How the steady states change with a parameter: every event, and the ranges between them.

    State the system as for equilibria. For a model, varying a species varies its initial value, and so a total.

    \b
      cara-zeros bifurcations "x' = p + x - x^3" --vary p=-1:1
      cara-zeros bifurcations model.xml --vary k1=0.1:10 --plot diagram.png --show X
    """
    prepare_picture(plot)
    unread = (lambda _: DiagramReport()) if as_json else None
    diagram, left = read_within(partial(diagram_of, **statement), timeout, unread)
    with running(timeout, left, workers, scheduler) as run:
        with run.searching():
            found = diagram.survey()
        with run.reporting(len(found.events) * len(found.variables)):
            report = diagram_report(found, DEFAULT_DIGITS if digits is None else digits)
            text = None if as_json else described(found, digits, width())
    write_report(report, text)
    if plot is not None and not run.interrupted:
        save_diagram(plot, found, statement["show"])
    return status_of(report, run)


@subcommand
@cycle_options
def cycles(
    *,
    timeout: float,
    as_json: bool,
    digits: int | None,
    plot: str | None,
    workers: int | None,
    scheduler: str | None,
    **statement: Any,
) -> Status:
    """Count the periodic orbits of a planar field that lie in a box.

    Each comes with a point, its stability, its period and its multiplier. Give two rates, or a TOML file, or --name.

    \b
      cara-zeros cycles "x' = y" "y' = (1 - x^2)*y - x" --box -4:4 --plot portrait.png
      cara-zeros cycles "x' = 1 - (b + 1)*x + x^2*y" "y' = b*x - x^2*y" --set b=3 --box 0:6
    """
    prepare_picture(plot)
    start, unread = time.monotonic(), (lambda _: CycleReport()) if as_json else None
    problem, left = read_within(partial(planar_problem, **statement), timeout, unread)
    with running(timeout, left, workers, scheduler) as run:
        with run.searching():
            found = limit_cycles(problem.function).survey()
        if problem.stream:
            problem.stream.lines.deadline = start + timeout if run.left else 0
        with run.reporting(found.proven):
            report = report_on_cycles(problem, found, Request(1, decimals(digits, as_json), hurried=run.interrupted))
    write_report(report, None if as_json else cycle_table(report, width()), [DEFAULT_BOX] * problem.has_default_box)
    if plot is not None and not run.interrupted:
        save_picture(plot, found, portrait=True)
    return status_of(report, run)
