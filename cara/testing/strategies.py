"""Hypothesis strategies for the points of cara's spaces. All shrink to something that a person can read."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil, prod
from operator import add, mul
from typing import Any

from hypothesis import strategies as st

from cara.arithmetic import Box, Interval, Polynomial, Rational, rational
from cara.formulas import default_variables
from cara.functions import C1Function
from cara.reals import Complex, Real, exp, pi, sin, sqrt
from cara.sets import CompactSet
from cara.testing.extremes import sizes, sometimes
from cara.testing.numbers import rationals
from cara.testing.values import ExactMap, ExactSet
from cara.testing.wording import require_count

_SHARES = {"sqrt(2) - 1": sqrt(2) - 1, "pi - 3": pi - 3, "exp(-1)": exp(-1), "sin(1)": sin(1)}
_SMOOTH_TERMS = ("sin({})", "cos(2*{})", "exp({}/2)", "atan({})", "1/(2 + {}^2)")
_COEFFICIENTS = st.sampled_from([1, -1, 2, Fraction(1, 2), Fraction(-1, 3), Fraction(-3, 2), Fraction(1, 1024)])
_FACTORS = st.sampled_from([1, -1, Fraction(4, 3), Fraction(-7, 4)])
_DEGREES = sizes("degree", usual=3, among=(4, 5, 6, 7, 9, 12, 17, 24, 33))
_Dimension = int | None
_Bound = Rational | None


def _powers(respect: str, sign: int) -> st.SearchStrategy[Fraction]:
    exponents = sizes(respect, usual=0, among=(2, 3, 4, 5, 7, 10, 14, 20, 40, 64, 100))
    return exponents.map(lambda exponent: Fraction(2) ** (sign * exponent))


# A counterexample shows the calls of these three.
def _plus_pi_minus_pi(q: Fraction) -> Real:
    return Real(q) + pi - pi


def _alternating_name(q: Fraction) -> Real:
    return Real.from_name(lambda k: q + Fraction((-1) ** k, 1 << k))


def _between(a: Fraction, b: Fraction, share: str) -> Real:
    return Real(a + (b - a) * _SHARES[share])


def reals(*, min_value: _Bound = None, max_value: _Bound = None) -> st.SearchStrategy[Real]:
    """Reals of the sizes of `rationals`: rationals, irrationals, rationals that do not know it, and bare names."""
    exact = rationals(min_value=min_value, max_value=max_value)
    irrational = st.builds(_between, exact, exact, st.sampled_from(list(_SHARES)))
    return exact.map(Real) | exact.map(_plus_pi_minus_pi) | exact.map(_alternating_name) | irrational


def complex_numbers(*, min_value: _Bound = None, max_value: _Bound = None) -> st.SearchStrategy[Complex]:
    """Complex numbers whose parts are `reals` within the bounds. Many lie on an axis, where the branch cuts are."""
    parts = reals(min_value=min_value, max_value=max_value)
    nearest = st.just(Real(max(rational(min_value or 0), Fraction(0)) + min(rational(max_value or 0), Fraction(0))))
    return st.builds(Complex, parts, nearest) | st.builds(Complex, nearest, parts) | st.builds(Complex, parts, parts)


def _sides(*, flat: bool, extreme: bool) -> st.SearchStrategy[tuple[Fraction, Fraction]]:
    starts = st.sampled_from([0, -1, 1, Fraction(-1, 2), Fraction(1, 3), -2, Fraction(-3, 4), Fraction(1, 10)])
    widths = st.sampled_from([1, 2, Fraction(1, 2), Fraction(2, 3), Fraction(1, 64), *[0] * (2 * flat)])
    if extreme:
        starts = sometimes(starts, st.builds(mul, _FACTORS, _powers("distance", 1)), one_in=6)
        widths = sometimes(widths, _powers("width", 1) | _powers("narrowness", -1), one_in=4)
    return st.builds(lambda start, width: (Fraction(start), Fraction(start + width)), starts, widths)


def intervals() -> st.SearchStrategy[Interval]:
    """Bounded intervals with binary ends, among them points and those that touch or hold 0."""
    ends = rationals().map(lambda q: q if q.denominator.bit_count() == 1 else Fraction(round(q * 64), 64))
    return st.builds(lambda a, b: Interval(min(a, b), max(a, b)), ends, ends) | ends.map(Interval)


def _dimensions(dimension: _Dimension, label: str = "dimension") -> st.SearchStrategy[int]:
    if dimension is None:
        return st.integers(1, 2)
    require_count(label, dimension, least=1)
    return st.just(dimension)


def boxes(*, dimension: _Dimension = None, flat: bool = True, extreme: bool = True) -> st.SearchStrategy[Box]:
    """Boxes, of dimension 1 or 2 unless it is given. If `flat`, a side may be a point.

    If `extreme`, some sides are up to 2^100 wide or far from 0, or as narrow as 2^-100; if not, all lie in [−2, 3].
    """
    sides = _sides(flat=flat, extreme=extreme)
    return _dimensions(dimension).flatmap(lambda d: st.lists(sides, min_size=d, max_size=d)).map(Box)


@cache
def _polynomials(dimension: int, max_degree: int | None, extreme: bool) -> st.SearchStrategy[Polynomial]:
    axes, x = st.integers(0, dimension - 1), Polynomial.variables(dimension)
    factors = st.lists(axes, max_size=3 if max_degree is None else max_degree)
    exponents = factors.map(lambda drawn: tuple(drawn.count(axis) for axis in range(dimension)))
    usual = st.builds(Polynomial, st.dictionaries(exponents, _COEFFICIENTS, max_size=4), st.just(dimension))
    if not extreme:
        return usual
    degrees = _DEGREES if max_degree is None else st.just(max_degree)
    high = st.builds(lambda axis, n: x[axis] ** n, axes, degrees)
    dense = st.builds(lambda axis, n: sum(x[axis] ** i for i in range(n + 1)), axes, degrees)
    scales = _powers("steepness", 1) | _powers("flatness", -1)
    parts = st.builds(mul, _COEFFICIENTS, high | dense) | st.builds(mul, scales, usual.filter(len) | high)
    return sometimes(usual, st.builds(add, parts, usual), one_in=3)


def polynomials(
    *, dimension: _Dimension = None, max_degree: int | None = None, extreme: bool = True
) -> st.SearchStrategy[Polynomial]:
    """Polynomials, in 1 or 2 variables unless their number is given. Most have a few simple terms, up to degree 3.

    If `extreme`, some have a degree up to 33, or many terms, or coefficients from 2^-100 to 2^100.
    """
    if max_degree is not None:
        require_count("max_degree", max_degree, least=0)
    return _dimensions(dimension).flatmap(lambda d: _polynomials(d, max_degree, extreme))


def chebyshev(u: Polynomial, degree: int) -> Polynomial:
    """Chebyshev's polynomial of u. Where u is from −1 to 1, so is it, with a slope of up to degree² times that of u."""
    now, following = u**0, u
    for _ in range(degree):
        now, following = following, 2 * u * following - now
    return now


