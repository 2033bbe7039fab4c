"""The three operators on a field. All need the orbit to stay in the closed box of the field from the time 0 on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from cara.arithmetic import Box
from cara.errors import InvalidInput, SpaceMismatch
from cara.flows.field import Field
from cara.flows.maps import FlowMapSource, position
from cara.flows.trajectories import TrajectorySource
from cara.formulas import Formula, parse_system
from cara.formulas.reading.items import named
from cara.formulas.reading.sides import by_variable, listed_sides
from cara.functions import C1_FUNCTIONS, C1Function
from cara.names import DISCRETE, LazyList, Operator, Representation, lists, product, require_order
from cara.reals import REALS, Real
from cara.sets.compact import coordinates

Y = TypeVar("Y")


class _OnField(Operator[Any, Y]):
    """An operator of a field and two more arguments, the first of which may be given in a shorter way."""

    def __init__(
        self,
        function: Callable[..., Y],
        inputs: tuple[Representation, Representation],
        codomain: Representation,
        expand: Callable[[C1Function, Any], object],
    ) -> None:
        super().__init__(function, product(C1_FUNCTIONS, *inputs), codomain)
        self._expand = expand

    def __call__(self, *arguments: object, **options: object) -> Y:
        if len(arguments) == 3 and isinstance(arguments[0], C1Function):
            arguments = (arguments[0], self._expand(arguments[0], arguments[1]), arguments[2])
        return super().__call__(*arguments, **options)


def _in_order(f: C1Function, start: Any) -> Any:
    """A dict as the list of its values for the variables; anything else as it is."""
    require_order(start, "the start")
    if not isinstance(start, Mapping):
        return start
    values = named(start, "the start")
    if values.keys() != set(f.variables):
        raise InvalidInput(f"the start names {', '.join(values)}, but the variables are {', '.join(f.variables)}")
    return [values[name] for name in f.variables]


def _box(sides: Any, names: Sequence[str]) -> Box:
    """Read as the box of `C1Function.parse` is."""
    return sides if isinstance(sides, Box) else parse_system("0", by_variable(*listed_sides(sides), names)).box


def _as_point(f: C1Function, start: Any) -> object:
    return _in_order(f, start) if isinstance(start, Iterable) and not isinstance(start, str) else (start,)


def _as_function(f: C1Function, start: Any) -> object:
    if not isinstance(start, Box | list | tuple | Mapping):
        return start
    if isinstance(start, Mapping):  # two numbers in it are no pair of ends
        box = parse_system("0", by_variable(_in_order(f, start), False, f.variables)).box
    else:
        box = _box(start, f.variables)
    if box.dimension != f.dimension or not f.box.encloses(box):
        raise InvalidInput(f"the starting points, {box}, do not lie in the box of the field, {f.box}")
    return C1Function.from_formulas([Formula.variable(name) for name in f.variables], box, f.variables)


def _checked(f: C1Function, start: Sequence[Real]) -> Sequence[Real]:
    """A name must be read to learn its length, so that waits."""
    check = partial(coordinates, start, f.dimension)
    return LazyList(check) if isinstance(start, LazyList) else check()


def _flow(f: C1Function, start: Sequence[Real], time: Real) -> tuple[Real, ...]:
    """`flow(f, start, t)`: x(t) as Reals, where x′ = f(x) and x(0) = start. The time may be negative.

    The start is a tuple, a dict from the variables, or in one variable a number.

    Their digits raise `DomainError` if the orbit is proven to leave the box of f before that time, and `Undecided`
    if it cannot be followed, as at a kink or a pole. Both say when and why.
    """
    return position(Field(f), _checked(f, start), time)


def _trajectory(f: C1Function, start: Sequence[Real], times: Any) -> C1Function:
    """`trajectory(f, start, (a, b))`: the C¹ function t ↦ x(t) on [a, b], where x′ = f(x) and x(0) = start.

    Whatever needs a time that the orbit does not reach raises what `flow` does.
    """
    if not isinstance(times, Box) and (isinstance(times, str) or not isinstance(times, Iterable)):
        raise SpaceMismatch(f"trajectory takes its times as a pair, such as (0, 10), not {type(times).__name__}")
    box = times if isinstance(times, Box) else _box([times], ["t"])
    if box.dimension != 1:
        raise InvalidInput(f"the times of a trajectory are one range, not {box}")
    first, last = map(Real, box.ends[0])
    return C1Function(TrajectorySource(Field(f), _checked(f, start), first, last), box, ["t"])


def _flow_map(f: C1Function, start: C1Function, time: Real) -> C1Function:
    """`flow_map(f, start, t)`: the C¹ function p ↦ x(t), where x′ = f(x) and x(0) = start(p).

    For a box as start, x(0) = p. Whatever meets an orbit that does not reach the time t raises what `flow` does.
    """
    return C1Function(FlowMapSource(Field(f), start, time), start.box, start.variables)


flow: Operator[Any, tuple[Real, ...]] = _OnField(_flow, (lists(REALS), REALS), lists(REALS), _as_point)
trajectory: Operator[Any, C1Function] = _OnField(_trajectory, (lists(REALS), DISCRETE), C1_FUNCTIONS, _as_point)
flow_map: Operator[Any, C1Function] = _OnField(_flow_map, (C1_FUNCTIONS, REALS), C1_FUNCTIONS, _as_function)
