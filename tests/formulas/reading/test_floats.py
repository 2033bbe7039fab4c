"""Computed floats in a system: each is its shortest decimal, and there is one warning."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy

from cara import Real, exp
from cara.errors import ComputedFloatWarning, InvalidInput, WrongType
from cara.formulas import Formula, computed_floats, parse_question, parse_system

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("parse", [parse_system, parse_question])
@pytest.mark.parametrize(
    ("value", "decimal"),
    [
        (np.pi, "3.141592653589793"),
        (0.1 + 0.2, "0.30000000000000004"),
        (np.float64(2) ** -100, "7.888609052210118e-31"),
        (np.float32(np.pi), "3.1415927"),
        (sympy.Float(1 / 3), "0.3333333333333333"),
    ],
)
def test_a_computed_float_is_its_shortest_decimal_and_is_named(parse, value, decimal):
    with pytest.warns(ComputedFloatWarning, match=f"{decimal}.*The proof is about") as caught:
        read = parse("a", {"x": (0, value)}, {"a": value})
    assert [warning.filename for warning in caught] == [__file__]
    (formula,) = read.formulas if parse is parse_system else read.equations
    upper = read.box.ends[0][1] if parse is parse_system else read.ranges[0].upper.exact
    assert formula.exact == upper == Fraction(decimal)


@pytest.mark.parametrize("value", [0.1, np.float64(0.1), np.float32(0.1), np.float16(0.1), sympy.Float(0.1)])
def test_a_typed_float_gives_no_warning(value):
    assert parse_system("a", {"x": (0, 1)}, {"a": value}).formulas[0].exact == Fraction(1, 10)


def test_many_floats_give_one_short_warning():
    weights = {f"w{k}": weight for k, weight in enumerate(np.random.default_rng(1).random(50))}
    with pytest.warns(ComputedFloatWarning, match="47 more") as caught, computed_floats():
        read = parse_question("x - w1", None, weights), parse_system("x - w1", None, weights)
    assert len(caught) == 1
    assert read[0].parameters == read[1].parameters == {"w1"}


def test_the_operators_of_a_formula_follow_the_rule():
    x = Formula.variable("x")
    with pytest.warns(ComputedFloatWarning), computed_floats():
        root, scaled = x ** (1 / 3), x * np.float32(0.3)
    assert (root.args[1].exact, scaled.args[1].exact) == (Fraction("0.3333333333333333"), Fraction(3, 10))


def test_a_system_that_is_refused_gives_no_warning_and_leaves_the_rule_off():
    with pytest.raises(InvalidInput):
        parse_system("x +", None, {"a": math.pi})
    with pytest.raises(WrongType):
        Formula.of(math.pi)


def test_a_real_refuses_a_computed_float_even_in_a_system():
    with computed_floats(), pytest.raises(WrongType):
        Real(math.pi)


@pytest.mark.parametrize("number", [1 + exp(-100), exp(-1000)])
def test_sympy_does_not_round_a_real_to_a_short_float_in_silence(number):
    x, a = sympy.symbols("x a")
    with pytest.warns(ComputedFloatWarning, match="SymPy has rounded a Real.*parameters=") as caught:
        x - number
    assert {warning.filename for warning in caught} == {__file__}
    assert parse_system([a], {x: (0, 1)}, {a: number}).formulas[0].parameter is number


def test_sympy_and_reals_exchange_rationals_exactly():
    assert sympy.Symbol("x") * Real("1/3") == sympy.Symbol("x") / 3
    assert 1 + exp(-100) > sympy.Integer(1)
