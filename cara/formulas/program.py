"""Programs: several formulas as one list of steps, with shared subterms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from math import comb
from typing import Any, TypeVar

from cara.arithmetic import OPERATIONS, WHOLE_LINE, Cell, Interval, Operand, Polynomial, Regularity, batches, precision
from cara.arithmetic.rationals import height
from cara.errors import InvalidInput
from cara.formulas.enclosure import Enclosure
from cara.formulas.exact import Coordinate, exact_steps
from cara.formulas.filling import divisors, filled
from cara.formulas.formula import Formula, subformulas
from cara.formulas.holes import has_no_zero
from cara.formulas.intervals import IntervalCode
from cara.formulas.numerators import Numerator, numerator
from cara.formulas.steps import Builder, Step, differentiate, pruned
from cara.locks import cached_property

T = TypeVar("T")
A = TypeVar("A", bound=Operand)
_MOST_TERMS = 5000
_MOST_BITS = 1 << 20


class Program:
    """A map from `dimension` variables to `len(outputs)` values. It is immutable, and pickles.

    Attributes:
        dimension: The number of variables.
        steps: Its lines, each after its arguments. No two are alike.
        outputs: The places of the steps that give its components.
    """

    def __init__(self, dimension: int, steps: Iterable[Step], outputs: Iterable[int]) -> None:
        self.dimension = dimension
        self.steps = tuple(steps)
        self.outputs = tuple(outputs)

    @staticmethod
    def of(formulas: Sequence[Formula], variables: Sequence[str]) -> Program:
        """The program of some formulas, whose variables are numbered in the order given."""
        builder, places = Builder(), dict[int, int]()
        axes = {name: axis for axis, name in enumerate(variables)}
        for node in subformulas(formulas):
            if node.op == "var" and node.parameter not in axes:
                raise InvalidInput(f"the variable {node.parameter} is not among {', '.join(variables)}")
            parameter = axes[node.parameter] if node.op == "var" else node.parameter
            places[id(node)] = builder.add(node.op, tuple([places[id(arg)] for arg in node.args]), parameter)
        return Program(len(variables), *pruned(builder.steps, [places[id(formula)] for formula in formulas]))

    @cached_property
    def with_jacobian(self) -> Program:
        """These steps and more, whose outputs are these outputs and then the Jacobian, row by row."""
        steps, entries = differentiate(self.steps, self.outputs, self.dimension)
        return Program(self.dimension, steps, (*self.outputs, *entries))

    def select(self, components: Iterable[int]) -> Program:
        """The program of some of the outputs, by their numbers."""
        return Program(self.dimension, *pruned(self.steps, [self.outputs[i] for i in components]))

    def run(self, inputs: Sequence[T], constant: Callable[[Any], T], operate: Callable[[Step, list[T]], T]) -> list[T]:
        """The outputs in any arithmetic: `constant` converts a Fraction or `Real`, and `operate` does one step."""
        values: list[T] = []
        for step in self.steps:
            if step.args:
                values.append(operate(step, [values[arg] for arg in step.args]))
            else:
                values.append(inputs[step.parameter] if step.op == "var" else constant(step.parameter))
        return [values[output] for output in self.outputs]

    def substitute(self, inputs: Sequence[A], constant: Callable[[Any], A]) -> list[A]:
        """The outputs at operands of one type: `substitute(reals, Real)`, `substitute(formulas, Formula.of)`."""
        return self.run(inputs, constant, lambda step, args: args[0].combine(step.op, tuple(args), step.parameter))

    def gradients(self, variables: Sequence[str]) -> list[list[Formula]]:
        """The rows of the Jacobian, as formulas in variables of these names. They hold where the map is C¹."""
        count, width = len(self.outputs), self.dimension
        entries = self.with_jacobian.substitute(list(map(Formula.variable, variables)), Formula.of)[count:]
        return [entries[row * width : (row + 1) * width] for row in range(count)]

    @cached_property
    def _code(self) -> IntervalCode:
        return IntervalCode(self.steps)

    def constants(self, bits: int) -> dict[int, Interval]:
        """An enclosure, by its place, of each step that has no variables and is proven to be defined."""
        return {place: value for place, value in enumerate(self._code.prepared(bits)[0]) if value is not None}

    def enclose(self, cell: Cell, bits: int, *, jacobian: bool = False) -> Enclosure:
        """Interval arithmetic on a cell, at a working precision of `bits`."""
        program = self.with_jacobian if jacobian else self
        intervals, regularity = program._code.run(cell, bits, len(self.steps))
        if regularity is Regularity.UNDEFINED:
            return Enclosure((), regularity)
        results, count, width = [intervals[output] for output in program.outputs], len(self.outputs), self.dimension
        rows = [results[start : start + width] for start in range(count, len(results), width or 1)]
        at_pole = regularity is Regularity.PARTIAL and all(value.has_zero for value in results[:count])
        skips = at_pole and (
            program._code.skips_zero(intervals, self.outputs, bits) or self._numerator_avoids_zero(intervals, bits)
        )
        return Enclosure(results[:count], regularity, rows, skips)

    def newton_steps(self, boxes: Sequence[batches.FloatBox], bits: int) -> list[Cell]:
        """For many small boxes of floats, on each of which a square map is C¹: cells that hold their zeros."""
        count, slopes = len(boxes), self.with_jacobian.select(range(len(self.outputs), len(self.with_jacobian.outputs)))
        known = {program: program.constants(bits) for program in (self, slopes)}

        def run(program: Program, inputs: list[batches.Column]) -> list[batches.Column]:
            columns = list[batches.Column]()
            for place, (op, args, parameter) in enumerate(program.steps):
                if op == "var":
                    columns.append(inputs[parameter])
                elif op == "const" or place in known[program]:
                    columns.append([known[program].get(place, WHOLE_LINE).to_ball()] * count)
                else:
                    columns.append(batches.operated(op, [columns[arg] for arg in args], parameter))
            return [columns[output] for output in program.outputs]

        with precision(bits):
            return batches.newton_steps(boxes, partial(run, self), partial(run, slopes))

    def signs_at(self, point: Sequence[Coordinate]) -> list[int | None]:
        """The sign of each output at a point of Fractions and `Real`s, by exact reasoning, which can also prove a 0.

        None where that cannot tell, or the output is undefined. With an `Interval` as a coordinate, each sign holds
        for all its points.
        """
        values = exact_steps(self.steps, point)
        return [None if (value := values[output]) is None else value.sign() for output in self.outputs]

    def is_undefined_at(self, point: Sequence[Coordinate]) -> bool:
        """Whether exact reasoning proves that it divides by 0 at a point, given as for `signs_at`."""
        return 0 in Program(self.dimension, *pruned(self.steps, divisors(self.steps))).signs_at(point)

    def without_holes(self) -> Program:
        """The same map wherever this one is defined, with 1/exprel(u) for u/(exp(u) − 1), sinc(u) for sin(u)/u,
        and so on.

        It may have zeros at which this one is undefined. It is this very program if there is nothing to fill.
        """
        return self._filled or self

    @cached_property
    def _filled(self) -> Program | None:
        found = filled(self.steps, self.outputs)
        return found and Program(self.dimension, *found)

    def avoids_zero_at_hole(self, cell: Cell, bits: int) -> bool:
        """Whether it is proven to have no zero on a small cell round a rational point at which it is undefined.

        This sees through 0/0 and 0·∞, as in sin(x)/x and x·log x at 0, at many times the cost of `enclose`.
        """
        constants = self.constants(bits)
        with precision(bits):
            return has_no_zero(self.steps, self.outputs, constants, cell, partial(step_slopes, bits))

    @cached_property
    def _numerators(self) -> list[Numerator]:
        return [found for output in self.outputs if (found := numerator(self.steps, output))]

    def _numerator_avoids_zero(self, intervals: list[Interval], bits: int) -> bool:
        with precision(bits):
            return any(not top.enclose(intervals).has_zero for top in self._numerators)

    @cached_property
    def polynomials(self) -> tuple[Polynomial | None, ...]:
        """Each output expanded, if it is a polynomial with rational coefficients and not vastly longer that way."""
        dimension = max(self.dimension, 1)
        most = max(_MOST_TERMS, len(self.steps))

        def constant(value: object) -> _Sized | None:
            return (Polynomial.constant(value, dimension), 0, height(value)) if isinstance(value, Fraction) else None

        def operate(step: Step, args: list[_Sized | None]) -> _Sized | None:
            return None if None in args else _expanded(step, args, most)  # type: ignore[arg-type]

        variables: list[_Sized | None] = [(x, 1, 0) for x in Polynomial.variables(dimension)]
        return tuple(result and result[0] for result in self.run(variables, constant, operate))

    def __reduce__(self) -> tuple[object, ...]:
        return Program, (self.dimension, self.steps, self.outputs)


def step_slopes(bits: int, step: Step, args: Cell) -> Enclosure:
    """The operation of a step on these arguments, with its derivative by each."""
    return _one_operation(step.op, step.parameter).enclose(args, bits, jacobian=True)


@lru_cache(256)
def _one_operation(op: str, index: int | None) -> Program:
    axes = tuple(range(OPERATIONS[op].arity))
    return Program(len(axes), [*(Step("var", (), axis) for axis in axes), Step(op, axes, index)], [len(axes)])


_Sized = tuple[Polynomial, int, int]
"""A polynomial with estimates of its degree and of the bits in a coefficient."""


def _expanded(step: Step, args: list[_Sized], most_terms: int) -> _Sized | None:
    (a, degree, bits), (b, other_degree, other_bits) = args[0], args[-1]
    if step.op in ("add", "sub", "neg"):
        result = a + b if step.op == "add" else a - b if step.op == "sub" else -a
        return result, max(degree, other_degree), max(bits, other_bits) + 1
    if step.op == "div" and other_degree == 0 and b.terms:
        return a / next(iter(b.terms.values())), degree, bits + other_bits
    if step.op == "mul":
        degree, bits, terms = degree + other_degree, bits + other_bits + 8, len(a) * len(b)
    elif step.op == "powi" and step.parameter >= 0:
        n = step.parameter
        degree, bits = degree * n, (bits + max(len(a) - 1, 0).bit_length()) * n
        terms = comb(len(a) + n - 1, n) if len(a) and bits <= _MOST_BITS else 1
    else:
        return None
    terms = min(terms, comb(degree + a.dimension, a.dimension)) if bits <= _MOST_BITS else most_terms + 1
    if terms > most_terms or terms * bits > _MOST_BITS << 8:
        return None
    return (a * b if step.op == "mul" else a**step.parameter), degree, bits
