"""A function that is not defined, or not C¹, on all its box gives an error that says where."""

import pytest

from cara import Box, C1Function, DomainError, Interval, Undecided, effort, greater, integral, log, maximum, sqrt
from cara.functions import (
    C1_ENCLOSURES,
    c1_limit,
    c1_norm,
    image,
    modulus_of_continuity,
    partial_derivative,
    sup_norm,
)
from support.functions import UNIT_INTERVAL, agrees, bare, parse

QUESTIONS = {
    "maximum": lambda f: maximum(f).digits(3),
    "integral": lambda f: integral(f).digits(3),
    "sup_norm": lambda f: sup_norm(f).digits(3),
    "modulus": lambda f: modulus_of_continuity(f)(3),
    "image": lambda f: image(f, f.box).name[3],
    "name": lambda f: f.name[3],
}
C1_QUESTIONS = {
    "name": QUESTIONS["name"],
    "c1_norm": lambda f: c1_norm(f).digits(3),
    "derivative": lambda f: maximum(partial_derivative(f, 0)).digits(3),
    "enclosures": lambda f: C1_ENCLOSURES.name(f)[0],
    "limit": lambda f: c1_limit(lambda k: f)(*f.box.centre)[0].digits(3),
}


@pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS)
@pytest.mark.parametrize(("text", "box"), [("-1/x^2", None), ("0*log(x)", None), ("sqrt(x - 1e-100)", UNIT_INTERVAL)])
def test_a_point_without_a_value_is_named(question, text, box):
    with pytest.raises(DomainError, match=r"not defined at \(0\)"):
        question(parse(text, box))


@pytest.mark.parametrize(("text", "place"), [("-tan(2*x)^2", "0.785"), ("-1/(x - 1/3)^2", "1/3")])
def test_a_pole_that_no_cut_hits_is_undecided(text, place):
    with pytest.raises(Undecided, match=rf"cannot be proven to be defined near \(-?{place}"):
        maximum(parse(text)).digits(3)


def test_a_bare_name_is_tested_like_a_formula():
    x = bare(parse("x"))
    with pytest.raises(DomainError):
        maximum(log(x)).digits(3)
    with pytest.raises(Undecided, match="clamp with greater"):
        maximum(sqrt(x * x * x * x + x - x)).digits(3)
    assert agrees(maximum(sqrt(greater(x, 0))), 1)


@pytest.mark.parametrize("question", C1_QUESTIONS.values(), ids=C1_QUESTIONS)
@pytest.mark.parametrize(("text", "box"), [("x + abs(x)/10^9", None), ("sqrt(x)", UNIT_INTERVAL)])
def test_a_kink_or_an_infinite_slope_is_not_passed_off_as_c1(question, text, box):
    with pytest.raises(Undecided, match=r"cannot be proven to be C¹ near \(0\)"):
        question(parse(text, box))


@pytest.mark.parametrize("text", ["abs(x - y/3)", "max(x, 1/2)^2", "abs(x)^2 + abs(x)", "abs(x)^0.5"])
def test_a_power_does_not_hide_a_true_kink(text):
    with pytest.raises(Undecided, match="C¹"):
        parse(text).name[0]


def test_a_derivative_has_values_away_from_a_kink_and_none_on_it():
    slope = partial_derivative(parse("abs(x)"), "x")
    assert agrees(slope("-1/2")[0], -1)
    with pytest.raises(Undecided, match="C¹"):
        slope(0)[0].digits(3)


def test_enclosures_that_never_shrink_are_undecided():
    f = C1Function.from_enclosures(lambda cell, accuracy: [[Interval(0, 1), Interval(-1, 1)]], Box.unit(1))
    for number in (f(0)[0], maximum(f)):
        with effort(bits=500), pytest.raises(Undecided, match="bits"):
            number.digits(3)


@pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS)
def test_every_search_heeds_the_time_limit(question):
    with effort(seconds=0), pytest.raises(Undecided, match="time limit"):
        question(parse("sin(x*y) + abs(x - y)^3"))


@pytest.mark.parametrize("question", ["integral", "maximum"])
def test_a_jump_is_called_one_and_the_advice_on_it_works(question):
    with effort(bits=64), pytest.raises(Undecided, match=r"continuous near \(1/3\). It may have a jump"):
        QUESTIONS[question](C1Function.parse("x*heaviside(x - 1/3, 1)"))
    pieces = C1Function.parse("0*x", (-1, "1/3")), C1Function.parse("x", ("1/3", 1))
    assert sum(map(integral, pieces)).digits(5) == "0.44444"
    assert integral(C1Function.parse("max(x, 0)")).digits(5) == "0.50000"
