"""What a map that was read from somewhere computes, as floats that can be compared with Python's own."""

from fractions import Fraction

import pytest


def values(f, *point):
    """The components at a point with short decimal coordinates, ready for ==."""
    return pytest.approx([float(y.approximate(60)) for y in f(*(Fraction(str(x)) for x in point))], rel=1e-12)


def refusal(error, function, *arguments, **options):
    """The message with which a call is refused."""
    with pytest.raises(error) as caught:
        function(*arguments, **options)
    return str(caught.value)


def pointed_at(message):
    """The text from the caret of a message to the end of its line."""
    lines = message.split("\n")
    row = next(row for row, line in enumerate(lines) if line.strip() == "^")
    return lines[row - 1][len(lines[row]) - 1 :]
