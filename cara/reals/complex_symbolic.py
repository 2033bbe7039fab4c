"""SymPy's constant expressions as complex numbers, and back. SymPy is imported only on the way back."""

from __future__ import annotations

import sys
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any, TypeVar, cast

from cara.arithmetic import Operand, apply
from cara.arithmetic.complex_parts import HOLOMORPHIC
from cara.errors import InvalidInput
from cara.reals.real import Real, pi

T = TypeVar("T", bound=Operand)
_OPERATIONS = {name: name for name in (*HOLOMORPHIC, "erf", "gamma")} | {"Pow": "pow", "Abs": "abs"}
_QUOTIENTS = {"cot": ("cos", "sin"), "sec": (None, "cos"), "csc": (None, "sin")}
_QUOTIENTS |= {"coth": ("cosh", "sinh"), "sech": (None, "cosh"), "csch": (None, "sinh")}
_CONSTANTS = {"Pi": (pi, 0), "Exp1": (Real.combine("exp", (1,)), 0), "ImaginaryUnit": (0, 1)}


def is_sympy(value: object) -> bool:
    """Whether this is an object of SymPy's."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def from_sympy(expression: Any, number: Callable[[Any, Any], T]) -> T:
    """Its exact value. `number` makes a complex number of two parts."""
    values: dict[int, tuple[Any, T]] = {}  # the node is kept, so that its id stays its own
    stack = [(expression, expression.args)]
    while stack:
        node, args = stack[-1]
        if waiting := [(arg, arg.args) for arg in args if id(arg) not in values]:
            stack += waiting
        else:
            values[id(node)] = node, _value(node, [values[id(arg)][1] for arg in args], number)
            stack.pop()
    return values[id(expression)][1]


def _value(node: Any, args: list[T], number: Callable[[Any, Any], T]) -> T:
    name = type(node).__name__
    if node.is_Rational:
        return number(Fraction(int(node.p), int(node.q)), 0)
    if node.is_Float and Real.from_float(node).exact == float(node):
        return number(float(node), 0)
    if name in _CONSTANTS:
        return number(*_CONSTANTS[name])
    if name in ("Add", "Mul"):
        return reduce(add if name == "Add" else mul, args)
    if name in _QUOTIENTS:
        above, below = (1 if function is None else apply(function, *args) for function in _QUOTIENTS[name])
        return cast(T, above / below)
    if name in _OPERATIONS and len(args) == 1 + (name == "Pow"):
        result: T = apply(_OPERATIONS[name], *args)
        return result
    raise InvalidInput(
        f"SymPy's {name} cannot become a complex number. Rationals, I, pi, E and their elementary functions can"
    )


def to_sympy(real: Real, imag: Real, digits: int) -> Any:
    """A rational part stays exact, and any other becomes a Float of so many significant digits."""
    if not isinstance(digits, int) or digits < 1:
        raise InvalidInput(f"the number of digits must be a positive integer, not {digits!r}")
    import sympy

    x, y = (
        sympy.Float(part._mpmath_(4 * digits + 16, "n"), digits) if part.exact is None else sympy.Rational(part.exact)
        for part in (real, imag)
    )
    return x + y * sympy.I
