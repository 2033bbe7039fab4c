"""The decimals of proven zeros: as many as were asked for, or else as many as can be proven."""

import math
from collections.abc import Sequence
from itertools import compress
from operator import add, mul
from typing import NamedTuple

from cara import Undecided
from cara.arithmetic import dyadic_ends
from cara.effort import Progress, question
from cara.errors import NameExhausted
from cara_zeros.search.certificate import Certificate, tighten
from cara_zeros.zero_set.fixed_point import FixedCells, Refinable, fixed_cells, in_tuples

DEFAULT_DIGITS = 15
TINY = 5
"""A coordinate with so many zeros after the point is shown with an exponent."""
_PLAIN_BITS = 10  # a coordinate above 2**-10 is not tiny
_MOST_READABLE_DIGITS = 400
_PROBED_DIGITS = 75
_MOST_PROBED = 200
_FIRST_STAGE = 120
_BATCH = 256
_FEW = 32
_DIGITS_PER_BIT = math.log10(2)


class DecimalPoints(NamedTuple):
    """For each of some zeros a point and its `digits`: the zero is within 10**-digits of it in every coordinate.

    Attributes:
        units: The coordinates of one point after another, in units of its last decimal, or of 1 if it has none.
        obstacle: What kept them from having the digits that were asked for, if anything did.
    """

    units: list[int]
    digits: list[int]
    obstacle: Undecided | None = None


def usual_digits(n: int | None) -> int:
    """The decimals that tell cubes of side 1/n apart, with some to spare."""
    return max(DEFAULT_DIGITS, min(math.ceil(math.log10(n or 1)) + 3, _MOST_READABLE_DIGITS))


def readable_digits(zeros: Sequence[Refinable], n: int | None, *, probe: bool) -> int:
    """The usual decimals, or more so that tiny coordinates show their digits too.

    With `probe`, coordinates that look like 0 get a closer look first, unless they are very many.
    """
    cells = fixed_cells(zeros, 0)
    plain = 1 << cells.shift - _PLAIN_BITS
    small = (lo < plain and -plain < hi for lo, hi in zip(cells.lows, cells.highs, strict=True))
    zeros = list(compress(zeros, map(any, in_tuples(small, cells.dimension))))
    _tighten(zeros, DEFAULT_DIGITS)
    _refine(zeros, DEFAULT_DIGITS)
    if probe:
        doubtful = [zero for zero in zeros if any(side.has_zero and side.lo != side.hi for side in zero.cell)]
        _refine(doubtful if len(doubtful) <= _MOST_PROBED else [], _PROBED_DIGITS)
    least = min((side.log2_magnitude for zero in zeros for side in zero.cell if not side.has_zero), default=0)
    places = math.ceil(-least * math.log10(2))
    return max(usual_digits(n), min(places + DEFAULT_DIGITS + 1, _MOST_READABLE_DIGITS) if places >= TINY else 0)


def _bits(digits: int) -> int:
    """Enough that 2**-bits ≤ 10**-digits."""
    return digits * 3322 // 1000 + 1


def decimal_points(zeros: Sequence[Refinable], digits: int) -> DecimalPoints:
    """Refine the zeros while the budget lasts, and round them."""
    _tighten(zeros, digits)
    if digits > _FIRST_STAGE:  # each has integers of its own length, since some may have got much further than others
        obstacle = _refine(zeros, digits)
        points = [_rounded(_exactly(zero), digits) for zero in zeros]
        return DecimalPoints([x for each in points for x in each.units], [each.digits[0] for each in points], obstacle)
    cells = fixed_cells(zeros, _bits(digits))
    numbers = cells.wider_than(_bits(digits))
    with question() as budget:
        numbers = numbers[:_BATCH] if budget.expired else numbers  # `_refine` would stop at the last of these
    wide = [zeros[number] for number in numbers]
    obstacle = _refine(wide, digits)
    cells.renew(numbers, wide)
    return _rounded(cells, digits)._replace(obstacle=obstacle)


def _tighten(zeros: Sequence[Refinable], digits: int) -> None:
    """A first step of `_refine`, which is far quicker for many zeros at once. It stops when the time is up."""
    certificates = [zero for zero in zeros if type(zero) is Certificate] if len(zeros) > _FEW else []
    with question() as budget:
        for start in range(0, len(certificates), _BATCH):
            if not budget.expired:
                tighten(
                    certificates[start : start + _BATCH], _bits(min(max(digits, DEFAULT_DIGITS), 2 * DEFAULT_DIGITS))
                )


def _refine(zeros: Sequence[Refinable], digits: int) -> Undecided | None:
    """Narrow each zero's cell until it gives these decimals. Returns what stood in the way, if anything did.

    All zeros advance together, so that they are about equally good if time runs out.
    """
    stages = [digits]
    while stages[-1] > _FIRST_STAGE:
        stages.append(stages[-1] // 8)
    obstacle: Undecided | None = None
    with question() as budget:
        try:
            for stage in reversed(stages):
                for done, zero in enumerate(zeros, 1):
                    if stage > _FIRST_STAGE or done % _BATCH == 0:
                        budget.check("refining the zeros")
                        budget.report(Progress(done / len(zeros), len(zeros), 0))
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


def _use_up_name(zero: Refinable, most_bits: int) -> None:
    """Creep on from the present width, because a long step asks for a term past the end of the name."""
    start = -max(side.log2_width for side in zero.cell)
    try:
        for bits in range(int(min(start, most_bits)) + 1, most_bits):
            zero.enclosure(bits)
    except NameExhausted:
        return


def _exactly(zero: Refinable) -> FixedCells:
    sides, shift = dyadic_ends(zero.cell)
    return FixedCells([lo for lo, _ in sides], [hi for _, hi in sides], shift, len(sides))


def _rounded(cells: FixedCells, most_digits: int) -> DecimalPoints:
    """Half the width is at most half a unit in the last place, and rounding the midpoint adds at most another half.

    Ties go toward 0, so that a cell which holds 0 is not shown as 1e-15.
    """
    widths, shift = cells.widths, cells.shift
    if _digits_within(max(widths, default=0), shift, most_digits) == most_digits:
        digits = [most_digits] * len(widths)
    else:
        known = {width: _digits_within(width, shift, most_digits) for width in set(widths)}
        digits = [known[width] for width in widths]
    powers, axes, half = {each: 10 ** max(each, 0) for each in set(digits)}, range(cells.dimension), 1 << shift
    scales = [powers[each] for each in digits for _ in axes]
    sums = map(mul, map(add, cells.lows, cells.highs), scales)
    return DecimalPoints([total + half - (total > 0) >> shift + 1 for total in sums], digits)


def _digits_within(width: int, shift: int, digits: int) -> int:
    """The greatest d ≤ digits for which width·2**-shift ≤ 10**-d."""
    if width:
        digits = min(digits, math.floor((shift - width.bit_length() + 2) * _DIGITS_PER_BIT) + 1)
        while (width * 10**digits > 1 << shift) if digits >= 0 else (width > 10**-digits << shift):
            digits -= 1
    return digits
