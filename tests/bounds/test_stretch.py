"""Lemma 3.3, with corrections C1 and C2."""

from fractions import Fraction

import pytest

from cara import Box, C1Function, InvalidInput, Polynomial
from cara.names import DISCRETE, from_word, to_word
from cara_zeros import zeros
from cara_zeros.bounds import regular_set, stretch_bound
from support.polynomial_maps import as_formula, as_name

F = Fraction
X, Y = Polynomial.variables(2)


@pytest.mark.parametrize("present", [as_formula, as_name])
def test_the_regular_set_excludes_just_the_points_with_a_small_determinant_or_outside_the_box(present):
    regular = regular_set(present([X**2, Y], Box.unit(2)), 3)
    assert regular.misses(Box([("-1/25", "1/25"), (0, 0)]))
    assert regular.excludes((F(1, 16) - F(1, 10**9), 1))
    assert regular.excludes((F(1, 2), F(1001, 1000)))
    assert not any(regular.excludes((x, 0)).at(40) for x in (F(-1, 16), F(1, 16), 1))


@pytest.mark.parametrize("present", [as_formula, as_name])
def test_c1_the_factor_allows_for_the_weak_direction(present):
    # K^1 is all of K, so the paper promises a factor of 1/4. Along the y axis the truth is 1/8.
    assert F(1, 64) <= stretch_bound(present([4 * X, Y / 8], Box.unit(2)), 1).factor <= F(1, 8)


@pytest.mark.parametrize("dimension", [2, 3, 5])
def test_c1_the_factor_holds_for_the_matrix_that_makes_the_bound_of_the_inverse_sharp(dimension):
    # The determinant is 2^-9, and h = (1, 0, ...) is shrunk by 2^-10.
    x, y, *rest = Polynomial.variables(dimension)
    f = as_formula([y + x / 1024, y - x / 1024, *rest], Box.unit(dimension))
    assert F(1, 1024) / 8 <= stretch_bound(f, 9).factor <= F(1, 1024) / 2


def test_c2_two_zeros_are_never_within_the_radius():
    # (0, 1/8, ±1/8) lie in K^14, and the paper admits the radius 1/4 there.
    f = C1Function.parse(["2^54*x", "2^-24*(y^4 - 6*y^2*z^2 + z^4 + 1/1024)", "2^-24*(4*y^3*z - 4*y*z^3)"])
    stretch = stretch_bound(f, 14)
    assert stretch.radius < F(1, 4)
    assert stretch.factor < F(1, 2**30)  # the least stretch of Df at those zeros
    assert zeros(f).count == 4


@pytest.mark.parametrize("m", [0, 3, 10])
def test_the_promise_holds_at_the_edge_of_the_regular_set_towards_a_fold(m):
    stretch, x = stretch_bound(as_name([X**2, Y], Box.unit(2)), m), F(1, 2 ** (m + 1))
    assert abs((x - stretch.radius) ** 2 - x**2) >= stretch.factor * stretch.radius > 0


@pytest.mark.parametrize("m", [-1, F(1, 2), "1", True])
def test_m_must_be_a_natural_number(m):
    for lemma in (regular_set, stretch_bound):
        with pytest.raises(InvalidInput, match="m must be"):
            lemma(C1Function.parse("x"), m)


def test_a_stretch_is_finite_data_that_can_be_written_as_a_word():
    stretch = stretch_bound(C1Function.parse("x^2"), 2)
    assert from_word(to_word(DISCRETE.name(stretch)))[0] == stretch
