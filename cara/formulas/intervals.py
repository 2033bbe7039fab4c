"""Running straight-line code on intervals."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import product
from typing import Any

from cara.arithmetic import OPERATIONS, WHOLE_LINE, Cell, Interval, Regularity, precision
from cara.formulas.steps import Step
from cara.reals import Real

_MOST_PIECES = 4
_Line = tuple[int, Callable[..., Interval], Callable[..., Regularity] | None, int, int | None]


def _bound(function: Callable[..., Any], index: int | None) -> Callable[..., Any]:
    return function if index is None else partial(lambda f, n, x: f(x, n), function, index)


class IntervalCode:
    """Steps, ready to run on cells. The parts without variables are computed once for each precision."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self._steps = steps
        self._variables = [(place, step.parameter) for place, step in enumerate(steps) if step.op == "var"]
        self._prepared: dict[int, tuple[list[Any], list[_Line]]] = {}

    def prepared(self, bits: int) -> tuple[list[Any], list[_Line]]:
        """For each step its constant enclosure or None, and the lines that remain to be run."""
        bits += -bits % 32
        if (found := self._prepared.get(bits)) is None:
            if len(self._prepared) > 16:
                self._prepared = {}
            found = self._prepared[bits] = self._prepare(bits)
        return found

    def _prepare(self, bits: int) -> tuple[list[Any], list[_Line]]:
        values: list[Any] = [p.enclosure(bits) if isinstance(p, Real) else None for _, _, p in self._steps]
        lines: list[_Line] = []
        with precision(bits):
            for place, (op, args, parameter) in enumerate(self._steps):
                if op == "const" and values[place] is None:
                    values[place] = Interval(parameter)
                elif args:
                    operation, inputs = OPERATIONS[op], [values[arg] for arg in args]
                    function = _bound(operation.interval, parameter)
                    check = operation.regularity and _bound(operation.regularity, parameter)
                    if op == "powi" and parameter >= 0:
                        check = None
                    # A constant at a kink, such as sqrt(0), is as smooth as any other.
                    if all(inputs) and (check is None or check(*inputs) >= Regularity.CONTINUOUS):
                        values[place] = function(*inputs)
                    else:
                        lines.append((place, function, check, args[0], args[1] if len(args) > 1 else None))
        return values, lines

    def run(self, cell: Cell, bits: int, guarded: int) -> tuple[list[Interval], Regularity]:
        """The interval of every step, and the regularity of the first `guarded` steps."""
        constants, lines = self.prepared(bits)
        values, regularity = constants[:], Regularity.SMOOTH
        for place, axis in self._variables:
            values[place] = cell[axis]
        with precision(bits):
            for place, function, check, first, second in lines:
                inputs = (values[first],) if second is None else (values[first], values[second])
                if check is not None and (found := check(*inputs)) is not Regularity.SMOOTH:
                    if place < guarded:
                        regularity = min(regularity, found)
                        if found is Regularity.UNDEFINED:
                            break
                    elif found is Regularity.UNDEFINED:
                        values[place] = WHOLE_LINE
                        continue
                values[place] = function(*inputs)
        return values, regularity

    def skips_zero(self, values: list[Interval], outputs: Sequence[int], bits: int) -> bool:
        """Whether an output avoids 0 when, in the run that gave `values`, each pole cuts its range into pieces."""
        pieces: dict[int, list[Interval]] = {}
        with precision(bits):
            for place, function, check, _, _ in self.prepared(bits)[1]:
                op, args, parameter = self._steps[place]
                if place > max(outputs):
                    break
                split = OPERATIONS[op].pieces
                found: list[Interval] = []
                for inputs in product(*(pieces.get(arg, (values[arg],)) for arg in args)):
                    regularity = check(*inputs) if check else Regularity.SMOOTH
                    if regularity is Regularity.PARTIAL and split is not None:
                        found += _bound(split, parameter)(*inputs)
                    elif regularity is not Regularity.UNDEFINED:
                        found.append(function(*inputs))
                pieces[place] = found if len(found) <= _MOST_PIECES else [reduce(Interval.hull, found)]
        return any(not any(piece.has_zero for piece in pieces.get(output, (values[output],))) for output in outputs)
