"""Numberings of tuples of integers, so that a name can answer a question about any point, cell or cube at once."""

from collections.abc import Sequence
from fractions import Fraction

from cara.arithmetic import Box, ceil_log2
from cara.names import pair, unpair


def interleaved(numbers: Sequence[int]) -> int:
    """One natural number from several, by dealing their binary digits in turn, from the last digit of the first."""
    length = max(1, *(number.bit_length() for number in numbers))
    columns = zip(*(format(number, f"0{length}b") for number in reversed(numbers)), strict=True)
    return int("".join(map("".join, columns)), 2)


def dealt(number: int, count: int) -> list[int]:
    """The inverse of `interleaved`."""
    digits = format(number, "b")[::-1]
    return [int(digits[start::count][::-1] or "0", 2) for start in range(count)]


def _natural(integer: int) -> int:
    return 2 * integer if integer >= 0 else -2 * integer - 1


def _integer(natural: int) -> int:
    return -(natural + 1) // 2 if natural % 2 else natural // 2


def level_of(box: Box) -> int:
    """The greatest l such that a box, which is more than a point, lies within 2**-l of its centre."""
    return -ceil_log2(max(box.widths) / 2)


def numbered_cube(number: int, dimension: int) -> Box:
    """The cube of radius 2**-l about z·2**-l, for the number `pair(l, z)`."""
    level, rest = unpair(number)
    radius = Fraction(2) ** -_integer(level)
    return Box.around([_integer(z) * radius for z in dealt(rest, dimension)], radius)


def cube_number(box: Box) -> int:
    """That of a cube which holds the box, and is less than four times as wide."""
    level = level_of(box)
    while True:
        radius = Fraction(2) ** -level
        centre = [round(x / radius) for x in box.centre]
        if Box.around([z * radius for z in centre], radius).encloses(box):
            return pair(_natural(level), interleaved(list(map(_natural, centre))))
        level -= 1
