"""Diagrams whose events have closed forms, and random families against `equilibria`."""

import random
from fractions import Fraction
from math import inf

import mpmath
import pytest
import sympy

from cara import C1Function, InvalidInput, Undecided, effort
from cara.errors import WrongType
from cara.formulas import VARIED
from cara_zeros import bifurcations, equilibria
from cara_zeros.formats import load_model, load_question
from support.pages import DOCS

P = (0, inf)
LORENZ = ["x' = 10*(y - x)", "y' = x*(p - z) - y", "z' = x*y - 8*z/3"]
SIR = ["S' = R/10 - p*S*I", "I' = p*S*I - I", "R' = I - R/10", "S + I + R = 1"]
FOLD = 2 / 27**0.5
# Equations, ranges, the range of p; and then its ranges, as unstable dimensions, with the events between them.
COMPLETE = {
    "a switch": ("x' = p + x - x^3", None, (-1, 1), [[0], ("fold", -FOLD), [0, 0, 1], ("fold", FOLD), [0]]),
    "a fold outside the box is none": (
        "x' = p + x - x^3",
        (-3, 0.5),
        (-1, 1),
        [[0], ("boundary", -3 / 8), [0, 1], ("fold", FOLD), []],
    ),
    "a detached branch": (
        "x' = x^2 + (p - 1/3)^2 - 1e-12",
        None,
        (0, 1),
        [[], ("fold", 1 / 3 - 1e-6), [0, 1], ("fold", 1 / 3 + 1e-6), []],
    ),
    "a near miss of one": ("x' = x^2 + (p - 1/3)^2 + 1e-100", (-1, 1), (0, 1), [[]]),
    "lorenz": (LORENZ, None, (0, 30), [[0], ("branch", 1), [0, 0, 1], *[("hopf", 470 / 19)] * 2, [1, 2, 2]]),
    "a neutral saddle": (["x' = p*x + y", "y' = x"], None, (-1, 1), [[1]]),
    "an invariant face": (SIR, P, (0.5, 3), [[0], ("branch", 1), [0, 1]]),
    "predators": (
        ["x' = x*(1 - x/p) - x*y/(1 + x)", "y' = y*(2*x/(1 + x) - 1)"],
        P,
        (0.5, 5),
        [[0, 1], ("branch", 1), [0, 1, 1], ("hopf", 3), [1, 1, 2]],
    ),
    "four variables": (
        ["a' = p/(1 + d^8) - a", "b' = a - b", "c' = b - c", "d' = c - d"],
        P,
        (0.5, 4),
        [[0], ("hopf", 2), [2]],
    ),
    "a pitchfork without a factor": ("x' = tanh(p*x) - x", None, (0.5, 2), [[0], ("branch", 1), [0, 0, 1]]),
    "a crossing without a factor": ("x' = p*log(x) + x - 1", (0.01, 9), (-2, -0.5), [[0, 1], ("branch", -1), [0, 1]]),
    "a total": (["m' = 2*d - 2*m^2", "d' = m^2 - d", "m + 2*d = p"], P, (-1, 1), [[], ("boundary", 0), [0]]),
    "an event at an end": ("x' = p - x^2", None, (0, 1), [("fold", 0), [0, 1]]),
    "an irrational end": ("x' = p - x", (0, "pi"), (1, "pi"), [[0], ("boundary", 3.141592653589793)]),
    "a border": (
        ["x' = p - x", "y' = x - y", "x^2 + y^2 < 2"],
        None,
        (-2, 2),
        [[], ("boundary", -1), [0], ("boundary", 1), []],
    ),
    "a strict inequality on an invariant face": (
        ["x' = p*x*(1 - x) - x", "x > 0"],
        None,
        (0.5, 3),
        [[], ("branch", 1), [0]],
    ),
    "a border and a face at once": (
        ["x' = p - x", "y' = x - y", "x^2 + y^2 <= 2", "x <= 1"],
        None,
        (0, 2),
        [[0], ("boundary", 1), []],
    ),
    "a corner that stays on a border": (
        ["x' = x*(1 - x)", "y' = y*(p - y)", "x + y <= 1"],
        P,
        (0.25, 2),
        [[1, 1, 2], ("boundary", 1), [1, 2]],
    ),
    "what stays on one border meets another": (
        ["x' = -x", "y' = p - y", "x*y >= 0", "x + y <= 1"],
        (-2, 2),
        (0.25, 3),
        [[0], ("boundary", 1), []],
    ),
    "no event on a branch that stays on a border": (
        ["x' = -x", "(p - 1)*x >= 0", "x*(p + 1) >= 0"],
        None,
        (-2, 2),
        [[0]],
    ),
    "a face with a factor that cancels": (["x' = p - x", "x*p/p > 1"], None, (0.5, 2), [[], ("boundary", 1), [0]]),
    "no fold where an inequality is undefined": (["x' = p - (x + 1)^2", "sqrt(x) != 5"], None, (-1, 0.5), [[]]),
    "a logarithm beside a factor": ("x' = x*(p - log(x))", P, (-1, 2), [[0]]),
    "a sum that bounds": (["x' = -x*y^2 + p*(1 - x)", "y' = x*y^2 - (p + 1)*y"], P, (0.5, 1), [[0]]),
}
UNRESOLVED = {
    "infinity": ("x' = p*x - 1", None, "unbounded", [0], [1]),
    "a pole": ("x' = (x - p)/x", (-3, 3), "undefined", [0], [1]),
    "the edge of a domain": ("x' = p - sqrt(x)", None, "undefined", [], [0]),
    "a jump": ("x' = p - x - heaviside(x, 1)*5", (-9, 9), "undefined", [0], []),
    "a kink": ("x' = p - x + 2*abs(x)", None, "undefined", [0, 1], []),
    "saturation": ("x' = p/4 + 1 - x/(1 + x)", P, "unbounded", [0], []),
    "a triple zero": ("x' = p - x^3", None, "degenerate", [0], [0]),
    "a lone point": ("x' = x^2 + p^2", None, "degenerate", [], []),
    "a line": ("x' = p*x", (-1, 1), "degenerate", [0], [1]),
    "eigenvalues that only touch": (["x' = -p^2*x - y", "y' = x"], None, "imaginary", [0], [0]),
}


