"""Trajectories and flow maps are C¹ functions like any other. Coarse enclosures are tested, where errors show."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cara import Box, C1Function, DomainError, Interval, InvalidInput, flow_map, integral, maximum, pi, trajectory
from cara.arithmetic import Regularity
from cara.functions import C1_FUNCTIONS
from cara.testing import ExactMap, names
from cara_zeros import zeros
from support.oracle import encloses, mp, mpf, within

parse = C1Function.parse
OSCILLATOR = parse(["y", "-x"], Box([(-2, 2)] * 2))
SPIRAL = ExactMap(["x - y - x*(x^2 + y^2)", "x + y - y*(x^2 + y^2)"], Box([(-2, 2)] * 2))
FIELDS = st.just(SPIRAL.point) | names(SPIRAL, C1_FUNCTIONS).map(C1_FUNCTIONS.point)
DYADIC = st.integers(-16, 16).map(lambda n: Fraction(n, 32))
FEW = settings(max_examples=max(8, settings().max_examples // 6))


def spiral(x, y, t):
    z = mp.mpc(x, y) * mp.expj(t) / mp.sqrt(x * x + y * y + (1 - x * x - y * y) * mp.exp(-2 * t))
    return [z.real, z.imag]


def slope(point, component, axis):
    return mp.diff(lambda s: spiral(*point[:axis], s, *point[axis + 1 :])[component], point[axis])


@FEW
@given(FIELDS, DYADIC, DYADIC, DYADIC, st.integers(2, 12), st.integers(0, 12))
def test_a_trajectory_encloses_the_values_and_slopes_on_a_cell(f, x, y, t, depth, accuracy):
    ends = (4 * t, 4 * t + Fraction(1, 2**depth))
    found = trajectory(f, (x, y), (-2, 3)).enclose_jacobian([Interval(*ends)], accuracy)
    for point in ([mpf(x), mpf(y), mpf(end)] for end in (*ends, sum(ends) / 2)):
        assert all(map(encloses, found.values, spiral(*point)))
        assert all(encloses(found.jacobian[i][0], slope(point, i, 2)) for i in range(2))
    assert all(value.log2_width <= 4 - min(depth, accuracy) for value in found.values)


@FEW
@given(FIELDS, DYADIC, DYADIC, DYADIC, st.integers(7, 30), st.integers(0, 30))
def test_a_flow_map_encloses_the_values_and_the_jacobian_on_a_cell(f, x, y, t, depth, accuracy):
    side = Fraction(1, 2**depth)
    cell = [Interval(x, x + side), Interval(y, y + side)]
    found = flow_map(f, Box.unit(2), 2 * t).enclose_jacobian(cell, accuracy)
    for point in ([mpf(x + a * side), mpf(y + b * side), mpf(2 * t)] for a in (0, 1) for b in (0, 1)):
        assert all(map(encloses, found.values, spiral(*point)))
        assert all(encloses(found.jacobian[i][j], slope(point, i, j)) for i in range(2) for j in range(2))
    assert all(entry.log2_width <= 10 - min(depth, accuracy) for row in found.jacobian for entry in row)


def test_the_zeros_of_a_trajectory_are_its_crossing_times():
    found = zeros(trajectory(OSCILLATOR, (1, 0), (-2, 5)).component(0))
    assert all(within(t.approximate(60), n * mp.pi / 2, 60) for (t,), n in zip(found, (-1, 1, 3), strict=True))


def test_a_trajectory_has_a_peak_an_integral_and_a_name():
    x = trajectory(OSCILLATOR, (1, 1), (0, pi)).component(0)
    assert within(maximum(x).approximate(50), mp.sqrt(2), 50)
    assert within(integral(x).approximate(30), 2, 30)
    assert within(x.name[12][0](2), mp.sin(2) + mp.cos(2), 12)


def test_the_start_is_at_the_time_0_whatever_the_range():
    assert within(trajectory(OSCILLATOR, (0, 1), (2, 3))(2)[0].approximate(40), mp.sin(2), 40)


def test_a_trajectory_has_values_until_it_leaves_the_box():
    x = trajectory(parse("x^2", {"x": (0, 10)}), 1, (0, 2))
    assert within(x("1/2")[0].approximate(40), 2, 40)
    for question in (lambda: maximum(x).digits(3), lambda: zeros(x - 2).count):
        with pytest.raises(DomainError, match=r"leaves the box of the field at t ≈ 0\.9,"):
            question()


def shooting(rate, box):
    f = parse(["u' = v", f"v' = -{rate}*exp(u)"], box)
    return zeros(flow_map(f, parse(["0", "s"], {"s": (0, 16)}), 1).component(0))


def test_the_zeros_of_a_flow_map_solve_bratus_problem():
    first, second = (s for (s,) in shooting(1, {"u": (-20, 20), "v": (-30, 30)}))
    assert within(first.approximate(30), mpf("0.54935272877527081902"), 29)
    assert within(second.approximate(20), mpf("10.84689901938945239484"), 19)


def test_a_solution_that_leaves_the_box_is_not_passed_over():
    with pytest.raises(DomainError, match="through u = 2"):
        len(shooting(1, {"u": (-20, 2), "v": (-30, 30)}))


def test_nothing_is_claimed_of_a_cell_whose_orbits_cannot_be_followed_together():
    g = flow_map(parse("x^2", {"x": (-9, 9)}), Box([(-2, 2)]), 1)
    found = g.enclose_jacobian([Interval(-2, 2)], 0)
    assert found.regularity is Regularity.PARTIAL
    assert not found.values[0].is_bounded


def test_a_flow_map_may_start_from_all_the_box_of_its_field():
    f = parse("-x", {"x": ("-1/3", "1/3")})
    assert within(maximum(flow_map(f, f.box, pi)).approximate(30), mp.exp(-mp.pi) / 3, 30)


def test_starting_points_that_do_not_fit_are_refused():
    with pytest.raises(InvalidInput, match="do not lie in the box"):
        flow_map(OSCILLATOR, Box([(0, 3), (0, 1)]), 1)
    with pytest.raises(InvalidInput, match="1 coordinate, but the field has 2"):
        flow_map(OSCILLATOR, parse("s"), 1)
    with pytest.raises(DomainError, match="starting point is outside"):
        maximum(flow_map(parse("-9*x"), parse("2*s"), 1)).digits(3)


def test_times_and_starting_points_are_written_as_any_box_is():
    assert trajectory(OSCILLATOR, (0, 1), (0, "2*pi")).box == parse("t", (0, 2 * pi)).box
    assert flow_map(OSCILLATOR, {"y": (0, "1/2"), "x": (-1, 1)}, 1).box == Box([(-1, 1), (0, "1/2")])
    assert flow_map(OSCILLATOR, (0, 1), 1).box == Box([(0, 1)] * 2)
