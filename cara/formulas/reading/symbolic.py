"""SymPy expressions as formulas. Their trees are read node by node; SymPy is never imported, and parses nothing."""

import math
import operator
import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from cara.arithmetic import apply
from cara.errors import InvalidInput, WrongType
from cara.formulas.branches import Condition, compare, heaviside, is_infinite, is_nan, sign, where
from cara.formulas.complex_parts import IMAGINARY_UNIT, complex_use, conjugate, imaginary_part, parts
from cara.formulas.domains import require_defined
from cara.formulas.formula import Formula
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.excerpts import shown
from cara.formulas.reading.tokens import normal_name
from cara.formulas.vocabulary import CONSTANTS, VOCABULARY

_CONSTANTS = {"Pi": CONSTANTS["pi"], "Exp1": CONSTANTS["e"]}
_HIGHEST_POLYGAMMA = 100
_RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
_CONNECTIVES: dict[str, Callable[..., Condition]] = {
    "And": lambda *args: reduce(operator.and_, args),
    "Or": lambda *args: reduce(operator.or_, args),
    "Xor": lambda *args: reduce(operator.xor, args),
    "Not": operator.invert,
    "ITE": lambda test, first, second: test & first | ~test & second,
    "BooleanTrue": lambda: Condition(Formula.of(1)),
    "BooleanFalse": lambda: Condition(Formula.of(0)),
}
_PARTS: dict[str, Callable[..., Any]] = {"re": lambda z: parts(z).real, "im": imaginary_part, "conjugate": conjugate}
_UNDEFINED_PART = (
    "a complex number is taken apart that holds {}, which may have no real value within the ranges. Give narrower ones"
)
_OF_PIECEWISE: dict[str, Callable[..., Any]] = {
    "Infinity": lambda: math.inf,
    "NegativeInfinity": lambda: -math.inf,
    "NaN": lambda: math.nan,
}


def is_variable(node: Any) -> bool:
    """Whether a node of SymPy's is a symbol, or an entry of an `IndexedBase`."""
    return bool(node.is_Symbol or getattr(node, "is_Indexed", False))


def symbol_name(symbol: Any) -> str:
    """Its name as a variable or a parameter."""
    return normal_name(str(symbol)) or str(symbol)


class Expression:
    """A SymPy expression or equality, with a title for messages."""

    def __init__(self, expression: Any, title: str) -> None:
        self._title = title
        self._nodes: list[Any] = []  # each once, after its arguments
        seen: set[int] = set()
        self._root = expression.as_expr() if getattr(expression, "is_Poly", False) else expression
        self.is_equality = bool(getattr(self._root, "is_Equality", False))
        stack = [(self._root, False)]
        while stack:
            node, ready = stack.pop()
            if ready:
                self._nodes.append(node)
            elif id(node) not in seen:
                seen.add(id(node))
                stack.append((node, True))
                stack += [(arg, False) for arg in (() if is_variable(node) else node.args)]

    def names(self) -> dict[str, int]:
        """The names of its symbols."""
        return {symbol_name(node): 0 for node in self._nodes if is_variable(node)}

    def mentions(self) -> set[str]:
        """The same, as a set."""
        return set(self.names())

    def formula(self, scope: Mapping[str, Formula], assembler: Assembler, unknown: str) -> Formula:
        """Its meaning, given that of its symbols. `unknown` is the advice on any other, with {} for its name."""
        try:
            with complex_use(variables=IMAGINARY_UNIT in scope):
                return self._formula(scope, assembler, unknown)
        except (InvalidInput, WrongType) as error:
            raise type(error)(f"{self._title}: {error}") from None

    def _formula(self, scope: Mapping[str, Formula], assembler: Assembler, unknown: str) -> Formula:
        values: dict[int, Any] = {}
        for node in self._nodes:
            if not is_variable(node):
                value = _converted(node, [values[id(arg)] for arg in node.args], assembler, node is self._root)
            elif (name := symbol_name(node)) in scope:
                assembler.note_symbol(name, (str(node), getattr(node, "dummy_index", None)))
                value = scope[name]
            else:
                raise InvalidInput(f"unknown name {shown(name)}. {unknown.format(shown(name))}")
            values[id(node)] = value
        return _formula(self._root, values[id(self._root)])


def without_unit(formula: Formula) -> Formula | None:
    """The real formula for one such as |1 + i·x|, in real variables. None if it is not real by its form."""
    try:
        real, imag = parts(formula)
    except WrongType:
        return None
    if imag is None:
        require_defined(real, _UNDEFINED_PART)
    return real if imag is None else None


def _unsupported(node: Any) -> InvalidInput:
    kind = type(node).__name__
    advice = ". Evaluate it first, with .doit()" * (kind in ("Derivative", "Integral", "Sum", "Product", "Subs"))
    return InvalidInput(f"SymPy's {shown(kind)} is not supported in a formula{advice}")


