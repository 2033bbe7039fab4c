"""Rational matrices with a chosen spectrum."""

import random
from fractions import Fraction


def jordan(eigenvalue, size):
    return [[eigenvalue if i == j else int(j == i + 1) for j in range(size)] for i in range(size)]


def rotation(real, imaginary):
    return [[real, -imaginary], [imaginary, real]]


def disguised(*blocks, seed=0):
    """A matrix similar to the block diagonal one, through random shears."""
    rng, size, rows = random.Random(seed), sum(map(len, blocks)), []
    for block in blocks:
        before = len(rows)
        rows += [[Fraction(x) for x in [0] * before + row + [0] * (size - before - len(row))] for row in block]
    for _ in range(2 * size):
        (i, j), factor = rng.sample(range(size), 2), Fraction(rng.choice([-1, 1, 2]), 3)
        rows[i] = [a + factor * b for a, b in zip(rows[i], rows[j], strict=True)]
        for row in rows:
            row[j] -= factor * row[i]
    return rows
