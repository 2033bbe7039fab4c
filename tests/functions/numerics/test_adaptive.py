"""Integrals of formulas in one variable, which Arb's routine computes, against closed forms."""

import sys
from fractions import Fraction
from itertools import count
from threading import Event

import mpmath
import pytest

from cara import ContinuousFunction, Undecided, effort, integral
from cara.functions.numerics import quadrature


def sech_power(n, slope, shift):
    """Of sech(slope·x − shift)^n over [0, 1], by t = tanh."""
    ends = [mpmath.tanh(-shift), mpmath.tanh(slope - shift)]
    return mpmath.quad(lambda t: (1 - t * t) ** (n // 2 - 1), ends) / slope


CASES = [
    (
        "sech(10*x - 2)^2 + sech(100*x - 40)^4 + sech(1000*x - 600)^6",
        (0, 1),
        lambda: sech_power(2, 10, 2) + sech_power(4, 100, 40) + sech_power(6, 1000, 600),
    ),
    ("3/sinh(x)", ("1/3", 50), lambda: 3 * mpmath.log(mpmath.tanh(25) / mpmath.tanh(mpmath.mpf(1) / 6))),
    ("exp(x)", (0, 1000), lambda: mpmath.expm1(1000)),
    ("sqrt(x - 1/3)", ("1/3", "4/3"), lambda: mpmath.mpf(2) / 3),
    ("abs(x^2 - 2)", (0, 2), lambda: (8 * mpmath.sqrt(2) - 4) / 3),
    ("cbrt(x) + max(x, 1/7)", (-1, 8), lambda: mpmath.mpf(45) / 4 + 32 + mpmath.mpf(15) / 98),
    ("(exp(60) + x) - exp(60)", (0, 1), lambda: 0.5),
]


@pytest.mark.parametrize(("text", "ends", "expected"), CASES, ids=[case[0] for case in CASES])
def test_the_digits_are_those_of_the_closed_form(text, ends, expected, monkeypatch):
    monkeypatch.setattr(quadrature, "Expanded", None)  # no Taylor model is needed
    found = integral(ContinuousFunction.parse(text, {"x": ends})).digits(19)
    with mpmath.workdps(500):
        assert abs(mpmath.mpf(found) - expected()) <= 1e-19


def test_a_routine_that_was_stopped_gives_no_digits(monkeypatch):
    stop, on_reals = Event(), quadrature._on_reals
    monkeypatch.setattr(quadrature, "_on_reals", lambda *args: stop.set() or on_reals(*args))
    with effort(cancel=stop), pytest.raises(Undecided):
        integral(ContinuousFunction.parse("abs(x^2 - 1/2)")).digits(19)


@pytest.mark.parametrize("call", [1, 2, 30, 300])
@pytest.mark.parametrize("name", ["answer", "integrand"])
def test_ctrl_c_as_a_call_of_the_routine_is_entered_comes_out_as_itself(name, call):
    calls, tracer = count(1), sys.gettrace()

    def strike(frame, *_):
        if frame.f_code.co_name == name and next(calls) == call:
            raise KeyboardInterrupt

    area = integral(ContinuousFunction.parse("abs(x^2 - 1/9)", (0, 1)))
    sys.settrace(strike)
    try:
        with pytest.raises(KeyboardInterrupt):
            area.digits(19)
    finally:
        sys.settrace(tracer)
    assert abs(Fraction(area.digits(19)) - Fraction(22, 81)) <= 1e-19


def test_the_routine_is_not_tried_at_a_hole_that_it_cannot_bound(monkeypatch):
    monkeypatch.setattr(quadrature, "adaptive_integral", None)
    assert integral(ContinuousFunction.parse("abs(x)/x")).digits(10) == "0.0000000000"