def outline(found):
    return [
        (x.kind, pytest.approx(float(x.parameter), abs=1e-14)) if hasattr(x, "kind") else list(x.unstable_dimensions)
        for x in found.survey().parts
    ]


@pytest.mark.parametrize("name", COMPLETE)
def test_a_diagram_has_exactly_its_events_and_ranges(name):
    equations, box, ends, expected = COMPLETE[name]
    found = bifurcations(equations, box, vary={"p": ends})
    assert found.survey().complete
    assert outline(found) == expected


@pytest.mark.parametrize("name", UNRESOLVED)
def test_what_is_no_event_leaves_a_short_range_and_the_rest_stands(name):
    equations, box, reason, before, after = UNRESOLVED[name]
    found = bifurcations(equations, box, vary={"p": (-1, 2)})
    with pytest.raises(Undecided, match="not complete"):
        found.events  # noqa: B018
    left, region, right = found.survey().parts
    ((lower, upper),) = region.bounds
    assert (list(left.unstable_dimensions), region.reason, list(right.unstable_dimensions)) == (before, reason, after)
    assert -1e-6 < lower <= 0 <= upper < 1e-6


def test_the_advice_on_infinity_and_on_a_hole_works():
    assert len(bifurcations("x' = p*x - 1", (-9, 9), vary={"p": (-1, 1)}).events) == 2
    (region,) = bifurcations("x' = x/(exp(x) - 1) - p", (-3, 3), vary={"p": (0.5, 2)}).survey().unresolved
    assert "1/exprel(u)" in region.advice
    assert outline(bifurcations("x' = 1/exprel(x) - p", (-3, 3), vary={"p": (0.5, 2)})) == [[0]]


@pytest.mark.parametrize(
    ("equations", "box", "ends", "value"),
    [
        ("x' = x^p - 1 + x", (0, 0.5), (-1, 0), 0),  # x = 0 is one at p = 0 alone
        (["x' = -x", "y' = p - (y - 3)^2 + x^y"], {"x": (0, 1), "y": (2, 4)}, (-3, 0.5), 0.25),  # y = 3 ± √p
    ],
)
def test_no_range_hides_the_equilibria_at_a_power_of_0(equations, box, ends, value):
    empty, region = bifurcations(equations, box, vary={"p": ends}).survey().parts
    assert empty.count == 0
    assert -1e-6 < region.bounds[0][0] <= 0 <= value <= region.bounds[0][1]


