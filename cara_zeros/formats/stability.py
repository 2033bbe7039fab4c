"""The stability of the equilibria in a report."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from cara import Undecided
from cara.effort import question
from cara_zeros.equilibria import Equilibrium

T = TypeVar("T")
_ALWAYS_TRIED = 256
_NOT_HYPERBOLIC = (
    "Where the kind is undecided, the Jacobian may have an eigenvalue on the imaginary axis, as at a centre. "
    "It then says nothing about stability."
)
_NO_TIME = "There was no time to classify all equilibria. The kind of the rest is given as undecided."


def classified(classify: Callable[[T], Equilibrium], zeros: Sequence[T]) -> tuple[dict[str, Sequence[Any]], list[str]]:
    """The columns of the report on their stability, and its notes. Of very many, some may be left for want of time."""
    kinds, unstable, indices = ["undecided"] * len(zeros), list[int | None](), list[int | None]()
    in_time = 0  # of those after it, an undecided kind says nothing about the Jacobian
    with question() as budget:
        for number, zero in enumerate(zeros):
            if number >= _ALWAYS_TRIED and budget.expired:
                break
            found = None
            with suppress(Undecided):
                found = classify(zero)
                kinds[number] = found.kind
            unstable.append(found.unstable_dimension if found else None)
            indices.append(found.index if found else None)
            in_time += not budget.expired
    rest = [None] * (len(zeros) - len(indices))
    notes = [_NOT_HYPERBOLIC] * ("undecided" in kinds[:in_time]) + [_NO_TIME] * ("undecided" in kinds[in_time:])
    return {"kind": kinds, "unstable_dimension": unstable + rest, "index": indices + rest}, notes
