"""Lemma 3.3, corrected: where f stretches short segments by a known factor."""

from fractions import Fraction

from cara.arithmetic import ceil_log2


def stretch_index(threshold: Fraction, bound: Fraction, dimension: int) -> int:
    """The least m ≥ 0 with 2**-m ≤ τ/(2·M^(d−1)): where |det Df| ≥ τ and ‖Df‖ ≤ M, Lemma 3.3′ holds with it."""
    return max(0, ceil_log2(2 * bound ** (dimension - 1) / threshold))
