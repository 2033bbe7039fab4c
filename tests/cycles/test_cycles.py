"""Counts and numbers against closed forms, classical theorems and values from mpmath."""

import pickle
from fractions import Fraction
from threading import Event

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cara import Box, C1Function, Interval, InvalidInput, Undecided, effort, exp, pi
from cara.flows import Field
from cara.functions import C1_FUNCTIONS
from cara.testing import CYCLE_COUNT, ExactMap, Quirk, attack, model_of
from cara_zeros import limit_cycles
from cara_zeros.cycles.certificate import prove_cycle
from cara_zeros.cycles.sections import ReturnMap, Section
from cara_zeros.cycles.traps import never_closes, trap_round
from cara_zeros.zero_set import zeros

VAN_DER_POL = ["y", "(1 - x^2)*y - x"]


def field(formulas, x=(-2, 2), y=None):
    return C1Function.parse(formulas, {"x": x, "y": y or x})


def polar(rate):
    """r′ = r·rate and θ′ = 1, where R stands for r²."""
    rate = rate.replace("R", "(x^2 + y^2)")
    return [f"x*({rate}) - y", f"y*({rate}) + x"]


def circles(rate):
    """The orbits that close are the circles at whose R = r² the rate is 0. The multiplier is exp(2πR·rate′)."""
    return ["y", f"-x + y*({rate.replace('R', '(x^2 + y^2)')})"]


def near(x, y, bits):
    return abs((x - y).approximate(bits + 2)) < Fraction(1, 2**bits)


def reasons(found):
    """Few bits shorten the look round for cycles that follows an obstacle."""
    with effort(bits=2**12):
        with pytest.raises(Undecided, match="cannot be counted"):
            len(found)
        return {obstacle.reason for obstacle in found.survey().unresolved}


def test_van_der_pol_has_one_cycle_of_the_known_period():
    (cycle,) = limit_cycles(field(VAN_DER_POL, (-4, 4)))
    assert (cycle.stability, cycle.period.digits(20)) == ("stable", "6.66328685932313018970")


def test_nested_circles_come_from_the_inside_with_their_multipliers():
    cycles = limit_cycles(field(circles("2*(R - 1/4)*(1 - R)"), (-1.125, 1.125)))
    assert [cycle.stability for cycle in cycles] == ["unstable", "stable"]
    for cycle, square, slope in zip(cycles, (Fraction(1, 4), 1), (3, -3), strict=True):
        x, y = cycle.point
        assert near(x * x + y * y, square, 10)
        assert near(cycle.multiplier, exp(pi * square * slope), 4)


def proven(flowing, axis, place, heading, sense, reach):
    section = Section(axis, Fraction(0), Interval(place - reach, place + reach), heading)
    return prove_cycle(ReturnMap(flowing, section, sense, Fraction(8)), place, 40)


def test_which_of_two_close_cycles_surrounds_the_other_is_proven():
    radius = 1 + Fraction(1, 2**16)
    flowing = Field(field(circles(f"(R - 1)*(({radius})^2 - R)*8")))
    inner, outer = proven(flowing, 1, 1, -1, -1, (radius - 1) * 4), proven(flowing, 0, radius, 1, 1, (radius - 1) * 4)
    assert (outer.surrounds(inner), inner.surrounds(outer)) == (True, False)


def test_an_unkind_name_gives_the_same_cycle():
    name = model_of(C1_FUNCTIONS).name(ExactMap(circles("(1 - R)/2"), Box([(-2, 2)] * 2)), Quirk(errors=(1, -1)))
    (cycle,) = limit_cycles(C1_FUNCTIONS.point(name))
    assert near(cycle.period, 2 * pi, 8)
    assert near(cycle.multiplier, exp(-pi), 8)


@pytest.mark.parametrize(("end", "count"), [("-0.999", 0), ("-1.001", 1)])
def test_only_a_cycle_that_lies_in_the_box_counts(end, count):
    assert limit_cycles(field(circles("1 - R"), (end, 2), (-2, 2))).count == count


