import pickle
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
import sympy

from cara import Complex, InvalidInput, Real, Undecided, effort, exp
from cara.formulas import IMAGINARY_UNIT, Formula, Question, Range, parse_question
from cara_zeros import solve
from cara_zeros.solving.complex.problem import ComplexProblem
from cara_zeros.solving.points import Point

PLANE = {"z": "complex"}
SPACE = {"z": "complex", "w": "complex"}
SQUARE = {"z": (-4 - 4j, 4 + 4j)}
PI = float(mpmath.pi)


def assert_solutions(found, expected):
    """`expected` maps each solution, a number or a tuple, to its multiplicity."""
    assert found.count == len(expected)
    rows = found.to_numpy()
    for point, multiplicity in expected.items():
        (place,) = np.flatnonzero(abs(rows - np.array(point)).max(axis=1) < 1e-9)
        assert found.multiplicities[place] == multiplicity


def roots(value, n):
    return dict.fromkeys((complex(mpmath.root(value, n, k)) for k in range(n)), 1)


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("z^100 = 1", roots(1, 100)),
        ("z^7 = i", roots(1j, 7)),
        ("z^5 = pi*i", roots(PI * 1j, 5)),
        ("z^2 = sqrt(2)", roots(2**0.5, 2)),
        ("(z^2 + 1)^3", {1j: 3, -1j: 3}),
        ("(z^2 + 1)*(z - i)", {1j: 2, -1j: 1}),
        ("z^2 - 2*pi*z + pi^2", {PI: 2}),
        ("*".join(f"(z - {k})" for k in range(1, 21)), dict.fromkeys(range(1, 21), 1)),
        ("(z^2 + 1)/(z - i)", {-1j: 1}),
        ("(i^2 + 1)*z^3 + pi*z = 1", {1 / PI: 1}),
        ("exp(z)", {}),
        ("2^z", {}),
        ("(z - 1)*2^z", {1: 1}),
        ("z*abs(z) = 4*i", {2j: None}),
        ("abs(z) < 0", {}),
        ("z^2*exp(z)", {0: 2}),
        ("log(z) = 1 + i", {complex(mpmath.exp(1 + 1j)): 1}),
        (["z^12 = 1", "abs(z) <= 1"], roots(1, 12)),
        (["z^12 = 1", "abs(z) < 1"], {}),
        (["z^4 = 1", "z != i"], {1: 1, -1: 1, -1j: 1}),
        (["z^4 = 1", "z^6 = 1"], {1: 1, -1: 1}),
        ("z + abs(z) = 1 + i", {1j: None}),
    ],
)
def test_the_whole_plane(equations, expected):
    assert_solutions(solve(equations, PLANE), expected)


