"""A report, for people."""

import math
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from cara.arithmetic import scaled_text
from cara.formulas import Question
from cara.names import Table
from cara.wording import counted
from cara_zeros.cli.wording import box_options, named_sides, ranges
from cara_zeros.formats.columns import Columns
from cara_zeros.formats.decimals import DEFAULT_DIGITS, TINY, usual_digits
from cara_zeros.formats.report import Report, ReportedRegion, ReportedZero
from cara_zeros.formats.solution_report import SolutionReport
from cara_zeros.solving import Remainder
from cara_zeros.solving.solutions import ranges_text
from cara_zeros.zero_set.numerals import number_texts, scientific

R = TypeVar("R", ReportedRegion, Remainder)
Facts = Mapping[str, Sequence[str]]
"""Further columns of a table, by their titles."""
_TIMES = " × "
_MOST_IN_A_ROW = 4
_SIGNIFICANT = 10
_IN_PROSE = {"kind": "", "unstable": "unstable dimension ", "index": "index ", "multiplicity": "multiplicity "}
_IN_PROSE |= {"period": "period ", "multiplier": "multiplier "}


def table(report: Report, noun: str, width: int, *, fixed: bool) -> str:
    """The text, whose prose and tables keep to `width` columns where they can.

    `noun` is what a zero is called. Points have all their decimals if `fixed`, and otherwise those worth reading.
    """
    places = None if fixed else usual_digits(report.n)
    blocks = [wrapped(_heading(report, noun), width)]
    if report.zeros:
        blocks.append(list(_zeros(report.variables, report.zeros, width, places)))
    if report.boundary_zeros:
        title = f"On the boundary, or too near it to tell: {counted(len(report.boundary_zeros), noun)}"
        blocks += [wrapped(title, width), list(_zeros(report.variables, report.boundary_zeros, width, places))]
    if report.unresolved:
        others = f"These and any other {noun} lie" if report.boundary_zeros else f"Any other {noun} lies"
        blocks.append([f"{others} in {counted(len(report.unresolved), 'unresolved region')}."])
        blocks += region_blocks(report.unresolved, lambda region: ranges(report.variables, region.box), width)
    if report.suggested_box:
        blocks.append(["This box gives a complete count:", "  " + box_options(report.variables, report.suggested_box)])
    return joined(blocks, report.notes, width)


def solution_table(report: SolutionReport, asked: Question, width: int, *, fixed: bool) -> str:
    """As `table`, for the report on a question."""
    noun = "solution" if report.command == "solve" else "equilibrium"
    found, where = counted(len(report.zeros), noun), f"for {ranges_text(asked)}"
    blocks = [wrapped(claim(found, where, report.status, report.proven_count), width)]
    if report.laws:
        blocks.append(["Conserved:", *(line for law in report.laws for line in wrapped(law, width, "  "))])
    if report.zeros:
        blocks.append(list(_solutions(report, width, None if fixed else usual_digits(report.n))))
    if report.unresolved:
        blocks.append([f"Any other {noun} lies in {counted(len(report.unresolved), 'unresolved region')}."])
        blocks += region_blocks(report.unresolved, lambda region: named_sides(asked.coordinates, region.sides), width)
    return joined(blocks, report.notes, width)


def diagram_text(
    parts: Table, parameter: str, unresolved: Sequence[Remainder], notes: Sequence[str], width: int
) -> str:
    """As `table`, for the parts of a bifurcation diagram."""
    caption, *lines = repr(parts).split("\n")
    regions = region_blocks(unresolved, lambda region: named_sides([parameter], region.sides), width)
    return joined([[f"{caption}."], lines, *regions], notes, width)


def joined(blocks: list[list[str]], notes: Sequence[str], width: int) -> str:
    last = [line for note in notes for line in wrapped(note, width)]
    return "\n\n".join("\n".join(block) for block in (*blocks, last) if block)


