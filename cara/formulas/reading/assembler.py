"""Building formulas from untrusted input, within the limits."""

import math
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from typing import cast

from cara.arithmetic import Interval, Regularity, precision, rational
from cara.arithmetic.operations import range_of, regularity_of
from cara.arithmetic.rationals import height
from cara.errors import InvalidInput
from cara.formulas import limits, vocabulary
from cara.formulas.formula import Formula
from cara.formulas.limits import past_limit
from cara.formulas.reading.excerpts import shown
from cara.reals import Real

_BITS_PER_DIGIT = math.log2(10)
_LARGEST_BITS = (limits.MOST_DIGITS + 1) * _BITS_PER_DIGIT
_EXPONENT = re.compile(r"[eE][-+]?0*([0-9]+)\s*(?:/|$)")
_OPERATORS: dict[str, Callable[..., Formula]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": vocabulary.power,
    "negate": operator.neg,
}
_HARMLESS = ("add", "sub", "mul")
_SPOKEN = {"div": "division by zero", "powi": "division by zero", "pow": "this power is not a real number"}


def _out_of_range() -> InvalidInput:
    return past_limit("the size of this number", f"10^±{limits.MOST_DIGITS:,}")


def read_number(text: str) -> Fraction:
    """`rational`, within the limits."""
    if len(text) > 2 * limits.MOST_DIGITS or any(len(part) > limits.MOST_DIGITS for part in text.split("/")):
        raise past_limit("the length of this number", f"{limits.MOST_DIGITS:,} digits")
    if any(len(digits) > 9 or int(digits) > limits.MOST_DIGITS for digits in _EXPONENT.findall(text)):
        raise _out_of_range()
    return rational(text)


class Assembler:
    """Builds the formulas of one system, and refuses a step that is past a limit or is proven to be undefined.

    Each constant is enclosed as it is built, so a tower such as 9^9^9^9 is stopped at its first step that is too
    large, however it is spelled. Every method raises `InvalidInput`, whose message leaves the place to the caller.

    Attributes:
        meter: Holds all this work to the effort allowed.
        takes_principal_values: Whether a constant such as sqrt(-3) is a complex number from now on, and no error.
    """

    def __init__(self) -> None:
        # By the id of each node seen, which the entry keeps alive: the node, its enclosure if it is an inexact
        # constant, and the product of the integer exponents nested in it.
        self._seen: dict[int, tuple[Formula, Interval | None, int]] = {}
        self._bits = 0
        self._symbols: dict[str, object] = {}
        self.meter = limits.Meter()
        self.takes_principal_values = False

    def number(self, text: str) -> Formula:
        """The constant that a decimal stands for."""
        return self.checked(Formula("const", (), Fraction(int(text)) if _is_short(text) else read_number(text)))

    def apply(self, name: str, *args: Formula) -> Formula:
        """One of + - * / ^, "negate", or a function that formulas know by name."""
        return self.checked(_OPERATORS[name](*args) if name in _OPERATORS else vocabulary.call(name, args))

    def note_symbol(self, name: str, identity: object) -> None:
        """Refuse a second symbol that has this name here, but is another to the user."""
        if self._symbols.setdefault(name, identity) != identity:
            raise InvalidInput(f"two different symbols are both read as {shown(name)}. Give one of them another name")

    def checked(self, formula: Formula) -> Formula:
        """A formula that was built elsewhere, if it keeps to the limits."""
        seen, stack = self._seen, [formula]
        while stack:
            depth = len(stack)
            for arg in stack[-1].args:
                if id(arg) not in seen:
                    stack.append(arg)
            if len(stack) == depth and id(node := stack.pop()) not in seen:
                self.meter.spend()
                if node.op in _HARMLESS and node.args[1].op == "var":  # most of a long formula, so it is kept quick
                    seen[id(node)] = node, None, seen[id(node.args[0])][2] or 1
                else:
                    seen[id(node)] = node, self._enclosure(node), self._nested_exponent(node)
                if len(seen) > limits.MOST_OPERATIONS:
                    raise past_limit("the number of operations", limits.MOST_OPERATIONS)
        return formula

    def _nested_exponent(self, node: Formula) -> int:
        if not node.args:
            return 1
        exponent = max(self._seen[id(node.args[0])][2], self._seen[id(node.args[-1])][2])
        if node.op == "powi":
            exponent *= abs(node.parameter)
        elif node.op == "pow" and (value := self._constant(node.args[1])) is not None:
            exponent *= 1 << int(min(64, max(0, value.log2_magnitude - 1)))
        if exponent > limits.LARGEST_EXPONENT:
            raise past_limit("the exponent", limits.LARGEST_EXPONENT)
        return exponent

    def _constant(self, node: Formula) -> Interval | None:
        if (exact := node.exact) is None:
            return self._seen[id(node)][1]
        with precision(64):
            return Interval(exact)

    def _enclosure(self, node: Formula) -> Interval | None:
        if (exact := node.exact) is not None:
            self._count(exact)
            return None
        if isinstance(node.parameter, Real):
            # A Real that the user gave may be slow or be traced, so only our own constants are read.
            known = any(node.parameter is constant for constant in vocabulary.CONSTANTS.values())
            return node.parameter.enclosure(64) if known else None
        if node.op == "div" and node.args[1].exact == 0:
            raise InvalidInput(_SPOKEN["div"])
        if not node.args or not all(arg.exact is not None or self._seen[id(arg)][1] for arg in node.args):
            return None
        self._nested_exponent(node)
        self.meter.spend(10 + abs(node.parameter or 0) * 10 * (node.op != "powi"))
        inputs = cast("list[Interval]", list(map(self._constant, node.args)))
        with precision(64):
            if (regularity := regularity_of(node.op, inputs, node.parameter)) is Regularity.UNDEFINED:
                if self.takes_principal_values and inputs[0] and _is_on_cut(node.op, inputs[0]):
                    return None
                raise InvalidInput(_SPOKEN.get(node.op, f"{node.op} is not defined at this number"))
            # An unbounded enclosure from a pole that 64 bits cannot place says nothing about the size.
            if regularity is Regularity.PARTIAL:
                return None
            value = range_of(node.op, inputs, node.parameter)
            size = value.log2_magnitude
        if size > _LARGEST_BITS or -math.inf < size < -_LARGEST_BITS:
            raise _out_of_range()
        return value

    def _count(self, value: Fraction) -> None:
        if (bits := height(value)) > 64:
            if abs(value.numerator.bit_length() - value.denominator.bit_length()) > _LARGEST_BITS:
                raise _out_of_range()
            self._bits += bits
            self.meter.spend(bits // 32)
            if self._bits > limits.MOST_CONSTANT_DIGITS * _BITS_PER_DIGIT:
                raise past_limit("the total length of the constants", f"{limits.MOST_CONSTANT_DIGITS:,} digits")


def _is_on_cut(operation: str, x: Interval) -> bool:
    """Whether an operation that has no real value at x has a complex one."""
    if operation in ("log", "pow"):
        return not x.has_zero
    return operation in ("sqrt", "asin", "acos", "acosh") or (operation == "atanh" and 1 not in abs(x))


def _is_short(text: str) -> bool:
    return len(text) < 100 and text.isascii() and text.isdigit()
