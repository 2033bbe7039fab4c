"""Translations: operators that change the name and keep the point."""

from collections import deque
from typing import Any, TypeVar

from cara.errors import SpaceMismatch, WrongType
from cara.names.operators import Operator, on_whole
from cara.names.representation import Representation, require_representations

X = TypeVar("X")
Y = TypeVar("Y")

_edges: dict[Representation, list[Operator]] = {}
_refusals: dict[tuple[Representation, Representation], str] = {}


def register_translation(step: Operator[X, Y]) -> Operator[X, Y]:
    """Declare that an operator keeps the point, so that it is used wherever one is needed. Returns it."""
    if not isinstance(step, Operator):
        raise WrongType(f"a translation is an Operator, not {type(step).__name__}")
    _edges.setdefault(step.domain, []).append(step)
    return step


def refuse_translation(source: Representation, target: Representation, reason: str) -> None:
    """Declare that no program translates in this direction. Errors then give the reason, here and where it follows."""
    require_representations(source, target)
    _refusals[source, target] = reason


def refusal(source: Representation, target: Representation) -> str | None:
    """Why no program translates in this direction, if that is known."""
    # A translation here would complete a chain between two representations that have none.
    for start, end in sorted(_refusals, key=lambda ends: (ends[0] is not source, ends[1] is not target)):
        if find_translation(start, source) and find_translation(target, end):
            return _refusals[start, end]
    if source.construction is not None and source.construction is target.construction:
        return next(filter(None, map(refusal, source.parts, target.parts)), None)
    return None


def no_translation(source: Representation, target: Representation) -> str:
    """The message for a direction that has no translation."""
    reason = refusal(source, target)
    message = f"no translation leads from {source.title} to {target.title}"
    return message if reason is None else f"{message}, and none can: {reason}"


def registered_translations() -> list[Operator]:
    """Every step that has been registered so far."""
    return [step for steps in _edges.values() for step in steps]


def translation(source: Representation[X], target: Representation[Y]) -> Operator[X, Y]:
    """The shortest chain of registered translations, also inside products, sequences and lists.

    Raises:
        SpaceMismatch: If there is none.
    """
    require_representations(source, target)
    found = find_translation(source, target)
    if found is None:
        raise SpaceMismatch(no_translation(source, target))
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
