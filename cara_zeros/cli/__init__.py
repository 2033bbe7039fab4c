"""The command `cara-zeros`."""

import io
import sys
from collections.abc import Sequence

import click

from cara import CaraError, Undecided
from cara_zeros.cli.commands import Status, command
from cara_zeros.cli.wording import in_command_terms

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, by default with the arguments of this process, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        return int(command.main(arguments, "cara-zeros", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return Status.BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        click.echo("Interrupted.", err=True)
        return Status.INTERRUPTED
    except Undecided as error:
        click.echo(f"Undecided: {in_command_terms(str(error))}", err=True)
        return Status.UNDECIDED
    except CaraError as error:
        click.echo(f"Error: {error}", err=True)
        return Status.BAD_INPUT
