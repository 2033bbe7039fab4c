"""Sums of spaces: a point lies in one of the parts, and its name says in which."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from cara.errors import InvalidInput, InvalidName, SpaceMismatch
from cara.names.display import term_text
from cara.names.name import Name, postponed
from cara.names.operators import Operator, checked_constructions, on_whole, require_operators, require_part
from cara.names.representation import Representation, require_representations
from cara.names.routes import find_route


class Tagged:
    """A point of a `coproduct`. It unpacks as `index, value = point`, which reads a term if it came from a name."""

    def __init__(self, space: Representation, find: Callable[[], tuple[int, Any]], *, at_once: bool) -> None:
        self._space = space
        self._found = Name(lambda _: find())
        if at_once:
            self._found[0]

    @property
    def index(self) -> int:
        """The number of the part in which it lies, from 0."""
        return self._found[0][0]

    @property
    def value(self) -> Any:
        """The point of that part."""
        return self._found[0][1]

    @property
    def _is_known(self) -> bool:
        return bool(self._found.read)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._found[0])

    def __repr__(self) -> str:
        return f"<in part {self.index}: {self.value!r}>" if self._is_known else "<a point of a sum, not yet read>"


@cache
def coproduct(*parts: Representation) -> Representation[Tagged]:
    """The sum, or disjoint union, of spaces. Its points are `Tagged`; a pair (index, point) stands for one.

    Term k of a name is the index of a part, the same for all k, and term k of a point there, whose header it has.
    """
    require_representations(*parts)
    if not parts:
        raise InvalidInput("a sum needs one space at least")
    title = f"sums ({' + '.join(part.title for part in parts)})"

    def is_tagged(term: object) -> bool:
        return isinstance(term, tuple | list) and len(term) == 2 and type(term[0]) is int and 0 <= term[0] < len(parts)

    def from_name(name: Name) -> Tagged:
        def term(k: int) -> Any:
            if not is_tagged(name[k]) or name[k][0] != name[0][0]:
                raise InvalidName(f"term {k} is {term_text(name[k])}; all must begin with the index of the same part")
            return name[k][1]

        def find() -> tuple[int, Any]:
            term(0)
            return name[0][0], parts[name[0][0]].point(Name(term, header=lambda: name.header))

        return Tagged(space, find, at_once=False)

    def to_name(point: Tagged) -> Name:
        inner = Name(lambda _: parts[point.index].name(point.value))
        return Name(lambda k: (point.index, inner[0][k]), header=lambda: inner[0].header)

    def convert(value: Any) -> Tagged:
        if isinstance(value, Tagged) and value._space is space:
            return value
        if not (find_route(value._space, space) if isinstance(value, Tagged) else is_tagged(value)):
            given = f"one of the {value._space.title}" if isinstance(value, Tagged) else term_text(value)
            raise SpaceMismatch(f"one of the {title} is a pair (index of a part, point), not {given}")

        def find() -> tuple[int, Any]:
            index, point = value
            return index, parts[index].coerce(point)

        return Tagged(space, find, at_once=not isinstance(value, Tagged) or value._is_known)

    space: Representation[Tagged] = Representation(
        title,
        from_name=from_name,
        to_name=to_name,
        convert=convert,
        parts=parts,
        construction=coproduct,
        termwise=all(part.termwise for part in parts),
    )
    return space


checked_constructions.add(coproduct)


def injection(space: Representation[Tagged], index: int) -> Operator[Any, Tagged]:
    """The operator from part number `index` of a `coproduct` into it."""
    part = require_part(space, coproduct, index)
    return on_whole(lambda x: space.coerce((index, x)), part, space, f"injection {index}")


def cases(*branches: Operator) -> Operator[Tagged, Any]:
    """The operator on the sum of the domains of some operators, which applies the one for the part of its argument.

    Raises:
        SpaceMismatch: Unless one of their codomains takes the values of all.
    """
    require_operators(*branches)
    domain, title = coproduct(*(f.domain for f in branches)), f"cases({', '.join(f.title for f in branches)})"
    ends = [f.codomain for f in branches]
    codomain = next((end for end in ends if all(find_route(other, end) for other in ends)), None)
    if codomain is None:
        raise SpaceMismatch(f"the branches of {title} give {' and '.join(end.title for end in ends)}, which do not fit")

    def value(point: Tagged) -> Any:
        if point._is_known:
            return codomain.coerce(branches[point.index](point.value))
        return codomain.point(postponed(lambda: codomain.name(branches[point.index](point.value))))

    return Operator(value, domain, codomain, title=title, multivalued=any(f.multivalued for f in branches))
