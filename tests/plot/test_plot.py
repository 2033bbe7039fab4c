"""What a picture shows is read back from its artists, and compared with closed forms."""

import math
import subprocess
import sys
from fractions import Fraction as F

import numpy as np
import pytest
from matplotlib.figure import Figure

from cara import Ball, Box, C1Function, CaraError, CompactSet, InvalidInput, Polynomial, effort
from cara_zeros import algorithm_e, bifurcations, equilibria, plot, survey, zeros
from cara_zeros.plot import plot_portrait, plot_run, plot_set, plot_zeros

parse = C1Function.parse
PAIR = parse(["x^2 - 1/4", "y - x/3"])


def artists(ax, label):
    return [artist for artist in ax.get_children() if (artist.get_gid() or "").startswith(label)]


def points(ax, label):
    return np.concatenate([line.get_xydata() for line in artists(ax, label)])


def curve(ax, label):
    (contours,) = artists(ax, label)
    return np.concatenate([path.vertices for path in contours.get_paths()]).T


def rectangles(ax, label):
    """Each as (left, bottom, right, top)."""
    return [tuple(path.get_extents().extents) for shapes in artists(ax, label) for path in shapes.get_paths()]


def near(expected, tolerance=1e-3):
    return pytest.approx(np.array(expected, dtype=float), abs=tolerance)


def test_one_variable_shows_the_graph_and_the_zeros_in_their_cubes():
    (ax,) = plot_zeros(zeros(parse("sin(x)", {"x": (-4, 4)})), n0=4).axes
    x, y = points(ax, "graph").T
    assert y == near(np.sin(x))
    assert points(ax, "zero") == near([(-math.pi, 0), (0, 0), (math.pi, 0)], 0.01)
    for (left, _, right, _), zero in zip(rectangles(ax, "cube"), (-math.pi, 0, math.pi), strict=True):
        assert left <= zero <= right <= left + 1 / 4
    assert ax.get_title() == "Exactly 3 zeros"


def test_the_graph_is_broken_at_a_pole_and_where_it_is_undefined():
    (ax,) = plot_zeros(survey(parse("sqrt(x)/(3x - 1) - 1", {"x": (-1, 2)}))).axes
    x, y = points(ax, "graph").T
    assert np.isnan(y[x < 0]).all()
    assert not (y[:-1] * y[1:] < 0)[x[1:] < 1 / 2].any()
    assert np.isfinite(y[x > 1 / 2]).all()


@pytest.mark.parametrize("named", [False, True])
def test_two_variables_show_the_curve_of_each_equation(named):
    x, y = Polynomial.variables(2)
    f = C1Function.from_name(lambda k: [x * x - F(1, 4), y - x / 3], Box.unit(2)) if named else PAIR
    (ax,) = plot_zeros(zeros(f)).axes
    assert np.abs(np.abs(curve(ax, "equation 1")[0]) - 1 / 2).max() < 0.01
    across, up = curve(ax, "equation 2")
    assert up == near(across / 3)
    assert points(ax, "zero") == near([(-1 / 2, -1 / 6), (1 / 2, 1 / 6)])


def test_a_change_of_sign_across_a_pole_is_no_zero_curve():
    (ax,) = plot_zeros(survey(parse(["1/(x - 1/7) - 2", "y"]))).axes
    assert np.abs(curve(ax, "equation 1")[0] - 9 / 14).max() < 0.01


def test_an_unresolved_region_is_visible_and_named_by_its_reason():
    figure = plot_zeros(survey(parse(["x^2*(2x - 1)", "y"])))
    ((left, bottom, right, top),) = rectangles(figure.axes[0], "unresolved (singular)")
    assert max(left, bottom) < -0.01 < 0.01 < min(right, top)
    assert figure.axes[0].get_title() == "Undecided: at least 1 zero"
    assert "unresolved (singular)" in [text.get_text() for text in figure.legends[0].get_texts()]


def test_zeros_that_floats_cannot_tell_apart_are_drawn_apart():
    (ax,) = plot_zeros(zeros(parse("(x - 1)^2 - 1e-40", {"x": (0, 2)}))).axes
    assert ax.get_xlabel() == "x − 1, in units of 1e-20"
    assert points(ax, "zero") == near([(-1, 0), (1, 0)], 0.01)
    assert "part of the box" in ax.get_title()


def test_a_portrait_marks_each_kind_and_follows_the_orbits_of_a_saddle():
    (ax,) = plot_portrait(equilibria(parse(["x - x^3", "y"], Box.around((0, 0), 2)))).axes
    assert points(ax, "source") == near([(0, 0)])
    assert points(ax, "saddle") == near([(-1, 0), (1, 0)])
    assert np.nanmax(np.abs(points(ax, "into a saddle")[:, 1])) < 0.01
    assert np.nanmax(np.abs(np.abs(points(ax, "out of a saddle")[:, 0]) - 1)) < 0.01


def test_a_centre_is_not_called_a_sink_and_nothing_is_drawn_outside_the_ball():
    (ax,) = plot_portrait(zeros(parse(["-y", "x"]), within=Ball((0, 0), F(1, 2))), view=Box.unit(2)).axes
    assert points(ax, "stability undecided") == near([(0, 0)])
    assert not artists(ax, "sink")
    (flow,) = ax.collections
    assert np.hypot(*np.concatenate(flow.get_segments()).T).max() < 0.52


