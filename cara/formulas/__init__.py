"""Expression graphs: parsing, differentiation, and evaluation on boxes."""

from cara.formulas.enclosure import Enclosure
from cara.formulas.formula import Formula
from cara.formulas.program import Program
from cara.formulas.steps import Step

__all__ = ["Enclosure", "Formula", "Program", "Step"]
