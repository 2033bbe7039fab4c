"""Derivatives of smooth functions. They are smooth again, so they can be taken to any order.

What is computed from one raises `DomainError` or `Undecided` unless the function is proven to be smooth on its box.
"""

from collections.abc import Sequence

from cara.effort import question
from cara.errors import InvalidInput
from cara.formulas import Formula
from cara.functions.function import C1Function, axis_of, definition_of
from cara.functions.smooth import SMOOTH_FUNCTIONS
from cara.functions.sources.base import Source
from cara.functions.sources.definition import Definition
from cara.names import Operator, operator

_HIGHEST_ORDER = 10_000


class _Derivative(Operator[C1Function, C1Function]):
    def __call__(self, *arguments: object, **options: object) -> C1Function:
        """The variables may follow the function. They are no part of the domain, so `zeros @ derivative` composes."""
        more = {"variables": arguments[1:]} if arguments[1:] else {}
        return super().__call__(*arguments[:1], **more, **options)


def _derivative(f: C1Function, *, variables: Sequence[int | str] = (), order: int = 1) -> C1Function:
    """The derivative of each component: `derivative(f)`, `derivative(f, "y", order=3)`, `derivative(f, "x", "y")`.

    It is taken `order` times by each variable, which is given by its name or its position from 0. That of a function
    of one variable may be left out.
    """
    if not variables and f.dimension > 1:
        raise InvalidInput(
            f"say by which of {', '.join(f.variables)} to differentiate, as in derivative(f, {f.variables[0]!r}); "
            "or see gradient"
        )
    if not isinstance(order, int) or not 0 <= order <= _HIGHEST_ORDER:
        raise InvalidInput(f"the order of a derivative is an integer from 0 to {_HIGHEST_ORDER:,}, not {order!r}")
    if f.dimension == 1 and len(variables) == 1 and isinstance(n := variables[0], int) and n > 0:
        raise InvalidInput(f"there is no variable number {n}; for that order, write derivative(f, order={n})")
    axes, definition = [axis_of(f, variable) for variable in variables or (0,)], definition_of(f)

    def make() -> Source:
        source = definition.source
        with question() as budget:
            for axis in sorted(axes * order):
                source = source.partial(f.box, axis)
                budget.check("differentiating a function")
        return source

    return C1Function(Definition(f.box, make, [definition]), f.box, f.variables)


derivative: Operator[C1Function, C1Function] = _Derivative(_derivative, SMOOTH_FUNCTIONS, SMOOTH_FUNCTIONS)


@operator(SMOOTH_FUNCTIONS, SMOOTH_FUNCTIONS)
def gradient(f: C1Function) -> C1Function:
    """The derivative by each variable, for each component in turn. So `gradient @ gradient` gives the Hessian."""
    definition = definition_of(f)

    def make() -> list[Formula]:
        columns = (Definition.of(definition.source.partial(f.box, axis), f.box) for axis in range(f.dimension))
        return [entry for row in zip(*(column.formulas for column in columns), strict=True) for entry in row]

    return C1Function(Definition(f.box, make, [definition]), f.box, f.variables)