@pytest.mark.parametrize(
    ("equations", "corners", "expected"),
    [
        ("z^4 = -4", (1 + 1j, 2 + 2j), {1 + 1j: 1}),
        ("z^4 = -4 + 1e-200", (1 + 1j, 2 + 2j), {}),
        ("z^2 = 2*i", ("1 + 1e-200 + i", "2 + 2i"), {}),
        ("z^4 = -1", ("sqrt(2)/2", "1 + i"), {(1 + 1j) / 2**0.5: 1}),
        ("sin(z)", ("0", "2*pi + i"), {0: 1, PI: 1, 2 * PI: 1}),
        ("sin(z)", ("1e-200*i", "7 + i"), {}),
        ("sin(z)", (0j, 4 + 0j), {0: 1, PI: 1}),
        ("exp(z) = 1", (0, 1 + 7j), {0: 1, 2j * PI: 1}),
        ("cos(z) = 1", ("0", "2*pi + i"), {0: 2, 2 * PI: 2}),
        ("cos(z) = 1", ("1e-200", "6 + i"), {}),
    ],
)
def test_a_rectangle_is_closed(equations, corners, expected):
    assert_solutions(solve(equations, {"z": corners}), expected)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("tan(z)", {0: 1, PI: 1, -PI: 1}),
        ("tan(z) = i", {}),
        ("sin(z)/z", {PI: 1, -PI: 1}),
        ("cosh(z)", {PI / 2 * 1j: 1, -PI / 2 * 1j: 1}),
        ("tan(z) = z", {0: 3}),
        ("exp(z) = 1 + z + z^2/2 + z^3/6", {0: 4}),
        ("z*sin(z)^2", {0: 3, PI: 2, -PI: 2}),
        ("exp(z - i) = 1 + z - i", {1j: 2}),
        ("log(1 + z) = z", {0: 2}),
    ],
)
def test_poles_are_no_zeros_and_multiple_zeros_count_once(equation, expected):
    assert_solutions(solve(equation, SQUARE), expected)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("sqrt(z) = i", {-1: None}),
        ("sqrt(z) = -i", {}),
        ("sqrt(z) = -i + 1e-200", {-1: 1}),
        ("sqrt(z) = i - 1e-200", {}),
        ("sqrt(z) + z = 2", {1: 1}),
        ("sqrt(z)", {0: None}),
        ("z^(1/3) = 1 + i", {-2 + 2j: 1}),
        ("z^(1/3) = -1", {}),
        ("sqrt(z) = pi*i/2", {-(PI**2) / 4: None}),
        ("log(z) = pi*i", {-1: None}),
        ("log(z) = -pi*i", {}),
        ("z*log(z)", {1: 1}),
        ("acos(z)", {1: None}),
        ("asin(z) = 2", {}),
        ("cos(2*pi*sqrt(z)) = 1", {0: None, 1: 2, 4: 2}),
        ("sin(2*sqrt(z))/sqrt(z)", {PI**2 / 4: 1}),
        ("sin(sqrt(1 - z^2))", {1: None, -1: None} | {s * 1j * (PI**2 - 1) ** 0.5: 1 for s in (1, -1)}),
    ],
)
def test_functions_have_their_principal_values(equation, expected):
    assert_solutions(solve(equation, SQUARE), expected)


def test_a_zero_very_near_a_branch_point_is_not_lost():
    survey = solve("sin(sqrt(z)) = 1e-12", SQUARE).survey()
    assert survey.proven == 1 or not survey.complete


def test_a_zero_beside_two_close_branch_points_is_not_lost():
    with effort(seconds=600):
        found = solve("sqrt(z) + sqrt(z - 1e-9) = 1e-4 + sin(z)", {"z": (-1e-2 - 1e-2j, 1e-2 + 1e-2j)})
        assert found.to_numpy().ravel() == pytest.approx([5.5e-5**2], rel=1e-3, abs=0)


def test_a_delay_equation_has_the_branches_of_lamberts_w():
    branches = (complex(mpmath.lambertw(-1, k)) for k in range(-16, 16))
    assert_solutions(solve("z + exp(-z)", {"z": (-10 - 100j, 10 + 100j)}), dict.fromkeys(branches, 1))


@pytest.mark.parametrize(("equation", "count"), [("cos(z) = 1 + 1e-200", 2), ("sin(z) - z = 1e-200", 3)])
def test_a_near_miss_of_a_multiple_zero_has_simple_ones(equation, count):
    assert solve(equation, SQUARE).multiplicities == (1,) * count


@pytest.mark.parametrize(
    ("equations", "box", "expected"),
    [
        (["z^2 + w^2 = 0", "z = 2"], SPACE, {(2, 2j): 1, (2, -2j): 1}),
        (["z^2 = w", "w^2 = 0"], SPACE, {(0, 0): 4}),
        (["z^2 = -pi", "w = z + 1"], SPACE, {(s * PI**0.5, s * PI**0.5 + 1): 1 for s in (1j, -1j)}),
        (["exp(z) = w", "w^2 = -1"], (-2 - 2j, 2 + 2j), {(s * PI / 2, s): 1 for s in (1j, -1j)}),
        (["sin(z) = w", "w^2 = z^2"], (-1 - 1j, 1 + 1j), {(0, 0): 4}),
        (["exp(z) = w", "z^2 = -pi^2"], {"z": "complex", "w": (-1, 1 + 1j)}, {(s * PI, -1): 1 for s in (1j, -1j)}),
        (["z*w = 100"], (-1 - 1j, 1 + 1j), {}),
        (["x^3 = 8", "z^2 = x*i"], PLANE, {(2, 1 + 1j): 1, (2, -1 - 1j): 1}),
        (["z = exp(i*x)", "z^2 = -1"], {"x": (0, 4), "z": "complex"}, {(PI / 2, 1j): 1}),
    ],
)
def test_several_variables_and_real_ones_among_them(equations, box, expected):
    found = solve(equations, box)
    order = [sorted(found.question.variables, key="xzw".index).index(name) for name in found.question.variables]
    assert_solutions(found, {tuple(point[i] for i in order): n for point, n in expected.items()})


