import random
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cara import Box, Interval, Polynomial
from cara.arithmetic import TaylorForm, precision


def chebyshev(n, x):
    a, b = x * 0 + 1, x
    for _ in range(n):
        a, b = b, 2 * x * b - a
    return a


@pytest.mark.parametrize("shape", [(3,), (45,), (4, 5), (20, 15), (7, 7, 7), (3, 2, 2, 3)])
@given(seed=st.integers(0, 10**6))
def test_value_gradient_and_curvature_hold_at_exact_points(shape, seed):
    rng, dimension = random.Random(seed), len(shape)
    terms = {key: Fraction(rng.randint(-9, 9), 7) for key in product(*map(range, shape))}
    p = Polynomial({**terms, (200,) * dimension: rng.choice([0, 1])})
    box = Box([(Fraction(rng.randint(-4, -1), 3), Fraction(rng.randint(1, 4), 3)) for _ in shape])
    width = Fraction(1, 2 ** rng.randint(0, 12))
    corners = [lo + (hi - lo) * (1 - width) * Fraction(rng.randint(0, 16), 16) for lo, hi in box.bounds]
    part = Box([(x, x + width * w) for x, w in zip(corners, box.widths, strict=True)])
    form = TaylorForm(p, box)
    with precision(80):
        value, gradient = form.enclose(part.cell(), 60)
    ends = list(zip(*part.bounds, strict=True))
    slopes = [[p.derivative(axis)(*point) for axis in range(dimension)] for point in ends]
    for point, exact in zip(ends, slopes, strict=True):
        assert p(*point) in value
        assert all(slope in enclosure for slope, enclosure in zip(exact, gradient, strict=True))
    assert sum(abs(a - b) for a, b in zip(*slopes, strict=True)) <= form.curvature.upper * max(part.widths)


def test_a_dense_polynomial_of_high_degree_is_enclosed_tightly():
    (x,) = Polynomial.variables(1)
    form = TaylorForm(chebyshev(100, x), Box.unit(1))
    value, _ = form.enclose([Interval("0.9", "0.9001")], 30)
    assert value.log2_width <= -4  # |T'| ≤ 100/√(1 − 0.81) < 230 there; the monomials alone reach 10³⁴
    assert form.curvature.upper == pytest.approx(100**2 * (100**2 - 1) / 3)
