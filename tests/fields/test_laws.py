"""Equilibria on faces, multiple ones, and those of fields with conservation laws."""

import itertools
import random
from math import inf

import numpy
import pytest

from cara import C1Function, InvalidInput, Undecided
from cara_zeros import equilibria

DIMER = ["m' = 2*d - 2*m^2", "d' = m^2 - d"]
NETWORK = {"A": "A' = (B*C - A)/10", "B": "B' = (A - B*C - B + C)/10", "C": "C' = (B - C)/10"}


def points(found):
    return [[float(x) for x in q.point] for q in found]


def spectrum(q):
    return numpy.sort_complex([complex(z) for z in q.eigenvalues])


def test_equilibria_on_faces_count_with_their_stability():
    found = equilibria(["x' = x*(3 - x - 2*y)", "y' = y*(2 - x - y)"], (0, inf))
    assert points(found) == [[0, 0], [0, 2], [1, 1], [3, 0]]
    assert [q.unstable_dimension for q in found] == [2, 0, 1, 0]


def test_a_function_on_a_box_gains_its_faces_too():
    found = equilibria(C1Function.parse(["x*(1 - y)", "y*(x - 1)"], (0, 3)))
    assert [q.kind for q in found] == ["saddle", "undecided"]
    assert spectrum(found[1]) == pytest.approx([-1j, 1j])


def test_a_multiple_equilibrium_is_counted_without_a_stability():
    double, simple = equilibria("x' = x^2*(1 - x)")
    assert (double.kind, double.index, double.point.multiplicity) == ("undecided", None, 2)
    assert simple.kind == "sink"


@pytest.mark.parametrize("law", ["m + 2*d = 10", "5 - m/2 = d", "-3*m - 6*d = -30", "m^2/m + 2*d = 10"])
def test_stability_does_not_depend_on_how_a_law_is_written(law):
    (q,) = found = equilibria([*DIMER, law], (0, inf))
    assert (points(found), found.laws, q.kind) == ([[2, 4]], ("m + 2*d = 10",), "sink")
    assert spectrum(q) == pytest.approx([-9])  # the slope of 10 - m - 2 m^2


@pytest.mark.parametrize("order", list(itertools.permutations("ABC")), ids="".join)
def test_stability_does_not_depend_on_the_order_of_the_variables(order):
    (q,) = equilibria([*map(NETWORK.get, order), "A + B + C = 120"], dict.fromkeys(order, (0, inf)))
    assert dict(zip(order, map(float, q.point), strict=True)) == {"A": 100, "B": 10, "C": 10}
    whole = numpy.linalg.eigvals(numpy.array([[-1, 10, 10], [1, -11, -9], [0, 1, -1]]) / 10)
    assert spectrum(q) == pytest.approx(numpy.sort_complex(whole[abs(whole) > 1e-9]))
    assert q.unstable_dimension == 0


def test_an_eliminated_variable_keeps_its_range():
    assert points(equilibria([*DIMER, "m + 2*d = 10"])) == [[-2.5, 6.25], [2, 4]]
    assert points(equilibria([*DIMER, "m + 2*d = 10"], {"d": (0, 5)})) == [[2, 4]]


@pytest.mark.parametrize("initial", [{"m": 8, "d": 1}, [0, 5]])
def test_totals_come_from_initial_values(initial):
    assert points(equilibria(DIMER, {"m": (0, inf), "d": (0, inf)}, initial=initial)) == [[2, 4]]


def test_a_missing_total_is_asked_for_and_the_advice_works():
    with pytest.raises(Undecided, match=r'm \+ 2\*d is conserved.*"m \+ 2\*d = 1"'):
        len(equilibria(DIMER, (0, inf)))
    assert points(equilibria([*DIMER, "m + 2*d = 1"], (0, inf))) == [[0.5, 0.25]]


def test_a_law_is_found_where_only_the_expanded_rates_cancel():
    found = equilibria(["x' = (1 - x)*(1 + x) - y", "y' = x^2 + y - 1"], initial=[1, 0])
    assert found.laws == ("x + y = 1",)
    assert [(*point, q.kind) for point, q in zip(points(found), found, strict=True)] == [
        (0, 1, "source"),
        (1, 0, "sink"),
    ]


def test_an_irrational_total_is_shown_by_its_digits():
    assert equilibria([*DIMER, "m + 2*d = sqrt(2)"]).laws == ("m + 2*d = 1.414213562373095…",)


