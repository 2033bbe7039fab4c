import pickle
from fractions import Fraction
from math import inf
from pathlib import Path

import mpmath
import pytest

from cara import C1Function, InvalidInput, Real, Undecided, effort, hausdorff_distance
from cara.sets import CompactSet
from cara_zeros import solve, zeros

PI, ROOT2, E = float(mpmath.pi), 2**0.5, float(mpmath.e)
OMEGA = float(mpmath.lambertw(1).real)


@pytest.mark.parametrize(
    ("equations", "box", "expected"),
    [
        ("x^2 = 2", None, {-ROOT2: 1, ROOT2: 1}),
        ("x^2 = 2", {"x": (0, inf)}, {ROOT2: 1}),
        ("x^2 = 2", {"x": (0, "sqrt(2)")}, {ROOT2: 1}),
        ("x^2 = 2", {"x": (0, "sqrt(2) - 1e-200")}, {}),
        ("x^2 = 4", {"x": (2, 2)}, {2: None}),
        ("sin(x)", {"x": (0, 10)}, {k * PI: 1 for k in range(4)}),
        (["sin(x)", "x > 0"], {"x": (0, "2*pi")}, {PI: 1, 2 * PI: 1}),
        (["sin(x)", "x != pi"], {"x": (0, "2*pi")}, {0: 1, 2 * PI: 1}),
        ("(x - 1)^2*(x - 3)", None, {1: 2, 3: 1}),
        ("x^3 - 5*x^2 + 7*x - 3", None, {1: 2, 3: 1}),
        ("(x - 1)^2 + 1e-200", None, {}),
        ("exp(x) = 1 + x", None, {0: 2}),
        ("x = sin(x)", None, {0: 3}),
        ("x*exp(x) = 1", None, {OMEGA: 1}),
        ("exp(-x)", None, {}),
        ("log(x) = 1", None, {E: 1}),
        ("x/x = 1 + x", None, {}),
        ("x/(exp(x) - 1) = 1", None, {}),
        ("sqrt(x) = x", None, {0: None, 1: 1}),
        ("abs(x - 1) = x/2", None, {2 / 3: 1, 2: 1}),
        (["x^2 = 1", "x^3 = 1"], None, {1: 1}),
        (["x^2 = 1", "x^3 = 1 + 1e-200"], None, {}),
        (["x^2 + y^2 = 25", "x*y = 12", "x > y"], {"y": (0, inf)}, {(4, 3): 1}),
        (["x^2 + y^2 = 1", "y = x^2 - 1"], None, {(-1, 0): 1, (0, -1): 2, (1, 0): 1}),
        (["x*(3 - x - 2*y)", "y*(2 - x - y)"], (0, inf), {(0, 0): 1, (0, 2): 1, (1, 1): 1, (3, 0): 1}),
        (["x*y = 1", "x*y = 2"], None, {}),
        ("(x - 1)^2 + (y + 2)^2", None, {(1, -2): None}),
    ],
)
def test_the_solutions_are_those_of_the_closed_form(equations, box, expected):
    found = solve(equations, box)
    assert found.count == len(expected)
    for solution, (point, multiplicity) in zip(found, expected.items(), strict=True):
        assert [float(x) for x in solution] == pytest.approx(list(point) if isinstance(point, tuple) else [point])
        assert multiplicity is None or solution.multiplicity == multiplicity


@pytest.mark.parametrize(
    ("equations", "box", "reason", "inside"),
    [
        ("sin(x)", None, "unbounded", [Fraction(3141592653589793, 10**6)]),
        ("x^2 + y^2 = 1", None, "underdetermined", [Fraction(3, 5), Fraction(4, 5)]),
        (["x = y", "2*x = 2*y"], None, "underdetermined", [7, 7]),
        ("x > 0", None, "underdetermined", [1]),
        ("sin(1/x)", {"x": (0, 1)}, "undefined", [Fraction(1, 10**40)]),
    ],
)
def test_infinitely_many_solutions_get_no_count_and_lie_in_the_regions(equations, box, reason, inside):
    found = solve(equations, box)
    with pytest.raises(Undecided, match="cannot be counted"):
        _ = found.count
    assert any(
        region.reason == reason
        and all(
            (lo is None or lo <= x) and (hi is None or x <= hi)
            for (lo, hi), x in zip(region.bounds, inside, strict=True)
        )
        for region in found.survey().unresolved
    )


def test_a_solution_past_every_double_has_its_digits():
    [(x,)] = solve("log(x) = 1000")
    with mpmath.workdps(30):
        assert format(x, ".20e") == mpmath.nstr(mpmath.exp(1000), 21, strip_zeros=False)


def test_a_search_that_ran_out_of_time_is_tried_again():
    found = solve("cos(x) = x")
    with effort(seconds=0):
        assert [region.reason for region in found.survey().unresolved] == ["effort"]
    assert found.count == 1


def test_solve_agrees_with_zeros_on_a_function():
    f = C1Function.parse(["sin(3*x) = y", "x = y^2"], (-2, 2))
    assert solve(f).to_numpy() == pytest.approx(zeros(f).to_numpy())


def test_a_function_brings_its_own_box_and_needs_a_formula():
    f = C1Function.parse("x")
    with pytest.raises(InvalidInput, match="its own ranges"):
        solve(f, (0, 1))
    with pytest.raises(InvalidInput, match=r"Use zeros\(f\)"):
        solve(C1Function.from_name(f.name, f.box))


def test_the_solutions_pickle_and_form_a_compact_set():
    found = pickle.loads(pickle.dumps(solve(["x^2 = a", "x > -1"], parameters={"a": 4})))
    assert hausdorff_distance(found.as_compact_set(), CompactSet.from_points([[3]], 1)).digits(5) == "1.00000"


def test_the_display_names_the_unknowns_of_an_underdetermined_question_and_its_advice_works():
    found = solve("x^2 = a")
    assert found.variables == ("a", "x")
    assert "Next: The unknowns are a, x. Add an equation, or give one a value in parameters=." in repr(found)
    assert solve("x^2 = a", parameters={"a": 2}).count == 2


def test_a_parameter_that_is_a_bare_name_is_named_as_the_obstacle():
    zero = Real.from_name(lambda k: Fraction(1, 2 ** (k + 1)))
    with pytest.raises(Undecided, match=r"only by its approximations.*give it exactly"), effort(bits=2**11):
        len(solve("x = a", (0, 1), {"a": zero}))
    assert solve("x = a", (0, 1), {"a": 0}).count == 1


@pytest.mark.parametrize("name", ["switch.ant", Path("systems/first")])
def test_a_file_in_the_place_of_the_equations_is_refused_with_the_way_to_read_it(name):
    with pytest.raises(InvalidInput, match=r"looks like a file.*load_model.*load_question"):
        solve(name)
