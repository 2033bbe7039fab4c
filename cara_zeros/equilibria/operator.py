"""Theorem 1.1 as an operator: from a vector field to the list of its equilibria."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from cara import (
    Ball,
    C1Function,
    CaraError,
    ContinuousFunction,
    InvalidInput,
    Name,
    Operator,
    Real,
    Representation,
    Undecided,
    effort,
)
from cara.arithmetic import released
from cara.effort import question
from cara.errors import WrongType
from cara.functions import C1_FUNCTIONS
from cara.locks import ProcessLock
from cara.names import DISCRETE, LazyList, Point, Table, lists, product
from cara.reals import REALS
from cara_zeros.equilibria.classification import Equilibrium, classify
from cara_zeros.equilibria.display import table_of
from cara_zeros.equilibria.findings import SECONDS_WITHOUT_A_TOTAL, EquilibriumSurvey
from cara_zeros.fields.field import Field
from cara_zeros.fields.reading import equality_caution, field_of_map, in_ball, read_field, started_at
from cara_zeros.zero_set import Survey, ZeroSet, zeros
from cara_zeros.zero_set.operator import brief_survey

_PARTS = product(lists(REALS), DISCRETE, DISCRETE, DISCRETE)


def _from_name(name: Name) -> Equilibrium:
    point: Sequence[Real]
    point, *facts = _PARTS.point(name)
    return Equilibrium(tuple(point), *facts)


EQUILIBRIA: Representation[Equilibrium] = Representation(
    "equilibria",
    kind=Equilibrium,
    from_name=_from_name,
    to_name=lambda q: _PARTS.name((q.point, q.index, q.unstable_dimension, q.kind)),
)
"""Term k of a name holds the point to within 2**-k, the index, the unstable dimension and the kind."""


class _Count(int):
    """The length of a list. Called with an item, it is the `count` of any sequence, on which programs may rely."""

    def __new__(cls, items: Sequence[object]) -> _Count:
        return super().__new__(cls, len(items))

    def __init__(self, items: Sequence[object]) -> None:
        self._items = items

    def __call__(self, value: object) -> int:
        return Sequence.count(self._items, value)

    def __reduce__(self) -> tuple[object, ...]:
        return int, (int(self),)


class Equilibria(LazyList[Equilibrium]):
    """The equilibria of a field, sorted by their coordinates. They are computed when first needed, or displayed."""

    def __init__(self, zero_set: ZeroSet) -> None:
        f = zero_set.function
        self._begin(zero_set, None if f.program is None else field_of_map(f, zero_set.within))

    @classmethod
    def _of(cls, field: Field, zero_set: ZeroSet | None = None) -> Equilibria:
        found = cls.__new__(cls)
        found._begin(zero_set, field)
        return found

    def _begin(self, zero_set: ZeroSet | None, field: Field | None) -> None:
        super().__init__(self._all)
        self._zero_set, self._field = zero_set, field
        self._survey: EquilibriumSurvey | None = None
        self._lock = ProcessLock()

    @property
    def count(self) -> _Count:
        """Their exact number."""
        return _Count(self)

    @property
    def zeros(self) -> ZeroSet:
        """For a `C1Function`, its `ZeroSet`. That has no count if an equilibrium is multiple or on a face."""
        if self._zero_set is None:
            raise InvalidInput("only the equilibria of a C1Function have a ZeroSet. Use survey()")
        return self._zero_set

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates of each point."""
        return self._field.variables if self._field else self.zeros.function.variables

    @property
    def laws(self) -> tuple[str, ...]:
        """The conservation laws, as text such as "m + 2*d = 10". A map without a formula has none that are known."""
        return tuple(map(self._field.law_text, self._field.laws)) if self._field else ()

    def survey(self) -> EquilibriumSurvey:
        """For a field with formulas, what can be proven within the budget. Never raises `Undecided`."""
        if self._field is None:
            raise InvalidInput("this field has no formula. Use .zeros.survey(), and classify what that has proven")
        with question() as budget, released(), self._lock.here():
            if self._survey is None or not (self._survey.complete or budget.expired):
                self._survey = EquilibriumSurvey(self._field)
            return self._survey

    def _all(self) -> Iterator[Equilibrium]:
        found = outcome(self)
        if not found.complete:
            raise found.failure()
        if isinstance(found, EquilibriumSurvey):
            return iter(found.equilibria)
        return (classify(found.function, zero) for zero in found.zeros)

    def _display(self) -> Table | EquilibriumSurvey:
        try:
            if self._zero_set is None:
                return self.survey()
            return table_of(list(self), self.variables, self._survey.laws if self._survey else ())
        except CaraError as error:
            return Table(f"The equilibria are not known: {error}", (), ())

    def __repr__(self) -> str:
        return repr(self._display())

    def _repr_html_(self) -> str:
        return self._display()._repr_html_()


