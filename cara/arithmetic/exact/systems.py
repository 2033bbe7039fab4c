"""The common zeros of rational polynomials, if they are finitely many."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import comb, prod
from typing import Any, TypeAlias

from flint import fmpq_mat, fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly_ctx

from cara.arithmetic.exact.complex_isolation import ComplexRoot, isolate_complex
from cara.arithmetic.exact.definite import real_consequences, univariate
from cara.arithmetic.exact.factors import coprime_factors, irreducible_factors, pay_for_gcd
from cara.arithmetic.exact.groebner import Basis, cleared
from cara.arithmetic.exact.points import Conjugates, Point
from cara.arithmetic.exact.quotient import Quotient, is_finite
from cara.arithmetic.exact.real_isolation import RealRoot, isolate_real
from cara.arithmetic.exact.work import Work, height_bits
from cara.arithmetic.polynomial import Polynomial, to_flint

_Representation: TypeAlias = tuple[Any, Any, list[Any]]
"""As `Quotient.representation` gives it."""


def common_zeros(
    equations: Sequence[Polynomial], nonzero: Sequence[Polynomial], dimension: int, real: bool, work: Work
) -> list[tuple[Point, int]] | None:
    """The zeros at which none of `nonzero` is 0, with their multiplicities; None if they are not shown to be finite.

    A real zero that may lie on a complex curve of zeros has the multiplicity 0. Raises `TooLarge` past the work.
    """
    ring = fmpq_mpoly_ctx.get(("x", dimension), "degrevlex")
    zero, other = (
        [ring.from_dict({key: to_flint(c) for key, c in p.terms.items()}) for p in group]
        for group in (equations, nonzero)
    )
    points: list[tuple[Point, int]] = []
    treated: list[Any] = []
    cases = [(zero, other, list(ring.gens()), True, treated)]
    while cases:
        zero, other, coordinates, same_ideal, treated = cases.pop()
        zero, other, coordinates = _without_linear(zero, other, coordinates, work)
        if (found := _finite_zeros(zero, other, coordinates, real, work)) is not None:
            points += ((point, multiplicity if same_ideal else 0) for point, multiplicity in found)
        elif real and (split := _definite_factor(zero, treated, work)):
            factor, consequences = split
            cases.append(([*zero, factor, *consequences], other, coordinates, False, [*treated, factor]))
            cases.append((zero, [*other, factor], coordinates, same_ideal, [*treated, factor]))
        else:
            return None
    return points


def _definite_factor(zero: list[Any], treated: list[Any], work: Work) -> tuple[Any, list[Any]] | None:
    """A new factor of an equation that does not change sign, and more polynomials that vanish at its real zeros."""
    for p in zero:
        degree, variables = int(p.total_degree()), sum(n > 0 for n in p.degrees())
        work.multiply(20 * len(p) * degree**2 + 10 * degree ** min(variables, 3), height_bits(p))
        for factor, _ in p.factor()[1]:
            if factor not in treated and (consequences := real_consequences(factor, work)):
                return factor, consequences
    return None


def _finite_zeros(
    zero: list[Any], other: list[Any], coordinates: list[Any], real: bool, work: Work
) -> list[tuple[Point, int]] | None:
    """The coordinates are linear in the variables that are free. None if the complex zeros are infinitely many."""
    if not all(other) or any(p.is_constant() for p in zero):
        return []
    other, dimension = [q for q in other if not q.is_constant()], len(coordinates)
    free = [axis for axis, x in enumerate(coordinates[0].context().gens()) if coordinates[axis] == x]
    if free and not zero:
        return None
    is_simple = len(free) < 2
    if (found := (_in_one_variable if is_simple else _in_many)(zero, other, free, work)) is None:
        return None
    f, bottom, tops = found
    units = [tuple(int(k == axis) for k in range(dimension)) for axis in free]
    tops = [
        sum((top * x[unit] for top, unit in zip(tops, units, strict=True)), bottom * x[(0,) * dimension])
        for x in coordinates
    ]
    points: list[tuple[Point, int]] = []
    # Only with several variables can a coordinate be rational at some of the irrational roots and not at the others.
    for factor, multiplicity in (coprime_factors if is_simple else irreducible_factors)(f.numer(), work):
        roots: list[RealRoot | ComplexRoot] = [*isolate_real(factor, work)]
        if not real:
            roots += isolate_complex(factor, len(roots), work)
        if roots:
            conjugates = Conjugates(fmpq_poly(factor), bottom, tops)
            # A rational polynomial vanishes at all the roots of an irreducible one, or at none.
            if is_simple or not any(Point(conjugates, roots[0]).vanishes(_terms(q), work) for q in other):
                points += ((Point(conjugates, root), multiplicity) for root in roots)
    return points


def _terms(p: Any) -> list[tuple[Any, Any]]:
    return [(tuple(map(int, exponents)), value) for exponents, value in p.terms()]


def _without_linear(
    zero: list[Any], other: list[Any], coordinates: list[Any], work: Work
) -> tuple[list[Any], list[Any], list[Any]]:
    """Solve the linear equations for some variables, and put the result in, until none is left. No equation is 0."""
    ring, size = coordinates[0].context(), len(coordinates)
    terms = [*ring.gens(), ring.constant(1)]
    while linear := [p for p in zero if p.total_degree() == 1]:
        rank = min(len(linear), size)
        work.spend(len(linear) * size)
        work.multiply(len(linear) * size * rank / 8, rank * max(map(height_bits, linear)), 64)
        matrix = fmpq_mat(len(linear), size + 1)
        for row, p in enumerate(linear):
            for exponents, value in p.terms():
                matrix[row, exponents.index(1) if any(exponents) else size] = value
        matrix, rank = matrix.rref()
        images = terms[:-1]
        for row in matrix.tolist()[:rank]:
            pivot, *rest = (k for k, value in enumerate(row) if value)
            if pivot == size:
                return [terms[-1]], other, coordinates
            images[pivot] = -sum((terms[k] * row[k] for k in rest), ring.constant(0))
        zero = [p for p in zero if p.total_degree() != 1]
        zero, other, coordinates = ([_composed(p, images, work) for p in group] for group in (zero, other, coordinates))
    return [p for p in zero if p], other, coordinates


def _composed(p: Any, images: list[Any], work: Work) -> Any:
    used = {axis: int(n) for axis, n in enumerate(p.degrees()) if n > 0}
    bits = height_bits(p) + sum(
        n * (height_bits(images[axis]) + len(images[axis]) // 2 - 1) for axis, n in used.items()
    )
    for exponents in p.monoms():
        choices = ((int(exponents[axis]), max(len(images[axis]) - 1, 0)) for axis in used)
        work.multiply(10 * prod(comb(n + k, min(n, k)) for n, k in choices), max(bits, 0))
    return p.compose(*images)


def _in_one_variable(zero: list[Any], other: list[Any], free: list[int], work: Work) -> _Representation:
    """Or in none."""
    t, one = fmpq_poly([0, 1]), fmpq_poly([1])
    if not free:
        return t, one, []

    def gcd(p: Any, q: Any) -> Any:
        pay_for_gcd(p.numer(), work)
        pay_for_gcd(q.numer(), work)
        return p.gcd(q)

    f = reduce(gcd, (univariate(p, free[0], work) for p in zero))
    for q in (univariate(p, free[0], work) for p in other):
        while (q := gcd(f, q)).degree() > 0:
            f, q = f // q, q * q
    return f, one, [t]


def _in_many(zero: list[Any], other: list[Any], free: list[int], work: Work) -> _Representation | None:
    """Zeros of `other` may be among those found. They are taken out only if they would be infinitely many."""
    for inverted in ([], other) if other else ([],):
        size = len(free) + len(inverted)
        ring = fmpz_mpoly_ctx.get(("x", size + 1), "degrevlex")
        polynomials = [_integral(p, free, ring) for p in zero]
        # A new variable that is 1/q leaves the other zeros as they are, with their multiplicities.
        polynomials += (_integral(q, free, ring) * ring.gen(k) - 1 for k, q in enumerate(inverted, len(free)))
        basis = Basis(polynomials, work)
        while basis.grow():
            pass
        if (0,) * (size + 1) in basis.members:
            return fmpq_poly([1]), fmpq_poly([1]), [fmpq_poly()] * len(free)
        if is_finite(basis, size):
            return Quotient(basis, size, work).representation(len(free))
    return None


def _integral(p: Any, free: list[int], ring: Any) -> Any:
    """A multiple with integer coefficients, in the first variables of another ring."""
    padding = (0,) * (ring.nvars() - len(free))
    return cleared({(*(key[axis] for axis in free), *padding): value for key, value in p.terms()}, ring)