@pytest.mark.parametrize(
    ("formulas", "side"),
    [
        (["y", "-sin(x) - y/4"], (-10, 10)),  # by Bendixson's criterion
        (["y", "x - x^3 - y/2"], (-3, 3)),
        (["y", "x - x^3 - (1 - cos(x) + x^4)*y"], (-2, 2)),  # the energy falls
        (["x*(3 - x - 2*y)", "y*(2 - x - y)"], (0, 4)),  # by Dulac's, with 1/(x·y)
        (
            ["x*(1 - x/2) - x*y/(1 + x)", "y*(x/(1 + x) - 1/2)"],
            (0, 5),
        ),  # Rosenzweig and MacArthur, below the Hopf point
        (["x + y^2*x", "x^2*y - 2*y"], (-1, 1)),  # only a saddle
        (["-x*y", "x*y - y"], (0, 4)),  # a line of equilibria, but x never rises
    ],
)
def test_a_field_without_a_cycle_gets_the_count_0(formulas, side):
    assert limit_cycles(field(formulas, side)).count == 0


@settings(max_examples=max(8, settings().max_examples // 8))
@given(st.tuples(*[st.fractions(-50, 50, max_denominator=7)] * 2), st.tuples(*[st.integers(-6, 6)] * 2))
def test_bendixsons_test_fails_round_a_cycle_wherever_the_box_lies(centre, powers):
    (a, b), (s, t) = centre, (Fraction(10) ** power for power in powers)
    u, v = f"((x - ({a}))/({s}))", f"((y - ({b}))/({t}))"
    formulas = [f"({s})*{v}", f"({t})*({v}*(1 - {u}^2 - {v}^2) - {u})"]
    assert not never_closes(field(formulas, (a - 2 * s, a + 3 * s), (b - 3 * t, b + 2 * t)))


def test_a_cycle_may_surround_two_sources_and_a_saddle():
    found = limit_cycles(field(["y", "x - x^3 + (3/2 - x^2)*y/2"], (-4, 4)))
    assert [cycle.stability for cycle in found] == ["stable"]
    xs = [x for x, _ in found.survey().outlines[0]]
    assert min(xs) < -1 < 1 < max(xs)


@pytest.mark.parametrize(
    ("formulas", "reason"),
    [
        (["y", "-x"], "centre"),
        (["x^3", "x - y"], "singular"),
        (["y", "1/(x - 3/2) - 3*y"], "undefined"),
    ],
)
def test_what_is_not_proven_is_undecided_with_the_reason(formulas, reason):
    assert reason in reasons(limit_cycles(field(formulas)))


def test_a_double_cycle_never_gets_a_count():
    assert reasons(limit_cycles(field(circles("(1 - R)^2")))) == {"degenerate"}


def test_the_survey_of_a_weak_focus_has_the_cycle_round_it():
    found = limit_cycles(field(circles("R*(1 - R)"), (-1.25, 1.25)))
    with effort(bits=2**14):
        known = found.survey()
    assert (known.complete, known.unresolved[0].reason) == (False, "centre")
    assert [cycle.stability for cycle in known.cycles] == ["stable"]


def test_a_search_that_was_cancelled_goes_on():
    found, stop = limit_cycles(field(VAN_DER_POL, (-4, 4))), Event()
    with effort(
        cancel=stop, progress=lambda progress: progress.found and progress.pending and not progress.done and stop.set()
    ):
        assert (found.survey().complete, found.survey().proven) == (False, 1)
        with pytest.raises(Undecided, match=r"cancelled.*1 cycle proven"):
            len(found)
    assert found.count == 1


SLOW = ReturnMap(
    Field(field(polar("(1 - R)/1000"))), Section(1, Fraction(0), Interval(Fraction(1, 4), 2), 1), 1, Fraction(8)
)


@settings(max_examples=max(8, settings().max_examples // 8))
@given(st.integers(0, 2**8), st.integers(1, 2**8), st.booleans(), st.integers(12, 20))
def test_no_leap_passes_over_a_cycle(below, above, upward, depth):
    part = Interval(1 - Fraction(below, 2**depth), 1 + Fraction(above, 2**depth))
    assert not SLOW.moves_all(part, part.end_points()[upward], 32)


def test_a_leap_is_as_long_as_many_turns():
    # From r = 3/4, one turn adds about 2π·r(1 − r²)/1000, which is 0.002.
    assert SLOW.moves_all(Interval(Fraction(3, 4), Fraction(25, 32)), Interval(Fraction(3, 4)), 32)


def test_a_leap_is_as_long_far_from_the_origin():
    far, shifted = 2**24, [rate.replace("y", "(y - 2^24)") for rate in polar("(1 - R)/1000")]
    flowing = Field(field(shifted, (-2, 2), (far - 2, far + 2)))
    returns = ReturnMap(flowing, Section(1, Fraction(far), SLOW.section.window, 1), 1, Fraction(8))
    assert returns.moves_all(Interval(Fraction(3, 4), Fraction(25, 32)), Interval(Fraction(3, 4)), 56)


@pytest.mark.parametrize("square", ["1", "1/10^4", "1/10^12"])
def test_a_trap_stops_short_of_the_cycle(square):
    f = field(polar(f"{square} - R"))
    trap = trap_round(f, zeros(f)[0], -1)
    assert Fraction(1, 100) < max(trap.reach) ** 2 / f.parse(square, {"x": (0, 1)})(0)[0].exact < 1


def test_what_is_no_planar_field_is_refused():
    for formulas, words in [
        (["-x"], "1 variable"),
        (["x + y"], "one component for each"),
        (["x = y", "y = 0"], "x' ="),
    ]:
        with pytest.raises(InvalidInput, match=words):
            limit_cycles(C1Function.parse(formulas))


@pytest.mark.parametrize("formulas", [["x + y"], ["1", "y", "x"]])
def test_a_name_with_the_wrong_number_of_components_is_refused(formulas):
    f = field(formulas)
    with pytest.raises(InvalidInput, match="one component for each"):
        len(limit_cycles(C1Function.from_name(f.name, f.box)))


def test_the_result_pickles_and_shows_itself():
    found = pickle.loads(pickle.dumps(limit_cycles(field(["y", "-x - y"]))))
    assert repr(found).startswith("Exactly 0 limit cycles in [-2, 2]")


def test_the_adversary_refutes_a_count_from_one_term_but_not_limit_cycles():
    def by_the_trace(name):
        return int(name[20][0].terms.get((1, 0), 0) < 0)

    refuted = attack(CYCLE_COUNT, by_the_trace, on_names=True)
    assert (refuted.status, refuted.answer, refuted.correct) == ("refuted", 0, (1,))
    with effort(seconds=0.5):
        assert attack(CYCLE_COUNT, lambda f: limit_cycles(f).count).status == "no answer"


def test_a_line_of_equilibria_is_singular_and_does_not_use_up_the_time():
    with effort(bits=2**10):
        found = limit_cycles(["x*y", "x*(y - x)"], (-1, 1)).survey()
    assert [region.reason for region in found.unresolved] == ["singular"]


@pytest.mark.parametrize(
    ("equations", "options"),
    [
        (["y' = -a*y - x", "x' = y"], {"parameters": {"a": 3}}),
        (lambda t, u, a: [u[1], -a * u[1] - u[0]], {"args": [3]}),
    ],
)
def test_formulas_and_python_functions_are_taken_as_by_equilibria(equations, options):
    found = limit_cycles(equations, {"x": (-1, 2), "y": (-3, 4)}, **options)
    assert found.function.box == Box([(-1, 2), (-3, 4)])
    assert [float(rate) for rate in found.function(1, 2)] == [2, -7]
    assert found.count == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((VAN_DER_POL,), "in a bounded box"), (([*VAN_DER_POL, "x > 0"], (-4, 4)), "no other claim")],
)
def test_formulas_need_a_box_and_nothing_else(arguments, message):
    with pytest.raises(InvalidInput, match=message):
        limit_cycles(*arguments)
