"""Sierpinski and Kleenean truth values, and choice among them."""

from cara.logic.choice import exists, select
from cara.logic.truth import KLEENEANS, SIERPINSKI, Kleenean, Sierpinski

__all__ = ["KLEENEANS", "SIERPINSKI", "Kleenean", "Sierpinski", "exists", "select"]
