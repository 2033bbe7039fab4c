"""Values and names as a person reads them, in counterexamples and errors."""

from fractions import Fraction
from math import log

from cara.errors import InvalidInput
from cara.names import Name
from cara.names.display import term_text


def describe(value: object, longest: int = 200) -> str:
    """A value on one line."""
    if isinstance(value, Name):
        return f"the sequence {', '.join(describe(term, 40) for term in value.prefix(4))}, …"
    if isinstance(value, tuple | list):
        return f"({', '.join(describe(part, longest) for part in value)})"
    if isinstance(value, set | frozenset):
        return f"{{{', '.join(sorted(describe(part) for part in value))}}}"
    return (isinstance(value, Fraction) and _near_miss(value)) or term_text(value, longest)


def _near_miss(value: Fraction) -> str | None:
    """A long fraction as a simple one and a small power, such as 1/3 + 2^-40, if it is that."""
    near = value.limit_denominator(16)
    rest = abs(value - near)
    for base in (2, 10) if rest.denominator > 1 << 12 else ():
        exponent = round(log(rest.denominator, base))
        if (multiple := rest * base**exponent) in range(1, base):
            power = f"{multiple}·" * (multiple != 1) + f"{base}^-{exponent}"
            return f"{near} {'+' if value > near else '-'} {power}" if near else "-" * (value < 0) + power
    return None


def read_text(name: Name) -> str:
    """The terms that have been read of a name: the first few and the last."""
    read = name.read
    shown = [f"{term_text(k)}: {describe(name[k], 90)}" for k in (read if len(read) <= 7 else (*read[:5], read[-1]))]
    if len(read) > 7:
        shown.insert(5, "…")
    return "{" + ", ".join(shown) + "}" if read else "nothing"


def require_count(label: str, value: object, *, least: int) -> None:
    """Raise `InvalidInput`, which names the argument, unless it is a large enough integer."""
    if not isinstance(value, int) or value < least:
        raise InvalidInput(f"{label} must be an integer, {least} or more, not {value!r}")
