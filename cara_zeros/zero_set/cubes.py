"""The output of Theorem 4.2: cubes of one side 1/n, one round each zero."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, log10
from numbers import Integral
from operator import lt, sub

from attrs import field, frozen

from cara import Box, InvalidInput
from cara.arithmetic import ceil_log2, fraction_text, precision
from cara.effort import question
from cara.names import register_term_kind
from cara_zeros.search.census import Census
from cara_zeros.search.certificate import Certificate
from cara_zeros.search.domain import Domain, Place
from cara_zeros.search.groups import Sides, separated
from cara_zeros.zero_set.fixed_point import Refinable, fixed_cells, in_tuples

_SAMPLE = 32
_BATCH = 256
_FREE_FACTOR = 10**30  # up to this many times the n that was asked for, cubes are made even when the time is up


def _boxes(boxes: Sequence[Box]) -> tuple[Box, ...]:
    return tuple(boxes)


@frozen
class Cubes:
    """Pairwise disjoint closed cubes of side 1/n in the region, each of which holds exactly one zero.

    Only the cube of a zero that lies exactly on an irrational end reaches past that end.

    Attributes:
        n: The reciprocal of their side.
        cubes: The cubes.
    """

    n: int = field(repr=fraction_text)
    cubes: tuple[Box, ...] = field(converter=_boxes)

    @property
    def count(self) -> int:
        """The number of cubes."""
        return len(self.cubes)


register_term_kind(Cubes, lambda cubes: (cubes.n, cubes.cubes), Cubes)


@frozen
class GridCubes:
    """Cubes of side 1/n, as the `ends` of one side after another, in units of 1/(2n). Nearly all are integers."""

    n: int
    dimension: int
    ends: list[Fraction | int]

    @staticmethod
    def round_each(zeros: Sequence[Refinable], n: int) -> GridCubes:
        """A cell is hardly over 1/2 unit wide, and its centre is rounded by at most 1/2, so the zero is inside."""
        cells = fixed_cells(zeros, bits := ceil_log2(4 * n))
        for number in (wide := cells.wider_than(bits)):
            zeros[number].enclosure(bits)
        cells.renew(wide, [zeros[number] for number in wide])
        half, shift = 1 << cells.shift - 1, cells.shift
        centres = [(lo + hi) * n + half >> shift for lo, hi in zip(cells.lows, cells.highs, strict=True)]
        return GridCubes(n, cells.dimension, [end for centre in centres for end in (centre - 1, centre + 1)])

    def sides(self, number: int) -> Sides:
        """Those of one cube."""
        return list(in_tuples(self.ends[2 * self.dimension * number : 2 * self.dimension * (number + 1)], 2))

    def box(self, number: int) -> Box:
        """One cube."""
        return Box([(Fraction(lo, 2 * self.n), Fraction(hi, 2 * self.n)) for lo, hi in self.sides(number)])

    def as_cubes(self) -> Cubes:
        return Cubes(self.n, [self.box(number) for number in range(len(self.ends) // (2 * self.dimension))])

    def along(self, axis: int) -> tuple[list[Fraction | int], list[Fraction | int]]:
        """The lower and the upper end of each cube on one axis."""
        return self.ends[2 * axis :: 2 * self.dimension], self.ends[2 * axis + 1 :: 2 * self.dimension]

    def crowded(self) -> list[int]:
        """The numbers of some cubes. Each of the others meets no cube."""
        lows, highs = self.along(0)
        if all(map(lt, highs, lows[1:])):
            return []
        cubes = list(in_tuples(in_tuples(self.ends, 2), self.dimension))
        return [number for group in separated(range(len(cubes)), cubes.__getitem__) if group[1:] for number in group]


def checked_accuracy(n0: int) -> int:
    """The least n that a user asks for."""
    if not isinstance(n0, Integral | int) or isinstance(n0, bool) or n0 < 1:
        raise InvalidInput(f"n0 must be an integer, 1 or more, not {n0!r}")
    return int(n0)


def cubes_round(census: Census, domain: Domain, unresolved: Sequence[Box], n0: int) -> GridCubes:
    """Cubes for the zeros inside, given that all others lie in the `unresolved` boxes.

    n is n0 times a power of ten. The cube of a zero for 10n lies in its cube for n, so only zeros that are still
    crowded are looked at again.
    """
    n0, zeros = checked_accuracy(n0), census.inside
    n = n0 * _power_of_ten_above(1 / (n0 * _room(zeros, domain, unresolved))) if zeros else n0
    with question() as budget:
        crowded = zeros
        while True:
            for done, zero in enumerate(crowded if n > n0 * _FREE_FACTOR else (), 1):
                if done % _BATCH == 0:
                    budget.check("separating the cubes")
                zero.enclosure(ceil_log2(4 * n))
            grid = _Grid(domain, unresolved, n, census.on_ends)
            cubes = grid.cubes(crowded)
            if not (numbers := {*cubes.crowded(), *grid.not_alone(crowded, cubes)}):
                return cubes if crowded is zeros else grid.cubes(zeros)
            crowded = [crowded[number] for number in sorted(numbers)]
            n *= 10
            if n > n0 * _FREE_FACTOR:
                budget.check("separating the cubes")


def _room(zeros: Sequence[Certificate], domain: Domain, unresolved: Sequence[Box]) -> Fraction:
    """A side above which cubes would not fit in the box. To save rounds, also one above which neighbours would overlap,
    or a zero in an unresolved box could not be shown to be alone.
    """
    steps = []
    for axis in range(domain.box.dimension):
        lows, highs = [zero.floats[axis][0] for zero in zeros], [zero.floats[axis][1] for zero in zeros]
        steps += [map(sub, highs, lows[1:]), map(sub, highs[1:], lows)]
    gaps = [3 * gap for gap in map(max, *steps) if 0 < gap < 1e300]
    limits = [*domain.box.widths, *([Fraction(min(gaps))] if gaps else [])]
    for zero in zeros[:: len(zeros) // _SAMPLE + 1] if unresolved else ():
        if any(box.encloses(Box.from_cell(zero.cell)) for box in unresolved):
            limits += Box.from_cell(zero.isolation).widths
    return min(limits)


def _power_of_ten_above(x: Fraction) -> int:
    power: int = 10 ** max(0, int(ceil_log2(x) * log10(2)) - 1)
    while power < x:
        power *= 10
    return power


class _Grid:
    """Cubes of side 1/n, measured in units of 1/(2n)."""

    def __init__(self, domain: Domain, unresolved: Sequence[Box], n: int, on_ends: set[Certificate]) -> None:
        self._on_ends = on_ends
        self._domain = domain
        self._units = 2 * n
        self._limits = [(lo * self._units, hi * self._units) for lo, hi in domain.box.bounds]
        self._inner = domain.box.inner(ceil_log2(4 * n) + 8)
        self._unresolved = [[(floor(lo * 2 * n), ceil(hi * 2 * n)) for lo, hi in box.bounds] for box in unresolved]

    def cubes(self, zeros: Sequence[Certificate]) -> GridCubes:
        """A cube that sticks out is pushed into the box, and keeps all the points that it had there."""
        cubes = GridCubes.round_each(zeros, self._units // 2)
        for axis, (lo, hi) in enumerate(self._limits if zeros else ()):
            for number in _sticking_out(cubes, axis, lo, hi):
                place = 2 * (number * cubes.dimension + axis)
                start = lo if cubes.ends[place] < lo else hi - 2
                cubes.ends[place : place + 2] = start, start + 2
        return cubes

    def not_alone(self, zeros: Sequence[Certificate], cubes: GridCubes) -> Iterator[int]:
        """The numbers of the cubes that may leave the region, or hold one of the zeros that have no cube."""
        if not zeros:
            return
        for number in {number for box in self._unresolved for number in _meeting(cubes, box)}:
            if not self._isolates(zeros[number], cubes.sides(number)):
                yield number
        if self._domain.ball is not None:
            yield from (number for number in range(len(zeros)) if not self._is_in_ball(cubes.box(number)))
        elif not self._domain.box.is_rational:
            for axis, (lo, hi) in enumerate(self._inner.bounds):
                numbers = _sticking_out(cubes, axis, lo * self._units, hi * self._units)
                # No rational cube in the box holds a zero that lies on an irrational end.
                yield from (number for number in numbers if zeros[number] not in self._on_ends)

    def _isolates(self, zero: Certificate, sides: Sides) -> bool:
        """Whether a cube lies in the box in which the zero is the only one."""
        for (lower, upper), (lo, hi) in zip(zero.isolation_ends, sides, strict=True):
            (a, b), (c, d) = lower.as_integer_ratio(), upper.as_integer_ratio()
            if lo * b < a * self._units or c * self._units < hi * d:
                return False
        return True

    def _is_in_ball(self, cube: Box) -> bool:
        with precision(cube.bits + 64):
            return self._domain.place(cube.cell(), cube.bits + 64) is Place.INSIDE


def _sticking_out(cubes: GridCubes, axis: int, lo: Fraction, hi: Fraction) -> list[int]:
    """The numbers of the cubes whose side on this axis is not in [lo, hi]. Integers are tried first, for speed."""
    first, last, sides = ceil(lo), floor(hi), enumerate(zip(*cubes.along(axis), strict=True))
    return [number for number, (a, b) in sides if (a < first and a < lo) or (b > last and b > hi)]


def _meeting(cubes: GridCubes, box: Sides) -> Sequence[int]:
    """The numbers of the cubes that meet a box."""
    numbers: Sequence[int] = range(len(cubes.ends) // (2 * cubes.dimension))
    for axis, (first, last) in enumerate(box):
        lows, highs = cubes.along(axis)
        numbers = [number for number in numbers if lows[number] <= last and first <= highs[number]]
    return numbers
