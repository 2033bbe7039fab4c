"""Names: lazy, memoised streams of finite data."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any, Generic

from typing_extensions import TypeVar

from cara.effort import question
from cara.errors import InvalidInput, NameExhausted, Undecided, WrongType
from cara.names.display import Table, cell_text, term_text
from cara.names.memo import once
from cara.wording import counted

T = TypeVar("T", default=Any)
U = TypeVar("U", default=Any)


class Name(Generic[T]):
    """An infinite stream: `Name(lambda k: ...)[k]` is term k, from 0.

    A term is computed when it is first read, once, whichever threads ask. If computing it raises, nothing is kept.

    Args:
        term: The term at each index.
        header: Finite data that comes before the terms, such as the box of a function; or a function of no
            arguments that gives it when it is first needed.
    """

    __slots__ = ("_header", "_known_header", "_term", "_terms")

    def __init__(self, term: Callable[[int], T], *, header: object = None) -> None:
        if not callable(term):
            raise WrongType(f"a name is made from a function of the index k, not from {type(term).__name__}")
        self._term = term
        self._header: Any = header
        self._known_header: dict[int, Any] = {} if callable(header) else {0: header}
        self._terms: dict[int, T] = {}

    @staticmethod
    def of(terms: Name[U] | Callable[[int], U] | Iterable[U]) -> Name[U]:
        """A name from a function of the index, or from an iterable, which is read in order and only as needed.

        Reading past the end of an iterable raises `NameExhausted`.
        """
        if isinstance(terms, Name):
            return terms
        return Name(_Reader(iter(terms)) if isinstance(terms, Iterable) else terms)

    @staticmethod
    def recurrence(step: Callable[[int, U], U], start: U) -> Name[U]:
        """The name whose term k is `step(k, previous term)`, with `start` before term 0.

        Unlike a generator, it can go on after a step has raised `Undecided`.
        """
        terms = [start]

        def term(k: int) -> U:
            with question() as budget:
                while len(terms) <= k + 1:
                    terms.append(step(len(terms) - 1, terms[-1]))
                    if len(terms) <= k + 1:
                        budget.check(f"computing term {k} of a name")
            return terms[k + 1]

        return Name(term)

    @property
    def header(self) -> Any:
        """The finite data before the terms, or None."""
        known = self._known_header
        return known[0] if known else once(self, known, 0, lambda _: self._header())

    @property
    def read(self) -> tuple[int, ...]:
        """The indices of the terms that have been read so far, in increasing order."""
        return tuple(sorted(self._terms.copy()))

    def __getitem__(self, index: int) -> T:
        if type(index) is int and index in self._terms:
            return self._terms[index]
        if not hasattr(index, "__index__") or index < 0:
            raise InvalidInput(f"the terms of a name are numbered 0, 1, 2, ..., not {index!r}; see also Name.prefix")
        return once(self, self._terms, operator.index(index), self._term)

    def __iter__(self) -> Iterator[T]:
        return (self[k] for k in count())

    def prefix(self, length: int) -> list[T]:
        """The first `length` terms."""
        return [self[k] for k in _first(length)]

    def map(self, function: Callable[[T], U]) -> Name[U]:
        """The name with `function` applied to each term, and the same header."""
        return Name(lambda k: function(self[k]), header=lambda: self.header)

    def with_header(self, header: object) -> Name[T]:
        """A name with the same terms and another header."""
        return Name(self.__getitem__, header=header)

    def show(self, length: int = 8) -> Table:
        """The header and the first `length` terms, as a table for a terminal or a notebook."""
        caption = "The first term of a name" if length == 1 else f"The first {length} terms of a name"
        return self._table(caption, self.header, _first(length))

    def _table(self, caption: str, header: object, indices: Iterable[int]) -> Table:
        rows = [] if header is None else [("header", cell_text(header))]
        return Table(caption, ("k", "term"), (*rows, *((self._index_text(k), cell_text(self[k])) for k in indices)))

    def _index_text(self, k: int) -> str:
        return term_text(k)

    def __repr__(self) -> str:
        """Shows the terms read so far, and reads none."""
        shown = "".join(f"{self._index_text(k)}: {term_text(self._terms[k])}, " for k in self.read[:8])
        return f"Name({shown}…)"

    def _repr_html_(self) -> str:
        read = self.read
        caption = f"A name; {len(read)} of its terms {'has' if len(read) == 1 else 'have'} been read"
        return self._table(caption, self._known_header.get(0), read[:32])._repr_html_()


def postponed(make: Callable[[], Name[T]]) -> Name[T]:
    """The name that `make` gives. It is called only when a term or the header is read."""
    made = Name(lambda _: make())
    return Name(lambda k: made[0][k], header=lambda: made[0].header)


def _first(length: int) -> range:
    if not hasattr(length, "__index__") or length < 0:
        raise InvalidInput(f"the length of a prefix is an integer, 0 or more, not {length!r}")
    return range(length)


class _Reader(Generic[T]):
    """Random access to an iterator. Its name calls it for one thread at a time."""

    def __init__(self, source: Iterator[T]) -> None:
        self._source = source
        self._seen: list[T] = []
        self._failure: Exception | None = None

    def __call__(self, k: int) -> T:
        with question() as budget:
            while len(self._seen) <= k:
                try:
                    self._seen.append(next(self._source))
                except StopIteration:
                    # A generator that has raised ends too; its error, not a short stream, is the cause.
                    raise self._failure or self._exhausted(k) from None
                except Exception as error:
                    self._failure = error
                    raise
                except BaseException:
                    self._failure = Undecided(
                        f"the generator of a name was interrupted at term {len(self._seen)}, and cannot go on",
                        "Make the name again, or use Name.recurrence, which can.",
                    )
                    raise
                if len(self._seen) <= k:
                    budget.check(f"reading up to term {k} of a stream")
        return self._seen[k]

    def _exhausted(self, k: int) -> NameExhausted:
        length = len(self._seen)
        return NameExhausted(
            f"the name ended after {counted(length, 'term')}, and term {k} was needed", "It needs more terms."
        )
