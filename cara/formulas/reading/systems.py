"""Systems as users give them: equations, a box and parameters, as text, numbers or SymPy expressions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

from attrs import asdict, frozen

from cara.arithmetic import Box
from cara.effort import question
from cara.errors import InvalidInput, WrongType
from cara.formulas import limits
from cara.formulas.domains import demands
from cara.formulas.formula import Formula
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.claims import read_claims
from cara.formulas.reading.excerpts import shown
from cara.formulas.reading.fields import field_order, field_variables
from cara.formulas.reading.floats import computed_floats
from cara.formulas.reading.items import Item, item_of, named
from cara.formulas.reading.parameters import Parameters
from cara.formulas.reading.sides import Side, box_between, by_variable, infinite_sign, listed_sides, read_side
from cara.formulas.reading.unknowns import (
    UNKNOWN_IN_A_FIELD,
    UNKNOWN_VARIABLE,
    check_variables,
    free_names,
    no_variables,
)
from cara.names import register_term_kind
from cara.reals import Real, RealBox

_SOLVE = "cara_zeros.solve and `cara-zeros solve` take"


@frozen(eq=False, getstate_setstate=False)
class System:
    """Formulas on a box.

    Attributes:
        formulas: One for each equation, which says that it is 0.
        box: The range of each variable.
        variables: Their names.
        rounded: The variables whose range has an irrational end, which `box.bounds` rounds and `box.ends` does not.
        parameters: The names of the parameters that something uses.
        is_field: Whether the equations were written as x' = ... Formula i is then the derivative of variable i.
        equalities: The numbers, from 0, of the formulas that were written as lhs = rhs, and so are no derivatives.
        has_default_box: Whether no box was given.
    """

    formulas: tuple[Formula, ...]
    box: Box
    variables: tuple[str, ...]
    rounded: tuple[str, ...] = ()
    parameters: frozenset[str] = frozenset()
    is_field: bool = False
    equalities: tuple[int, ...] = ()
    has_default_box: bool = False

    def __getstate__(self) -> dict[str, Any]:
        return asdict(self, recurse=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        System.__init__(self, **state)  # the pickles of the first release lack some fields


def parse_system(
    equations: str | Iterable[Any],
    box: Box | Mapping[Any, Any] | Iterable[Any] | None = None,
    parameters: Mapping[Any, Any] | None = None,
) -> System:
    """Read a system, with the arguments of `C1Function.parse`. It need not be square.

    A single pair (lower, upper) as the box is the range of every variable.

    Raises:
        InvalidInput: With the cause and the place, for what is wrong, ambiguous or past a limit.
        WrongType: For an object that has no exact meaning.

    Warns:
        ComputedFloatWarning: If a float looks rounded. It is taken as its shortest decimal.
    """
    with computed_floats(), question(), demands() as noted:
        system = _system(equations, box, parameters)
        noted.check(system.variables, system.box.ends)
        return system


def _system(equations: Any, box: Any, given: Mapping[Any, Any] | None) -> System:
    assembler, parameters = Assembler(), Parameters(given)
    ranges = named(box, "the box") if isinstance(box, Mapping) else {}
    if isinstance(equations, Mapping) and all(isinstance(x, int | float) and x == 0 for x in equations.values()):
        equations = list(equations)  # each is equated to 0
    claims = read_claims(equations, {*parameters.names, *ranges}, limits.MOST_VARIABLES)
    for claim in claims:
        if claim.relations:
            raise claim.sides[0].refusal(claim.position, "only equations can stand here", f"{_SOLVE} inequalities too.")
    field = field_variables([claim.derivative for claim in claims])
    if not isinstance(box, Mapping):
        items = [claim.sides[0] for claim in claims]
        if not (names := field or free_names(items, parameters.names)):
            raise no_variables(items, parameters.scope((), assembler))
        ranges = by_variable(*listed_sides((-1, 1) if box is None else _as_pair(box)), names)
    elif field:
        claims = [claims[place] for place in field_order(field, ranges)]
    check_variables(ranges, parameters.names)
    sides = {name: read_side(shown(name), _as_pair(side)) for name, side in ranges.items()}
    ends = {name: _ends(shown(name), side, parameters, ranges) for name, side in sides.items()}
    scope = parameters.scope(ranges, assembler)
    unknown = UNKNOWN_IN_A_FIELD if field else UNKNOWN_VARIABLE
    formulas = tuple(claim.sides[0].formula(scope, assembler, unknown) for claim in claims)
    constants = parameters.constants(scope)
    domain = box_between({name: [end.constant(constants, assembler) for end in pair] for name, pair in ends.items()})
    used = parameters.used(chain(*(claim.sides for claim in claims), *ends.values()))
    rounded = tuple(name for name, pair in zip(ranges, domain.ends, strict=True) if Real in map(type, pair))
    equalities = tuple(place for place, claim in enumerate(claims) if claim.is_equality)
    return System(formulas, domain, tuple(ranges), rounded, used, bool(field), equalities, box is None)


def _ends(name: str, side: Side, parameters: Parameters, variables: Iterable[str]) -> list[Item]:
    if side.is_complex(parameters, variables):
        raise InvalidInput(f"the range of {name} is complex, and a box is real. {_SOLVE} complex ranges")
    if any(infinite_sign(end, parameters.names) for end in side.ends):
        raise InvalidInput(
            f"the box is unbounded in {name}. Give finite ends, which may be large, such as 1e6; "
            f"{_SOLVE} unbounded ranges"
        )
    if any(side.is_open):
        raise InvalidInput(f"the range of {name} is open, and a box is closed. {_SOLVE} open intervals")
    return side.items()


def parse_constant(value: object, title: str = "the number") -> Formula:
    """A formula without variables, from text such as "2*pi", a number or a SymPy expression."""
    return item_of(value, title).constant({}, Assembler())


def _box_to_word(box: RealBox) -> tuple[object, ...]:
    if box.texts is None:
        raise WrongType(f"no finite word gives the ends of {box}, since one of them has no formula")
    return box.bounds, box.texts


def _box_from_word(bounds: Any, texts: Any) -> RealBox:
    box = parse_system("0", {f"x{axis}": pair for axis, pair in enumerate(texts)}).box
    if not isinstance(box, RealBox) or box.bounds != bounds:
        raise ValueError("the bounds of the box do not fit its ends")
    return box


register_term_kind(RealBox, _box_to_word, _box_from_word)


def _as_pair(side: Any) -> Any:
    """A side of a box is an interval, so a set of its ends leaves no doubt. The wrong order is refused as empty."""
    is_ends = isinstance(side, set | frozenset) and not any(isinstance(end, tuple | frozenset) for end in side)
    return tuple(side) if is_ends else side
