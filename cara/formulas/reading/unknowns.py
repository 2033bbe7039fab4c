"""Which names in formulas are the variables, where no box says so."""

import re
from collections.abc import Collection, Iterable, Mapping

from cara.errors import InvalidInput
from cara.formulas import limits
from cara.formulas.formula import Formula
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.excerpts import shown
from cara.formulas.reading.items import Item
from cara.formulas.reading.parsing import product_reading
from cara.formulas.vocabulary import CONSTANTS, UNRESERVED, VOCABULARY

UNKNOWN_VARIABLE = "Give {0} a range in the box, or a value as a parameter."
UNKNOWN_IN_A_FIELD = "Give {0} a value as a parameter, or an equation {0}' = ... of its own."


def natural_order(names: Iterable[str]) -> list[str]:
    """Sorted, with x2 before x10."""

    def key(name: str) -> list[tuple[str, int, str]]:
        return [(word, len(digits.lstrip("0")), digits) for word, digits in re.findall(r"([^0-9]*)([0-9]*)", name)]

    return sorted(names, key=key)


def free_names(items: Iterable[Item], declared: Collection[str]) -> list[str]:
    """The names in these formulas that are neither declared nor built in, in natural order."""
    found: dict[str, tuple[Item, int]] = {}
    for item in items:
        for name, position in item.names().items():
            built_in = name in CONSTANTS or (name.lower() in VOCABULARY and name.lower() not in {"gamma", *UNRESERVED})
            if name not in declared and not (built_in and item.text):
                found.setdefault(name, (item, position))
    if len(found) > limits.MOST_VARIABLES:
        raise limits.past_limit("the number of variables", limits.MOST_VARIABLES)
    known = {*found, *declared}
    for name, (item, position) in found.items():
        if item.text and (product := product_reading(name, known)):
            advice = f"Write {product}; or, if {name} is one variable, name all variables in the box."
            raise item.refusal(position, f"{name} is ambiguous", advice)
    return natural_order(found)


def no_variables(items: Iterable[Item], scope: Mapping[str, Formula]) -> InvalidInput:
    """The refusal of formulas without variables. If one has a mistake, which may be the cause, that is raised."""
    for item in items:
        item.formula(scope, Assembler(), UNKNOWN_VARIABLE)
    return InvalidInput("the equations have no variables. To use e or E as one, give it a range in the box")


def check_variables(variables: Collection[str], parameters: Collection[str]) -> None:
    """Refuse too many, none, and one that is a parameter."""
    if len(variables) > limits.MOST_VARIABLES:
        raise limits.past_limit("the number of variables", limits.MOST_VARIABLES)
    if both := [name for name in variables if name in parameters]:
        raise InvalidInput(f"{shown(both[0])} is both a variable of the box and a parameter; it can only be one")
    if not variables:
        raise InvalidInput("the box has no variables")
