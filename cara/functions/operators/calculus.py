"""Functions that calculus makes: integrals that depend on a variable, inverses, and sums of power series."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from cara.arithmetic import Box, Rational, rational
from cara.effort import question
from cara.errors import InvalidInput, WrongType
from cara.formulas import Formula, Program
from cara.functions.function import (
    C1_FUNCTIONS,
    CONTINUOUS_FUNCTIONS,
    C1Function,
    ContinuousFunction,
    axis_of,
    deferred,
    definition_of,
    is_smooth,
    require_scalar,
)
from cara.functions.given import given_box
from cara.functions.operators.graded import KeepsC1, KeepsSmooth
from cara.functions.smooth import SMOOTH_FUNCTIONS
from cara.functions.sources.antiderivative import AntiderivativeSource
from cara.functions.sources.base import Source
from cara.functions.sources.composition import ConfinedSource
from cara.functions.sources.definition import Definition
from cara.functions.sources.formula import FormulaSource
from cara.functions.sources.inverse import InverseSource, least_slope
from cara.functions.sources.partial_integral import PartialIntegralSource
from cara.functions.sources.series import series_source
from cara.names import DISCRETE, Name, operator, product, sequences
from cara.reals import REALS, Real, RealBox


def _require_one_variable(f: ContinuousFunction, title: str, advice: str = "") -> None:
    if f.dimension != 1:
        raise InvalidInput(f"{title} takes a function of one variable, not of {', '.join(f.variables)}{advice}")


def _antiderivative(f: ContinuousFunction) -> C1Function:
    """The C¹ function that is 0 at the left end of the box and has the derivative f, for f of one variable."""
    _require_one_variable(f, "antiderivative", "; see partial_integral")
    given = definition_of(f)
    return C1Function(Definition(f.box, lambda: AntiderivativeSource(given.source, f.box), [given]), f.box, f.variables)


antiderivative = KeepsSmooth(_antiderivative, CONTINUOUS_FUNCTIONS, C1_FUNCTIONS)


def _on_rational_side(source: Source, box: Box, axis: int) -> tuple[Source, Box]:
    """A function with the same integral along an axis, by the substitution that takes [0, 1] to that side."""
    lo, hi = box.ends[axis]
    if not isinstance(lo, Real) and not isinstance(hi, Real):
        return source, box
    onto, names = RealBox.of([*box.ends[:axis], (0, 1), *box.ends[axis + 1 :]]), [str(i) for i in range(box.dimension)]
    images, width = list(map(Formula.variable, names)), Real(hi) - lo
    images[axis] = images[axis] * width + lo
    if source.formula:
        moved: Source = FormulaSource(Program.of(source.formula.substitute(images, Formula.of), names), onto)
    else:
        moved = ConfinedSource(source, box, FormulaSource(Program.of(images, names), onto))
    values = Definition.of(moved, onto)
    return Definition(onto, lambda: [value * width for value in values.formulas], [values]).source, onto


def _partial_integral(f: ContinuousFunction, variable: int | str) -> ContinuousFunction:
    """The integral over one variable, given by its name or its position from 0, as a function of the others.

    Holes like that of sin(u)/u are ignored. But where the whole line of integration is one, the result has no value.
    """
    axis, given = axis_of(f, variable), definition_of(f)
    if f.dimension == 1:
        raise InvalidInput(f"partial_integral needs a variable besides {f.variables[0]}; see integral, antiderivative")
    rest = RealBox.of([side for i, side in enumerate(f.box.ends) if i != axis])
    smooth = isinstance(f, C1Function) or given.is_smooth

    def make() -> Source:
        return PartialIntegralSource(*_on_rational_side(given.source, f.box, axis), axis, rest, smooth)

    kind = C1Function if isinstance(f, C1Function) else ContinuousFunction
    return kind(Definition(rest, make, [given]), rest, f.variables[:axis] + f.variables[axis + 1 :])


partial_integral = KeepsC1(_partial_integral, product(CONTINUOUS_FUNCTIONS, DISCRETE))


def _inverse(f: C1Function) -> C1Function:
    """The inverse of a function of one variable whose slope is nowhere 0. Its box lies between f's values at the ends.

    What needs that box raises `DomainError` if f both rises and falls, and `Undecided` if a slope may be 0.
    """
    _require_one_variable(f, "inverse")

    def make() -> Definition:
        require_scalar(f, "inverse")
        with question():
            slope = least_slope(source := definition_of(f).source, f.box)
            ends = [f(end)[0] for end in f.box.ends[0]]
            return Definition.of(InverseSource(source, f.box, slope), RealBox.of([ends[:: 1 if slope > 0 else -1]]))

    return deferred(make, ("x" if f.variables == ("y",) else "y",), smooth=is_smooth(f))


inverse = KeepsSmooth(_inverse, C1_FUNCTIONS, C1_FUNCTIONS)


@operator(product(sequences(REALS), DISCRETE, DISCRETE, DISCRETE), SMOOTH_FUNCTIONS)
def power_series(
    coefficients: Name[Real], bound: Rational, radius: Rational, box: Box | Iterable[Any], *, centre: Rational = 0
) -> C1Function:
    """The sum of aₙ·(x − centre)ⁿ, where aₙ is `coefficients(n)`, on a box that lies strictly within the radius.

    You promise that |aₙ| ≤ bound/radiusⁿ for all n. A coefficient that is seen to break that raises `InvalidName`.
    """
    for title, number in (("bound", bound), ("radius", radius), ("centre", centre)):
        if isinstance(number, Real):
            raise WrongType(f"the {title} of a power series is an int, a Fraction or a decimal, not a Real")
    box = given_box(box)
    return C1Function(series_source(coefficients, rational(bound), rational(radius), rational(centre), box), box)
