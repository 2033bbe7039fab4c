"""All zeros of a polynomial system by Bézout's bound, or nothing."""

import math
import random
from fractions import Fraction
from itertools import pairwise, product
from threading import Event

import numpy as np
import pytest
import sympy

from cara import Polynomial, Undecided, effort
from cara.effort import question
from cara.formulas import parse_polynomial
from cara_zeros.bezout import Attempt, homotopy
from cara_zeros.bezout import zeros as attempts
from cara_zeros.bezout.bound import monomials
from cara_zeros.bezout.krawczyk import crowds, proven_discs
from cara_zeros.bezout.monomials import FloatSystem
from support.polynomial_systems import cyclic, eco, katsura, reimer


def system(*texts, names="xyz"):
    return [parse_polynomial(text, list(names[: len(texts)])) for text in texts]


def system_of(family, n):
    return system(*family(n), names=[f"x{i}" for i in range(n)])


def zeros_of(polynomials):
    with question() as budget:
        return Attempt(polynomials, budget).finish()


def holds(box, point):
    return all(Fraction(lo) <= x <= Fraction(hi) for (lo, hi), x in zip(box, point, strict=True))


@pytest.mark.parametrize(("n", "real"), [(4, 6), (6, 16), (8, 44)])
def test_katsura_has_its_published_counts(n, real):
    zeros = zeros_of(system_of(katsura, n))
    assert (len(zeros), sum(zero.is_real for zero in zeros)) == (2 ** (n - 1), real)


@pytest.mark.parametrize("seed", range(12))
def test_each_zero_of_products_of_linear_forms_is_in_one_box_whatever_the_units(seed):
    draw = random.Random(seed)
    degrees = [draw.randint(1, 3) for _ in range(draw.randint(2, 3))]
    units = [Fraction(10) ** draw.randint(-20, 20) for _ in degrees]
    forms = [[[draw.randint(-99, 99) for _ in range(len(degrees) + 1)] for _ in range(d)] for d in degrees]
    xs = [x / unit for x, unit in zip(Polynomial.variables(len(degrees)), units, strict=True)]
    zeros = zeros_of(
        [math.prod(sum(x * a for x, a in zip(xs, row, strict=False)) - row[-1] for row in rows) for rows in forms]
    )
    assert [zero.is_real for zero in zeros] == [True] * math.prod(degrees)
    for matrix in map(sympy.Matrix, product(*forms)):
        point = [Fraction(x) * unit for x, unit in zip(matrix[:, :-1].solve(matrix[:, -1]), units, strict=True)]
        assert [sum(holds(zero.real_boxes()[which], point) for zero in zeros) for which in (0, 1)] == [1, 1]


def test_zeros_that_are_not_real_are_in_their_boxes():
    zeros = zeros_of(system("(x^2 - 2*x + 5)*x", "y^2 + 1/9"))
    for x, y in product([(1, 2), (1, -2), (0, 0)], [(0, Fraction(1, 3)), (0, Fraction(-1, 3))]):
        assert [zero.is_real for zero in zeros if holds(zero.complex_boxes()[0], (*x, *y))] == [False]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("digits", [4, 8, 10, 12, 13, 14, 15, 16, 17, 20, 200])
def test_a_close_pair_is_real_or_not_as_it_should_be_or_is_declined(sign, digits):
    zeros = zeros_of(system(f"(x + y - 1/3)^2 - ({sign})*1e-{digits}", "(x - 2*y)^2 - 2"))
    assert (zeros is None and digits > 8) or [zero.is_real for zero in zeros] == [sign > 0] * 4


@pytest.mark.parametrize(
    "texts",
    [
        ("x + y", "x + y - 1"),
        ("x*y - 1", "x^2*(x - 2)*y + 1"),  # a double zero, and one at infinity
        ("x^2*y - 1", "(x^2*y - 1)*(x + y)"),
        ("x*y - x", "x*z - x^2", "x^3*y - x + x^2*z*(z - 2)"),  # a plane, and a regular zero
        ("x^2 + y^2 - 1", "y - 1"),  # a double zero
        ("(x - 1)^3*(x + 2)", "y^2 - x"),
        ("x^2", "y^2"),
        ("(x - y)*(x + 1)", "(x - y)*(y + 2)"),  # a line, and a regular zero
        ("x + y + z", "x*y + y*z + z*x", "x^2 + y^2 + z^2"),
        ("x^2 - 1", "0"),
        ("x^2 - y^2", "1"),
    ],
)
def test_a_system_with_no_zero_or_a_singular_one_is_declined(texts):
    assert zeros_of(system(*texts)) is None


