"""Sources that stand on other sources: Jacobians, spectral norms, compositions and limits."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TypeVar

from attrs import field, frozen

from cara.arithmetic import Box, Cell, Interval, Regularity, precision
from cara.arithmetic.spectral import largest_singular_value
from cara.errors import InvalidInput, InvalidName
from cara.formulas import Enclosure
from cara.functions.cells import cell_of, point_box
from cara.functions.expressions import ExpressionSource, chain_rule
from cara.functions.sources import Source
from cara.names import Name

T = TypeVar("T")


def in_rows(entries: Sequence[T], columns: int) -> list[Sequence[T]]:
    if len(entries) % columns:
        raise InvalidInput(f"{len(entries)} entries do not fill rows of {columns}")
    return [entries[start : start + columns] for start in range(0, len(entries), columns)]


@frozen(eq=False)
class JacobianSource:
    """The entries of the Jacobian, row by row. At a kink they may be undefined."""

    source: Source
    dimension: int

    @property
    def components(self) -> int:
        return self.source.components * self.dimension

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        found = self.source.enclose(cell, accuracy, True)
        entries = [entry for row in found.jacobian for entry in row]
        if found.regularity is Regularity.SMOOTH:
            return Enclosure(entries, Regularity.CONTINUOUS)
        return Enclosure(entries, min(found.regularity, Regularity.PARTIAL))


@frozen(eq=False)
class SpectralSource:
    """The largest singular value of a matrix, whose entries are given row by row."""

    entries: Source
    columns: int

    @property
    def components(self) -> int:
        return 1

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        found = self.entries.enclose(cell, accuracy, False)
        if found.regularity is Regularity.UNDEFINED:
            return found
        with precision(max(accuracy, 0) + 64):
            value = largest_singular_value(in_rows(found.values, self.columns))
        return Enclosure([value], min(found.regularity, Regularity.CONTINUOUS))


@frozen(eq=False)
class CompositionSource:
    """`outer` after `inner`. It is undefined where `inner` leaves `box`, the domain of `outer`."""

    outer: Source
    box: Box
    inner: Source
    depth: int = field(init=False)

    @depth.default
    def _depth(self) -> int:
        return nesting(self.outer) + nesting(self.inner) + 1

    @property
    def components(self) -> int:
        return self.outer.components

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        first = self.inner.enclose(cell, accuracy, jacobian)
        if first.regularity is Regularity.UNDEFINED:
            return first
        with precision(accuracy + self.box.bits + 64):
            middle = [value.intersection(side) for value, side in zip(first.values, self.box.cell(), strict=True)]
            ends = [(Interval(lo).hi, Interval(hi).lo) for lo, hi in self.box.bounds]
        if not all(middle):
            return Enclosure((), Regularity.UNDEFINED)
        second = self.outer.enclose([side for side in middle if side], accuracy, jacobian)
        if second.regularity is Regularity.UNDEFINED:
            return second
        inside = all(lo <= value.lo and value.hi <= hi for value, (lo, hi) in zip(first.values, ends, strict=True))
        regularity = min(first.regularity, second.regularity, Regularity.SMOOTH if inside else Regularity.PARTIAL)
        with precision(accuracy + 64):
            return Enclosure(second.values, regularity, chain_rule(second.jacobian, first.jacobian))


def nesting(source: Source) -> int:
    """The number of compositions through which an argument passes, each of which takes some frames of the stack."""
    if isinstance(source, ExpressionSource):
        return max(map(nesting, source.leaves))
    return source.depth if isinstance(source, CompositionSource) else 0


class LimitSource:
    """The limit of sources, of which number k is within 2**-k; in the C¹ norm, if it is `smooth`.

    Each must be proven to be defined, or C¹, on the whole box.
    """

    def __init__(self, terms: Name[Source], box: Box, *, smooth: bool) -> None:
        self._terms = terms
        self._box = box
        self._smooth = smooth
        self._at_samples: dict[int, list[Interval]] = {}

    @cached_property
    def components(self) -> int:
        return self._terms[0].components

    def term(self, k: int) -> Source:
        source = self._terms[k]
        if source.components != self.components:
            raise InvalidName(f"function {k} of the sequence has {source.components} components, not {self.components}")
        if k not in self._at_samples:
            if k:
                self.term(k // 2)
            self._compare(k, source)
        return source

    def _compare(self, k: int, source: Source) -> None:
        """At three points, with the nearest functions that were read. Number k/2 is one, so a slow rate is caught."""
        points = (self._box.centre, *zip(*self._box.bounds, strict=True))
        found = [source.enclose(cell_of(point_box(point), k), k, False) for point in points]
        with precision(k + 64):
            ours = [value + Interval.error(k) for enclosure in found for value in enclosure.values]
        known = self._at_samples.copy()
        for j in sorted(known, key=lambda j: abs(j - k))[:4]:
            if not all(map(Interval.intersection, ours, known[j])):
                raise InvalidName(f"functions {j} and {k} of the sequence are more than 2^-{j} + 2^-{k} apart")
        self._at_samples[k] = ours

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        k = max(accuracy, 0)
        found = self.term(k).enclose(cell, accuracy, jacobian and self._smooth)
        error = Interval.error(k)
        with precision(k + 64):
            values, *rows = ([x + error for x in row] for row in (found.values, *found.jacobian))
        return Enclosure(values, found.regularity, rows)
