"""Saying when and why an orbit cannot be followed."""

from fractions import Fraction

from cara.arithmetic import Cell, Interval, Regularity, precision
from cara.errors import DomainError, Undecided
from cara.flows.integration import Halt
from cara.formulas import Program
from cara.functions import C1Function
from cara.reals import Real, end_text

_MORE_BITS = "allow more with cara.effort(bits=...)"


def _number(value: Fraction) -> str:
    return f"{float(value):.6g}" if 1e-300 < abs(value) < 1e300 or not value else f"{Real(value):.6g}"


def _place(cell: Cell) -> str:
    middles = (Fraction(0) if x.has_zero else (x.lower + x.upper) / 2 for x in cell)
    return f"({', '.join(map(_number, middles))})"


def _near(cell: Cell, trouble: Cell) -> str:
    """A coordinate is told as 0 if it is 0 somewhere in the trouble ahead, and nothing is told of a wide cell."""
    if any(x.upper - x.lower > (1 + abs(x.lower)) / 100 for x in cell):
        return ""
    return ", near " + _place([y if y.has_zero else x for x, y in zip(cell, trouble, strict=True)])


def _face(f: C1Function, halt: Halt) -> str:
    assert halt.face is not None
    axis, end = halt.face
    return f"{f.variables[axis]} = {end_text(f.box.ends[axis][end])}"


def departure(f: C1Function, start: Cell, halt: Halt, sense: int) -> DomainError:
    """For an orbit that is proven to leave the box."""
    assert halt.outside is not None
    early, late = sorted((sense * halt.time, sense * halt.outside))
    sharp = late - early < halt.outside / 10**5
    when = f"at t ≈ {_number(late)}" if sharp else f"between t ≈ {_number(early)} and {_number(late)}"
    return DomainError(
        f"the orbit from {_place(start)} leaves the box of the field {when}, through {_face(f, halt)}. "
        "Unless it blows up, give the field a larger box"
    )


def obstacle(f: C1Function, start: Cell, halt: Halt, sense: int, bits: int) -> Undecided:
    """For an orbit that gets no further as the accuracy rises."""
    stop = f"the orbit from {_place(start)} cannot be followed past t ≈ {_number(sense * halt.time)}"
    if halt.face is not None:
        return Undecided(
            f"{stop}: at {bits} bits it cannot be told from the face {_face(f, halt)} of the field's box",
            "Give the field a larger box.",
        )
    trouble = halt.trouble or halt.cell
    if f.program and f.program.enclose(trouble, bits + 64).regularity is Regularity.SMOOTH:
        with precision(bits + 64):  # the steps may dwindle just short of it
            trouble = [x + Interval.error(bits // 2) for x in trouble]
    cause, advice = _cause(f.program, trouble, bits + 64)
    return Undecided(
        f"{stop}{_near(halt.cell, trouble)}: the field {cause}",
        f"{advice}If the orbit only comes close, {_MORE_BITS}.",
    )


def _cause(program: Program | None, trouble: Cell, bits: int) -> tuple[str, str]:
    """What the field does on a cell, and the way round that if there is one."""
    if program is None or (found := program.enclose(trouble, bits, jacobian=True)).regularity is Regularity.SMOOTH:
        return "grows too steep there, as at a pole or where an orbit blows up", ""
    if found.regularity < Regularity.CONTINUOUS:
        has_holes = program.without_holes() is not program
        advice = "Write u/(exp(u) - 1) as 1/exprel(u), and sin(u)/u as sinc(u). " * has_holes
        return "has a pole, a jump or the edge of its domain there", advice
    if all(slope.is_bounded for row in found.jacobian for slope in row):
        return "has a kink there", "Follow each smooth piece by a formula of its own. "
    return (
        "may have an infinite slope there, as a root has at 0",
        "Several solutions may pass through such a point, so none is followed: stop before it, or start after it. ",
    )
