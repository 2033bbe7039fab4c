from fractions import Fraction
from math import factorial

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cara import InvalidInput, InvalidName, Name, Real, Undecided, effort, limit, pi, select, series, soft_compare, sqrt
from cara.reals import multivalued_limit


def agrees(x, oracle, bits=100):
    with mpmath.workprec(bits + 40):
        q = x.approximate(bits)
        return abs(mpmath.mpf(q.numerator) / q.denominator - oracle()) <= mpmath.mpf(2) ** -bits


@pytest.mark.parametrize("sign", [1, -1])
def test_a_limit_is_right_when_its_terms_use_their_whole_allowance(sign):
    x = limit(lambda k: pi + Fraction(sign**k, 2**k))
    assert all(agrees(x, lambda: +mpmath.pi, bits) for bits in (0, 1, 7, 200))


@pytest.mark.parametrize("terms", [lambda k: k, lambda k: Fraction(k + 2, k + 1) ** k, lambda k: pi / (k + 1)])
def test_a_sequence_that_is_too_slow_gives_no_digits(terms):
    with pytest.raises(InvalidName, match="too slow"):
        limit(terms).digits(10)


def test_a_series_is_lazy_and_sums_few_more_terms_than_it_needs():
    terms = Name(lambda n: Fraction(1, factorial(n)))
    total = series(terms, lambda n: Fraction(3, factorial(n)))
    assert terms.read == ()
    assert agrees(total, lambda: +mpmath.e)
    assert len(terms.read) < 36  # 30! exceeds 2**107


def test_a_series_takes_real_terms_and_bounds():
    total = series(lambda n: (-1 / pi) ** n, lambda n: pi**-n)
    assert agrees(total, lambda: 1 / (1 + 1 / mpmath.pi))


def test_a_slow_series_gives_few_digits_and_declines_many():
    leibniz = series(lambda n: Fraction(4 * (-1) ** n, 2 * n + 1), lambda n: Fraction(4, 2 * n + 1))
    assert agrees(leibniz, lambda: +mpmath.pi, 4)
    with pytest.raises(Undecided, match="tail of a series"):
        leibniz.digits(30)


def test_a_negative_tail_bound_is_refused():
    with pytest.raises(InvalidName, match="negative"):
        series(lambda _: 0, lambda _: -1).digits(3)


def test_a_multivalued_limit_keeps_to_one_of_many_answers():
    def cubic(x):
        return x * (x * x - Fraction(1, 8))

    def refine(k, ends):
        a, b = ends
        for _ in range(2):
            left, right = Real((2 * a + b) / 3), Real((a + 2 * b) / 3)
            options = [(left, b), (a, left), (right, b), (a, right)]
            choice = select(cubic(left) < 0, cubic(left) > 0, cubic(right) < 0, cubic(right) > 0)
            a, b = (Real(end).exact for end in options[choice])
        return a, b

    root = multivalued_limit(refine, (Fraction(-1, 2), Fraction(1, 2)), value=lambda ends: sum(ends) / 2)
    assert any(agrees(root, lambda s=s: s * mpmath.sqrt(0.125), 30) for s in (-1, 0, 1))


def test_each_choice_of_a_multivalued_limit_is_made_once():
    steps = []
    x = multivalued_limit(lambda k, x: steps.append(k) or x + Fraction(1, 2**k), 0)
    assert steps == []
    assert (x.digits(20), x.digits(3)) == ("1." + "0" * 20, "1.000")
    assert steps == list(range(1, len(steps) + 1))


def test_a_multivalued_limit_that_jumps_is_refused():
    with pytest.raises(InvalidName, match="step 3"):
        multivalued_limit(lambda k, x: x + Fraction(k == 3, 4), 0).digits(5)


@given(st.integers(-40, 40), st.integers(0, 300), st.booleans())
def test_a_soft_comparison_says_only_what_is_true(sixteenths, bits, rational_tolerance):
    tolerance = Fraction(1, 2**bits)
    difference = sixteenths * tolerance / 16
    answer = soft_compare(pi + difference, pi, tolerance if rational_tolerance else sqrt(tolerance**2))
    assert difference > 0 if answer else difference < tolerance


def test_a_soft_comparison_ends_whatever_the_limit_on_bits():
    with effort(bits=16):
        assert soft_compare(pi, pi, "1e-500") is False


@pytest.mark.parametrize("tolerance", [0, -1])
def test_a_tolerance_must_be_positive(tolerance):
    with pytest.raises(InvalidInput, match="positive"):
        soft_compare(pi, 3, tolerance)
