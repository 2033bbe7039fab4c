"""Cutting squares out of a bounded problem in the plane."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TypeAlias

from attrs import evolve

from cara import Interval, Real
from cara.arithmetic import Cell, precision
from cara.formulas import Range
from cara_zeros.search.groups import meet
from cara_zeros.solving.problem import Condition, Problem

Rectangle: TypeAlias = list[tuple[Fraction, Fraction]]


def square_round(place: Cell, bits: int) -> Rectangle:
    """One with binary ends, about 2**-bits from the place. It is off centre, so that few solutions lie on its edges."""
    unit = Fraction(1, 1 << bits + 8)
    return [((near := side.lower // unit * unit) - 243 * unit, near + 269 * unit) for side in place]


def cell_of(square: Rectangle) -> Cell:
    """It is the very same set if the ends are binary."""
    with precision(max(abs(end.numerator) for side in square for end in side).bit_length() + 64):
        return [Interval(*side) for side in square]


def within(problem: Problem, rectangle: Rectangle) -> Problem:
    """The solutions of a problem in a closed rectangle."""
    for axis, side in enumerate(rectangle):
        problem = _restricted(problem, axis, *side)
    return problem


def outside(problem: Problem, holes: Iterable[Rectangle]) -> list[Problem]:
    """Problems with no common solution, which together have those that lie in none of some closed holes."""
    pieces = [problem]
    for hole in holes:
        cell = cell_of(hole)
        pieces = [part for piece in pieces for part in (_beside(piece, hole) if meet(piece.cell, cell) else [piece])]
    return pieces


def _beside(piece: Problem, hole: Rectangle) -> Iterator[Problem]:
    for axis, (lower, upper) in enumerate(hole):
        x, near = piece.unknowns[axis], piece.cell[axis]
        if near.lower < lower:
            yield _restricted(piece, axis, near.lower, lower, (lower - x, ">"))
        if upper < near.upper:
            yield _restricted(piece, axis, upper, near.upper, (x - upper, ">"))
        margin = (upper - lower) / 1024  # a range that is one point cannot be searched
        piece = _restricted(piece, axis, max(lower, near.lower - margin), min(upper, near.upper + margin))


def _restricted(piece: Problem, axis: int, lower: Fraction, upper: Fraction, *more: Condition) -> Problem:
    """With another range. The old one becomes conditions, unless it plainly holds the new."""
    ends = piece.ranges[axis].lower, piece.ranges[axis].upper
    first, last = (None if end is None else end.exact for end in ends)
    is_inside = first is not None and last is not None and first <= lower and upper <= last
    conditions = (*piece.conditions, *(() if is_inside else piece.range_conditions(axis)), *more)
    ranges = (*piece.ranges[:axis], Range(Real(lower), Real(upper)), *piece.ranges[axis + 1 :])
    return evolve(piece, ranges=ranges, conditions=conditions)
