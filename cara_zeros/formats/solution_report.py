"""The report of `solve`, and its JSON form."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import repeat
from typing import Any, TypeVar

from attrs import frozen

from cara.arithmetic import fraction_text
from cara.formulas import Question
from cara.reals import end_text
from cara_zeros.formats.report import FORMAT, ReportedZero, json_text, words_of, zero_lines
from cara_zeros.solving import Remainder

T = TypeVar("T")
COMMANDS = ("solve", "equilibria")
INFINITE_ENDS = ("-inf", "inf")


@frozen
class ReportedSolution(ReportedZero):
    """A proven solution. Its point and its cube have two coordinates for each complex variable.

    Attributes:
        multiplicity: None if it is not proven.
    """

    multiplicity: int | None = None


@frozen(kw_only=True)
class SolutionReport:
    """What `solve` proved, or `equilibria` by its means. The attributes are the keys of the JSON form.

    Loading a report proves nothing about it: `cara-zeros check` does.
    """

    status: str
    count: int | None
    variables: tuple[str, ...]
    n: int | None
    zeros: Sequence[ReportedSolution]
    unresolved: tuple[Remainder, ...]
    digits: int
    complex_variables: tuple[str, ...] = ()
    ranges: tuple[tuple[str, str], ...] | None = None
    proven_count: int | None = None
    notes: tuple[str, ...] = ()
    command: str = "solve"
    laws: tuple[str, ...] = ()

    def by_variable(self, coordinates: Iterable[T]) -> Iterator[T | list[T]]:
        """One thing for each real coordinate, as one for each variable: a list of two for a complex one."""
        rest = iter(coordinates)
        for name, first in zip(self.variables, rest, strict=False):
            yield [first, next(rest)] if name in self.complex_variables else first

    def to_json(self) -> str:
        """The JSON text, in ASCII, with a line for each key and for each solution or region."""
        entries: dict[str, Any] = {
            "format": FORMAT,
            "command": self.command,
            "status": self.status,
            "count": self.count,
            "variables": self.variables,
            "n": None if self.n is None else fraction_text(self.n),
            "digits": self.digits,
            "zeros": zero_lines(self.zeros, self.digits, list(self.by_variable(repeat("{}"))), "multiplicity"),
            "unresolved": [
                {"box": [_ends(side) for side in region.bounds]} | words_of(region) for region in self.unresolved
            ],
        }
        optional = {
            "complex_variables": self.complex_variables or None,
            "laws": list(self.laws) or None,
            "proven_count": self.proven_count,
            "notes": list(self.notes) or None,
            "ranges": self.ranges,
        }
        return json_text(entries, optional)


def _ends(side: tuple[Fraction | None, Fraction | None]) -> list[str]:
    return [far if end is None else fraction_text(end) for end, far in zip(side, INFINITE_ENDS, strict=True)]


def complex_variables(question: Question) -> tuple[str, ...]:
    """Their names."""
    return tuple(name for name, side in zip(question.variables, question.ranges, strict=True) if side.imaginary)


def range_texts(question: Question) -> tuple[tuple[str, str], ...]:
    """The ends of each real coordinate, as a report writes them."""
    low, high = INFINITE_ENDS
    return tuple(
        (low if side.lower is None else end_text(side.lower), high if side.upper is None else end_text(side.upper))
        for side in question.coordinates.values()
    )
