"""The comparison of reals that always ends."""

from cara.arithmetic import ceil_log2
from cara.errors import InvalidInput
from cara.logic import select
from cara.names import DISCRETE, operator, product
from cara.reals.real import REALS, Real


@operator(product(REALS, REALS, REALS), DISCRETE, multivalued=True)
def soft_compare(x: Real, y: Real, tolerance: Real) -> bool:
    """True only if x > y, and False only if x < y + tolerance. Where both hold, either answer may come.

    It ends for every positive tolerance, also when x = y. The soft test of q at t in the paper of Graça and Zhong,
    "q > t or q ≤ 2t", is `soft_compare(q, t, t)`.

    Raises:
        InvalidInput: If the tolerance is a rational that is not positive.
    """
    gap = tolerance.exact
    if gap is None:
        return select(x > y, x < y + tolerance) == 0
    if gap <= 0:
        raise InvalidInput(f"the tolerance of soft_compare must be positive, not {tolerance}")
    # The approximation is off by gap/4 at most.
    return (x - y).approximate(ceil_log2(4 / gap)) > gap / 2
