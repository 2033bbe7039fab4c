import pickle
from fractions import Fraction

import pytest
from mpmath import mp

from cara import (
    C1Function,
    ContinuousFunction,
    DomainError,
    InvalidInput,
    InvalidName,
    Name,
    SpaceMismatch,
    Undecided,
    effort,
    exp,
)
from cara.functions import SMOOTH_FUNCTIONS, argmax, c1_limit, derivative, family, gradient, partial_derivative
from cara.names import pair
from cara_zeros import zeros
from support.closeness import is_near, smooth_name_only

parse = C1Function.parse
THIRD = Fraction(1, 3)


def test_the_zeros_of_a_gradient_compose():
    found = (zeros @ gradient)(parse("x*sin(3*x)", (1, 3)))
    with mp.workdps(40):
        expected = [mp.findroot(lambda x: mp.tan(3 * x) + 3 * x, start) for start in (1.64, 2.66)]
    assert all(is_near(x, y) for (x,), y in zip(found, expected, strict=True))


@pytest.mark.parametrize("order", [0, 1, 2, 9])
def test_a_formula_has_derivatives_of_every_order(order):
    f = pickle.loads(pickle.dumps(derivative(parse("exp(sin(x))/(2 + x)"), order=order)))
    assert is_near(f(THIRD)[0], lambda: mp.diff(lambda x: mp.exp(mp.sin(x)) / (2 + x), mp.mpf(1) / 3, order))


def test_the_chain_rule_holds_through_arithmetic_and_composition_of_bare_names():
    inner, outer = smooth_name_only(parse("x^2/2 - x/3")), smooth_name_only(parse("x^3 + x"))
    f = exp(inner) * (outer @ inner)
    third = lambda: mp.diff(lambda x: mp.exp(u := x**2 / 2 - x / 3) * (u**3 + u), mp.mpf(1) / 3, 3)  # noqa: E731
    assert is_near(derivative(f, order=3)(THIRD)[0], third, 30)


def test_the_gradient_of_a_gradient_is_the_hessian():
    f = ContinuousFunction.parse("x^3*y + y^2", (0, 3))
    assert [y.exact for y in (gradient @ gradient)(f)(1, 2)] == [12, 3, 3, 2]
    assert derivative(f, "y", 0)(2, 1)[0].exact == 12


def test_a_term_of_a_smooth_name_is_near_in_all_its_orders():
    (p,) = SMOOTH_FUNCTIONS.name(parse("sin(5*x)", (0, "pi/4")))[pair(4, 10)]
    for n in range(5):
        for x in (0, THIRD, Fraction(785, 1000)):
            assert abs(float(p(x)) - 5**n * mp.sin(5 * float(x) + n * mp.pi / 2)) <= 2**-10
        p = p.derivative(0)


def test_a_family_can_be_declared_smooth():
    chain = zeros @ derivative @ family("x^3/3 - a*x", (0, 2), "a").smooth
    assert is_near(chain(2)[0][0], lambda: mp.sqrt(2))


def test_what_is_only_c1_is_refused_with_the_reason():
    f = parse("x^3")
    bare = C1Function.from_name(f.name, f.box)
    for refused in (bare, bare + f, f @ bare, c1_limit(lambda k: f), partial_derivative(f, 0)):
        with pytest.raises(SpaceMismatch, match="second derivatives that are far apart"):
            gradient(refused)
    with pytest.raises(SpaceMismatch, match="second derivatives that are far apart"):
        gradient @ c1_limit
    assert bare.terms_read == ()


@pytest.mark.parametrize("text", ["x*abs(x)", "abs(x)^3", "(x + 1)^2.5", "max(x, 0)^2", "sqrt(x + 1)"])
def test_a_formula_that_is_not_smooth_has_no_derivative(text):
    with effort(bits=64), pytest.raises(Undecided, match="cannot be proven to be smooth"):
        derivative(parse(text))(THIRD)


def test_a_derivative_has_no_zero_where_the_function_has_no_value():
    with pytest.raises(DomainError):
        len(zeros(derivative(parse("log(x) + x", (-2, 2)))))


def test_bad_requests_are_named():
    with pytest.raises(InvalidInput, match="say by which of x, y"):
        derivative(parse("x*y"))
    with pytest.raises(InvalidInput, match="'z' is not"):
        derivative(parse("x*y"), "z")
    with pytest.raises(InvalidInput, match="order of a derivative"):
        derivative(parse("x"), order=-1)
    with pytest.raises(InvalidName, match="not a list of Polynomials"):
        derivative(SMOOTH_FUNCTIONS.point(Name(lambda n: 3, header=parse("x").box)))(0)[0].digits(1)


@pytest.mark.parametrize(
    ("text", "box", "place"),
    [
        ("x*exp(-x) - (y - x/3)^2", (0, 2), [1, THIRD]),
        ("-(x - 1/3)^4", None, [THIRD]),
        ("-abs(x - 1/3)", None, [THIRD]),
        ("sin(x) + y", (0, "pi"), [lambda: mp.pi / 2, mp.pi]),
        ("x^2 + x/10^30", None, [1]),
        ("-x^x", (0, 1), [lambda: 1 / mp.e]),
        ("-(x - y)^2 - (x - 1/3)^2/10^12", None, [THIRD, THIRD]),
        ("-(x - y)^2 - (y - z)^2 - (z - w)^2 - (w - 1/3)^2/100", None, [THIRD] * 4),
    ],
)
def test_argmax_finds_the_place(text, box, place):
    assert all(is_near(x, y, 40) for x, y in zip(argmax(parse(text, box)), place, strict=True))


@pytest.mark.parametrize("text", ["x^2", "0*x", "min(x, 0)", "x + 0*y"])
def test_argmax_picks_none_of_several_places(text):
    with effort(bits=4096), pytest.raises(Undecided, match="more than one place"):
        [x.digits(3) for x in argmax(parse(text))]


def test_more_bits_tell_two_nearly_equal_maxima_apart():
    f = parse("x^2 - x/10^200")
    with pytest.raises(Undecided, match=r"effort\(bits"):
        argmax(f)[0].digits(3)
    with effort(bits=2**20):
        assert argmax(f)[0].digits(3) == "-1.000"


def test_a_place_that_is_fenced_in_early_is_not_given_up():
    assert repr(argmax(C1Function.parse("cos(x)"))) == "(Real(0.000000000000000…),)"
