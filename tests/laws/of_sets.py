from fractions import Fraction
from itertools import product

from hypothesis import strategies as st
from laws.cases import case

from cara import Box, Name, sets
from cara.testing import ExactSet, exact_sets, names, rationals
from cara.testing.models.compact_sets import _compatible, _Vicinity

DIMENSIONS = st.integers(1, 2)


def pairs(**options):
    return DIMENSIONS.flatmap(lambda d: st.tuples(*[exact_sets(dimension=d, **options)] * 2))


def points(dimension):
    return st.tuples(*[rationals(min_value=-2, max_value=2)] * dimension)


def gap(point, union):
    return min(max(max(lo - x, x - hi, 0) for x, (lo, hi) in zip(point, b.bounds, strict=True)) for b in union.boxes)


def hausdorff(first, second):
    """In the max norm the distance is the gap between two ends of sides, or half of that."""
    ends = {end for box in first.boxes + second.boxes for side in box.bounds for end in side}
    candidates = sorted({abs(a - b) / n for a, b in product(ends, ends) for n in (1, 2)})
    return next(r for r in candidates if _compatible(_Vicinity(first, r), _Vicinity(second, Fraction(0))))


def convergent(limit):
    return names(limit).map(lambda name: Name(lambda k: ExactSet(name[k], limit.dimension), header=limit))


def cartesian(first, second):
    boxes = [Box(a.bounds + b.bounds) for a in first.boxes for b in second.boxes]
    return ExactSet(boxes, first.dimension + second.dimension)


def is_inside(point, union):
    """In the interior of one of its boxes."""
    return any(all(lo < x < hi for x, (lo, hi) in zip(point, box.bounds, strict=True)) for box in union.boxes)


def point_and_set():
    return DIMENSIONS.flatmap(lambda d: st.tuples(exact_sets(dimension=d), points(d)))


def finite_sets(dimension):
    return st.lists(points(dimension), max_size=3).map(
        lambda found: ExactSet([Box.around(x, 0) for x in found], dimension)
    )


def open_and_finite():
    return DIMENSIONS.flatmap(lambda d: st.tuples(exact_sets(dimension=d), finite_sets(d)))


def members(open_set, finite):
    return [is_inside(box.centre, open_set) for box in finite.boxes]


def common(first, second):
    return ExactSet(filter(None, (a.intersection(b) for a in first.boxes for b in second.boxes)), first.dimension)


CASES = [
    case(sets.intersection, inputs=pairs(), expected=common, cost=4),
    case(sets.is_empty, inputs=exact_sets(dimension=1), expected=lambda union: not union.boxes, cost=4),
    case(sets.contains, inputs=point_and_set(), expected=lambda union, point: is_inside(point, union), cost=2),
    case(sets.excludes, inputs=point_and_set(), expected=lambda union, x: all(x not in b for b in union.boxes), cost=2),
    case(sets.covers, inputs=open_and_finite(), expected=lambda *both: all(members(*both)), cost=4),
    case(sets.meets, inputs=open_and_finite(), expected=lambda *both: any(members(*both)), cost=4),
    case(
        sets.countable_union,
        inputs=st.lists(exact_sets(dimension=1), min_size=1, max_size=3),
        expected=lambda unions: ExactSet([box for union in unions for box in union.boxes], 1),
        cost=4,
    ),
    case(sets.union, inputs=pairs(), expected=lambda a, b: ExactSet(a.boxes + b.boxes, a.dimension), cost=2),
    case(sets.cartesian_product, inputs=st.tuples(exact_sets(dimension=1), exact_sets()), expected=cartesian, cost=2),
    case(sets.hausdorff_distance, inputs=pairs(empty=False), expected=hausdorff),
    case(
        sets.distance,
        inputs=DIMENSIONS.flatmap(lambda d: st.tuples(points(d), exact_sets(dimension=d, empty=False))),
        expected=lambda point, union: Fraction(gap(point, union)),
    ),
    case(sets.hausdorff_limit, inputs=exact_sets().flatmap(convergent), expected=lambda terms: terms.header, cost=2),
]
