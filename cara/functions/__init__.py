"""Continuous and C¹ functions, their names, and the operators on them."""

from cara.functions.function import C1_FUNCTIONS, C1Function, ContinuousFunction

__all__ = ["C1_FUNCTIONS", "C1Function", "ContinuousFunction"]
