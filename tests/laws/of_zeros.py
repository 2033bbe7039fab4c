"""The models of the spaces of cara_zeros are made as any user would make them, for cara does not know its client."""

from itertools import permutations

from hypothesis import strategies as st
from laws.cases import case
from laws.of_sets import DIMENSIONS, points

import cara_zeros
from cara import Box, Real
from cara.names import lists
from cara.reals import REALS
from cara.testing import ExactSet, Model, maps_with_zeros, model_of, register_model
from cara_zeros.zero_set import FINITE_SETS, FiniteSet

POINTS = model_of(lists(lists(REALS)))


def finite_set(zeros, dimension):
    return ExactSet([Box.around(zero, 0) for zero in zeros], dimension)


def listed(value):
    return [box.centre for box in value.boxes]


register_model(
    Model(
        representation=FINITE_SETS,
        values=DIMENSIONS.flatmap(
            lambda d: st.lists(points(d), max_size=3, unique=True).map(lambda zeros: finite_set(zeros, d))
        ),
        name=lambda value, quirk: POINTS.name(listed(value), quirk).with_header(value.dimension),
        claim=lambda name, k: (name.header, POINTS.claim(name.with_header(None), k)),
        compatible=lambda a, b: a[0] == b[0] and any(POINTS.compatible(a[1], order) for order in permutations(b[1])),
        truth=lambda value, k: (value.dimension, POINTS.truth(listed(value), k)),
        point=lambda value: FiniteSet(lambda: [tuple(map(Real, x)) for x in listed(value)], value.dimension),
        lookahead=8,
    )
)


def known_zeros(f):
    return finite_set(f.zeros, f.box.dimension)


CASES = [
    case(cara_zeros.zeros, inputs=maps_with_zeros(dimension=1), expected=known_zeros, cost=2),
    case(cara_zeros.zeros, inputs=maps_with_zeros(dimension=2, max_zeros=2), expected=known_zeros, cost=4, depth=20),
]
