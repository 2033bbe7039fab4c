"""The number of complex zeros of polynomials, from the leading monomials of a Gröbner basis."""

from collections.abc import Generator, Sequence

from flint import fmpz_mpoly_ctx

from cara.arithmetic.exact.groebner import Basis, cleared
from cara.arithmetic.exact.quotient import is_finite, standard_monomials
from cara.arithmetic.exact.work import TooLarge, Work
from cara.arithmetic.polynomial import Polynomial, to_flint

_UNITS_IN_A_SECOND = 10**6


def count_complex_zeros(polynomials: Sequence[Polynomial], most_seconds: float) -> Generator[float, None, int | None]:
    """Count the common zeros of some polynomials, with multiplicities, in short steps that a caller can put off.

    After each step it yields the work so far, as a guess in seconds that does not depend on the machine. It returns
    the number; or None if that is infinite, or if the work would pass `most_seconds`, which must be finite.
    """
    dimension = max(p.dimension for p in polynomials)
    ring, work = fmpz_mpoly_ctx.get(("x", dimension), "degrevlex"), Work(most_seconds * _UNITS_IN_A_SECOND)
    basis = Basis((cleared({key: to_flint(c) for key, c in p.terms.items()}, ring) for p in polynomials), work)
    try:
        while basis.grow():
            yield most_seconds - work.left / _UNITS_IN_A_SECOND
        return len(standard_monomials(basis, dimension, work)) if is_finite(basis, dimension) else None
    except TooLarge:
        return None
