"""Isolating a multiple zero in several variables, at which all equations but one define a smooth curve.

Along that curve the last equation is a function of one variable, and Rolle's theorem counts its zeros.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, product

from cara import Interval, Real
from cara.arithmetic import Cell, Matrix, precision
from cara.formulas import Formula, Program, simple_numbers
from cara_zeros.search.faces import has_full_rank
from cara_zeros.solving.minors import determinant
from cara_zeros.solving.points import is_analytic

_BITS = 320
_MOST_VARIABLES = 7
_HIGHEST_ORDER = 6
_MOST_STEPS = 5000
_WIDEST = -6
_MOST_GUESSES = 8


class Curves:
    """The ways to read a square system as a curve and one more equation."""

    def __init__(self, equations: Sequence[Formula], variables: Sequence[str]) -> None:
        self._equations, self._variables = equations, variables
        self._program = Program.of(equations, variables)
        self._derivatives: dict[int, list[Formula]] = {}
        self._tangents: dict[int, list[Formula]] = {}

    def only_zero(self, cell: Cell) -> tuple[list[Real], int] | None:
        """A multiple zero with its multiplicity, if it is proven that a small cell holds no other zero."""
        sizes = [max(0, side.log2_magnitude) for side in cell]
        if len(cell) > _MOST_VARIABLES or any(x.log2_width > _WIDEST + s for x, s in zip(cell, sizes, strict=True)):
            return None
        bits = _BITS + int(max(sizes))
        with precision(bits):
            cell = [side + side.width * Interval(-1, 1) + Interval.error(_BITS // 2) for side in cell]
        for last, axis in product(range(len(cell)), repeat=2):
            if (room := self._room(last, axis, cell, bits)) is not None:
                return self._zero_on_arc(last, cell, room, bits)
        return None

    def _room(self, last: int, axis: int, cell: Cell, bits: int) -> Cell | None:
        """A larger cell, in which the curve through any point of this one is a graph over the whole side `axis`.

        No other piece of the curve is in it, and the `_tangent` does not vanish there.
        """
        if (slopes := self._slopes(last, axis, cell, bits)) is None:
            return None
        with precision(bits):
            span, tiny = cell[axis].width * Interval(-1, 1), Interval.error(_BITS // 2)
            room = [
                x if i == axis else x + 4 * slopes[i] * span + x.width * Interval(-1, 1) for i, x in enumerate(cell)
            ]
        if not is_analytic(self._program, room, bits) or (slopes := self._slopes(last, axis, room, bits)) is None:
            return None
        with precision(bits):
            stays = (room[i].encloses(x + slopes[i] * span + tiny) for i, x in enumerate(cell) if i != axis)
            return room if all(stays) else None

    def _slopes(self, last: int, axis: int, cell: Cell, bits: int) -> Cell | None:
        """Those of each variable along the curve, if the other equations determine them from variable `axis`."""
        rows = [row for i, row in enumerate(self._program.enclose(cell, bits, jacobian=True).jacobian) if i != last]
        with precision(bits):
            if not has_full_rank([[x for j, x in enumerate(row) if j != axis] for row in rows], len(cell) - 1):
                return None
        tangent = Program.of(self._tangent(last), self._variables).enclose(cell, bits).values
        with precision(bits):
            return [x / tangent[axis] for x in tangent] if tangent and not tangent[axis].has_zero else None

    def _tangent(self, last: int) -> list[Formula]:
        """By Cramer's rule."""
        if last not in self._tangents:
            rows = Program.of(self._others(last), self._variables).gradients(self._variables)
            minors = (determinant([row[:j] + row[j + 1 :] for row in rows]) for j in range(len(self._variables)))
            self._tangents[last] = [-minor if j % 2 else minor for j, minor in enumerate(minors)]
        return self._tangents[last]

    def _others(self, last: int) -> list[Formula]:
        return [equation for number, equation in enumerate(self._equations) if number != last]

    def _along(self, last: int) -> Iterator[Formula]:
        """The last equation, and its derivatives along the tangent while they are short."""
        known = self._derivatives.setdefault(last, [self._equations[last]])
        for order in range(_HIGHEST_ORDER + 1):
            if order == len(known):
                if len((program := Program.of(known[-1:], self._variables)).steps) > _MOST_STEPS:
                    return
                pairs = zip(program.gradients(self._variables)[0], self._tangent(last), strict=True)
                known.append(sum((a * b for a, b in pairs if 0 not in (a.exact, b.exact)), Formula.of(0)))
            yield known[order]

    def _zero_on_arc(self, last: int, cell: Cell, room: Cell, bits: int) -> tuple[list[Real], int] | None:
        vanishing = list[Formula]()
        for formula in self._along(last):
            if not Program.of([formula], self._variables).enclose(room, bits).may_vanish:
                break
            vanishing.append(formula)
        else:
            return None
        if len(vanishing) < 2:
            return None
        near = root_near(Program.of([*self._others(last), vanishing[-1]], self._variables), cell, bits)
        claims = Program.of([*self._others(last), *vanishing], self._variables)
        for guess in islice(product(*(list(islice(simple_numbers(x), 2)) for x in near)), _MOST_GUESSES):
            is_inside = all(side.encloses(x.enclosure(bits)) for side, x in zip(cell, guess, strict=True))
            if is_inside and all(sign == 0 for sign in claims.signs_at(guess)):
                return list(guess), len(vanishing)
        return None


def root_near(program: Program, cell: Cell, bits: int) -> Cell:
    """A guess, by Newton's method."""
    with precision(bits):
        point = [side.midpoint() for side in cell]
    for _ in range(12):
        found = program.enclose(point, bits, jacobian=True)
        with precision(bits):
            if not found.jacobian or (inverse := Matrix(found.jacobian).approximate_inverse()) is None:
                break
            steps = zip(point, inverse.times(found.values), cell, strict=True)
            point = [(x - step).midpoint().intersection(side) or x for x, step, side in steps]
    with precision(bits):
        return [x + Interval.error(_BITS - 64) for x in point]
