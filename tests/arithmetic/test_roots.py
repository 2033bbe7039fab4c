from fractions import Fraction
from math import prod

from hypothesis import given
from hypothesis import strategies as st

from cara import Polynomial
from cara.arithmetic import real_roots

(X,) = Polynomial.variables(1)
points = st.builds(Fraction, st.integers(-20, 20), st.sampled_from([1, 8, 16, 21]))


@given(st.lists(points, min_size=1, max_size=8), points, st.sampled_from([1, 2, Fraction(7, 3)]))
def test_each_planted_root_gets_one_short_interval_also_if_it_is_multiple_or_an_end(roots, lower, length):
    found = list(real_roots(prod(X - root for root in roots) * (X**2 + Fraction(1, 999)), lower, lower + length, 100))
    expected = sorted({root for root in roots if lower <= root <= lower + length})
    assert len(found) == len(expected)
    for (first, last), root in zip(sorted(found), expected, strict=True):
        assert first <= root <= last <= first + Fraction(length, 2**100)


def test_roots_too_close_to_part_share_an_interval():
    third, gap = Fraction(1, 3), Fraction(1, 10**40)
    ((first, last),) = real_roots((X - third) * (X - third - gap), Fraction(0), Fraction(1), 200)
    assert first < third < third + gap < last