def test_the_advice_on_a_line_of_steady_states_works():
    rates = ["x' = y*(p - x)", "y' = y*(x - y)"]
    (region,) = bifurcations([*rates, "y > 0"], P, vary={"p": (1, 2)}).survey().parts
    assert "> 0.001" in region.advice
    assert outline(bifurcations([*rates, "y > 0.001"], P, vary={"p": (1, 2)})) == [[0]]


def test_a_compartment_is_varied_only_above_0(tmp_path):
    (path := tmp_path / "cell.ant").write_text("compartment c = 1; species A in c = 1; J: A -> ; A^2 - 1")
    assert outline(bifurcations(load_model(path), vary={"c": (1, 2)})) == [[0]]
    with pytest.raises(InvalidInput, match="not above 0"):
        bifurcations(load_model(path), vary={"c": (-1, 2)})


def test_events_are_exact_reals():
    (fold,) = bifurcations("x' = p*exp(x) - x", vary={"p": (0.1, 1)}).events
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(fold.parameter.digits(50)) - 1 / mpmath.e) < 1e-50
    assert fold.point[0].digits(50) == "1." + "0" * 50


def test_symmetric_events_have_no_range_between_them_and_near_ones_do():
    assert [r.count for r in bifurcations("x' = p*tanh(x)^3 - x", (-9, 9), vary={"p": (1, 4)}).ranges] == [1, 5]
    near = bifurcations(["x' = p + 1e-200*y - x^2", "y' = 1 - y^2"], vary={"p": (-1, 1)})
    assert [r.count for r in near.ranges] == [0, 2, 4]


@pytest.mark.parametrize(
    ("equations", "reason"),
    [
        (SIR[:3], "conserved"),
        (["S' = -p*S*I", "I' = p*S*I - I"], "continuum"),
        (["x' = x*(p - y)", "y' = y*(x - 1)"], "imaginary"),
    ],
)
def test_what_holds_for_all_values_is_named(equations, reason):
    (region,) = bifurcations(equations, P, vary={"p": (1, 2)}).survey().parts
    assert (region.reason, region.bounds) == (reason, ((1, 2),))


def test_without_time_nothing_is_claimed_and_with_it_the_diagram_goes_on():
    found = bifurcations(LORENZ, vary={"p": (0, 30)})
    with effort(seconds=0):
        assert [part.reason for part in found.survey().parts] == ["effort"]
    assert len(found.events) == 3


def test_the_parameter_is_found_in_every_form_of_a_system(tmp_path):
    x, p = sympy.symbols("x p")
    (path := tmp_path / "fold.toml").write_text("""equations = ["x' = b - x^2"]\n[parameters]\np = 5\nb = "2*p - 1" """)
    forms = [
        bifurcations([2 * p - 1 - x**2], vary={p: (0, 1)}),
        bifurcations(lambda x, p: 2 * p - 1 - x**2, vary={"p": (0, 1)}),
        bifurcations(lambda t, y, a, q: [a * q - 1 - y[0] ** 2], [(-2, 2)], vary={"q": (0, 1)}, args=(2, "q")),
        bifurcations(load_question(path, parameters={"p": VARIED}), vary={"p": (0, 1)}),
    ]
    assert [outline(found) for found in forms] == [[[], ("fold", 0.5), [0, 1]]] * 4


