import math
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from math import isqrt

import flint
import mpmath
import numpy
import pytest

import cara
from cara import DomainError, InvalidName, Real, Undecided, cos, effort, exp, log, pi, sin, sqrt, tan
from cara.reals import SIGNED_DIGITS
from support.oracle import UNARY, mp, mpf, within


def bare(value):
    """The number by a name alone, whose terms are as far off as they may be."""
    return Real.from_name(lambda k: Fraction(value) + Fraction((-1) ** k, 2**k))


@pytest.mark.parametrize("make", [Real, bare])
@pytest.mark.parametrize("name", [*UNARY, "atanh", "erf", "gamma"])
def test_functions_agree_with_mpmath(name, make):
    x = Fraction(7, 5) if name == "acosh" else Fraction(2, 7)
    assert within(getattr(cara, name)(make(x)).approximate(300), getattr(mp, name)(mpf(x)), 300)


@pytest.mark.parametrize("make", [Real, bare])
def test_arithmetic_agrees_with_mpmath(make):
    x, y, a, b = make("-7/3"), make("5/4"), mpf("-7/3"), mpf("5/4")
    pairs = [
        (x + y - 1, a + b - 1),
        (2 * x * y / 3, 2 * a * b / 3),
        (1 / x, 1 / a),
        (x**-3, a**-3),
        (y**x, b**a),
        (2**y, 2**b),
        (abs(x), -a),
        (cara.lesser(x, y), a),
        (cara.greater(x, x), a),
        (cara.besselj(3, x), mp.besselj(3, a)),
        (cara.besselj(281, y + 300), mp.besselj(281, b + 300)),
        (cara.e * pi, mp.e * mp.pi),
    ]
    for ours, theirs in pairs:
        assert within(ours.approximate(200), theirs, 200)
        assert ours.enclosure(90).log2_width <= -90


def test_ramanujans_constant_is_not_an_integer():
    assert exp(pi * sqrt(163)).digits(14) == "262537412640768743.99999999999925"


def test_the_logistic_map_survives_ten_thousand_steps():
    x = Real("1/2")
    for _ in range(10_000):
        x = Fraction(15, 4) * x * (1 - x)
    assert x.digits(20) == "0.82420480075653418140"


@pytest.mark.parametrize("make", [Real, bare])
def test_rumps_polynomial_and_mullers_recurrence_come_out_right(make):
    a, b = make(77617), make(33096)
    rump = 333.75 * b**6 + a**2 * (11 * a**2 * b**2 - b**6 - 121 * b**4 - 2) + 5.5 * b**8 + a / (2 * b)
    assert abs(rump.approximate(80) + Fraction(54767, 66192)) <= Fraction(1, 2**80)
    u, v = make(2), make(-4)
    for _ in range(200):
        u, v = v, 111 - 1130 / v + 3000 / (v * u)
    closed_form = Fraction(3 * 6**202 - 4 * 5**202, 3 * 6**201 - 4 * 5**201)
    assert abs(v.approximate(80) - closed_form) <= Fraction(1, 2**80)


def test_the_edge_of_a_closed_domain_is_inside():
    assert sqrt(pi - pi).digits(30) == "0." + "0" * 30
    assert ((pi - pi) ** Fraction(1, 3)).digits(5) == "0.00000"
    assert ((pi - pi) ** 2).digits(5) == "0.00000"
    assert within(cara.asin(pi / pi).approximate(60), mp.pi / 2, 60)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: (1 / (pi - pi)).digits(3),
        lambda: (0 * sin(1 / (pi - pi))).digits(3),
        lambda: tan(pi / 2).digits(3),
        lambda: log(pi - pi).digits(3),
        lambda: bool(pi < pi),
        lambda: bool(sqrt(2) ** 2 == 2),
    ],
)
def test_what_cannot_be_told_is_undecided(ask):
    with effort(bits=4096), pytest.raises(Undecided):
        ask()


def test_a_number_too_large_to_write_is_undecided():
    with effort(bits=256), pytest.raises(Undecided, match="huge"):
        exp(exp(100)).digits(1)


@pytest.mark.parametrize(
    "make", [lambda: log(-1), lambda: log(0), lambda: sqrt(-pi), lambda: Real(1) / 0, lambda: cara.gamma(-2)]
)
def test_a_proven_misuse_is_a_domain_error(make):
    with pytest.raises(DomainError):
        make().digits(3)