def test_a_near_law_is_none():
    found = equilibria(["x' = y - x", "y' = x - y - 1e-200*y"])
    assert (found.laws, points(found), found[0].unstable_dimension) == ((), [[0, 0]], 0)


def test_a_law_may_stand_for_a_derivative_that_is_left_out():
    (q,) = equilibria([DIMER[0], "m + 2*d = 10"], (0, inf))
    assert spectrum(q) == pytest.approx([-9])


def test_an_equation_that_is_no_law_only_selects():
    found = equilibria(["x' = x - x^3", "y' = y", "x + y = 1"])
    assert (points(found), found[0].kind) == ([[1, 0]], "saddle")
    assert "only selects" in found.survey().notes[0]


def test_an_epidemic_without_births_has_a_line_of_steady_states():
    epidemic = ["S' = -3*S*I", "I' = 3*S*I - I", "R' = I", "S + I + R = 1"]
    with pytest.raises(Undecided, match="line of steady states"):
        len(equilibria(epidemic, (0, 1)))
    assert points(equilibria([*epidemic, "S = 1"], (0, 1))) == [[1, 0, 0]]
    assert len(equilibria([*epidemic, "I > 0"], (0, 1))) == 0


def test_a_right_hand_side_is_taken_as_scipy_takes_it():
    def van_der_pol(t, y, mu):
        return [y[1], mu * (1 - y[0] ** 2) * y[1] - y[0]]

    (q,) = equilibria(van_der_pol, [(-3, 3)] * 2, args=(1,))
    assert spectrum(q) == pytest.approx([0.5 - 0.75**0.5 * 1j, 0.5 + 0.75**0.5 * 1j])


@pytest.mark.parametrize("seed", range(6))
def test_a_closed_linear_network_rests_where_numpy_says(seed):
    draw, size = random.Random(seed), 3 + seed % 3
    rates = numpy.array([[draw.randint(1, 9) * (i != j) for j in range(size)] for i in range(size)])
    rates -= numpy.diag(rates.sum(axis=0))
    lines = [f"x{i}' = " + " + ".join(f"({c})*x{j}" for j, c in enumerate(row)) for i, row in enumerate(rates)]
    (q,) = equilibria(lines, (0, inf), initial=[1] * size)
    values, vectors = numpy.linalg.eig(rates)
    rest = vectors[:, abs(values).argmin()].real
    assert list(map(float, q.point)) == pytest.approx(size * rest / rest.sum())
    assert numpy.poly(spectrum(q)) == pytest.approx(numpy.poly(values[abs(values) > 1e-9]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"equations": "x' = a*x"}, r"\ba\b"),
        ({"equations": "z' = z", "box": {"z": "complex"}}, "a vector field is real"),
        ({"equations": DIMER, "initial": {"n": 1}}, "initial value for n, which is no variable"),
        ({"equations": ["E' = C - E", "C' = E - C"], "box": {"E": "real"}, "initial": [1, "E"]}, "cannot use E"),
        ({"equations": ["x' = 1 + x - 3*z", "y' = y - 1/2", "z = x", "z = y"]}, "z has no derivative.*disagree"),
        ({"equations": DIMER, "initial": [1]}, "2 variables, and 1 initial values"),
    ],
)
def test_what_is_no_vector_field_is_refused(arguments, message):
    with pytest.raises(InvalidInput, match=message):
        equilibria(**arguments)


def test_the_display_of_an_undecided_list_has_what_is_proven_and_the_next_step():
    text = repr(equilibria("x' = (x + 1)*(abs(x) - x)", (-1, 1)))
    assert text.startswith("Undecided: at least 1 equilibrium")
    assert "Next: Where the system comes to rest" in text


def test_a_pendulum_without_a_box_gets_a_window_and_no_flood():
    found = equilibria(["x' = y", "y' = -sin(x) - y/2"]).survey()
    assert found.proven == 63  # the multiples of π in [−100, 100]
    assert {region.reason for region in found.unresolved} == {"unbounded"}


def test_a_forgotten_parameter_is_not_said_to_need_a_range():
    with pytest.raises(InvalidInput, match="Give r a value as a parameter, or an equation r' = "):
        equilibria("x' = r*x")
    assert len(equilibria("x' = r*x", parameters={"r": 1})) == len(equilibria(["x' = r*x", "r' = r - 1"])) == 1
