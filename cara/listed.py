"""Which of Python's collections may stand for a list."""

from collections.abc import Mapping

from cara.errors import SpaceMismatch


def is_unordered(value: object) -> bool:
    """Whether it is a set, Python's or SymPy's, of several items. The keys of a dict keep their order."""
    if isinstance(value, set | frozenset):
        return len(value) > 1
    return getattr(value, "is_FiniteSet", False) is True and len(getattr(value, "args", ())) > 1


def require_order(value: object, title: str) -> None:
    """Raise `SpaceMismatch` for a set, where the order of the items is part of the question."""
    if is_unordered(value):
        raise SpaceMismatch(f"a set has no order. Give {title} as a list")


def has_values(value: object) -> bool:
    """Whether it is a dict that holds more than its keys, which one from `dict.fromkeys` does not."""
    return isinstance(value, Mapping) and any(each is not None for each in value.values())
