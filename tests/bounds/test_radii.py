"""Lemma 3.2, with correction C6."""

from fractions import Fraction
from itertools import pairwise

import mpmath
import pytest

from cara import Box, C1Function, Polynomial, Undecided
from cara_zeros import linearization_radii
from support.polynomial_maps import as_formula, as_name

F = Fraction
X, Y = Polynomial.variables(2)
(T,) = Polynomial.variables(1)


def test_c6_the_radii_of_an_exact_name_come_from_its_second_derivatives():
    f = C1Function.from_name(lambda _: [X**2 - F(1, 4), Y - X / 3], Box.unit(2))
    assert linearization_radii(f).prefix(12) == [F(1, 2 ** (m + 3)) for m in range(12)]
    assert max(f.terms_read) == 14


def test_c6_what_a_map_does_outside_the_box_does_not_matter():
    # On the box the last term is below 2^-80, with its derivative. Just outside it is vast.
    f = C1Function.parse("x + (8*x/9)^1000")
    assert linearization_radii(f)[0] == 1


@pytest.mark.parametrize("present", [as_formula, as_name])
def test_the_radii_decrease_and_are_near_the_truth(present):
    # The first row of Df is (6x + 5y, 5x), which changes by 16·r along the diagonal.
    radii = linearization_radii(present([3 * X**2 + 5 * X * Y, Y], Box.unit(2))).prefix(20)
    assert all(a > b for a, b in pairwise(radii))
    assert all(F(1, 16) <= 16 * r * 2 ** (m + 1) <= 1 for m, r in enumerate(radii))


@pytest.mark.parametrize(
    ("formula", "variation"),
    [
        ("x^1.5", lambda r: 1.5 * mpmath.sqrt(r)),
        ("(1 - x)^1.25", lambda r: 1.25 * r**0.25),
        ("(x - 1/3)*abs(x - 1/3)", lambda r: 2 * r),
        ("exp(5*x)", lambda r: -5 * mpmath.exp(5) * mpmath.expm1(-5 * r)),
    ],
)
def test_the_derivative_varies_little_within_a_radius_even_if_it_is_not_lipschitz(formula, variation):
    radii = linearization_radii(C1Function.parse(formula, {"x": (0, 1)}))
    for m in (0, 1, 7, 20):
        assert 1 / 16 < variation(mpmath.mpf(float(radii[m]))) * 2 ** (m + 1) <= 1


def test_the_allowance_of_a_name_is_reckoned_with():
    # Terms up to 6 are straight, and the map is not.
    f = C1Function.from_name(lambda k: [T + (k > 6) * T**2 / 200], Box.unit(1))
    assert all(r / 100 <= F(1, 2 ** (m + 1)) for m, r in enumerate(linearization_radii(f).prefix(12)))


@pytest.mark.parametrize("formula", ["abs(x)", "1/(3*x - 1)", "sqrt(x + 1)"])
def test_a_formula_that_is_not_c1_has_no_radii(formula):
    with pytest.raises(Undecided, match="C¹ near"):
        linearization_radii(C1Function.parse(formula))[0]
