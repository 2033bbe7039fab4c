"""Polynomial maps whose zeros are known by construction, and the ways to present one map to an operator."""

import random
from fractions import Fraction
from math import prod

from cara import Box, C1Function, Polynomial


def planted(seed, dimension):
    """Polynomials, a box off every grid, and all their zeros in it, which are interior and invertible.

    Equation i says that x_i − c·x_(i−1)² is one of a few numbers. Adding multiples of one equation to another then
    hides that structure and keeps the zeros.
    """
    rng = random.Random(seed)
    variables = Polynomial.variables(dimension)
    equations, points = [], [()]
    for axis, x in enumerate(variables):
        bend = Fraction(rng.randint(-2, 2), 4) if axis else 0
        roots = [Fraction(k, 4) for k in rng.sample(range(-5, 6), rng.randint(1, 4 - max(1, dimension - 1)))]
        equations.append(prod(x - bend * variables[axis - 1] ** 2 - root for root in roots))
        points = [(*point, root + (bend * point[-1] ** 2 if axis else 0)) for point in points for root in roots]
    for _ in range(dimension * (dimension > 1)):
        i, j = rng.sample(range(dimension), 2)
        equations[i] += equations[j] * Fraction(rng.choice([-2, -1, 1, 2]), 3)
    # The zeros are dyadic, so none lies on a face at an odd number of sevenths.
    box = Box([(Fraction(-rng.choice([5, 9]), 7), Fraction(rng.choice([5, 9]), 7)) for _ in variables])
    return equations, box, sorted(point for point in points if point in box)


def as_formula(polynomials, box):
    names = [f"x{i + 1}" for i in range(box.dimension)]
    return C1Function.parse([p.text(names) for p in polynomials], dict(zip(names, box.bounds, strict=True)))


def as_name(polynomials, box, seed=0, length=None):
    """A bare name whose terms use 99% of their allowance, each in another way. It ends after `length` terms."""

    def term(k):
        rng = random.Random(f"{seed} {k}")
        return [p + _noise(rng, box) * Fraction(99, 100 * 2**k) for p in polynomials]

    return C1Function.from_name(term if length is None else map(term, range(length)), box)


def _noise(rng, box):
    """A constant and a power of one variable, of C¹ norm at most 1 on the box."""
    axis, power, share = rng.randrange(box.dimension), rng.randint(1, 4), Fraction(rng.randint(0, 4), 4)
    reach = max(map(abs, box.bounds[axis]))
    wave = Polynomial.variables(box.dimension)[axis] ** power / (reach**power + power * reach ** (power - 1))
    return wave * share * rng.choice([-1, 1]) + (1 - share) * rng.choice([-1, 1])


def as_enclosures(polynomials, box):
    """A map that answers `enclose`, and has neither a formula nor a name of its own."""
    f = as_formula(polynomials, box)

    def enclose(cell, accuracy):
        found = f.enclose_jacobian(cell, accuracy)
        return [[value, *row] for value, row in zip(found.values, found.jacobian, strict=True)]

    return C1Function.from_enclosures(enclose, box)
