"""The report of `bifurcations`, and its JSON form."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from attrs import frozen

from cara.arithmetic import fraction_text
from cara_zeros.bifurcation import DiagramSurvey
from cara_zeros.formats.report import FORMAT, json_text, words_of
from cara_zeros.solving import Remainder

COMMAND = "bifurcations"


class ReportedEvent(NamedTuple):
    kind: str
    parameter: str
    point: tuple[str, ...]


class ReportedRange(NamedTuple):
    lower: str
    upper: str
    unstable_dimensions: tuple[int, ...]


@frozen(kw_only=True)
class DiagramReport:
    """What `bifurcations` proved. The attributes are the keys of the JSON form, whose decimals stay text."""

    status: str = "undecided"
    variables: tuple[str, ...] = ()
    parameter: str = ""
    digits: int = 0
    events: tuple[ReportedEvent, ...] = ()
    ranges: tuple[ReportedRange, ...] = ()
    unresolved: tuple[Remainder, ...] = ()
    notes: tuple[str, ...] = ()

    def to_json(self) -> str:
        """The JSON text, in ASCII, with a line for each key and for each event or range."""
        entries: dict[str, Any] = {
            "format": FORMAT,
            "command": COMMAND,
            "status": self.status,
            "variables": self.variables,
            "parameter": self.parameter,
            "digits": self.digits,
            "events": [event._asdict() for event in self.events],
            "ranges": [
                {"from": lower, "to": upper, "count": len(dimensions), "unstable_dimensions": dimensions}
                for lower, upper, dimensions in self.ranges
            ],
            "unresolved": [
                {key: fraction_text(end or Fraction(0)) for key, end in zip(("from", "to"), x.bounds[0], strict=True)}
                | words_of(x)
                for x in self.unresolved
            ],
        }
        return json_text(entries, {"notes": list(self.notes) or None})


def diagram_report(found: DiagramSurvey, digits: int) -> DiagramReport:
    """Each number is within 10**-digits."""
    return DiagramReport(
        status="complete" if found.complete else "undecided",
        variables=found.variables,
        parameter=found.parameter,
        digits=digits,
        events=tuple(
            ReportedEvent(event.kind, event.parameter.digits(digits), tuple(x.digits(digits) for x in event.point))
            for event in found.events
        ),
        ranges=tuple(
            ReportedRange(each.lower.digits(digits), each.upper.digits(digits), each.unstable_dimensions)
            for each in found.ranges
        ),
        unresolved=found.unresolved,
        notes=found.notes,
    )
