"""The robustness radius is safe, and near the truth."""

from fractions import Fraction

import pytest

from cara import Ball, Box, C1Function, InvalidInput, Polynomial, Undecided, effort
from cara_zeros import zeros
from cara_zeros.bounds import robustness_radius
from support.polynomial_maps import as_enclosures, as_formula, as_name, planted

F = Fraction
X, Y = Polynomial.variables(2)
(T,) = Polynomial.variables(1)


@pytest.mark.parametrize("present", [as_formula, as_name, as_enclosures])
@pytest.mark.parametrize(
    ("polynomials", "ball", "breaking"),
    [
        pytest.param([T**2 - F(1, 4)], None, F(1, 4), id="two zeros merge"),
        pytest.param([T**2 + F(1, 1000)], None, F(1, 1000), id="no zeros, until one is born"),
        pytest.param([T - F(999, 1000)], None, F(1, 1000), id="a zero leaves"),
        pytest.param([X - F(1001, 1000), Y], None, F(1, 1000), id="a zero enters"),
        pytest.param([4 * X, Y / 8], None, F(1, 8), id="a weak direction"),
        # Adding (−ε, −ε) moves the zero (7/10, 7/10) out of the disk once ε > √½ − 7/10.
        pytest.param([X - F(7, 10), Y - F(7, 10)], Ball.unit(2), F(72, 10000), id="a zero leaves a disk"),
        pytest.param([X - F(4, 5), Y - F(4, 5)], Ball.unit(2), F(93, 1000), id="a zero enters a disk"),
    ],
)
def test_the_radius_is_below_a_constant_that_changes_the_count_and_not_far_below(present, polynomials, ball, breaking):
    f = present(polynomials, Box.unit(len(polynomials)))
    radius = zeros(f, within=ball).robustness_radius()
    assert isinstance(radius, Fraction)
    assert breaking / 4 < radius < breaking


def test_a_change_of_the_derivative_alone_is_reckoned_with():
    # f is 10 at the ends, but for every ε > 1/100 the map x/100 − ε·sin(x) has three zeros or more.
    assert F(1, 400) < robustness_radius(C1Function.parse("x/100", {"x": (-1000, 1000)})) < F(1, 100)


def test_what_happens_outside_a_ball_does_not_matter():
    f = C1Function.parse(["x*(1.5 - x^2 - y^2)^2", "y*sqrt(1.6 - x^2 - y^2)"])
    assert robustness_radius(f, within=Ball.unit(2)) > F(1, 20)


@pytest.mark.parametrize("seed", range(3))
def test_perturbations_of_the_full_radius_keep_the_count(seed):
    polynomials, box, points = planted(seed, 2)
    radius = robustness_radius(as_formula(polynomials, box))
    for a, b in ((1, 1), (-1, 1), (X * F(7, 9), -1), (-Y * F(7, 9), X * F(7, 9))):
        moved = [p + change * radius for p, change in zip(polynomials, (a, b), strict=True)]
        assert zeros(as_formula(moved, box)).count == len(points)


def test_a_name_that_ends_gives_what_it_can():
    assert F(1, 100) < robustness_radius(as_name([T**2 - F(1, 4)], Box.unit(1), length=6)) < F(1, 4)


@pytest.mark.parametrize("equation", ["x^3", "x - 1", "x^2"])
def test_a_map_outside_the_class_has_no_radius(equation):
    with effort(bits=64), pytest.raises(Undecided, match="no robustness radius"):
        robustness_radius(C1Function.parse(equation))


def test_the_ball_must_lie_in_the_box():
    with pytest.raises(InvalidInput, match="inside the box"):
        robustness_radius(C1Function.parse("x"), within=Ball((0,), 2))


@pytest.mark.parametrize(
    ("equation", "reach", "breaking"),
    [("x^2 - 2", 10**100, 2), ("exp(exp(x)) - 5", 50, 4), ("exp(-exp(x)) + 1", 50, 2)],
)
def test_vast_boxes_and_vast_values_are_no_obstacle(equation, reach, breaking):
    assert breaking / 5 < robustness_radius(C1Function.parse(equation, {"x": (-reach, reach)})) < breaking


def test_more_effort_reaches_closer_zeros():
    f = C1Function.parse("x^2 - 1e-200")
    with pytest.raises(Undecided, match="bits"):
        robustness_radius(f)
    with effort(bits=2**18):
        assert F(1, 4 * 10**200) < robustness_radius(f) < F(1, 10**200)
