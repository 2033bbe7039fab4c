"""The critical points of a smooth function: the zeros of its gradient, each with the inertia of its Hessian."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

from attrs import frozen

from cara import Ball, C1Function, CaraError, InvalidInput, Name, Operator, Real, Representation, effort
from cara.effort import question
from cara.functions import SMOOTH_FUNCTIONS, gradient
from cara.names import DISCRETE, LazyList, Table, lists, product
from cara.reals import REALS
from cara.wording import counted
from cara_zeros.equilibria import classify
from cara_zeros.zero_set import Zero, zeros

__all__ = ["CRITICAL_POINTS", "CriticalPoint", "CriticalPoints", "critical_points"]

_ROWS = 40
_USUAL_BITS = 2**17
_PARTS = product(lists(REALS), REALS, DISCRETE)


@frozen(eq=False, repr=False)
class CriticalPoint:
    """A point at which the gradient of a function is 0, and its Hessian is invertible.

    Attributes:
        point: Its coordinates.
        value: That of the function there.
        index: Morse's index: the number of negative eigenvalues of the Hessian.
    """

    point: tuple[Real, ...]
    value: Real
    index: int

    @property
    def kind(self) -> str:
        """A strict local "minimum" or "maximum", or a "saddle"; as that word."""
        return {0: "minimum", len(self.point): "maximum"}.get(self.index, "saddle")

    def __repr__(self) -> str:
        return f"<CriticalPoint at ({', '.join(map(str, self.point))}): {self.kind}>"


def _from_name(name: Name) -> CriticalPoint:
    point, value, index = _PARTS.point(name)
    return CriticalPoint(tuple(point), value, index)


CRITICAL_POINTS: Representation[CriticalPoint] = Representation(
    "critical points",
    kind=CriticalPoint,
    from_name=_from_name,
    to_name=lambda q: _PARTS.name((q.point, q.value, q.index)),
)
"""Term k of a name holds the point and the value to within 2**-k, and the index."""


def _require_scalar(f: C1Function) -> None:
    if f.components != 1:
        raise InvalidInput(
            f"critical_points takes a function with one component, not {f.components}; see f.component(i)"
        )


def _index(slopes: C1Function, zero: Zero) -> int:
    """The Hessian is symmetric and invertible, so no eigenvalue lies on the imaginary axis, and patience decides."""
    with question() as budget:
        bits = int(budget.bits) if math.isfinite(budget.bits) else _USUAL_BITS
        while True:
            with effort(bits=bits):
                if (positive := classify(slopes, zero).unstable_dimension) is not None:
                    return slopes.dimension - positive
            budget.check("telling the kind of a critical point")
            bits *= 4


class CriticalPoints(LazyList[CriticalPoint]):
    """The critical points of a function. They are computed when first needed, or displayed.

    Attributes:
        zeros: The `ZeroSet` of the gradient, in the same order. Its `survey()` tells where a search was undecided.
    """

    def __init__(self, f: C1Function, within: Ball | None = None) -> None:
        def points() -> Iterator[CriticalPoint]:
            _require_scalar(f)
            with question():
                for zero in self.zeros:
                    yield CriticalPoint(zero, f(*zero)[0], _index(self.zeros.function, zero))

        super().__init__(points)
        if f.program is not None:
            _require_scalar(f)
        self._function = f
        self.zeros = zeros(gradient(f), within=within)

    @property
    def count(self) -> int:  # type: ignore[override]
        """Their exact number."""
        return len(self)

    def __reduce__(self) -> tuple[object, ...]:
        return CriticalPoints, (self._function, self.zeros.within)

    def _table(self) -> Table:
        try:
            kinds = Counter(q.kind for q in self)
            rows = tuple((*map(str, q.point), str(q.value), q.kind) for q in self[:_ROWS])
        except CaraError as error:
            return Table(f"The critical points are not known: {error}", (), ())
        caption = counted(len(self), "critical point")
        if len(self) > _ROWS:
            caption += f": {', '.join(f'{count} × {kind}' for kind, count in kinds.most_common())}. The first {_ROWS}:"
        return Table(caption, (*self.zeros.function.variables, "value", "kind"), rows)

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def _critical_points(f: C1Function, *, within: Ball | None = None) -> CriticalPoints:
    """Every point of the box of f, or `within=` a ball, at which its gradient is 0: a minimum, maximum or saddle.

    The list is complete, or using it raises `Undecided` as `zeros(gradient(f)).count` does: where the Hessian is
    singular, for one. An extremum on a face at which the gradient is not 0 is no critical point; see `argmax`.
    """
    return CriticalPoints(f, within)


_LISTS: Representation = lists(CRITICAL_POINTS)
critical_points: Operator[C1Function, CriticalPoints] = Operator(
    _critical_points, SMOOTH_FUNCTIONS, _LISTS, multivalued=True
)
