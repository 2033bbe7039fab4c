"""The engine that counts the zeros of polynomials by Bézout's bound."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product

import pytest
import sympy

from cara import Box, C1Function, effort
from cara_zeros import survey, zeros
from cara_zeros.bezout import Attempt
from cara_zeros.kernel import machine
from cara_zeros.search.engines import homotopy
from support.polynomial_systems import cyclic, eco, katsura, reimer


@pytest.fixture
def at_once(monkeypatch):
    """Records what each try gives, and makes it after the kernel's first task."""
    machine.load()
    tries, advance = [], Attempt.advance
    monkeypatch.setattr(homotopy, "_SECONDS_PER_STEP", 0)
    monkeypatch.setattr(Attempt, "advance", lambda attempt, _: tries.append(advance(attempt, 10)) or tries[-1])
    return tries


class Losing(ThreadPoolExecutor):
    def submit(self, function, *args):
        return super().submit(*((math.sqrt, -1) if function.__name__ == "ends_anywhere" else (function, *args)))


@pytest.mark.parametrize("executor", [None, ThreadPoolExecutor, Losing])
def test_katsura_has_its_published_count_in_few_boxes_on_any_workers(executor):
    with (executor or ThreadPoolExecutor)(2) as pool, effort(workers=2, executor=executor and pool):
        found = survey(C1Function.parse(katsura(10), (-2, 2)))
    assert (found.complete, found.proven) == (True, 120)
    assert found.boxes < 100_000  # the kernel alone needs over a million


@pytest.mark.parametrize("seed", range(4))
def test_it_counts_the_planted_zeros_that_are_in_the_box(seed, at_once):
    draw, names = random.Random(seed), [f"x{i}" for i in range(5)]
    forms = [[[draw.randint(-99, 99) for _ in range(6)] for _ in range(2)] for _ in names]
    lines = [sympy.Matrix(rows) * sympy.Matrix([*sympy.symbols(names), -1]) for rows in forms]
    points = [m[:, :-1].solve(m[:, -1]) for m in map(sympy.Matrix, product(*forms))]
    f = C1Function.parse([str(sympy.expand(a * b)) for a, b in lines], (-2, 3))
    inside = [list(map(Fraction, point)) for point in points if all(-2 < x < 3 for x in point)]
    assert zeros(f).count == len(inside)
    assert [len(found) for found in at_once] == [32]
    half = Box([(-2, Fraction(1, 3)), *[(-2, 3)] * 4])
    assert survey(f, among=[half]).proven == sum(3 * point[0] < 1 for point in inside)


def test_a_zero_on_a_face_still_blocks_the_count(at_once):
    found = survey(C1Function.parse(katsura(6), (-1, 1)))  # (1, 0, …, 0) is a zero
    assert (found.complete, len(found.boundary_zeros), found.proven, len(at_once)) == (False, 1, 15, 1)


@pytest.mark.parametrize(("equations", "side", "count"), [(reimer(5), 2, 24), (eco(10), 100, 16)])
def test_zeros_at_infinity_cost_few_boxes(equations, side, count):
    found = survey(C1Function.parse(equations, (-side, side)))
    assert (found.complete, found.proven) == (True, count)
    assert found.boxes < 15_000  # the kernel alone needs 88,000 and 25,000


def test_with_a_curve_of_complex_zeros_the_kernel_goes_on(at_once):
    equations = [f"({text})*(1 + x0^2)" for text in cyclic(5)[:2]] + cyclic(5)[2:]
    assert zeros(C1Function.parse(equations, (-10, 10))).count == 10
    assert set(at_once) == {None}
