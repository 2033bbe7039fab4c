"""All complex zeros of a square polynomial system, by a bound of their number. Importing it does not load NumPy.

Equations of degrees d₁, …, dₙ have at most d₁⋯dₙ isolated zeros. If that many are regular, there is no other zero,
isolated or not. So it suffices to guess that many, to prove each, and to prove that they are distinct.

With zeros at infinity, Bézout's bound is too high. Taking out a variable may lower it enough. If not, a Gröbner basis
gives the number, and the same guesses and proofs follow.
"""

from cara_zeros.bezout.bound import MOST_VARIABLES, is_rational
from cara_zeros.bezout.zeros import Attempt, ComplexZero

__all__ = ["MOST_VARIABLES", "Attempt", "ComplexZero", "is_rational"]
