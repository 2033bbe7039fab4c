"""The meaning of a Minibex file. Loops and functions are unrolled, within a limit on the work."""

from __future__ import annotations

import math
from collections.abc import Generator, Mapping
from itertools import product
from typing import Any, Literal, NamedTuple, TypeAlias

from cara import InvalidInput, pi
from cara.formulas import Assembler, Formula, Passage, limits, parse_constant, shown
from cara_zeros.formats.minibex.syntax import Node, parse_minibex, terms_of
from cara_zeros.formats.minibex.values import Entry, Span, Value, as_formula, check_size, combined, stacked

Scope: TypeAlias = dict[str, Value]
Steps: TypeAlias = Generator[tuple[Node, Scope], Value, Value]
"""Evaluation of one node. It yields each part whose value it needs, and is sent that value, so nothing recurses."""

_MOST_WORK = 2_000_000
_NOTHING = Value(0, 0, ())


class Contents(NamedTuple):
    """What a file states.

    Attributes:
        equations: Formulas that are 0.
        inequalities: Formulas, each with its relation to 0.
        box: The ends of each variable. An infinite one is a float.
        replaced: The names of the constants that took another value than the file's.
    """

    equations: list[Formula]
    inequalities: list[tuple[Formula, Literal[">", ">="]]]
    box: dict[str, tuple[Any, Any]]
    replaced: set[str]


def read_minibex(passage: Passage, replacements: Mapping[str, Any], *, only_equations: bool) -> Contents:
    """The contents of a file, whose constants take their values from `replacements` where that has one.

    Entry i of a vector x is the variable x_i, and entry (i, j) of a matrix is x_i_j.

    Raises:
        InvalidInput: With the place, for a mistake and for whatever is no part of a system of constraints.
    """
    reader = _Reader(passage, replacements, only_equations)
    reader.run(parse_minibex(passage))
    return Contents(reader.equations, reader.inequalities, reader.box, reader.replaced)


