"""Gröbner bases over the rationals, by Buchberger's algorithm on `fmpz_mpoly`s in an order by degree.

FLINT's own keeps useless pairs. Its reduction is ten times as fast as steps in Python, but cannot be interrupted, so it
gets only what cannot take long.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import comb
from operator import attrgetter, le, mul, sub
from typing import Any, NamedTuple

from flint import fmpz, fmpz_mpoly_vec

from cara.arithmetic.exact.work import Work, cost_of_products, height_bits
from cara.arithmetic.polynomial import Exponents

_LONGEST_CALL = 4e6  # units of work, at worst; a call mostly takes less than a hundredth of its worst


def monomial(p: Any, place: int = 0) -> Exponents:
    """The exponents of a term; by default the leading one."""
    return tuple(map(int, p.monomial(place)))


def cleared(terms: dict[Exponents, Any], ring: Any) -> Any:
    """A multiple with integer coefficients of the polynomial that has these `fmpq`s."""
    scale = fmpz(1)
    for value in terms.values():
        scale = scale.lcm(value.q)
    return ring.from_dict({key: (value * scale).p for key, value in terms.items()})


def divides(a: Exponents, b: Exponents) -> bool:
    return all(map(le, a, b))


def reverse_degree_order(a: Exponents) -> tuple[int, ...]:
    """A key that sorts as FLINT's "degrevlex"."""
    return sum(a), *(-n for n in reversed(a))


def _lcm(a: Exponents, b: Exponents) -> Exponents:
    return tuple(map(max, a, b))


class _Pair(NamedTuple):
    """Two leading monomials, their least common multiple, and its `reverse_degree_order`."""

    order: tuple[int, ...]
    multiple: Exponents
    first: Exponents
    second: Exponents


