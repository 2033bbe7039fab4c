"""Models: what the laws must know of a representation. Those of products, lists and sequences come from their parts."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from attrs import evolve, field, frozen
from hypothesis import strategies as st

from cara.errors import InvalidInput, InvalidName
from cara.names import DISCRETE, Name, Representation, lists, pair, product, sequences, translation, unpair
from cara.names.display import term_text
from cara.names.representation import representation_of, require_representations
from cara.names.routes import find_route
from cara.names.spaces import zipped
from cara.reals import REALS
from cara.testing.extremes import sizes, sometimes
from cara.testing.quirks import Quirk, quirks

PATIENCE = (256, 1024, 4096)
"""The terms at one of which a name without a rate is expected to have come near its point."""

_DEPTH, _REACH = 80, 600
_LENGTHS = sizes("length", usual=3, among=(4, 5, 7, 9, 12, 17, 33))


@frozen(eq=False, kw_only=True)
class Model:
    """The meaning of a representation, stated apart from the code that is tested.

    A *value* describes a point exactly, by finite data such as a Fraction. A *claim* is what one term of a name says
    about the point, such as an interval.

    Attributes:
        representation: What it is a model of.
        values: A strategy for values.
        name: A valid name of a value, as unkind as the `Quirk` says.
        claim: What a name says at term k. It raises `InvalidName` if the term is malformed or breaks the rate.
        compatible: False only if no point satisfies both claims. By default they must be equal.
        truth: A claim that holds of a value, as sharp as that of term k at least. By default that of its plain name.
        point: The value as a point with all its shortcuts. By default a point that knows only its plain name.
        arrives: For a representation without a rate: whether a name has come near the value by a late term.
        share: For two compatible claims: how much of the distance that they may be apart they are, from 0 to 1. It
            steers the search. None if there is no such measure.
        partners: A strategy for values that go with a value in one tuple or list, such as functions on its box.
        depth: The last term that must be answered. The default is past the precision of a float.
        reach: The last term that is tried as time allows. By default it is 600, or `depth` if that was changed.
        seconds: The CPU time for each example that a check may spend on optional trials.
        lookahead: How much later a term must be to serve as a reference for another.
        eager: Whether a point holds finite data, so that making one must read its name.
        shaped: Whether term 0 tells the shape of a point, such as the length of a list, and so may be read at once.
        round_trips: Whether its translations are quick enough to be checked there and back, besides each alone.
        borrowed: Whether it is that of another representation, seen through the translations under test.
    """

    representation: Representation
    values: st.SearchStrategy[Any]
    name: Callable[[Any, Quirk], Name]
    claim: Callable[[Name, int], Any]
    compatible: Callable[[Any, Any], bool] = operator.eq
    truth: Callable[[Any, int], Any] = field()
    point: Callable[[Any], Any] = field()
    arrives: Callable[[Any, Name], bool] = lambda value, name: True
    share: Callable[[Any, Any], float | None] = lambda claim, other: None
    partners: Callable[[Any], st.SearchStrategy[Any]] | None = None
    depth: int = _DEPTH
    reach: int | None = None
    seconds: float = 0.008
    lookahead: int = 0
    eager: bool = False
    shaped: bool = False
    round_trips: bool = True
    borrowed: bool = False

    @truth.default
    def _plain_claim(self) -> Callable[[Any, int], Any]:
        return lambda value, k: self.claim(self.name(value, Quirk()), k + self.lookahead)

    @point.default
    def _plain_point(self) -> Callable[[Any], Any]:
        return lambda value: self.representation.point(self.name(value, Quirk()))

    @property
    def deepest(self) -> int:
        """The `reach`, with its default filled in."""
        return max(self.depth, self.reach or (_REACH if self.depth == _DEPTH else 0))

    def fits(self, value: Any, name: Name, k: int) -> bool:
        """Whether term k of the name can be one of a name of the value."""
        return self.compatible(self.claim(name, k), self.truth(value, k))


_models: dict[Representation, Model] = {}


def register_model(model: Model) -> Model:
    """Make this the model of its representation, for all laws and for the adversary. Returns it."""
    _models[model.representation] = model
    return model


def model_of(representation: Representation) -> Model:
    """The registered model; or one built from those of the parts; or one borrowed through translations both ways.

    Raises:
        InvalidInput: If there is none.
    """
    require_representations(representation)
    if representation in _models:
        return _models[representation]
    if representation.construction in CONSTRUCTIONS:
        return CONSTRUCTIONS[representation.construction](representation, *map(model_of, representation.parts))
    for known in _models.values():
        if find_route(known.representation, representation) and find_route(representation, known.representation):
            there = translation(known.representation, representation)
            back = translation(representation, known.representation)
            return _borrowed(known, representation, there.realize, back.realize)
    raise InvalidInput(
        f"the laws do not know what {representation.title} mean. Register translations to and from a representation "
        "that they know, or a model with cara.testing.register_model"
    )


def names(point: Any, representation: Representation | None = None) -> st.SearchStrategy[Name]:
    """Many valid names of one point or value: at the error bound, on alternating sides, misleading at first.

    They are in the point's own representation unless another is given. A plain number counts as a real.
    """
    model = model_of(representation or representation_of(getattr(point, "point", point)) or REALS)
    return quirks().map(lambda quirk: _ExplainedName(model.name(point, quirk), quirk))


def points(representation: Representation) -> st.SearchStrategy[Any]:
    """Points of any space that has a model: some with all their shortcuts, and some that know only an unkind name."""
    model = model_of(representation)
    return model.values.map(model.point) | st.builds(model.name, model.values, quirks()).map(representation.point)


class _ExplainedName(Name[Any]):
    """A name that says in a counterexample how it was made."""

    def __init__(self, name: Name, quirk: Quirk) -> None:
        super().__init__(name.__getitem__, header=lambda: name.header)
        self._source, self._quirk = name, quirk

    def __repr__(self) -> str:
        return f"<Name {', '.join(map(term_text, self._source.prefix(4)))}, … with {self._quirk!r}>"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(repr(self))


def _borrowed(known: Model, space: Representation, there: Callable[..., Name], back: Callable[..., Name]) -> Model:
    return evolve(
        known,
        representation=space,
        borrowed=True,
        name=lambda value, quirk: there(known.name(value, quirk)),
        claim=lambda name, k: known.claim(back(name), k),
        point=lambda value: space.coerce(known.representation.coerce(known.point(value))),
        arrives=lambda value, name: known.arrives(value, back(name)),
    )


def beside(model: Model, value: Any) -> st.SearchStrategy[Any]:
    """Values that go with this one."""
    return model.values if model.partners is None else model.partners(value)


@st.composite
def tuples_of(draw: st.DrawFn, models: Sequence[Model]) -> tuple[Any, ...]:
    """A value for each model. Those of one space go with the first of them."""
    first: dict[Representation, Any] = {}
    values = []
    for model in models:
        space = model.representation
        values.append(draw(beside(model, first[space]) if space in first else model.values))
        first.setdefault(space, values[-1])
    return tuple(values)


def _lists_of(model: Model, least: int) -> st.SearchStrategy[list[Any]]:
    lengths = sometimes(st.integers(least, 3), _LENGTHS, one_in=4)
    return lengths.flatmap(lambda length: tuples_of([model] * length)).map(list)


def greatest_share(shares: Iterable[float | None]) -> float | None:
    """That of the part which is nearest to its bound."""
    return max((share for share in shares if share is not None), default=None)


def common_limits(parts: Sequence[Model]) -> dict[str, Any]:
    """How far and how long a space is searched: as its most demanding part allows."""
    return {
        "depth": min(part.depth for part in parts),
        "reach": min(part.deepest for part in parts),
        "seconds": max(part.seconds for part in parts),
        "lookahead": min((part.lookahead for part in parts if part.lookahead), default=0),
    }


def _compound(space: Representation, parts: Sequence[Model], values: st.SearchStrategy[Any]) -> Model:
    """The model of tuples, or of lists, in which one part serves for every item."""

    def paired(items: Iterable[Any]) -> list[tuple[Model, Any]]:
        return [(parts[i % len(parts)], item) for i, item in enumerate(items)]

    def split(name: Name) -> list[tuple[Model, Name]]:
        return [(part, part.representation.name(x)) for part, x in paired(space.point(name))]

    def name(value: Iterable[Any], quirk: Quirk) -> Name:
        return zipped([part.name(item, quirk.shifted(i)) for i, (part, item) in enumerate(paired(value))])

    def claim(name: Name, k: int) -> tuple[Any, ...]:
        if len(name[k]) != (len(parts) if space.construction is product else len(name[0])):
            raise InvalidName(f"term {k} has {len(name[k])} parts")
        return tuple(part.claim(each, k) for part, each in split(name))

    return Model(
        representation=space,
        values=values,
        name=name,
        claim=claim,
        compatible=lambda a, b: (
            len(a) == len(b) and all(part.compatible(x, y) for (part, x), y in zip(paired(a), b, strict=True))
        ),
        truth=lambda value, k: tuple(part.truth(item, k) for part, item in paired(value)),
        point=lambda value: tuple(part.point(item) for part, item in paired(value)),
        arrives=lambda value, name: all(
            part.arrives(item, each) for (part, each), item in zip(split(name), value, strict=True)
        ),
        share=lambda a, b: greatest_share(part.share(x, y) for (part, x), y in zip(paired(a), b, strict=True)),
        **common_limits(parts),
        eager=space.construction is product and any(part.eager for part in parts),
        shaped=space.construction is lists or any(part.shaped for part in parts),
    )


def _tuples(space: Representation, *parts: Model) -> Model:
    return _compound(space, parts, tuples_of(parts))


def _lists(space: Representation, part: Model) -> Model:
    return _compound(space, [part], _lists_of(part, 0))


def elements(value: Any) -> Name:
    """The value of a sequence is a function of the index, a `Name`, or a list whose last item repeats for ever."""
    return Name(lambda i: value[min(i, len(value) - 1)]) if isinstance(value, list) else Name.of(value)


def _sequences(space: Representation, part: Model) -> Model:
    """A claim is about the first few elements, and a late one; at deep terms also about a later one."""
    first = (0, 1, 2, 3, 16)

    def indices(k: int) -> tuple[int, ...]:
        return (*first, 40) if k > part.depth + part.lookahead else first

    def name(value: Any, quirk: Quirk) -> Name:
        items = elements(value)
        own = Name(lambda i: part.name(items[i], quirk.shifted(i)))
        return Name(lambda n: own[unpair(n)[0]][unpair(n)[1]], header=lambda: own[0].header)

    def element(name: Name, i: int) -> Name:
        return Name(lambda k: name[pair(i, k)], header=lambda: name.header)

    return Model(
        representation=space,
        values=_lists_of(part, 1),
        name=name,
        claim=lambda name, k: tuple(part.claim(element(name, i), k) for i in indices(k)),
        compatible=lambda a, b: all(map(part.compatible, a, b)),
        truth=lambda value, k: tuple(part.truth(elements(value)[i], k) for i in indices(k)),
        point=lambda value: elements(value).map(part.point),
        arrives=lambda value, name: all(part.arrives(elements(value)[i], element(name, i)) for i in first),
        share=lambda a, b: greatest_share(map(part.share, a, b)),
        depth=part.depth,
        reach=part.deepest,
        seconds=part.seconds,
        lookahead=part.lookahead,
    )


CONSTRUCTIONS: dict[Any, Callable[..., Model]] = {product: _tuples, lists: _lists, sequences: _sequences}

register_model(
    Model(
        representation=DISCRETE,
        values=sometimes(st.integers(0, 8), sizes("integer", usual=8, among=(9, 12, 17, 33, 100, 1000)), one_in=4),
        name=lambda value, _: DISCRETE.name(value),
        claim=lambda name, k: name[k],
        eager=True,
    )
)
