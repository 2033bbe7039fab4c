"""Every way to make a function takes the same boxes, and a slip gets advice that works."""

from fractions import Fraction

import pytest

from cara import C1Function, ContinuousFunction, InvalidInput, Polynomial, SpaceMismatch, integral, maximum, pi, sin
from cara.errors import WrongType
from cara.functions import derivative, inverse, power_series
from cara.names import operator
from cara.reals import REALS

IDENTITIES = {
    "callable": lambda box: C1Function.from_callable(lambda x: x, box),
    "operator": lambda box: ContinuousFunction.from_operator(lambda x: x, box),
    "values": lambda box: ContinuousFunction.from_values(lambda x: x, lambda k: k, box),
    "name": lambda box: C1Function.from_name(lambda k: Polynomial.variables(1), box),
    "enclosures": lambda box: C1Function.from_enclosures(lambda cell, _: [[cell[0], cell[0] ** 0]], box),
    "series": lambda box: power_series(lambda n: int(n == 1), 8, 8, box),
}


@pytest.mark.parametrize("make", IDENTITIES.values(), ids=IDENTITIES)
def test_a_box_may_be_one_pair_and_its_ends_formulas(make):
    assert make((0, 0.1)).box.ends == make([("0", "1/10")]).box.ends == ((0, Fraction(1, 10)),)
    for box in ((1, pi), (1, "pi"), [(1, "pi")]):
        assert make(box)(pi)[0].digits(5) == "3.14159"
        assert str(make(box).box) == "[1, pi]"
    with pytest.raises(InvalidInput, match="a pair for each argument"):
        make({"x": (0, 1)})


def test_with_one_pair_no_argument_is_taken_for_the_time():
    with pytest.raises(InvalidInput, match="a pair for each variable"):
        C1Function.from_callable(lambda x, y: y * y, (0, 1))
    assert C1Function.from_callable(lambda x, y: y * y, [(0, 1), (0, 1)]).dimension == 2
    assert C1Function.from_callable(lambda x, a: x - a, (0, 1), args=(1,))(0)[0].exact == -1
    assert C1Function.from_callable(sin, (0, 1)).dimension == 1


@pytest.mark.parametrize("takes", [integral, inverse, derivative])
def test_what_lacks_only_a_box_is_told_how_to_get_one(takes):
    for given, maker in (("sin(x)", "parse"), (sin, "from_callable"), (lambda x: x, "from_callable")):
        with pytest.raises(SpaceMismatch, match=f"Give it a box: C1Function.{maker}"):
            takes(given)
        takes(getattr(C1Function, maker)(given, [(0, 1)]))


def test_joining_an_operator_to_a_function_is_told_from_applying_it():
    f = C1Function.parse("x")
    with pytest.raises(WrongType, match=r"write maximum\(f\)"):
        maximum @ f
    with pytest.raises(WrongType, match=r"use cara\.names\.operator"):
        sin @ (lambda x: x)
    assert maximum(f).digits(2) == (sin @ operator(REALS, REALS)(lambda x: x))(pi / 2).digits(2) == "1.00"


def test_a_number_after_a_function_of_one_variable_is_taken_for_an_order():
    f = C1Function.parse("x^3")
    with pytest.raises(InvalidInput, match=r"derivative\(f, order=2\)"):
        derivative(f, 2)
    assert derivative(f, order=2)(1)[0].exact == 6
