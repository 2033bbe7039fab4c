"""Whether the steps of a program stay in their domains on a cell, where plain intervals overshoot an edge."""

from collections.abc import Callable
from fractions import Fraction

from cara.arithmetic import OPERATIONS, Box, Cell, Interval, Regularity, precision
from cara.arithmetic.bernstein import bernstein_bounds
from cara.arithmetic.exact import Exact
from cara.arithmetic.operations import range_of, regularity_of
from cara.formulas import Program
from cara.formulas.exact import exact_steps
from cara.formulas.steps import Step, pruned

_MOST_STEPS = 200


class Guards:
    """The steps of a program that are not smooth everywhere.

    If its inputs are just the variables, steps are also bounded exactly: polynomials by their coefficients, and what is
    monotone by its values at two corners. So sqrt(x − x²) is seen to be defined on [0, 1], and sqrt(sin x) on [0, π].

    Attributes:
        places: Those of their arguments.
        has_jumps: Whether one of them is a jump.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        guarded = (step for step in program.steps if step.args and OPERATIONS[step.op].regularity)
        self.places = sorted({a for op, args, n in guarded if op != "powi" or n < 0 for a in args})
        self.has_jumps = any(step.op == "step" for step in program.steps)
        self._arguments = Program(program.dimension, *pruned(program.steps, self.places))
        self._every_step = Program(program.dimension, program.steps, range(len(program.steps)))
        self._rounded_off = _rounded_off_kinks(program)

    def regularity(self, box: Box, inputs: Cell, accuracy: int, wanted: Regularity) -> Regularity:
        """What is proven on a cell of the domain, on which these intervals hold the inputs."""
        bits = accuracy + 2 * box.bits + 64
        found = self._program.enclose(inputs, bits).regularity
        if found >= wanted or found is Regularity.UNDEFINED:
            return found
        ranges = self._polynomial_ranges(box.outer(bits), bits) if len(inputs) == box.dimension else {}
        found = self._run(inputs, bits, lambda place, _: ranges.get(place))
        if found is not Regularity.PARTIAL or len(inputs) > box.dimension or len(self._program.steps) > _MOST_STEPS:
            return found
        corners = _Corners(self._every_step, box, inputs, bits)
        return self._run(inputs, bits, lambda place, value: corners.range(place, value) or ranges.get(place))

    def _polynomial_ranges(self, box: Box, bits: int) -> dict[int, Interval]:
        pairs = zip(self.places, self._arguments.polynomials, strict=True)
        found = [(place, bernstein_bounds(polynomial, box)) for place, polynomial in pairs if polynomial]
        with precision(bits):
            return {place: Interval(*ends) for place, ends in found if ends}

    def _run(self, inputs: Cell, bits: int, known: Callable[[int, Interval], Interval | None]) -> Regularity:
        """Interval arithmetic, in which each step is narrowed by what else is `known` of it while all is defined."""
        constants, values, worst = self._program.constants(bits), list[Interval](), Regularity.SMOOTH
        for place, (op, args, parameter) in enumerate(self._program.steps):
            if place in constants or op == "var":
                value = inputs[parameter] if op == "var" else constants[place]
            else:
                given = [values[arg] for arg in args]
                with precision(bits):
                    if place not in self._rounded_off:
                        worst = min(worst, regularity_of(op, given, parameter))
                    if worst is Regularity.UNDEFINED:
                        break
                    value = range_of(op, given, parameter)
            if worst > Regularity.PARTIAL and (narrow := known(place, value)):
                value = value.intersection(narrow) or value
            values.append(value)
        return worst


class _Corners:
    """Exact bounds of the steps that are monotone on a cell."""

    def __init__(self, every_step: Program, box: Box, inputs: Cell, bits: int) -> None:
        self._steps = every_step.steps
        self._box = box
        self._bits = bits
        self._slopes = every_step.enclose(inputs, bits, jacobian=True).jacobian
        self._values: dict[tuple[bool, ...], list[Exact | None]] = {}

    def range(self, place: int, value: Interval) -> Interval | None:
        """For a step that is proven to be continuous on the cell. It is worth the cost only across an edge."""
        if not any(value.lo < edge < value.hi for edge in (-1, 0, 1)):
            return None
        rises = []
        for slope, width in zip(self._slopes[place], self._box.widths, strict=True):
            if width and not (slope.is_bounded and (slope.lo >= 0 or slope.hi <= 0)):
                return None
            rises.append(not width or bool(slope.lo >= 0))
        low, high = (self._at(tuple(rise == upper for rise in rises), place) for upper in (False, True))
        return low and high and low.hull(high)

    def _at(self, corner: tuple[bool, ...], place: int) -> Interval | None:
        if corner not in self._values:
            point = [ends[upper] for ends, upper in zip(self._box.ends, corner, strict=True)]
            self._values[corner] = exact_steps(self._steps, point)
        if (value := self._values[corner][place]) is None:
            return None
        ball = value.ball(self._bits)
        with precision(self._bits):
            return Interval.from_ball(ball)


def with_kinks_shown(program: Program) -> Program:
    """A program that is C¹ by the table only where this one is analytic.

    The table calls u·|u| and the powers of u above 1 smooth at u = 0, so |u| becomes an output. So does every kink.
    """
    steps = list(program.steps)
    steps += [Step("abs", step.args[:1]) for step in program.steps if step.op in ("pow", "signed_square")]
    return Program(program.dimension, steps, range(len(steps)))


def _rounded_off_kinks(program: Program) -> set[int]:
    """The steps |u|, max(u, 0) and min(u, 0) that are only raised to constant powers above 1, which makes them C¹."""
    steps = program.steps

    def constant(place: int) -> Fraction | None:
        return value if isinstance(value := steps[place].parameter, Fraction) else None

    kinks = {
        place
        for place, (op, args, _) in enumerate(steps)
        if op == "abs" or (op in ("min", "max") and any(constant(arg) == 0 for arg in args))
    }
    for op, args, parameter in steps:
        exponent = parameter if op == "powi" else constant(args[1]) if op == "pow" else None
        if exponent is None or exponent <= 1:
            kinks.difference_update(args)
    return kinks.difference(program.outputs)
