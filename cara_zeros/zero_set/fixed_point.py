"""The enclosures of many zeros as integers, which Python rounds and compares far faster than Fractions or balls."""

from collections.abc import Iterable, Iterator, Sequence
from math import ceil, floor
from operator import sub
from typing import NamedTuple, Protocol, TypeVar

from cara.arithmetic import Cell, Interval
from cara_zeros.search.certificate import Certificate

T = TypeVar("T")
_GUARD_BITS = 32
_FLOAT_BITS = 500
_LONGEST_SHIFT = 4096


class Refinable(Protocol):
    """A zero or a solution, whose `cell` is the best enclosure that was asked for so far."""

    @property
    def cell(self) -> Cell: ...
    def enclosure(self, bits: int, /) -> Cell: ...


class FixedCells(NamedTuple):
    """Cells whose ends are these integers times 2**-shift. The sides of one cell follow those of another."""

    lows: list[int]
    highs: list[int]
    shift: int
    dimension: int

    @property
    def widths(self) -> list[int]:
        """That of the widest side of each cell."""
        widths = map(sub, self.highs, self.lows)
        return list(widths if self.dimension == 1 else map(max, in_tuples(widths, self.dimension)))

    def wider_than(self, bits: int) -> list[int]:
        """The numbers of the cells with a side longer than 2**-bits."""
        most = 1 << self.shift - bits
        return [number for number, width in enumerate(self.widths) if width > most]

    def renew(self, numbers: Sequence[int], zeros: Sequence[Refinable]) -> None:
        """Take the present enclosures for these cells, one zero for each."""
        places = [number * self.dimension + axis for number in numbers for axis in range(self.dimension)]
        for place, (lo, hi) in zip(places, _scaled_sides(zeros, self.shift), strict=True):
            self.lows[place], self.highs[place] = lo, hi


def in_tuples(items: Iterable[T], size: int) -> Iterator[tuple[T, ...]]:
    """The items, so many at a time."""
    return zip(*[iter(items)] * size, strict=True)


def fixed_cells(zeros: Sequence[Refinable], bits: int) -> FixedCells:
    """Their present enclosures, with each end moved outward by at most 2**-(bits + 31)."""
    sides = _scaled_sides(zeros, shift := bits + _GUARD_BITS)
    return FixedCells([lo for lo, _ in sides], [hi for _, hi in sides], shift, len(sides) // len(zeros) if zeros else 1)


def _scaled_sides(zeros: Sequence[Refinable], shift: int) -> list[tuple[int, int]]:
    """A product with a power of two is exact, short of overflow. The 1 also covers a subnormal that is read as 0."""
    scale, most = (2.0**shift, 2.0**_FLOAT_BITS) if shift <= _FLOAT_BITS else (0.0, 0.0)
    return [
        _scaled(side, shift)
        if isinstance(side, Interval)
        else (int(side[0] * scale) - 1, int(side[1] * scale) + 1)
        if -most < side[0] and side[1] < most
        else _scaled(Interval.from_floats(*side), shift)
        for zero in zeros
        for side in (zero.sides if type(zero) is Certificate else zero.cell)
    ]


def _scaled(side: Interval, shift: int) -> tuple[int, int]:
    (lo, i), (hi, j) = side.lo.man_exp(), side.hi.man_exp()
    lo, hi, i, j = int(lo), int(hi), int(i) + shift, int(j) + shift
    if i > _LONGEST_SHIFT or j > _LONGEST_SHIFT:  # these refuse a number that is too long to write
        return floor(side.lower * (1 << shift)), ceil(side.upper * (1 << shift))
    return lo << i if i >= 0 else lo >> -i, hi << j if j >= 0 else -(-hi >> -j)
