"""The report of `cycles`, and its JSON form."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from attrs import evolve, frozen

from cara import Box, Undecided
from cara.errors import NameExhausted
from cara_zeros.cycles import CycleSurvey, LimitCycle
from cara_zeros.formats.decimals import DEFAULT_DIGITS
from cara_zeros.formats.report import FORMAT, ReportedRegion, box_entries, json_text, region_entry
from cara_zeros.formats.request import Request

_FIRST_DIGITS = (1, 6)
_MULTIPLIER_DIGITS = 6


@frozen
class ReportedCycle:
    """A proven cycle. A number of which no digit could be computed in time is None.

    Attributes:
        digits: The decimals of the point and the period, which are within 10**-digits.
        multiplier: To some significant digits, with an exponent if it is very small or large.
    """

    stability: str
    digits: int = 0
    point: tuple[str, ...] | None = None
    period: str | None = None
    multiplier: str | None = None


@frozen(kw_only=True)
class CycleReport:
    """What `limit_cycles` proved. The attributes are the keys of the JSON form."""

    status: str = "undecided"
    count: int | None = None
    variables: tuple[str, ...] = ()
    digits: int = 0
    cycles: tuple[ReportedCycle, ...] = ()
    unresolved: tuple[ReportedRegion, ...] = ()
    proven_count: int | None = None
    needs_terms: bool = False
    notes: tuple[str, ...] = ()
    box: Box | None = None

    def to_json(self) -> str:
        """The JSON text, in ASCII, with a line for each key and for each cycle or obstacle."""
        entries: dict[str, Any] = {
            "format": FORMAT,
            "command": "cycles",
            "status": self.status,
            "count": self.count,
            "variables": self.variables,
            "digits": self.digits,
            "cycles": [
                {"point": c.point, "period": c.period, "multiplier": c.multiplier, "stability": c.stability}
                for c in self.cycles
            ],
            "unresolved": list(map(region_entry, self.unresolved)),
        }
        optional = {"proven_count": self.proven_count, "needs_terms": self.needs_terms or None}
        return json_text(entries, optional | {"notes": list(self.notes) or None} | box_entries(self.box))


def reported_cycles(found: CycleSurvey, request: Request) -> tuple[CycleReport, Undecided | None]:
    """The report, and what kept it from having the digits that were asked for."""
    wanted = DEFAULT_DIGITS if request.digits is None else request.digits
    with request.pace():
        cycles, shortage = _with_digits(found.cycles, wanted, _MULTIPLIER_DIGITS if request.digits is None else wanted)
    complete = found.complete and shortage is None
    report = CycleReport(
        status="complete" if complete else "undecided",
        count=found.proven if complete else None,
        proven_count=found.proven if found.complete and not complete else None,
        variables=found.function.variables,
        digits=min((cycle.digits for cycle in cycles), default=wanted),
        cycles=tuple(cycles),
        unresolved=tuple(ReportedRegion(o.box, o.reason, o.explanation, o.advice) for o in found.unresolved),
        needs_terms=found.needs_terms or isinstance(shortage, NameExhausted),
        box=found.function.box,
    )
    return report, request.cause_of(shortage)


def _with_digits(
    cycles: Sequence[LimitCycle], decimals: int, significant: int
) -> tuple[list[ReportedCycle], Undecided | None]:
    """All advance together, so that they are about equally good if time runs out."""
    rows = [ReportedCycle(cycle.stability) for cycle in cycles]
    try:
        for digits in (*(first for first in _FIRST_DIGITS if first < decimals), decimals):
            for n, cycle in enumerate(cycles):
                x, y, period = (value.digits(digits) for value in (*cycle.point, cycle.period))
                rows[n] = evolve(rows[n], digits=digits, point=(x, y), period=period)
            for n, cycle in enumerate(cycles if digits > _FIRST_DIGITS[0] or digits == decimals else ()):
                rows[n] = evolve(rows[n], multiplier=f"{cycle.multiplier:.{max(1, min(digits, significant))}g}")
    except Undecided as error:
        return rows, error
    return rows, None
