"""Numbers that a function has: its extrema, its integral and its norms.

Each is a lazy `Real`. Its digits raise `DomainError` if the function is proven to be undefined somewhere on its box,
and `Undecided` if it cannot be proven to be defined. A bounded formula may have holes, as x·log(x) has at 0.
Its extrema are then the least upper and greatest lower bounds of its values.
"""

from collections.abc import Callable, Sequence
from functools import reduce

from cara.arithmetic import Box, Interval, precision
from cara.effort import question
from cara.formulas import Formula
from cara.functions.function import (
    C1_FUNCTIONS,
    CONTINUOUS_FUNCTIONS,
    C1Function,
    ContinuousFunction,
    definition_of,
    require_scalar,
)
from cara.functions.matrices import rows_of
from cara.functions.numerics.extrema import enclose_maximum
from cara.functions.numerics.places import Place
from cara.functions.numerics.quadrature import enclose_integral
from cara.functions.numerics.rescaling import on_rational_box, ratios
from cara.functions.operators.matrices import jacobian
from cara.functions.sources.base import Source
from cara.functions.sources.definition import Definition
from cara.functions.sources.holes import completed
from cara.names import Name, lists, operator
from cara.reals import REALS, Real, greater


def _completed(definition: Definition) -> Source:
    if definition.completed is None:
        definition.completed = completed(definition.source, definition.box)
    return definition.completed


def _scalar(f: ContinuousFunction, title: str, k: int) -> Source:
    require_scalar(f, title)
    source = _completed(definition_of(f))
    source.require_total(f.box, k)
    return source


def of_scalar(f: ContinuousFunction, title: str, enclose: Callable[[Source, int], Interval]) -> Real:
    """The number that `enclose` gives to k bits, for a function with one component, once it is proven to be defined."""

    def checked(k: int) -> Interval:
        with question():
            return enclose(_scalar(f, title, k), k)

    if definition_of(f).from_formulas:
        require_scalar(f, title)
    return Real.from_enclosures(checked)


def _maximum(f: ContinuousFunction, title: str) -> Real:
    return of_scalar(f, title, lambda source, k: enclose_maximum([source], f.box, k))


@operator(CONTINUOUS_FUNCTIONS, REALS)
def maximum(f: ContinuousFunction) -> Real:
    """The greatest value of a function with one component, on its box."""
    return _maximum(f, "maximum")


@operator(CONTINUOUS_FUNCTIONS, REALS)
def minimum(f: ContinuousFunction) -> Real:
    """The least value of a function with one component, on its box."""
    return -_maximum(-f, "minimum")


@operator(CONTINUOUS_FUNCTIONS, lists(REALS))
def argmax(f: ContinuousFunction) -> tuple[Real, ...]:
    """The point of its box at which a function with one component is greatest. For the least, take `argmax(-f)`.

    Its digits hold for every such point, and raise `Undecided` if there are several that differ in them.
    """
    bounds = Box(f.box.bounds)
    place = Name(lambda _: Place(*on_rational_box(_scalar(f, "argmax", 0), f.box)))

    def coordinate(axis: int) -> Real:
        def enclose(k: int) -> Interval:
            with question():
                found = place[0].enclosure(k + 1)
            with precision(k + 8 + bounds.bits):
                return Interval(*found.bounds[axis])

        found, ratio = Real.from_enclosures(enclose), ratios(f.box, bounds)[axis]
        return found if ratio.exact is not None else (found - bounds.bounds[axis][0]) * ratio + f.box.ends[axis][0]

    if definition_of(f).from_formulas:
        require_scalar(f, "argmax")
    return tuple(map(coordinate, range(f.dimension)))


@operator(CONTINUOUS_FUNCTIONS, REALS)
def integral(f: ContinuousFunction) -> Real:
    """The integral of a function with one component, over its box."""
    return of_scalar(f, "integral", lambda source, k: enclose_integral(source, f.box, k))


def _greatest(definition: Definition, formulas: Sequence[Formula]) -> Real:
    """The greatest value of some formulas in the components of a function, which is known to be 0 or more."""
    parts = [definition.of_formula(formula) for formula in formulas]

    def enclose(k: int) -> Interval:
        with question():
            _completed(definition).require_total(definition.box, k)
            sources = [part.source if definition.completed is definition.source else _completed(part) for part in parts]
            return enclose_maximum(sources, definition.box, k, floor=0)

    return Real.from_enclosures(enclose)


def _deferred(number: Callable[[], Real]) -> Real:
    """A number whose very definition must wait, because it depends on how many components a name has."""
    once = Name(lambda _: number())
    return Real.from_enclosures(lambda k: once[0].enclosure(k))


@operator(CONTINUOUS_FUNCTIONS, REALS)
def sup_norm(f: ContinuousFunction) -> Real:
    """The greatest absolute value of any component, on the box."""
    definition = definition_of(f)
    return _deferred(lambda: _greatest(definition, [*definition.formulas, *(-value for value in definition.formulas)]))


@operator(C1_FUNCTIONS, REALS)
def c1_norm(f: C1Function) -> Real:
    """The norm in which C¹-names converge: the greatest max|fᵢ| + max‖∇fᵢ‖₁ of any component fᵢ.

    Its digits raise `Undecided` if the function cannot be proven to be C¹ on its box.
    """
    matrix = jacobian(f)

    def number() -> Real:
        slopes = (
            _greatest(definition_of(matrix.entries), [reduce(Formula.__add__, map(abs, row))])
            for row in rows_of(matrix)
        )
        largest: Real = reduce(greater, (slope + sup_norm(f.component(i)) for i, slope in enumerate(slopes)))
        return largest

    return _deferred(number)