def test_a_model_is_bistable_between_two_totals():
    model = load_model(DOCS / "examples" / "switch.ant")
    found = bifurcations(model, vary={"X": (1, 20)})
    assert [r.unstable_dimensions for r in found.ranges] == [(0,), (0, 0, 1), (0,)]
    u, total = sympy.symbols("u total")  # the polynomial of Xp at a steady state has a double root at a fold
    steady = (2 + u**2) * ((total - u) * (1 + 2 * u) - 2 * u) - 80 * u
    roots = [float(x) for x in sympy.real_roots(sympy.discriminant(steady, u)) if 1 < x < 20]
    assert [float(event.parameter) for event in found.events] == pytest.approx(roots)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": {"p": (0, inf)}}, "closed and bounded"),
        ({"vary": {"p": (1, 1)}}, "a single value"),
        ({"vary": {"p": (0, 1), "q": (0, 1)}}, "one parameter"),
        ({"vary": {"q": (0, 1)}, "parameters": {"p": 1}}, "do not depend on q"),
        ({"vary": {"x": (0, 1)}, "parameters": {"p": 1}}, r"\bx\b.*variable"),
        ({"parameters": {"p": 1}}, "takes no value"),
        ({"box": {"x": (0, "p")}}, r"\bp\b"),
        ({"equations": "x' = x^p - 1"}, "base may be negative"),
        ({"equations": "x' = x^p - 4", "box": (-3, -1)}, "base may be negative"),
        ({"equations": "x' = (-2)^p - x"}, "base may be negative"),
        ({"equations": ["m' = d - m", "d' = m - d", "(m - 1)^2 = p"]}, "no conservation law"),
        ({"equations": "x' = pi - x", "box": (0, "pi"), "vary": {"pi": (0, 1)}}, "cannot use pi"),
        ({"equations": "x' = e - x", "initial": ["e"], "vary": {"e": (0, 1)}}, "cannot use e"),
        ({"equations": ["x' = p - x", "x = 1"]}, "no conservation law"),
        ({"equations": lambda t, y, p: [p - y[0]], "args": (1,)}, "put its name into args"),
        ({"equations": C1Function.parse("x")}, "no parameter left"),
    ],
)
def test_what_has_no_diagram_is_refused(arguments, message):
    with pytest.raises((InvalidInput, WrongType), match=message):
        bifurcations(**{"equations": "x' = p - x", "vary": {"p": (0, 1)}, **arguments})


@pytest.mark.parametrize("seed", range(12))
def test_equilibria_agrees_with_the_range_at_random_parameters(seed):
    draw = random.Random(seed)

    def rate(*terms):
        return " + ".join(f"({draw.randint(-9, 9) or 1}/{draw.randint(2, 7)})*{term}" for term in terms)

    equations, box = [
        ([f"x' = {rate('p', '1', 'x', 'p*x', 'x^3', 'sin(3*x)')}"], (-2, 2)),
        ([f"x' = {rate('p', 'x', 'y', 'x^3')}", f"y' = {rate('1', 'x', 'y', 'p*y', 'x*y')}"], (-3, 3)),
        ([f"x' = x*({rate('p', '1', 'x', 'y')})", f"y' = y*({rate('1', 'x', 'y', 'x^2')})"], (0, 4)),
    ][seed % 3]
    ranges = bifurcations(equations, box, vary={"p": (-3, 3)}).survey().ranges
    assert sum(float(each.upper - each.lower) for each in ranges) > 5.99
    for each in ranges:
        lower, upper = Fraction(float(each.lower)), Fraction(float(each.upper))
        for share in (Fraction(1, 1000), Fraction(draw.randint(1, 96), 97), Fraction(999, 1000)):
            found = equilibria(equations, box, {"p": lower + (upper - lower) * share})
            assert tuple(sorted(q.unstable_dimension for q in found)) == each.unstable_dimensions


def test_a_phase_without_a_range_gets_a_few_events_and_short_unresolved_ends():
    found = bifurcations("x' = p - sin(x)", vary={"p": (0, 2)}).survey()
    assert [round(2 * float(event.point[0]) / float(mpmath.pi)) for event in found.events] == [-3, 1, 5]
    assert [(region.reason, region.sides) for region in found.unresolved] == [("unbounded", ["[0, 1.000000000000001]"])]
    assert [each.count for each in found.ranges] == [0]


def test_a_determinant_that_is_too_long_is_not_blamed_on_the_time(monkeypatch):
    monkeypatch.setattr("cara_zeros.solving.minors._MOST_PRODUCTS", 1)
    with pytest.raises(Undecided, match=r"too long to be expanded\. Reduce the number of variables"):
        _ = bifurcations(["x' = p - x + y", "y' = x - 2*y"], vary={"p": (0, 1)}).events
