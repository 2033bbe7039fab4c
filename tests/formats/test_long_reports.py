"""A report on many zeros is made from columns of integers."""

import json
from fractions import Fraction

import mpmath
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from cara import C1Function, effort
from cara.effort import question
from cara_zeros import solve, zeros
from cara_zeros.formats import make_report
from cara_zeros.formats.reporting import reported
from cara_zeros.formats.request import Request
from cara_zeros.kernel import machine
from cara_zeros.search.certificate import Certificate
from cara_zeros.zero_set.fixed_point import fixed_cells
from cara_zeros.zero_set.numerals import fraction_texts, number_texts

FLOATS = st.floats(allow_nan=False, allow_infinity=False)


@given(FLOATS, FLOATS, st.sampled_from([0, 50, 468, 469, 1100, 5000]), st.booleans())
@example(-5e-324, 1.7e308, 50, False)
def test_integer_ends_lie_just_outside_the_enclosure(a, b, bits, as_intervals):
    lo, hi = sorted([a, b])
    zero = Certificate(None, [(lo, hi)], [])
    assert not as_intervals or zero.cell
    (low,), (high,), shift, _ = fixed_cells([zero], bits)
    assert 0 <= Fraction(lo) - Fraction(low, 2**shift) <= Fraction(1, 2 ** (bits + 31))
    assert 0 <= Fraction(high, 2**shift) - Fraction(hi) <= Fraction(1, 2 ** (bits + 31))


@given(st.lists(st.integers() | st.fractions()), st.sampled_from([1, 2, 6, 2000, 128, 2 * 10**9, 2 * 10**400]))
def test_the_ends_of_cubes_are_written_exactly(ends, unit):
    assert fraction_texts(ends, unit) == [str(Fraction(end, unit)) for end in ends]
    assert list(map(Fraction, number_texts(ends, unit))) == [Fraction(end, unit) for end in ends]


def waves(door):
    """Its zeros are the multiples of pi, from -3000 pi to 3000 pi."""
    machine.load()
    return door(C1Function.parse("sin(x)", (-9426, 9426))).survey()


@pytest.mark.parametrize("door", [zeros, solve])
@pytest.mark.parametrize("seconds", [0, 60])
def test_every_decimal_and_cube_is_true_whether_or_not_there_was_time(door, seconds):
    found = waves(door)
    with effort(seconds=seconds):
        report = json.loads(make_report(found).to_json())
    assert (report["status"], report["digits"] == 15) == (("complete", True) if seconds else ("undecided", False))
    assert report["digits"] >= 10
    with mpmath.workdps(40):
        pi = Fraction(str(+mpmath.pi))
    for k, zero in zip(range(-3000, 3001), report["zeros"], strict=True):
        if k % 7 == 0:
            (point,), ((lo, hi),) = zero["point"], zero["cube"]
            assert abs(Fraction(point) - k * pi) * 10 ** zero.get("digits", report["digits"]) <= 1
            assert Fraction(lo) < k * pi < Fraction(hi) == Fraction(lo) + Fraction(1, 1000)


def test_equilibria_that_there_was_no_time_to_classify_are_said_to_be_so():
    found = waves(zeros)
    with effort(seconds=0), question():
        report, _ = reported(found, Request(1000, 5, stability=True))
    first, second, last = report.zeros[0], report.zeros[1], report.zeros[-1]
    assert (first.kind, second.kind, last.kind, last.index) == ("source", "sink", "undecided", None)
    assert ["no time" in note for note in report.notes] == [True]


@pytest.mark.parametrize(("seconds", "words"), [(0, "no time"), (60, "imaginary axis")])
def test_a_kind_that_is_undecided_for_want_of_time_is_not_put_down_to_the_jacobian(seconds, words):
    """The eigenvalues are ±i, which only a search to the end of its precision has reason to suspect."""
    found = zeros(C1Function.parse(["y", "-x"], (-1, 1))).survey()
    with effort(seconds=seconds):
        report = make_report(found, stability=True)
    assert report.zeros[0].kind == "undecided"
    assert [words in note for note in report.notes if "undecided" in note] == [True]


def test_many_tiny_cubes_are_given_up_when_the_time_is_up():
    machine.load()
    found = zeros(C1Function.parse("sin(1e40*x)", ("-1e-37", "1e-37"))).survey()
    with effort(seconds=0):
        report = make_report(found)
    assert (report.proven_count, report.n, report.zeros[0].cube) == (2 * 318 + 1, None, None)  # 1000/π = 318.3
    assert make_report(found).n >= 10**39
