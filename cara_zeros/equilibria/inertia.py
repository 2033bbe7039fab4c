"""How many eigenvalues lie to the right of the imaginary axis, for every matrix of an interval matrix at once.

There are two proofs, and either shows that no eigenvalue lies on the axis. Routh's table costs little, however the
matrix is scaled and however near the axis an eigenvalue is, but a pivot vanishes when two eigenvalues sum to zero, and
in high dimensions it needs narrow entries. A Lyapunov form exists for every hyperbolic matrix and bears wide entries.

All functions here compute at the working precision.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import pairwise, zip_longest
from typing import Any

from cara.arithmetic import Interval, Matrix

_ZERO = Interval(0)
_SQUARINGS = 8
_ITERATIONS_IN_DOUBLES = 60


def _sign(x: Interval) -> int:
    """1 or −1 if that is the sign of every point; else 0."""
    return 0 if x.has_zero else 1 if x.exceeds(_ZERO) else -1


def determinant_sign(matrix: Matrix) -> int:
    """The sign of the determinant, or 0 if it is not proven."""
    if sign := _sign(matrix.determinant()):
        return sign
    inverse = matrix.approximate_inverse()
    if inverse is None:
        return 0
    # If a power of I − YA has a norm below 1, every eigenvalue of YA is within 1 of 1, so det YA > 0.
    power = (inverse @ matrix).defect()
    for _ in range(_SQUARINGS):
        power @= power
    return _sign(inverse.determinant()) if power.norm().precedes(1) else 0


def by_routh(matrix: Matrix) -> int | None:
    """The count as the sign changes in the first column of Routh's table; None if a pivot may be zero."""
    coefficients = matrix.characteristic_polynomial()[::-1]
    upper, lower, signs = coefficients[0::2], coefficients[1::2], [1]
    while lower:
        if lower[0].has_zero:
            return None
        signs.append(_sign(lower[0]))
        ratio = upper[0] / lower[0]
        upper, lower = lower, [a - ratio * b for a, b in zip_longest(upper[1:], lower[1:], fillvalue=_ZERO)]
    return sum(a != b for a, b in pairwise(signs))


def by_lyapunov(matrix: Matrix, iterations: int) -> int | None:
    """The count from a symmetric H with AᵀH + HA positive definite; None if `iterations` steps find no such H.

    By the inertia theorem of Ostrowski and Schneider, A then has as many eigenvalues on the right as H.
    """
    size = len(matrix.rows)
    guess = _sign_and_gramian(matrix, size, iterations)
    if guess is None:
        return None
    sign, gramian = guess
    half = _scalar(-1, size) @ _points(gramian @ sign)
    # Rounding leaves H as an interval matrix. It contains the symmetric matrix half + halfᵀ, for which all this holds.
    form = half + half.transposed()
    return _positive_eigenvalues(form.rows) if _is_lyapunov_form(form, matrix, sign) else None


def by_lyapunov_in_doubles(matrix: Matrix) -> int | None:
    """As `by_lyapunov`, with NumPy's guesses. For a large matrix it is far quicker, unless doubles fall short."""
    import numpy

    def exactly(array: Any) -> Matrix:
        return Matrix([Interval.from_floats(x, x) for x in row] for row in array.tolist())

    sign = numpy.array([[float(entry.lo) for entry in row] for row in matrix.rows])
    gramian = numpy.eye(len(sign))
    with numpy.errstate(all="ignore"):
        try:
            for _ in range(_ITERATIONS_IN_DOUBLES):  # as in `_sign_and_gramian`
                inverse, c = numpy.linalg.inv(sign), numpy.exp(-numpy.linalg.slogdet(sign)[1] / len(sign))
                step = (c * sign + inverse / c) / 2 - sign
                sign, gramian = sign + step, (c * gramian + inverse.T @ gramian @ inverse / c) / 2
                if not abs(step).max() > 1e-9 * abs(sign).max():
                    break
            half = gramian @ sign / 2
            values, vectors = numpy.linalg.eigh(symmetric := half + half.T)
        except numpy.linalg.LinAlgError:
            return None
        vectors = vectors / numpy.sqrt(abs(values))
    if not all(numpy.isfinite(array).all() for array in (sign, symmetric, vectors)):
        return None
    form, basis, signs = exactly(symmetric), exactly(vectors), exactly(numpy.diag(numpy.where(values > 0, 1.0, -1.0)))
    # A symmetric matrix that is less than 1 from a diagonal of ±1 has its inertia, and so has H, by Sylvester's law.
    if _is_lyapunov_form(form, matrix, exactly(sign)) and (basis.transposed() @ form @ basis - signs).norm().precedes(
        1
    ):
        return int((values > 0).sum())
    return None


