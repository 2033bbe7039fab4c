"""Translations: operators that change the name and keep the point."""

from collections import deque
from typing import Any, TypeVar

from cara.errors import SpaceMismatch
from cara.names.operators import Operator, on_whole
from cara.names.representation import Representation

X = TypeVar("X")
Y = TypeVar("Y")

_edges: dict[Representation, list[Operator]] = {}


def register_translation(step: Operator[X, Y]) -> Operator[X, Y]:
    """Declare that an operator keeps the point, so that it is used wherever one is needed. Returns it."""
    _edges.setdefault(step.domain, []).append(step)
    return step


def translation(source: Representation[X], target: Representation[Y]) -> Operator[X, Y]:
    """The shortest chain of registered translations, also inside products, sequences and lists.

    Raises:
        SpaceMismatch: If there is none.
    """
    found = find_translation(source, target)
    if found is None:
        raise SpaceMismatch(f"no translation leads from {source.title} to {target.title}")
    return found


def find_translation(source: Representation, target: Representation) -> Operator | None:
    """Like `translation`, with None if there is none."""
    title = f"translation from {source.title} to {target.title}"
    chains: dict[Representation, list[Any]] = {source: []}
    queue = deque([source])
    while queue:
        here = queue.popleft()
        if here is target or _translates_by_parts(here, target):
            # A construction's own `coerce` translates each of its parts.
            steps = chains[here] if here is target else [*chains[here], target.coerce]
            return on_whole(lambda point, steps=steps: _through(steps, point), source, target, title)  # type: ignore[misc]
        for step in _edges.get(here, ()):
            if step.codomain not in chains:
                chains[step.codomain] = [*chains[here], step]
                queue.append(step.codomain)
    return None


def _translates_by_parts(source: Representation, target: Representation) -> bool:
    return (
        source.construction is not None
        and source.construction is target.construction
        and len(source.parts) == len(target.parts)
        and all(find_translation(a, b) for a, b in zip(source.parts, target.parts, strict=True))
    )


def _through(steps: list[Any], point: object) -> object:
    for step in steps:
        point = step(point)
    return point