class _Reader:
    """Has a method for each kind of node."""

    def __init__(self, passage: Passage, replacements: Mapping[str, Any], only_equations: bool) -> None:
        self.equations: list[Formula] = []
        self.inequalities: list[tuple[Formula, Literal[">", ">="]]] = []
        self.box: dict[str, tuple[Any, Any]] = {}
        self.replaced: set[str] = set()
        self._passage = passage
        self._replacements = replacements
        self._only_equations = only_equations
        self._assembler = Assembler()
        self._globals: Scope = {"pi": Value.of(Formula.of(pi)), "oo": Value.of(math.inf)}
        self._defined: dict[str, Node] = {}
        self._active: set[str] = set()
        self._work = 0

    def run(self, tree: Node) -> None:
        stack = [(tree, self._sequence(tree, {}))]
        value: Any = None
        while stack:
            node, steps = stack[-1]
            try:
                part, scope = steps.send(value)
                node, value = part, None
                self._spend(1)
                if part.kind == "number":
                    value = Value.of(self._assembler.number(part.text))
                elif part.kind == "name":
                    value = self._look_up(part.text, scope)
                elif part.kind == "entry" and (known := self._known_entry(part.text, scope)) is not None:
                    value = known
                elif part.kind == "function":
                    value = self._define(part, scope)
                else:
                    stack.append((part, getattr(self, "_" + part.kind, self._sequence)(part, scope)))
            except StopIteration as end:
                value = end.value
                stack.pop()
            except InvalidInput as error:
                raise self._passage.refusal(node.position, error) from None

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise limits.past_limit("the number of steps, with loops and functions unrolled,", _MOST_WORK)

    def _apply(self, name: str, *args: Formula) -> Formula:
        self._spend(1)
        return self._assembler.apply(name, *args)

    def _look_up(self, name: str, scope: Scope) -> Value:
        if (value := scope.get(name) or self._globals.get(name)) is None:
            raise InvalidInput(f"unknown name {shown(name)}")
        return value

    def _known_entry(self, text: str, scope: Scope) -> Value | None:
        """The value of a term like x(12), if x is a vector."""
        name, _, index = text[:-1].partition("(")
        vector = scope.get(name) or self._globals.get(name)
        if vector is None or vector.columns != 1 or not 1 <= int(index) <= vector.rows:
            return None
        return Value.of(vector.entries[int(index) - 1])

    def _require_new(self, name: str, scope: Scope) -> None:
        if name in scope or (name in self._globals and name != "pi") or name in self._defined:
            raise InvalidInput(f"{shown(name)} is already declared")

    def _values(self, nodes: tuple[Node, ...], scope: Scope) -> Generator[tuple[Node, Scope], Value, list[Value]]:
        values = []
        for node in nodes:
            values.append((yield node, scope))
        self._spend(sum(len(value.entries) - 1 for value in values if value.entries))
        return values

    def _sequence(self, node: Node, scope: Scope) -> Steps:
        yield from self._values(node.parts, scope)
        return _NOTHING

    def _shape(self, node: Node, scope: Scope) -> Steps:
        sizes = [value.integer for value in (yield from self._values(node.parts, scope))]
        if len(sizes) > 2:
            raise InvalidInput("an array of matrices is not supported")
        if min(sizes, default=1) < 1:
            raise InvalidInput("a dimension must be 1 or more")
        rows, columns = [*sizes, 1, 1][:2]
        check_size(rows * columns)
        self._spend(rows * columns)
        return Value(rows, columns, ())

    def _constant(self, node: Node, scope: Scope) -> Steps:
        self._require_new(node.text, scope)
        shape, value = yield from self._values(node.parts, scope)
        if node.text in self._replacements:
            value = Value.of(parse_constant(self._replacements[node.text], "its new value"))
            self.replaced.add(node.text)
        self._globals[node.text] = value.fitted(shape.rows, shape.columns)
        return _NOTHING

    def _variable(self, node: Node, scope: Scope) -> Steps:
        self._require_new(node.text, scope)
        shape, *domain = yield from self._values(node.parts, {})
        if len(self.box) + shape.rows * shape.columns > limits.MOST_VARIABLES:
            raise limits.past_limit("the number of variables", limits.MOST_VARIABLES)
        axes = [range(1, size + 1) for size in (shape.rows, shape.columns)[: len(node.parts[0].parts)]]
        names = [node.text + "".join(f"_{i}" for i in index) for index in product(*axes)]
        spans = (domain or [Value.of(Span(-math.inf, math.inf))])[0].fitted(shape.rows, shape.columns)
        for name, span in zip(names, spans.entries, strict=True):
            if name in self.box:
                raise InvalidInput(f"two variables would be called {shown(name)}; rename one")
            self.box[name] = span if isinstance(span, Span) else (span, span)
        scope[node.text] = spans._replace(entries=[Formula.variable(name) for name in names])
        return _NOTHING

    def _define(self, function: Node, scope: Scope) -> Value:
        self._require_new(function.text, scope)
        self._defined[function.text] = function
        return _NOTHING

    def _local(self, node: Node, scope: Scope) -> Steps:
        scope[node.text] = yield node.parts[0], scope
        return _NOTHING

    def _range(self, node: Node, scope: Scope) -> Generator[tuple[Node, Scope], Value, list[Value]]:
        """The values of the last part for each value of the index. Names that it declares last for one round."""
        self._require_new(node.text, scope)
        first, last = yield from self._values(node.parts[:2], scope)
        self._spend(max(0, last.integer - first.integer))
        values, outer = [], len(scope)
        for index in range(first.integer, last.integer + 1):
            scope[node.text] = Value.of(Formula.of(index))
            values.append((yield node.parts[2], scope))
            while len(scope) > outer:
                scope.popitem()
        return values

    def _loop(self, node: Node, scope: Scope) -> Steps:
        yield from self._range(node, scope)
        return _NOTHING

    def _series(self, node: Node, scope: Scope) -> Steps:
        total, *terms = (yield from self._range(node, scope)) or [Value.of(Formula.of(0))]
        for term in terms:
            total = combined("+", total, term, self._apply)
        return total

    def _equation(self, node: Node, scope: Scope) -> Steps:
        left, right = node.parts
        if left.kind == "name" and left.text not in scope and left.text not in self._globals:
            scope[left.text] = yield right, scope  # a name for a subterm
            return _NOTHING
        sides = _alike(*(yield from self._values(node.parts, scope)))
        self.equations += map(as_formula, combined("-", *sides, self._apply).entries)
        return self._counted()

    def _inequality(self, node: Node, scope: Scope) -> Steps:
        self._require_inequalities("an inequality")
        left, right = _alike(*(yield from self._values(node.parts, scope)))
        greater, lesser = (left, right) if node.text.startswith(">") else (right, left)
        for high, low in zip(greater.entries, lesser.entries, strict=True):
            self._claim_order(high, ">=" if node.text.endswith("=") else ">", low)
        return self._counted()

    def _membership(self, node: Node, scope: Scope) -> Steps:
        self._require_inequalities("a constraint with `in`")
        values, spans = _alike(*(yield from self._values(node.parts, scope)))
        for value, span in zip(values.entries, spans.entries, strict=True):
            lower, upper = span if isinstance(span, Span) else (span, span)
            self._claim_order(value, ">=", lower)
            self._claim_order(upper, ">=", value)
        return self._counted()

    def _require_inequalities(self, what: str) -> None:
        if self._only_equations:
            raise InvalidInput(f"{what} is not supported here; cara_zeros.solve and `cara-zeros solve` take it")

    def _claim_order(self, high: Entry, relation: Literal[">", ">="], low: Entry) -> None:
        if (isinstance(high, float) and high > 0) or (isinstance(low, float) and low < 0):
            # No bound, but the other side f must still be defined. 0*f + 1 > 0 says that.
            nothing = self._apply("*", Formula.of(0), as_formula(low if isinstance(high, float) else high))
            high, relation, low = nothing, ">", Formula.of(-1)
        left, right = as_formula(high), as_formula(low)
        self.inequalities.append((left if right.exact == 0 else self._apply("-", left, right), relation))

    def _counted(self) -> Value:
        most = limits.MOST_VARIABLES if self._only_equations else limits.MOST_CLAIMS
        if len(self.equations) + len(self.inequalities) > most:
            raise limits.past_limit("the number of equations", most)
        return _NOTHING

    def _binary(self, node: Node, scope: Scope) -> Steps:
        _refuse_ambiguity(node)
        left = yield node.parts[0], scope
        return self._combined(node.text, left, (yield node.parts[1], scope))

    def _terms(self, node: Node, scope: Scope) -> Steps:
        total = yield node.parts[0], scope
        for sign, text, position in terms_of(node):
            self._spend(2)
            entry = self._known_entry(text, scope) or (yield Node("entry", text, (), position), scope)
            total = self._combined(sign, total, entry)
        return total

    def _combined(self, sign: str, left: Value, right: Value) -> Value:
        if len(left.entries) == len(right.entries) == 1:
            return Value.of(self._apply(sign, as_formula(left.entries[0]), as_formula(right.entries[0])))
        self._spend(len(left.entries) + len(right.entries) - 2)
        return combined(sign, left, right, self._apply)

    def _sign(self, node: Node, scope: Scope) -> Steps:
        value = yield node.parts[0], scope

        def negated(x: Entry) -> Entry:
            return -x if isinstance(x, float) else self._apply("negate", as_formula(x))

        return value if node.text == "+" else value._replace(entries=[negated(x) for x in value.entries])

    def _transpose(self, node: Node, scope: Scope) -> Steps:
        return (yield from self._values(node.parts, scope))[0].transposed()

    def _column(self, node: Node, scope: Scope) -> Steps:
        return stacked((yield from self._values(node.parts, scope)))

    def _row(self, node: Node, scope: Scope) -> Steps:
        parts = yield from self._values(node.parts, scope)
        return parts[0] if len(parts) == 1 else stacked([part.transposed() for part in parts]).transposed()

    def _interval(self, node: Node, scope: Scope) -> Steps:
        ends = [value.entry for value in (yield from self._values(node.parts, scope))]
        return Value.of(Span(*(end if isinstance(end, float) else as_formula(end) for end in ends)))

    def _offset(self, node: Node, scope: Scope) -> Steps:
        return (yield node.parts[0], scope).at([(yield node.parts[1], scope).integer], 0)

    def _entry(self, node: Node, scope: Scope) -> Steps:
        name, _, index = node.text[:-1].partition("(")
        parts = Node("name", name, (), node.position), Node("number", index, (), node.position + len(name) + 1)
        return self._call(node._replace(parts=parts), scope)

    def _call(self, node: Node, scope: Scope) -> Steps:
        head, name = node.parts[0], node.parts[0].text
        args = yield from self._values(node.parts[1:], scope)
        if head.kind != "name" or name in scope or name in self._globals:
            return (yield head, scope).at([arg.integer for arg in args], 1)
        if name in self._defined:
            return (yield from self._invoked(self._defined[name], args))
        return Value.of(self._apply("square" if name == "sqr" else name, *(arg.scalar for arg in args)))

    def _invoked(self, function: Node, args: list[Value]) -> Steps:
        (arguments, body, result), name = function.parts, shown(function.text)
        if function.text in self._active:
            raise InvalidInput(f"the function {name} calls itself, which is not supported")
        if len(args) != len(arguments.parts):
            raise InvalidInput(f"{name} takes {len(arguments.parts)} arguments, not {len(args)}")
        scope = {}
        for argument, value in zip(arguments.parts, args, strict=True):
            shape = yield argument.parts[0], {}
            if shape[:2] != value[:2]:
                raise InvalidInput(f"{shown(argument.text)} of {name} is {shape.shape}, but {value.shape} is given")
            scope[argument.text] = value
        self._active.add(function.text)
        yield body, scope
        value = yield result, scope
        self._active.remove(function.text)
        return value


def _alike(left: Value, right: Value) -> tuple[Value, Value]:
    """The two sides of a constraint in one shape. A single entry stands for all."""
    rows, columns, _ = max(left, right, key=lambda side: len(side.entries))
    return left.fitted(rows, columns), right.fitted(rows, columns)


def _refuse_ambiguity(node: Node) -> None:
    """IBEX reads a^b^c as (a^b)^c, a/-b*c as a/-(b*c), and a^-b*c as a^-(b*c). Few authors mean that."""
    left, right = node.parts
    if node.text == "^":
        while right.kind == "sign":
            right = right.parts[0]
        if right.kind == "binary":
            raise InvalidInput("a power of a power is ambiguous; add brackets")
    elif node.text in "*/":
        while left.kind in ("binary", "sign"):
            if left.kind == "binary" and left.text in "/^" and left.parts[1].kind == "sign":
                raise InvalidInput(f"after a sign that follows {left.text}, this is ambiguous; add brackets")
            left = left.parts[-1]
