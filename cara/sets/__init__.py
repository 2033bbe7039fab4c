"""Compact, open and closed sets, and the Hausdorff distance."""
