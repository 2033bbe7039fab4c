"""`cara-zeros name`."""

from itertools import islice
from typing import Any

import click

from cara import effort
from cara.effort import question
from cara_zeros.cli.commands.answers import Status, subcommand
from cara_zeros.cli.options import option, system_options
from cara_zeros.cli.output import write_result
from cara_zeros.cli.problem import read_problem
from cara_zeros.formats import name_lines


@subcommand
@click.argument("system", nargs=-1, metavar="EQUATION... | FILE")
@system_options
@option("--terms", type=click.IntRange(0, 10**9), metavar="N", help="Stop after N terms. [default: never]")
def name(timeout: float, terms: int | None, **statement: Any) -> Status:
    """Write the C¹-name of a system, as find --name reads it.

    Line k has polynomials within 2^-k of the formulas on the box. --timeout is the time for each line.
    """
    with effort(seconds=timeout), question():
        problem = read_problem(square=False, **statement)
    with effort(seconds=timeout):
        for line in islice(name_lines(problem.function), terms):
            if not write_result(line):
                break
    return Status.COMPLETE
