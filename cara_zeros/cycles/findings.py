"""What is known of the limit cycles of a field, whether or not they can be counted."""

from __future__ import annotations

from collections.abc import Callable

from attrs import frozen

from cara import Box, C1Function, CaraError, Real, Undecided, exp, flow
from cara.arithmetic import Regularity
from cara.errors import NameExhausted
from cara.formulas import Formula
from cara.names import Table
from cara.reals import RealBox
from cara.wording import counted
from cara_zeros.cycles.certificate import Certificate
from cara_zeros.cycles.search import CycleSearch
from cara_zeros.solving.remainders import Summary
from cara_zeros.zero_set import Region, ZeroSet

_SHOWN_DIGITS = 6


@frozen(eq=False, repr=False)
class LimitCycle:
    """A hyperbolic periodic orbit of a planar field.

    Attributes:
        point: One of its points.
        period: Its least period.
        multiplier: The factor by which one turn changes a small distance from it. It is positive, and not 1.
        stability: "stable" if the multiplier is below 1, and "unstable" if it is above.
    """

    point: tuple[Real, ...]
    period: Real
    multiplier: Real
    stability: str

    def __repr__(self) -> str:
        x, y, period, *_ = _row(self)
        return f"<LimitCycle through ({x}, {y}): {self.stability}, period {period}>"


def _row(cycle: LimitCycle) -> tuple[str, ...]:
    def text(value: Real) -> str:
        try:
            return value.digits(_SHOWN_DIGITS) + "…"
        except CaraError:
            return "?"

    return *map(text, (*cycle.point, cycle.period)), cycle.stability


def _cycle(proof: Certificate) -> LimitCycle:
    section, forward = proof.returns.section, proof.returns.sense > 0
    point = (Real(section.level), Real.from_enclosures(proof.root))[:: 1 - 2 * section.axis]
    period, slope = Real.from_enclosures(proof.period), Real.from_enclosures(proof.slope)
    if field := _with_divergence(proof.returns.field.function, proof.extent):
        # Liouville's formula. Its cost does not grow with the zeros of a multiplier like 10⁻¹⁰⁰.
        sense = proof.returns.sense
        multiplier = exp(sense * flow(field, (*point, 0), sense * period)[2])
    else:
        multiplier = slope if forward else 1 / slope
    return LimitCycle(point, period, multiplier, "stable" if forward else "unstable")


def _with_divergence(f: C1Function, extent: Box) -> C1Function | None:
    """The field with z′ = div f beside it, if that is a formula which is smooth on the extent."""
    if f.program is None or f.program.with_jacobian.enclose(extent.cell(), 64).regularity is not Regularity.SMOOTH:
        return None
    first, second, a, _, _, d = f.program.with_jacobian.substitute(list(map(Formula.variable, "xy")), Formula.of)
    return C1Function.from_formulas([first, second, a + d], RealBox.of([*f.box.ends, (-(2**60), 2**60)]), list("xyz"))


class CycleSurvey:
    """The cycles that are proven, and what keeps them from being all.

    Attributes:
        function: The field.
        complete: Whether `cycles` are all the periodic orbits that lie in its box.
        cycles: The proven ones. Each comes before those that surround it.
        outlines: For each of them, points along it. They are for pictures, and come without a bound of the error.
        unresolved: The `Region`s that stand in the way of a count. Cycles that are not yet known may lie elsewhere too.
            A reason is "undefined", "singular", "centre", "degenerate", "boundary", "separatrix" or "effort".
        equilibria: The zeros of the field.
    """

    def __init__(self, f: C1Function, search: CycleSearch) -> None:
        proofs = search.cycles
        self._stopped = search.stopped
        self.function = f
        self.complete = search.complete
        self.cycles = tuple(map(_cycle, proofs))
        self.outlines = tuple(proof.outline for proof in proofs)
        self.unresolved: tuple[Region, ...] = tuple(search.unresolved)
        self.equilibria: ZeroSet = search.equilibria

    @property
    def proven(self) -> int:
        """The number of `cycles`."""
        return len(self.cycles)

    @property
    def needs_terms(self) -> bool:
        """Whether a finite name ended before the count was proven."""
        return isinstance(self._stopped, NameExhausted)

    def failure(self) -> Undecided:
        """Why there is no count, as an error to raise."""
        first, known = self.unresolved[0], f"{counted(self.proven, 'cycle')} proven so far"
        if self._stopped is not None and first.reason == "effort":
            kind: Callable[[str, str], Undecided] = type(self._stopped)
            return kind(f"{self._stopped.reason}; {known}", self._stopped.advice)
        return Undecided(
            f"the limit cycles cannot be counted in {first}",
            f"{first.advice} survey() gives the {known}.",
        )

    def _summary(self) -> Summary:
        claim = f"{'Exactly' if self.complete else 'Undecided: at least'} {counted(self.proven, 'limit cycle')}"
        columns, rows = (*self.function.variables, "period", "stability"), tuple(map(_row, self.cycles))
        return Summary(Table(f"{claim} in {self.function.box}", columns, rows), self.unresolved)

    def __repr__(self) -> str:
        return repr(self._summary())

    def _repr_html_(self) -> str:
        return self._summary()._repr_html_()
