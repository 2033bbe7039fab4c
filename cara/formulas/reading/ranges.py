"""From the ends or the corners of a side to its `Range`."""

from collections.abc import Mapping
from typing import NoReturn, TypeAlias

from cara.arithmetic.complex_parts import Parts, complex_parts
from cara.errors import InvalidInput, WrongType
from cara.formulas.formula import Formula, subformulas
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.excerpts import shown
from cara.formulas.reading.items import is_complex, item_of
from cara.formulas.reading.questions import Range
from cara.formulas.reading.sides import Side, defined_ends, infinite_sign, value_of
from cara.reals import Real, RealBox, end_text
from cara.reals.boxes import order

_End: TypeAlias = Formula | int
"""A constant, or the sign of an infinite end."""
_ARITHMETIC = ("add", "sub", "neg", "mul", "div")


def real_range(side: Side, constants: Mapping[str, Formula], assembler: Assembler) -> Range:
    """The closed interval between its ends.

    Raises:
        InvalidInput: Unless it is proven not to be empty.
    """
    lower, upper = (
        infinite_sign(end, constants) or side.item(place).constant(constants, assembler)
        for place, end in enumerate(side.ends)
    )
    return _between(side.name, lower, upper)


def complex_range(side: Side, constants: Mapping[str, Formula], assembler: Assembler) -> Range:
    """The closed rectangle between its lower left and its upper right corner."""
    (left, bottom), (right, top) = (_corner(side, place, constants, assembler) for place in (0, 1))
    real = _between(f"the real part of {side.name}", left, right)
    return Range(real.lower, real.upper, _between(f"the imaginary part of {side.name}", bottom, top))


@defined_ends()
def _between(name: str, lower: _End, upper: _End) -> Range:
    if any(isinstance(end, int) and end == wrong for end, wrong in ((lower, 1), (upper, -1))):
        raise InvalidInput(f"the range of {name} is empty: only its lower end can be -inf, and only its upper end inf")
    low, high = (value_of(end) if isinstance(end, Formula) else None for end in (lower, upper))
    if low is None or high is None:
        for end in (low, high):
            if end is not None and end.exact is None:
                RealBox.of([(end - abs(end) - 1, end)], [name])  # which refuses an end that cannot be computed
        return Range(low, high)
    sign = order(low, high)
    if sign == 1:
        raise InvalidInput(
            f"the range of {name} is empty: it runs from {_text(low)} to {_text(high)}. The lower end comes first"
        )
    if sign is None:
        RealBox.of([(low, high)], [name])  # which tries harder, or refuses
    return Range(low, low if sign == 0 else high)


def _text(end: Real) -> str:
    return shown(end_text(end if end.exact is None else end.exact))


def _corner(side: Side, place: int, constants: Mapping[str, Formula], assembler: Assembler) -> tuple[_End, _End]:
    given, title = side.ends[place], f"the {('first', 'second')[place]} corner of {side.name}"
    if infinite_sign(given, constants):
        raise InvalidInput(f"{title} needs a real and an imaginary part, as in complex(inf, 1)")
    if is_complex(given):
        real, imaginary = (
            infinite_sign(part) or item_of(part, title).constant({}, assembler) for part in (given.real, given.imag)
        )
        return real, imaginary
    formula = item_of(given, title).constant(constants, assembler)
    try:
        real, imaginary = map(assembler.checked, _parts(formula))
    except (InvalidInput, WrongType) as error:
        raise type(error)(f"{title}: {error}") from None
    return real, imaginary


def _parts(constant: Formula) -> Parts:
    """Those of a formula whose only variable is the imaginary unit. The real part of i/pi is the rational number 0."""
    zero = Formula.of(0)
    found: dict[int, Parts] = {}
    for node in subformulas([constant]):
        if node.op == "var":
            found[id(node)] = Parts(zero, Formula.of(1))
        elif any(id(arg) in found for arg in node.args):
            args = [found.get(id(arg), Parts(arg, zero)) for arg in node.args]
            parts = complex_parts(node.op, args, None, _refuse) if node.op in _ARITHMETIC else None
            if parts and node.op == "div" and args[0].real.exact == 0 and args[1].is_real and not parts.is_real:
                parts = Parts(zero, parts.imag)  # which still holds the divisor
            found[id(node)] = parts or _refuse()
    return found.get(id(constant), Parts(constant, zero))


def _refuse(*_: object) -> NoReturn:
    raise InvalidInput("write it as a + b*i, with real a and b")
