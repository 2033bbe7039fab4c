"""Expression graphs: parsing, differentiation, and evaluation on boxes."""

from cara.formulas import limits
from cara.formulas.algebraic import AlgebraicPoint, algebraic_solutions
from cara.formulas.branches import Condition, where
from cara.formulas.complex_parts import IMAGINARY_UNIT
from cara.formulas.enclosure import Enclosure
from cara.formulas.formula import Formula
from cara.formulas.guesses import simple_numbers
from cara.formulas.program import Program
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.excerpts import Passage, shown
from cara.formulas.reading.floats import computed_floats
from cara.formulas.reading.parameters import VARIED
from cara.formulas.reading.polynomials import parse_polynomial
from cara.formulas.reading.question_reader import parse_question
from cara.formulas.reading.questions import Question, Range
from cara.formulas.reading.signatures import default_variables
from cara.formulas.reading.systems import System, parse_constant, parse_system
from cara.formulas.steps import RATIONAL_OPERATIONS, Step

__all__ = [
    "IMAGINARY_UNIT",
    "RATIONAL_OPERATIONS",
    "VARIED",
    "AlgebraicPoint",
    "Assembler",
    "Condition",
    "Enclosure",
    "Formula",
    "Passage",
    "Program",
    "Question",
    "Range",
    "Step",
    "System",
    "algebraic_solutions",
    "computed_floats",
    "default_variables",
    "limits",
    "parse_constant",
    "parse_polynomial",
    "parse_question",
    "parse_system",
    "shown",
    "simple_numbers",
    "where",
]
