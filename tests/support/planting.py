"""Systems whose zeros are known by construction."""

from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from cara import Box, C1Function, exp, sin
from cara.effort import question
from cara_zeros import kernel
from cara_zeros.search.search import Search
from cara_zeros.zero_set import Survey


@st.composite
def _roots(draw, most):
    """Distinct numbers in (−1, 1): dyadic, ordinary, a hair from the ends, and at most one close pair."""
    single = st.one_of(
        st.integers(-3, 3).map(lambda n: Fraction(n, 4)),
        st.integers(-90, 90).map(lambda n: Fraction(n, 91)),
        st.sampled_from([1 - Fraction(1, 10**25), Fraction(1, 10**9) - 1]),
    )
    roots = draw(st.lists(single, min_size=1, max_size=most, unique_by=lambda root: round(root * 8)))
    if len(roots) < most and draw(st.booleans()):
        roots.append(roots[0] - (1 if roots[0] > 0 else -1) * Fraction(1, 10 ** draw(st.sampled_from([4, 12, 30]))))
    return roots


@st.composite
def planted_systems(draw, dimension):
    """A map and the list of all its zeros.

    Equation i has the planted roots in the coordinate u_i = x_i + (a function of the earlier coordinates), times a
    factor without zeros, plus a multiple of the equation before. Then variables and equations are scaled badly.
    """
    roots = [draw(_roots(3 if axis == 0 or dimension < 3 else 1 + (axis == 1))) for axis in range(dimension)]
    bends, mixes = (draw(st.lists(st.integers(-2, 2), min_size=dimension, max_size=dimension)) for _ in range(2))
    powers = st.lists(st.sampled_from([0, 0, -9, 7]), min_size=dimension, max_size=dimension)
    units, weights = ([Fraction(10) ** n for n in draw(powers)] for _ in range(2))
    transcendental = draw(st.booleans())

    def shift(axis, x):
        return Fraction(bends[axis], 4) * x[axis - 1] * (1 + x[axis - 1]) if axis else 0

    def equations(*scaled):
        x, values = [value / unit for value, unit in zip(scaled, units, strict=True)], []
        for axis in range(dimension):
            value = exp(x[axis] / 2) + sin(x[0]) / 4 if transcendental else 1
            for root in roots[axis]:
                value = value * (x[axis] + shift(axis, x) - root)
            values.append(value + mixes[axis] * values[-1] if values else value)
        return [value * weight for value, weight in zip(values, weights, strict=True)]

    zeros = []
    for coordinates in product(*roots):
        x = []
        for axis, u in enumerate(coordinates):
            x.append(u - shift(axis, x))
        if any(abs(value) == 1 for value in x):
            return draw(st.nothing())
        if all(abs(value) < 1 for value in x):
            zeros.append([value * unit for value, unit in zip(x, units, strict=True)])
    return C1Function.from_callable(equations, Box([(-unit, unit) for unit in units])), zeros


def searched(f, *, compiled):
    """A survey by the exact search alone, or with the kernel doing all that it can."""
    with question() as budget:
        if compiled and not kernel.is_loaded():
            kernel.sweep(f.program, [], budget, most_zeros=1)
        search = Search(f, compiled=compiled)
        search.run(budget)
        return Survey(search, budget)


def assert_cubes_fit(cubes, zeros, box, n0):
    """The promise of Theorem 4.2, for rational zeros."""
    assert cubes.n >= n0
    assert cubes.count == len(zeros)
    for i, cube in enumerate(cubes.cubes):
        assert set(cube.widths) == {Fraction(1, cubes.n)}
        assert box.encloses(cube)
        assert sum(zero in cube for zero in zeros) == 1
        assert not any(cube.intersection(other) for other in cubes.cubes[:i])
