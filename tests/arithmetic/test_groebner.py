"""Gröbner bases, and the number of zeros that they tell."""

import random

import pytest
import sympy

from cara.arithmetic import count_complex_zeros
from cara.arithmetic.exact import groebner
from cara.formulas import parse_polynomial
from support.polynomial_systems import cyclic, reimer


@pytest.fixture(params=["in one call", "by steps"])
def either_reduction(request, monkeypatch):
    if request.param == "by steps":
        monkeypatch.setattr(groebner, "_LONGEST_CALL", 0)


def count(texts, names, seconds=10):
    steps = count_complex_zeros([parse_polynomial(text, list(names)) for text in texts], seconds)
    try:
        while True:
            assert 0 <= next(steps) <= seconds
    except StopIteration as end:
        return end.value


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["x^3", "y^2/7"], 6),
        (["x^2", "x*y", "y^2"], 3),
        (["x^2 + y^2 - 1", "x^2 + y^2 - x"], 2),
        (["x + y", "x + y - 1"], 0),
        (["x*y", "x*(y - 1)"], None),
        (["0", "0"], None),
        (["x^40*y - 7", "12345*x - 777*y - 31"], 41),
    ],
)
def test_zeros_count_with_their_multiplicities(texts, expected, either_reduction):
    assert count(texts, "xy") == expected


def test_the_cyclic_roots_have_their_published_number(either_reduction):
    assert count(cyclic(5), [f"x{i}" for i in range(5)]) == 70


@pytest.mark.parametrize("seed", range(6))
def test_the_count_is_that_of_sympys_basis(seed, either_reduction):
    draw, symbols = random.Random(seed), sympy.symbols("x y z")
    monomials = sorted(sympy.itermonomials(symbols, 3), key=str)
    texts = [str(1 + sum(draw.randint(1, 9) * m for m in draw.sample(monomials, 3))) for _ in symbols]
    basis = sympy.groebner(texts, *symbols, order="grevlex")
    leads = [p.monoms(order="grevlex")[0] for p in basis.polys]
    grid = ((i, j, k) for i in range(27) for j in range(27) for k in range(27))
    spanning = sum(not any(groebner.divides(lead, key) for lead in leads) for key in grid)
    assert count(texts, "xyz") == (spanning if basis.is_zero_dimensional or not spanning else None)


def test_past_its_work_it_gives_no_number():
    assert count(reimer(5), [f"x{i}" for i in range(5)], seconds=0.005) is None
