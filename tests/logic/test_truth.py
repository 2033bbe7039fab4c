from functools import reduce
from itertools import product

import pytest

from cara import InvalidName, Kleenean, Name, Sierpinski, Undecided, effort, exists, pi, select
from cara.errors import WrongType
from cara.logic import SIERPINSKI


@pytest.fixture(autouse=True)
def little_patience():
    with effort(bits=256):
        yield


def late(value, stage=20):
    return Kleenean.from_name(lambda k: value if k >= stage else None)


def outcome(test):
    try:
        return bool(test)
    except Undecided:
        return None


@pytest.mark.parametrize(("a", "b"), list(product([False, None, True], repeat=2)))
def test_the_connectives_are_those_of_kleene(a, b):
    order = [False, None, True]
    assert outcome(late(a) & late(b, 50)) is min(a, b, key=order.index)
    assert outcome(late(a) | late(b, 50)) is max(a, b, key=order.index)
    assert outcome(~late(a)) is order[2 - order.index(a)]


@pytest.mark.parametrize(("a", "b"), list(product([False, None, True], repeat=2)))
def test_a_sierpinski_value_is_true_or_silent(a, b):
    left, right = SIERPINSKI.coerce(late(a)), SIERPINSKI.coerce(late(b, 50))
    assert outcome(left | right) is (a or b or None)
    assert outcome(left & right) is ((a and b) or None)


def test_a_sierpinski_value_has_no_negation():
    with pytest.raises(TypeError, match="no negation"):
        _ = ~Sierpinski.from_name(lambda _: True)


def test_silence_is_not_falsehood_among_kleeneans():
    assert outcome(~(late(False) | SIERPINSKI.coerce(False))) is None


def test_plain_bools_mix_in_on_either_side():
    assert outcome(True | late(None)) is True
    assert outcome(late(None) & False) is False
    with pytest.raises(WrongType, match="truth value"):
        late(True) | 1


def test_connectives_read_nothing_until_asked_and_stop_at_a_decisive_operand():
    first, second = late(True, 0), late(True)
    either = first | ~second
    assert (first.name.read, repr(either)) == ((), "Kleenean(not yet known)")
    assert either
    assert (second.name.read, repr(either)) == ((), "Kleenean(True)")


@pytest.mark.parametrize("step", [lambda a, b: a | b, lambda a, b: b | a, lambda a, b: ~(~a & ~b)])
def test_a_long_chain_of_connectives_needs_no_recursion(step):
    assert reduce(step, [late(False, 0)] * 2000, late(True, 1))


def test_a_long_chain_of_semi_decisions_needs_no_recursion():
    yes = Sierpinski.from_name(lambda k: k > 0)
    assert reduce(lambda a, b: a & b, [yes] * 2000)


def test_a_term_that_is_no_truth_value_is_an_invalid_name():
    with pytest.raises(InvalidName, match="term 0"):
        bool(Sierpinski(Name(lambda _: 1)))


def test_the_countable_or_finds_a_late_test_among_silent_ones():
    assert exists(lambda n: late(True if n == 7 else None, 10))
    assert outcome(exists(lambda n: late(None))) is None


def test_select_is_not_held_up_by_a_silent_test():
    assert select(pi < pi, late(False), late(True)) == 2
    assert select([late(True, 90), late(True)]) == 1
    assert select(True) == 0


@pytest.mark.parametrize("tests", [(), (False,), (late(None), late(False))])
def test_select_without_a_true_test_is_undecided(tests):
    with pytest.raises(Undecided):
        select(*tests)