def test_comparisons_answer_when_they_can():
    assert pi < Fraction(355, 113)
    assert not pi + Fraction(1, 10**500) <= pi
    assert Real("0.1") * 10 == 1
    assert bare(1) != bare("1.000001")


def test_a_long_chain_evaluates_prints_pickles_and_is_freed():
    limit, x = sys.getrecursionlimit(), pi
    for _ in range(50_000):
        x = x + 1
    assert repr(x) == "Real(50003.141592653589793…)"
    assert pickle.loads(pickle.dumps(x)).digits(3) == "50003.142"
    del x
    assert sys.getrecursionlimit() == limit


def test_a_shared_subterm_is_computed_once_at_each_precision():
    asked = []
    x = Real.from_enclosures(lambda k: asked.append(k) or pi.enclosure(k))
    for _ in range(200):
        x = (x + x) / 2
    assert x.digits(10) == "3.1415926536"
    assert len(asked) == len(set(asked)) <= 3


def test_a_hundred_thousand_digits_print():
    whole, decimals = sqrt(2).digits(100_000).split(".")
    assert abs(int(flint.fmpz(whole + decimals)) - isqrt(2 * 10**200_000)) <= 1


def test_threads_get_right_answers_and_leave_precision_alone():
    before, start = (flint.ctx.prec, mpmath.mp.prec), threading.Barrier(4)
    shared = sin(tan(cos(bare(1))))

    def work(bits):
        start.wait()
        return [(shared + n).approximate(bits + n) - n for n in range(40)]

    with ThreadPoolExecutor(4) as pool:
        results = dict(zip((30, 150, 300, 500), pool.map(work, (30, 150, 300, 500)), strict=True))
    assert all(within(x, mp.sin(mp.tan(mp.cos(1))), bits) for bits, found in results.items() for x in found)
    assert (flint.ctx.prec, mpmath.mp.prec) == before


def test_conversions():
    assert float(pi) == 3.141592653589793
    assert float(exp(-700)) == pytest.approx(float(mp.exp(-700)), rel=1e-15)
    assert float(pi - pi) == 0
    assert Real.from_float(0.1).exact == Fraction(3602879701896397, 2**55)
    assert Real.from_float(mpmath.mpf(-3) / 8).exact == Fraction(-3, 8)
    assert pi.to_decimal(4) == Decimal("3.1416")
    with mpmath.workdps(60):
        assert abs(mpmath.sin(pi / 6) - 0.5) < 1e-59
        assert abs(pi.to_mpmath() - mpmath.pi) < 1e-59


@pytest.mark.parametrize(
    ("specification", "text"),
    [(".3f", "-31.416"), (">10.1f", "     -31.4"), (".2e", "-3.14e+1"), (".4g", "-31.42"), ("f", "-31.415927")],
)
def test_format(specification, text):
    assert format(-10 * pi, specification) == text


def test_repr_never_raises():
    assert repr(Real("1/3")) == "Real(1/3)"
    assert repr(1 / (pi - pi)) == "Real(<undecided>)"
    assert "log is not defined" in repr(log(-1))


def test_terms_that_contradict_each_other_are_noticed():
    x = Real.from_name(lambda k: int(k > 20))
    x.approximate(10)
    with pytest.raises(InvalidName):
        x.approximate(30)


def test_a_point_of_another_representation_converts():
    assert Real(SIGNED_DIGITS.point(lambda k: int(k == 2))).digits(6) == "0.250000"


def test_integer_parts_are_exact_where_a_float_would_round():
    near = exp(pi * sqrt(163))  # 262537412640768744 less 7.5e-13
    whole = 262537412640768744
    assert (math.floor(near), math.ceil(near), int(-near), round(near)) == (whole - 1, whole, 1 - whole, whole)
    assert (round(pi, 2), round(Real("2.5")), int(pi - pi), math.floor(Real(-3))) == (Fraction("3.14"), 2, 0, -3)
    with pytest.raises(Undecided):
        math.floor(sqrt(2) ** 2)


def test_numpy_integers_are_integers():
    assert pi.digits(numpy.int64(30)) == pi.digits(30)
    assert within(pi.approximate(numpy.int64(100)), mp.pi, 100)