@pytest.mark.parametrize(("family", "n", "counts"), [(cyclic, 5, (70, 10)), (reimer, 4, (36, 8)), (eco, 8, (64, 8))])
def test_systems_with_zeros_at_infinity_have_their_published_counts(family, n, counts):
    zeros = zeros_of(system_of(family, n))
    assert (len(zeros), sum(zero.is_real for zero in zeros)) == counts


def test_elimination_alone_meets_the_bound_of_the_economic_model(monkeypatch):
    monkeypatch.delattr(attempts, "count_complex_zeros")
    assert len(zeros_of(system_of(eco, 9))) == 2**7


@pytest.mark.parametrize(
    ("texts", "points"),
    [
        (("x^2 + y^2 - 25", "x^2 + y^2 - x - 22"), [(3, 4), (3, -4)]),  # circles meet at infinity
        (("x*y - 1", "x*y - x - 2"), [(-1, -1)]),
        (("x*y - 1", "x^2*(x - 2)*y + x - 2"), [(2, Fraction(1, 2)), (-1, -1)]),  # without y, x = 0 would be a zero
        (("x*y - y", "x*y - 2*x"), [(0, 0), (1, 2)]),
        (("x*y*z - 6e40", "y*z - 6e20*x^0", "z - 3e-9"), [(10**20, 2 * 10**29, Fraction(3, 10**9))]),
    ],
)
def test_below_the_bound_the_boxes_hold_exactly_the_zeros(texts, points):
    boxes = [zero.real_boxes()[0] for zero in zeros_of(system(*texts))]
    assert sorted([holds(box, point) for point in points] for box in boxes) == sorted(np.eye(len(points)).tolist())


@pytest.mark.parametrize("seed", range(8))
def test_a_bent_grid_keeps_the_number_of_its_zeros(seed):
    draw = random.Random(seed)
    x, y, z = Polynomial.variables(3)
    u = x + draw.randint(1, 5) * y * z
    v = y + draw.randint(-3, 3) * z**2 + draw.randint(0, 1) * u  # (x, y, z) ↦ (u, v, z) has a polynomial inverse
    signs = [draw.choice((1, -1)) for _ in range(3)]
    f, g, h = (w**2 - sign * draw.randint(1, 9) for w, sign in zip((u, v, z), signs, strict=True))
    assert [zero.is_real for zero in zeros_of([f + g, g - 2 * h, h + f])] == [min(signs) > 0] * 8


def test_a_zero_that_no_path_finds_is_missed_in_the_count(monkeypatch):
    ends = homotopy.Homotopy.ends
    monkeypatch.setattr(homotopy.Homotopy, "ends", lambda *args: abs(ends(*args)) + 0j)
    assert zeros_of(system("x^2 + y^2 - 25", "x^2 + y^2 - x - 22")) is None


def test_a_try_can_be_put_off_and_goes_on_where_it_was():
    with question() as budget:
        attempt, costs = Attempt(system_of(reimer, 4), budget), []
        while attempt.advance(attempt.cost) is None:
            costs.append(attempt.cost)
    assert (len(costs) > 10, costs == sorted(costs), len(attempt.zeros), attempt.cost) == (True, True, 36, math.inf)


@pytest.mark.parametrize(
    ("texts", "few", "counts"),
    [
        (reimer(4), 35, (36, 36)),
        (reimer(4), 36, (0, 36)),
        (reimer(4), 120, (0, 36)),
        (["x0^7*x1^7 - 1", "x0^8*x1^7 - 2"], 6, (0, 7)),  # of 210 paths
    ],
)
def test_a_try_halts_once_the_zeros_are_known_to_be_few_and_can_be_resumed(texts, few, counts):
    with question() as budget:
        attempt = Attempt(system(*texts, names=[f"x{i}" for i in range(4)]), budget, few)
        assert (len(attempt.finish() or ()), len(attempt.resume() or ())) == counts


