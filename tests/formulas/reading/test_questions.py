"""Questions: inequalities, ranges that are unbounded or complex, and the order of the variables."""

import math
from decimal import Decimal
from math import inf

import numpy as np
import pytest
import sympy

from cara import Box, C1Function, Complex, InvalidInput, pi, sqrt
from cara.errors import CaraError
from cara.formulas import parse_question
from support.meaning import pointed_at, refusal, values
from support.questions import margins, ranges, residuals

x, y = sympy.symbols("x y")
LINE, PLANE = (-inf, inf), (-inf, inf, -inf, inf)


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("x > 1", [(4, ">")]),
        ("x < 1", [(-4, ">")]),
        ("x>=1", [(4, ">=")]),
        ("x<=-1", [(-6, ">=")]),
        ("x != 2", [(3, "!=")]),
        ("x ≥ 1", [(4, ">=")]),
        ("x ≤ 1", [(-4, ">=")]),
        ("x ≠ 2", [(3, "!=")]),
        ("|x - 7| < 3", [(1, ">")]),
        ("0 < 2x <= 1", [(10, ">"), (-9, ">=")]),
        ("9 > x ⩾ 2 > 1", [(4, ">"), (3, ">="), (1, ">")]),
        (x < 1, [(-4, ">")]),
        (x >= 1, [(4, ">=")]),
        (sympy.Ne(x, 2), [(3, "!=")]),
        (sympy.And(x > 0, x <= 1), [(5, ">"), (-4, ">=")]),
    ],
)
def test_an_inequality_is_a_formula_and_its_relation_to_zero(claim, expected):
    asked = parse_question(["x = 3", claim])
    assert residuals(asked, 5) == [2]
    assert sorted(margins(asked, 5)) == sorted(expected)


def test_there_may_be_any_number_of_equations():
    assert parse_question("x > 0").equations == ()
    assert residuals(parse_question(["x", "x = 1", sympy.And(sympy.Eq(x, 2), x > 0)]), 5) == [5, 4, 3]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("0 < x > 1", "> 1", "one way"),
        ("x != y != 1", "!= 1", "cannot follow"),
        ("x = y > 0", "> 0", "cannot follow"),
        ("x => 0", "=> 0", "The signs are"),
        ("x <> 0", "<> 0", "The signs are"),
        ("< x", "< x", "side of the inequality is missing"),
        ("x >", "", "side of the inequality is missing"),
        ("(x > 0)*x", "> 0)*x", "outside all brackets"),
        ("x' = y > 0", "> 0", "not by an inequality"),
        ("x > 0 and y > 0", "and y > 0", "on its own"),
        ("0 < x < inf", "inf", "finite"),
        ("x^2 = 2i", "i", "complex"),
        ("x + I", "I", "If it is a variable"),
    ],
)
def test_a_claim_that_could_be_misread_is_refused_at_its_place(text, place, words):
    message = refusal(InvalidInput, parse_question, text)
    assert pointed_at(message) == place
    assert words in message


@pytest.mark.parametrize(
    ("side", "expected"),
    [
        ((0, inf), (0, inf)),
        ((-np.float32("inf"), Decimal("Infinity")), LINE),
        (("−∞", "+oo"), LINE),
        ((-sympy.oo, "2*pi"), (-inf, 2 * math.pi)),
        ((sqrt(2), None), (math.sqrt(2), inf)),
        ((1, 1), (1, 1)),
        (("pi", pi), (math.pi, math.pi)),
        (("sqrt(8)", "2*sqrt(2)"), (math.sqrt(8), math.sqrt(8))),
        (np.array([0, 2]), (0, 2)),
        ("real", LINE),
        (sympy.Reals, LINE),
        (sympy.Interval(0, sympy.oo), (0, inf)),
        (sympy.Interval(2, 2), (2, 2)),
        ("complex", PLANE),
        (sympy.Complexes, PLANE),
        ((-1 - 2j, 3 + 4j), (-1, 3, -2, 4)),
        (("-1-2i", "3+4j"), (-1, 3, -2, 4)),
        ((0, "pi*i"), (0, 0, 0, math.pi)),
        (("-(1 + I)/2", "(1 + i)*(2 + i)"), (-0.5, 1, -0.5, 3)),
        ((-sympy.I, Complex(1, pi)), (0, 1, -1, math.pi)),
        ((complex(0, -inf), complex(inf, inf)), (0, inf, -inf, inf)),
    ],
)
def test_a_range_means_the_same_in_a_dict_in_a_list_and_for_all(side, expected):
    for box in ({"x": side}, [side], side):
        asked = parse_question("x", box)
        assert ranges(asked) == {"x": pytest.approx(expected)}
        assert asked.inequalities == ()


def test_the_parts_of_a_corner_are_exact():
    assert ranges(parse_question("z", ("1/i", "1/(1 - i)"))) == {"z": (0, 0.5, -1, 0.5)}
    (side,) = parse_question("z", ("-pi*i", "1/3 + pi*i")).ranges
    assert (side.lower.exact, side.upper.exact * 3) == (0, 1)
    (side,) = parse_question("z", ("-i/pi", "i/sqrt(2)")).ranges
    assert side.lower.exact == side.upper.exact == 0


