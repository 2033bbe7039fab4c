"""Every zero of a real system, counted and located with proof."""

from cara_zeros.zero_set import Cubes, Survey, ZeroSet, survey, zeros

__all__ = ["Cubes", "Survey", "ZeroSet", "survey", "zeros"]
