"""The soft tests end on a tie, and each of their answers is true."""

from fractions import Fraction

import pytest

from cara import Box, C1Function, InvalidInput, Polynomial
from cara_zeros.bounds import soft_determinant, soft_size
from support.polynomial_maps import as_enclosures, as_formula, as_name

F = Fraction
X, Y = Polynomial.variables(2)
PARABOLA = [X**2 - F(1, 4), Y - X / 3]
PRESENTATIONS = [as_formula, as_name, as_enclosures]


@pytest.mark.parametrize("present", PRESENTATIONS)
def test_a_box_with_a_zero_even_at_its_corner_gives_a_true_witness(present):
    box, threshold = Box([("1/2", 1), ("1/6", 1)]), F(1, 10**6)
    witness = soft_size(present(PARABOLA, Box.unit(2)), box, threshold)
    assert witness.point in box
    assert max(abs(p(*witness.point)) for p in PARABOLA) <= witness.bound <= 2 * threshold


@pytest.mark.parametrize("present", PRESENTATIONS)
def test_a_box_on_which_the_map_is_large_gives_none(present):
    assert soft_size(present(PARABOLA, Box.unit(2)), Box([("-1/4", "1/4"), (-1, 1)]), F(1, 11)) is None


@pytest.mark.parametrize("present", PRESENTATIONS)
def test_the_determinant_is_told_from_a_threshold_and_a_tie_counts_as_small(present):
    f, box = present(PARABOLA, Box.unit(2)), Box([("1/3", 1), (-1, 1)])
    assert soft_determinant(f, box, F(33, 100)) is None
    witness = soft_determinant(f, box, F(2, 3))
    assert witness.point in box
    assert 2 * witness.point[0] <= witness.bound <= F(4, 3)


@pytest.mark.parametrize(
    ("box", "threshold", "message"),
    [(Box.unit(1), 0, "positive"), (Box([(0, 2)]), 1, "inside"), (Box.unit(2), 1, "inside"), ([(0, 1)], 1, "Box")],
)
def test_bad_input_is_refused(box, threshold, message):
    with pytest.raises(InvalidInput, match=message):
        soft_size(C1Function.parse("x"), box, threshold)
