"""Reading a question: equations and inequalities, on ranges that may be unbounded or complex."""

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import chain
from typing import Any

from cara.effort import question
from cara.errors import InvalidInput
from cara.formulas import limits
from cara.formulas.complex_parts import complex_use
from cara.formulas.domains import demands
from cara.formulas.formula import Formula
from cara.formulas.reading import callables
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.claims import Claim, inequality, read_claims
from cara.formulas.reading.excerpts import shown
from cara.formulas.reading.fields import field_variables
from cara.formulas.reading.floats import computed_floats
from cara.formulas.reading.items import COMPLEX_ADVICE, UNIT_NAMES, Item, item_of, named, sympy_nodes
from cara.formulas.reading.parameters import Parameters
from cara.formulas.reading.questions import Question, Range, Relation
from cara.formulas.reading.ranges import complex_range, real_range
from cara.formulas.reading.sides import Side, by_variable, infinite_sign, listed_sides, read_side
from cara.formulas.reading.symbolic import is_variable, symbol_name
from cara.formulas.reading.unknowns import (
    UNKNOWN_IN_A_FIELD,
    UNKNOWN_VARIABLE,
    check_variables,
    free_names,
    natural_order,
    no_variables,
)
from cara.formulas.vocabulary import CONSTANTS
from cara.reals.complex_symbolic import is_sympy

_CONNECTIVES = ("and", "or", "not", "if", "for", "in", "with", "where")
_ASSUMPTIONS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}


def parse_question(
    equations: Any, box: Any = None, parameters: Mapping[Any, Any] | None = None, *, args: Any = ()
) -> Question:
    """Read a question, with the arguments of `cara_zeros.solve`.

    Args:
        equations: Any number of equations and inequalities, as text, SymPy objects or formulas; or a Python function.
        box: A dict with the ranges of some variables, a list with one for each, one range for all, or a `Box`. A range
            is a pair of ends, which may be infinite or equal; two complex corners; "real"; "complex"; or an interval
            of SymPy's. A variable without one is any real.
        parameters: Values for names: numbers, or formulas that may use the variables.
        args: For a Python function, its further arguments.

    Returns:
        The question. Its variables are in the order of the dict, if that names all; else in that of the left sides
        x' = ..., or of the function's arguments; else in natural order.

    Raises:
        InvalidInput: With the cause and the place, for what is wrong, ambiguous or past a limit.
        WrongType: For an object that has no exact meaning.

    Warns:
        ComputedFloatWarning: If a float looks rounded. It is taken as its shortest decimal.
    """
    with computed_floats(), question(), demands() as noted:
        given = Parameters(parameters)
        _refuse_unknowns(box, given.names)
        box = named(box, "the box") if isinstance(box, Mapping) else {} if box is None else listed_sides(box)
        if callable(equations) and not is_sympy(equations):
            asked = _question(*_traced(equations, box, args, given), given)
            if unused := [name for name in given.names if name not in asked.parameters]:
                raise InvalidInput(f"a Python function cannot use the parameter {shown(unused[0])}. Give it in args=")
        elif not isinstance(args, tuple | list) or args:
            raise InvalidInput("args= is for a Python function. Formulas take parameters={'a': 1}")
        else:
            declared = {*given.names, *(box if isinstance(box, dict) else ())}
            claims = read_claims(equations, declared, limits.MOST_CLAIMS)
            asked = _question(claims, _ranges(claims, box, given), given)
        noted.check(asked.variables, [(side.lower, side.upper) for side in asked.ranges])
        return asked


_Box = dict[str, Any] | tuple[list[Any], bool]
"""Ranges by name, or `listed_sides`."""


