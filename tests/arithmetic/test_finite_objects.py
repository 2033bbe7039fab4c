import math
import pickle
import sys
import threading
from decimal import Decimal
from fractions import Fraction

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cara import Ball, Box, Interval, InvalidInput, Polynomial
from cara.arithmetic import Matrix, ceil_log2, exact_text, fraction_text, precision, rational, released
from cara.effort import question


@pytest.mark.parametrize(
    ("given_as", "value"),
    [
        (0.1, Fraction(1, 10)),
        (1e-30, Fraction(1, 10**30)),
        (-1234567891e5, -123456789100000),
        ("1.e8", 10**8),
        (".5", Fraction(1, 2)),
        (" -1/3 ", Fraction(-1, 3)),
        ("0.25/2", Fraction(1, 8)),
        (Decimal("1E+3"), 1000),
    ],
)
def test_numbers_are_read_exactly(given_as, value):
    assert rational(given_as) == value


@pytest.mark.parametrize("rounded", [1 / 3, math.pi, 0.1 + 0.2, 0.12345678912])
def test_a_rounded_float_is_refused_with_the_ways_out(rounded):
    with pytest.raises(TypeError, match=r"Fraction.*Real\.from_float"):
        rational(rounded)


@pytest.mark.parametrize("bad", ["", ".", "1/0", "1,5", "1e99999999999", math.inf, math.nan, Decimal("NaN")])
def test_what_is_no_finite_number_is_refused(bad):
    with pytest.raises(InvalidInput):
        rational(bad)


@given(st.fractions())
def test_text_round_trips(value):
    assert Fraction(exact_text(value)) == Fraction(fraction_text(value)) == value


def test_text_passes_the_digit_limit_of_cpython_without_changing_it():
    limit, value = sys.get_int_max_str_digits(), Fraction(7**9000, 3**11000)
    assert rational(fraction_text(value)) == value
    assert sys.get_int_max_str_digits() == limit


@given(st.fractions(min_value=Fraction(1, 10**9)))
def test_ceil_log2_is_the_least_exponent(value):
    assert Fraction(2) ** (ceil_log2(value) - 1) < value <= Fraction(2) ** ceil_log2(value)


@given(st.fractions(), st.integers(-1200, 1200))
def test_floats_enclose_also_past_overflow_and_underflow(mantissa, exponent):
    value = mantissa * Fraction(2) ** exponent
    lower, upper = Interval(value).floats()
    assert lower <= value <= upper


def test_precision_is_put_back_and_hidden_from_the_users_code():
    before = flint.ctx.prec
    with precision(300):
        with released():
            assert flint.ctx.prec == before
            other = threading.Thread(target=lambda: Interval("1/4"))
            other.start()
            other.join()
        assert flint.ctx.prec == 300
    assert flint.ctx.prec == before


def test_values_pickle():
    x, y = Polynomial.variables(2)
    for value in (Interval("1/3", 2), 1 / Interval(0, 1), Box([("1/3", 2)]), Ball.unit(2), (x - y / 3) ** 2):
        assert pickle.loads(pickle.dumps(value)) == value


def test_polynomial_arithmetic_is_exact():
    x, y = Polynomial.variables(2)
    p = (x + y / 3) ** 2 - 1
    assert p.terms == {(2, 0): 1, (1, 1): Fraction(2, 3), (0, 2): Fraction(1, 9), (0, 0): -1}
    assert str(p) == "x^2 + 2/3*x*y + 1/9*y^2 - 1"
    assert p(1, 3) == 3
    assert p.derivative(0) == 2 * x + y * Fraction(2, 3)
    assert p.compose([y, 3 * y]) == 4 * y * y - 1
    assert (x * x - 1).cancel(x * y - y) == (x + 1, y)
    assert Polynomial({}) + x == x


@pytest.mark.parametrize(
    "make",
    [
        lambda: Polynomial({(1,): 1, (1, 0): 1}),
        lambda: Polynomial({(-1,): 1}),
        lambda: Polynomial({(1,): 1}) + Polynomial({(1, 0): 1}),
        lambda: Box([(1, 0)]),
        lambda: Box([]),
        lambda: Box((0, 1)),
        lambda: Ball((0,), 0),
        lambda: Interval(1, 0),
    ],
)
def test_malformed_objects_are_refused(make):
    with pytest.raises(InvalidInput):
        make()


def test_a_matrix_encloses_its_determinant_norm_and_inverse():
    matrix = Matrix([[Interval(2), Interval(1)], [Interval(-1), Interval("1/3")]])
    assert Fraction(5, 3) in matrix.determinant()
    assert matrix.determinant().log2_width < -40
    assert 3 in matrix.norm()
    assert (matrix.approximate_inverse() @ matrix).defect().norm().precedes(Fraction(1, 2**40))
    assert Matrix([[Interval(0)]]).approximate_inverse() is None


def test_an_interrupt_that_skips_the_end_of_a_block_leaves_no_lock_and_the_users_precision():
    def interrupted():
        with question():
            precision(1000).__enter__()
            raise KeyboardInterrupt

    before, seen = flint.ctx.prec, []
    with pytest.raises(KeyboardInterrupt):
        interrupted()
    other = threading.Thread(target=lambda: seen.append(Interval("1/4")), daemon=True)
    other.start()
    other.join(10)
    assert (flint.ctx.prec, len(seen)) == (before, 1)
