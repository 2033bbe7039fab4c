"""What all commands do alike: reading within the time limit, writing a report, and the exit status."""

import shutil
import sys
from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import Any, TypeVar

import click
from attrs import evolve

from cara import Undecided, effort
from cara.effort import question
from cara_zeros.cli.options import FormulaCommand
from cara_zeros.cli.output import write_message, write_result
from cara_zeros.cli.run import Run
from cara_zeros.cli.wording import in_command_terms
from cara_zeros.formats import Report, SolutionReport
from cara_zeros.formats.cycle_report import CycleReport
from cara_zeros.formats.decimals import DEFAULT_DIGITS
from cara_zeros.formats.diagram_report import DiagramReport

WIDTH = 120
T = TypeVar("T")
AnyReport = Report | SolutionReport | DiagramReport | CycleReport


class Status(IntEnum):
    """The exit statuses."""

    COMPLETE = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130


def subcommand(function: Any) -> click.Command:
    return click.command(cls=FormulaCommand, context_settings={"help_option_names": ["--help"]})(function)


def read_within(
    read: Callable[[], T], timeout: float, unread: Callable[[Undecided], AnyReport] | None
) -> tuple[T, float]:
    """What was stated, and the seconds left. If they run out, the report `unread` is written."""
    try:
        with effort(seconds=timeout), question() as budget:
            return read(), budget.remaining
    except Undecided as error:
        if unread:
            write_result(evolve(unread(error), notes=(in_command_terms(str(error)),)).to_json())
        raise


def decimals(digits: int | None, as_json: bool) -> int | None:
    return DEFAULT_DIGITS if as_json and digits is None else digits


def width() -> int:
    return max(40, shutil.get_terminal_size((WIDTH, 0)).columns) if sys.stdout and sys.stdout.isatty() else WIDTH


def write_report(report: AnyReport, text: str | None, hints: Sequence[str] = ()) -> None:
    """The text with the hints beside it; or else the JSON form, which holds them, with its other notes beside it."""
    write_result(evolve(report, notes=(*report.notes, *hints)).to_json() if text is None else text)
    for message in report.notes if text is None else hints:
        write_message(message)


def status_of(report: AnyReport, run: Run) -> Status:
    if run.interrupted:
        write_message("Interrupted. The report holds what was proven until then.")
        return Status.INTERRUPTED
    return Status.COMPLETE if report.status == "complete" else Status.UNDECIDED
