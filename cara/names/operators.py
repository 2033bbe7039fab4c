"""Operators: maps between represented spaces that read finitely much input for each piece of output."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, cast

from typing_extensions import TypeVar

from cara.errors import InvalidInput, SpaceMismatch, WrongType
from cara.names.name import Name, postponed
from cara.names.nesting import nested
from cara.names.representation import Representation, representation_of, require_representations
from cara.names.routes import find_route, fits, no_translation
from cara.names.spaces import product
from cara.wording import counted

X = TypeVar("X", default=Any)
Y = TypeVar("Y", default=Any)
Z = TypeVar("Z", default=Any)
_Map = Callable[[Any], Any]

_LONGEST_TITLE = 1000

checked_constructions: set[object] = set()
"""The constructions whose `coerce` is applied to every result. A tuple, list or sequence is passed on as it is."""


class Operator(Generic[X, Y]):
    """A computable map from the points of `domain` to those of `codomain`.

    Call it on points; an argument in another representation is translated first. `g @ f` is "g after f",
    `f & g` sends x to (f(x), g(x)), and `f * g` sends (x, y) to (f(x), g(y)).

    Args:
        function: The map on points. If the domain is a product, it takes one argument for each part.
        domain: The representation of its inputs.
        codomain: The representation of its outputs.
        title: Its name in messages; by default the function's.
        multivalued: Whether different names of one input may give different, equally valid, outputs.
    """

    def __init__(
        self,
        function: Callable[..., Y],
        domain: Representation[X],
        codomain: Representation[Y],
        *,
        title: str | None = None,
        multivalued: bool = False,
    ) -> None:
        if not callable(function):
            raise WrongType(f"an operator is made from a function, not from {type(function).__name__}")
        require_representations(domain, codomain)
        self._function = function
        self.domain = domain
        self.codomain = codomain
        own_title = function.title if isinstance(function, Operator) else None
        self.title: str = title or own_title or str(getattr(function, "__name__", "operator")).lstrip("_")
        self.multivalued: bool = multivalued or (isinstance(function, Operator) and function.multivalued)
        self.__doc__ = function.__doc__

    @staticmethod
    def from_realizer(
        realizer: Callable[..., Any],
        domain: Representation[X],
        codomain: Representation[Y],
        *,
        title: str | None = None,
        multivalued: bool = False,
    ) -> Operator[X, Y]:
        """An operator from its realizer: a function from a name (one for each part of a product) to a name.

        The realizer may return anything that `Name.of` takes, so it may be a generator.
        """

        def function(*points: object) -> Y:
            return codomain.point(realizer(*(part.name(x) for part, x in zip(_inputs(domain), points, strict=True))))

        function.__doc__ = realizer.__doc__
        title = title or str(getattr(realizer, "__name__", "operator")).lstrip("_")
        return Operator(function, domain, codomain, title=title, multivalued=multivalued)

    @property
    def inputs(self) -> tuple[Representation, ...]:
        """The representation of each argument."""
        return _inputs(self.domain)

    def __call__(self, *arguments: object, **options: object) -> Y:
        """The image of a point. Keyword options go to the function as they are.

        Raises:
            SpaceMismatch: If the arguments are no point of the domain.
        """
        is_product = self.domain.construction is product
        if len(arguments) != 1 and not is_product:
            raise SpaceMismatch(f"{self.title} takes one argument, one of the {self.domain.title}")
        whole = len(arguments) == 1 and (not is_product or isinstance(arguments[0], tuple | list))
        try:
            point = self.domain.coerce(arguments[0] if whole else arguments)
        except SpaceMismatch as error:
            raise SpaceMismatch(f"{self.title}: {error}") from None
        image = self._function(*(cast(tuple[Any], point) if is_product else (point,)), **options)
        construction = self.codomain.construction
        if construction not in checked_constructions and (construction or representation_of(image)) is not None:
            return image
        try:
            return self.codomain.coerce(image)  # a plain value, such as 0 for a real
        except WrongType as error:
            raise SpaceMismatch(f"the result of {self.title}: {error}") from None

    def realize(self, *names: Name) -> Name:
        """The name of the image, from a bare name of each argument. Nothing is read until a term is asked for."""
        if len(names) != len(self.inputs):
            raise SpaceMismatch(f"{self.title} takes {counted(len(self.inputs), 'name')}, not {len(names)}")

        def output() -> Name:
            points = tuple(part.point(name) for part, name in zip(self.inputs, names, strict=True))
            return self.codomain.name(self(points if self.domain.construction is product else points[0]))

        return postponed(output)

    def __matmul__(self, inner: Operator[Z, Any]) -> Operator[Z, Y]:
        if not isinstance(inner, Operator):
            if callable(inner) and not hasattr(inner, "__rmatmul__"):
                raise WrongType(
                    f"@ joins {self.title} to an Operator, not to a {type(inner).__name__}. To apply it to f, write "
                    f"{self.title}(f); to make an operator of a Python function, use cara.names.operator"
                )
            return NotImplemented
        if not fits(inner.codomain, self.domain):
            raise SpaceMismatch(
                f"cannot compose {self.title} @ {inner.title}: {inner.title} gives {inner.codomain.title}, "
                f"{self.title} takes {self.domain.title}, and {no_translation(inner.codomain, self.domain)}"
            )
        return self._joined(
            lambda x: self(inner(x)), inner, inner.domain, self.codomain, f"{self.title} @ {inner.title}"
        )

    def __and__(self, other: Operator[Any, Z]) -> Operator[X, tuple[Any, ...]]:
        if not isinstance(other, Operator):
            return NotImplemented
        domain = self.domain if find_route(self.domain, other.domain) else other.domain
        if find_route(domain, self.domain) is None:
            raise SpaceMismatch(
                f"cannot pair {self.title} & {other.title}: "
                f"one takes {self.domain.title}, the other {other.domain.title}"
            )
        codomain = product(self.codomain, other.codomain)
        return self._joined(lambda x: (self(x), other(x)), other, domain, codomain, f"({self.title} & {other.title})")

    def __mul__(self, other: Operator[Any, Z]) -> Operator[tuple[Any, ...], tuple[Any, ...]]:
        if not isinstance(other, Operator):
            return NotImplemented
        domain, codomain = product(self.domain, other.domain), product(self.codomain, other.codomain)
        title = f"({self.title} * {other.title})"
        return self._joined(lambda x: (self(x[0]), other(x[1])), other, domain, codomain, title)

    def _joined(
        self, function: _Map, other: Operator, domain: Representation, codomain: Representation, title: str
    ) -> Operator:
        if len(title) > _LONGEST_TITLE:  # or the titles of a chain would take quadratic space
            title = f"{title[: _LONGEST_TITLE // 10]} … {title[-_LONGEST_TITLE // 10 :]}"
        return on_whole(
            partial(nested, function), domain, codomain, title, multivalued=self.multivalued or other.multivalued
        )

    def __repr__(self) -> str:
        return f"<Operator {self.title}: {self.domain.title} {'⇉' if self.multivalued else '→'} {self.codomain.title}>"


def _inputs(domain: Representation) -> tuple[Representation, ...]:
    return domain.parts if domain.construction is product else (domain,)


def spread(function: _Map, domain: Representation) -> Callable[..., Any]:
    """A function of one tuple as a function of its parts, if the domain is a product."""
    return (lambda *parts: function(parts)) if domain.construction is product else function


def on_whole(
    function: _Map, domain: Representation, codomain: Representation, title: str, *, multivalued: bool = False
) -> Operator:
    """The operator of a function that takes a point of a product as one tuple."""
    return Operator(spread(function, domain), domain, codomain, title=title, multivalued=multivalued)


def operator(
    domain: Representation[X], codomain: Representation[Y], *, multivalued: bool = False
) -> Callable[[Callable[..., Y]], Operator[X, Y]]:
    """A decorator that makes an `Operator` of a function on points."""
    return lambda function: Operator(function, domain, codomain, multivalued=multivalued)


def require_operators(*values: object) -> None:
    """Raise `WrongType` for what is no `Operator`."""
    for value in values:
        if not isinstance(value, Operator):
            raise WrongType(f"expected an Operator, not {type(value).__name__}; cara.names.operator makes one")


def require_single_valued(operator: Operator) -> None:
    """Raise `SpaceMismatch` for a multivalued operator."""
    if operator.multivalued:
        raise SpaceMismatch(f"{operator.title} is multivalued, and so no map: its value depends on the name of a point")


def require_part(space: Representation, construction: Callable[..., Representation], index: int) -> Representation:
    """One part of a product or a sum."""
    require_representations(space)
    if space.construction is not construction:
        raise SpaceMismatch(f"expected a {construction.__name__} of spaces, not the {space.title}")
    if not isinstance(index, int) or not 0 <= index < len(space.parts):
        raise InvalidInput(f"the {space.title} have {counted(len(space.parts), 'part')}, from 0, and no part {index!r}")
    return space.parts[index]


def identity(space: Representation[X]) -> Operator[X, X]:
    """The operator that leaves each point of a space as it is."""
    require_representations(space)
    return on_whole(lambda x: x, space, space, "identity")


def projection(space: Representation[tuple[Any, ...]], index: int) -> Operator[tuple[Any, ...], Any]:
    """The operator from a `product` to its part number `index`, from 0."""
    return on_whole(lambda x: x[index], space, require_part(space, product, index), f"projection {index}")
