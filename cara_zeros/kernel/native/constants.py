"""The constants of the elementary functions, from series summed in integers."""

from fractions import Fraction

import numpy as np

_BITS = 1400  # each term below is off by at most two units, so 1,380 of these bits are right


def _arctangent(x: Fraction) -> Fraction:
    """Euler's series, whose terms fall by half or more for 0 <= x <= 1."""
    ratio = x * x / (1 + x * x)
    term, result, n = int(x / (1 + x * x) * 2**_BITS), 0, 0
    while term:
        result += term
        n += 2
        term = term * n * ratio.numerator // ((n + 1) * ratio.denominator)
    return Fraction(result, 2**_BITS)


def _split(x: Fraction, *places: int) -> list[float]:
    """Doubles that sum to x: its bits down to each binary place in turn, then the rest, rounded."""
    parts = []
    for place in places:
        parts.append(Fraction(int(x * 2**place), 2**place))
        x -= parts[-1]
    return [float(part) for part in (*parts, x)]


_PI = 4 * _arctangent(Fraction(1))
_LOG_2 = Fraction(sum(2**_BITS // (n << n) for n in range(1, _BITS)), 2**_BITS)

PI = float(_PI)
LOG_2 = float(_LOG_2)
LOG_2_HEAD, LOG_2_TAIL = _split(_LOG_2, 32)
HALF_PI_HEAD, HALF_PI_MIDDLE, HALF_PI_TAIL = _split(_PI / 2, 32, 65)
ARCTANGENT_OF_EIGHTHS = np.array([float(_arctangent(Fraction(j, 8))) for j in range(9)])

# Row e holds 2^(e - 33) * 2/pi modulo 4, to 178 binary places, in limbs of 30 bits, lowest first.
LIMB = 30
LIMBS = 6
_TWO_OVER_PI = int(2 / _PI * 2**_BITS)
QUARTER_TURNS = np.array(
    [[(_TWO_OVER_PI >> (_BITS - 145 - e + LIMB * i)) % 2**LIMB for i in range(LIMBS)] for e in range(1005)],
    dtype=np.int32,
)
