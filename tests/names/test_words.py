from fractions import Fraction
from itertools import chain, repeat

import pytest
from attrs import frozen
from hypothesis import given
from hypothesis import strategies as st

from cara import Ball, Box, C1Function, Interval, InvalidInput, InvalidName, Name, Polynomial, Undecided, effort, pi
from cara.errors import NameExhausted, WrongType
from cara.functions import C1_FUNCTIONS
from cara.names import ALPHABET, from_word, register_term_kind, to_word
from cara.reals import REALS

x, y = Polynomial.variables(2)
geometry = [Box([(0, "1/3"), (-2, 5)]), Ball((0, "1/2"), 3), Interval(-1, "0.75"), x * x - y / 3, x - x, Polynomial({})]
atoms = st.none() | st.booleans() | st.integers() | st.fractions() | st.text() | st.sampled_from(geometry)
terms = st.recursive(atoms, lambda inner: st.lists(inner, max_size=3) | st.lists(inner, max_size=3).map(tuple))


@given(terms, st.lists(terms, min_size=1, max_size=4))
def test_a_word_gives_back_the_header_and_the_terms_with_their_types(header, items):
    word = to_word(Name.of(items).with_header(lambda: header))
    back = from_word(word)
    assert repr((back.header, back.prefix(len(items)))) == repr((header, items))
    assert {word[n] for n in word.read} <= set(ALPHABET)


def test_the_word_is_the_documented_one():
    name = Name.of([-3, Fraction(3), (True, "a"), Box([(0, "1/2")])])
    spelled = "None;-3;3/1;(True,Text(97));Box((0/1,1/2));"
    assert "".join(to_word(name).prefix(len(spelled))) == spelled


def test_both_directions_read_only_what_they_need():
    name = Name(lambda k: k)
    word = to_word(name)
    back = from_word(word)
    assert name.read == word.read == ()
    assert back[1] == 1
    assert (name.read, len(word.read)) == ((0, 1), len("None;0;1;"))


def test_points_survive_the_trip():
    assert REALS.point(from_word(to_word(pi.name))).digits(10) == "3.1415926536"
    box = Box([(0, 1), (2, 3)])
    f = C1_FUNCTIONS.point(from_word(to_word(C1Function.from_name(lambda _: [x * y], box).name)))
    assert (f.box, f.name[3]) == (box, (x * y,))


def test_long_numbers_and_deep_tuples_pass():
    assert from_word(to_word(Name(lambda _: -(7**6000))))[0] == -(7**6000)
    spelled = "None;" + "(" * 3000 + ")" * 3000 + ";"
    assert "".join(to_word(from_word(spelled)).prefix(len(spelled))) == spelled


@frozen
class Pixel:
    column: int
    shade: Fraction


def test_a_user_adds_a_kind_of_term():
    name = Name(lambda k: Pixel(k, Fraction(1, 2)))
    with pytest.raises(WrongType, match=r"Pixel.*register_term_kind"):
        to_word(name)[10]
    register_term_kind(Pixel, lambda pixel: (pixel.column, pixel.shade), Pixel)
    assert from_word(to_word(name))[4] == Pixel(4, Fraction(1, 2))


@pytest.mark.parametrize("tag", ["Box", "a b", "", "1st"])
def test_a_tag_is_well_formed_and_unique(tag):
    with pytest.raises(InvalidInput, match="tag"):
        register_term_kind(complex, tuple, complex, tag=tag)


@pytest.mark.parametrize(
    "piece", ["", "(1", "1)", "(1,)", "(,1)", "1,2", "1/0", "--1", "-", "Nope(1)", "Box(1)", "Text(-1)", "()()", "1 "]
)
def test_a_malformed_word_is_an_invalid_name(piece):
    with pytest.raises(InvalidName, match=r"term 0|letter 6"):
        from_word(f"None;{piece};")[0]


def test_a_word_that_stops_or_never_ends_its_term_is_undecided():
    with pytest.raises(NameExhausted):
        from_word("None;12")[0]
    with effort(seconds=0.02), pytest.raises(Undecided, match="time limit"):
        from_word(chain("None;", repeat("1")))[0]
