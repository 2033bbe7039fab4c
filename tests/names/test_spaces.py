from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cara import Name, Real, Representation, SpaceMismatch, pi
from cara.names import DISCRETE, LazyList, lists, pair, product, sequences, unpair
from cara.reals import REALS

WORDS = Representation("words")


def labelled(label):
    return WORDS.point(Name(lambda k: (label, k), header="head"))


@given(st.integers(0, 10**40))
def test_pairing_is_a_bijection(n):
    assert pair(*unpair(n)) == n
    assert unpair(pair(n, n // 3)) == (n, n // 3)


def test_equal_constructions_are_one_representation():
    assert lists(product(REALS, sequences(WORDS))) is lists(product(REALS, sequences(WORDS)))


def test_a_product_zips_terms_and_headers():
    space = product(WORDS, DISCRETE)
    name = space.name((labelled("a"), 7))
    assert (name[3], name.header) == ((("a", 3), 7), ("head", None))
    word, number = space.point(name)
    assert (word.name[5], word.name.header, number) == (("a", 5), "head", 7)


def test_a_sequence_makes_only_the_elements_that_are_read():
    made = []
    name = sequences(WORDS).name(lambda i: made.append(i) or labelled(i))
    back = sequences(WORDS).point(name)
    assert made == []
    assert back[10**6].name[4] == name[pair(10**6, 4)] == (10**6, 4)
    assert made == [10**6, 0]  # element 0 gives the header


@pytest.mark.parametrize("length", [0, 1, 3])
def test_a_list_keeps_its_length_and_order(length):
    name = lists(WORDS).name([labelled(i) for i in range(length)])
    back = lists(WORDS).point(name)
    assert name.read == ()
    assert [item.name[2] for item in back] == [(i, 2) for i in range(length)]


def test_a_lazy_list_is_not_computed_by_naming_or_showing_it():
    runs = []
    items = LazyList(lambda: runs.append(1) or [1, pi])
    name = lists(REALS).name(items)
    assert "not yet computed" in repr(items)
    assert runs == []
    assert (name[0][0], len(items), runs) == (1, 2, [1])


def test_the_items_of_a_list_keep_their_own_headers():
    space = lists(lists(WORDS))
    rows = [[], [labelled("a"), WORDS.point(Name(str, header="other"))]]
    assert [[item.name.header for item in row] for row in space.point(space.name(rows))] == [[], ["head", "other"]]


def test_an_element_of_a_sequence_never_gets_the_header_of_another():
    name = sequences(WORDS).name(lambda i: WORDS.point(Name(str, header=i)))
    with pytest.raises(SpaceMismatch, match="element 2 of a sequence has the header 2"):
        name[pair(2, 0)]


def test_a_point_shows_its_representation_and_what_has_been_read():
    point = labelled("a")
    point.name[1]
    assert repr(point) == "<Point of the words: Name(1: (a, 1), …)>"


def test_constructions_nest():
    space = sequences(lists(product(REALS, REALS)))
    back = space.point(space.name(lambda n: [(n, Fraction(1, i + 1)) for i in range(n)]))
    assert [(a.digits(2), b.digits(2)) for a, b in back[2]] == [("2.00", "1.00"), ("2.00", "0.50")]


@pytest.mark.parametrize(
    ("space", "value", "message"),
    [
        (product(REALS, REALS), (1, 2, 3), "expected 2 values"),
        (product(REALS, REALS), "12", "not str"),
        (lists(REALS), 3, "lists of reals, not int"),
        (lists(REALS), Name(Real), "not Name"),
        (sequences(REALS), 3, "function of the index"),
        (WORDS, 3, "words, not int"),
        (WORDS, pi, "from reals to words"),
        (REALS, labelled(0), "from words to reals"),
    ],
)
def test_a_value_from_another_space_is_a_clear_error(space, value, message):
    with pytest.raises(SpaceMismatch, match=message):
        space.coerce(value)
