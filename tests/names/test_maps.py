from fractions import Fraction
from itertools import count

import pytest

from cara import (
    Box,
    C1Function,
    DomainError,
    InvalidName,
    Name,
    Operator,
    Real,
    SpaceMismatch,
    exp,
    integral,
    log,
    pi,
    sin,
    soft_compare,
    sqrt,
    trace,
)
from cara.errors import WrongType
from cara.functions import CONTINUOUS_FUNCTIONS
from cara.names import (
    DISCRETE,
    curry,
    evaluation,
    from_word,
    identity,
    maps,
    operator,
    product,
    to_word,
    translation,
    uncurry,
)
from cara.reals import DECIMALS, LOWER_REALS, REALS, SIGNED_DIGITS, add, limit, subtract

ON_REALS = maps(REALS, REALS)


def bare(space, point):
    """Known by the terms of its name alone."""
    return space.point(Name(space.name(point).__getitem__))


def alternating(q):
    return Real.from_name(lambda k: q + Fraction((-1) ** k, 2**k))


def is_near(x, value, bits=100):
    return abs(REALS.coerce(x).approximate(bits) - value) <= Fraction(1, 2**bits)


def test_a_curried_operator_gives_maps_that_can_be_called_and_composed():
    plus_pi = curry(add)(pi)
    assert plus_pi(1).digits(10) == "4.1415926536"
    assert (sin @ plus_pi)(0).digits(10) == "0.0000000000"
    assert curry(add).codomain is ON_REALS


def test_uncurry_undoes_curry_with_any_number_of_arguments():
    three = Operator(lambda x, y, z: x - 2 * y + 4 * z, product(REALS, REALS, REALS), REALS)
    for f, arguments, value in ((subtract, (5, 3), 2), (three, (1, 2, 3), 9)):
        back = uncurry(curry(f))
        assert (back.domain, back.codomain, back(*arguments).exact) == (f.domain, f.codomain, value)
    assert curry(three)(1)(2, 3).exact == 9


def test_a_bare_name_of_a_map_can_be_called_again_and_again():
    f = bare(ON_REALS, lambda x: x * x - 1)
    assert is_near(f(f(f(2))), 63)
    assert is_near(evaluation(REALS, REALS)(f, Fraction(1, 3)), Fraction(-8, 9))


def test_the_terms_of_a_name_are_replies_to_numbered_questions():
    def reply(word):
        return ON_REALS.name(identity(REALS))[int.from_bytes(word.encode(), "big")]

    verb, place = reply("(3,(),())")
    assert verb == "ask"
    assert reply(f"(3,({','.join(f'({k},1/2)' for k in range(place + 9))}),())") == ("give", Fraction(1, 2))
    assert from_word(to_word(ON_REALS.name(sin))).prefix(300) == [None] * 300


def test_a_name_written_by_hand_is_a_map():
    assert ON_REALS.point(lambda n: ("give", Fraction(7)))(pi).digits(3) == "7.000"


@pytest.mark.parametrize("reply", [None, ("ask", 0), ("ask", -1), ("sing", 1), 5])
def test_a_reply_that_is_out_of_place_is_an_invalid_name(reply):
    with pytest.raises(InvalidName, match="out of place"):
        ON_REALS.point(lambda n: reply)(1).digits(3)


def test_a_bare_name_of_a_partial_map_tells_where_it_is_undefined():
    with pytest.raises(DomainError, match="log is not defined"):
        bare(ON_REALS, log)(-1).digits(3)


def test_digits_from_a_bare_name_belong_to_one_expansion():
    shift, space = alternating(Fraction(1, 2)), maps(REALS, SIGNED_DIGITS)
    f = bare(space, lambda x: x + shift)
    for q in (Fraction(1, 4), Fraction(1, 2), Fraction(1, 3), Fraction(1, 4)):
        assert is_near(f(alternating(q)), q + Fraction(1, 2), 40)


def test_a_generator_can_stand_behind_a_bare_name():
    def doubled(x):
        for k in count():
            yield 2 * x[k + 1]

    assert is_near(bare(ON_REALS, Operator.from_realizer(doubled, REALS, REALS))(Fraction(1, 3)), Fraction(2, 3), 30)


def test_a_realizer_that_hides_errors_gives_no_wrong_term():
    def careless(x):
        def term(k):
            try:
                return x[k]
            except Exception:
                return 0

        return term

    assert is_near(bare(ON_REALS, Operator.from_realizer(careless, REALS, REALS))(5), 5)


def test_maps_take_and_give_maps_functions_and_sequences():
    twice = bare(maps(ON_REALS, ON_REALS), lambda f: f @ f)
    assert is_near(twice(bare(ON_REALS, sqrt))(16), 2)
    assert is_near(bare(maps(limit.domain, REALS), limit)(lambda k: 1 - Fraction(1, 2**k)), 1)
    area = bare(maps(CONTINUOUS_FUNCTIONS, REALS), integral)
    assert is_near(area(C1Function.parse("sin(x)", {"x": (0, "pi")})), 2, 30)
    powers = bare(maps(DISCRETE, CONTINUOUS_FUNCTIONS), lambda n: C1Function.parse(f"x^{n}", Box([(0, 1)])))
    assert is_near(integral(powers(3)), Fraction(1, 4))


def test_maps_translate_against_their_domain_and_along_their_codomain():
    there = translation(ON_REALS, maps(DECIMALS, LOWER_REALS))
    assert 2 < there(exp)(1).name[20] < Fraction(2719, 1000)
    with pytest.raises(SpaceMismatch, match="none can: no approximation of 1"):
        translation(maps(DECIMALS, REALS), ON_REALS)


def test_an_operator_may_return_a_python_function_as_a_map():
    @operator(REALS, ON_REALS)
    def scaling(a):
        return lambda x: a * x

    assert (scaling(2) @ scaling(3))(7).exact == 42


def test_what_is_no_map_is_refused():
    with pytest.raises(SpaceMismatch, match="multivalued"):
        curry(soft_compare)
    with pytest.raises(SpaceMismatch, match="two arguments or more"):
        curry(sin)
    with pytest.raises(WrongType, match="gives maps"):
        uncurry(sin)
    with pytest.raises(WrongType, match="expected an Operator"):
        curry(lambda x, y: x)
    for value in (3, add, integral):
        with pytest.raises(SpaceMismatch, match="maps from reals to reals"):
            ON_REALS.coerce(value)


def test_the_name_of_a_map_shows_its_questions_and_not_their_numbers():
    triple = Operator.from_realizer(lambda x: lambda k: 3 * x[k + 2], REALS, REALS)
    space = maps(REALS, REALS)
    table = space.name(triple)
    space.point(table)(Fraction(1, 7)).name[3]
    assert table[0] is None
    assert repr(table) == "Name(0: None, term 3: (ask, 5), term 3 told {5: 1/7}: (give, 3/7), …)"
    assert "term 3 told {5: 1}  (give, 3)" in repr(trace(evaluation(REALS, REALS), triple, 1, term=3))
