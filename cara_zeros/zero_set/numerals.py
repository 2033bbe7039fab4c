"""Numbers as text, with an exponent where that is shorter."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd

from cara.arithmetic import exact_text, fraction_text, scaled_text

_MOST_PADDING = 6
_PADDING = "0" * _MOST_PADDING
_SHORT = 10**300  # Python refuses to write long integers


def scientific(decimal: str) -> str:
    """A decimal other than 0, with the same digits and an exponent: 0.00120 is 1.20e-3."""
    whole, _, decimals = decimal.lstrip("-").partition(".")
    digits = (whole + decimals).lstrip("0")
    mantissa = f"{digits[0]}.{digits[1:]}".rstrip(".")
    return f"{'-' * decimal.startswith('-')}{mantissa}e{len(digits) - len(decimals) - 1}"


def number_text(value: Fraction) -> str:
    """The exact value, with an exponent in the place of a long row of zeros."""
    text = exact_text(value)
    digits = text.lstrip("-").replace(".", "")
    if "/" in text or len(digits) - len(digits.strip("0")) <= _MOST_PADDING:
        return text
    mantissa, _, exponent = scientific(text).partition("e")
    return f"{mantissa.rstrip('0').rstrip('.') if '.' in mantissa else mantissa}e{exponent}"


def number_texts(numbers: Sequence[Fraction | int], unit: int) -> list[str]:
    """As `number_text`, for many numbers in units of 1/unit."""
    places = len(fraction_text(unit))
    factor, rest = divmod(10**places, unit)
    texts = [
        scaled_text(x * factor, places).rstrip("0").rstrip(".") if type(x) is int and not rest else _PADDING
        for x in numbers
    ]
    return [
        number_text(Fraction(x, unit)) if _PADDING in text else text for x, text in zip(numbers, texts, strict=True)
    ]


def fraction_texts(numbers: Sequence[Fraction | int], unit: int) -> list[str]:
    """As `fraction_text`, for many numbers in units of 1/unit."""
    most = _SHORT if unit < _SHORT else 0
    return [
        f"{x // common}/{unit // common}"
        if type(x) is int and -most < x < most and (common := gcd(x, unit)) != unit
        else fraction_text(Fraction(x, unit))
        for x in numbers
    ]
