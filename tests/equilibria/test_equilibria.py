"""Theorem 1.1: each equilibrium with its index and its stability."""

from fractions import Fraction

import pytest

from cara import Ball, Box, C1Function, Polynomial, Undecided, effort, sqrt
from cara.functions import C1_FUNCTIONS
from cara_zeros import equilibria, survey, zeros
from cara_zeros.equilibria import classify
from support.polynomial_maps import as_enclosures, as_formula, as_name
from support.spectra import disguised, jordan, rotation

TINY = Fraction(1, 10**30)
X, Y = Polynomial.variables(2)


def linear(rows):
    """The field A·(x − (1/3, ..., 1/3)) and the unit cube."""
    xs = Polynomial.variables(len(rows))
    return [sum(a * (x - Fraction(1, 3)) for a, x in zip(row, xs, strict=True)) for row in rows], Box.unit(len(rows))


def facts(f):
    return [(q.index, q.unstable_dimension, q.kind) for q in equilibria(f)]


@pytest.mark.parametrize("present", [as_formula, as_name, as_enclosures])
def test_the_lorenz_system_has_unstable_dimensions_2_1_2(present):
    x, y, z = Polynomial.variables(3)
    field = [10 * (y - x), x * (28 - z) - y, x * y - Fraction(8, 3) * z]
    found = equilibria(present(field, Box([(-30, 30), (-30, 30), (-5, 50)])))
    assert [(q.index, q.unstable_dimension) for q in found] == [(-1, 2), (1, 1), (-1, 2)]
    assert found[2].point[0].digits(20) == sqrt(72).digits(20)


@pytest.mark.parametrize("present", [as_formula, as_name])
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([[-2]], (-1, 0, "sink")),
        ([[3]], (1, 1, "source")),
        ([[1, 0], [0, -1]], (-1, 1, "saddle")),
        ([[-1, 1], [0, -2]], (1, 0, "sink (node)")),
        ([[1, 1], [0, 2]], (1, 2, "source (node)")),
        (rotation(-1, 2), (1, 0, "sink (focus)")),
        (rotation(Fraction(1, 10**9), 1), (1, 2, "source (focus)")),
        (rotation(0, 1), (1, None, "undecided")),
        (disguised(jordan(-1, 3)), (-1, 0, "sink")),
        (disguised([[1]], [[-1]], [[1]], [[-1]]), (1, 2, "saddle")),
        (disguised(rotation(0, 1), [[-1]]), (-1, None, "undecided")),
    ],
)
def test_linear_fields_get_the_kind_of_their_spectrum(present, rows, expected):
    assert facts(present(*linear(rows))) == [expected]


@pytest.mark.parametrize(("a", "kind"), [(-TINY, "sink (focus)"), (0, "undecided"), (TINY, "source (focus)")])
def test_c9_a_centre_is_counted_between_its_sinks_and_its_sources(a, kind):
    assert [q.kind for q in equilibria(as_formula([a * X - Y, X + a * Y], Box.unit(2)))] == [kind]


def test_a_double_eigenvalue_is_a_node_only_where_that_is_proven():
    assert facts(as_formula(*linear(jordan(-1, 2)))) == [(1, 0, "sink (node)")]
    assert facts(as_name(*linear(jordan(-1, 2)))) == [(1, 0, "sink")]


@pytest.mark.parametrize(
    ("blocks", "unstable"),
    [
        ([rotation(TINY**5, 1)], 2),
        ([rotation(-TINY, 1), [[1]]], 1),
        ([rotation(TINY, 1), rotation(-TINY, 1)], 2),
        ([[[TINY]], [[-TINY]], [[1]], [[-1]]], 2),
        ([jordan(1, 14), jordan(-1, 14), [[2]], [[-2]]], 15),
        ([rotation(TINY, 1), *([[-k]] for k in range(1, 29))], 2),
        ([rotation(0, 1), *([[-k]] for k in range(1, 29))], None),
    ],
    ids=["nearly a centre", "in space", "mirrored", "stiff", "30 defective", "30 nearly a centre", "30 centre"],
)
def test_hard_spectra(blocks, unstable):
    (q,) = equilibria(as_formula(*linear(disguised(*blocks))))
    assert q.unstable_dimension == unstable


