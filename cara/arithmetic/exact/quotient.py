"""The algebra of polynomials modulo an ideal with finitely many zeros, and Rouillier's representation of these.

The trace of multiplication by v is the sum of v over the zeros, with their multiplicities. All follows from that.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from attrs import frozen
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from cara.arithmetic.exact.factors import pay_for_gcd
from cara.arithmetic.exact.groebner import Basis, monomial
from cara.arithmetic.exact.work import Work
from cara.arithmetic.polynomial import Exponents

_PRIME = 2**61 - 1


@frozen
class _Matrix:
    """An `fmpz_mat` over a common denominator, which multiplies much faster than an `fmpq_mat`."""

    top: Any
    bottom: Any
    bits: int

    @staticmethod
    def of(top: Any, bottom: Any) -> _Matrix:
        entries = top.entries()
        common = fmpz_poly(entries).content().gcd(bottom)
        bits = max(fmpz_poly(entries).height_bits() - common.bit_length(), 0) + 1
        return _Matrix(top / common, bottom // common, bits)

    def times(self, other: _Matrix, work: Work) -> _Matrix:
        work.multiply(self.top.ncols() * other.top.ncols() / (4 if other.bits < 62 else 1), self.bits, other.bits)
        work.multiply(2 * other.top.ncols() + 20, self.bits + other.bits)
        return _Matrix.of(self.top * other.top, self.bottom * other.bottom)

    def plus(self, other: _Matrix, factor: int = 1) -> _Matrix:
        bottom = self.bottom.lcm(other.bottom)
        return _Matrix.of(self.top * (bottom // self.bottom) + other.top * (factor * bottom // other.bottom), bottom)


def is_finite(basis: Basis, dimension: int) -> bool:
    """Whether the ideal has finitely many complex zeros: a power of each variable leads a member."""
    return all(any(lead[axis] == sum(lead) for lead in basis.members) for axis in range(dimension))


def _raised(exponents: Exponents, axis: int, by: int = 1) -> Exponents:
    return (*exponents[:axis], exponents[axis] + by, *exponents[axis + 1 :])


def standard_monomials(basis: Basis, dimension: int, work: Work) -> dict[Exponents, tuple[int, int]]:
    """Those that no leading monomial divides, for a basis that `is_finite`. They span the algebra.

    Each but the first, which is 1, is an earlier one times a variable: its value is the place of that, and the axis.
    """
    one = (0,) * len(next(iter(basis.members)))
    monomials = [] if one in basis.members else [one]
    parents = dict.fromkeys(monomials, (0, 0))
    for place, exponents in enumerate(monomials):  # degree by degree
        work.spend(dimension * (1 + dimension / 4))
        for axis in range(dimension):
            new = _raised(exponents, axis)
            is_new = new not in parents and new not in basis.members
            if is_new and all(_raised(new, other, -1) in parents for other in range(dimension) if new[other]):
                parents[new] = place, axis
                monomials.append(new)
    return parents


class Quotient:
    """The algebra of a basis that `is_finite` and has a zero. The ring has one more variable, which the basis lacks."""

    def __init__(self, basis: Basis, dimension: int, work: Work) -> None:
        self._basis, self._work = basis, work
        parents = standard_monomials(basis, dimension, work)
        self._monomials = list(parents)
        self._places = {exponents: place for place, exponents in enumerate(parents)}
        self._parents = list(parents.values())[1:]
        self._size = len(self._monomials)
        self._matrices = [self._multiplication(axis) for axis in range(dimension)]
        self._trace = self._trace_form()

    def _multiplication(self, axis: int) -> _Matrix:
        """Column k is the normal form of the variable times monomial k."""
        self._work.spend(self._size**2 / 2)
        ring = next(iter(self._basis.members.values())).context()
        marker, matrix = ring.gens()[-1], fmpq_mat(self._size, self._size)
        for column, exponents in enumerate(self._monomials):
            # No step reduces the marker, so its coefficient tells by what the form was multiplied.
            form = self._basis.reduced(ring.term(1, _raised(exponents, axis)) - marker)
            scale = -form[monomial(marker)]
            self._work.multiply(20 * len(form), scale.bit_length())
            for term, value in form.terms():
                if not term[-1]:
                    matrix[self._places[tuple(map(int, term))], column] = fmpq(value, scale)
        return _Matrix.of(*matrix.numer_denom())

    def _trace_form(self) -> _Matrix:
        """The traces of the monomials. That of v is the sum over k of entry k of v times monomial k."""
        rows = [_Matrix(fmpz_mat([[int(j == k) for j in range(self._size)]]), fmpz(1), 1) for k in range(self._size)]
        for child, (parent, axis) in reversed(list(enumerate(self._parents, 1))):
            rows[parent] = rows[parent].plus(rows[child].times(self._matrices[axis], self._work))
        return rows[0]

    def _distinct_zeros(self) -> int:
        """The rank of Hermite's form, the trace of a product."""
        rows = [self._trace]
        for parent, axis in self._parents:
            rows.append(rows[parent].times(self._matrices[axis], self._work))
        form = fmpz_mat([row.top.entries() for row in rows])
        # The rank modulo a prime is no greater, so it settles the case of full rank.
        if (rank := nmod_mat(form, _PRIME).rank()) == self._size:
            return self._size
        bits = max(row.bits for row in rows)
        self._work.multiply(self._size**2 * rank / 4, bits * rank // 4, 64)
        return int(form.rank())

    def _forms(self, dimension: int) -> Iterator[_Matrix]:
        """Linear forms. For two points, fewer than `dimension` bases give a form that has one value at both."""
        yield self._matrices[dimension - 1]
        for base in (n * n + 1 for n in count(1)):
            self._work.spend(dimension * self._size**2)
            form = self._matrices[dimension - 1]
            for axis in range(dimension - 1):
                form = form.plus(self._matrices[axis], base ** (axis + 1))
            yield form

    def representation(self, dimension: int) -> tuple[Any, Any, list[Any]]:
        """`fmpq_poly`s f, g and h₁, h₂, …, for the first variables, whose values must tell the zeros apart.

        The zeros are the points (h₁/g, h₂/g, …) at the roots of f, one for each and with its multiplicity.
        """
        distinct = None
        for form in self._forms(dimension):
            rows = [self._trace]
            for _ in range(self._size):
                rows.append(rows[-1].times(form, self._work))
            sums = [fmpq(row.top[0, 0], row.bottom) for row in rows]
            f = self._from_power_sums(sums)
            pay_for_gcd(f.numer(), self._work)
            simple = f // f.gcd(f.derivative())
            if simple.degree() < self._size and simple.degree() < (distinct := distinct or self._distinct_zeros()):
                continue
            rows, tops = rows[: simple.degree()], []
            for matrix in self._matrices[:dimension]:
                variable = _Matrix.of(fmpz_mat([[matrix.top[k, 0]] for k in range(self._size)]), matrix.bottom)
                traces = [row.times(variable, self._work) for row in rows]
                tops.append(_numerator(simple, [fmpq(trace.top[0, 0], trace.bottom) for trace in traces]))
            return f, _numerator(simple, sums[: simple.degree()]), tops
        raise AssertionError

    def _from_power_sums(self, sums: Sequence[Any]) -> Any:
        """Newton's identities."""
        coefficients = [fmpq(1)]
        for k in range(1, len(sums)):
            self._work.multiply(8 * k, sums[k].height_bits())
            coefficients.append(-sum(c * sums[k - j] for j, c in enumerate(coefficients)) / k)
        return fmpq_poly(coefficients[::-1])


def _numerator(f: Any, traces: list[Any]) -> Any:
    """f(t) times the sum of v/(t − u) over the zeros, from the traces of v, v·u, v·u² and so on."""
    return (f * fmpq_poly(traces[::-1])).right_shift(len(traces))
