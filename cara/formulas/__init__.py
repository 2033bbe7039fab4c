"""Expression graphs: parsing, differentiation, and evaluation on boxes."""

from cara.formulas import limits
from cara.formulas.assembler import Assembler
from cara.formulas.callables import default_variables
from cara.formulas.enclosure import Enclosure
from cara.formulas.excerpts import Passage, shown
from cara.formulas.formula import Formula
from cara.formulas.polynomials import parse_polynomial
from cara.formulas.program import Program
from cara.formulas.steps import Step
from cara.formulas.systems import System, parse_constant, parse_system

__all__ = [
    "Assembler",
    "Enclosure",
    "Formula",
    "Passage",
    "Program",
    "Step",
    "System",
    "default_variables",
    "limits",
    "parse_constant",
    "parse_polynomial",
    "parse_system",
    "shown",
]