def _is_lyapunov_form(form: Matrix, matrix: Matrix, sign: Matrix) -> bool:
    """Whether AᵀH + HA is proven to be positive definite, for a symmetric H.

    The guess aims at I + SᵀS, which is at least I whatever S is. For a symmetric matrix the row sum norm bounds the
    spectral norm, so a miss of less than 1 suffices.
    """
    derivative = matrix.transposed() @ form + form @ matrix
    return (derivative - sign.transposed() @ sign).defect().norm().precedes(1)


def _positive_eigenvalues(rows: list[list[Interval]]) -> int | None:
    """Of a symmetric matrix, as its positive pivots: by Sylvester's law, elimination by congruences keeps the count."""
    positive = 0
    while rows:
        axes = range(len(rows))
        _, i, j = max((rows[i][j].log2_magnitude + 3 * (i == j), i, j) for i in axes for j in axes[i:])
        if i != j:  # the whole diagonal is small, so bring the largest entry onto it
            rows[i] = [a + b for a, b in zip(rows[i], rows[j], strict=True)]
            for row in rows:
                row[i] += row[j]
        column = [row.pop(i) for row in rows]
        pivot, pivot_row = column.pop(i), rows.pop(i)
        if pivot.has_zero:
            return None
        positive += pivot.exceeds(_ZERO)
        ratios = [entry / pivot for entry in column]
        rows = [[a - r * b for a, b in zip(row, pivot_row, strict=True)] for row, r in zip(rows, ratios, strict=True)]
    return positive


def _sign_and_gramian(matrix: Matrix, size: int, iterations: int) -> tuple[Matrix, Matrix] | None:
    """Guesses of S = sign(A) and of a G for which H = (SᵀG + GS)/2 has AᵀH + HA = I + SᵀS.

    This is Roberts' iteration A ← (cA + (cA)⁻¹)/2, G ← (cG + A⁻ᵀGA⁻¹/c)/2, where c scales the determinant to about 1.
    Solving AᵀH + HA = I instead would be singular for diag(1, −1).
    """
    sign, history = _points(matrix), []
    for _ in range(iterations):
        inverse, determinant = sign.approximate_inverse(), sign.determinant()
        if inverse is None or determinant.has_zero or not determinant.is_bounded:
            return None
        shift = int(determinant.log2_magnitude / (size + 1))
        forward, backward = _scalar(-shift - 1, size), _scalar(shift - 1, size) @ inverse
        history.append((forward, backward, inverse))
        sign = forward @ sign + backward
        if (abs(determinant) - 1).log2_magnitude < -8 and _is_involution(sign):
            break
    else:
        return None
    gramian = _scalar(0, size)
    for forward, backward, inverse in history:
        gramian = forward @ gramian + inverse.transposed() @ gramian @ backward
    return _points(sign), gramian


def _is_involution(matrix: Matrix) -> bool:
    """Whether S² is so near I that the error, magnified by the size of S, will not matter."""
    return (matrix @ matrix).defect().norm().log2_magnitude < -12 - 2 * matrix.norm().log2_magnitude


def _points(matrix: Matrix) -> Matrix:
    return Matrix([entry.midpoint() for entry in row] for row in matrix.rows)


@lru_cache(maxsize=64)
def _scalar(exponent: int, size: int) -> Matrix:
    """2**exponent times the identity."""
    diagonal = Interval(Fraction(2) ** exponent)
    return Matrix([diagonal if i == j else _ZERO for j in range(size)] for i in range(size))
