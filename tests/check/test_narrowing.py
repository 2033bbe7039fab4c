from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cara import Box, C1Function, Interval, Real
from cara.arithmetic import Regularity, precision
from cara.formulas import Formula, Program
from cara_zeros.check.narrowing import narrowed

FORMULAS = [
    *("x + y", "x - y", "x*y", "x/y", "-x*(x - y)", "x^2 + y^3", "x^4 - y^5", "x^-2 + y", "abs(x)*y", "sqrt(x) + y"),
    *("exp(x) - log(y)", "sinh(x) + asinh(y)", "atanh(x) + sin(y)", "max(x, y)", "x^1.5*y"),
]
PROGRAMS = [C1Function.parse(text).program for text in FORMULAS]
quarters = st.integers(-8, 8).map(lambda k: F(k, 4))
reach = st.sampled_from([0, F(1, 4), 1, 100])


@pytest.mark.parametrize("program", PROGRAMS, ids=FORMULAS)
@given(point=st.tuples(quarters, quarters), reaches=st.tuples(reach, reach, reach, reach))
def test_narrowing_keeps_a_planted_zero(program, point, reaches):
    with precision(64):
        if program.enclose([Interval(x) for x in point], 64).regularity < Regularity.CONTINUOUS:
            return
        cell = [Interval(x - a, x + b) for x, a, b in zip(point, reaches[:2], reaches[2:], strict=True)]
    (value,) = program.substitute([Real(x) for x in point], Real)
    (formula,) = program.substitute([Formula.variable("x"), Formula.variable("y")], Formula.of)
    assert point in Box.from_cell(narrowed(Program.of([formula - value], "xy"), cell, 64))


def test_narrowing_solves_for_each_variable():
    f = C1Function.parse(["x^3 + 8", "exp(y) - 1"], Box.around((0, 0), "1e8"))
    assert Box.around((-2, 0), "1e-15").encloses(Box.from_cell(narrowed(f.program, f.box.cell(), 64)))
