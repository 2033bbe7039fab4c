"""A regular zero that the search has proven, as a point."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cara import Real
from cara.arithmetic import Cell
from cara.formulas import Formula, Program
from cara_zeros.search.certificate import Certificate
from cara_zeros.search.faces import has_coordinates, simple_coordinates
from cara_zeros.search.groups import Sides
from cara_zeros.solving.atoms import Atoms, Span
from cara_zeros.solving.points import Point
from cara_zeros.zero_set import Zero

_BITS = 256


class Certified(Point):
    """The zero of a certificate for some equations, as many as the variables."""

    def __init__(self, variables: Sequence[str], equations: Sequence[Formula], certificate: Certificate) -> None:
        super().__init__(variables, (), 1)
        self._equations, self.certificate = equations, certificate
        self._exact: dict[int, Real] = {}
        self._guesses: dict[int, Real] | None = None

    @property
    def coordinates(self) -> tuple[Real, ...]:
        self._coordinates = self._coordinates or tuple(Zero(self.certificate))
        return tuple(self._exact.get(axis, x) for axis, x in enumerate(self._coordinates))

    @property
    def has_closed_forms(self) -> bool:
        """Whether some coordinate is proven to be one."""
        return bool(self._exact)

    def cell(self, bits: int) -> Cell:
        cell = self.certificate.enclosure(bits)
        return [self._exact[i].enclosure(bits + 64) if i in self._exact else side for i, side in enumerate(cell)]

    @property
    def sides(self) -> Sides:
        return self.certificate.floats

    def is_regular_zero(self, equations: Sequence[Formula]) -> bool:
        return set(map(id, self._equations)) <= set(map(id, equations))

    def vanishes(self, formula: Formula) -> bool:
        """Because it follows from the equations, or because some coordinates are proven to be closed forms."""
        program, cell = Program.of([formula], self.variables), self.certificate.enclosure(_BITS)
        for guesses in self._attempts(program, cell):
            point = [self._exact.get(axis, guesses.get(axis, side)) for axis, side in enumerate(cell)]
            if program.signs_at(point) == [0] and self._proves(guesses, cell):
                return True
        atoms = Atoms([formula, *self._equations], self.variables)
        if (quotient := atoms.quotients[0]) is None:
            return False
        span = Span(other[0] for other in atoms.quotients[1:] if other)
        parts = quotient[0].factors() if 0 < len(quotient[0]) <= 1000 else []
        return any(not len(span.remainder(part)) for part in (quotient[0], *(part for part, _ in parts)))

    def _attempts(self, program: Program, cell: Cell) -> Iterator[dict[int, Real]]:
        yield {}
        used = {step.parameter for step in program.steps if step.op == "var"}
        own = {axis: x for axis in used if len(used) == 1 and (x := _secant_root(program, axis, cell)) is not None}
        if own:
            yield own
        if self._guesses is None:
            self._guesses = simple_coordinates(cell)
        yield self._guesses | own
        yield {axis: x for axis, x in self._guesses.items() if x.exact is not None} | own
        yield {axis: x for axis, x in self._guesses.items() if axis in used}

    def _proves(self, guesses: dict[int, Real], cell: Cell) -> bool:
        if guesses.keys() <= self._exact.keys():
            return True
        pins = {axis: (x, x.enclosure(_BITS)) for axis, x in (guesses | self._exact).items()}
        if proven := has_coordinates(Program.of(self._equations, self.variables), cell, pins, _BITS + 64):
            self._exact = guesses | self._exact
        return proven


def _secant_root(program: Program, axis: int, cell: Cell) -> Real | None:
    """The root of a formula in one variable if it is linear, as the condition of a range is, whatever its constants."""
    at_0, at_1 = (program.substitute([Real(x)] * program.dimension, Real)[0] for x in (0, 1))
    root = at_0 / (at_0 - at_1)
    is_root = program.signs_at([root] * program.dimension) == [0]  # which also proves that it is defined
    return root if is_root and root.enclosure(_BITS).intersection(cell[axis]) else None
