"""A report, for people."""

import textwrap
from collections.abc import Iterator, Sequence

from cara import Box
from cara.arithmetic import exact_text
from cara_zeros.cli.wording import box_options, counted, ranges
from cara_zeros.formats.report import Report, ReportedZero


def table(report: Report, noun: str, width: int) -> str:
    """The text, whose prose and tables keep to `width` columns where they can. `noun` is what a zero is called."""
    blocks = [_wrapped(_heading(report, noun), width)]
    if report.zeros:
        blocks.append(list(_zeros(report.variables, report.zeros, width)))
    if report.boundary_zeros:
        title = f"On the boundary, or too near it to tell: {counted(len(report.boundary_zeros), noun)}"
        blocks += [_wrapped(title, width), list(_zeros(report.variables, report.boundary_zeros, width))]
    if report.unresolved:
        blocks.append([f"Any other {noun} lies in {counted(len(report.unresolved), 'unresolved region')}."])
        blocks += _regions(report, width)
    if report.suggested_box:
        blocks.append(["This box gives a complete count:", "  " + box_options(report.variables, report.suggested_box)])
    if report.notes:
        blocks.append([line for note in report.notes for line in _wrapped(note, width)])
    return "\n\n".join("\n".join(block) for block in blocks)


def _wrapped(text: str, width: int, indent: str = "") -> list[str]:
    return textwrap.wrap(
        text, width, initial_indent=indent, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def _heading(report: Report, noun: str) -> str:
    assert report.box is not None
    where = f"in {report.ball}" if report.ball else f"for {ranges(report.variables, report.box)}"
    found = counted(len(report.zeros), noun)
    if report.status == "complete":
        return f"Exactly {found} {where}."
    if report.proven_count is not None:
        return f"Undecided: there are exactly {found} {where}, but not to the accuracy asked for."
    return f"Undecided: {found} proven {where}; there may be more."


def _stability(zero: ReportedZero) -> dict[str, str]:
    if zero.kind is None:
        return {}
    unstable = "?" if zero.unstable_dimension is None else str(zero.unstable_dimension)
    return {"kind": zero.kind, "unstable": unstable, "index": f"{zero.index:+d}" if zero.index else "?"}


def _sides(box: Box) -> list[str]:
    return [f"[{exact_text(lo)}, {exact_text(hi)}]" for lo, hi in box.bounds]


def _zeros(variables: Sequence[str], zeros: Sequence[ReportedZero], width: int) -> Iterator[str]:
    """One row for each zero if that fits; otherwise a paragraph for each."""
    points = [zero.decimals for zero in zeros]
    cubes = [_sides(zero.cube) if zero.cube else [] for zero in zeros]
    facts = [_stability(zero) for zero in zeros]
    rows = [["", *variables, *facts[0], *["cube"] * bool(cubes[0])]]
    for number, (point, cube, fact) in enumerate(zip(points, cubes, facts, strict=True), 1):
        rows.append([str(number), *point, *fact.values(), *[" × ".join(cube)] * bool(cube)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if sum(widths) + 2 * len(widths) <= width:
        aligned = [str.ljust if title in ("kind", "cube") else str.rjust for title in rows[0]]
        for row in rows:
            yield "".join("  " + align(x, w) for align, x, w in zip(aligned, row, widths, strict=True)).rstrip()
        return
    name_width, value_width = max(map(len, variables)), min(max(widths[1 : len(variables) + 1]), width)
    for number, (point, cube, fact) in enumerate(zip(points, cubes, facts, strict=True), 1):
        label = str(number).rjust(widths[0])
        if fact:
            yield f"  {label}  {fact['kind']}, unstable dimension {fact['unstable']}, index {fact['index']}"
        for axis, name in enumerate(variables):
            margin = label if axis == 0 and not fact else " " * len(label)
            side = f"  in {cube[axis]}" if cube else ""
            yield f"  {margin}  {name:<{name_width}} = {point[axis]:>{value_width}}{side}"


def _regions(report: Report, width: int) -> Iterator[list[str]]:
    """A block for each reason."""
    for reason, first in {region.reason: region for region in report.unresolved}.items():
        lines = _wrapped(f"{reason}: {first.explanation}.", width, "  ")
        lines += [f"    {ranges(report.variables, r.box)}" for r in report.unresolved if r.reason == reason]
        yield lines + _wrapped(f"Next: {first.advice}", width, "  ")
