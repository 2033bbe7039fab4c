"""Open and closed sets confirm what is true, and are silent on the rest."""

from fractions import Fraction
from functools import reduce

import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st

from cara import Box, CompactSet, InvalidInput, InvalidName, SpaceMismatch, hausdorff_distance, pi, sin, sqrt
from cara.errors import WrongType
from cara.sets import CLOSED_SETS, OPEN_SETS, OpenSet, contains, countable_union, covers, excludes, meets
from cara.sets.numbering import cube_number, dealt, interleaved, numbered_cube

DISC = OpenSet.from_test(lambda x, y: x * x + y * y < 1, 2)
TINY = Fraction(1, 10**30)
either_way = pytest.mark.parametrize("given", [lambda u: u, lambda u: OPEN_SETS.point(u.name)], ids=["direct", "bare"])


def is_silent(test, stages=(0, 1, 2, 5, 20, 150)):
    return not any(map(test.at, stages))


def interval(lo, hi):
    return OpenSet.from_boxes([[(lo, hi)]])


@either_way
def test_a_point_is_confirmed_however_near_the_edge_and_never_on_it(given):
    disc, edge = given(DISC), sqrt(2) / 2
    assert contains(disc, (edge, edge - TINY))
    assert excludes(~disc, (0, 0))
    assert is_silent(disc.contains((edge, edge)))
    assert is_silent(disc.contains((edge, edge + TINY)))
    assert is_silent(disc.contains((1, 0)))


@pytest.mark.parametrize(
    "test", [lambda x: (x > 0) & (sin(x) > 0), lambda x: x >= 0 and sin(x) >= 0], ids=["lazy", "branching"]
)
def test_a_test_gives_the_interior_of_what_it_accepts(test):
    arcs = OpenSet.from_test(test, 1)
    assert arcs.contains(pi - TINY)
    assert is_silent(arcs.contains(pi))
    assert is_silent(arcs.contains(0))


@either_way
def test_unions_intersections_and_complements_have_the_right_points(given):
    a, b = given(interval(0, 2)), given(interval(1, 3))
    for point, in_a, in_b in [("1/2", 1, 0), (1, 1, 0), ("3/2", 1, 1), (2, 0, 1), (3, 0, 0)]:
        for test in ((a | b).contains(point), (~a & ~b).excludes(point)):
            assert is_silent(test) != (in_a or in_b)
        for test in ((a & b).contains(point), (~a | ~b).excludes(point)):
            assert is_silent(test) != (in_a and in_b)


def test_a_long_chain_of_unions_does_not_recurse():
    assert reduce(OpenSet.__or__, (interval(n, n + 1) for n in range(1200))).contains("1199.5")


@either_way
def test_a_countable_union_has_the_points_of_every_member(given):
    gaps = countable_union(lambda n: given(interval(n, n + 1)))
    assert gaps.contains("30.5")
    assert is_silent(gaps.contains(3), (0, 5, 40))


@either_way
def test_a_compact_set_is_seen_to_lie_in_an_open_one_or_to_meet_it(given):
    disc = given(DISC)
    assert covers(disc, Box.around((0, 0), "0.6"))
    assert covers(disc, CompactSet.from_points([(1 - TINY, 0), (0, pi / 4)], 2))
    assert covers(disc, CompactSet.empty(2))
    assert meets(disc, Box([("0.8", 2), (0, 0)]))
    assert is_silent(disc.covers(Box([(0, 1), (0, 0)])), (0, 5, 60))
    assert is_silent(disc.meets(Box([(1, 2), (0, 0)])), (0, 5, 60))
    assert is_silent(disc.meets(CompactSet.empty(2)))


def test_two_intervals_cover_their_hull_only_if_they_overlap():
    assert (interval(0, "1.001") | interval(1, 3)).covers(Box([("1/2", 2)]))
    assert is_silent((interval(0, 1) | interval(1, 3)).covers(Box([("1/2", 2)])))


def test_the_empty_set_and_the_whole_space_are_open_and_closed():
    empty = OpenSet.from_boxes([], 1)
    assert is_silent(empty.contains(0))
    assert is_silent((~empty).excludes(0))
    assert excludes(CompactSet.empty(1), [0])


def test_a_compact_set_is_closed_but_not_the_other_way_round():
    closed = CLOSED_SETS.coerce(CompactSet.from_points([pi], 1))
    assert closed.excludes(pi + TINY)
    assert closed.misses(Box([(0, 3)]))
    assert is_silent(closed.excludes(pi))
    with pytest.raises(SpaceMismatch, match="never confirms that it has a point"):
        hausdorff_distance(closed, closed)


@for_all(st.lists(st.integers(0, 2**70), min_size=1, max_size=4))
def test_interleaved_digits_are_dealt_back(numbers):
    assert dealt(interleaved(numbers), len(numbers)) == numbers


@for_all(st.lists(st.fractions(-99, 99), min_size=1, max_size=3), st.fractions(Fraction(1, 10**9), 99))
def test_every_box_lies_in_a_numbered_cube_of_its_own_size(centre, radius):
    box = Box.around(centre, radius)
    cube = numbered_cube(cube_number(box), len(centre))
    assert cube.encloses(box)
    assert cube.widths[0] < 8 * radius


@pytest.mark.parametrize(
    ("mistake", "kind", "message"),
    [
        (lambda: DISC | interval(0, 1), InvalidInput, "dimension 2 met one in dimension 1"),
        (lambda: DISC.contains(0), InvalidInput, "2 coordinates, not 1"),
        (lambda: DISC.covers(Box.unit(1)), InvalidInput, "dimension"),
        (lambda: OpenSet.from_test("x < 1", 1), WrongType, "not str"),
        (lambda: bool(OpenSet.from_test(lambda x: x, 1).contains(0)), WrongType, "truth value, not Real"),
        (lambda: bool(OpenSet.from_name(lambda n: 1, 1).contains(0)), InvalidName, "True or False"),
    ],
)
def test_a_mistake_is_named(mistake, kind, message):
    with pytest.raises(kind, match=message):
        mistake()
