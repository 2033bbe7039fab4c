from fractions import Fraction
from itertools import count, pairwise
from math import floor, isclose

import numpy
import pytest
from attrs import evolve

from cara import Box, C1Function, InvalidInput, Real, SpaceMismatch, Undecided, effort, soft_compare
from cara.errors import WrongType
from cara.names import DISCRETE, LLPO, LPO, Problem
from cara.reals import DECIMALS, REALS
from cara.testing import (
    BOUNDARY_COUNT,
    CONTINUOUS_COUNT,
    EQUALITY,
    SIGN_CHANGE,
    SINGULAR_COUNT,
    TRIPLING,
    attack,
)
from cara_zeros import zeros

COUNTING = [BOUNDARY_COUNT, CONTINUOUS_COUNT, SINGULAR_COUNT]


def same_floats(x, y):
    return float(x) == float(y)


def close_floats(x, y):
    return isclose(x, y, abs_tol=1e-12)


def same_digits(x, y):
    return x.digits(2000) == y.digits(2000)


def softly_equal(x, y):
    return not soft_compare(abs(x - y), "1e-50", "1e-50")


def equal_when_tired(x, y):
    try:
        with effort(bits=500):
            return bool(x == y)
    except Undecided:
        return True


def reading_further_each_time(x, y, calls=count(1)):  # noqa: B008  (the state is the point)
    bits = 10 * next(calls)
    return x.approximate(bits) == y.approximate(bits)


@pytest.mark.parametrize(
    "solver", [same_floats, close_floats, same_digits, softly_equal, equal_when_tired, reading_further_each_time]
)
def test_no_test_of_equality_survives(solver):
    found = attack(EQUALITY, solver)
    x, y = found.instance
    assert (found.status, found.correct) == ("refuted", (x == y,))
    assert found.answer != (x == y)
    for value, name in zip(found.instance, found.names, strict=True):
        assert all(abs(name[k] - value) <= Fraction(1, 2**k) for k in (*range(70), *name.read, name.read[-1] + 1))


def prefix_value(digits, length):
    return sum(Fraction(digits[i], 10**i) for i in range(length + 1))


def with_guard_digits(digits):
    return lambda k: floor(3 * prefix_value(digits, k + 30) * 10**k) % 10


def rounding_up(digits):
    return lambda k: floor(3 * (prefix_value(digits, k + 9) + Fraction(1, 10 ** (k + 9))) * 10**k) % 10


