"""Smooth functions: those with derivatives of every order, which can all be computed."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import combinations_with_replacement, count
from typing import Any

from cara.arithmetic import Box, Polynomial
from cara.arithmetic.taylor_models import Expander, Frame, tight_norm
from cara.effort import question
from cara.errors import InvalidName, SpaceMismatch
from cara.functions.function import C1_FUNCTIONS, C1Function, ContinuousFunction, definition_of, header_box, is_smooth
from cara.functions.given import refuse_as_function
from cara.functions.sources.base import Source
from cara.functions.sources.smooth import SmoothSource
from cara.names import Name, Operator, Representation, pair, refuse_translation, register_translation, unpair

_REASON = "functions that are close in the C¹ norm may have second derivatives that are far apart"


class _SmoothFunctions(Representation[C1Function]):
    """Its points have no class of their own. They are the `C1Function`s that know all their derivatives."""

    def coerce(self, value: object) -> C1Function:
        if not isinstance(value, ContinuousFunction):
            return super().coerce(value)
        if not is_smooth(value):
            raise SpaceMismatch(
                "the function is not known to be smooth, for it stands on a continuous or C¹ function that is no "
                f"formula. No translation leads from those to {self.title}, and none can: {_REASON}. "
                "Give a formula, or a name in SMOOTH_FUNCTIONS; partial_derivative takes any C¹ function"
            )
        return value if isinstance(value, C1Function) else C1Function(definition_of(value), value.box, value.variables)


def _from_name(name: Name[Any]) -> C1Function:
    box = header_box(name.header)

    def term(order: int, k: int) -> Sequence[Polynomial]:
        found = name[pair(order, k)]
        parts = tuple(found) if isinstance(found, Sequence) else (found,)
        if not parts or not all(isinstance(p, Polynomial) and p.dimension in (0, box.dimension) for p in parts):
            raise InvalidName(
                f"the name is invalid: term pair({order}, {k}) is not a list of Polynomials in the variables of the box"
            )
        return parts

    return C1Function(SmoothSource(term, box), box)


def _term(source: Source, box: Box, order: int, k: int) -> tuple[Polynomial, ...]:
    """A late term of the function's name, once its derivatives are proven to be near terms of the true derivatives.

    That comes in the end: the degrees of a smooth function's terms grow more slowly than any power of their accuracy.
    """
    source.require_smooth(box)
    if (known := source.smooth_term(order, k)) is not None:
        return tuple(known)
    names = {
        axes: ContinuousFunction(reduce(lambda part, axis: part.partial(box, axis), axes, source), box).name
        for n in range(order + 1)
        for axes in combinations_with_replacement(range(box.dimension), n)
    }
    for attempt in count():
        fine = k + 4 + 4 * attempt
        guesses = names[()][bits := fine + (6 * order << attempt)]
        gaps = (
            reduce(Polynomial.derivative, axes, guess) - near
            for axes, name in names.items()
            if axes
            for guess, near in zip(guesses, name[fine], strict=True)
        )
        if all(_size(gap, box.outer(2 * bits), k + 32) < Fraction(1, 2 << k) for gap in gaps):
            break
    return guesses


def _size(polynomial: Polynomial, box: Box, bits: int) -> Fraction:
    with question() as budget:
        budget.check("computing a term of the name of a smooth function")
    model = Expander(polynomial).model(Frame(box, bits, 4000))
    return Fraction(tight_norm(model) + model.error, 1 << bits)


def _to_name(f: C1Function) -> Name[tuple[Polynomial, ...]]:
    def term(n: int) -> tuple[Polynomial, ...]:
        with question():
            return _term(definition_of(f).source, f.box, *unpair(n))

    return Name(term, header=lambda: f.box)


SMOOTH_FUNCTIONS: Representation[C1Function] = _SmoothFunctions(
    "smooth functions", from_name=_from_name, to_name=_to_name, convert=partial(refuse_as_function, "smooth functions")
)
"""Term `pair(n, k)` is a tuple of Polynomials. Each is within 2**-k of its component, and so is each of its partial
derivatives up to order n. The header is the box.

Its points are the `C1Function`s that stand on formulas and such names alone. A formula is proven to be smooth on its
box when a term or a derivative is first needed.
"""


def _forget_higher_derivatives(f: C1Function) -> C1Function:
    return f


register_translation(Operator(_forget_higher_derivatives, SMOOTH_FUNCTIONS, C1_FUNCTIONS))
refuse_translation(
    C1_FUNCTIONS,
    SMOOTH_FUNCTIONS,
    f"{_REASON}. An operator that keeps a function smooth has a variant that says so, such as antiderivative.smooth",
)
