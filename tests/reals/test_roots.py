import pickle
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from cara import Complex, InvalidInput, InvalidName, Real, SpaceMismatch, Undecided, effort, pi, sqrt
from cara.reals import any_sqrt, eigenvalues, polynomial_roots


def bare(q):
    return Real.from_name(lambda k: q + Fraction((-1) ** k, 2**k))


def expanded(roots):
    found = [Fraction(1)]
    for root in roots:
        found = [a - root * b for a, b in zip([0, *found], [*found, 0], strict=True)]
    return found


def exact_parts(numbers):
    return [(z.real.exact, z.imag.exact) for z in numbers]


TINY = Fraction(1, 10**25)


@pytest.mark.parametrize(
    "roots",
    [range(1, 13), [1] * 6, [0] * 4, [1, 1, 1 + TINY, 1 + TINY, 2], [TINY, 1 / TINY, 1 / TINY], [3]],
    ids=["Wilkinson", "sixfold", "zero", "close pairs", "far apart", "linear"],
)
def test_bare_coefficients_give_all_roots_with_multiplicity(roots):
    found = polynomial_roots([bare(3 * c) for c in expanded(roots)])
    for z, root in zip(sorted(z.name[120] for z in found), roots, strict=True):
        assert max(abs(z[0] - root), abs(z[1])) <= Fraction(1, 2**120)


def test_a_root_keeps_its_place_whichever_digits_are_asked_first():
    def roots():
        return polynomial_roots([bare(c) for c in expanded([1 - TINY, 1, 1 + TINY])])

    late = [z.digits(30) for z in roots()]
    again = roots()
    assert again[2].digits(2) == "1.00 + 0.00i"
    assert [z.digits(30) for z in again[::-1]] == late[::-1]
    assert len(set(late)) == 3


def test_rational_parts_of_roots_are_exact():
    assert exact_parts(polynomial_roots([-5, 13, -12, 4])) == [(1, Fraction(-1, 2)), (1, 0), (1, Fraction(1, 2))]
    assert exact_parts(polynomial_roots([1, 1, 1])) == [(Fraction(-1, 2), None)] * 2
    assert exact_parts(polynomial_roots([1, 0, 3, 0, 1])) == [(0, None)] * 4
    assert exact_parts(polynomial_roots([0, 0, sqrt(2) ** 2])) == [(0, 0)] * 2


def test_a_part_that_is_nearly_rational_is_not_taken_for_it():
    root = polynomial_roots([1, TINY**2, 0, 0, 1])[0]
    assert (root.real.exact, root.imag.exact) == (None, None)


def test_a_constant_has_no_roots_and_a_vanishing_leading_coefficient_is_refused():
    assert list(polynomial_roots([pi])) == []
    for coefficients in ([], [0], [1, 2, 0]):
        with pytest.raises(InvalidInput, match="the last must not be 0"):
            polynomial_roots(coefficients)
    for coefficients in ([bare(0)], [0, bare(0)], [1, 1, bare(0)]):
        with effort(bits=200), pytest.raises(Undecided, match="cannot be told from 0"):
            len(polynomial_roots(coefficients))


@pytest.mark.parametrize("p", [{0: -2, 2: 1}, np.poly1d([1, 0, -2]), np.polynomial.Chebyshev([0, 0, 1])])
def test_a_polynomial_in_another_form_is_not_taken_for_its_coefficients(p):
    with pytest.raises(SpaceMismatch, match=f"lists of complex numbers, not {type(p).__name__}"):
        polynomial_roots(p)


def test_coefficients_that_contradict_themselves_are_noticed():
    with pytest.raises(InvalidName):
        polynomial_roots([Real.from_name(lambda k: -1 if k < 40 else -4), 0, 1])[0].digits(30)


@pytest.mark.parametrize("entry", [Real, bare, lambda q: Complex(q, q * q / 9)], ids=["rational", "bare", "complex"])
def test_eigenvalues_agree_with_mpmath(entry):
    draw = random.Random(1).randint
    rows = [[entry(Fraction(draw(-9, 9), draw(1, 4))) for _ in range(6)] for _ in range(6)]
    with mpmath.workdps(50):
        expected = mpmath.eig(mpmath.matrix([[x.to_mpmath() for x in row] for row in rows]), right=False)
        found = [z.to_mpmath() for z in eigenvalues(rows)]
        assert all(min(abs(z - w) for z in found) < 1e-40 for w in expected)
        assert [round(z.real, 5) for z in found] == sorted(round(w.real, 5) for w in expected)


def test_a_large_matrix_has_the_eigenvalues_of_its_closed_form():
    rows = [[pi * (abs(i - j) == 1) for j in range(25)] for i in range(25)]
    with mpmath.workdps(40):
        for n, z in enumerate(eigenvalues(rows), 1):
            assert z.imag.exact == 0
            assert abs(z.real.approximate(100) + 2 * mpmath.pi * mpmath.cospi(mpmath.mpf(n) / 26)) < 1e-29


def test_rational_blocks_of_a_block_triangular_matrix_stay_exact():
    found = eigenvalues([[0, pi, 1], [0 * bare(1), pi, 0], [-4, bare(2), 0]])
    assert exact_parts(found) == [(0, -2), (0, 2), (None, 0)]
    assert found[2].real is pi


def test_a_defective_eigenvalue_comes_twice():
    assert exact_parts(eigenvalues([[3, 1], [-1, 1]])) == [(2, 0)] * 2
    assert [z.digits(5) for z in eigenvalues([[bare(3), 1], [-1, 1]])] == ["2.00000 + 0.00000i"] * 2


def test_exact_eigenvalues_pickle():
    assert pickle.loads(pickle.dumps(eigenvalues([[0, 2], [1, 0]])[1])).digits(8) == "1.41421356 + 0.00000000i"


def test_a_matrix_that_is_not_square_is_refused_at_once():
    with pytest.raises(InvalidInput, match="2 rows, and row 2 has length 1"):
        eigenvalues([[bare(1), 2], [3]])


@pytest.mark.parametrize(("x", "y"), [(-4, 0), (0, 0), (-4, TINY), (-TINY, 0), (0, -2), (9, 0)])
def test_any_sqrt_has_digits_everywhere(x, y):
    square = any_sqrt(Complex(bare(x), bare(y))) ** 2
    assert all(abs(a - b) <= Fraction(1, 2**150) for a, b in zip(square.name[150], (x, y), strict=True))


def test_any_sqrt_is_the_principal_root_away_from_the_cut():
    assert [any_sqrt(z).digits(1) for z in (-3 - 4j, -3 + 4j, -4)] == ["1.0 - 2.0i", "1.0 + 2.0i", "0.0 + 2.0i"]
