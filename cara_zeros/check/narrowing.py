"""Narrowing a cell by solving each step of a formula for its arguments. No zero is lost."""

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

from cara.arithmetic import OPERATIONS, WHOLE_LINE, Cell, Interval, Regularity, precision
from cara.formulas import Program, Step

_ZERO = Interval(0)
_POSITIVE = abs(WHOLE_LINE)
_INVERSES = {"exp": "log", "log": "exp", "sinh": "asinh", "asinh": "sinh", "atanh": "tanh", "neg": "neg"}


def narrowed(program: Program, cell: Cell, bits: int) -> Cell | None:
    """A part of the cell that holds all its zeros, or None if it has none."""
    constants = program.constants(bits)
    values: list[Interval] = []
    with precision(bits):
        for place, (op, args, parameter) in enumerate(program.steps):
            if op == "var" or place in constants:
                values.append(cell[parameter] if op == "var" else constants[place])
                continue
            operation, inputs = OPERATIONS[op], [values[arg] for arg in args]
            if operation.indexed:
                inputs.append(parameter)
            if operation.regularity and operation.regularity(*inputs) is Regularity.UNDEFINED:
                return None
            values.append(operation.interval(*inputs))
        if not all(values[output].has_zero for output in program.outputs):
            return None
        changed, result = set(program.outputs), list(cell)
        for output in program.outputs:
            values[output] = _ZERO
        for place in range(len(values) - 1, -1, -1):
            if place not in changed:
                continue
            step = program.steps[place]
            if step.op == "var":
                result[step.parameter] = values[place]
            for which, arg in enumerate(step.args):
                if arg in constants:
                    continue
                value = _cut(values[arg], _preimage(step, which, values[place], values[step.args[which - 1]]))
                if value is None:
                    return None
                if value != values[arg]:
                    values[arg] = value
                    changed.add(arg)
    return result


def _cut(value: Interval, pieces: Iterable[Interval]) -> Interval | None:
    parts = [part for piece in pieces if (part := value.intersection(piece))]
    return reduce(Interval.hull, parts) if parts else None


def _preimage(step: Step, which: int, result: Interval, other: Interval) -> list[Interval]:
    """Intervals that cover argument number `which`, given the result and, if there are two, the other argument."""
    match step.op:
        case "add":
            return [result - other]
        case "sub":
            return [other - result if which else result + other]
        case "mul":
            return _quotients(result, other)
        case "div":
            return _quotients(other, result) if which else [result * other]
        case "sqrt":
            return [result**2]
        case "abs":
            return [result, -result]
        case "powi" if step.parameter > 0:
            above = _root(result, step.parameter)
            return above + [-root for root in (_root(-result, step.parameter) if step.parameter % 2 else above)]
        case op if op in _INVERSES:
            return [OPERATIONS[_INVERSES[op]].interval(result)]
    return [WHOLE_LINE]


def _quotients(product: Interval, factor: Interval) -> list[Interval]:
    """The x with x · factor = product. If both may be 0, that is every x."""
    if not factor.has_zero:
        return [product / factor]
    if product.has_zero:
        return [WHOLE_LINE]
    return [product / side for ray in (_POSITIVE, -_POSITIVE) if (side := factor.intersection(ray)) and side != _ZERO]


def _root(power: Interval, degree: int) -> list[Interval]:
    """The x ≥ 0 with x**degree in `power`."""
    if (part := power.intersection(_POSITIVE)) is None:
        return []
    if degree == 2:
        return [OPERATIONS["sqrt"].interval(part)]
    return [OPERATIONS["pow"].interval(part, Interval(Fraction(1, degree)))]
