"""The index and the stability of one zero, from enclosures of the Jacobian there."""

from __future__ import annotations

import math
from collections.abc import Sequence
from time import thread_time

from attrs import define, frozen

from cara import C1Function, Real, Undecided
from cara.arithmetic import Cell, Matrix, Regularity, precision
from cara.effort import question
from cara_zeros.equilibria.inertia import by_lyapunov, by_routh, determinant_sign
from cara_zeros.zero_set import Zero

_USUAL_BITS = 2**17
_FORMULA_BITS = 1024
_NAME_BITS = 64
_SHAPE_BITS = 32
_NAME_SECONDS = 0.25
_LYAPUNOV_WORK = 2_000_000


@frozen(eq=False, repr=False)
class Equilibrium:
    """An invertible zero of a vector field, with what is proven about the flow near it.

    Attributes:
        point: Its coordinates.
        index: The sign of det Df there, 1 or −1.
        unstable_dimension: The number of eigenvalues of Df with a positive real part. It is None unless it is proven
            that none lies on the imaginary axis.
        kind: "sink", "source", "saddle", or "undecided" where the unstable dimension is None. In the plane " (node)"
            or " (focus)" follows "sink" and "source" if the eigenvalues are proven to be real, or not real.
    """

    point: tuple[Real, ...]
    index: int
    unstable_dimension: int | None
    kind: str

    def __repr__(self) -> str:
        place = ", ".join(map(str, self.point))
        dimension = "" if self.unstable_dimension is None else f", unstable dimension {self.unstable_dimension}"
        return f"<Equilibrium at ({place}): {self.kind}, index {self.index:+d}{dimension}>"


def classify(f: C1Function, zero: Zero) -> Equilibrium:
    """What a short search proves about one zero of f, taken from a `ZeroSet` or a `Survey`.

    Hyperbolicity is only semi-decidable, so the search stops at 1,024 bits for a formula, and for a name at term 64 or
    as soon as terms become slow. These limits grow in proportion to `effort(bits=...)`. If time runs out or the name
    ends, what is proven so far is returned.

    Raises:
        Undecided: If that does not include the index.
    """
    facts = _Facts(f, zero)
    with question() as budget:
        patience = budget.bits / _USUAL_BITS if math.isfinite(budget.bits) else 1
        start = thread_time()
        # First only what costs nothing: the present enclosure of the zero, and a term that has been read.
        facts.look(max(f.terms_read, default=0), patience)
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
                facts.look(bits, patience)
        except Undecided:
            facts.look(max(f.terms_read, default=0), patience)
            if not facts.index:
                raise
    kind = {None: "undecided", 0: "sink", f.dimension: "source"}.get(facts.unstable, "saddle")
    return Equilibrium(zero, facts.index, facts.unstable, kind + facts.shape)


@define
class _Facts:
    """What is proven so far of Df at a zero."""

    f: C1Function
    zero: Zero
    index: int = 0
    unstable: int | None = None
    shape: str = ""

    @property
    def _lacks_shape(self) -> bool:
        return self.f.dimension == 2 and self.unstable in (0, 2) and not self.shape

    def is_settled(self, bits: int, patience: float) -> bool:
        """Whether to stop. A double eigenvalue is never told from a focus, so that question gets less patience."""
        return self.unstable is not None and (not self._lacks_shape or bits > _SHAPE_BITS * patience)

    def look(self, accuracy: int, patience: float) -> None:
        """Add what an enclosure of Df proves."""
        enclosure, dimension = self.f.enclose_jacobian(self.zero.cell, accuracy), self.f.dimension
        if enclosure.regularity is not Regularity.SMOOTH:
            return
        with precision(accuracy + 64):
            jacobian = Matrix(enclosure.jacobian)
            if self.unstable is None:
                self.unstable = _unstable_dimension(jacobian, dimension, accuracy, patience)
            if self.unstable is None:
                self.index = self.index or determinant_sign(jacobian)
            else:
                # A pair of complex eigenvalues has a positive product, and adds 2 to one side.
                self.index = (-1) ** (dimension - self.unstable)
            if self._lacks_shape:
                self.shape = _node_or_focus(enclosure.jacobian)


def _unstable_dimension(jacobian: Matrix, dimension: int, bits: int, patience: float) -> int | None:
    if dimension == 2 and determinant_sign(jacobian) < 0:
        return 1
    count = by_routh(jacobian)
    if count is not None or dimension <= 2:
        return count
    # An eigenvalue at an angle of 2**-k from the axis takes about k iterations.
    affordable = _LYAPUNOV_WORK * patience / ((dimension**3 + 2000) * (1 + (bits / 256) ** 1.5))
    return by_lyapunov(jacobian, min(bits + 32, int(affordable) + 8))


def _node_or_focus(rows: Sequence[Cell]) -> str:
    (a, b), (c, d) = rows
    discriminant = (a - d) ** 2 + 4 * b * c
    if discriminant.precedes(0):
        return " (focus)"
    return " (node)" if discriminant.lo >= 0 else ""
