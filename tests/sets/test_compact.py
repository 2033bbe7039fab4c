"""Compact sets, given exactly and by bare names."""

from fractions import Fraction
from functools import cache, reduce

import pytest

from cara import (
    Box,
    CompactSet,
    DomainError,
    InvalidInput,
    InvalidName,
    SpaceMismatch,
    hausdorff_distance,
    pi,
    sqrt,
    trace,
)
from cara.functions import image, maximum_over
from cara.sets import cartesian_product, distance, hausdorff_limit, union
from support.functions import agrees, parse
from support.oracle import mp


def exact(compact):
    return compact


def bare(compact):
    """Each term is shifted by most of its allowance, to changing sides."""

    def term(k):
        shift = Fraction(3 * (-1) ** k, 4 << k)
        return [Box((lo + shift, hi + shift) for lo, hi in box.bounds) for box in compact.name[k + 2]]

    return CompactSet.from_name(term, compact.dimension)


either_way = pytest.mark.parametrize("given", [exact, bare])
points, boxes = CompactSet.from_points, CompactSet.from_boxes


@either_way
def test_finite_sets_are_measured_to_fifty_digits(given):
    first, second = given(points([(pi, 0), (0, 1)], 2)), given(points([(sqrt(2), 1), (0, 0)], 2))
    assert agrees(hausdorff_distance(first, second), mp.pi - mp.sqrt(2), 170)


@either_way
def test_the_furthest_point_may_lie_inside_a_box(given):
    frame = boxes([[(0, 3), (0, 0)], [(0, 3), (1, 1)], [(0, 0), (0, 1)], [(3, 3), (0, 1)]])
    assert agrees(hausdorff_distance(given(boxes([[(0, 3), (0, 1)]])), given(frame)), Fraction(1, 2), 100)


@either_way
def test_unions_and_products_have_the_right_distances(given):
    line = union(given(points([pi], 1)), given(boxes([[(0, 1)]])))
    plane = cartesian_product(line, given(points([0, 5], 1)))
    assert agrees(distance([3], line), mp.pi - 3)
    assert agrees(distance(("1/2", 5), plane), 0)
    assert agrees(distance((10, 4), plane), 10 - mp.pi)


@either_way
def test_the_empty_set_is_a_compact_set(given):
    empty, point = given(CompactSet.empty(1)), given(points([1], 1))
    assert empty.is_empty
    assert (empty * point).is_empty
    assert not (empty | point).is_empty
    assert hausdorff_limit(lambda k: empty).is_empty
    assert agrees(hausdorff_distance(empty, empty), 0)
    for infinite in (hausdorff_distance(empty, point), distance([0], empty)):
        with pytest.raises(DomainError, match="empty set is infinite"):
            infinite.digits(1)


def test_the_sierpinski_triangle_is_the_limit_of_its_images():
    maps = [parse([f"(x + {a})/2", f"(y + {b})/2"], (0, 1)) for a, b in ((0, 0), (1, 0), (0, 1))]

    @cache
    def stage(k):
        return reduce(union, (image(f, stage(k - 1)) for f in maps)) if k else boxes([maps[0].box])

    triangle = hausdorff_limit(stage)
    assert sum(box.volume for box in triangle.name[3]) == Fraction(3, 4) ** 4
    assert agrees(distance((1, 1), triangle), Fraction(1, 2), 1)
    assert agrees(maximum_over(parse("x*y/8", (0, 1)), triangle), Fraction(1, 32), 4)


@either_way
def test_a_limit_may_have_infinitely_many_points(given):
    limit = hausdorff_limit(lambda k: given(points([Fraction(1, 2**n) for n in range(k + 1)], 1)))
    assert agrees(distance([-1], limit), 1)


def test_a_long_chain_of_unions_does_not_recurse():
    assert len(reduce(union, (points([n], 1) for n in range(1200))).name[0]) == 1200


def test_a_distance_reads_one_term_of_each_set():
    assert trace(hausdorff_distance, points([0], 1), points([1], 1), term=10).modulus <= (17, 17)


def test_showing_a_set_reads_nothing():
    compact = points([0, 1], 1)
    assert repr(compact) == "<CompactSet in dimension 1, not yet computed>"
    compact.name[3]
    assert "within 2^-3 of 2 boxes" in repr(compact)


@pytest.mark.parametrize(
    ("mistake", "kind", "message"),
    [
        (lambda: points([0], 1) | points([(0, 0)], 2), InvalidInput, "dimension 1 met one in dimension 2"),
        (lambda: distance((0, 0), points([0], 1)).digits(1), InvalidInput, "1 coordinate, not 2"),
        (lambda: boxes([]), InvalidInput, "dimension must be given"),
        (lambda: hausdorff_distance([0], [1]), SpaceMismatch, "compact sets"),
        (lambda: CompactSet.from_name(lambda k: [3], 1).name[0], InvalidName, "not a list of Boxes"),
        (lambda: CompactSet.from_name(lambda k: [Box.unit(1)] * k, 1).name.prefix(2), InvalidName, "apart"),
        (lambda: hausdorff_limit(lambda k: points([Fraction(1, k + 1)], 1)).name[30], InvalidName, "apart"),
    ],
)
def test_a_mistake_is_named(mistake, kind, message):
    with pytest.raises(kind, match=message):
        mistake()
