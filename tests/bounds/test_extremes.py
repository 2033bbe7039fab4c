"""M, the Lipschitz constant and d(0, f(s)), against closed forms."""

from fractions import Fraction

import mpmath
import pytest

from cara import Box, C1Function, CompactSet, DomainError, InvalidInput, Polynomial, Undecided
from cara_zeros import derivative_bound
from cara_zeros.bounds import least_norm, lipschitz_bound
from support.polynomial_maps import as_enclosures, as_formula, as_name

F = Fraction
X, Y = Polynomial.variables(2)
(T,) = Polynomial.variables(1)


def is_close(real, value, bits):
    return abs(real.approximate(bits) - value) <= F(1, 2**bits)


@pytest.mark.parametrize(("present", "bits"), [(as_formula, 80), (as_name, 40), (as_enclosures, 6)])
@pytest.mark.parametrize(
    ("polynomials", "lipschitz", "bound"),
    [
        pytest.param([T / 3], F(1, 3), 1, id="1 is the greatest"),
        pytest.param([X**2 - F(1, 4), Y / 2 - X / 3], 2, 2, id="the norm is the greatest"),
        pytest.param([3 * Y, X**3 + Y], 4, 9, id="a negative determinant is the greatest"),
        pytest.param([2 * T - (T - F(1, 3)) ** 3 / 3], 2, 2, id="at an interior point"),
    ],
)
def test_m_is_the_greatest_of_the_norm_the_determinant_and_1(present, bits, polynomials, lipschitz, bound):
    f = present(polynomials, Box.unit(len(polynomials)))
    assert is_close(lipschitz_bound(f), lipschitz, bits)
    assert is_close(derivative_bound(f), bound, bits)


def test_m_of_a_transcendental_map_has_any_number_of_digits():
    # The determinant is 2·exp(x)·cos(y − 1/3), and the rows of Df sum to e at most.
    f = C1Function.parse(["exp(x)", "2*sin(y - 1/3)"])
    with mpmath.workdps(60):
        assert is_close(derivative_bound(f), F(str(2 * mpmath.e)), 150)


def test_m_reads_nothing_until_it_is_asked_for():
    f = as_name([T**2], Box.unit(1))
    bound = derivative_bound(f)
    assert f.terms_read == ()
    assert bound.digits(2) == "2.00"


def test_a_kink_has_no_derivative_to_bound():
    assert derivative_bound(C1Function.parse("x*abs(x)")).digits(10) == "2.0000000000"
    with pytest.raises(Undecided, match="C¹ near"):
        derivative_bound(C1Function.parse("abs(x)")).digits(1)


def test_only_the_determinant_needs_a_square_map():
    assert is_close(lipschitz_bound(C1Function.parse("x - 2*y")), 3, 30)
    for f in (C1Function.parse("x - 2*y"), as_name([X - 2 * Y], Box.unit(2))):
        with pytest.raises(InvalidInput, match=r"components|square"):
            derivative_bound(f).digits(1)


@pytest.mark.parametrize("present", [as_formula, as_name])
@pytest.mark.parametrize(
    ("part", "distance"),
    [
        pytest.param(Box([("-1/3", "1/5"), (-1, 1)]), F(5, 36), id="along a side"),
        pytest.param(Box([(0, 1), (0, 1)]), 0, id="at a zero"),
        # On the lower side the two components are x² − 1/4 and 9/16 − x/3, which are equal at x = 3/4.
        pytest.param(Box([(0, 1), ("9/16", 1)]), F(5, 16), id="where the components cross"),
        pytest.param(CompactSet.from_points([(0, 1), (1, 0)], 2), F(3, 4), id="on two points"),
    ],
)
def test_the_least_norm_is_the_distance_from_0_to_the_image(present, part, distance):
    assert is_close(least_norm(present([X**2 - F(1, 4), Y - X / 3], Box.unit(2)), part), distance, 30)


def test_the_least_norm_is_taken_inside_the_box_only():
    with pytest.raises(DomainError, match="does not lie"):
        least_norm(C1Function.parse("x"), Box([(0, 2)])).digits(3)
