"""The limits on what a formula may ask for. All lie far above real use, and keep time and memory bounded."""

from cara.errors import InvalidInput

MOST_CHARACTERS = 1_000_000
MOST_NESTING = 10_000
MOST_VARIABLES = 1_000
MOST_DIGITS = 100_000
"""In a number as it is written; and no constant may exceed 10**MOST_DIGITS, or be nonzero and below its inverse."""
LARGEST_EXPONENT = 1_000_000
LARGEST_DEGREE = 10_000
"""Of a polynomial that is read as such: a term of a name."""
MOST_OPERATIONS = 1_000_000
MOST_CONSTANT_DIGITS = 50_000_000
"""In all the exact constants that come up while one system is read."""


def past_limit(what: str, limit: int | str) -> InvalidInput:
    """The refusal of something that is past a limit."""
    return InvalidInput(f"{what} is past the limit of {limit if isinstance(limit, str) else format(limit, ',')}")
