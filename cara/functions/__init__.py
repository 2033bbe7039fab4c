"""Continuous and C¹ functions, their names, and the operators on them."""

from cara.functions.calculus import c1_norm, integral, maximum, minimum, sup_norm
from cara.functions.function import C1_FUNCTIONS, CONTINUOUS_FUNCTIONS, C1Function, ContinuousFunction
from cara.functions.matrices import (
    MATRIX_FUNCTIONS,
    MatrixFunction,
    determinant,
    hilbert_schmidt_norm,
    jacobian,
    partial_derivative,
    row_sum_norm,
    spectral_norm,
)
from cara.functions.modulus import MODULI, Modulus, compose_moduli
from cara.functions.operators import (
    add_functions,
    c1_limit,
    compose,
    evaluate,
    family,
    multiply_functions,
    stack,
    uniform_limit,
)

__all__ = [
    "C1_FUNCTIONS",
    "CONTINUOUS_FUNCTIONS",
    "MATRIX_FUNCTIONS",
    "MODULI",
    "C1Function",
    "ContinuousFunction",
    "MatrixFunction",
    "Modulus",
    "add_functions",
    "c1_limit",
    "c1_norm",
    "compose",
    "compose_moduli",
    "determinant",
    "evaluate",
    "family",
    "hilbert_schmidt_norm",
    "integral",
    "jacobian",
    "maximum",
    "minimum",
    "multiply_functions",
    "partial_derivative",
    "row_sum_norm",
    "spectral_norm",
    "stack",
    "sup_norm",
    "uniform_limit",
]
