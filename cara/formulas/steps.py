"""Straight-line code: building it with shared subterms, and extending it by its derivatives."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from cara.arithmetic import OPERATIONS, Operand
from cara.arithmetic.operand import folded
from cara.reals import Real

RATIONAL_OPERATIONS = frozenset({"add", "sub", "mul", "neg", "div", "powi"})
"""Those of which rational functions are made."""


class Step(NamedTuple):
    """One line of a `Program`.

    Attributes:
        op: "var", "const", or a row of `OPERATIONS`.
        args: The places of earlier steps.
        parameter: The number of the variable, the constant (a Fraction or a `Real`), or the index of the operation.
    """

    op: str
    args: tuple[int, ...]
    parameter: Any = None


class Builder:
    """A growing list of steps in which no step stands twice."""

    def __init__(self, steps: Sequence[Step] = ()) -> None:
        self.steps = list(steps)
        self._places = {_key(*step): place for place, step in enumerate(steps)}

    def add(self, op: str, args: tuple[int, ...] = (), parameter: Any = None) -> int:
        """The place of a step. Its rewrites keep both the value and the domain."""
        if op == "mul":
            if args[0] == args[1]:
                op, args, parameter = "powi", args[:1], 2
            elif (rewritten := self._signed_square(*args) or self._signed_square(*args[::-1])) is not None:
                return rewritten
        place = self._places.setdefault(_key(op, args, parameter), len(self.steps))
        if place == len(self.steps):
            self.steps.append(Step(op, args, parameter))
        return place

    def _signed_square(self, left: int, right: int) -> int | None:
        """u·|u| and (c·u)·|u| and (c·|u|)·u, rewritten so that they are known to be smooth."""

        def core(a: int, b: int) -> int | None:
            pairs = ((a, b), (b, a))
            return next((u for u, size in pairs if self.steps[size][:2] == ("abs", (u,))), None)

        if (u := core(left, right)) is not None:
            return self.add("signed_square", (u,))
        step = self.steps[left]
        for place in range(len(step.args) if step.op in ("mul", "neg") else 0):
            if (u := core(step.args[place], right)) is not None:
                square = self.add("signed_square", (u,))
                return self.add(step.op, (*step.args[:place], square, *step.args[place + 1 :]))
        return None


def _key(op: str, args: tuple[int, ...], parameter: Any) -> tuple[object, ...]:
    if op == "const":
        return (id(parameter),) if isinstance(parameter, Real) else (parameter.numerator, parameter.denominator)
    return op, args[::-1] if op in ("add", "mul") and args[0] > args[1] else args, parameter


class _Term(Operand):
    """A step of a derivative. Unlike a user's formula it is simplified: it is used only where that is smooth."""

    __slots__ = ("builder", "place")
    rank = 2

    def __init__(self, builder: Builder, place: int) -> None:
        self.builder = builder
        self.place = place

    @property
    def exact(self) -> Fraction | None:
        parameter = self.builder.steps[self.place].parameter
        return parameter if isinstance(parameter, Fraction) else None

    @classmethod
    def combine(cls, operation: str, args: tuple[Any, ...], index: int | None = None) -> _Term:
        builder = next(arg.builder for arg in args if isinstance(arg, _Term))
        terms = [_term(builder, arg) for arg in args]
        known = [term.exact for term in terms]
        if None not in known and (value := folded(operation, known, index, 1 << 16)) is not None:  # type: ignore[arg-type]
            return _term(builder, value)
        if operation == "mul" and 0 in known:
            return _term(builder, 0)
        if operation in ("mul", "add") and (neutral := int(operation == "mul")) in known:
            return terms[1 - known.index(Fraction(neutral))]
        if operation == "powi" and index in (0, 1):
            return terms[0] if index else _term(builder, 1)
        return _Term(builder, builder.add(operation, tuple(term.place for term in terms), index))


def _term(builder: Builder, value: _Term | Fraction | int) -> _Term:
    return value if isinstance(value, _Term) else _Term(builder, builder.add("const", (), Fraction(value)))


def differentiate(steps: Sequence[Step], outputs: Sequence[int], dimension: int) -> tuple[list[Step], list[int]]:
    """The steps extended by the Jacobian of the outputs, and the places of its entries, row by row."""
    builder = Builder(steps)
    gradients: list[dict[int, _Term]] = []
    for place, (op, args, parameter) in enumerate(steps):
        gradient = {parameter: _term(builder, 1)} if op == "var" else {}
        if any(gradients[arg] for arg in args):
            inputs = [_Term(builder, arg) for arg in (place, *args)]
            partials = OPERATIONS[op].partials(*inputs, *(() if parameter is None else (parameter,)))
            for arg, partial in zip(args, partials, strict=True):
                for axis, slope in gradients[arg].items():
                    part = slope if isinstance(partial, int) and partial == 1 else slope * partial
                    gradient[axis] = gradient[axis] + part if axis in gradient else part
        gradients.append(gradient)
    zero = _term(builder, 0)
    entries = [gradients[output].get(axis, zero).place for output in outputs for axis in range(dimension)]
    return pruned(builder.steps, entries, keep=len(steps))


def pruned(steps: Sequence[Step], outputs: Sequence[int], keep: int = 0) -> tuple[list[Step], list[int]]:
    """Without the steps that no output needs, apart from the first `keep`; and the outputs' new places."""
    needed = set(outputs).union(range(keep))
    for place in range(len(steps) - 1, keep - 1, -1):
        if place in needed:
            needed.update(steps[place].args)
    if len(needed) == len(steps):
        return list(steps), list(outputs)
    moved = {old: new for new, old in enumerate(sorted(needed))}
    rest = [Step(op, tuple(moved[a] for a in args), parameter) for op, args, parameter in (steps[old] for old in moved)]
    return rest, [moved[output] for output in outputs]
