"""Compact, open and closed sets, and the Hausdorff distance."""

from cara.sets.compact import COMPACT_SETS, CompactSet
from cara.sets.operators import cartesian_product, distance, hausdorff_distance, hausdorff_limit, union

__all__ = [
    "COMPACT_SETS",
    "CompactSet",
    "cartesian_product",
    "distance",
    "hausdorff_distance",
    "hausdorff_limit",
    "union",
]