@pytest.mark.parametrize("size", [1, 1000, 10**5])
def test_polynomials_with_any_constants_are_solved_in_the_whole_space(size):
    found = solve([f"z^2 + w^2 = 2*pi*{size}^2", f"z^2 - w^2 = 4*pi*{size}^2"], SPACE)
    z, w = size * (3 * PI) ** 0.5, size * PI**0.5 * 1j
    points = [(a, b) for a in (z, -z) for b in (w, -w)]
    assert_solutions(found, {(p if found.question.variables[0] == "z" else p[::-1]): 1 for p in points})


def test_a_system_with_many_regular_solutions_has_them_all():
    found = solve(["x^4 + y^4 = 2", "y^4 + z^4 = 2", "z^4 + x^4 = 2"], "complex")
    assert_solutions(found, dict.fromkeys(product(roots(1, 4), repeat=3), 1))


def test_real_variables_may_stand_beside_the_imaginary_unit():
    x, y, i = map(Formula.variable, ("x", "y", IMAGINARY_UNIT))
    wave = Question(("x",), (Range(Real(0), Real(10)),), (exp(i * x) + 1,))
    assert_solutions(solve(wave), {PI: 1, 3 * PI: 1})
    cube = Question(("x", "y"), (Range(), Range()), ((x + i * y) ** 3 - 1,))
    assert_solutions(solve(cube), {(z.real, z.imag): 1 for z in roots(1, 3)})
    assert solve(Question(("x",), (Range(),), (x**2 + i,))).count == 0


@pytest.mark.parametrize(
    ("equations", "box", "reason"),
    [
        ("z + exp(-z)", PLANE, "unbounded"),
        ("exp(1/z) = 1", SQUARE, "undefined"),
        ("z^i = 1", SQUARE, "undefined"),
        ("z*w = 1", SPACE, "underdetermined"),
        ("z - z", PLANE, "underdetermined"),
        ("sin(z)^2 + cos(z)^2 = 1", SQUARE, "underdetermined"),
        ("sqrt(z^2) = z", SQUARE, "underdetermined"),
    ],
)
def test_infinitely_many_are_not_counted(equations, box, reason):
    found = solve(equations, box)
    assert reason in {region.reason for region in found.survey().unresolved}
    with pytest.raises(Undecided):
        assert found.count


@pytest.mark.parametrize(
    ("equation", "zeros"),
    [
        ("exp(1/z) = 1", [1 / (2j * PI * k) for k in range(-99, 100) if k]),
        ("sin(z)", [k * PI for k in range(-99, 100)]),
    ],
)
def test_each_of_infinitely_many_is_proven_or_in_a_region_that_is_left(equation, zeros):
    survey = solve(equation, PLANE).survey()

    def is_left(z):
        sides = (zip(region.bounds, (z.real, z.imag), strict=True) for region in survey.unresolved)
        return any(all((a is None or a <= x) and (b is None or x <= b) for (a, b), x in each) for each in sides)

    assert all(is_left(complex(z)) or np.isclose(survey.to_numpy(), z).any() for z in zeros)


def test_an_inequality_can_leave_out_the_place_where_zeros_accumulate():
    assert solve(["exp(1/z) = 1", "abs(z) > 0.05"], SQUARE).count == 2 * int(20 / (2 * PI))


