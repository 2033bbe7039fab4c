"""`solve` on polynomial systems whose zeros are counted by a bound."""

from fractions import Fraction
from itertools import product
from math import inf
from time import sleep

import pytest

from cara import sqrt
from cara.effort import question
from cara.formulas import parse_question
from cara_zeros import solve
from cara_zeros.bezout import zeros as attempts
from cara_zeros.solving import bezout, strategy, tails
from cara_zeros.solving.complex import bezout as complex_bezout
from cara_zeros.solving.complex.problem import ComplexProblem
from support.polynomial_systems import cyclic, eco, katsura, reimer

# u = x + y + z, v = x − y and w = y − z take these values, in all combinations.
GRID = ["((x+y+z)^2 - 2)*((x+y+z)^2 + 1)", "((x-y)^2 - 1)*(x-y)*(x-y-3)", "((y-z)^2 - 4)*(y-z)"]
VS, WS = (-1, 0, 1, 3), (-2, 0, 2)


@pytest.fixture(autouse=True)
def without_algebra(monkeypatch):
    monkeypatch.setattr(bezout, "by_algebra", lambda *_: None)
    monkeypatch.setattr(complex_bezout, "by_algebra", lambda *_: None)


def complex_points(equations, box="complex"):
    with question() as budget:
        return complex_bezout.all_at_once(ComplexProblem.of(parse_question(equations, box)), budget)


def test_katsura_is_counted_in_all_space():
    assert solve(katsura(8)).multiplicities == (1,) * 44


@pytest.mark.parametrize(("equations", "count"), [(reimer(4), 8), (eco(8), 8)])
def test_so_are_systems_with_zeros_at_infinity(equations, count):
    assert solve(equations).multiplicities == (1,) * count


def test_a_basis_that_is_too_dear_at_first_is_the_last_resort(monkeypatch):
    monkeypatch.setattr(attempts, "_SHARE_FOR_ALGEBRA", 0)
    monkeypatch.setattr(tails, "by_charts", lambda *_: None)  # as it does, after some seconds
    assert solve(reimer(4)).count == 8


@pytest.mark.parametrize("raises", [False, True])
def test_slow_charts_leave_time_for_the_basis(monkeypatch, raises):
    def endless(_, budget):
        while not budget.expired:
            sleep(0.01)
        if raises:
            budget.check("expanding the formulas")

    monkeypatch.setattr(attempts, "_SHARE_FOR_ALGEBRA", 0)
    monkeypatch.setattr(strategy, "_TAILS_SHARE", 1e-4)
    monkeypatch.setattr(tails, "by_charts", endless)
    assert solve(reimer(4)).count == 8


@pytest.mark.parametrize("share", [1 / 30, 0])
def test_the_complex_cyclic_roots_are_counted_at_once_or_at_last(monkeypatch, share):
    monkeypatch.setattr(attempts, "_SHARE_FOR_ALGEBRA", share)
    assert len(complex_points(cyclic(5)).points) == 70


def test_rational_coordinates_are_exact():
    # Each real cyclic root has three ones, and the two roots of t² + 3t + 1.
    assert [[x.exact for x in point].count(1) for point in solve(cyclic(5))] == [3] * 10
    points = complex_points(["(3*z - 1)*(z - 2)*w^2 + z - 2", "w^2 + 3"]).points
    assert sorted([x.exact for x in p.coordinates[2:]] for p in points) == [[Fraction(4, 9), 0]] * 2 + [[2, 0]] * 2


def test_a_coordinate_that_only_seems_rational_stays_as_it_is():
    quartic = "(y^2 - 2)*(y^2 - 4)"
    points = complex_points([f"(x - 1)*y^2 - 1e-40*(y^2 - 2) + {quartic}", quartic]).points
    xs = [point.coordinates[0] for point in points]
    assert sorted(round((x.approximate(200) - 1) * 2 * 10**40) for x in xs) == [0, 0, 1, 1]
    assert [x.exact for x in xs].count(1) == 2


def test_the_solutions_are_good_to_any_accuracy():
    found = solve(GRID)
    assert found.count == 2 * len(VS) * len(WS)
    x, y, z = next(iter(found))
    for value in (x + y + z + sqrt(2), x - y + 1, y - z + 2):
        assert abs(value.approximate(400)) < Fraction(1, 2**390)


@pytest.mark.parametrize(
    ("claim", "count"),
    [("x > y", 12), ("x + y + z > 0", 12), ("y - z > 2 - 1e-100", 8), ("y - z > 2 + 1e-100", 0), ("x != y + 1", 18)],
)
def test_inequalities_sift_the_solutions(claim, count):
    assert solve([*GRID, claim]).count == count


def test_a_zero_of_the_numerators_is_no_solution_at_a_pole():
    assert solve([f"{GRID[0]}/(x - y - 1)", *GRID[1:]]).count == 18


def test_a_solution_on_a_face_counts():
    found = solve(katsura(7), {"x0": (1, inf)})  # x0 is a sum of squares, and at least x0²
    assert found.to_numpy().round(12).tolist() == [[1, 0, 0, 0, 0, 0, 0]]


@pytest.mark.parametrize(
    ("equations", "count"), [([f"({text})/(1 + x0^2)" for text in katsura(8)], 44), (["y = 1/x", "x^2*y + y = 2.5"], 2)]
)
def test_a_search_that_is_cut_off_gives_way_to_the_bound_or_goes_on(monkeypatch, equations, count):
    monkeypatch.setattr(bezout, "_HEAD_START", 0)
    assert solve(equations, (-3, 3)).count == count


def test_complex_zeros_are_all_found_and_real_ones_are_plainly_real():
    found = complex_points(["(z + w)^2 + 4", "(z - w)^2 - 4"])
    assert found.complete
    expected = {(b, a, -b, a) for a, b in product((1, -1), repeat=2)}
    assert {tuple(round(x.approximate(200), 50) for x in p.coordinates) for p in found.points} == expected
    real = [p for p in complex_points(katsura(4)).points if all(x.exact == 0 for x in p.coordinates[1::2])]
    assert len(real) == 6


def test_complex_zeros_are_sifted_by_rectangles_and_poles():
    assert len(complex_points(["z^5 = 1", "w^2 = 2"], {"z": (-2, 2 + 2j), "w": "complex"}).points) == 6
    assert len(complex_points(["(z^4 - 1)/(z - 1)", "(w^2 - 1)/(w - z)"]).points) == 5


@pytest.mark.parametrize("equations", [["z^2 = i", "w = 1"], ["z^2 = pi", "w = 1"], ["z^2 = w"], ["z^2", "w"]])
def test_other_complex_problems_are_declined(equations):
    assert complex_points(equations) is None