def _ranges(claims: list[Claim], box: _Box, parameters: Parameters) -> dict[str, Any]:
    """The variables of the claims, in their order, each with its range as it was given."""
    given = box if isinstance(box, dict) else {}
    field = field_variables([claim.derivative for claim in claims if claim.derivative])
    declared = {*parameters.names, *given, *field}
    everywhere = [side for claim in claims for side in claim.sides]
    # A name that stands only in derivatives, and has none itself, is a parameter that was forgotten.
    items = [side for claim in claims if not claim.derivative for side in claim.sides]
    items += parameters.behind(items)
    _refuse_words(items, declared)
    sides = given.values() if isinstance(box, dict) else box[0]
    is_complex = any(read_side(shown(name), side).is_complex(parameters, declared) for name, side in _titled(box))
    units = set(UNIT_NAMES).difference(declared, *(item.names() for item in items if not item.text))
    free = free_names(items, declared | units if is_complex else declared)
    if not is_complex and not (isinstance(box, tuple) and not box[1] and len(sides) == len(field) + len(free)):
        _refuse_units(items, units)
    is_listed = isinstance(box, tuple) and not box[1]
    names = {*free, *field, *given}
    if len(given) < len(names) < sum(not claim.relations for claim in claims) and not is_listed:
        _refuse_euler(items, declared)
    if not (free or field or given):
        raise no_variables(everywhere, parameters.scope((), Assembler(), is_complex))
    if not isinstance(box, dict):
        return by_variable(*box, field + free)
    if given.keys() >= {*field, *free}:
        return given
    mentioned = set(field).union(*(item.mentions() for item in everywhere + parameters.behind(everywhere)))
    if unused := [name for name in given if name not in mentioned]:
        others = shown(", ".join(name for name in field + free if name not in given), 80)
        raise InvalidInput(f"the box has a range for {shown(unused[0])}, which no formula uses, and none for {others}")
    return {name: given.get(name, "real") for name in field + natural_order({*given, *free}.difference(field))}


def _titled(box: _Box) -> list[tuple[str, Any]]:
    if isinstance(box, dict):
        return list(box.items())
    return [("each variable" if box[1] else f"variable {number}", side) for number, side in enumerate(box[0], 1)]


def _refuse_unknowns(box: Any, parameters: Collection[str]) -> None:
    """SymPy's own solve takes the unknowns in the place of the box."""
    items = box if isinstance(box, list | tuple) and box else [box]
    if all(is_sympy(x) and is_variable(x) and symbol_name(x) not in parameters for x in items):
        raise InvalidInput(
            "the second argument gives ranges, not the unknowns. Leave it out: every symbol that is no parameter is one"
        )


def _refuse_words(items: list[Item], declared: Collection[str]) -> None:
    """Words such as `and` and `inf` would be read as factors, and so as variables."""
    for item in items:
        for name, position in item.names().items() if item.text else ():
            if name not in declared and name.lower() in _CONNECTIVES:
                raise item.refusal(position, f"{name} has no meaning in a formula", "Give each claim on its own.")
            if name not in declared and (infinite_sign(name) or name.lower() == "nan"):
                raise item.refusal(position, "all numbers in a formula are finite", "For no bound, leave the side out.")


def _refuse_euler(items: list[Item], declared: Collection[str]) -> None:
    """With an equation too many, e or E is likely an unknown. Read as a number, it would leave no solution."""
    for item in items:
        if token := item.text and item.text.euler(declared):
            cause = f"{token.value} is Euler's number, which leaves more equations than unknowns"
            advice = "If it is a variable, give it a range, which may be 'real'. Otherwise write exp(1)."
            raise item.refusal(token.start, cause, advice)


def _refuse_units(items: list[Item], units: Collection[str]) -> None:
    for item in items:
        for name, position in item.names().items():
            if name in units:
                advice = f"If it is a variable, give it a range, which may be 'real'. {COMPLEX_ADVICE}."
                raise item.refusal(position, f"{name} may be the imaginary unit, but all variables are real", advice)


def _traced(
    function: Callable[..., Any], box: _Box, args: Any, parameters: Parameters
) -> tuple[list[Claim], dict[str, Any]]:
    """The equations of a Python function, and its variables with their ranges."""
    given = tuple(box) if isinstance(box, dict) else ()
    is_complex = any(read_side(shown(name), side).is_complex(parameters, given) for name, side in _titled(box))
    variables = (given or None) if isinstance(box, dict) else None if box[1] else len(box[0])
    formulas, names = callables.trace_question(function, variables, args, complex_variables=is_complex)
    if not isinstance(box, dict):
        ranges = by_variable(*box, names)
    else:
        ranges = box if len(box) == len(names) else {name: box.get(name, "real") for name in names}
    return [Claim((item_of(value, f"value {n} of the function"),)) for n, value in enumerate(formulas, 1)], ranges


