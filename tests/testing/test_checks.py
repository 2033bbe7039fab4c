"""The laws on spaces that are defined here, outside the package."""

from fractions import Fraction
from math import floor

import pytest
from hypothesis import strategies as st

from cara import Box, C1Function, InvalidInput, Name, Operator, Representation, exp, sin, sqrt
from cara.errors import WrongType
from cara.functions import Modulus
from cara.names import lists, product, register_translation, sequences
from cara.reals import REALS, add
from cara.testing import (
    LawViolation,
    Model,
    check_composition,
    check_modulus,
    check_names,
    check_operator,
    check_representation,
    laws,
    model_of,
    real_model,
    register_model,
    trials,
)


def scaled_integers(*, guard, shift=0):
    """Term k is an integer within 1 of (x + shift)·2**k, if there is a guard bit."""
    space = Representation("scaled integers")
    there = Operator.from_realizer(lambda x: lambda k: round((x[k + guard] + shift) * 2**k), REALS, space)
    back = Operator.from_realizer(lambda n: lambda k: Fraction(n[k], 2**k) - shift, space, REALS)
    register_translation(there)
    register_translation(back)
    return space


def with_its_meaning(space):
    return register_model(
        real_model(
            space,
            name=lambda x, quirk: lambda k: floor(x * 2**k) + (quirk.error(k) > 0),
            bounds=lambda n, k: (Fraction(n[k] - 1, 2**k), Fraction(n[k] + 1, 2**k)),
        )
    )


def test_translations_both_ways_are_enough_to_find_a_bug():
    check_representation(scaled_integers(guard=1), examples=10)
    with pytest.raises(LawViolation) as caught:
        check_representation(scaled_integers(guard=0))
    assert caught.value.law == laws.ROUND_TRIP


def test_a_model_finds_two_bugs_that_cancel():
    space = scaled_integers(guard=1, shift=1)
    check_representation(space, examples=10)
    with_its_meaning(space)
    with pytest.raises(LawViolation) as caught:
        check_representation(space)
    assert caught.value.law == laws.KEEPS


def test_a_space_that_is_not_the_reals_gets_the_laws_from_a_model():
    space = Representation("2-adic integers")
    register_model(
        Model(
            representation=space,
            values=st.integers(-99, 99),
            name=lambda n, quirk: Name(lambda k: n % 2**k + floor(quirk.error(k)) * 2**k),
            claim=lambda name, k: name[k] % 2**k,
        )
    )
    square = Operator.from_realizer(lambda n: lambda k: n[k] ** 2, space, space)
    check_operator(square, expected=lambda n: n * n, modulus=lambda k: k + 1, examples=10)
    with pytest.raises(LawViolation):
        check_operator(Operator.from_realizer(lambda n: lambda k: n[k] // 2, space, space), expected=lambda n: n // 2)


def test_a_representation_that_wraps_its_names_badly_is_caught():
    late = Representation("late", kind=Late, from_name=Late, to_name=lambda x: Name(lambda k: x.name[k // 2]))
    with_its_meaning(late)
    with pytest.raises(LawViolation) as caught:
        check_names(late)
    assert caught.value.law == trials.RATE


class Late:
    def __init__(self, name):
        self.name = name


def test_constructions_over_a_new_space_have_models_too():
    space = scaled_integers(guard=1)
    with_its_meaning(space)
    assert not model_of(space).borrowed
    check_names(product(lists(space), sequences(space)), examples=10)


def test_composition_is_associative_across_representations():
    space = scaled_integers(guard=1)
    check_composition(Operator(space.coerce, REALS, space), add, sin & exp, examples=10)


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
