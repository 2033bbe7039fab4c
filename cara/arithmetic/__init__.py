"""Finite objects with proven arithmetic: rationals, intervals, boxes, polynomials and matrices, on Arb and FLINT."""

from cara.arithmetic.balls import precision, released
from cara.arithmetic.box import Ball, Box, Cell
from cara.arithmetic.exact.counting import count_complex_zeros
from cara.arithmetic.expansions import expansion
from cara.arithmetic.interval import WHOLE_LINE, Interval, dyadic_ends
from cara.arithmetic.matrix import Matrix
from cara.arithmetic.operand import Operand, apply
from cara.arithmetic.operations import FUNCTIONS, OPERATIONS, Operation
from cara.arithmetic.polynomial import Polynomial
from cara.arithmetic.ranges import Regularity
from cara.arithmetic.rationals import Rational, ceil_log2, exact_text, fraction_text, rational, scaled_text
from cara.arithmetic.roots import real_roots
from cara.arithmetic.taylor import TaylorForm

__all__ = [
    "FUNCTIONS",
    "OPERATIONS",
    "WHOLE_LINE",
    "Ball",
    "Box",
    "Cell",
    "Interval",
    "Matrix",
    "Operand",
    "Operation",
    "Polynomial",
    "Rational",
    "Regularity",
    "TaylorForm",
    "apply",
    "ceil_log2",
    "count_complex_zeros",
    "dyadic_ends",
    "exact_text",
    "expansion",
    "fraction_text",
    "precision",
    "rational",
    "real_roots",
    "released",
    "scaled_text",
]
