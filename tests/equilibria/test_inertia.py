"""Both proofs of the unstable dimension, on matrices whose spectrum is known by construction."""

import random
from fractions import Fraction

import pytest

from cara.arithmetic import Interval, Matrix, precision
from cara_zeros.equilibria.inertia import by_lyapunov, by_lyapunov_in_doubles, by_routh, determinant_sign
from support.spectra import disguised, jordan, rotation


def matrix(rows, radius=0):
    return Matrix([Interval(x - radius, x + radius) for x in row] for row in rows)


def random_blocks(rng):
    """Some blocks, and how many of their eigenvalues are on the right."""
    blocks, unstable = [], 0
    for _ in range(rng.randint(2, 4)):
        real = Fraction(rng.choice([-2, -1, 1, 2]), rng.choice([1, 1, 7]))
        blocks.append(rotation(real, rng.randint(1, 3)) if rng.random() < 0.4 else jordan(real, rng.randint(1, 3)))
        unstable += len(blocks[-1]) * (real > 0)
    return blocks, unstable


@pytest.mark.parametrize("seed", range(30))
def test_lyapunov_always_finds_the_count_and_routh_never_another(seed):
    blocks, unstable = random_blocks(random.Random(seed))
    with precision(200):
        a = matrix(disguised(*blocks, seed=seed))
        assert by_lyapunov(a, 60) == unstable
        assert by_routh(a) in (unstable, None)
        assert by_lyapunov_in_doubles(a) in (unstable, None)
        assert determinant_sign(a) == (-1) ** (len(a.rows) - unstable)


def test_routh_fails_where_eigenvalues_cancel_and_succeeds_where_they_do_not():
    with precision(100):
        assert by_routh(matrix(disguised([[1]], [[-1]], [[2]], [[-2]]))) is None
        assert by_routh(matrix(disguised([[1]], [[-3]], rotation(Fraction(1, 10**12), 2)))) == 3


@pytest.mark.parametrize("seed", range(20))
def test_nothing_is_proven_of_an_interval_matrix_that_holds_a_centre(seed):
    rng = random.Random(seed)
    blocks, _ = random_blocks(rng)
    radius = Fraction(1, 2 ** rng.choice([4, 20, 60]))
    # The midpoint is hyperbolic, so the guesses succeed and only the proof can refuse.
    rows = disguised(rotation(0, 1), *blocks, seed=seed)
    shifted = [[x + radius * Fraction(9, 10) * (i == j) for j, x in enumerate(row)] for i, row in enumerate(rows)]
    with precision(300):
        assert by_routh(matrix(shifted, radius)) is None
        assert by_lyapunov(matrix(shifted, radius), 150) is None
        assert by_lyapunov_in_doubles(matrix(shifted, radius)) is None


@pytest.mark.parametrize(("shift", "unstable"), [(0, 0), (1, 13), (Fraction(31, 10), 28)])
def test_doubles_find_the_count_for_a_long_chain(shift, unstable):
    """Its eigenvalues are shift - 2 + 2 cos(k pi/41), for k from 1 to 40."""
    steps = {0: shift - 2, 1: Fraction(5, 4), -1: Fraction(4, 5)}
    with precision(128):
        assert by_lyapunov_in_doubles(matrix([[steps.get(i - j, 0) for j in range(40)] for i in range(40)])) == unstable


def test_doubles_give_up_on_what_they_cannot_hold():
    with precision(128):
        for rows in ([[0, 0], [0, 1]], [[10**400, 0], [0, 1]], [[0, 1], [-1, 0]]):
            assert by_lyapunov_in_doubles(matrix(rows)) is None


def test_a_lyapunov_form_bears_wide_entries():
    with precision(64):
        assert by_lyapunov(matrix([[0, 1, 0], [1, 0, 0], [0, 0, -1]], Fraction(1, 20)), 20) == 1


def test_the_sign_of_a_determinant_is_not_guessed():
    with precision(64):
        assert determinant_sign(matrix([[1, 1], [1, Fraction(11, 10)]], Fraction(1, 10))) == 0
        assert determinant_sign(matrix([[0, 1], [1, 0]], Fraction(45, 100))) == -1
