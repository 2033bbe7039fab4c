"""The decimals of proven zeros: as many as were asked for, or else as many as can be proven."""

import math
from collections.abc import Sequence
from fractions import Fraction

from cara import Undecided
from cara.arithmetic import Cell
from cara.effort import question
from cara.errors import NameExhausted
from cara_zeros.zero_set import Zero

_FIRST_DIGITS = 15


def _bits(digits: int) -> int:
    """Enough that 2**-bits ≤ 10**-digits."""
    return digits * 3322 // 1000 + 1


def refine(zeros: Sequence[Zero], digits: int) -> Undecided | None:
    """Narrow each zero's cell until it gives these decimals. Returns what stood in the way, if anything did.

    All zeros advance together, so that they are about equally good if time runs out.
    """
    stages = [digits]
    while stages[-1] > 8 * _FIRST_DIGITS:
        stages.append(stages[-1] // 8)
    obstacle: Undecided | None = None
    with question() as budget:
        try:
            for stage in reversed(stages):
                for zero in zeros:
                    if stage > 8 * _FIRST_DIGITS:
                        budget.check("refining the zeros")
                    try:
                        zero.enclosure(_bits(stage))
                    except NameExhausted as error:
                        obstacle = error
                        _use_up_name(zero, _bits(stage))
                if obstacle:
                    break
        except Undecided as error:
            return obstacle or error
    return obstacle


def _use_up_name(zero: Zero, most_bits: int) -> None:
    """Creep on from the present width, because a long step asks for a term past the end of the name."""
    start = -max(side.log2_width for side in zero.cell)
    try:
        for bits in range(int(min(start, most_bits)) + 1, most_bits):
            zero.enclosure(bits)
    except NameExhausted:
        return


def decimal_point(cell: Cell, digits: int) -> tuple[tuple[Fraction, ...], int]:
    """A point with at most these decimals, and the number d ≤ digits for which all of the cell is within 10**-d.

    Half the width is at most half a unit in the last place, and rounding the midpoint adds at most another half.
    """
    ends = [(side.lower, side.upper) for side in cell]
    width = max(hi - lo for lo, hi in ends)
    if width:
        log2 = width.denominator.bit_length() - width.numerator.bit_length() + 1
        digits = min(digits, math.floor(log2 * math.log10(2)) + 1)
        while width.numerator * 10 ** max(digits, 0) > width.denominator * 10 ** max(-digits, 0):
            digits -= 1
    scale = 10 ** max(digits, 0)
    return tuple(Fraction(round((lo + hi) * scale / 2), scale) for lo, hi in ends), digits
