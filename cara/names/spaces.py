"""Products, sequences and finite lists, built from the representations of their parts; and finite data."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from math import isqrt
from typing import Any, TypeVar, overload

from cara.errors import SpaceMismatch
from cara.listed import has_values, require_order
from cara.names.name import Name
from cara.names.representation import Representation, require_representations
from cara.names.routes import containers

X = TypeVar("X")

DISCRETE: Representation[Any] = Representation(
    "finite data",
    from_name=lambda name: name[0],
    to_name=lambda value: Name(lambda _: value),
    convert=lambda x: x,
    termwise=True,
)
"""Integers, rationals and other finite data. Every term of a name is the value itself, so `point` reads term 0."""


def _items(value: object, title: str) -> tuple[Any, ...]:
    # A dict would give its keys; and a polynomial of NumPy's its coefficients, in its own order and basis.
    is_polynomial = callable(value) and hasattr(value, "coef")
    if isinstance(value, str | Name) or has_values(value) or is_polynomial or not isinstance(value, Iterable):
        raise SpaceMismatch(f"expected one of the {title}, not {type(value).__name__}")
    return tuple(value)


def _part_name(name: Name, i: int) -> Name:
    return Name(lambda k: name[k][i], header=lambda: name.header and name.header[i])


def zipped(names: Sequence[Name]) -> Name:
    """The name of a tuple or list, from those of its parts."""

    def header() -> tuple[Any, ...] | None:
        headers = tuple(name.header for name in names)
        return None if all(each is None for each in headers) else headers

    return Name(lambda k: tuple(name[k] for name in names), header=header)


@cache
def product(*parts: Representation) -> Representation[tuple[Any, ...]]:
    """Tuples of points. Term k of a name is the tuple of the parts' terms k; so is the header, if one has any."""
    require_representations(*parts)
    title = f"tuples ({', '.join(part.title for part in parts)})"

    def from_name(name: Name) -> tuple[Any, ...]:
        return tuple(part.point(_part_name(name, i)) for i, part in enumerate(parts))

    def to_name(points: tuple[Any, ...]) -> Name:
        return zipped([part.name(point) for part, point in zip(parts, points, strict=True)])

    def convert(value: object) -> tuple[Any, ...]:
        require_order(value, f"one of the {title}")
        items = _items(value, title)
        if len(items) != len(parts):
            raise SpaceMismatch(f"expected {len(parts)} values for the {title}, not {len(items)}")
        return tuple(part.coerce(item) for part, item in zip(parts, items, strict=True))

    return Representation(
        title,
        from_name=from_name,
        to_name=to_name,
        convert=convert,
        parts=parts,
        construction=product,
        termwise=all(part.termwise for part in parts),
    )


def pair(i: int, k: int) -> int:
    """Cantor's pairing ⟨i, k⟩, a bijection from pairs of natural numbers to natural numbers."""
    return (i + k) * (i + k + 1) // 2 + k


def unpair(n: int) -> tuple[int, int]:
    """The inverse of `pair`."""
    diagonal = (isqrt(8 * n + 1) - 1) // 2
    k = n - diagonal * (diagonal + 1) // 2
    return diagonal - k, k


@cache
def sequences(part: Representation[X]) -> Representation[Name[X]]:
    """Infinite sequences of points, given as functions of the index and kept as lazy `Name`s of points.

    Term `pair(i, k)` of a name is term k of element i. All elements share one header, such as the box of a
    function: reading a term of one that has another raises `SpaceMismatch`.
    """
    require_representations(part)

    def from_name(name: Name) -> Name[X]:
        return Name(lambda i: part.point(Name(lambda k: name[pair(i, k)], header=lambda: name.header)))

    def to_name(points: Name[X]) -> Name:
        names = points.map(part.name)

        def term(n: int) -> object:
            i, k = unpair(n)
            if (own := names[i].header) is not None and own != names[0].header:
                raise SpaceMismatch(f"element {i} of a sequence has the header {own}, but element 0 {names[0].header}")
            return names[i][k]

        return Name(term, header=lambda: names[0].header)

    def convert(value: Any) -> Name[X]:
        if not callable(value) and (isinstance(value, str) or not isinstance(value, Iterable)):
            raise SpaceMismatch(f"a sequence of {part.title} is a function of the index, not {type(value).__name__}")
        return Name.of(value).map(part.coerce)

    title = f"sequences of {part.title}"
    return Representation(
        title,
        from_name=from_name,
        to_name=to_name,
        convert=convert,
        parts=(part,),
        construction=sequences,
        termwise=part.termwise,
    )


class LazyList(Sequence[X]):
    """A finite list whose items, and so whose length, are computed when they are first needed."""

    def __init__(self, items: Callable[[], Iterable[X]]) -> None:
        self._items = Name(lambda _: tuple(items()))

    @property
    def is_computed(self) -> bool:
        """Whether the items are there already."""
        return bool(self._items.read)

    def __len__(self) -> int:
        return len(self._items[0])

    @overload
    def __getitem__(self, index: int) -> X: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[X]: ...
    def __getitem__(self, index: int | slice) -> X | Sequence[X]:
        return self._items[0][index]

    def __repr__(self) -> str:
        return repr(list(self)) if self.is_computed else "<a list that is not yet computed>"


@cache
def lists(part: Representation[X]) -> Representation[Sequence[X]]:
    """Finite lists of points. A name is like that of a tuple, and each of its terms tells the length."""
    require_representations(part)
    title = f"lists of {part.title}"

    def from_name(name: Name) -> Sequence[X]:
        return LazyList(lambda: (part.point(_part_name(name, i)) for i in range(len(name[0]))))

    def to_name(points: Sequence[X]) -> Name:
        return zipped(LazyList(lambda: map(part.name, points)))

    def convert(value: object) -> Sequence[X]:
        if isinstance(value, LazyList):
            return LazyList(lambda: map(part.coerce, value))
        return [part.coerce(item) for item in _items(value, title)]

    return Representation(
        title,
        from_name=from_name,
        to_name=to_name,
        convert=convert,
        parts=(part,),
        construction=lists,
        termwise=part.termwise,
    )


containers.update((product, lists))
