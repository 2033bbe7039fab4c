"""The index and the stability of one zero, from enclosures of the Jacobian there."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from time import thread_time

from attrs import define, field, frozen

from cara import C1Function, Complex, InvalidInput, Real, Undecided
from cara.arithmetic import Cell, Matrix, Regularity, precision
from cara.effort import question
from cara.formulas import Program
from cara.functions import jacobian
from cara.reals import eigenvalues
from cara_zeros.equilibria.inertia import by_lyapunov, by_lyapunov_in_doubles, by_routh, determinant_sign
from cara_zeros.fields.field import Field
from cara_zeros.solving import Solution
from cara_zeros.zero_set import Zero

_USUAL_BITS = 2**17
_FORMULA_BITS = 1024
_NAME_BITS = 64
_SHAPE_BITS = 32
_NAME_SECONDS = 0.25
_LYAPUNOV_WORK = 2_000_000
_LARGE = 32


@frozen(eq=False, repr=False)
class Equilibrium:
    """A zero of a vector field, with what is proven about the flow near it.

    If the field has conservation laws, Df is the Jacobian of the flow within the conservation class.

    Attributes:
        point: Its coordinates.
        index: The sign of det Df there, 1 or −1. It is None at a multiple equilibrium, and where f is not smooth.
        unstable_dimension: The number of eigenvalues of Df with a positive real part. It is None unless it is proven
            that none lies on the imaginary axis.
        kind: "sink", "source", "saddle", or "undecided" where the unstable dimension is None. In the plane " (node)"
            or " (focus)" follows "sink" and "source" if the eigenvalues are proven to be real, or not real.
    """

    point: tuple[Real, ...]
    index: int | None
    unstable_dimension: int | None
    kind: str
    _jacobian: Callable[[], Sequence[Sequence[Real]]] | None = field(default=None, kw_only=True)

    @property
    def eigenvalues(self) -> tuple[Complex, ...]:
        """Those of Df, from left to right, each as often as its multiplicity.

        Raises:
            InvalidInput: If f is not proven to be differentiable here, or this was made from a name or an old pickle.
        """
        if (rows := getattr(self, "_jacobian", None)) is None:
            raise InvalidInput("the Jacobian at this equilibrium is not known, and may not exist")
        return tuple(eigenvalues([list(row) for row in rows()]))

    def __repr__(self) -> str:
        place = ", ".join(map(str, self.point))
        dimension = "" if self.unstable_dimension is None else f", unstable dimension {self.unstable_dimension}"
        index = "" if self.index is None else f", index {self.index:+d}"
        return f"<Equilibrium at ({place}): {self.kind}{index}{dimension}>"


def classify(f: C1Function, zero: Zero) -> Equilibrium:
    """What a short search proves about one zero of f, taken from a `ZeroSet` or a `Survey`.

    Hyperbolicity is only semi-decidable, so the search stops at 1,024 bits for a formula, and for a name at term 64 or
    as soon as terms become slow. These limits grow in proportion to `effort(bits=...)`. If time runs out or the name
    ends, what is proven so far is returned.

    Raises:
        Undecided: If that does not include the index.
    """
    facts = _Facts(f.dimension)

    def look(accuracy: int) -> None:
        enclosure = f.enclose_jacobian(zero.cell, accuracy)
        if enclosure.regularity is Regularity.SMOOTH:
            facts.look(enclosure.jacobian, accuracy, patience)

    with question() as budget:
        patience = _patience(budget.bits)
        start = thread_time()
        # First only what costs nothing: the present enclosure of the zero, and a term that has been read.
        look(max(f.terms_read, default=0))
        bits = int(min(max(0, -max(side.log2_width for side in zero.cell)), _NAME_BITS / 2))
        try:
            while not facts.is_settled(bits, patience):
                if f.program is not None:
                    bits = 64 if bits < 64 else 4 * bits
                    enough = bits > max(64, _FORMULA_BITS * patience)
                else:
                    is_slow = bits >= 16 and thread_time() - start > _NAME_SECONDS * patience
                    bits += max(bits // 2, 4)
                    enough = is_slow or bits > _NAME_BITS * patience
                if enough and facts.index:
                    break
                budget.check("classifying an equilibrium")
                zero.enclosure(bits)
                look(bits)
        except Undecided:
            look(max(f.terms_read, default=0))
            if not facts.index:
                raise
    return Equilibrium(zero, facts.index, facts.unstable, facts.kind, jacobian=partial(_jacobian_of, f, zero))


def classify_in(vector_field: Field, solution: Solution) -> Equilibrium:
    """As `classify`, for any solution of the problem of a field. It never raises `Undecided`."""
    size, is_smooth = len(vector_field.independent), False
    facts, entries = _Facts(size), vector_field.linearization
    with question() as budget, suppress(Undecided):
        patience, bits = _patience(budget.bits), 64
        while not facts.is_settled(bits // 4, patience) and bits <= max(64, _FORMULA_BITS * patience):
            cell = solution.enclosure(bits)
            work = bits + 64 + int(max(0, *(side.log2_magnitude for side in cell)))
            if vector_field.program.enclose(cell, work, jacobian=True).regularity is Regularity.SMOOTH:
                is_smooth, values = True, entries.enclose(cell, work).values
                if len(values) == size**2:
                    facts.look([values[row * size : (row + 1) * size] for row in range(size)], bits, patience)
            bits *= 4
            budget.check("classifying an equilibrium")
    rows = partial(_rows, entries, size, solution) if is_smooth else None
    return Equilibrium(solution, facts.index or None, facts.unstable, facts.kind, jacobian=rows)


def _patience(bits: float) -> float:
    return bits / _USUAL_BITS if math.isfinite(bits) else 1


def _jacobian_of(f: C1Function, point: Sequence[Real]) -> Sequence[Sequence[Real]]:
    if f.program is None:
        rows: Sequence[Sequence[Real]] = jacobian(f)(*point)
        return rows
    count = f.dimension
    return _rows(f.program.with_jacobian.select(range(count, count + count**2)), count, point)


def _rows(entries: Program, size: int, point: Sequence[Real]) -> Sequence[Sequence[Real]]:
    values = entries.substitute(point, Real)
    return [values[row * size : (row + 1) * size] for row in range(size)]


@define
class _Facts:
    """What is proven so far of Df at a zero."""

    dimension: int
    index: int = 0
    unstable: int | None = None
    shape: str = ""

    @property
    def kind(self) -> str:
        return {None: "undecided", self.dimension: "source", 0: "sink"}.get(self.unstable, "saddle") + self.shape

    @property
    def _lacks_shape(self) -> bool:
        return self.dimension == 2 and self.unstable in (0, 2) and not self.shape

    def is_settled(self, bits: int, patience: float) -> bool:
        """Whether to stop. A double eigenvalue is never told from a focus, so that question gets less patience."""
        return self.unstable is not None and (not self._lacks_shape or bits > _SHAPE_BITS * patience)

    def look(self, rows: Sequence[Cell], accuracy: int, patience: float) -> None:
        """Add what an enclosure of Df proves."""
        if not (dimension := self.dimension):
            self.index, self.unstable = 1, 0
            return
        with precision(accuracy + 64):
            matrix = Matrix(rows)
            if self.unstable is None:
                self.unstable = _unstable_dimension(matrix, dimension, accuracy, patience)
            if self.unstable is None:
                self.index = self.index or determinant_sign(matrix)
            else:
                # A pair of complex eigenvalues has a positive product, and adds 2 to one side.
                self.index = (-1) ** (dimension - self.unstable)
            if self._lacks_shape:
                self.shape = _node_or_focus(rows)


def _unstable_dimension(matrix: Matrix, dimension: int, bits: int, patience: float) -> int | None:
    if dimension == 2 and determinant_sign(matrix) < 0:
        return 1
    if dimension >= _LARGE and (count := by_lyapunov_in_doubles(matrix)) is not None:
        return count
    count = by_routh(matrix)
    if count is not None or dimension <= 2:
        return count
    # An eigenvalue at an angle of 2**-k from the axis takes about k iterations.
    affordable = _LYAPUNOV_WORK * patience / ((dimension**3 + 2000) * (1 + (bits / 256) ** 1.5))
    return by_lyapunov(matrix, min(bits + 32, int(affordable) + 8))


def _node_or_focus(rows: Sequence[Cell]) -> str:
    (a, b), (c, d) = rows
    discriminant = (a - d) ** 2 + 4 * b * c
    if discriminant.precedes(0):
        return " (focus)"
    return " (node)" if discriminant.lo >= 0 else ""
