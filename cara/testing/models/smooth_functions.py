"""The model of the smooth functions. A value is an `ExactMap`, or a function that is known to be smooth.

Step k of a check looks at the terms of accuracy k and of one of the first few orders, at the sample points.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement
from typing import Any

from attrs import frozen

from cara.arithmetic import Box, Polynomial
from cara.functions import SMOOTH_FUNCTIONS, derivative
from cara.names import Name, pair, unpair
from cara.testing.models.functions import polynomial_term, sample_points
from cara.testing.models.model import Model, register_model
from cara.testing.quirks import Quirk
from cara.testing.strategies import exact_maps
from cara.testing.values import ExactMap
from cara.testing.wording import describe

_DEPTH, _LOOKAHEAD = 12, 3


def _order(k: int) -> int:
    """The orders take turns: up to 3, and at deep terms up to 6."""
    return (k + 2) % (4 if k <= _DEPTH + _LOOKAHEAD else 7)


@frozen
class _Jets:
    """For each derivative, by its axes, the values of all components at the sample points; good to `radius`."""

    box: Box
    values: dict[tuple[int, ...], list[Fraction]]
    radius: Fraction
    source: object

    def __str__(self) -> str:
        order = max(map(len, self.values))
        return f"within {describe(self.radius)} of {describe(self.source, 100)}, up to derivatives of order {order}"

    def meets(self, other: _Jets) -> bool:
        pairs = [(ours, other.values[axes]) for axes, ours in self.values.items() if axes in other.values]
        if self.box != other.box or any(len(ours) != len(theirs) for ours, theirs in pairs):
            return False
        return self._gap(other) <= self.radius + other.radius

    def _gap(self, other: _Jets) -> Fraction:
        pairs = (zip(ours, other.values.get(axes, ()), strict=False) for axes, ours in self.values.items())
        return max((abs(x - y) for both in pairs for x, y in both), default=Fraction(0))

    def share(self, other: _Jets) -> float | None:
        return float(self._gap(other) / room) if (room := self.radius + other.radius) else None


def _derivatives(box: Box, order: int) -> list[tuple[int, ...]]:
    return [axes for n in range(order + 1) for axes in combinations_with_replacement(range(box.dimension), n)]


def _of_polynomials(parts: Sequence[Polynomial], box: Box, order: int, radius: Fraction) -> _Jets:
    values = {}
    for axes in _derivatives(box, order):
        slopes = [reduce(Polynomial.derivative, axes, part) for part in parts]
        values[axes] = [slope(*x) for x in sample_points(box) for slope in slopes]
    return _Jets(box, values, radius, parts)


def _as_function(value: Any) -> Any:
    return SMOOTH_FUNCTIONS.coerce(value.point if isinstance(value, ExactMap) else value)


def _bump(box: Box, axis: int, order: int) -> Polynomial:
    """A power whose derivatives are at most 1 up to this order, and of which the next may be far greater."""
    radius = box.widths[axis] / 2
    power, sizes = (
        ((Polynomial.variables(box.dimension)[axis] - box.centre[axis]) / radius) ** (order + 3),
        [Fraction(1)],
    )
    for n in range(order):
        sizes.append(sizes[-1] * (order + 3 - n) / radius)
    return power / max(sizes)


def _name(value: Any, quirk: Quirk) -> Name:
    def term(index: int) -> tuple[Polynomial, ...]:
        order, k = unpair(index)
        parts, slack = getattr(value, "polynomials", None), Fraction(1, 1 << k)
        if parts is None:
            parts, slack = SMOOTH_FUNCTIONS.name(_as_function(value))[pair(order, k + 2)], Fraction(3, 4 << k)
        bump = _bump(value.box, k % value.box.dimension, order)
        return tuple(part + bump * (slack * quirk.error(k + i)) for i, part in enumerate(parts))

    return Name(term, header=value.box)


def _claim(terms: Name, k: int) -> _Jets:
    order = _order(k)
    parts = polynomial_term(terms, pair(order, k), f"pair({order}, {k})")
    return _of_polynomials(parts, terms.header, order, Fraction(1, 1 << k))


def _truth(value: Any, k: int) -> _Jets:
    if (parts := getattr(value, "polynomials", None)) is not None:
        return _of_polynomials(parts, value.box, _order(k), Fraction(0))
    f, values = _as_function(value), {}
    for axes in _derivatives(f.box, _order(k)):
        slope = derivative(f, *axes) if axes else f
        values[axes] = [y.approximate(k + 8) for x in sample_points(f.box.inner(64)) for y in slope(*x)]
    return _Jets(f.box, values, Fraction(1, 256 << k), value)


register_model(
    Model(
        representation=SMOOTH_FUNCTIONS,
        values=exact_maps(),
        name=_name,
        claim=_claim,
        compatible=_Jets.meets,
        truth=_truth,
        point=_as_function,
        share=_Jets.share,
        partners=lambda f: exact_maps(box=f.box, components=len(f.formulas)),
        depth=_DEPTH,
        reach=300,
        seconds=0.04,
        lookahead=_LOOKAHEAD,
        shaped=True,
    )
)
