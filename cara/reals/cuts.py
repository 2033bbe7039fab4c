"""Dedekind cuts: a real number, known by which rationals lie below it."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from cara.arithmetic import Rational, rational
from cara.effort import question
from cara.errors import Undecided, WrongType
from cara.logic import KLEENEANS, Kleenean, select
from cara.names import Name, Operator, Representation, pair, register_translation, sequences, unpair
from cara.reals.real import REALS, Real

_TESTS = sequences(KLEENEANS)


def numbered_rational(index: int) -> Fraction:
    """Rational number `index` of a list that holds them all: pair(n, d − 1) stands for ±⌈n/2⌉/d, with + for even n."""
    top, bottom = unpair(index)
    return Fraction(-(top + 1) // 2 if top % 2 else top // 2, bottom + 1)


def _index(q: Fraction) -> int:
    return pair(2 * q.numerator if q >= 0 else -2 * q.numerator - 1, q.denominator - 1)


class DedekindCut:
    """The number x, given by the test "q < x" on rationals: `DedekindCut(lambda q: q < 0 or q * q < 2)` is √2.

    The test returns a bool or a `Kleenean`. At q = x it may give either answer, or none.

    Attributes:
        name: Term `pair(i, k)` is what stage k knows of the test at rational number i: True, False or None.
    """

    def __init__(self, below: Callable[[Fraction], Kleenean | bool]) -> None:
        if not callable(below):
            raise WrongType(f"a Dedekind cut is made from a test on rationals, not from {type(below).__name__}")
        self._tests: Name[Kleenean] = _TESTS.coerce(lambda i: below(numbered_rational(i)))
        self.name = _TESTS.name(self._tests)

    @staticmethod
    def from_name(name: Name) -> DedekindCut:
        """The cut with this name."""
        tests = _TESTS.point(name)
        return DedekindCut(lambda q: tests[_index(q)])

    def __call__(self, q: Rational) -> Kleenean:
        """Whether q lies below the number."""
        return self._tests[_index(rational(q))]

    def __repr__(self) -> str:
        return "<DedekindCut>"


def _to_cut(x: Real) -> DedekindCut:
    return DedekindCut(lambda q: x > q)


def _size(below: DedekindCut) -> int:
    """An e with |x| ≤ 2**e. The three tests overlap, so one of them holds strictly."""
    with question() as budget:
        size = 1
        while select(below(-(1 << size)) & ~below(1 << size), below(1 << size - 1), ~below(-(1 << size - 1))):
            if size > budget.bits:
                raise Undecided(
                    f"a Dedekind cut has all rationals up to ±2^{size:,} on one side",
                    "If it is the cut of a larger number, allow more with cara.effort(bits=...).",
                )
            budget.check("looking for the size of a Dedekind cut")
            size *= 2
    return size


def _from_cut(below: DedekindCut) -> Real:
    def narrowed(_: int, ball: tuple[Fraction, Fraction] | None) -> tuple[Fraction, Fraction]:
        if ball is None:
            return Fraction(0), Fraction(1 << _size(below))
        # A test at the centre stays silent if x is the centre; then the tests on both sides of it answer.
        centre, radius = ball[0], ball[1] / 2
        side = select(~below(centre), below(centre - radius) & ~below(centre + radius), below(centre)) - 1
        return centre + side * radius, radius

    balls: Name = Name.recurrence(narrowed, None)
    return Real.from_name(lambda k: balls[k + int(balls[0][1]).bit_length() - 1][0])


DEDEKIND_CUTS: Representation[DedekindCut] = Representation(
    "Dedekind cuts",
    kind=DedekindCut,
    from_name=DedekindCut.from_name,
    to_name=lambda cut: cut.name,
    convert=lambda value: _to_cut(Real(value)),
)
"""The representation of `DedekindCut`. It translates to and from `REALS`."""

register_translation(Operator(_to_cut, REALS, DEDEKIND_CUTS, title="reals to Dedekind cuts"))
register_translation(Operator(_from_cut, DEDEKIND_CUTS, REALS, title="Dedekind cuts to reals"))
