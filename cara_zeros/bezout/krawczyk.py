"""Krawczyk's test on products of complex discs, in doubles with a bound of all rounding errors.

Let D be the product of the discs of radii r round z, Y any matrix, and B ≥ |I − Y·Df| on D, entry by entry. If
|Y·f(z)| ≤ r/16 and B·r ≤ r/2, then x − Y·f(x) maps D into itself and halves distances, measured in units of r. So f has
exactly one zero in D. It is regular, and within r/8 of z.

Only +, −, × and √ of doubles enter the proof, and BLAS does not. Each errs by at most 2⁻⁵² of its result in any mode of
rounding, or else by at most 2⁻¹⁰²², where it underflows. The test asks for twice what is needed, which covers the
roundings in sums and products of bounds. A comparison with NaN is false, and then nothing is claimed.
"""

from typing import NamedTuple

import numpy as np

from cara_zeros.bezout.monomials import Array, FloatSystem, Monomials, solved

_UNIT = 2.0**-52
_UP = 1 + 2.0**-48
_LARGEST_BITS = 300  # of a monomial and of an entry of Y, which is all that can magnify an underflow
_UNDERFLOW = 2.0**-600  # so this is more than all underflows in one entry, magnified by either
_LEAST_RADIUS = 2.0**-200
_LEAST_RELATIVE_RADIUS = 2.0**-46


class Discs(NamedTuple):
    """Products of discs, a row for each.

    Attributes:
        centres: Their centres.
        radii: Their radii, which are at least 2⁻⁴⁶ of the centres, so that those can be moved by r/4 within r/32.
        proven: Whether each holds exactly one zero, which is regular and within an eighth of the radii of its centre;
            and that zero is real if the centre is, and otherwise is not.
    """

    centres: Array
    radii: Array
    proven: Array


def proven_discs(system: FloatSystem, guesses: Array) -> Discs:
    """Discs round some guesses. The coefficients of the system are at most 1."""
    centres, radii, proven = _tested(system, guesses.copy())
    # A disc with a real centre holds the conjugate of its zero too, so its only zero is real.
    meets_reals = (np.abs(centres.imag) <= radii).all(axis=1)
    if meets_reals.any():
        centres[meets_reals], radii[meets_reals], proven[meets_reals] = _tested(system, centres[meets_reals].real + 0j)
    return Discs(centres, radii, proven)


def _tested(system: FloatSystem, z: Array) -> Discs:
    count, n = z.shape
    degree, size, identity = int(system.degrees.max()), _modulus(z), np.eye(n)
    # A term meets at most 3 units of error in each complex product, 2 from its coefficient, and 1 in each sum.
    # The product with Y adds less than 2·(n + 2). The factor 2 covers the products of errors.
    error = 2 * (3 * degree + 2 + system.most_terms + 2 * (n + 2)) * _UNIT
    value, jacobian = _sum(system.values, z), _sum(system.slopes, z).reshape(count, n, n)
    inverse = solved(jacobian, np.broadcast_to(identity, jacobian.shape))
    weights = _modulus(inverse)

    blur = error * _majorant(system.values, size) + _UNDERFLOW
    step = _modulus(_times(inverse, value)) + _times(weights, blur) + _UNDERFLOW
    radii = 32 * (step + 2.0**-16 * step.max(axis=1, keepdims=True)) + _LEAST_RELATIVE_RADIUS * size + _LEAST_RADIUS

    # With |p| for p with the absolute values of its coefficients, |p(x) − p(z)| ≤ |p|(a + r) − |p|(a) if |z| ≤ a.
    # Of the multiples of the error, two are for that difference, and one is for Y·Df(z).
    reach = (size + radii) * _UP
    inner, outer = (_majorant(system.slopes, x).reshape(count, n, n) for x in (size, reach))
    variation = np.abs(outer - inner) + 4 * error * outer + _UNDERFLOW
    defect = _modulus(identity - np.einsum("pij,pjk->pik", inverse, jacobian)) + _UNDERFLOW
    image = _times(defect, radii) + _times(weights, _times(variation, radii) + _UNDERFLOW)

    bits = np.frexp(reach)[1].max(axis=1)
    tame = np.isfinite(reach).all(axis=1) & (weights <= 2.0**_LARGEST_BITS).all(axis=(1, 2))
    return Discs(z, radii, tame & (degree * bits <= _LARGEST_BITS) & (image <= radii / 4).all(axis=1))


def _modulus(z: Array) -> Array:
    """An upper bound of |z|. The last term is for squares that underflow."""
    return np.asarray(np.sqrt(z.real * z.real + z.imag * z.imag) * _UP + 2.0**-500)


def _sum(polynomials: Monomials, z: Array) -> Array:
    parts = np.einsum("km,mp->kp", polynomials.coefficients, polynomials.table(z).view(float), order="C")
    return np.asarray(parts.view(complex).T)


def _majorant(polynomials: Monomials, sizes: Array) -> Array:
    return np.asarray(np.einsum("km,mp->kp", np.abs(polynomials.coefficients), polynomials.table(sizes)).T)


def _times(matrices: Array, vectors: Array) -> Array:
    return np.asarray(np.einsum("pij,pj->pi", matrices, vectors))


def crowds(centres: Array, radii: Array) -> Array:
    """A number for each of some proven discs. Discs with different numbers have different zeros.

    On each real axis the shadows of the zeros fall into runs with gaps between them. Equal zeros share all their runs.
    """
    centres, reach = np.concatenate([centres.real, centres.imag], axis=1), np.tile(radii / 4, 2)
    runs = np.zeros(centres.shape, int)
    for axis, (lower, upper) in enumerate(zip((centres - reach).T, (centres + reach).T, strict=True)):
        order = np.argsort(lower)
        gaps = lower[order][1:] > np.maximum.accumulate(upper[order])[:-1]
        runs[order[1:], axis] = np.cumsum(gaps)
    return np.asarray(np.unique(runs, axis=0, return_inverse=True)[1].ravel())
