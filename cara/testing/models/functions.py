"""Models of the spaces of functions. A value is an `ExactMap`, or any function; for a matrix function, a pair of its
entries and the number of columns; for a modulus, a function of k, or a list whose last item repeats.

Two functions are compared at some points of the box, corners included. A conflict there proves a fault.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from math import prod
from typing import Any

from attrs import evolve, frozen
from hypothesis import strategies as st

from cara.arithmetic import Box, Interval, Polynomial, precision
from cara.errors import InvalidName
from cara.functions import C1_FUNCTIONS, CONTINUOUS_FUNCTIONS, MATRIX_FUNCTIONS, MODULI, MatrixFunction
from cara.names import Name, Representation
from cara.testing.models.model import Model, elements, register_model
from cara.testing.quirks import Quirk
from cara.testing.strategies import chebyshev, exact_maps
from cara.testing.values import ExactMap
from cara.testing.wording import describe

_SHARES = tuple(map(Fraction, ("0", "1", "1/2", "1/3", "7/8", "1/16", "5/7", "3/13", "4/7")))
_LATE = 32
_Point = tuple[Fraction, ...]


@lru_cache(256)
def sample_points(box: Box) -> tuple[_Point, ...]:
    """Some corners, and points spread through the box."""
    corners = islice(product(*box.bounds), 8)
    spread = (
        tuple(
            lo + _SHARES[(n * (axis + 1) + axis) % len(_SHARES)] * (hi - lo) for axis, (lo, hi) in enumerate(box.bounds)
        )
        for n in range(len(_SHARES))
    )
    return tuple(dict.fromkeys((*corners, box.centre, *spread)))


@frozen
class Samples:
    """For each component and sample point the value, and then the gradient if that counts; good to `radius`."""

    box: Box
    jets: tuple[tuple[tuple[Fraction, ...], ...], ...]
    radius: Fraction
    source: object

    def __str__(self) -> str:
        return f"within {describe(self.radius)} of {describe(self.source, 100)}"

    def gap(self, other: Samples) -> Fraction:
        """A lower bound on the distance between the two centres."""
        found = Fraction(0)
        for ours, theirs in zip(self.jets, other.jets, strict=True):
            gaps = [[abs(x - y) for x, y in zip(a, b, strict=False)] for a, b in zip(ours, theirs, strict=True)]
            found = max(found, max(gap[0] for gap in gaps) + max(sum(gap[1:]) for gap in gaps))
        return found

    def meets(self, other: Samples) -> bool:
        """Whether one function can satisfy both."""
        is_alike = self.box == other.box and len(self.jets) == len(other.jets)
        return is_alike and self.gap(other) <= self.radius + other.radius

    def share(self, other: Samples) -> float | None:
        """How near they are to a conflict."""
        return float(self.gap(other) / room) if (room := self.radius + other.radius) else None


def _of_polynomials(parts: tuple[Polynomial, ...], box: Box, radius: Fraction, smooth: bool) -> Samples:
    jets = []
    for part in parts:
        jet = [part, *(part.derivative(axis) for axis in range(box.dimension) if smooth)]
        jets.append(tuple(tuple(entry(*point) for entry in jet) for point in sample_points(box)))
    return Samples(box, tuple(jets), radius, parts)


def polynomial_term(terms: Name, index: int, label: str) -> tuple[Polynomial, ...]:
    """A term of the name of a function, once it and the header are seen to have the right shape."""
    box, parts = terms.header, tuple(terms[index])
    if not isinstance(box, Box):
        raise InvalidName("the header is not a box")
    if not all(isinstance(part, Polynomial) and part.dimension in (0, box.dimension) for part in parts):
        raise InvalidName(f"term {label} is not a list of polynomials in {box.dimension} variables")
    return parts


def _as_function(value: Any) -> Any:
    return value.point if isinstance(value, ExactMap) else value


def true_samples(value: Any, k: int, smooth: bool) -> Samples:
    """A claim about a value that owes nothing to the names that cara would make of it."""
    if isinstance(value, ExactMap) and value.polynomials is not None:
        return _of_polynomials(value.polynomials, value.box, Fraction(0), smooth)
    function = _as_function(value)
    rows = []
    for point in sample_points(function.box.inner(64)):
        with precision(k + 128):
            cell = [Interval(x) for x in point]
        found = (function.enclose_jacobian if smooth else function.enclose)(cell, k + 8)
        rows.append([[y, *(found.jacobian[i] if smooth else ())] for i, y in enumerate(found.values)])
    widest = max(entry.upper - entry.lower for row in rows for jet in row for entry in jet)
    jets = tuple(tuple(tuple(entry.lower for entry in jet) for jet in column) for column in zip(*rows, strict=True))
    return Samples(function.box, jets, widest * (1 + function.dimension), value)


@lru_cache(256)
def _bump(box: Box, style: int, smooth: bool, wiggles: int) -> Polynomial:
    """A polynomial of norm 1 on the box: a constant, a slope, or Chebyshev's of degree `wiggles`."""
    axis = style % box.dimension
    radius = box.widths[axis] / 2
    u = (Polynomial.variables(box.dimension)[axis] - box.centre[axis]) / radius
    degree = (0, 1, wiggles)[style % 3]
    return chebyshev(u, degree) / (1 + smooth * degree**2 / radius)