def _formula(node: Any, value: Any) -> Formula:
    if not isinstance(value, Formula):
        raise _unsupported(node)
    return value


def _converted(node: Any, args: list[Any], assembler: Assembler, outermost: bool) -> Any:
    """A formula; or what only a Piecewise can use: a condition, a value with its condition, an infinity or NaN."""
    kind = type(node).__name__
    is_own = (type(node).__module__ or "").startswith("sympy.")
    if is_own and kind in _OF_PIECEWISE:
        return _OF_PIECEWISE[kind](*args)
    if is_own and kind in ("ExprCondPair", "Tuple", "Interval"):
        return tuple(args)
    if is_own and kind == "Piecewise":
        return result if is_nan(result := _piecewise(*args)) else assembler.checked(result)
    if is_own and kind in _CONNECTIVES:
        if not all(isinstance(arg, Condition) for arg in args):
            raise _unsupported(node)
        return _CONNECTIVES[kind](*args)
    if is_own and kind == "Contains" and type(node.args[1]).__name__ == "Interval":
        return _within(_formula(node.args[0], args[0]), args[1][:2], node.args[1])
    if any(isinstance(arg, tuple) for arg in args):
        raise _unsupported(node)
    if getattr(node, "is_Relational", False) and not outermost:
        left, right = node.args if isinstance(args[0], Formula) else node.reversed.args
        relation = _RELATIONS[node.rel_op if isinstance(args[0], Formula) else node.reversed.rel_op]
        first, second = args if isinstance(args[0], Formula) else args[::-1]
        return compare(relation, _formula(left, first), second if is_infinite(second) else _formula(right, second))
    if is_own and kind == "Heaviside":
        return assembler.checked(heaviside(_formula(node.args[0], args[0]), args[1]))
    return _arithmetic(node, list(map(_formula, node.args, args)), assembler)


def _within(x: Formula, ends: tuple[Any, Any], interval: Any) -> Condition:
    above, below = "gt" if interval.left_open else "ge", "lt" if interval.right_open else "le"
    return compare(above, x, ends[0]) & compare(below, x, ends[1])


def _piecewise(*pieces: tuple[Any, Any]) -> Any:
    """The first piece whose condition holds. Where none does there is no value."""
    result = math.nan
    for value, condition in reversed(pieces):
        if not isinstance(condition, Condition) or not (isinstance(value, Formula) or is_nan(value)):
            raise InvalidInput("each piece of a Piecewise must be a finite value and a comparison")
        result = where(condition, value, result)
    return result


def _arithmetic(node: Any, args: list[Formula], assembler: Assembler) -> Formula:
    kind = type(node).__name__
    if node.is_Rational:
        return assembler.checked(Formula.of(Fraction(int(node.p), int(node.q))))
    if node.is_Float:
        # A Float of more than double precision was given as text, and prints as that text.
        return assembler.number(str(node)) if node._prec > 53 else assembler.checked(Formula.of(_double(node)))
    if kind in _CONSTANTS:
        return Formula.of(_CONSTANTS[kind])
    if kind == "ImaginaryUnit":
        return Formula.variable(IMAGINARY_UNIT)
    if node.is_Add or node.is_Mul:
        return reduce(partial(assembler.apply, "+" if node.is_Add else "*"), args)
    if node.is_Pow:
        if args[1].exact == Fraction(1, 2):
            return assembler.apply("sqrt", args[0])
        return assembler.apply("^", *args)
    if kind == "Equality":
        return assembler.apply("-", *args)
    if kind == "UnevaluatedExpr":
        return args[0]
    if not (type(node).__module__ or "").startswith("sympy.functions"):
        raise _unsupported(node)
    if kind in _PARTS:
        for part in filter(lambda part: part is not None, parts(args[0])):
            require_defined(part, _UNDEFINED_PART)
        return assembler.checked(_PARTS[kind](args[0]))
    if kind == "factorial":
        return assembler.apply("gamma", args[0] + 1)
    if kind == "sign":
        return assembler.checked(sign(args[0]))
    if kind == "polygamma" and args[0].exact in range(_HIGHEST_POLYGAMMA):
        return assembler.checked(apply("polygamma", args[1], index=args[0]))
    if kind == "LambertW" and len(args) > 1:
        raise InvalidInput("of LambertW only the branch k=0 is supported. Add a variable w, with w*exp(w) = x")
    if kind.lower() in VOCABULARY:
        return assembler.apply(kind, *args)
    raise _unsupported(node)


def _double(number: Any) -> float:
    value = float(number)
    if not number.is_zero and not sys.float_info.min <= abs(value) <= sys.float_info.max:
        raise InvalidInput(
            f"a Float is too {'small' if abs(value) < 1 else 'large'} for a double; write it as a Rational"
        )
    return value
