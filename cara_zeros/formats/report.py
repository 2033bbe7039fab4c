"""The report of a search, and its JSON form."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import starmap
from typing import Any

from attrs import frozen

from cara import Ball, Box, C1Function
from cara.arithmetic import fraction_text, scaled_text
from cara.reals import RealBox
from cara_zeros.formats.columns import Columns, units_of
from cara_zeros.solving import Remainder
from cara_zeros.zero_set.numerals import fraction_texts

FORMAT = 1


@frozen
class ReportedZero:
    """A proven zero.

    Attributes:
        point: Its coordinates, each within 10**-digits.
        digits: The number of decimals that are proven. It is negative if not even the units are.
        cube: Its cube. None for a zero on the boundary, or if the cubes could not be made in time.
        enclosure: If it has no cube, a box that contains it.
        kind: For an equilibrium, "sink", "saddle" and so on, or "undecided".
        unstable_dimension: For an equilibrium that is proven to be hyperbolic, that of its unstable space.
        index: For an equilibrium, the sign of det Df, if it is proven.
    """

    point: tuple[Fraction, ...]
    digits: int
    cube: Box | None = None
    enclosure: Box | None = None
    kind: str | None = None
    unstable_dimension: int | None = None
    index: int | None = None

    @property
    def decimals(self) -> list[str]:
        """The point, written out."""
        return [scaled_text(units_of(x, self.digits), max(self.digits, 0)) for x in self.point]


@frozen
class ReportedRegion:
    """A box in which there may be further zeros, with the reason, what it means, and a next step."""

    box: Box
    reason: str
    explanation: str = ""
    advice: str = ""


@frozen(kw_only=True)
class Report:
    """What a search proved. The attributes are the keys of the JSON form, which the manual describes.

    Loading a report proves nothing about it: `cara_zeros.check` does.
    """

    status: str
    count: int | None
    variables: tuple[str, ...]
    n: int | None
    zeros: Sequence[ReportedZero]
    unresolved: tuple[ReportedRegion, ...]
    digits: int
    box: Box | None = None
    ball: Ball | None = None
    system: str | None = None
    proven_count: int | None = None
    boundary_zeros: tuple[ReportedZero, ...] = ()
    suggested_box: Box | None = None
    smooth: bool | None = None
    terms_read: int | None = None
    needs_terms: bool = False
    notes: tuple[str, ...] = ()
    remaining: tuple[Box, ...] = ()

    def to_json(self) -> str:
        """The JSON text, in ASCII, with a line for each key and for each zero or region."""
        entries: dict[str, Any] = {
            "format": FORMAT,
            "status": self.status,
            "count": self.count,
            "variables": self.variables,
            "n": None if self.n is None else fraction_text(self.n),
            "digits": self.digits,
            "zeros": zero_lines(self.zeros, self.digits),
            "unresolved": list(map(region_entry, self.unresolved)),
        }
        optional = {
            "proven_count": self.proven_count,
            "boundary_zeros": zero_lines(self.boundary_zeros, self.digits) or None,
            **box_entries(self.suggested_box, "suggested_"),
            "smooth": self.smooth,
            "terms_read": self.terms_read,
            "needs_terms": None if self.terms_read is None else self.needs_terms,
            "notes": list(self.notes) or None,
            **box_entries(self.box),
            "ball": self.ball and _ball(self.ball),
            "system": self.system,
            "remaining": [_box(box) for box in self.remaining] or None,
        }
        return json_text(entries, optional)


class _Lines(list[str]):
    """The items of a list, each as its JSON text."""


def json_text(entries: dict[str, Any], optional: dict[str, Any]) -> str:
    """An object with a line for each key, and for each item of a list. An optional key is left out if it is None."""
    entries = entries | {key: value for key, value in optional.items() if value is not None}
    return "{\n" + ",\n".join(f' "{key}": {_spread(value)}' for key, value in entries.items()) + "\n}"


def _spread(value: object) -> str:
    if isinstance(value, list) and value:
        return "[\n  " + ",\n  ".join(value if isinstance(value, _Lines) else map(json.dumps, value)) + "\n ]"
    return json.dumps(value)


def _box(box: Box | None) -> tuple[tuple[str, str], ...] | None:
    return None if box is None else tuple((fraction_text(lo), fraction_text(hi)) for lo, hi in box.bounds)


def region_entry(region: ReportedRegion) -> dict[str, object]:
    """Its JSON object."""
    return {"box": _box(region.box), **words_of(region)}


def words_of(region: ReportedRegion | Remainder) -> dict[str, object]:
    """The keys that an unresolved region has in every report."""
    return {"reason": region.reason, "explanation": region.explanation, "advice": region.advice}


def box_entries(box: Box | None, prefix: str = "") -> dict[str, object]:
    """With irrational ends, "box" has the bounds and "ends" their formulas. If they have none, both are left out."""
    if not isinstance(box, RealBox):
        return {f"{prefix}box": _box(box)}
    return {f"{prefix}box": _box(box), f"{prefix}ends": box.texts} if box.texts else {}


def _ball(ball: Ball) -> dict[str, object]:
    return {"centre": [fraction_text(x) for x in ball.centre], "radius": fraction_text(ball.radius)}


def zero_lines(zeros: Sequence[ReportedZero], digits: int, shape: object = None, *also: str) -> _Lines:
    """Their JSON objects, in a report whose points have these digits.

    The `shape` of a point is a list with "{}" for each coordinate, by default a flat one. `also` names more attributes.
    """
    if not zeros:
        return _Lines()
    columns = Columns.of(zeros)

    @cache
    def rest(own_digits: int, enclosure: Box | None, kind: str | None, unstable: int, index: int, *more: object) -> str:
        entry: dict[str, object] = {} if enclosure is None else {"enclosure": _box(enclosure)}
        entry |= {} if own_digits == digits else {"digits": own_digits}
        entry |= {} if kind is None else {"unstable_dimension": unstable, "kind": kind, "index": index}
        entry |= zip(also, more, strict=True)
        return ", " * bool(entry) + json.dumps(entry)[1:]

    points = starmap(json.dumps(shape or ["{}"] * columns.dimension).format, columns.point_texts())
    cubes = columns.cube_texts(fraction_texts, json.dumps([["{}", "{}"]] * columns.dimension), "null")
    rests = map(rest, columns.digits, *map(columns.column, ("enclosure", "kind", "unstable_dimension", "index", *also)))
    return _Lines([f'{{"point": {a}, "cube": {b}{c}' for a, b, c in zip(points, cubes, rests, strict=True)])


def fingerprint(function: C1Function) -> str | None:
    """A hash of the formulas, if it has any. Spacing and spelling do not change it; the box is no part of it."""
    if (program := function.program) is None:
        return None
    digest = hashlib.sha256(repr((function.variables, program.outputs)).encode())
    for op, args, parameter in program.steps:
        if op == "const":
            exact = isinstance(parameter, Fraction)
            parameter = fraction_text(parameter) if exact else "~" + parameter.digits(100)
        digest.update(f"{op}{args}{parameter};".encode())
    return "sha256:" + digest.hexdigest()