class _Divisors(NamedTuple):
    """The members of a basis as FLINT takes them, and their sizes."""

    vector: Any
    terms: int
    most_terms: int
    most_bits: int
    mean_bits: int

    @staticmethod
    def of(members: dict[Exponents, Any], bits: dict[Exponents, int]) -> _Divisors:
        leads = sorted(members, key=sum)
        polynomials, heights = [members[lead] for lead in leads], [bits[lead] for lead in leads]
        lengths = list(map(len, polynomials))
        vector, terms = fmpz_mpoly_vec(polynomials, polynomials[0].context()), sum(lengths)
        return _Divisors(vector, terms, max(lengths), max(heights), sum(map(mul, lengths, heights)) // terms)


class Basis:
    """Members of the ideal of some polynomials, which are a Gröbner basis once `grow` gives False.

    Attributes:
        members: The polynomials, by their leading monomials, of which none divides another.
    """

    def __init__(self, polynomials: Iterable[Any], work: Work) -> None:
        self.members: dict[Exponents, Any] = {}
        self._work = work
        self._all: dict[Exponents, Any] = {}
        self._bits: dict[Exponents, int] = {}
        self._divisors: _Divisors | None = None
        self._multiples: dict[Exponents, tuple[Any, int] | None] = {}
        self._pairs: list[_Pair] = []
        self._waiting = sorted(filter(None, polynomials), key=lambda p: reverse_degree_order(monomial(p)), reverse=True)

    def grow(self) -> bool:
        """Treat one polynomial or pair; False if none is left."""
        waiting, pairs = self._waiting, self._pairs
        if waiting and (not pairs or waiting[-1].total_degree() <= sum(pairs[-1].multiple)):
            p = waiting.pop()
        elif pairs:
            pair = pairs.pop()
            p = self._all[pair.first].spoly(self._all[pair.second])
        else:
            return False
        if p := self.reduced(p):
            self._add(p)
            if p.is_constant():
                self._waiting, self._pairs = [], []
        return True

    def reduced(self, p: Any) -> Any:
        """A multiple, other than 0, of the normal form."""
        if not p or not self._divisors:
            return p.primitive()[1]
        divisors, bits, degree = self._divisors, height_bits(p), int(p.total_degree())
        # There is at most one step for each monomial, and each degree may lengthen the coefficients once.
        products = comb(p.context().nvars() + degree, degree) * (divisors.most_terms + degree)
        if cost_of_products(products, degree * max(bits, divisors.most_bits), divisors.most_bits) > _LONGEST_CALL:
            return self._reduced_by_steps(p, bits)
        # The usual cost is far less. This guess of it is from timings, and may be off by a factor of 5 either way.
        self._work.spend(25)
        self._work.multiply(1.5 * len(p) * divisors.terms**0.5, bits + divisors.mean_bits, divisors.mean_bits)
        p = p.reduction_primitive_part(divisors.vector)
        self._work.multiply(4 * len(p), height_bits(p))
        return p

    def _reduced_by_steps(self, p: Any, bits: int) -> Any:
        place, settled = 0, bits
        while place < len(p):
            self._work.spend(3 + p.context().nvars() / 4)
            if (found := self._multiple(monomial(p, place))) is None:
                place += 1
                continue
            p, bits = self._cancelled(p, bits, p.coefficient(place), *found)
            if bits > 2 * settled + 512:
                self._work.multiply(2 * len(p) + 20, bits)
                p = p.primitive()[1]
                bits = settled = height_bits(p)
        self._work.multiply(2 * len(p), bits)
        return p.primitive()[1]

    def _cancelled(self, p: Any, bits: int, coefficient: Any, other: Any, its_bits: int) -> tuple[Any, int]:
        """A multiple of p without its term of this coefficient, which leads `other`; and about its length in bits."""
        common = coefficient.gcd(other.leading_coefficient())
        ours, theirs = coefficient // common, other.leading_coefficient() // common
        self._work.multiply(2 * len(p), bits, theirs.bit_length())
        self._work.multiply(2 * len(other) + 20, its_bits, ours.bit_length())
        return p * theirs - other * ours, max(bits + theirs.bit_length(), its_bits + ours.bit_length())

    def _multiple(self, exponents: Exponents) -> tuple[Any, int] | None:
        """A member of the ideal that this monomial leads, and the length of its coefficients."""
        if exponents not in self._multiples:
            self._work.spend(len(self.members))
            self._multiples[exponents] = None
            if leads := [lead for lead in self.members if divides(lead, exponents)]:
                lead = min(leads, key=reverse_degree_order)
                p, factor = self.members[lead], tuple(map(sub, exponents, lead))
                self._work.spend(10 + len(p) / 2)
                self._multiples[exponents] = p * p.context().term(1, factor), self._bits[lead]
        return self._multiples[exponents]

    def _add(self, p: Any) -> None:
        new = monomial(p)
        self._update_pairs(new)
        self.members = {lead: q for lead, q in self.members.items() if not divides(new, lead)}
        self._enter(new, p)
        # Reduced tails keep the coefficients short. Each change is by a smaller member, so treated pairs stay treated.
        for lead, q in self.members.items():
            if lead != new and sum(lead) >= sum(new) and (coefficient := q[new]):
                q, bits = self._cancelled(q, self._bits[lead], coefficient, p, self._bits[new])
                self._work.multiply(6 * len(q), bits)
                self._enter(lead, q.primitive()[1])
        self._multiples.clear()
        self._divisors = _Divisors.of(self.members, self._bits)
        self._work.multiply(self._divisors.terms, self._divisors.mean_bits, 1)

    def _enter(self, lead: Exponents, p: Any) -> None:
        self.members[lead] = self._all[lead] = p
        self._bits[lead] = height_bits(p)

    def _update_pairs(self, new: Exponents) -> None:
        """Gebauer and Möller's criteria. The pair to take next is the last."""
        self._work.spend((1 + len(new) / 8) * (len(self._pairs) / 2 + 4 * len(self.members)))
        partners: dict[Exponents, list[Exponents]] = {}
        for lead in self.members:
            partners.setdefault(_lcm(lead, new), []).append(lead)
        self._pairs = [
            pair
            for pair in self._pairs
            if not divides(new, pair.multiple) or pair.multiple in (_lcm(pair.first, new), _lcm(pair.second, new))
        ]
        least: list[Exponents] = []
        for both in sorted(partners, key=sum):
            if not any(divides(other, both) for other in least):
                least.append(both)
                if all(sum(both) < sum(lead) + sum(new) for lead in partners[both]):
                    self._pairs.append(_Pair(reverse_degree_order(both), both, partners[both][0], new))
        self._pairs.sort(key=attrgetter("order"), reverse=True)