def _question(claims: list[Claim], given: dict[str, Any], parameters: Parameters) -> Question:
    variables = tuple(given)
    check_variables(variables, parameters.names)
    sides = {name: read_side(shown(name), side) for name, side in given.items()}
    complexes = {name for name, side in sides.items() if side.is_complex(parameters, variables)}
    with complex_use(variables=bool(complexes)):
        return _assembled(claims, sides, complexes, parameters)


def _assembled(claims: list[Claim], sides: dict[str, Side], complexes: set[str], parameters: Parameters) -> Question:
    assembler, variables = Assembler(), tuple(sides)
    scope = parameters.scope(variables, assembler, bool(complexes))
    constants = parameters.constants(scope)
    for side in sides.values():
        used = {name for item in side.finite_items(parameters) for name in item.mentions()}
        if varying := used.intersection(parameters.names, CONSTANTS).difference(constants):  # not the number e or pi
            raise InvalidInput(
                f"the range of {side.name} cannot use {shown(min(varying))}, which is no fixed number. "
                "Write an inequality"
            )
    ranges = {
        name: (complex_range if name in complexes else real_range)(side, constants, assembler)
        for name, side in sides.items()
    }
    assembler.takes_principal_values = bool(complexes)
    places: dict[str | None, int] = {name: place for place, name in enumerate(variables)}
    equations = sorted((c for c in claims if not c.relations), key=lambda c: places.get(c.derivative, len(places)))
    unknown = UNKNOWN_IN_A_FIELD if any(claim.derivative for claim in claims) else UNKNOWN_VARIABLE
    formulas = tuple(claim.sides[0].formula(scope, assembler, unknown) for claim in equations)
    items = [side for claim in claims for side in claim.sides]
    inequalities = chain(
        *(claim.inequalities(scope, assembler, UNKNOWN_VARIABLE) for claim in claims if claim.relations),
        *(_open_ends(scope[name], sides[name], ranges[name], assembler) for name in variables),
        _assumed(items + parameters.behind(items), {name: scope[name] for name in variables}, complexes, assembler),
    )
    return Question(
        variables,
        tuple(ranges.values()),
        formulas,
        tuple(inequalities),
        parameters.used(chain(items, *(side.finite_items(parameters) for side in sides.values()))),
        tuple(claim.derivative for claim in equations if claim.derivative),
        tuple(place for place, claim in enumerate(equations) if claim.is_equality),
    )


def _open_ends(variable: Formula, side: Side, ends: Range, assembler: Assembler) -> Iterator[tuple[Formula, Relation]]:
    for end, is_open, sign in zip((ends.lower, ends.upper), side.is_open, "><", strict=True):
        if is_open and end is not None:
            yield inequality(variable, sign, Formula.of(end), assembler)


def _assumed(
    items: list[Item], variables: Mapping[str, Formula], complexes: set[str], assembler: Assembler
) -> Iterator[tuple[Formula, Relation]]:
    """What SymPy's symbols were declared to be. SymPy has simplified with it, so it is part of the question."""
    nodes = (node for item in items if is_sympy(item.value) for node in sympy_nodes(item.value))
    for symbol in dict.fromkeys(node for node in nodes if is_variable(node)):
        if (name := symbol_name(symbol)) not in variables:
            continue
        if symbol.is_rational or symbol.is_irrational or symbol.is_imaginary:
            raise InvalidInput(f"the assumptions of SymPy's symbol {shown(name)} are no range. Declare it without them")
        if symbol.is_extended_real and name in complexes:
            raise InvalidInput(
                f"SymPy's symbol {shown(name)} is declared real, but its range is complex. Drop the assumption"
            )
        if sign := next((sign for word, sign in _ASSUMPTIONS.items() if getattr(symbol, f"is_extended_{word}")), None):
            yield inequality(variables[name], sign, Formula.of(0), assembler)
