"""The checks of a modulus, and the errors of all checks."""

import pytest
from hypothesis import strategies as st

from cara import Box, C1Function, InvalidInput, Operator, Representation, sin, sqrt
from cara.errors import WrongType
from cara.functions import Modulus
from cara.reals import REALS, add
from cara.testing import (
    LawViolation,
    check_composition,
    check_modulus,
    check_operator,
    check_representation,
    laws,
)


def root(x):
    return sqrt(x)


@pytest.mark.parametrize(
    ("function", "box", "true", "generous"),
    [
        (root, Box([(0, 1)]), lambda k: 2 * k, lambda k: k + 3),
        (C1Function.parse(["x", "3*x + y"]), None, Modulus.lipschitz(4), Modulus.lipschitz(2)),
    ],
)
def test_a_modulus_of_continuity_that_is_too_generous_is_caught(function, box, true, generous):
    check_modulus(function, true, box=box, examples=20)
    with pytest.raises(LawViolation, match="but the values differ") as caught:
        check_modulus(function, generous, box=box)
    assert caught.value.law == laws.MODULUS


def test_an_error_of_the_operator_is_the_cause_of_the_violation():
    with pytest.raises(LawViolation, match="input: 0") as caught:
        check_operator(Operator.from_realizer(lambda x: lambda k: 1 / x[k], REALS, REALS))
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(
    ("mistake", "error", "message"),
    [
        (lambda: check_operator(abs), WrongType, "expected an Operator"),
        (lambda: check_composition(sin, abs, sin), WrongType, "expected an Operator"),
        (lambda: check_representation(sin), WrongType, "expected a Representation"),
        (lambda: check_representation(Representation("blobs")), InvalidInput, "do not know what blobs mean"),
        (lambda: check_operator(sin, inputs=[1]), WrongType, "Hypothesis strategy"),
        (lambda: check_operator(add, inputs=st.just(1)), InvalidInput, "tuple of 2 values"),
        (lambda: check_operator(sin, inputs=st.nothing()), InvalidInput, "no usable example"),
        (lambda: check_operator(sin, examples=0), InvalidInput, "examples must be"),
        (lambda: check_operator(sin, depth=-1), InvalidInput, "depth must be"),
        (lambda: check_modulus(root, abs), WrongType, "a Box as box="),
    ],
)
def test_a_mistake_in_a_check_is_no_violation(mistake, error, message):
    with pytest.raises(error, match=message):
        mistake()


def test_a_partial_operator_is_told_to_give_its_domain():
    with pytest.raises(LawViolation, match="give its domain as inputs="):
        check_operator(sqrt, inputs=st.just(-1), examples=1)
    check_operator(sqrt, inputs=st.just(1), examples=1)
