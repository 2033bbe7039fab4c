"""Where formulas are defined, as far as one enclosure shows it.

A formula has no value where a part of it has none. NumPy goes on with a NaN or an infinity, and some of its steps, such
as a comparison, make a number of that again. Such a step is followed only if its argument is defined on the whole box.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from attrs import define, field

from cara.arithmetic import OPERATIONS, WHOLE_LINE, Interval, Regularity, precision
from cara.arithmetic.interval import between
from cara.arithmetic.operations import range_of, regularity_of
from cara.errors import WrongType
from cara.reals import Real

_BITS = 64
_SPOKEN = {"div": "a quotient", "powi": "a negative power", "pow": "a power"}


def regularity(node: Any, inputs: list[Interval]) -> Regularity:
    """That of the last operation of a formula, on these arguments. A jump is defined, and is let pass."""
    with precision(_BITS):
        return Regularity.SMOOTH if node.op == "step" else regularity_of(node.op, inputs, node.parameter)


def plain_range(node: Any) -> Interval:
    """The value of a rational constant; for any other formula, the whole line."""
    with precision(_BITS):
        return WHOLE_LINE if node.exact is None else Interval(node.exact)


def has_edge(node: Any) -> bool:
    """Whether an operation may be undefined, if all that is known of its arguments is which are rational."""
    if not node.args or OPERATIONS[node.op].regularity is None:
        return False
    return regularity(node, list(map(plain_range, node.args))) < Regularity.CONTINUOUS


def undefined_part(
    formula: Any, ranges: Mapping[str, Interval] | None = None, known: dict[int, Interval] | None = None
) -> Any:
    """A subformula that may be undefined; None if none is.

    Args:
        formula: A real formula.
        ranges: Those of its variables. One that has none is any real.
        known: By their ids, enclosures of nodes that need no look. More are added.
    """
    values = {} if known is None else known
    nodes = [node for node in formula.nodes() if id(node) not in values]
    for node in nodes if known is not None or any(map(has_edge, nodes)) else ():
        if node.op == "var":
            values[id(node)] = (ranges or {}).get(node.parameter, WHOLE_LINE)
        elif not node.args:
            values[id(node)] = plain_range(node) if node.exact is not None else node.parameter.enclosure(_BITS)
        elif regularity(node, inputs := [values[id(arg)] for arg in node.args]) < Regularity.CONTINUOUS:
            return node
        else:
            is_square = node.op == "mul" and node.args[0] is node.args[1]
            with precision(_BITS):
                values[id(node)] = inputs[0] ** 2 if is_square else range_of(node.op, inputs, node.parameter)
    return None


@define
class Demands:
    """The formulas that must be defined on a box that is not known yet.

    Attributes:
        waiting: Each, with the message for the case that it may not be. In that, {} is the part at fault.
    """

    waiting: list[tuple[Any, str]] = field(factory=list)

    def check(self, variables: Iterable[str], ends: Iterable[tuple[Any, Any]]) -> None:
        """Refuse unless each is defined between these ends, of which None is no bound.

        Raises:
            WrongType: With the message of the first that may not be.
        """
        ranges = {name: _hull(*pair) for name, pair in zip(variables, ends, strict=True)} if self.waiting else {}
        known = dict[int, Interval]()
        for formula, message in self.waiting:
            if (node := undefined_part(formula, ranges, known)) is not None:
                raise WrongType(message.format(_SPOKEN.get(node.op, node.op)))


def _hull(lower: Any, upper: Any) -> Interval:
    low, high = (WHOLE_LINE if end is None else Real(end).enclosure(_BITS) for end in (lower, upper))
    return between(low.lo, high.hi)


_demands: ContextVar[Demands | None] = ContextVar("demands", default=None)


@contextmanager
def demands() -> Iterator[Demands]:
    """Within this, `require_defined` only takes note. The caller must `check` the notes."""
    token = _demands.set(noted := Demands())
    try:
        yield noted
    finally:
        _demands.reset(token)


def require_defined(formula: Any, message: str) -> None:
    """Refuse a formula that may be undefined: on the box of the system that is being read, or else anywhere."""
    if (noted := _demands.get()) is None:
        Demands([(formula, message)]).check((), ())
    else:
        noted.waiting.append((formula, message))