def wrapped(text: str, width: int, indent: str = "") -> list[str]:
    return textwrap.wrap(
        text, width, initial_indent=indent, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def _heading(report: Report, noun: str) -> str:
    assert report.box is not None
    where = f"in {report.ball}" if report.ball else f"for {ranges(report.variables, report.box)}"
    found = counted(len(report.zeros), noun)
    if report.boundary_zeros:
        return f"Undecided: {found} proven inside and {len(report.boundary_zeros):,} at the boundary, {where}."
    return claim(found, where, report.status, report.proven_count)


def claim(found: str, where: str, status: str, proven_count: int | None) -> str:
    if status == "complete":
        return f"Exactly {found} {where}."
    if proven_count is not None:
        return f"Undecided: exactly {found} {where}, but not located to the accuracy asked for."
    return f"Undecided: {found} proven {where}; there may be more."


def _stability(zeros: Columns[Any]) -> dict[str, Sequence[str]]:
    if zeros.column("kind")[0] is None:
        return {}
    unstable = ["?" if count is None else str(count) for count in zeros.column("unstable_dimension")]
    signs = {1: "+1", -1: "-1"}
    return {
        "kind": zeros.column("kind"),
        "unstable": unstable,
        "index": [signs.get(x, "?") for x in zeros.column("index")],
    }


def _readable(most: int, units: int, places: int) -> str:
    """It is within a unit in its last place: a second rounding adds half a unit to at most a tenth."""
    zeros = math.floor(places - math.log10(abs(units))) if units else 0
    wanted = max(most, zeros + DEFAULT_DIGITS) if zeros >= TINY else most if units else DEFAULT_DIGITS
    if wanted < places:
        units, places = round(units, wanted - places) // 10 ** (places - wanted), wanted
    return scientific(scaled_text(units, places)) if zeros >= TINY else scaled_text(units, places)


def _points(zeros: Columns[Any], places: int | None) -> list[tuple[str, ...]]:
    return list(zeros.point_texts(scaled_text if places is None else partial(_readable, places)))


def _zeros(variables: Sequence[str], zeros: Sequence[ReportedZero], width: int, places: int | None) -> Iterable[str]:
    columns = Columns.of(zeros)
    cubes = columns.cube_texts(number_texts, _TIMES.join(["[{}, {}]"] * len(variables)), "")
    return listing(variables, _points(columns, places), _stability(columns), width, cubes if cubes[0] else ())


def _solutions(report: SolutionReport, width: int, places: int | None) -> Iterable[str]:
    columns = Columns.of(report.zeros)
    facts, orders = _stability(columns), columns.column("multiplicity")
    if set(orders) != {1}:
        facts["multiplicity"] = [str(order or "?") for order in orders]
    if report.command != "solve" and places is not None and len(report.variables) > _MOST_IN_A_ROW:
        return _columns(report, facts, width)
    points = _points(columns, places)
    if report.complex_variables:
        points = [tuple(map(_number, report.by_variable(point))) for point in points]
    return listing(report.variables, points, facts, width)


def _columns(report: SolutionReport, facts: Facts, width: int) -> Iterator[str]:
    """A column for each point, with as many side by side as fit."""
    titles = ["", *facts, *report.variables]
    columns = [
        [str(number), *fact, *(_significant(x, zero.digits) for x in zero.point)]
        for number, (zero, *fact) in enumerate(zip(report.zeros, *facts.values(), strict=True), 1)
    ]
    left, each = max(map(len, titles)), max(len(text) for column in columns for text in column)
    step = max(1, (width - left - 2) // (each + 2))
    for start in range(0, len(columns), step):
        yield from [""] * bool(start)
        for title, *texts in zip(titles, *columns[start : start + step], strict=True):
            yield "  ".join(["", title.ljust(left), *(text.ljust(each) for text in texts)]).rstrip()


def _significant(x: Fraction, digits: int) -> str:
    """Ten digits of a number that is known to these decimals, or as many as are known."""
    if not x:
        return "0" if digits >= DEFAULT_DIGITS else scaled_text(0, max(digits, 0))
    exponent = math.floor(math.log10(abs(x.numerator)) - math.log10(x.denominator))
    places = min(digits, _SIGNIFICANT - 1 - exponent)
    units = round(x * Fraction(10) ** places)
    if -4 <= exponent < 7 and places >= 0:
        return scaled_text(units, places)
    mantissa, _, power = scientific(str(units)).partition("e") if units else ("0", "", "0")
    return f"{mantissa}e{int(power) - places}"


def _number(parts: str | list[str]) -> str:
    if isinstance(parts, str):
        return parts
    return f"{parts[0]} {'-' if parts[1].startswith('-') else '+'} {parts[1].lstrip('-')}i"


def listing(
    variables: Sequence[str], points: Sequence[Sequence[str]], facts: Facts, width: int, cubes: Sequence[str] = ()
) -> Iterator[str]:
    """One row for each point if that fits; otherwise a paragraph for each."""
    titles = ["", *variables, *facts, *["cube"] * bool(cubes)]
    coordinates = ([point[axis] for point in points] for axis in range(len(variables)))
    columns = [list(map(str, range(1, len(points) + 1))), *coordinates, *facts.values(), *[cubes] * bool(cubes)]
    widths = [max(len(title), *map(len, column)) for title, column in zip(titles, columns, strict=True)]
    if sum(widths) + 2 * len(widths) <= width:
        row = "".join(f"  %{'-' * (x in ('kind', 'cube'))}{w}s" for x, w in zip(titles, widths, strict=True))
        yield from map(str.rstrip, map(row.__mod__, [tuple(titles), *zip(*columns, strict=True)]))
        return
    name_width, value_width = max(map(len, variables)), min(max(widths[1 : len(variables) + 1]), width)
    for number, point in enumerate(points):
        label, sides = str(number + 1).rjust(widths[0]), cubes[number].split(_TIMES) if cubes else None
        if facts:
            yield f"  {label}  {', '.join(_IN_PROSE[title] + column[number] for title, column in facts.items())}"
        for axis, name in enumerate(variables):
            margin = label if axis == 0 and not facts else " " * len(label)
            side = f"  in {sides[axis]}" if sides else ""
            yield f"  {margin}  {name:<{name_width}} = {point[axis]:>{value_width}}{side}"


def region_blocks(regions: Sequence[R], place: Callable[[R], str], width: int) -> Iterator[list[str]]:
    """A block for each reason."""
    for reason, first in {region.reason: region for region in regions}.items():
        lines = wrapped(f"{reason}: {first.explanation}.", width, "  ")
        lines += [f"    {place(region)}" for region in regions if region.reason == reason]
        yield lines + (wrapped(f"Next: {first.advice}", width, "  ") if first.advice else [])