@pytest.mark.parametrize("equation", ["z^3 = 1", "sqrt(z) = sin(z)", "cos(z) = 1"])
def test_without_time_nothing_is_counted(equation):
    with effort(seconds=0):
        assert not solve(equation, SQUARE).survey().complete


@pytest.mark.parametrize(("claims", "cause"), [(["z^2 = 1", "z > 0"], "no order"), ("gamma(z) = 1", "gamma cannot")])
def test_what_has_no_meaning_or_no_method_is_refused(claims, cause):
    with pytest.raises(InvalidInput, match=cause):
        solve(claims, PLANE).survey()


def test_solutions_are_complex_numbers_with_their_rational_parts_exact():
    (below,), (above,) = pickle.loads(pickle.dumps(solve("z^2 + z + 1", PLANE)))
    assert isinstance(above, Complex)
    assert above.real.exact == below.real.exact == Fraction(-1, 2)
    assert above.imag.digits(30) == "0.866025403784438646763723170753"


@pytest.mark.parametrize(("root", "point", "count"), [("2i", (-4, 0), 1), ("-2i", (-4, 0), 0), ("0", (0, 0), 1)])
def test_a_solution_solves_just_one_of_the_real_problems(root, point, count):
    at = Point(("Re z", "Im z"), list(map(Real, point)))
    problems = ComplexProblem.of(parse_question(f"sqrt(z) = {root}", PLANE)).cases()
    assert sum(at.satisfies([*p.conditions, *((f, "=") for f in p.equations)]) for p in problems) == count


def test_coth_has_its_zeros_at_the_poles_of_tanh():
    z, expected = sympy.Symbol("z"), {PI / 2 * 1j: 1, -PI / 2 * 1j: 1}
    for found in (solve("coth(z)", SQUARE), solve("c", SQUARE, {"c": "coth(z)"}), solve(sympy.coth(z), SQUARE)):
        assert_solutions(found, expected)
    assert solve("1/tanh(z)", SQUARE).count == 0


def test_a_zero_of_the_base_is_kept_when_another_equation_makes_the_exponent_an_integer():
    found = solve(["z^w + sin(z)", "w = 2"], {"z": (-1 - 1j, 1 + 1j), "w": "complex"})
    assert found.to_numpy()[:, 0] == pytest.approx([float(mpmath.findroot(lambda x: x * x + mpmath.sin(x), -1)), 0])


@pytest.mark.parametrize(("equation", "order"), [("sin(z) = z", 3), ("exp(z) = 1 + z", 2)])
def test_a_branch_point_of_an_inequality_leaves_the_multiplicity_alone(equation, order):
    assert_solutions(solve([equation, "sqrt(z) != 5"], SQUARE), {0: order})


@pytest.mark.parametrize("constant", ["sqrt(-3)", "log(-2)", "(-8)**(1/3)", "asin(2)", "acosh(-2)", "atanh(2)"])
def test_a_constant_on_a_cut_has_its_principal_value(constant):
    value = sympy.sympify(constant)
    assert_solutions(solve(f"z = {constant}", PLANE), {complex(value): 1})
    assert_solutions(solve(sympy.Symbol("z") ** 2 - value, PLANE), roots(complex(value), 2))


@pytest.mark.parametrize("constant", ["log(0)", "atanh(-1)", "0^(-1/2)"])
def test_a_constant_without_any_value_is_refused(constant):
    with pytest.raises(InvalidInput):
        solve(f"z = {constant}", PLANE)


def test_a_symbol_that_sympy_takes_to_be_real_gets_no_complex_range():
    x = sympy.Symbol("x", real=True)
    with pytest.raises(InvalidInput, match="declared real"):
        solve(sympy.log(sympy.exp(x)) - 7 * sympy.I, {x: "complex"})


@pytest.mark.parametrize(("constant", "value"), [("cbrt(-8)", -2), ("max(pi, 3)", 3.141592653589793)])
def test_a_constant_may_use_a_function_that_is_only_real(constant, value):
    [(z,)] = solve(f"z = {constant}", (-4 - 4j, 4 + 4j))
    assert complex(z) == pytest.approx(value)