def test_once_the_zeros_are_counted_a_try_is_resumed_with_more_time(monkeypatch):
    monkeypatch.setattr(attempts, "_SHARE_FOR_ALGEBRA", 0)
    with question() as budget:
        attempt = Attempt(system_of(reimer, 4), budget, 36)
        assert (attempt.advance(10), len(attempt.resume())) == (None, 36)


def test_each_round_of_paths_to_infinity_is_a_step_with_its_own_cost(monkeypatch):
    cares, ends = set(), homotopy.Homotopy.ends
    monkeypatch.setattr(homotopy.Homotopy, "ends", lambda *args: cares.add(args[-1]) or ends(*args))
    with question() as budget:
        attempt = Attempt(system("(x*y - 1)^2", "x^2*y^2 - x^3*y^2 + 1"), budget)  # a double zero
        while not cares:
            attempt.advance(cost := attempt.cost)
    assert (len(cares), 2 * cost < attempt.cost < math.inf) == (1, True)


@pytest.mark.parametrize("polynomials", [system_of(cyclic, 5), system("(x + y)^9 - 2", "x^3*y^20 - y")])
def test_the_monomials_are_counted_as_the_paths_will_need_them(polynomials):
    assert monomials(polynomials) == FloatSystem([p.terms for p in polynomials]).bordered()[1].shape[1]


def test_a_system_whose_tables_would_fill_the_memory_is_declined_at_once():
    draw, xs = random.Random(0), Polynomial.variables(40)
    last = Polynomial({tuple(draw.randint(0, 1) for _ in xs): 1 for _ in range(500)})
    with question() as budget:
        assert Attempt([*(a * b - 1 for a, b in pairwise(xs)), last], budget).cost == math.inf


def test_paths_that_end_at_one_zero_prove_no_count(monkeypatch):
    monkeypatch.setattr(homotopy.Homotopy, "ends", lambda _, paths, *__: np.ones((len(paths), 2), complex))
    assert zeros_of(system("x^2 - 1", "y^2 - 1")) is None


def test_a_disc_round_a_poor_guess_is_proven_only_if_it_isolates_a_zero():
    draw = np.random.default_rng(0)
    roots = np.array([[1 / 2, 1 / 2], [-1 / 2, -1 / 2], [1j / 2, 1j / 2], [-1j / 2, -1j / 2]])
    noise = (draw.normal(size=(2000, 2)) + 1j * draw.normal(size=(2000, 2))) * 10 ** draw.uniform(-17, 0, (2000, 1))
    equations = FloatSystem([p.terms for p in system("x^3*y - 1/16", "x - y")])
    centres, radii, proven = proven_discs(equations, roots[draw.integers(4, size=2000)] + noise)
    assert 500 < proven.sum() < 2000
    for centre, radius in zip(centres[proven], radii[proven], strict=True):
        (root,) = roots[(abs(roots - centre) <= radius).all(axis=1)]
        assert (abs(root - centre) <= radius / 8).all()
        assert root.imag.any() == centre.imag.any()


def test_a_wide_disc_is_crowded_with_all_that_it_meets():
    numbers = crowds(np.array([[0j], [1], [2], [5], [1 + 9j]]), np.array([[12], [0.1], [0.1], [0.1], [0.1]]))
    assert (len(set(numbers[:3])), len(set(numbers))) == (1, 3)


def test_a_bound_that_is_out_of_reach_is_declined():
    assert zeros_of(system_of(katsura, 25)) is None
    assert zeros_of(system_of(katsura, 20)) is None


def test_it_can_be_cancelled_between_two_batches():
    cancel = Event()
    with effort(cancel=cancel, progress=lambda _: cancel.set()), pytest.raises(Undecided, match="cancelled"):
        zeros_of(system_of(katsura, 10))
