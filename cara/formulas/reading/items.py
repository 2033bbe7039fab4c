"""One formula as a user gives it: text, a SymPy expression, a number or a `Formula`. All answer the same questions."""

from __future__ import annotations

import inspect
import numbers
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeAlias

from attrs import field, frozen

from cara.errors import InvalidInput, WrongType
from cara.formulas.complex_parts import IMAGINARY_UNIT
from cara.formulas.formula import Formula
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.excerpts import shown
from cara.formulas.reading.parsing import Text
from cara.formulas.reading.symbolic import Expression, symbol_name, without_unit
from cara.formulas.reading.tokens import normal_name
from cara.reals import Real
from cara.reals.complex_symbolic import is_sympy

UNIT_NAMES = ("i", "j", "I")
"""How text writes the imaginary unit."""
COMPLEX_ADVICE = "For complex solutions, give solve a complex range: {'z': 'complex'}, or --box z=complex"
_UNKNOWN_CONSTANT = "Only numbers, pi, e and parameters that are numbers can stand here."


def is_complex(value: object) -> bool:
    """Whether this is a number of a complex type: Python's, NumPy's or cara's."""
    if isinstance(value, numbers.Complex):
        return not isinstance(value, numbers.Real)
    return not isinstance(value, Real | Formula) and isinstance(getattr(value, "imag", None), Real)


def sympy_nodes(expression: Any) -> list[Any]:
    """Every node of a SymPy expression, once."""
    found, stack = {id(expression): expression}, [expression]
    while stack:
        fresh = {id(arg): arg for arg in stack.pop().args if id(arg) not in found}
        found |= fresh
        stack += fresh.values()
    return list(found.values())


def holds_unit(value: Any) -> bool:
    """Whether something that is not text is written with the imaginary unit."""
    if is_sympy(value):
        return any(type(node).__name__ == "ImaginaryUnit" for node in sympy_nodes(value))
    return IMAGINARY_UNIT in value.variables if isinstance(value, Formula) else is_complex(value)


@frozen(eq=False)
class _Given:
    """A number or a `Formula` in the place of a text."""

    value: Any
    title: str
    _variables: tuple[str, ...] = field(init=False)  # found once, by a walk of the whole formula

    @_variables.default
    def _find_variables(self) -> tuple[str, ...]:
        return self.value.variables if isinstance(self.value, Formula) else ()

    def names(self) -> dict[str, int]:
        return {name: 0 for name in self._variables if name != IMAGINARY_UNIT}

    def mentions(self) -> set[str]:
        return set(self.names())

    def formula(self, scope: Mapping[str, Formula], assembler: Assembler, unknown: str) -> Formula:
        try:
            for name in self.names():
                if name not in scope or (scope[name].op, scope[name].parameter) != ("var", name):
                    raise InvalidInput(f"{shown(name)} is not a variable of the box")
            if is_complex(self.value):
                real, imaginary = Formula.of(self.value.real), Formula.of(self.value.imag)
                return assembler.checked(real + imaginary * Formula.variable(IMAGINARY_UNIT))
            return assembler.checked(Formula.of(self.value))
        except (InvalidInput, WrongType) as error:
            raise type(error)(f"{self.title}: {error}") from None


@frozen(eq=False)
class Item:
    """A formula that has not been given its meaning yet.

    Attributes:
        value: What the user gave.
        title: Where it stands, for messages.
        reader: What reads its kind.
    """

    value: Any
    title: str
    reader: _Reader

    @property
    def text(self) -> Text | None:
        """Its text, if it was given as one."""
        return self.reader if isinstance(self.reader, Text) else None

    def names(self) -> dict[str, int]:
        """The names that may be variables, with the first position of each."""
        return {name: position for name, position in self.reader.names().items() if name != IMAGINARY_UNIT}

    def mentions(self) -> set[str]:
        """All its names."""
        return self.reader.mentions()

    def formula(self, scope: Mapping[str, Formula], assembler: Assembler, unknown: str) -> Formula:
        """Its meaning, given that of its names. It may be complex only if the scope holds `IMAGINARY_UNIT`.

        `unknown` is the advice on any other name, with {} for that name.
        """
        if IMAGINARY_UNIT not in scope and holds_unit(self.value):
            if is_sympy(self.value):
                real = without_unit(self.reader.formula(scope, assembler, unknown))
                if real is not None:
                    return assembler.checked(real)
            kind = WrongType if is_complex(self.value) else InvalidInput
            raise kind(f"{self.title} is complex, but all variables are real. {COMPLEX_ADVICE}")
        return self.reader.formula(scope, assembler, unknown)

    def constant(self, scope: Mapping[str, Formula], assembler: Assembler, unknown: str = _UNKNOWN_CONSTANT) -> Formula:
        """The same, where no equation may stand."""
        if self.text and "=" in self.text.passage.text and not self.text.relations:
            raise self.refusal(self.text.passage.text.index("="), "this must be a number, not an equation")
        return self.formula(scope, assembler, unknown)

    def refusal(self, position: int, cause: str, advice: str = "") -> InvalidInput:
        """An error with its title; for text, also with the place."""
        if self.text:
            return self.text.passage.refusal(position, cause, advice)
        return InvalidInput(f"{self.title}: {cause}. {advice}".rstrip())


_Reader: TypeAlias = Text | Expression | _Given


def item_of(value: object, title: str) -> Item:
    """Whatever can stand for a formula."""
    if isinstance(value, bool):
        raise WrongType(f"{title} is {value}, not a formula. In SymPy, write Eq(lhs, rhs) for lhs == rhs")
    if inspect.isroutine(value):
        raise WrongType(
            f"{title} is a Python function. Give one function, which returns all values, to solve or to "
            "C1Function.from_callable"
        )
    if isinstance(value, str | Decimal):
        return Item(value, title, Text(str(value), title))
    return Item(value, title, Expression(value, title) if is_sympy(value) else _Given(value, title))


def named(values: Mapping[Any, Any], where: str) -> dict[str, Any]:
    """The mapping, with its keys (text, or SymPy symbols) as names in their normal spelling."""
    found: dict[str, Any] = {}
    for key, value in values.items():
        if is_sympy(key):
            name: str | None = symbol_name(key)
        elif (name := normal_name(key.strip()) if isinstance(key, str) else None) is None:
            raise InvalidInput(f"{shown(str(key))!r} in {where} is not a name such as x, k_1 or θ")
        if name is None or name in found:
            raise InvalidInput(f"{shown(str(key))} stands twice in {where}")
        found[name] = value
    return found
