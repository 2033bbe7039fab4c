"""Zeros with some exactly rational coordinates. Only so can a zero be placed on a face, or a singular one be found."""

from fractions import Fraction

from cara import Box, C1Function, Interval
from cara.arithmetic import Regularity, ceil_log2, precision
from cara.effort import Budget
from cara.formulas import Formula, Program
from cara_zeros.check.isolation import Isolator

_SMALL = Fraction(1, 2**32)
_LONGEST = 2**13


class ExactZeros:
    """Guesses rational coordinates for the zeros of a formula, and proves the guess or drops it."""

    def __init__(self, f: C1Function, budget: Budget) -> None:
        self._f = f
        self._budget = budget

    def near(self, tiny: Box) -> Box | None:
        """A box near the given one that is proven to hold a zero, and of which some sides are points; or None."""
        pins = {axis: x for axis, side in enumerate(tiny.bounds) if (x := _simple(*side)) is not None}
        if self._f.program is None or not pins:
            return None
        names = self._f.variables
        free = [axis for axis in range(tiny.dimension) if axis not in pins]
        inputs = [Formula.of(pins[i]) if i in pins else Formula.variable(name) for i, name in enumerate(names)]
        formulas = self._f.program.substitute(inputs, Formula.of)
        variables = [names[axis] for axis in free]
        program, bits = Program.of(formulas, variables), min(tiny.bits, _LONGEST) + 64
        sides = [tiny.widened(max(tiny.widths)).bounds[axis] for axis in free]
        with precision(bits):
            cell = [Interval(*side) for side in sides]
        enclosure = program.enclose(cell, bits)
        if enclosure.regularity < Regularity.CONTINUOUS:
            return None
        # The components that vanish identically, with these coordinates fixed, leave a smaller system.
        rest = [
            formula
            for formula, value, polynomial in zip(formulas, enclosure.values, program.polynomials, strict=True)
            if value != Interval(0) and (polynomial is None or len(polynomial))
        ]
        if not rest:
            sides = [(lo, lo) for lo, _ in sides]
        elif len(rest) == len(free):
            reduced = C1Function.from_formulas(rest, Box(sides), variables)
            if (found := Isolator(reduced, None, self._budget).only_zero()) is None:
                return None
            sides = list(found.bounds)
        else:
            return None
        others = iter(sides)
        return Box([(pins[axis], pins[axis]) if axis in pins else next(others) for axis in range(tiny.dimension)])


def _simple(lo: Fraction, hi: Fraction) -> Fraction | None:
    """A rational in a short interval whose denominator is too small for that to be chance."""
    if lo == hi:
        return lo
    if hi - lo > _SMALL:
        return None
    guess = ((lo + hi) / 2).limit_denominator(2 ** min(-ceil_log2(hi - lo) // 3, _LONGEST))
    return guess if lo <= guess <= hi else None
