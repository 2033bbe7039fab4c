"""The space of continuous maps between two represented spaces, with evaluation and currying."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from typing_extensions import TypeVar

from cara.errors import SpaceMismatch, WrongType
from cara.locks import cached_property
from cara.names.dialogues import applied, tabulated
from cara.names.name import Name, postponed
from cara.names.operators import (
    Operator,
    checked_constructions,
    on_whole,
    require_operators,
    require_single_valued,
    spread,
)
from cara.names.representation import Point, Representation, require_representations
from cara.names.routes import contravariant, find_route, fits, no_translation
from cara.names.spaces import product

X = TypeVar("X", default=Any)
Y = TypeVar("Y", default=Any)


class Map(Operator[X, Y]):
    """A point of `maps(domain, codomain)`: a single-valued operator that has a name. `maps(X, Y).coerce` makes one."""

    @cached_property
    def name(self) -> Name:
        """Its name; `maps` says what the terms mean."""

        def realizer(argument: Name) -> Name:
            return postponed(lambda: self.codomain.name(self(self.domain.point(argument))))

        return tabulated(realizer, termwise=self.codomain.termwise)

    def __repr__(self) -> str:
        return f"<Map {self.title}: {self.domain.title} → {self.codomain.title}>"


def _map(function: Callable[[Any], Y], domain: Representation[X], codomain: Representation[Y], title: str) -> Map[X, Y]:
    """Of a function that takes a point of a product as one tuple."""
    return Map(spread(function, domain), domain, codomain, title=title)


@cache
def maps(domain: Representation[X], codomain: Representation[Y]) -> Representation[Map[X, Y]]:
    """The continuous maps from one space to another. Its points are `Map`s, which can be called and composed.

    An operator that is not multivalued stands for one, and so does a Python function whose value depends on the point
    alone. A name lists the replies of the map to all questions of the form "given these terms of the input, what is
    that term of the output?": it gives the term, or asks for another. So all terms must be of kinds that words know.
    """
    require_representations(domain, codomain)
    first, second = (f"({x.title})" if x.construction is maps else x.title for x in (domain, codomain))
    title = f"maps from {first} to {second}"

    def from_name(name: Name) -> Map[X, Y]:
        def value(x: X) -> Y:
            return codomain.point(applied(name, domain.name(x), termwise=codomain.termwise))

        point = _map(value, domain, codomain, "given by a name")
        point.__dict__["name"] = name
        return point

    def convert(value: Any) -> Map[X, Y]:
        if isinstance(value, Map) and value.domain is domain and value.codomain is codomain:
            return value
        if not isinstance(value, Operator):
            if not callable(value) or isinstance(value, Point | type):
                raise SpaceMismatch(f"expected one of the {title}, not {type(value).__name__}")
            return Map(value, domain, codomain)
        require_single_valued(value)
        if find_route(domain, value.domain) is None:
            raise SpaceMismatch(f"{value.title} is not one of the {title}: {no_translation(domain, value.domain)}")
        if not fits(value.codomain, codomain):
            raise SpaceMismatch(f"{value.title} is not one of the {title}: {no_translation(value.codomain, codomain)}")
        return _map(lambda x: codomain.coerce(value(x)), domain, codomain, value.title)

    return Representation(
        title,
        from_name=from_name,
        to_name=lambda point: point.name,
        convert=convert,
        parts=(domain, codomain),
        construction=maps,
        termwise=True,
    )


contravariant.add(maps)
checked_constructions.add(maps)


def evaluation(domain: Representation[X], codomain: Representation[Y]) -> Operator[tuple[Any, ...], Y]:
    """The operator that sends a map f and a point x to f(x)."""
    return Operator(lambda f, x: f(x), product(maps(domain, codomain), domain), codomain, title="evaluation")


def curry(operator: Operator[Any, Y]) -> Operator[Any, Map[Any, Y]]:
    """The operator that fixes the first argument of another: `curry(f)(x)` is the map y ↦ f(x, y).

    If there are more than two arguments, the map takes all the others.

    Raises:
        SpaceMismatch: If the operator has fewer than two arguments, or is multivalued.
    """
    require_operators(operator)
    require_single_valued(operator)
    if len(operator.inputs) < 2:
        raise SpaceMismatch(f"curry needs an operator of two arguments or more, and {operator.title} has fewer")
    first, *others = operator.inputs
    rest, title = others[0] if len(others) == 1 else product(*others), f"curry({operator.title})"

    def fixed(x: object) -> Map[Any, Y]:
        return _map(
            lambda y: operator(x, y) if len(others) == 1 else operator(x, *y), rest, operator.codomain, f"{title}(…)"
        )

    return on_whole(fixed, first, maps(rest, operator.codomain), title)


def uncurry(operator: Operator) -> Operator[tuple[Any, ...], Any]:
    """The inverse of `curry`: `uncurry(g)(x, y)` is g(x)(y), and `uncurry(g)(x, y, z)` is g(x)(y, z).

    Raises:
        WrongType: If the values of the operator are not maps.
    """
    require_operators(operator)
    if operator.codomain.construction is not maps:
        raise WrongType(f"uncurry needs an operator that gives maps; {operator.title} gives {operator.codomain.title}")
    rest, codomain = operator.codomain.parts
    others = rest.parts if rest.construction is product and len(rest.parts) > 1 else (rest,)
    return Operator(
        lambda x, *y: operator(x)(y[0] if len(y) == 1 else y),
        product(operator.domain, *others),
        codomain,
        title=f"uncurry({operator.title})",
        multivalued=operator.multivalued,
    )