def carrying_one_place(digits):
    for k in count():
        yield (3 * digits[k] + 3 * digits[k + 1] // 10) % 10


def through_the_reals(digits):
    return DECIMALS.coerce((3 * REALS.coerce(DECIMALS.point(digits))).digits(40))


@pytest.mark.parametrize("solver", [with_guard_digits, rounding_up, carrying_one_place, through_the_reals])
def test_no_way_to_triple_decimals_survives(solver):
    found = attack(TRIPLING, solver, on_names=True)
    (digits,) = found.names
    assert found.status == "refuted"
    assert 0 <= found.instance - prefix_value(digits, 100) <= Fraction(1, 10**100)
    answer = solver(digits)
    answer = DECIMALS.name(answer) if solver is through_the_reals else DECIMALS.point(answer).name
    assert not 0 <= 3 * found.instance - prefix_value(answer, 4) <= Fraction(1, 10**4)


def signs_on_a_grid(f):
    ((lo, hi),), (p,) = f.box.bounds, f.name[30]
    values = [p(lo + (hi - lo) * Fraction(i, 64)) for i in range(65)]
    return values.count(0) + sum(a * b < 0 for a, b in pairwise(values))


def roots_of_a_late_term(f):
    ((lo, hi),), (p,) = f.box.bounds, f.name[3000]
    roots = numpy.roots([float(p.terms.get((n,), 0)) for n in range(p.degree, -1, -1)])
    return len({round(z.real, 6) for z in roots if abs(z.imag) < 1e-9 and lo <= z.real <= hi})


def small_values_in_runs(f):
    ((lo, hi),) = f.box.bounds
    small = [abs(f(lo + (hi - lo) * Fraction(i, 8))[0].approximate(20)) < 1e-4 for i in range(9)]
    return sum(now and not before for before, now in pairwise([False, *small]))


def one_when_in_doubt(f):
    try:
        with effort(bits=16):
            return zeros(C1Function.from_name(f.name, f.box)).count
    except Undecided:
        return 1


@pytest.mark.parametrize("problem", COUNTING, ids=repr)
@pytest.mark.parametrize("solver", [signs_on_a_grid, roots_of_a_late_term, small_values_in_runs, one_when_in_doubt])
def test_no_way_to_count_zeros_survives(problem, solver):
    found = attack(problem, solver)
    assert found.status == "refuted"
    assert found.answer != len(found.instance.zeros)
    assert solver(problem.instances.point(found.names[0])) == found.answer


@pytest.mark.parametrize("problem", COUNTING, ids=repr)
@pytest.mark.parametrize("n", [0, 1, 6, 41])
def test_the_functions_near_a_bait_are_near_it_and_have_the_zeros_that_they_list(problem, n):
    sympy = pytest.importorskip("sympy")
    x = sympy.Symbol("x")
    for bait in problem.baits:
        ((lo, hi),) = bait.box.bounds
        for f in problem.nearby(bait, n):
            formula, plain = (sympy.sympify(g.formulas[0]) for g in (f, bait))
            roots = {root for root in sympy.real_roots(sympy.numer(formula.together())) if lo <= root <= hi}
            assert sorted(roots) == [zero for (zero,) in f.zeros]
            # Each difference, and its slope, is greatest at an end or at a zero.
            gap, places = formula - plain, (lo, hi, *roots)
            parts = (gap,) if problem is CONTINUOUS_COUNT else (gap, gap.diff(x))
            assert sum(max(abs(part.subs(x, place)) for place in places) for part in parts) < Fraction(2, 2**n)


@pytest.mark.parametrize("problem", [BOUNDARY_COUNT, SINGULAR_COUNT], ids=repr)
def test_zeros_is_undecided_on_each_bait_and_right_near_it(problem):
    counts = []

    def solver(f):
        counts.append(None)
        counts[-1] = zeros(f).count
        return counts[-1]

    with effort(bits=512):
        found = attack(problem, solver)
    assert (found.status, found.answer) == ("no answer", None)
    assert counts == ([None, 1, 0, None, 0, 1] if problem is BOUNDARY_COUNT else [None, 0, 2, None, 3])


def test_zeros_does_not_take_a_merely_continuous_name():
    with pytest.raises(SpaceMismatch, match="none can"):
        attack(CONTINUOUS_COUNT, lambda f: zeros(f).count)


@pytest.mark.parametrize("problem", [LPO, LLPO], ids=repr)
def test_no_finite_search_is_omniscient(problem):
    found = attack(problem, lambda bits: int(any(bits.prefix(100))), on_names=True)
    assert found.status == "refuted"
    assert min(found.instance) >= 100


def reading_for_ever(x, y):
    return not any(abs(x.name[k] - y.name[k]) > Fraction(2, 2**k) for k in count())


@pytest.mark.parametrize("solver", [lambda x, y: x == y, lambda x, y: None, reading_for_ever])
def test_an_honest_solver_gives_no_answer(solver):
    with effort(bits=100):
        found = attack(EQUALITY, solver)
    assert (found.status, found.instance) == ("no answer", (0, 0))


@pytest.mark.parametrize("solver", [lambda digits: None, lambda digits: [1, 0]])
def test_an_answer_that_is_missing_or_stops_is_no_answer(solver):
    assert attack(TRIPLING, solver, on_names=True).status == "no answer"


def test_a_loop_that_reads_nothing_is_stopped():
    def spin(bits):
        while bits[0] == 0:
            pass

    with effort(seconds=0.01):
        found = attack(evolve(LPO, nearby=lambda *_: []), spin, on_names=True)
    assert found.status == "no answer"
    assert "time limit" in found.message


def test_a_solver_that_is_silent_on_the_bait_is_still_tried_near_it():
    with effort(bits=100):
        assert attack(EQUALITY, lambda x, y: x < y).status == "refuted"


def test_the_story_shows_both_runs():
    assert str(attack(EQUALITY, lambda x, y: x[20] == y[20], on_names=True)).splitlines() == [
        "Refuted: equality of reals",
        "  on (0, 0)",
        "    it read {20: 0} and {20: 0}",
        "    and answered True",
        "  on (0, 2^-21)",
        "    it read {20: 0} and {20: 0}",
        "    and answered True, which is wrong: the answer is False",
    ]


FLOOR = Problem(
    "the floor",
    REALS,
    DISCRETE,
    solve=lambda x: [floor(x)],
    baits=(Fraction(2),),
    nearby=lambda x, n: [x - Fraction(1, 2**n)],
)


def test_a_user_adds_a_problem():
    found = attack(FLOOR, lambda x: floor(x.name[30]))
    assert (found.status, found.instance, found.answer, found.correct) == ("refuted", 2 - Fraction(1, 2**31), 2, (1,))


def test_a_solver_of_a_computable_problem_survives():
    near = evolve(FLOOR, solve=lambda x: [floor(x), floor(x) + 1])
    assert attack(near, lambda x: round(x.approximate(3))).status == "survived"


def test_an_answer_is_checked_as_deep_as_is_asked():
    same = evolve(FLOOR, answers=REALS, solve=lambda x: [x])
    assert attack(same, lambda x: Real(x.name[9]), depth=8).status == "survived"
    assert attack(same, lambda x: Real(x.name[9]), depth=12).status == "refuted"


@pytest.mark.parametrize(
    ("problem", "solver", "error", "message"),
    [
        (evolve(FLOOR, nearby=lambda x, n: [x - 1]), lambda x: floor(x.name[5]), InvalidInput, "is faulty: term 1"),
        (evolve(FLOOR, solve=lambda x: []), float, InvalidInput, "2 has no answer"),
        (SIGN_CHANGE, float, InvalidInput, "no baits"),
        (len, FLOOR, WrongType, "a Problem and then a function"),
        (BOUNDARY_COUNT, zeros, WrongType, "returned a ZeroSet"),
        (FLOOR, lambda x: Box([]), InvalidInput, "one side at least"),
    ],
)
def test_a_mistake_is_an_error_and_no_refutation(problem, solver, error, message):
    with pytest.raises(error, match=message):
        attack(problem, solver)