def _simplified(part: Polynomial, box: Box, slack: Fraction, smooth: bool) -> Polynomial:
    """The polynomial without as many of its small terms as the slack allows."""
    reach = [max(Fraction(1), abs(lo), abs(hi)) for lo, hi in box.bounds]

    def size(exponents: tuple[int, ...]) -> Fraction:
        powers = prod((x**n for x, n in zip(reach, exponents, strict=True)), start=Fraction(1))
        return abs(part.terms[exponents]) * powers * (1 + smooth * sum(exponents))

    kept = dict(part.terms)
    for exponents in sorted(kept, key=size):
        if (slack := slack - size(exponents)) >= 0:
            del kept[exponents]
    return Polynomial(kept, box.dimension)


def _model(space: Representation, smooth: bool) -> Model:
    def name(value: Any, quirk: Quirk) -> Name:
        def term(k: int) -> tuple[Polynomial, ...]:
            # The inequality in the definition is strict.
            parts, slack = getattr(value, "polynomials", None), Fraction(1023, 1024 << k)
            if parts is None:
                parts, slack = space.name(_as_function(value))[k + 2], Fraction(3, 4 << k)
            if k < quirk.delay:
                return tuple(_simplified(part, value.box, slack, smooth) for part in parts)
            style = k + len(quirk.errors) - 1 if len(quirk.errors) > 1 else 0
            # Nothing bounds the slopes of the late terms of a continuous function.
            bump = _bump(value.box, style % (3 * value.box.dimension), smooth, 5 if smooth or k < _LATE else 65)
            return tuple(part + bump * (slack * quirk.error(k + i)) for i, part in enumerate(parts))

        return Name(term, header=value.box)

    def claim(terms: Name, k: int) -> Samples:
        return _of_polynomials(polynomial_term(terms, k, str(k)), terms.header, Fraction(1, 1 << k), smooth)

    return Model(
        representation=space,
        values=exact_maps(),
        name=name,
        claim=claim,
        compatible=Samples.meets,
        truth=lambda value, k: true_samples(value, k, smooth),
        point=lambda value: space.coerce(_as_function(value)),
        share=Samples.share,
        partners=lambda f: exact_maps(box=f.box, components=len(f.formulas)),
        depth=12,
        reach=300,
        seconds=0.04,
        lookahead=3,
        shaped=True,
    )


def _matrix_claim(name: Name, k: int) -> tuple[Samples, int]:
    box, columns = name.header
    return _continuous.claim(name.with_header(box), k), columns


register_model(_model(C1_FUNCTIONS, smooth=True))
_continuous = register_model(_model(CONTINUOUS_FUNCTIONS, smooth=False))
register_model(
    evolve(
        _continuous,
        representation=MATRIX_FUNCTIONS,
        values=st.integers(1, 2).flatmap(lambda n: st.tuples(exact_maps(components=n * n), st.just(n))),
        name=lambda value, quirk: _continuous.name(value[0], quirk).with_header((value[0].box, value[1])),
        claim=_matrix_claim,
        compatible=lambda a, b: a[1] == b[1] and a[0].meets(b[0]),
        share=lambda a, b: a[0].share(b[0]),
        partners=lambda value: st.tuples(exact_maps(box=value[0].box, components=value[1] ** 2), st.just(value[1])),
        truth=lambda value, k: (_continuous.truth(value[0], k), value[1]),
        point=lambda value: MatrixFunction(_continuous.point(value[0]), value[1]),
    )
)
register_model(
    Model(
        representation=MODULI,
        values=st.lists(st.integers(0, 12), min_size=1, max_size=12),
        name=lambda value, _: elements(value).with_header(None),
        claim=lambda name, k: name[k],
        depth=12,
        reach=300,
    )
)
