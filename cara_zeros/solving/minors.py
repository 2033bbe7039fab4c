"""Determinants of matrices of formulas. Laplace's expansion has no terms that cancel, so intervals enclose it well."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from cara import Undecided
from cara.effort import question
from cara.formulas import Formula
from cara_zeros.solving.sums import weighted_sum

Rows = Sequence[Sequence[Formula]]
_MOST_PRODUCTS = 60_000


class TooLong(Undecided):
    """More time would not help."""


def determinant(rows: Rows) -> Formula:
    return _expanded([[[entry] for entry in row] for row in rows])[0]


def characteristic_polynomial(rows: Rows) -> list[Formula]:
    """The coefficients of det(A − λ), from the constant one up."""
    return _expanded([[[x, *[Formula.of(-1)] * (i == j)] for j, x in enumerate(row)] for i, row in enumerate(rows)])


def _expanded(rows: Sequence[Sequence[list[Formula]]]) -> list[Formula]:
    """For a matrix of polynomials, row by row. A minor is known by the set of its columns."""
    filled = [[j for j, entry in enumerate(row) if any(c.exact != 0 for c in entry)] for row in rows]
    minors, work = {frozenset[int](): [Formula.of(1)]}, 0
    with question() as budget:
        for i, row in enumerate(rows):
            needed = set(range(len(rows))).difference(*filled[i + 1 :])  # no later row can take these columns
            sums: dict[frozenset[int], list[list[tuple[Fraction, Formula]]]] = {}
            for used, minor in minors.items():
                for j in (j for j in filled[i] if j not in used and needed <= used | {j}):
                    terms = sums.setdefault(used | {j}, [[] for _ in range(len(rows) + 1)])
                    sign = Fraction((-1) ** sum(k > j for k in used))
                    for m, a in enumerate(row[j]):
                        for n, b in enumerate(minor):
                            if a.exact != 0 and b.exact != 0:
                                terms[m + n].append(_product(sign, a, b))
                                work += 1
                if work > _MOST_PRODUCTS:
                    raise TooLong("the determinant of the Jacobian is too long", "Reduce the number of variables.")
            minors = {used: list(map(weighted_sum, terms[: i + 2])) for used, terms in sums.items()}
            budget.check("expanding a determinant")
    return next(iter(minors.values()), [Formula.of(0)] * (len(rows) + 1))


def _product(sign: Fraction, a: Formula, b: Formula) -> tuple[Fraction, Formula]:
    if a.exact is not None:
        return sign * a.exact, b
    return (sign, a * b) if b.exact is None else (sign * b.exact, a)