def test_a_phase_line_has_arrows_towards_its_sink_also_on_the_boundary():
    (ax,) = plot_portrait(survey(parse("x*(1 - x)", {"x": (0, 2)}))).axes
    assert points(ax, "sink") == near([(1, 0)])
    assert points(ax, "source") == near([(0, 0)])
    assert {line.get_marker(): line.get_xdata()[0] < 1 for line in ax.lines if line.get_marker() in "<>"} == {
        ">": True,
        "<": False,
    }


@pytest.mark.parametrize(("variables", "pairs"), [("abc", ["ab", "ac", "bc"]), ("abcdf", ["ab", "cd", "df"])])
def test_more_variables_are_projected_onto_pairs(variables, pairs):
    zero = {name: F(i, 8) for i, name in enumerate(variables)}
    figure = plot_zeros(zeros(parse([f"{name} = {value}" for name, value in zero.items()])))
    assert [ax.get_xlabel() + ax.get_ylabel() for ax in figure.axes] == pairs
    for ax, pair in zip(figure.axes, pairs, strict=True):
        assert points(ax, "zero") == near([[zero[name] for name in pair]])


def test_a_compact_set_is_drawn_with_the_margin_of_its_term():
    (ax,) = plot_set(CompactSet.from_boxes([[(0, 1), (2, 3)]]), accuracy=2).axes
    assert rectangles(ax, "term 2") == [(0, 2, 1, 3)]
    assert rectangles(ax, "the set lies in here") == [(-0.25, 1.75, 1.25, 3.25)]
    assert points(plot_set(zeros(PAIR)).axes[0], "term") == near([(-1 / 2, -1 / 6), (1 / 2, 1 / 6)], 0.02)
    assert plot_set(CompactSet.empty(1)).axes[0].get_title() == "The empty set"


def test_every_stage_of_a_run_shows_a_live_square_on_a_zero():
    figure = plot_run(algorithm_e.steps(PAIR))
    assert figure.get_suptitle() == "Algorithm E: 2 zeros"
    for ax in figure.axes:
        assert any(a <= -1 / 2 <= c and b <= -1 / 6 <= d for a, b, c, d in rectangles(ax, "live"))
        assert ax.get_xlim()[0] < -1 / 2 < ax.get_xlim()[1]
        assert artists(ax, "grid")
    assert len(rectangles(figure.axes[-1], "output cube")) == 2


@pytest.mark.parametrize(("equation", "outcome"), [("x - 1", "undecided"), ("x + 2", "0 zeros")])
def test_a_run_without_cubes_is_drawn_as_far_as_it_got(equation, outcome):
    with effort(bits=2000):
        assert plot_run(algorithm_e.steps(parse(equation))).get_suptitle() == f"Algorithm E: {outcome}"


def test_the_name_of_a_variable_stays_text_and_a_notebook_gets_an_image():
    (x,) = Polynomial.variables(1)
    figure = plot_zeros(zeros(C1Function.from_name(lambda k: [x], Box.unit(1), [r"$\nonsense$"])))
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_given_axes_are_drawn_on():
    ax = Figure().subplots()
    assert plot_zeros(zeros(PAIR), view=Box([(0, 1), (0, 1)]), ax=ax) is ax.figure
    assert ax.get_xlim() == near((0, 1), 0.05)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: plot_zeros(PAIR), "not C1Function"),
        (lambda: plot_zeros(zeros(PAIR), view=Box([(2, 3), (0, 1)])), "shows nothing"),
        (lambda: plot_portrait(zeros(PAIR), view=Box.unit(3)), "shows nothing"),
        (lambda: plot_zeros(zeros(PAIR), n0=0), "n0"),
        (lambda: plot_set([1, 2]), "not list"),
        (lambda: plot_set(Box.unit(1), accuracy=-1), "-1"),
        (lambda: plot_run(PAIR), "algorithm_e.steps"),
    ],
)
def test_bad_input_is_named(draw, message):
    with pytest.raises(CaraError, match=message):
        draw()


def test_a_run_in_three_variables_is_refused():
    with pytest.raises(InvalidInput, match="not in 3"):
        plot_run(algorithm_e.steps(parse(["x", "y", "z"])))


def test_a_missing_matplotlib_is_explained(monkeypatch):
    monkeypatch.setattr(plot, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match="need matplotlib"):
        plot_zeros(zeros(PAIR))


def test_importing_the_package_does_not_load_matplotlib():
    code = "import sys, cara_zeros.plot; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_line_of_equilibria_is_shaded():
    (ax,) = plot_portrait(equilibria("x' = abs(x) - x", (-1, 1))).axes
    assert artists(ax, "unresolved (continuum)")


def test_a_level_branch_is_not_magnified_into_its_rounding_errors():
    brusselator = ["x' = 1 - (b + 1)*x + x^2*y", "y' = b*x - x^2*y"]  # x is always 1
    (ax,) = plot.plot_diagram(bifurcations(brusselator, (0, 9), vary={"b": (1, 1.9)})).axes
    assert ax.get_xlabel() + ax.get_ylabel() == "bx"
    assert ax.get_ylim()[0] < 0.9 < 1.1 < ax.get_ylim()[1]
