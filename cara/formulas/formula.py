"""Formulas: expressions in named variables, built with Python's operators."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partialmethod
from itertools import count
from typing import Any, NoReturn, Self

from cara.arithmetic import Operand, Rational
from cara.arithmetic.operand import folded
from cara.formulas.branches import compare, is_infinite
from cara.formulas.complex_parts import complex_constant, conjugate, imaginary_part, parts
from cara.formulas.literals import exact_number, is_float
from cara.formulas.refusals import NotFollowed, no_complex, no_float, no_truth
from cara.formulas.vocabulary import VOCABULARY, call
from cara.reals import Complex, Real

_EXACT_BITS = 1 << 16
_serials = count()


class Formula(Operand):
    """An expression graph. It has + − * / ** and abs, and cara's functions such as `sin` take it.

    Rational constants are folded exactly. Nothing else is simplified, so 0*log(x) keeps the domain of log.

    Attributes:
        op: "var", "const", or a row of `OPERATIONS`.
        args: Its arguments.
        parameter: The name of the variable, the constant (a Fraction or a `Real`), or the index of the operation.
    """

    __slots__ = ("_serial", "args", "op", "parameter")
    rank = 2

    def __init__(self, op: str, args: tuple[Formula, ...] = (), parameter: Any = None) -> None:
        self.op = op
        self.args = args
        self.parameter = parameter
        self._serial = next(_serials)

    @staticmethod
    def variable(name: str) -> Formula:
        """The variable of this name."""
        return Formula("var", (), name)

    @staticmethod
    def of(value: Formula | Real | Rational) -> Formula:
        """A number as a constant formula; a formula as it is."""
        if isinstance(value, Formula):
            return value
        if isinstance(value, Real):
            return Formula("const", (), value if value.exact is None else value.exact)
        return Formula("const", (), exact_number(value))

    @classmethod
    def combine(cls, operation: str, args: tuple[Any, ...], index: int | None = None) -> Formula:
        formulas = tuple(map(Formula.of, args))
        known = [value for formula in formulas if (value := formula.exact) is not None]
        if len(known) == len(formulas) and (value := folded(operation, known, index, _EXACT_BITS)) is not None:
            return Formula("const", (), value)
        return Formula(operation, formulas, index)

    def _binary(self, operation: str, left: object, right: object, other: object) -> Self:
        if type(other) is Formula and operation != "pow":  # the usual case, and the tests below are slow
            if self.op != "const" or other.op != "const":
                return Formula(operation, (left, right))  # type: ignore[arg-type,return-value]
            return self.combine(operation, (left, right))  # type: ignore[return-value]
        if is_float(other) or _is_complex(other):
            other = Formula.number(other)
            left, right = (self, other) if left is self else (other, self)
        return super()._binary(operation, left, right, other)

    @property
    def exact(self) -> Fraction | None:
        return self.parameter if self.op == "const" and isinstance(self.parameter, Fraction) else None

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of its variables, in the order in which they were made."""
        return tuple({node.parameter: None for node in subformulas([self]) if node.op == "var"})

    def nodes(self) -> list[Formula]:
        """Its `subformulas`."""
        return subformulas([self])

    @staticmethod
    def number(value: Any) -> Formula:
        """`of`, which also takes a complex number of Python's, NumPy's or cara's."""
        return complex_constant(Formula, value) if _is_complex(value) else Formula.of(value)

    @property
    def real(self) -> Formula:
        """Its real part, for real values of its variables."""
        result: Formula = parts(self).real
        return result

    @property
    def imag(self) -> Formula:
        """Its imaginary part, for real values of its variables."""
        result: Formula = imaginary_part(self)
        return result

    def _refuse_value(self, *_: object) -> NoReturn:
        raise no_float(self)

    def _refuse_rounding(self, *_: object) -> NoReturn:
        raise NotFollowed("% // and rounding have many jumps: write those within the box with numpy.where")

    def __complex__(self) -> NoReturn:
        raise no_complex(self)

    def __bool__(self) -> NoReturn:
        raise no_truth(self)

    def _compare(self, relation: str, other: Any) -> Any:
        if isinstance(other, Formula | Real | numbers.Number):
            return compare(relation, self, other if is_infinite(other) else Formula.number(other))
        return NotImplemented

    __float__ = __int__ = _refuse_value
    __mod__ = __rmod__ = __floordiv__ = __rfloordiv__ = __round__ = __trunc__ = _refuse_rounding
    __lt__, __le__ = partialmethod(_compare, "lt"), partialmethod(_compare, "le")
    __gt__, __ge__ = partialmethod(_compare, "gt"), partialmethod(_compare, "ge")
    __eq__, __ne__ = partialmethod(_compare, "eq"), partialmethod(_compare, "ne")
    __hash__ = object.__hash__

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        from cara.formulas.arrays import apply_ufunc  # NumPy is slow to load

        return apply_ufunc(Formula.number, ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        from cara.formulas.arrays import apply_function

        return apply_function(Formula.number, function, args, options)

    def __getattr__(self, name: str) -> Callable[..., Formula]:
        """On a plain array of objects, `np.sin` looks for a method `sin` in each."""
        if name in ("conjugate", "conj"):
            return lambda: conjugate(self)
        if name not in VOCABULARY:
            raise AttributeError(f"a formula has no attribute {name!r}")
        return lambda *others: call(name, (self, *map(Formula.of, others)))

    def __repr__(self) -> str:
        return f"<Formula in {', '.join(self.variables) or 'no variables'}>"


def _is_complex(value: object) -> bool:
    return isinstance(value, numbers.Complex | Complex) and not isinstance(value, numbers.Real)


def subformulas(roots: Iterable[Formula]) -> list[Formula]:
    """Every node under the roots, once, with arguments before the formulas that use them."""
    stack = list(roots)
    found = {root._serial: root for root in stack}
    while stack:
        for arg in stack.pop().args:
            if arg._serial not in found:
                found[arg._serial] = arg
                stack.append(arg)
    return [found[serial] for serial in sorted(found)]
