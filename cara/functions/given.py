"""What users give as the box of a function, or in the place of a function."""

from collections.abc import Callable, Collection, Iterable, Mapping
from inspect import signature
from typing import Any, NoReturn

from cara.arithmetic import Box, rational
from cara.errors import InvalidInput, SpaceMismatch
from cara.formulas import default_variables, parse_system
from cara.formulas.reading.sides import listed_sides
from cara.formulas.reading.signatures import further_arguments
from cara.listed import is_unordered, require_order
from cara.names.representation import representation_of
from cara.reals import RealBox


def _is_formula(end: object) -> bool:
    if isinstance(end, str):
        try:
            rational(end)
        except InvalidInput:
            return True
    return False


def given_box(box: Any, read: Callable[[Any], Any] = lambda sides: sides) -> Box:
    """From a `Box`, a list of pairs that goes through `read`, or one pair. An end may be a formula, such as "pi"."""
    if isinstance(box, Mapping):
        raise InvalidInput(
            "only formulas have named variables. Here the box is a list with a pair for each argument, in their "
            "order, as in [(0, 1), (2, 3)]"
        )
    if isinstance(box, Box | str) or not isinstance(box, Iterable):
        return RealBox.of(box)
    require_order(box, "the box")
    sides = list(box)
    sides = read([sides] if is_one_pair(box) else sides)
    if any(_is_formula(end) for side in sides if isinstance(side, tuple | list) for end in side):
        return parse_system("0", dict(zip(default_variables(len(sides)), sides, strict=True))).box
    return RealBox.of(sides)


def require_one_argument(function: Callable[..., Any], args: Any) -> None:
    """To `parse`, one pair is the range of all variables. So with such a box, f(x, y) must not pass for rhs(t, y)."""
    try:
        given = signature(function)
    except (TypeError, ValueError):
        return
    try:
        given.bind(None, *further_arguments(function, args))
    except TypeError:
        raise InvalidInput(
            "one pair is the box of a function of one argument. Give a list with a pair for each variable, as in "
            "[(0, 1), (0, 1)]"
        ) from None


def is_one_pair(box: object) -> bool:
    """Whether the box is just (lower, upper). An iterator is not looked at."""
    if not isinstance(box, Collection) or isinstance(box, Box | Mapping | str | bytes):
        return False
    return not any(map(is_unordered, (box, *box))) and listed_sides(box)[1]


def refuse_as_function(title: str, value: object) -> NoReturn:
    """Raise `SpaceMismatch` for a value that is no function on a box, and say how to make one of it."""
    message = f"expected one of the {title}, not {type(value).__name__}"
    if isinstance(value, str):
        raise SpaceMismatch(f"{message}. Give it a box: C1Function.parse(text, (0, 1))")
    if callable(value) and representation_of(value) is None:
        raise SpaceMismatch(f"{message}. Give it a box: C1Function.from_callable(function, [(0, 1)])")
    raise SpaceMismatch(message)
