"""The answers for people."""

from fractions import Fraction
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cara import Interval
from cara.arithmetic import precision
from cara_zeros.formats.decimals import decimal_points
from cara_zeros.zero_set.numerals import number_text


def test_there_is_a_row_for_each_zero(run):
    result = run("find 'x^2 - 1/4' 'y = x/3'")
    heading, _, names, *rows = result.out.splitlines()
    assert result.status == 0
    assert result.err.startswith("No box was given, and there may be zeros outside")
    assert heading == "Exactly 2 zeros for x in [-1, 1], y in [-1, 1]."
    assert names.split() == ["x", "y", "cube"]
    assert [row.split()[:3] for row in rows] == [
        ["1", "-0.500000000000000", "-0.166666666666667"],
        ["2", "0.500000000000000", "0.166666666666667"],
    ]


def test_many_variables_stand_one_below_the_other(run):
    result = run("find " + " ".join(f"x{i}={i}/16" for i in range(1, 13)))
    assert "x1, …, x12 in [-1, 1]" in result.out
    assert "x12 = 0.750000000000000 in [" in result.prose
    assert max(map(len, result.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        ("3x-1e-30 3y-1", "3.33333333333333e-31 0.333333333333333 "),
        ("x-2e-300 --box 0:1e-299", "x in [0, 1e-299]. x cube 1 2.00000000000000e-300"),
        ("x-1e20 --box -1e40:1e40", "[-1e40, 1e40]. x cube 1 100000000000000000000.000000000000000"),
        ("'(x - 1/2)(x - 1/2 - 1e-20)'", "2 0.50000000000000000001"),
        ("x --accuracy 1e50", "1 0.000000000000000 [-5e-51, 5e-51]"),
        ("x-1e-30 --digits 3", "1 0.000 ["),
    ],
)
def test_points_are_readable_at_any_scale(arguments, shown, run):
    assert shown in run("find " + arguments).prose


def test_an_undecided_answer_has_its_reason_and_a_next_step(run):
    result = run("find x --timeout 0")
    assert result.prose.startswith("Undecided: 0 zeros proven")
    assert "effort: the search stopped before it was done here. x in [-1, 1] Next: Allow more time" in result.prose


def test_the_suggested_box_can_be_pasted_and_gives_a_count(run):
    result = run("find competition.toml")
    assert "1 zero proven inside and 3 at the boundary" in result.prose
    again = run("find competition.toml " + result.out.splitlines()[-1])
    assert (again.status, again.out[:15]) == (0, "Exactly 4 zeros")


@given(st.fractions() | st.builds(lambda m, e: m * Fraction(10) ** e, st.integers(), st.integers(-40, 40)))
def test_the_end_of_a_box_is_written_exactly(value):
    assert Fraction(number_text(value)) == value


@given(st.fractions(), st.integers(-20, 120), st.integers(0, 40) | st.just(200))
def test_a_point_is_within_its_digits_of_the_whole_cell(centre, bits, wanted):
    with precision(256):
        side = Interval(centre) + Interval.error(bits)
    (units,), (digits,), _ = decimal_points([SimpleNamespace(cell=[side], enclosure=lambda bits: None)], wanted)
    point = Fraction(units, 10 ** max(digits, 0))
    assert max(point - side.lower, side.upper - point) <= Fraction(10) ** -digits
    assert digits == wanted or side.upper - side.lower > Fraction(10) ** -(digits + 1)
