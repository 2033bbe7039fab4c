"""Operators and translations, on spaces that are defined here, outside the package."""

from fractions import Fraction

import pytest

from cara import Name, Operator, Real, Representation, SpaceMismatch, exp, log, pi, sin, soft_compare, sqrt, trace
from cara.errors import WrongType
from cara.names import lists, operator, product, refuse_translation, register_translation, sequences, translation
from cara.reals import REALS, SIGNED_DIGITS, add, negate

CANTOR = Representation("bit streams")
BINARY = Representation("binary expansions")
TERNARY = Representation("balanced ternary expansions")


def expansion(base):
    return lambda name: lambda k: sum(Fraction(name[i], base ** (i + 1)) for i in range(k))


register_translation(Operator.from_realizer(expansion(2), BINARY, REALS))
register_translation(Operator.from_realizer(expansion(3), TERNARY, REALS))
refuse_translation(REALS, BINARY, "one half has two")
middle_thirds = Operator.from_realizer(lambda bits: expansion(3)(bits.map(lambda b: 2 * b)), CANTOR, REALS)


@operator(CANTOR, CANTOR)
def flip(bits):
    return CANTOR.point(bits.name.map(lambda b: 1 - b))


def third():
    return BINARY.point(lambda k: k % 2)


def test_a_space_from_outside_composes_with_ours_and_stays_lazy():
    bits = Name(lambda k: k % 2)
    result = (sqrt @ middle_thirds @ flip)(CANTOR.point(bits))  # 0.2020... in base 3 is 3/4
    assert bits.read == ()
    assert result.digits(12) == "0.866025403784"


def test_an_argument_is_translated_along_a_chain():
    digits = translation(BINARY, SIGNED_DIGITS)(third()).name
    assert abs(sum(Fraction(d, 2**k) for k, d in enumerate(digits.prefix(21))) - Fraction(1, 3)) <= Fraction(1, 2**20)
    assert add(third(), TERNARY.point(lambda _: -1)).digits(6) == "-0.166667"


def test_the_shortest_chain_is_taken_and_cycles_do_no_harm():
    a, b, c = (Representation(title) for title in "abc")
    for source, target in [(a, b), (b, a), (b, c), (a, c)]:
        step = Operator.from_realizer(lambda name, mark=target.title: name.map(lambda t: t + mark), source, target)
        register_translation(step)
    assert c.name(a.point(lambda _: "a"))[0] == "ac"
    with pytest.raises(SpaceMismatch, match=r"from c to a$"):
        translation(c, a)


def test_translations_reach_inside_constructions():
    chain = translation(product(lists(BINARY), sequences(BINARY)), product(lists(REALS), sequences(REALS)))
    items, sequence = chain([third()], lambda _: third())
    assert items[0].digits(5) == sequence[9].digits(5) == "0.33333"


def test_a_refusal_explains_every_direction_that_it_rules_out():
    for source, target in [(REALS, BINARY), (SIGNED_DIGITS, BINARY), (lists(REALS), lists(BINARY))]:
        with pytest.raises(SpaceMismatch, match="none can: one half has two"):
            translation(source, target)
    with pytest.raises(SpaceMismatch, match=r"binary expansions$"):
        translation(TERNARY, BINARY)


def test_pairing_and_parallel_composition():
    assert (add @ (sin & negate))(pi).digits(6) == "-3.141593"
    assert [x.digits(3) for x in (sqrt * log)(4, exp(3))] == ["2.000", "3.000"]
    assert (add @ (add * negate))((1, 2), 7).digits(1) == "-4.0"


def test_pairing_takes_the_domain_that_translates_into_the_other():
    first_bit = Operator(lambda x: Real(x.name[0]), BINARY, REALS)
    assert (sin & first_bit).domain is (first_bit & sin).domain is BINARY


def test_a_composite_of_a_multivalued_operator_is_multivalued():
    assert "⇉" in repr(soft_compare * sin)
    assert repr(sin @ exp) == "<Operator sin @ exp: reals → reals>"


def test_a_plain_result_becomes_a_point_of_the_codomain():
    assert Operator(lambda _: Fraction(1, 4), REALS, REALS)(pi).digits(3) == "0.250"


def test_a_realizer_may_be_a_generator():
    def running_parity(bits):
        total = 0
        for bit in bits:
            total ^= bit
            yield total

    parity = Operator.from_realizer(running_parity, CANTOR, CANTOR)
    assert parity.realize(Name(lambda _: 1)).prefix(4) == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: flip @ sin, "sin gives reals, flip takes bit streams"),
        (lambda: flip & sin, "one takes bit streams, the other reals"),
        (lambda: flip(pi), "flip: no translation leads from reals to bit streams"),
        (lambda: flip(1, 2), "takes one argument"),
        (lambda: add.realize(pi.name), "takes 2 names"),
        (lambda: trace(add, pi), "takes 2 arguments"),
        (lambda: trace(len, pi), "takes an Operator"),
        (lambda: register_translation(len), "is an Operator"),
        (lambda: Operator(3, REALS, REALS), "from a function, not from int"),
        (lambda: Operator(abs, Real, Real), "expected a Representation, .* not the class Real"),
        (lambda: translation(Real, REALS), "expected a Representation"),
        (lambda: product(REALS, 3), "expected a Representation"),
        (lambda: sequences("reals"), "expected a Representation"),
        (lambda: lists("reals"), "expected a Representation"),
        (lambda: Representation(3), "from its title"),
        (lambda: Operator(lambda _: 0, REALS, CANTOR, title="f")(1), "the result of f: .* bit streams, not int"),
    ],
)
def test_a_mismatch_names_both_sides(mistake, message):
    with pytest.raises(WrongType, match=message):
        mistake()
