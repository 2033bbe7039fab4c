"""Variables, boxes and parameters."""

import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

from cara import Box, C1Function, InvalidInput, sqrt
from cara.errors import WrongType
from cara.formulas import parse_system
from support.meaning import pointed_at, refusal, values


def test_without_a_box_variables_run_from_minus_one_to_one_in_natural_order():
    f = C1Function.parse(["x10 + x2", "x1", "α + pi + e"])
    assert f.variables == ("x1", "x2", "x10", "α")
    assert f.box == Box.unit(4)


def test_the_box_gives_the_order_of_the_variables():
    f = C1Function.parse(["x - 2y"], {"y": (0, 1), "x": ("-1/2", Decimal("0.75"))})
    assert f.box == Box([(0, 1), ("-1/2", "3/4")])
    assert values(f, 1, 0.5) == [-1.5]


def test_one_pair_is_the_range_of_all():
    assert parse_system(["x", "y"], (0, 2)).box == Box([(0, 2), (0, 2)])


def test_spellings_of_a_name_are_one_variable():
    assert C1Function.parse("x₁ + x1 + \u00b5 + \u03bc").variables == ("x1", "\u03bc")


def test_the_box_may_take_the_name_of_a_constant_or_a_function():
    f = C1Function.parse("e + 10*gamma", {"e": (0, 1), "gamma": (0, 1)})
    assert values(f, 0.5, 1) == [10.5]
    assert "both a function" in refusal(InvalidInput, C1Function.parse, "gamma(e)", {"e": (0, 1), "gamma": (0, 1)})


@pytest.mark.parametrize(("equations", "reading"), [(["xy + x", "y"], "x*y"), (["sinx - 1/2"], "sin(x)")])
def test_a_name_that_may_be_a_product_or_a_call_needs_a_box(equations, reading):
    message = refusal(InvalidInput, C1Function.parse, equations)
    assert pointed_at(message) == equations[0]
    assert f"Write {reading}" in message
    assert C1Function.parse(equations, dict.fromkeys(["x", "y", "xy", "sinx"], (0, 1))).dimension == 4


def test_parameters_are_numbers_reals_or_text_and_may_use_one_another():
    parameters = {"c": "a*b", "a": Fraction(1, 4), "b": sqrt(2), "d": 0.1}
    f = C1Function.parse("c*x + d", {"x": (0, "8a")}, parameters)
    assert f.box == Box([(0, 2)])
    assert values(f, 2) == [math.sqrt(2) / 2 + 0.1]


@pytest.mark.parametrize("scale", ["1", "1e-30", "1e30"])
def test_irrational_ends_move_outward_by_a_tiny_share_of_the_width(scale):
    system = parse_system(["x", "y"], {"x": (f"-pi*{scale}", f"pi*{scale}"), "y": (0, 1)})
    with mpmath.workdps(50):
        end = Fraction(str(+mpmath.pi)) * Fraction(scale)
    lower, upper = system.box.bounds[0]
    assert end < upper < end * (1 + Fraction(2, 10**11))
    assert lower == -upper
    assert system.rounded == ("x",)


@pytest.mark.parametrize(
    ("box", "parameters", "words"),
    [
        ({"x": (1, 1)}, None, "empty"),
        ({"x": ("pi", 3)}, None, "empty"),
        ({"x": ("pi", "pi")}, None, "may be empty"),
        ({"x": (0, math.inf)}, None, "unbounded in x"),
        ({"x": ("-oo", 0)}, None, "unbounded in x"),
        ({"x": (0, "∞")}, None, "unbounded in x"),
        ({"x": (0, math.nan)}, None, "upper end of x"),
        ({"x": (0, "x")}, None, "Only numbers"),
        ({"x": (0, 1, 2)}, None, "must be a pair"),
        ({"x y": (0, 1)}, None, "is not a name"),
        ({"x1": (0, 1), "x₁": (0, 1)}, None, "twice"),
        ({}, None, "no variables"),
        (Box.unit(2), None, "2 sides"),
        ({"x": (0, 1)}, {"x": 1}, "both a variable"),
        (None, {"a": "b", "b": "a"}, "defined by one another"),
        (None, {"a": "1 = 2"}, "not an equation"),
    ],
)
def test_a_box_or_parameter_that_cannot_be_used_is_refused(box, parameters, words):
    assert words in refusal(InvalidInput, C1Function.parse, "x", box, parameters)


@pytest.mark.parametrize(("equations", "words"), [([], "no equations"), ([" "], "empty"), (["1 + e"], "no variables")])
def test_a_system_of_nothing_is_refused(equations, words):
    assert words in refusal(InvalidInput, C1Function.parse, equations)


def test_the_keys_of_a_dict_are_not_taken_for_the_equations():
    assert "not a dict" in refusal(WrongType, C1Function.parse, {"x": "y", "y": "-x"})


def test_a_python_function_is_no_formula():
    assert "from_callable" in refusal(WrongType, C1Function.parse, ["x", lambda x: x])


def test_left_hand_sides_name_and_order_the_variables():
    f = C1Function.parse(["S' = -S*E", "dE/dt = S*E - E"])
    assert f.variables == ("S", "E")
    assert values(f, 0.5, 1) == [-0.5, -0.5]


def test_differential_equations_follow_the_order_of_the_box():
    f = C1Function.parse(["y′ = x", "z' = y", "x' = z"], dict.fromkeys("xyz", (0, 3)))
    assert values(f, 1, 2, 3) == [3, 1, 2]


def test_dx_over_dt_is_a_quotient_if_dt_is_declared():
    assert values(C1Function.parse("dx/dt = 1", None, {"dt": 2}), 1) == [-0.5]


@pytest.mark.parametrize(
    ("equations", "box", "words"),
    [
        (["x' = y", "x"], None, "equation 2 has no left-hand side"),
        (["x' = 1", "x' = 2"], None, "two equations for x'"),
        (["x' = a*x"], None, "unknown name a"),
        (["x' = x = 1"], None, "one ="),
        (["x'' = -x"], None, "stands alone on the left"),
        (["x' = 1"], {"y": (0, 1)}, "no range"),
        (["x' = y"], {"x": (0, 1), "y": (0, 1)}, "no equation"),
        (["x' = t"], {"x": (0, 1), "t": (0, 1)}, "add t' = 1"),
        (["dy/dx = y"], {"y": (0, 1)}, "as y' = "),
    ],
)
def test_differential_equations_must_be_one_for_each_variable(equations, box, words):
    assert words in refusal(InvalidInput, C1Function.parse, equations, box)