def test_the_scale_of_the_variables_does_not_matter():
    rows = disguised([[1]], [[-1]], rotation(-1, 1))
    scaled = [[a * Fraction(10) ** (6 * (i - j)) for j, a in enumerate(row)] for i, row in enumerate(rows)]
    assert facts(as_formula(*linear(scaled))) == [(-1, 1, "saddle")]


def test_more_effort_tells_a_slower_spiral_from_a_centre():
    f = C1Function.parse(["x/3 + 10^-400*x - y", "x - y/3"])
    assert facts(f) == [(1, None, "undecided")]
    with effort(bits=2**19):
        assert facts(f) == [(1, 2, "source (focus)")]


def test_a_centre_is_given_up_even_with_unlimited_effort():
    with effort(unlimited=True):
        found = facts(C1Function.parse(["y", "-sin(x)"], {"x": (-4, 4), "y": (-1, 1)}))
    assert found == [(-1, 1, "saddle"), (1, None, "undecided"), (-1, 1, "saddle")]


def test_a_name_is_read_little_further_than_the_count_needs():
    counted, classified, centre = (as_name(*linear(rotation(real, 1))) for real in (-1, -1, 0))
    assert zeros(counted).count == len(equilibria(classified)) == len(equilibria(centre)) == 1
    assert max(classified.terms_read) <= max(counted.terms_read) + 6
    assert max(centre.terms_read) <= 72


@pytest.mark.parametrize("length", range(9, 30, 4))
def test_a_name_that_ends_still_gives_the_index_of_a_centre(length):
    f = as_name([Y, X**2 - Fraction(1, 4)], Box.unit(2), length=length)
    assert facts(f) == [(1, None, "undecided"), (-1, 1, "saddle")]


def test_the_zeros_of_an_incomplete_survey_can_be_classified_when_time_is_up():
    f = C1Function.parse("x^2 - x")
    found = survey(f)
    with effort(seconds=0):
        assert [classify(f, zero).kind for zero in (*found.zeros, *found.boundary_zeros)] == ["sink", "source"]


def test_only_the_equilibria_in_a_ball_are_listed():
    f = C1Function.parse(["x*(x - 0.9)", "y - x"])
    assert [q.kind for q in equilibria(f, within=Ball.unit(2))] == ["saddle"]


def test_the_operator_is_lazy_and_has_a_realizer():
    f = as_name(*linear([[1, 0], [0, -1]]))
    name = equilibria.realize(C1_FUNCTIONS.name(f))
    assert f.terms_read == ()
    (q,) = equilibria.codomain.point(name)
    assert (q.kind, q.index, q.point[1].digits(5)) == ("saddle", -1, "0.33333")


def test_an_uncountable_zero_set_is_undecided_and_displays_why():
    found = equilibria(C1Function.parse(["x*y", "-x*y*(1 + y^2)"]))
    with pytest.raises(Undecided, match="line of steady states"):
        len(found)
    assert "line of steady states" in repr(found)


def test_the_table_escapes_its_text_and_sums_up_a_long_list():
    marked = C1Function.from_name(lambda _: [-Polynomial.variables(1)[0]], Box.unit(1), ["<b>&"])
    html = equilibria(marked)._repr_html_()
    assert "&lt;b&gt;&amp;" in html
    assert "<b>" not in html
    lines = repr(equilibria(C1Function.parse("sin(x)", {"x": (1, 160)}))).splitlines()
    assert lines[0] == "50 equilibria: 25 × sink, 25 × source. The first 40:"
    assert len(lines) == 42


def test_the_count_is_a_number_and_still_the_method_of_a_sequence():
    found = equilibria(["x' = x - x^3"])
    assert (found.count, f"{found.count}", found.count(found[0]), found.count(None)) == (3, "3", 1, 0)
