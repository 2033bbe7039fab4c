"""What is known of the zeros of a map, whether or not they can be counted."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from cara import Ball, Box, C1Function, Interval, Undecided, effort
from cara.arithmetic import Cell, Regularity, ceil_log2, precision
from cara.effort import Budget, question
from cara.errors import NameExhausted
from cara.formulas import Formula
from cara.locks import cached_property
from cara.reals import RealBox
from cara.wording import counted
from cara_zeros.search.census import Census
from cara_zeros.search.groups import from_floats
from cara_zeros.search.search import Search
from cara_zeros.zero_set.cubes import Cubes, GridCubes, cubes_round
from cara_zeros.zero_set.display import html_table, text_table
from cara_zeros.zero_set.regions import Region, regions
from cara_zeros.zero_set.zero import Zero

_SMOOTHNESS_CELLS = 1000
_SUGGESTION_SECONDS = 5


class Survey:
    """The zeros that are proven, and the regions in which all others lie.

    Attributes:
        function: The map.
        within: The ball in which zeros were sought, or None for the map's box.
        complete: Whether `zeros` are all the zeros.
        unresolved: At most 16 `Region`s, which hold every zero that is not in `zeros`.
        needs_terms: Whether a finite name ended before the count was proven.
        boxes: The number of boxes that were examined.
        terms_read: For a map given by a name, the indices of the terms that had been read when the search stopped.
    """

    def __init__(self, search: Search, budget: Budget) -> None:
        self._domain = search.domain
        self._census = census = Census(search, budget)
        self._obstacle = search.obstacle or census.obstacle or (search.exhausted if search.stuck else None)
        self._open_cells = [task.cell for cluster in search.frontier for task in cluster.tasks]
        self._open_cells += [task.cell for task in search.stuck]
        self._open_cells += [zero.cell for zero in (*census.boundary, *census.doubtful)]
        self._waiting = search.waiting
        self.function: C1Function = search.f
        self.within: Ball | None = search.domain.ball
        self.complete = not self._open_cells and not self._waiting
        self.unresolved: tuple[Region, ...] = () if self.complete else regions(search, census)
        self.needs_terms = not self.complete and isinstance(self._obstacle, NameExhausted)
        self.boxes = search.boxes
        self.terms_read = search.f.terms_read

    @property
    def proven(self) -> int:
        """The number of `zeros`."""
        return self._census.count

    @cached_property
    def zeros(self) -> tuple[Zero, ...]:
        """The proven zeros in the interior, sorted by their coordinates as far as those have been told apart."""
        return tuple(map(Zero, self._census.inside))

    @cached_property
    def boundary_zeros(self) -> tuple[Zero, ...]:
        """Proven zeros that are on the boundary, or too near it to tell. Each lies in an unresolved region too."""
        return tuple(map(Zero, self._census.boundary))

    @cached_property
    def remaining(self) -> tuple[Box, ...]:
        """The many small boxes that `unresolved` sums up. With the cubes of `zeros`, they are the `among` of a
        survey that goes on from this one.
        """
        cells = [*self._open_cells, *map(from_floats, self._waiting)]
        return tuple(Box.from_cell([_shortened(side) for side in cell]) for cell in cells)

    def cubes(self, n0: int = 1) -> Cubes:
        """Disjoint cubes of one side 1/n, with n ≥ n0, in the order of `zeros`. Each holds its zero and no other."""
        return self._grid_cubes(n0).as_cubes()

    def _grid_cubes(self, n0: int) -> GridCubes:
        return cubes_round(self._census, self._domain, [region.box for region in self.unresolved], n0)

    def to_numpy(self) -> Any:
        """The proven zeros as an array of floats, with a row for each."""
        import numpy

        rows = [[float(x) for x in zero] for zero in self.zeros]
        return numpy.array(rows, dtype=float).reshape(len(rows), self.function.dimension)

    @cached_property
    def smooth(self) -> bool:
        """Whether the map is proven C¹ on the whole region. If not, a count is over the points where it is defined."""
        cells: list[Cell] = [self._domain.cell()]
        for _ in range(_SMOOTHNESS_CELLS):
            if not cells:
                break
            cell = self._domain.clip(cells.pop(), 128)
            try:
                regularity = self.function.enclose(cell, 0).regularity if cell else Regularity.SMOOTH
            except Undecided:
                return False
            if cell and regularity is not Regularity.SMOOTH:
                if regularity is Regularity.UNDEFINED or self._domain.depth(cell) > 40:
                    return False
                axis = self._domain.widest_axis(cell)
                with precision(128):
                    cells += [[*cell[:axis], half, *cell[axis + 1 :]] for half in cell[axis].halves()]
        return not cells

    @cached_property
    def suggested_box(self) -> Box | None:
        """A slightly larger box on which the count was tried and is complete, with the `boundary_zeros` inside."""
        f = self.function
        if not self.boundary_zeros or self.within or f.program is None:
            return None
        if any(region.reason != "boundary" for region in self.unresolved):
            return None
        formulas = f.program.substitute([Formula.variable(name) for name in f.variables], Formula.of)
        with effort(seconds=_SUGGESTION_SECONDS), question() as budget:
            for decimals in (1, 2, 4, 8):
                box = _moved_out(f.box, [zero.cell for zero in self.boundary_zeros], decimals)
                search = Search(C1Function.from_formulas(formulas, box, f.variables))
                search.run(budget)
                wider = Survey(search, budget)
                if wider.complete and wider.proven == self.proven + len(self.boundary_zeros):
                    return box
        return None

    @property
    def suits_solve(self) -> bool:
        """Whether the map has a formula, and something is left open that exact reasoning on it may settle."""
        return self.function.program is not None and any(region.reason != "effort" for region in self.unresolved)

    def failure(self) -> Undecided:
        """Why there is no count, as an error to raise."""
        known = f"{counted(self.proven, 'zero')} proven so far"
        if self._obstacle is not None and (self.needs_terms or all(r.reason == "effort" for r in self.unresolved)):
            return type(self._obstacle)(f"{self._obstacle.reason}; {known}", self._obstacle.advice)
        first, more = min(self.unresolved, key=lambda region: region.reason == "effort"), len(self.unresolved) - 1
        others = f" (and {counted(more, 'other region')})" if more else ""
        other_door = " solve(f) also counts multiple zeros, and those on the boundary or at a kink." * self.suits_solve
        return Undecided(
            f"the zeros cannot be counted: in {first.box}{others}, {first.explanation}",
            f"{first.advice} survey(f) gives the {known}.{other_door}",
        )

    def _heading(self) -> str:
        where = self.within or self.function.box
        heading = f"{'Exactly' if self.complete else 'Undecided: at least'} {counted(self.proven, 'zero')} in {where}"
        if self.complete and not self.smooth:
            return f"{heading}, counted where the map is defined; it may be undefined or not smooth in places"
        return heading

    def __repr__(self) -> str:
        notes = [f"Unresolved: {region}" for region in self.unresolved]
        return "\n".join([self._heading(), *text_table(self.function.variables, self.zeros), *notes])

    def _repr_html_(self) -> str:
        notes = [f"Unresolved: {region}. {region.advice}" for region in self.unresolved]
        return html_table(self._heading(), self.function.variables, self.zeros, notes)


def _shortened(side: Interval) -> Interval:
    """Rounded outward to ends of modest length. Cells round a singular zero have thousands of bits."""
    with precision(256):
        return side + Interval.error(2048) if side.log2_magnitude < -1024 else side + 0


def _moved_out(box: Box, cells: Sequence[Cell], decimals: int) -> Box:
    """The box with every face that one of the cells touches moved out by a round number."""
    sides = []
    for axis, ((lo, hi), (first, last)) in enumerate(zip(box.bounds, box.ends, strict=True)):
        margin = Fraction(10) ** (math.floor(ceil_log2(hi - lo) * math.log10(2)) - decimals)
        with precision(box.bits + 64):
            ends = zip((lo, hi), box.inner(40).bounds[axis], strict=True)
            below, above = (any(Interval(*sorted(end)).intersection(cell[axis]) for cell in cells) for end in ends)
        sides.append(
            (
                _round(lo, first, margin) - margin if below else first,
                _round(hi, last, margin) + margin if above else last,
            )
        )
    return RealBox.of(sides)


def _round(bound: Fraction, end: object, unit: Fraction) -> Fraction:
    """A rational end as it is, and an irrational one as a short decimal."""
    return bound if isinstance(end, Fraction) else round(bound / unit) * unit
