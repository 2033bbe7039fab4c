"""Limits of sequences of reals that converge at a known rate."""

from cara.arithmetic import Interval, precision
from cara.names import Name, operator, sequences
from cara.reals.real import REALS, Real


@operator(sequences(REALS), REALS)
def limit(terms: Name[Real]) -> Real:
    """The number x with |terms(k) − x| ≤ 2**-k for all k: `limit(lambda k: ...)`."""

    def enclose(bits: int) -> Interval:
        near = terms[bits + 2].enclosure(bits + 2)
        with precision(bits + int(max(0, near.log2_magnitude)) + 64):
            return near + Interval.error(bits + 2)

    return Real.from_enclosures(enclose)
