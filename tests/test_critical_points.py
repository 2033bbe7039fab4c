import pickle
from collections import Counter

import pytest
from mpmath import mp

from cara import Ball, C1Function, InvalidInput, SpaceMismatch
from cara_zeros import critical_points
from support.closeness import is_near, smooth_name_only

parse = C1Function.parse


@pytest.mark.parametrize("given", [lambda f: f, smooth_name_only], ids=["formula", "name"])
def test_himmelblaus_function_has_four_minima_four_saddles_and_a_maximum(given):
    found = critical_points(given(parse("(x^2 + y - 11)^2 + (x + y^2 - 7)^2", (-5, 5))))
    assert Counter(q.kind for q in found) == {"minimum": 4, "saddle": 4, "maximum": 1}
    assert all(is_near(q.value, 0, 20) for q in found if q.kind == "minimum")


def test_the_index_counts_the_directions_that_fall():
    (q,) = critical_points(parse("x*y - z^2 + 1"))
    assert (q.kind, q.index) == ("saddle", 2)


def test_a_very_flat_direction_is_still_classified():
    assert [q.kind for q in critical_points(parse("x^2 - y^2/10^400"))] == ["saddle"]


def test_only_those_within_a_ball_are_listed():
    found = critical_points(parse("sin(x)", (0, 10)), within=Ball((5,), 1))
    assert is_near(found[0].point[0], lambda: 3 * mp.pi / 2)
    assert repr(found).startswith("1 critical point\n")
    assert repr(found).endswith("minimum")


def test_other_functions_are_refused():
    with pytest.raises(InvalidInput, match="one component"):
        critical_points(parse(["x", "y"]))
    with pytest.raises(SpaceMismatch, match="not known to be smooth"):
        critical_points(C1Function.from_name(parse("x^2").name, parse("x").box))


def test_critical_points_can_be_pickled():
    found = pickle.loads(pickle.dumps(critical_points(parse("x^3/3 - x/4"), within=Ball(["1/2"], "1/4"))))
    assert [(q.point[0].digits(3), q.kind) for q in found] == [("0.500", "minimum")]


def test_they_have_a_count_as_the_other_results_have():
    assert critical_points(C1Function.parse("x^3 - x", (-1, 1))).count == 2
