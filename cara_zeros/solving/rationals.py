"""Proving that coordinates of a zero of polynomials are the short rationals that they seem to be."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain

from cara import Polynomial, Real
from cara.formulas import AlgebraicPoint, algebraic_solutions
from cara_zeros.search.certificate import Certificate

_LARGEST_DENOMINATOR = 1000
_WIDEST = 1e-9  # in a wider side, such a rational may lie by chance
_WORK = 0.1


class Rationals:
    """For the zeros of one square system. With the guesses put in, it is mostly small enough for exact algebra."""

    def __init__(self, polynomials: Sequence[Polynomial]) -> None:
        self._polynomials = polynomials
        self._solved: dict[tuple[Fraction | None, ...], list[AlgebraicPoint]] = {}
        self._is_too_hard = False

    def of(self, certificate: Certificate) -> dict[int, Real]:
        """The coordinates that are proven to be rational, by axis. A complex variable has two axes."""
        near = [_guess(*side) for side in certificate.floats]
        is_real = len(near) == len(self._polynomials)
        guesses = near if is_real else [x if y == 0 else None for x, y in zip(near[::2], near[1::2], strict=True)]
        if all(guess is None for guess in guesses):
            return {}
        isolation = certificate.isolation
        bits = 8 - int(min(0, *(side.log2_width for side in isolation)))
        for point in self._zeros_with(tuple(guesses), is_real):
            parts = point.real if is_real else tuple(chain(*zip(point.real, point.imag, strict=True)))
            sides = zip((x.enclosure(bits) for x in parts), isolation, strict=True)
            if all(side.lo < own.lo and own.hi < side.hi for own, side in sides):  # there is no other zero there
                return {axis: x for axis, x in enumerate(parts) if x.exact is not None}
        return {}

    def _zeros_with(self, values: tuple[Fraction | None, ...], is_real: bool) -> list[AlgebraicPoint]:
        if values not in self._solved and not self._is_too_hard:
            pairs = zip(Polynomial.variables(len(values)), values, strict=True)
            planes = [x - value for x, value in pairs if value is not None]
            found = algebraic_solutions([*self._polynomials, *planes], real=is_real, work=_WORK)
            self._solved[values], self._is_too_hard = found or [], found is None
        return self._solved.get(values, [])


def _guess(lo: float, hi: float) -> Fraction | None:
    guess = Fraction((lo + hi) / 2).limit_denominator(_LARGEST_DENOMINATOR)
    return guess if hi - lo < _WIDEST and lo <= guess <= hi else None
