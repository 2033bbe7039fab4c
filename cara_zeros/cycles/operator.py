"""From a planar field to the list of its periodic orbits."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from cara import C1Function, ContinuousFunction, InvalidInput, Name, Operator, Real, Representation
from cara.arithmetic import released
from cara.effort import question
from cara.errors import WrongType
from cara.functions import C1_FUNCTIONS
from cara.locks import ProcessLock
from cara.names import DISCRETE, LazyList, Point, lists, product
from cara.reals import REALS, RealBox
from cara.wording import counted
from cara_zeros.cycles.findings import CycleSurvey, LimitCycle
from cara_zeros.cycles.search import CycleSearch
from cara_zeros.fields.field import Field
from cara_zeros.fields.model import Model
from cara_zeros.fields.reading import read_field

_PARTS = product(lists(REALS), REALS, REALS, DISCRETE)


def _from_name(name: Name) -> LimitCycle:
    point: Sequence[Real]
    point, *facts = _PARTS.point(name)
    return LimitCycle(tuple(point), *facts)


LIMIT_CYCLES: Representation[LimitCycle] = Representation(
    "limit cycles",
    kind=LimitCycle,
    from_name=_from_name,
    to_name=lambda c: _PARTS.name((c.point, c.period, c.multiplier, c.stability)),
)
"""Term k of a name holds a point, the period and the multiplier, each to within 2**-k, and the stability."""


class LimitCycles(LazyList[LimitCycle]):
    """The periodic orbits of a field. The search runs when they are first needed, and goes on if asked again.

    Whatever needs all of them raises `Undecided` if their number is not proven.

    Attributes:
        function: The field.
    """

    def __init__(self, function: C1Function) -> None:
        if function.dimension != 2:
            variables = counted(function.dimension, "variable")
            raise InvalidInput(f"limit cycles are counted in the plane, but this field has {variables}")
        super().__init__(self._all)
        self.function = function
        self._search = CycleSearch(function)
        self._survey: CycleSurvey | None = None
        self._lock = ProcessLock()

    def survey(self) -> CycleSurvey:
        """Search on within the budget, and tell what is known. Never raises `Undecided`."""
        with question() as budget, released(), self._lock.here():
            if self._survey is None or not self._survey.complete:
                self._search.run(budget)
                self._survey = CycleSurvey(self.function, self._search)
            return self._survey

    def _all(self) -> tuple[LimitCycle, ...]:
        if not (found := self.survey()).complete:
            raise found.failure()
        return found.cycles

    @property
    def count(self) -> int:  # type: ignore[override]
        """Their exact number."""
        return len(self)

    def __reduce__(self) -> tuple[object, ...]:
        return LimitCycles, (self.function,)

    def __repr__(self) -> str:
        return repr(self.survey())

    def _repr_html_(self) -> str:
        return self.survey()._repr_html_()


class _LimitCycles(Operator[C1Function, LimitCycles]):
    def __call__(  # type: ignore[override]
        self, equations: Any, box: Any = None, parameters: Mapping[Any, Any] | None = None, *, args: Any = ()
    ) -> LimitCycles:
        """Every periodic orbit of a planar field x′ = f(x) that lies in a box.

        The list is complete, or using it raises `Undecided`, as at a centre, a double cycle or a cycle that touches the
        boundary. Its `survey()` then gives the cycles that are proven, and the reason.

        Args:
            equations: A `C1Function`, even a bare name; or formulas or a Python function, as for `equilibria`.
            box: Bounded ranges, as for `solve`. Only a `C1Function` has its own.
            parameters: Values for other names in the formulas.
            args: Further arguments of a Python function.
        """
        if isinstance(equations, Point | ContinuousFunction | Name):
            if box is not None or parameters or args:
                raise WrongType("a function brings its own box and parameters; give no others")
            return super().__call__(equations)
        if isinstance(equations, Model):
            raise WrongType("limit_cycles takes no model. Write its two rates as formulas")
        field = read_field(equations, box, parameters, args, None)
        for note in field.notes:
            warnings.warn(note, UserWarning, stacklevel=2)
        return LimitCycles(_as_map(field))


def _as_map(field: Field) -> C1Function:
    if field.equations or field.inequalities:
        raise InvalidInput("limit cycles are counted in a closed box. Give two derivatives, and no other claim")
    ends = [(side.lower, side.upper) for side in field.ranges]
    if any(end is None for pair in ends for end in pair):
        raise InvalidInput("limit cycles are counted in a bounded box. Give one, as in box=(-4, 4)")
    return C1Function.from_formulas(field.rates, RealBox.of(ends, field.variables), field.variables)


_LISTS: Representation = lists(LIMIT_CYCLES)
limit_cycles = _LimitCycles(LimitCycles, C1_FUNCTIONS, _LISTS, title="limit_cycles", multivalued=True)
limit_cycles.__doc__ = _LimitCycles.__call__.__doc__
