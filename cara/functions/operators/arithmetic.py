"""Operators that make functions of functions, and evaluation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from cara.arithmetic import Box
from cara.errors import InvalidInput
from cara.functions.function import (
    C1_FUNCTIONS,
    CONTINUOUS_FUNCTIONS,
    C1Function,
    ContinuousFunction,
    definition_of,
    joined,
)
from cara.functions.operators.graded import KeepsC1, KeepsSmooth
from cara.functions.sources.combining import common_box
from cara.functions.sources.definition import Definition
from cara.listed import require_order
from cara.names import LazyList, lists, operator, product
from cara.reals import REALS, Real


class Binary(KeepsC1):
    """An operator on two functions, whose result is as smooth as they are."""

    def __init__(self, function: Callable[[Any, Any], Any]) -> None:
        super().__init__(function, product(CONTINUOUS_FUNCTIONS, CONTINUOUS_FUNCTIONS))


@Binary
def add_functions(f: ContinuousFunction, g: ContinuousFunction) -> ContinuousFunction:
    """`f + g`, for functions on one box."""
    return f + g


@Binary
def multiply_functions(f: ContinuousFunction, g: ContinuousFunction) -> ContinuousFunction:
    """`f * g`, component by component, for functions on one box."""
    return f * g


@Binary
def compose(f: ContinuousFunction, g: ContinuousFunction) -> Any:
    """`f @ g`: f after g. The values of g must lie in the box of f."""
    return f @ g


@Binary
def stack(f: ContinuousFunction, g: ContinuousFunction) -> ContinuousFunction:
    """The function with the components of f and then those of g, on their common box."""
    definitions = first, second = definition_of(f), definition_of(g)
    return joined(Definition(common_box(definitions), lambda: first.formulas + second.formulas, definitions), f, g)


@operator(product(CONTINUOUS_FUNCTIONS, lists(REALS)), lists(REALS))
def evaluate(f: ContinuousFunction, point: Sequence[Real]) -> Sequence[Real]:
    """The values of a function at a point of its box: `evaluate(f, (x, y))` is `f(x, y)`, as a lazy list."""
    return LazyList(lambda: f(*point))


def family(
    equations: str | Iterable[Any], box: Box | Mapping[Any, Any] | None, parameters: str | Sequence[str]
) -> KeepsSmooth:
    """The operator that takes a real for each parameter to the map with those coefficients.

    `family("x^2 - a", {"x": (0, 2)}, "a")(pi)` is x² − π. The other arguments are those of `C1Function.parse`.
    """
    require_order(parameters, "the parameters")
    names = (parameters,) if isinstance(parameters, str) else tuple(parameters)
    if not names or len(set(names)) < len(names):
        raise InvalidInput("a family needs one parameter or more, with different names")
    texts = (
        list(equations) if isinstance(equations, Iterable) and not isinstance(equations, str | Mapping) else equations
    )

    def member(*values: Real) -> C1Function:
        return C1Function.parse(texts, box, dict(zip(names, values, strict=True)))

    domain = REALS if len(names) == 1 else product(*[REALS] * len(names))
    return KeepsSmooth(member, domain, C1_FUNCTIONS, title=f"family in {', '.join(map(str, names))}")
