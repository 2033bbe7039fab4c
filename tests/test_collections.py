"""A set or a dict stands for a list just where that leaves no doubt about the question."""

import enum

import pytest
import sympy

from cara import Ball, Box, C1Function, CompactSet, InvalidInput, SpaceMismatch
from cara.errors import WrongType
from cara.functions import family
from cara.names import DISCRETE, lists, product
from cara.reals import REALS, RealBox, eigenvalues, polynomial_roots
from cara_zeros import bifurcations, equilibria, limit_cycles, solve, zeros

ORDER_MATTERS = {
    "coefficients": lambda kind: polynomial_roots(kind([-2, 0, 1])),
    "a row": lambda kind: eigenvalues([kind([8, 1]), [2, 3]]),
    "rows": lambda kind: eigenvalues(kind([(8, 1), (2, 3)])),
    "a tuple": lambda kind: product(REALS, REALS).coerce(kind([8, 1])),
    "a point": lambda kind: CompactSet.from_points([kind([8, 1])], 2).name[0],
    "a box": lambda kind: C1Function.from_callable(lambda x, y: x - y, kind([(0, 1), (2, 3)])),
    "a Box": lambda kind: Box(kind([(0, 1), (2, 3)])),
    "a RealBox": lambda kind: RealBox.of(kind([(0, 1), (2, 3)])),
    "a ball": lambda kind: Ball(kind([1, 0]), 1),
    "a cube": lambda kind: Box.around(kind([1, 0]), 1),
    "a member": lambda kind: kind([1, 0]) in Box([(1, 2), (0, 1)]),
    "one pair": lambda kind: C1Function.from_callable(lambda x: x, kind([0, 1])),
    "parameters": lambda kind: family("a*x - b", None, kind(["a", "b"])),
    "rates": lambda kind: equilibria(kind(["y", "-x - y"])),
    "returned rates": lambda kind: equilibria(lambda x, y: kind([y, -x - y])),
    "returned rates of a family": lambda kind: bifurcations(lambda x, y, p: kind([y, p - x]), vary={"p": (0, 1)}),
    "rates of cycles": lambda kind: limit_cycles(kind(["y", "-x - y"]), (-1, 1)),
    "rates of a family": lambda kind: bifurcations(kind(["y", "p - x"]), vary={"p": (0, 1)}),
    "initial values": lambda kind: equilibria(["x' = y - x", "y' = x - y"], initial=kind([8, 1])),
}


@pytest.mark.parametrize("ask", ORDER_MATTERS.values(), ids=ORDER_MATTERS)
def test_a_set_is_refused_where_its_order_would_choose_the_question(ask):
    with pytest.raises(SpaceMismatch, match=r"a set has no order.* as a list"):
        ask(set)
    ask(list)


def test_a_map_that_returns_a_set_keeps_its_zeros_with_a_warning():
    with pytest.warns(UserWarning, match="returns a set"):
        f = C1Function.from_callable(lambda x, y: {x - y, x + y}, [(-1, 1)] * 2)
    assert zeros(f).count == 1


def test_a_set_of_sympy_is_no_pair_of_ends():
    with pytest.raises(SpaceMismatch, match="no order"):
        C1Function.from_callable(lambda x: x, sympy.FiniteSet(0, 1))


@pytest.mark.parametrize("kind", [set, dict.fromkeys, lambda items: dict(enumerate(items)).values()])
def test_equations_and_plain_lists_may_come_in_any_collection(kind):
    ((x, y),) = zeros(C1Function.parse(kind(["x - 1/2", "x + y"])))
    assert (x.digits(3), y.digits(3)) == ("0.500", "-0.500")
    assert sum(lists(REALS).coerce(kind([8, 1]))).exact == 9


@pytest.mark.parametrize(
    "make", [lambda box: C1Function.parse("x", box), lambda box: C1Function.from_callable(abs, box)]
)
@pytest.mark.parametrize("box", [{(2, 3)}, {2: 3}.items(), [{2: "lower", 3: "upper"}.keys()]])
def test_a_box_may_come_in_whatever_has_an_order(make, box):
    assert make(box).box.bounds == ((2, 3),)


def test_a_set_of_two_ends_is_the_side_of_a_box_but_no_range_of_a_question():
    maps = [C1Function.parse("x", box) for box in ({0, 1}, [{0, 1}], {"x": {0, 1}})]
    assert [f.box.bounds for f in (*maps, C1Function.from_callable(abs, [{0, 1}]))] == [((0, 1),)] * 4
    with pytest.raises(InvalidInput, match="must be a pair"):
        solve("x = 1/2", {"x": {0, 1}})  # it may mean that x is 0 or 1


def test_a_dict_may_equate_formulas_to_zero_and_to_nothing_else():
    assert zeros(C1Function.parse({"x^2 - 1/4": 0})).count == 2
    with pytest.raises(WrongType, match="not a dict"):
        C1Function.parse({"x^2 - 1/4": 1})
    with pytest.raises(WrongType, match="not a dict"):
        equilibria({"x": 0, "y": 0})  # these may be rates


def test_a_list_may_be_callable():
    colours = enum.Enum("Colour", "red green")
    assert lists(DISCRETE).coerce(colours) == [colours.red, colours.green]


def test_the_keys_of_a_dict_are_no_components_or_coordinates():
    with pytest.raises(WrongType, match="not a dict"):
        equilibria(lambda x, y: {x: y, y: -x - y})
    with pytest.raises(WrongType, match="not a dict"):
        family({"x": "a*y", "y": "-x"}, None, "a")(1)
    with pytest.raises(SpaceMismatch, match="not a dict"):
        CompactSet.from_points([{0: 8, 1: 1}], 2).name[0]
