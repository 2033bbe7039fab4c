"""The name of a map: a table of its replies in every dialogue about an input. Kleene calls it an associate.

A *place* in a name is the index of a term, or None for the header. A *question* is a tuple (wanted, known, given):

- `wanted` is the place of the output that is asked for;
- `known` has a pair (place, content) for each part of the input's name that the map has been told;
- `given` has such pairs for what the map has said of the output so far, in order. It is empty if the codomain is
  `termwise`, for then earlier terms do not bind later ones.

The number of a question has the ASCII codes of its word as digits in base 256. The term with that number is a reply:
("ask", place) for more of the input, ("give", content), or ("undefined", why) or ("invalid", why) for an input that is
outside the domain or is no name. The term at any other number is None.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from cara.effort import question
from cara.errors import DomainError, InvalidInput, InvalidName, Undecided, WrongType
from cara.names.display import Table, term_text
from cara.names.name import Name
from cara.names.words import decode, encode

_Place: TypeAlias = int | None
_Pairs: TypeAlias = tuple[tuple[_Place, Any], ...]
_Realizer: TypeAlias = Callable[[Name], Name]

_RUNS_KEPT = 16
_REFUSALS = {"undefined": DomainError, "invalid": InvalidName}


def _at(name: Name, place: _Place) -> Any:
    return name.header if place is None else name[place]


def _is_place(value: object) -> bool:
    return value is None or (type(value) is int and value >= 0)


def applied(table: Name, argument: Name, *, termwise: bool) -> Name:
    """The name of the value of a map, from its name and that of the argument. Nothing is read yet."""
    told: dict[_Place, Any] = {}
    given: list[tuple[_Place, Any]] = []

    def converse(wanted: _Place) -> Any:
        known = {} if termwise else told
        with question() as budget:
            while True:
                word = encode((wanted, tuple(known.items()), tuple(given)))
                reply = table[int.from_bytes(word.encode("ascii"), "big")]
                verb, content = reply if isinstance(reply, tuple) and len(reply) == 2 else (None, None)
                if verb == "give":
                    given.extend(() if termwise else [(wanted, content)])
                    return content
                if verb in ("undefined", "invalid"):
                    raise _REFUSALS[verb](content)
                if verb != "ask" or not _is_place(content) or content in known:
                    raise InvalidName(f"the name of a map gives the reply {term_text(reply)}, which is out of place")
                known[content] = _at(argument, content)
                budget.check("applying the name of a map")

    return Name(converse, header=lambda: converse(None))


def _question(number: int) -> tuple[_Place, _Pairs, _Pairs] | None:
    try:
        wanted, known, given = decode(number.to_bytes(-(-number.bit_length() // 8), "big").decode("ascii"))
        places = [wanted, *dict(known), *dict(given)]
    except (ValueError, TypeError, OverflowError):
        return None
    return (wanted, tuple(known), tuple(given)) if all(map(_is_place, places)) else None


def question_text(number: int) -> str:
    """The question with this number, as in "term 3 told {5: 1/7}"; or the number, if it is that of none."""

    def listed(pairs: _Pairs) -> str:
        shown = [f"{'header' if place is None else term_text(place)}: {term_text(x, 24)}" for place, x in pairs[-3:]]
        return "{" + ", ".join(["…"] * (len(pairs) > 3) + shown) + "}"

    if (asked := _question(number)) is None:
        return term_text(number)
    wanted, known, given = asked
    parts = [f"{verb} {listed(pairs)}" for verb, pairs in (("told", known), ("after", given)) if pairs]
    return " ".join(["header" if wanted is None else f"term {term_text(wanted)}", *parts])


class _Replies(Name[Any]):
    """The name of a map. Its indices are shown as the questions for which they stand."""

    __slots__ = ()

    def _index_text(self, k: int) -> str:
        return question_text(k)

    def show(self, length: int = 8) -> Table:
        """The first `length` of the replies that have been read, since no question has a small number."""
        return self._table("The name of a map, as far as it has been read", None, self.read[:length])


class _Missing(Exception):
    """A realizer read a part of its input that the question does not tell."""


class _Run:
    """A realizer at work on an input of which only a part is known. It can go on when more is told."""

    def __init__(self, realizer: _Realizer) -> None:
        self.known: dict[_Place, Any] = {}
        self.given: _Pairs = ()
        self.missing: list[_Place] = []
        self.output = realizer(Name(self._read, header=lambda: self._read(None)))

    def _read(self, place: _Place) -> Any:
        if place not in self.known:
            self.missing.append(place)
            raise _Missing
        return self.known[place]

    def leads_to(self, known: dict[_Place, Any], given: _Pairs) -> bool:
        return self.given == given and all(place in known and known[place] == x for place, x in self.known.items())


def tabulated(realizer: _Realizer, *, termwise: bool) -> Name:
    """The name of the map that a realizer computes. That must not read its input until its output is read."""
    runs: list[_Run] = []

    def attempt(run: _Run, wanted: _Place, known: dict[_Place, Any], given: _Pairs) -> tuple[str, Any]:
        run.known, run.missing = known, []
        try:
            for place, content in given[len(run.given) :]:
                if _at(run.output, place) != content:
                    raise Undecided(
                        "a map did not repeat the terms that it gave before, so it cannot continue them",
                        "Let its codomain be a representation whose terms do not depend on each other, such as REALS.",
                    )
            run.given = given
            content = _at(run.output, wanted)
        except Exception:
            if not run.missing:
                raise
        else:
            if run.missing:  # it caught the exception, so what it has computed since is void
                return "ask", run.missing[0]
            run.given += () if termwise else ((wanted, content),)
        runs[:] = [run, *runs][:_RUNS_KEPT]
        return ("ask", run.missing[0]) if run.missing else ("give", content)

    def reply(number: int) -> tuple[str, Any] | None:
        if (asked := _question(number)) is None:
            return None
        wanted, known, given = asked[0], dict(asked[1]), asked[2]
        try:
            if (run := next((run for run in runs if run.leads_to(known, given)), None)) is not None:
                runs.remove(run)
                try:
                    return attempt(run, wanted, known, given)
                except _Missing:  # a generator that has raised once raises the same for ever
                    pass
            return attempt(_Run(realizer), wanted, known, given)
        except DomainError as error:
            return "undefined", str(error)
        except (InvalidInput, WrongType) as error:
            return "invalid", str(error)

    return _Replies(reply)
