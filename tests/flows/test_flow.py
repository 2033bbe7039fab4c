"""The position at one time, against closed forms and mpmath."""

import pickle
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cara import Box, C1Function, DomainError, InvalidInput, Real, SpaceMismatch, Undecided, effort, flow, log, pi, sqrt
from cara.arithmetic import FUNCTIONS
from cara.flows import flow_map
from cara.functions import C1_FUNCTIONS
from cara.testing import ExactMap, names
from support.oracle import REFERENCE, mp, mpf, within

parse = C1Function.parse
SMALL = st.fractions(-1, 1, max_denominator=12)
FEW = settings(max_examples=max(6, settings().max_examples // 8))
OSCILLATOR = parse(["y", "-x"], Box([(-2, 2)] * 2))


def agree(reals, values, bits):
    return all(within(x.approximate(bits), y, bits) for x, y in zip(reals, values, strict=True))


@st.composite
def fields(draw, formulas, box):
    """The formulas themselves, or an unkind name of them."""
    exact = ExactMap(formulas, box)
    return C1_FUNCTIONS.point(draw(names(exact, C1_FUNCTIONS))) if draw(st.booleans()) else exact.point


@st.composite
def reals(draw, value):
    return Real.from_name(draw(names(value))) if draw(st.booleans()) else value


@FEW
@given(st.lists(SMALL, min_size=4, max_size=4), st.tuples(SMALL, SMALL), SMALL, st.data())
def test_a_linear_system_follows_the_exponential_of_its_matrix(entries, start, time, data):
    a, b, c, d = entries
    f = data.draw(fields([f"({a})*x + ({b})*y", f"({c})*x + ({d})*y"], Box([(-9, 9)] * 2)))
    matrix = mp.matrix([[mpf(a), mpf(b)], [mpf(c), mpf(d)]])
    expected = mp.expm(matrix * mpf(time)) * mp.matrix(list(map(mpf, start)))
    assert agree(flow(f, [data.draw(reals(x)) for x in start], data.draw(reals(time))), expected, 40)


SEPARABLE = {
    "x^2": lambda x, t: x / (1 - x * t),
    "1 + x^2": lambda x, t: mp.tan(t + mp.atan(x)),
    "-x^3": lambda x, t: x / mp.sqrt(1 + 2 * x * x * t),
    "exp(-x)": lambda x, t: mp.log(t + mp.exp(x)),
    "sin(x)": lambda x, t: 2 * mp.atan(mp.tan(x / 2) * mp.exp(t)),
}


@pytest.mark.parametrize("formula", SEPARABLE)
@settings(max_examples=max(3, settings().max_examples // 16))
@given(SMALL, SMALL, st.data())
def test_a_separable_equation_follows_its_closed_form(formula, start, time, data):
    f = data.draw(fields([formula], Box([(-3, 3)])))
    assert agree(flow(f, start, time / 4), [SEPARABLE[formula](mpf(start), mpf(time / 4))], 30)


@FEW
@given(st.tuples(SMALL, SMALL), SMALL, SMALL, st.data())
def test_flowing_twice_is_flowing_for_the_sum_of_the_times(start, s, t, data):
    f = data.draw(fields(["y", "(1 - x^2)*y/2 - x"], Box([(-9, 9)] * 2)))
    twice, once = flow(f, flow(f, start, s / 2), t / 2), flow(f, start, (s + t) / 2)
    assert all(abs(x.approximate(24) - y.approximate(24)) <= 2**-23 for x, y in zip(twice, once, strict=True))


@pytest.mark.parametrize("name", sorted({operation.name for operation in FUNCTIONS.values()}))
def test_every_function_of_the_table_may_stand_in_a_field(name):
    """With x′ = 1, the orbit of y′ = φ(x) from y = 0 is an integral of φ."""
    operation, first = FUNCTIONS[name], Fraction(5 if name == "acosh" else 1, 4)
    call = f"{name}({'1, ' * operation.indexed}x{', 0.75' * (operation.arity - 1)})"
    more = [1] * operation.indexed + [mpf("3/4")] * (operation.arity - 1)
    found = flow(parse(["1", call], {"x": (-9, 9), "y": (-9, 9)}), (first, 0), "1/8")[1].approximate(40)
    with mp.workprec(56):
        ends = [mpf(first), mpf(first + Fraction(1, 8))]
        assert within(found, mp.quad(lambda x: REFERENCE[name](x, *more), ends, method="gauss-legendre"), 39)


def test_the_lorenz_system_has_its_reference_value():
    f = parse(["10*(y - x)", "x*(28 - z) - y", "x*y - 8/3*z"], Box([(-100, 100)] * 3))
    reports = []
    with effort(seconds=600, progress=reports.append):
        assert within(flow(f, (15, 15, 36), 10)[0].approximate(12), mpf("-5.909806554623888612779042341557"), 12)
    assert len({report.done for report in reports}) > 2


def test_a_time_may_be_irrational_negative_or_not_told_from_zero():
    assert agree(flow(OSCILLATOR, (0, sqrt(2)), -pi / 4), [-1, 1], 200)
    assert agree(flow(OSCILLATOR, (0, 1), pi - pi), [0, 1], 60)
    assert agree(flow(OSCILLATOR, (0, 1), 0), [0, 1], 60)


def test_a_power_is_expanded_where_its_base_vanishes():
    assert agree(flow(parse(["x' = 1", "y' = x^7"]), ("-1/2", 0), "3/2"), [1, mpf(255) / 2048], 60)


def test_a_field_that_is_only_c1_is_followed_through_its_rough_point():
    # It takes the time atanh(1/2) to reach 0, and from there x is a tangent.
    assert agree(flow(parse("1 + x*abs(x)"), "-1/2", 1), [mp.tan(1 - mp.atanh(0.5))], 50)


def test_an_orbit_may_start_on_a_face_stay_in_one_or_tend_to_one():
    assert agree(flow(parse("-x"), 1, 1), [1 / mp.e], 60)
    assert agree(flow(parse(["y", "-x - 2*y"]), (1, 0), 1), [2 / mp.e, -1 / mp.e], 60)
    assert agree(flow(parse(["-x", "x*y"], Box([(0, 1)] * 2)), (1, 0), 1), [1 / mp.e, 0], 60)
    assert agree(flow(parse("x*(3 - 10*x)", {"x": (0, 0.3)}), 0.1, 30), [mpf("0.3")], 40)


@pytest.mark.parametrize(("sense", "named"), [(1, False), (-1, False), (1, True)])
def test_an_orbit_that_leaves_the_box_is_refused_with_the_time(sense, named):
    f = parse(f"{sense}*x^2", {"x": (0, 10)})
    with pytest.raises(DomainError, match=rf"leaves the box of the field at t ≈ {sense * 0.9}, through x = 10"):
        flow(C1Function.from_name(f.name, f.box) if named else f, 1, 2 * sense)[0].digits(5)


def test_leaving_the_box_by_a_hair_between_two_steps_is_noticed():
    edge = 1 - Fraction(1, 10**20)
    with pytest.raises(DomainError, match=r"t ≈ 1\.5708, through x = 0\.9999"):
        flow(parse(["y", "-x"], {"x": (-2, edge), "y": (-2, 2)}), (0, 1), 3)[0].digits(3)
    assert agree(flow(parse(["y", "-x"], {"x": (-2, 2 - edge), "y": (-2, 2)}), (0, 1), 3), [mp.sin(3), mp.cos(3)], 9)


def test_what_happens_after_the_time_does_not_matter():
    assert agree(flow(parse("x^2", {"x": (0, 10)}), 1, "0.8999999"), [1 / mpf("0.1000001")], 40)


@pytest.mark.parametrize(
    ("formulas", "start", "words"),
    [
        (["-1 - abs(x)"], ["1/2"], "past t ≈ 0.405465, near (0): the field has a kink"),
        (["sqrt(x)"], [0], "past t ≈ 0, near (0): the field may have an infinite slope"),
        (["1 + cbrt(x)^2"], [-1], "past t ≈ 0.643806, near (0): the field may have an infinite slope"),  # 3 − 3π/4
        (["-1/x"], ["1/2"], "past t ≈ 0.125, near (0): the field has a pole"),
        (["y", "-x"], [0, 1], "cannot be told from the face x = 1"),
    ],
)
def test_an_orbit_that_cannot_be_followed_is_undecided_with_the_time_and_the_cause(formulas, start, words):
    with effort(bits=2**15), pytest.raises(Undecided, match=re.escape(words)):
        flow(parse(formulas), start, 2)[0].digits(5)


def test_the_advice_on_an_infinite_slope_leads_to_an_answer():
    # The solutions of x′ = ±∛x have x^(2/3) = x(0)^(2/3) ± 2t/3.
    with effort(bits=2**15), pytest.raises(Undecided, match="stop before it, or start after it"):
        flow(parse("cbrt(x)"), 0, 1)[0].digits(5)
    assert agree(flow(parse("cbrt(x)"), "1/1000", "0.36"), [mpf("1/8")], 20)
    assert agree(flow(parse("-cbrt(x)"), 1, "9/8"), [mpf("1/8")], 20)


def test_the_advice_on_a_kink_leads_to_an_answer():
    # x′ = −1 − |x| takes 1/2 to 0 in the time log(3/2), and from there x = 1 − exp(t).
    arrival = log("3/2")
    kink = flow(parse("-1 - x"), "1/2", arrival)
    assert agree([*kink, *flow(parse("-1 + x"), kink, 1 - arrival)], [0, 1 - mp.e * 2 / 3], 20)


def test_a_start_may_name_its_variables():
    assert agree(flow(OSCILLATOR, {"y": 1, "x": 0}, 1), [mp.sin(1), mp.cos(1)], 20)
    for start in ({"x": 0}, {"x": 0, "y": 0, "z": 0}, {0: 1, 1: 0}):
        with pytest.raises(InvalidInput, match="the start"):
            flow(OSCILLATOR, start, 1)
    with pytest.raises(SpaceMismatch, match="no order"):
        flow(OSCILLATOR, {1, 0}, 1)


def test_two_named_numbers_are_not_the_ends_of_a_starting_box():
    assert flow_map(OSCILLATOR, {"y": (0, 1), "x": (-1, 0)}, 1).box.bounds == ((-1, 0), (0, 1))
    with pytest.raises(InvalidInput, match="range of x must be a pair"):
        flow_map(OSCILLATOR, {"x": 0, "y": 1}, 1)


def test_the_advice_on_a_hole_leads_to_an_answer():
    with effort(bits=2**15), pytest.raises(Undecided, match="sinc"):
        flow(parse("sin(x)/x"), "-1/4", 1)[0].digits(5)
    end = mpf(flow(parse("sinc(x)"), "-1/4", 1)[0].approximate(30))
    with mp.workprec(53):
        assert abs(mp.quad(lambda x: 1 / mp.sinc(x), [-0.25, end]) - 1) < 1e-8


def test_the_time_limit_says_how_far_the_orbit_came():
    with effort(seconds=0), pytest.raises(Undecided, match=r"time limit .* at t ≈ 0"):
        flow(OSCILLATOR, (0, 1), 10**9)[0].digits(5)


def test_what_is_no_initial_value_problem_is_refused():
    with pytest.raises(InvalidInput, match="1 component and 2 variables"):
        flow(parse("x*t"), (0, 0), 1)
    with pytest.raises(InvalidInput, match="written as x' = "):
        flow(parse("x = -x"), 0, 1)
    with pytest.raises(InvalidInput, match="2 coordinates, not 1"):
        flow(OSCILLATOR, 1, 1)
    with pytest.raises(DomainError, match="coordinate 1 of the starting point"):
        flow(parse("-x"), 1 + Fraction(1, 10**60), 1)[0].digits(3)
    with pytest.raises(DomainError, match="not defined at the starting point"):
        flow(parse("log(x)"), "-1/2", 1)[0].digits(3)


def test_a_position_pickles():
    assert agree(pickle.loads(pickle.dumps(flow(OSCILLATOR, (0, 1), 1))), [mp.sin(1), mp.cos(1)], 30)