@pytest.mark.parametrize(
    ("box", "words"),
    [
        ((1, 0), "empty"),
        (("pi + 1e-200", "pi"), "empty"),
        ((inf, inf), "empty"),
        ((0, "-inf"), "empty"),
        ((0, math.nan), "finite number"),
        (("1/sin(pi)", inf), "x"),
        ((1j, 1), "imaginary part of x is empty"),
        ((0, "exp(i)"), "a + b*i"),
        ((-inf, 1j), "needs a real and an imaginary part"),
        (sympy.FiniteSet(0, 1), "Interval"),
        (sympy.Integers, "Interval"),
        ({"X": (0, 1)}, "no formula uses"),
        ([(0, 1), (0, 1)], "2 sides"),
    ],
)
def test_a_range_that_is_empty_or_unclear_is_refused(box, words):
    assert words in refusal(InvalidInput, parse_question, "x", box)


def test_the_unknowns_are_not_listed_as_for_sympy():
    for unknowns in (x, [x, y]):
        assert "Leave it out" in refusal(InvalidInput, parse_question, [x + y, x - y], unknowns)
    assert ranges(parse_question("z", [x, y], {x: 0, y: 1})) == {"z": (0, 1)}


def test_open_ends_become_inequalities():
    asked = parse_question(x, {x: sympy.Interval.open(1, 3)})
    assert (ranges(asked), margins(asked, 5)) == ({"x": (1, 3)}, [(4, ">"), (-2, ">")])


def test_the_assumptions_of_a_symbol_are_part_of_the_question():
    assert margins(parse_question(sympy.Symbol("r", positive=True) ** 2 - 1), 5) == [(5, ">")]
    assert margins(parse_question(sympy.Symbol("r", real=True) ** 2 - 1), 5) == []
    assert "assumptions" in refusal(InvalidInput, parse_question, sympy.Symbol("n", integer=True) - 1)


@pytest.mark.parametrize(
    ("equations", "box", "expected"),
    [
        ("x10 + x2", None, [("x2", LINE), ("x10", LINE)]),
        ("x + y", {"y": (0, 1)}, [("x", LINE), ("y", (0, 1))]),
        ("x + y", {"y": (0, 1), "x": (2, 3)}, [("y", (0, 1)), ("x", (2, 3))]),
        ("x + y", Box([(0, 1), (2, 3)]), [("x", (0, 1)), ("y", (2, 3))]),
        ("x + y", ["complex", "real"], [("x", PLANE), ("y", LINE)]),
        ("x + e", {"e": (0, 1)}, [("e", (0, 1)), ("x", LINE)]),
        ("S*I", [(0, 1), (2, 3)], [("I", (0, 1)), ("S", (2, 3))]),
        (["S' = I", "I' = S"], None, [("S", LINE), ("I", LINE)]),
    ],
)
def test_the_variables_and_their_order(equations, box, expected):
    assert list(ranges(parse_question(equations, box)).items()) == expected


def test_derivatives_come_first_and_in_the_order_of_the_variables():
    asked = parse_question(["m + 2*d = 10", "d' = m^2 - d", "m' = 2*d", "m > 0"], {"m": (0, inf), "d": (0, inf)})
    assert (asked.derivatives, asked.equalities) == (("m", "d"), (2,))
    assert residuals(asked, 3, 1) == [2, 8, -5]


def test_a_forgotten_parameter_of_a_field_is_no_variable():
    assert "unknown name a" in refusal(InvalidInput, parse_question, "x' = a - x")


@pytest.mark.parametrize(
    ("equation", "parameters"),
    [
        ("z + 2i", {}),
        ("z + j + I", {}),
        ("z + c", {"c": 2j}),
        ("z + c", {"c": np.complex64(2j)}),
        ("z + c", {"c": "2*i"}),
        ("z + c", {"c": 2 * sympy.I}),
        ("z + i*j", {"i": 2}),
        (sympy.Symbol("z") + 2 * sympy.I, {}),
    ],
)
def test_with_a_complex_variable_the_unit_is_a_name_that_is_no_unknown(equation, parameters):
    asked = parse_question(equation, "complex", parameters)
    assert asked.variables == ("z",)
    assert residuals(asked, 1, unit=10) == [21]
    assert "complex" in refusal(CaraError, parse_question, equation, None, parameters)


def test_a_variable_hides_the_unit():
    asked = parse_question("z + 2i + j", {"z": "complex", "i": (0, 1)})
    assert residuals(asked, 1, 3, unit=10) == [17]


def test_a_parameter_may_name_a_subterm():
    terms = {"s": "r - a", "r": "sqrt(x^2 + y^2)", "a": 1}
    asked = parse_question(["s = 2", "r > x"], {"x": (0, "a")}, terms)
    assert (residuals(asked, 3, 4), margins(asked, 3, 4), asked.parameters) == ([2], [(2, ">")], {"a", "r", "s"})
    assert values(C1Function.parse("s", {"x": (0, 5), "y": (0, 5)}, terms), 3, 4) == [4]
    assert "upper end of x" in refusal(InvalidInput, parse_question, "s", {"x": (0, "r")}, terms)
    assert "ambiguous" in refusal(InvalidInput, parse_question, "e - a", {"e": (0, 9)}, {"a": "2*e"})


@pytest.mark.parametrize(
    ("equations", "box"),
    [
        (["x", "x > 0"], None),
        ([x, x > 0], None),
        ("x", (0, inf)),
        ("x", sympy.Reals),
        ("x", sympy.Interval.open(0, 1)),
        ("x", {"x": "complex"}),
        ("x", ("-1-1i", "1+1i")),
        (x + sympy.I, None),
    ],
)
def test_what_only_a_question_may_have_is_sent_to_solve(equations, box):
    assert "solve" in refusal(InvalidInput, C1Function.parse, equations, box)


def test_a_closed_interval_of_sympy_is_a_side_of_a_box():
    assert C1Function.parse(x, {x: sympy.Interval(0, 2)}).box == Box([(0, 2)])