def outcome(found: Equilibria) -> Survey | EquilibriumSurvey:
    """The survey of the zeros where the theorem gives the answer, or nothing does; otherwise that of `solve`."""
    zero_set, field = found._zero_set, found._field
    if zero_set is None or field is None:
        return found.zeros.survey() if field is None else found.survey()
    with question() as budget:
        is_conserved = False
        with suppress(Undecided):
            is_conserved = bool(field.conserved)
        with effort(seconds=SECONDS_WITHOUT_A_TOTAL if is_conserved else None):
            first = brief_survey(zero_set)
        if first.complete or budget.expired:
            return first
        looks_unfit = first.boundary_zeros or is_conserved or first.suits_solve
        with effort(seconds=None if looks_unfit else min(budget.remaining / 8, SECONDS_WITHOUT_A_TOTAL)):
            solved = found.survey()
        if any(region.reason in ("conserved", "continuum") for region in solved.unresolved):
            return solved
        if solved.complete and (is_conserved or not _suits_the_theorem(solved, zero_set)):
            return solved
        if (last := zero_set.survey()).complete or not (last.suits_solve or solved.complete):
            return last
        solved = solved if looks_unfit else found.survey()
        return solved if solved.complete or solved.proven > last.proven else last


def _suits_the_theorem(solved: EquilibriumSurvey, zero_set: ZeroSet) -> bool:
    """Whether all equilibria are regular, and seem to be interior."""
    inner = zero_set.function.box.inner(200)
    with suppress(Undecided):
        return zero_set.within is None and all(
            zero.multiplicity == 1
            and all(
                lo < x.lower and x.upper < hi for x, (lo, hi) in zip(zero.enclosure(256), inner.bounds, strict=True)
            )
            for zero in solved.zeros
        )
    return False


def _of_function(f: C1Function, *, within: Ball | None = None, initial: Any = None) -> Equilibria:
    if caution := equality_caution(f):
        warnings.warn(caution, UserWarning, stacklevel=4)
    zero_set = zeros(f, within=within)
    if initial is None:
        return Equilibria(zero_set)
    if f.program is None:
        raise InvalidInput("initial values give the totals of conservation laws, which only a formula can show")
    return Equilibria._of(started_at(field_of_map(f, within), initial), zero_set)


class _Equilibria(Operator[C1Function, Equilibria]):
    def __call__(  # type: ignore[override]
        self,
        equations: Any,
        box: Any = None,
        parameters: Mapping[Any, Any] | None = None,
        *,
        args: Any = (),
        initial: Any = None,
        within: Ball | None = None,
    ) -> Equilibria:
        """Every equilibrium of x′ = f(x), with its stability.

        The list is complete, or using it raises `Undecided`. For a field with formulas, equilibria on faces and
        multiple ones count too, and stability is that within the conservation class. One that is not proven to be
        hyperbolic after a short search, such as a centre, has an unstable dimension of None.

        Args:
            equations: A `C1Function`, with or without a formula; a model; or whatever `solve` takes. Write the
                derivatives as x' = ..., and beside them the totals of conservation laws, and inequalities.
            box: As for `solve`. The species of a model are at least 0, unless this gives them other ranges.
            parameters: As for `solve`. For a model, they replace its parameters and initial values.
            args: Further arguments of a Python function.
            initial: Values of the variables, as a dict or a list, from which the totals of laws are taken.
            within: Only those in this ball.
        """
        if not isinstance(equations, Point | ContinuousFunction):
            field = in_ball(read_field(equations, box, parameters, args, initial), within)
            for note in field.notes:
                warnings.warn(note, UserWarning, stacklevel=2)
            return Equilibria._of(field)
        if box is not None or parameters or args:
            raise WrongType("a function brings its own box and parameters; give no others")
        return super().__call__(equations, within=within, initial=initial)


_LISTS: Representation = lists(EQUILIBRIA)
equilibria = _Equilibria(_of_function, C1_FUNCTIONS, _LISTS, title="equilibria", multivalued=True)
equilibria.__doc__ = _Equilibria.__call__.__doc__
