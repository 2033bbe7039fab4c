"""Proofs that a zero lies exactly on a face. No enclosure shows that, but exact values of a formula can."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from itertools import islice

from cara import Interval, Real
from cara.arithmetic import Cell, Regularity, precision
from cara.formulas import Program, simple_numbers

EXACT_TRIES = (64, 256, 2048)
"""The bits of an enclosure at which such a proof is tried."""
Pins = Mapping[int, tuple[Real, Interval]]
"""Exact values for some coordinates, each with an enclosure."""


def simple_coordinates(cell: Cell, known: Container[int] = ()) -> dict[int, Real]:
    """Guesses of exact coordinates in a small cell, on the axes that are not `known` and have a simple number."""
    free = ((axis, side) for axis, side in enumerate(cell) if axis not in known)
    return {axis: x for axis, side in free for x in islice(simple_numbers(side), 1)}


def lies_on(program: Program, cell: Cell, ends: Pins, bits: int) -> bool:
    """Whether every zero in a small cell is proven to have these coordinates. Others are guessed if that helps."""
    guesses = {axis: (x, x.enclosure(bits)) for axis, x in simple_coordinates(cell, ends).items()}
    return has_coordinates(program, cell, ends, bits) or (
        bool(guesses) and has_coordinates(program, cell, {**guesses, **ends}, bits)
    )


def has_coordinates(program: Program, cell: Cell, pins: Pins, bits: int) -> bool:
    """Move a zero z to the point p that has these coordinates. Some components vanish at p too, so by the mean value
    theorem their slopes annul z − p. If those have full rank, z is p.
    """
    signs = program.signs_at([pins[axis][0] if axis in pins else side for axis, side in enumerate(cell)])
    both = [side.hull(pins[axis][1]) if axis in pins else side for axis, side in enumerate(cell)]
    found = program.enclose(both, bits, jacobian=True)
    if found.regularity is not Regularity.SMOOTH:
        return False
    with precision(bits):
        rows = zip(found.jacobian, signs, strict=True)
        return has_full_rank([[row[axis] for axis in pins] for row, sign in rows if sign == 0], len(pins))


def has_full_rank(rows: Sequence[Sequence[Interval]], columns: int) -> bool:
    """Whether Gaussian elimination proves that for every matrix within these intervals."""
    for column in range(columns):
        pivot = max(rows, key=lambda row: abs(row[column]).lo, default=None)
        if pivot is None or pivot[column].has_zero:
            return False
        others = (row for row in rows if row is not pivot)
        rows = [[x - y * row[column] / pivot[column] for x, y in zip(row, pivot, strict=True)] for row in others]
    return True
