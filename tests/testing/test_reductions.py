"""Reductions run round an oracle. tests/laws puts ours through their law."""

from fractions import Fraction

import pytest
from attrs import evolve

from cara import Name, SpaceMismatch, Undecided, effort, select, sin
from cara.names import LLPO_TO_LPO
from cara.testing import LLPO_TO_SIGN_CHANGE, LPO_TO_BOUNDARY_COUNT
from cara_zeros import zeros


def one_at(place):
    return Name(lambda k: int(k == place))


def count(f):
    return zeros(f).count


def test_counting_zeros_finds_a_one_and_is_undecided_without():
    assert LPO_TO_BOUNDARY_COUNT(one_at(20), count) is True
    assert LPO_TO_BOUNDARY_COUNT(one_at(None), lambda f: 1) is False
    with effort(bits=64), pytest.raises(Undecided, match="boundary"):
        LPO_TO_BOUNDARY_COUNT(one_at(None), count)


def bisection(f):
    """Near enough to a zero. It meets none, for none of its points is dyadic."""
    lo, hi = Fraction(-1), Fraction(1008, 1009)
    for _ in range(8):
        (value,) = f(middle := (lo + hi) / 2)
        lo, hi = (lo, middle) if select(value < 0, value > 0) else (middle, hi)
    return lo


@pytest.mark.parametrize(("place", "empty_side"), [(4, 1), (5, 0), (60, 1), (61, 0)])
def test_a_zero_of_the_plateau_tells_which_places_have_no_one(place, empty_side):
    assert LLPO_TO_SIGN_CHANGE(one_at(place), bisection) == empty_side


def test_a_composite_calls_the_last_oracle_once():
    questions = []
    both = LPO_TO_BOUNDARY_COUNT @ LLPO_TO_LPO
    assert both(one_at(6), lambda f: questions.append(f) or count(f)) == 1
    assert [f(0)[0].digits(3) for f in questions] == ["0.125"]
    assert (both.source, both.target) == (LLPO_TO_LPO.source, LPO_TO_BOUNDARY_COUNT.target)


def test_reductions_that_do_not_meet_do_not_compose():
    with pytest.raises(SpaceMismatch, match="cannot compose"):
        LLPO_TO_LPO @ LPO_TO_BOUNDARY_COUNT


@pytest.mark.parametrize("part", ["forward", "backward"])
def test_an_operator_must_fit_the_two_problems(part):
    with pytest.raises(SpaceMismatch, match=f"the domain of {part} does not fit"):
        evolve(LLPO_TO_LPO, **{part: sin})
