import pickle
from fractions import Fraction

import pytest

from cara import C1Function, Interval, Real, pi
from cara.arithmetic import OPERATIONS, Regularity, apply
from cara.formulas import Formula, Program
from support.oracle import REFERENCE, encloses, mp, mpf

x, y = Formula.variable("x"), Formula.variable("y")


def enclosure(text, *sides, jacobian=False):
    return C1Function.parse(text).program.enclose([Interval(*side) for side in sides], 80, jacobian=jacobian)


@pytest.mark.parametrize("name", OPERATIONS)
def test_every_derivative_agrees_with_numerical_differentiation(name):
    operation = OPERATIONS[name]
    index = (3,) if operation.indexed else ()
    point = [Fraction(3, 2) if name == "acosh" else Fraction(5, 8), Fraction(7, 4)][: operation.arity]
    formula = apply(name, *(x, y)[: operation.arity], index=index[0] if index else None)
    found = Program.of([formula], "xy"[: operation.arity]).enclose([Interval(p) for p in point], 100, jacobian=True)
    for axis, slope in enumerate(found.jacobian[0]):
        orders = tuple(int(i == axis) for i in range(operation.arity))
        expected = mp.diff(lambda *args: REFERENCE[name](*args, *index), tuple(map(mpf, point)), orders)
        assert encloses(slope + Interval.error(200), expected)
        assert slope.log2_width < -80


def test_equal_subterms_are_shared():
    program = Program.of([apply("sin", x + y) * 2, apply("sin", y + x) * 3], "xy")
    assert [step.op for step in program.steps].count("sin") == 1


@pytest.mark.parametrize(
    ("text", "side", "regularity"),
    [
        ("0*log(x)", (-2, -1), Regularity.UNDEFINED),
        ("x/x", (-1, 1), Regularity.PARTIAL),
        ("sqrt(x)^0", (-1, 1), Regularity.PARTIAL),
        ("sqrt(x)", (0, 1), Regularity.CONTINUOUS),
        ("max(x, 0)", (-1, 1), Regularity.CONTINUOUS),
        ("x^2.5", (0, 1), Regularity.SMOOTH),
        ("3*x*abs(x)", (-1, 1), Regularity.SMOOTH),
        ("-abs(x)*x", (-1, 1), Regularity.SMOOTH),
        ("x + sqrt(0)", (-1, 1), Regularity.SMOOTH),
    ],
)
def test_no_rewrite_changes_the_domain(text, side, regularity):
    assert enclosure(text, side, jacobian=True).regularity is regularity


def test_a_signed_square_keeps_its_value():
    assert -12 in enclosure("3*x*abs(x)", (-2, -2)).values[0]
    assert 4 in enclosure("-abs(x)*x", (-2, -2)).values[0]


@pytest.mark.parametrize("text", ["1/x", "tan(x + 1.57)", "gamma(x)", "x^-12 - x^-6", "1/x - 1/x^2", "(x^2 + x)/x"])
def test_a_pole_or_a_hole_is_no_zero(text):
    assert not enclosure(text, ("-1/8", "1/8")).may_vanish


@pytest.mark.parametrize("text", ["1/x - 10", "1/x^2 - 10/x", "(x - 0.1)/x", "x^-12 - 10^6*x^-6", "1/(1/x) - 0.1"])
def test_a_zero_beside_a_pole_is_kept(text):
    assert enclosure(text, ("-1/8", "1/8")).may_vanish


def test_polynomials_are_recognised_but_not_exploded():
    program = Program.of([(x - y / 2) ** 2, pi * x, 1 / x, (x + y + 1) ** 1000], "xy")
    assert [p and str(p) for p in program.polynomials] == ["x^2 - x*y + 1/4*y^2", None, None, None]


def test_a_deep_formula_differentiates_and_pickles_without_recursion():
    formula = x
    for _ in range(5000):
        formula = formula + x
    program = pickle.loads(pickle.dumps(Program.of([formula], "x")))
    assert 5001 in program.enclose([Interval(1)], 64, jacobian=True).jacobian[0][0]


def test_the_gradients_are_the_rows_of_the_jacobian_in_any_names():
    x, y, z = map(Formula.variable, "xyz")
    rows = Program.of([x * y**2, 5 * z - x], "xyz").gradients("uvw")
    values = [[at.exact for at in Program.of(row, "uvw").substitute([Real(2), Real(3), Real(7)], Real)] for row in rows]
    assert values == [[9, 12, 0], [-1, 0, 5]]