def _wiggle(box: Box, axis: int, degree: int, is_peak: bool) -> Polynomial:
    """Between −1 and 1 on the box, but steep: a narrow peak off its centre, or Chebyshev's polynomial."""
    u = (Polynomial.variables(box.dimension)[axis] - box.centre[axis]) * 2 / (box.widths[axis] or 1)
    return (1 - (u - Fraction(1, 3)) ** 2) ** (degree // 2) if is_peak else chebyshev(u, degree)


@st.composite
def exact_maps(
    draw: st.DrawFn,
    *,
    box: Box | None = None,
    components: int | None = None,
    polynomial: bool = True,
    extreme: bool = True,
) -> ExactMap:
    """Smooth maps as `ExactMap`s, with 1 or 2 variables and components unless these are given.

    If `extreme`, so are some of their `boxes` and `polynomials`, and some oscillate or have a narrow peak.
    """
    domain = box or draw(boxes(flat=False, extreme=extreme))
    parts = _polynomials(domain.dimension, None, extreme)
    if extreme:
        axes = st.integers(0, domain.dimension - 1)
        parts = sometimes(parts, st.builds(_wiggle, st.just(domain), axes, _DEGREES, st.booleans()), one_in=8)
    formulas = []
    for _ in range(draw(_dimensions(components, "components"))):
        text = str(draw(parts))
        if not polynomial and draw(st.booleans()):
            axis = draw(st.integers(0, domain.dimension - 1))
            variable, size = default_variables(domain.dimension)[axis], ceil(max(map(abs, domain.bounds[axis])))
            # On a long side the term is stretched, or no polynomial of a feasible degree would be near it.
            argument = variable if size <= 8 else f"({variable}/{size})"
            text = f"{draw(st.sampled_from(_SMOOTH_TERMS)).format(argument)} + {text}".removesuffix(" + 0")
        formulas.append(text.replace("+ -", "- "))
    return ExactMap(formulas, domain)


def c1_functions(
    *, box: Box | None = None, components: int | None = None, extreme: bool = True
) -> st.SearchStrategy[C1Function]:
    """C¹ functions from the formulas of `exact_maps`, not all polynomial."""

    def parsed(exact: ExactMap) -> st.SearchStrategy[C1Function]:
        sides = {x: (str(lo), str(hi)) for x, (lo, hi) in zip(exact.variables, exact.box.bounds, strict=True)}
        return st.builds(C1Function.parse, st.just(list(exact.formulas)), st.just(sides))

    return exact_maps(box=box, components=components, polynomial=False, extreme=extreme).flatmap(parsed)


@st.composite
def maps_with_zeros(draw: st.DrawFn, *, dimension: _Dimension = None, max_zeros: int = 4) -> ExactMap:
    """Polynomial maps on [−1, 1]ᵈ whose `zeros` are known by construction, and are all interior and invertible.

    Some have no zero, and some have zeros on the lines of a grid, close together, or just outside the box.
    """
    require_count("max_zeros", max_zeros, least=0)
    d = draw(_dimensions(dimension))
    places = st.sampled_from([Fraction(n) for n in ("0", "1/2", "-1/2", "1/3", "-3/4", "17/32", "7/8", "17/16", "-2")])
    # Component i vanishes where u_i = x_i + shear·x_(i−1) is one of its roots. This change of variables is
    # triangular, and so is the mixing of the components: neither makes a zero singular.
    roots: list[list[Fraction]] = []
    for _ in range(d):
        room = max(1, min(3, max_zeros // prod(map(len, roots))))
        roots.append(draw(st.lists(places, min_size=1, max_size=room, unique=True)))
    shear, mixing = (draw(st.sampled_from([Fraction(0), Fraction(1, 4), Fraction(-1, 3)])) for _ in range(2))
    x = Polynomial.variables(d)
    parts: list[Any] = []
    for i, own in enumerate(roots):
        u = x[i] + shear * x[i - 1] if i else x[0]
        parts.append(prod(u - root for root in own))
    parts = [part + mixing * parts[i + 1] if i + 1 < d else part for i, part in enumerate(parts)]
    zeros = []
    for choice in product(*roots):
        zero = [choice[0]]
        for root in choice[1:]:
            zero.append(root - shear * zero[-1])
        zeros.append(tuple(zero))
    norms = [max(map(abs, zero)) for zero in zeros]
    inside = tuple(sorted(zero for zero, norm in zip(zeros, norms, strict=True) if norm < 1))
    if 1 in norms or len(inside) > max_zeros:
        return draw(st.nothing())
    return ExactMap(parts, Box.unit(d), inside)


def _row(box: Box, count: int, step: Fraction, is_diagonal: bool) -> list[Box]:
    """Copies of a box, with gaps of `step` between them."""
    shifts = [(width + step) * (is_diagonal or not axis) for axis, width in enumerate(box.widths)]
    return [Box((lo + n * s, hi + n * s) for (lo, hi), s in zip(box.bounds, shifts, strict=True)) for n in range(count)]


@cache
def _pieces(dimension: int, empty: bool, extreme: bool) -> st.SearchStrategy[list[Box]]:
    few = st.lists(boxes(dimension=dimension, extreme=False), min_size=int(not empty), max_size=3)
    if not extreme:
        return few
    piece = boxes(dimension=dimension)
    counts = sizes("pieces", usual=3, among=(4, 5, 6, 9, 12, 17, 33, 40, 70))
    steps = st.sampled_from([Fraction(1), Fraction(1, 3), Fraction(1, 1024), Fraction(7)])
    many = st.builds(add, st.builds(_row, piece, counts, steps, st.booleans()), st.lists(piece, max_size=1))
    return st.one_of(few, st.lists(piece, min_size=1, max_size=3), many)


def exact_sets(
    *, dimension: _Dimension = None, empty: bool = True, extreme: bool = True
) -> st.SearchStrategy[ExactSet]:
    """Unions of `boxes` as `ExactSet`s, in dimension 1 or 2 unless it is given; of none only if `empty`.

    If `extreme`, they have up to 71 pieces, and if not, up to three.
    """
    return _dimensions(dimension).flatmap(lambda d: st.builds(ExactSet, _pieces(d, empty, extreme), st.just(d)))


def compact_sets(
    *, dimension: _Dimension = None, empty: bool = True, extreme: bool = True
) -> st.SearchStrategy[CompactSet]:
    """Compact sets: unions as of `exact_sets`, and finite sets of real points; also the empty set if `empty`."""
    coordinates = reals() if extreme else reals(min_value=-2, max_value=2)

    def within(d: int) -> st.SearchStrategy[CompactSet]:
        unions = st.builds(CompactSet.from_boxes, _pieces(d, empty, extreme), st.just(d))
        points = st.lists(st.tuples(*[coordinates] * d), min_size=1, max_size=3)
        return unions | st.builds(CompactSet.from_points, points, st.just(d))

    return _dimensions(dimension).flatmap(within)
