"""The n-squares of the paper: the cells of side 1/n whose corners are multiples of 1/n, in any dimension."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product
from math import ceil, floor, prod
from typing import TypeAlias

from attrs import frozen

from cara import Box

Square: TypeAlias = tuple[int, ...]
"""The lowest corner of an n-square, times n."""


@frozen
class Grid:
    """The n-squares that meet the interior of a box K. Where a side of K is off the grid, the outer ones are cut."""

    domain: Box
    n: Fraction

    def _ranges(self) -> list[range]:
        return [range(floor(lo * self.n), ceil(hi * self.n)) for lo, hi in self.domain.bounds]

    @property
    def size(self) -> int:
        """The number of squares."""
        return prod(span.stop - span.start for span in self._ranges())

    def squares(self) -> Iterator[Square]:
        """All of them."""
        return product(*self._ranges())

    def scaled(self, factor: Fraction | int) -> Grid:
        """The grid for n times a factor."""
        return Grid(self.domain, self.n * factor)

    def children(self, parents: Iterable[Square]) -> Iterator[Square]:
        """Its squares that lie in some squares of the grid for n/2."""
        spans = self._ranges()
        for parent in parents:
            yield from product(*([j for j in (2 * i, 2 * i + 1) if j in s] for i, s in zip(parent, spans, strict=True)))

    def thickened(self, square: Square, cells: int) -> Box:
        """N(s) for one cell, M(s) for three."""
        return Box([((i - cells) / self.n, (i + 1 + cells) / self.n) for i in square])

    def box(self, square: Square) -> Box:
        """The part of a square that lies in K."""
        part = self.thickened(square, 0).intersection(self.domain)
        assert part is not None
        return part

    def is_near_boundary(self, square: Square) -> bool:
        """Whether d(s, ∂K) < 4/n."""
        return not self.domain.encloses(self.thickened(square, 4))


def touch(first: Square, second: Square) -> bool:
    """Whether two squares of one grid have a point in common, be it only a corner."""
    return all(abs(i - j) <= 1 for i, j in zip(first, second, strict=True))
