"""Examples and errors. tests/laws puts the same representations through the laws, on unkind names."""

from fractions import Fraction

import pytest

from cara import InvalidName, Name, SpaceMismatch, Undecided, effort, pi, sin
from cara.names import Operator, translation
from cara.reals import (
    CAUCHY_SEQUENCES,
    DECIMALS,
    DEDEKIND_CUTS,
    LOWER_REALS,
    NESTED_INTERVALS,
    REALS,
    SIGNED_DIGITS,
    UPPER_REALS,
    DedekindCut,
    infimum,
    squeeze,
    supremum,
)

PI = Fraction("3.14159265358979323846264338327950288")
EQUIVALENT = [REALS, NESTED_INTERVALS, SIGNED_DIGITS, DEDEKIND_CUTS]
ONE_SIDED = [LOWER_REALS, UPPER_REALS]


@pytest.mark.parametrize("first", EQUIVALENT)
@pytest.mark.parametrize("second", EQUIVALENT)
def test_equivalent_representations_keep_the_number(first, second):
    there = second.point(second.name(first.point(first.name(-pi))))
    assert abs(Fraction(REALS.coerce(there).digits(30)) + PI) < Fraction(1, 10**30)


def test_exactly_the_computable_directions_exist_and_the_others_say_why():
    spaces = [*EQUIVALENT, *ONE_SIDED, DECIMALS, CAUCHY_SEQUENCES]
    for source in spaces:
        for target in spaces:
            exact_source = source in [*EQUIVALENT, DECIMALS]
            if source is target or target is CAUCHY_SEQUENCES or (exact_source and target is not DECIMALS):
                assert translation(source, target).codomain is target
            else:
                with pytest.raises(SpaceMismatch, match="none can"):
                    translation(source, target)


@pytest.mark.parametrize(
    ("mistake", "reason"),
    [
        (lambda: DECIMALS.name(pi), "0.9 or with 1.0"),
        (lambda: sin(LOWER_REALS.coerce(1)), "lower bounds gives an upper bound"),
        (lambda: sin @ infimum, "upper bounds gives a lower bound"),
        (lambda: SIGNED_DIGITS.coerce(CAUCHY_SEQUENCES.coerce(1)), "rate of convergence"),
        (lambda: Operator(lambda x: x, DECIMALS, DECIMALS) @ sin, "SIGNED_DIGITS"),
    ],
)
def test_the_reason_reaches_the_user(mistake, reason):
    with pytest.raises(SpaceMismatch, match=reason):
        mistake()


def test_decimals_of_a_rational_count_up_from_its_floor():
    assert DECIMALS.name("-1/4").prefix(4) == [-1, 7, 5, 0]
    assert REALS.coerce(DECIMALS.point(lambda k: 9 if k else 0)).digits(20) == "1." + "0" * 20


def test_slowly_shrinking_intervals_name_a_real():
    slow = NESTED_INTERVALS.point(lambda k: (2, 2 + Fraction(1, k + 1)))
    assert REALS.coerce(slow).digits(20) == "2." + "0" * 20


def test_intervals_that_stop_shrinking_are_undecided():
    with pytest.raises(Undecided, match="stopped shrinking"):
        REALS.coerce(NESTED_INTERVALS.point(lambda _: (0, 1))).digits(3)


@pytest.mark.parametrize(
    ("test", "digits"),
    [
        (lambda q: q < 0 or q * q < 2, "1.414213562373"),
        (lambda q: q < Fraction(1, 2), "0.500000000000"),
        (lambda q: q <= -1000, "-1000.000000000000"),
        (lambda q: sin(pi) > q, "0.000000000000"),
    ],
)
def test_a_cut_names_its_number_whatever_it_says_at_the_number(test, digits):
    assert REALS.coerce(DedekindCut(test)).digits(12) == digits


def test_a_cut_with_an_empty_side_is_undecided():
    with effort(bits=64), pytest.raises(Undecided, match="on one side"):
        REALS.coerce(DedekindCut(lambda _: True)).digits(1)


@pytest.mark.parametrize(
    ("space", "terms", "message"),
    [
        (SIGNED_DIGITS, lambda _: 2, "term 1 .* not a digit from -1 to 1"),
        (DECIMALS, lambda _: Fraction(1, 2), "term 0 .* not an integer"),
        (NESTED_INTERVALS, lambda _: (1, 0), "lower ≤ upper"),
        (NESTED_INTERVALS, lambda _: 1, "not a pair"),
        (NESTED_INTERVALS, lambda k: (k, k + 1), "does not lie inside"),
    ],
)
def test_a_malformed_name_is_refused(space, terms, message):
    with pytest.raises(InvalidName, match=message):
        REALS.coerce(space.point(terms)).digits(5)


def test_bounds_from_both_sides_make_a_real():
    below = supremum(lambda n: 1 - Fraction(1, 2**n))
    above = infimum(lambda n: 1 + Fraction(1, 3**n))
    assert squeeze(below, above).digits(8) == "1.00000000"


def test_a_translation_reads_nothing_until_asked():
    name = Name(lambda _: 0)
    point = CAUCHY_SEQUENCES.coerce(LOWER_REALS.coerce(DECIMALS.point(name)))
    assert name.read == ()
    assert point.name[5] <= 0
