"""From the arguments of `bifurcations` to a field with an open parameter."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from cara import C1Function, InvalidInput
from cara.errors import WrongType
from cara.formulas import VARIED, Formula, Question, Range, computed_floats, parse_question, shown
from cara.names import require_order
from cara_zeros.bifurcation.escapes import varied_powers
from cara_zeros.fields.field import Field
from cara_zeros.fields.model import Model, constant
from cara_zeros.fields.reading import field_of, model_with, started_at
from cara_zeros.solving.points import Point
from cara_zeros.solving.problem import Problem
from cara_zeros.solving.solutions import question_of


def varied_range(vary: Any) -> tuple[str, Range]:
    """The name of the parameter, in its normal spelling, and its range."""
    if not isinstance(vary, Mapping) or len(vary) != 1:
        raise InvalidInput("vary names one parameter and its range, as in vary={'p': (0, 1)}")
    ((key, ends),) = vary.items()
    name = key if isinstance(key, str) and "." in key else parse_question("0", {key: "real"}).variables[0]
    side = (asked := parse_question("0", {name.replace(".", "_"): ends})).ranges[0]
    if side.imaginary or side.lower is None or side.upper is None or asked.inequalities:
        raise InvalidInput(f"the range of {shown(name)} must be real, closed and bounded")
    if Point((), ()).sign(Formula.of(side.upper) - side.lower) != 1:
        raise InvalidInput(f"the range of {shown(name)} is a single value. Ask for the equilibria there")
    return name, side


def read_family(
    equations: Any, box: Any, parameters: Mapping[Any, Any] | None, args: Any, initial: Any, name: str
) -> Field:
    """The field in which the parameter of this name is open."""
    if isinstance(parameters, Mapping) and name in map(str, parameters):
        raise InvalidInput(f"{shown(name)} is varied, so it takes no value")
    if isinstance(equations, C1Function):
        raise WrongType("a C1Function has no parameter left to vary. Give its formulas")
    require_order(equations, "the components of a vector field")
    with computed_floats():
        if isinstance(equations, Model):
            return model_with(equations, box, parameters, args, initial).field(name)
        if not isinstance(equations, Question):
            if callable(equations) and not hasattr(equations, "free_symbols"):
                equations, args = _with_open_argument(equations, args, name)
            equations = question_of(equations, box, {**(parameters or {}), name: VARIED}, args)
        elif box is not None or parameters or args:
            raise InvalidInput("a Question brings its own ranges and parameters; give no others")
        values = initial.values() if isinstance(initial, Mapping) else initial
        for value in values if isinstance(values, Collection) and not isinstance(values, str) else ():
            constant(value, "an initial value", [name])  # or a varied e would be taken for Euler's number
        return started_at(field_of(equations, [name]), initial)


def _with_open_argument(function: Callable[..., Any], args: Any, name: str) -> tuple[Callable[..., Any], Any]:
    variable, given = Formula.variable(name), args if isinstance(args, tuple | list) else (args,)
    if any(isinstance(arg, str) and arg == name for arg in given):
        return function, tuple(variable if isinstance(arg, str) and arg == name else arg for arg in given)
    with suppress(TypeError, ValueError):
        if not given and name in list(inspect.signature(function).parameters)[1:]:
            bound = partial(function, **{name: variable})
            rest = inspect.signature(bound).parameters.values()
            if all(p.kind is not p.KEYWORD_ONLY or p.default is not p.empty for p in rest):
                return bound, ()
    raise InvalidInput(
        f"say which argument of the function is varied: put its name into args, as in args=(2, {name!r})"
    )


def require_family(field: Field, name: str, side: Range) -> None:
    """Refuse what has no diagram."""
    if name in field.variables and field.parameters == (name,):
        raise InvalidInput(f"{shown(name)} is a variable. Vary a parameter")
    if field.selecting and not field.lacks_a_total:  # the count could change where no eigenvalue is 0
        raise InvalidInput(
            "an equation beside the derivatives is no conservation law with numbers as its coefficients, such as "
            "m + 2*d = T. To select equilibria, use inequalities"
        )
    formulas = [*field.rates, *field.question.equations, *(formula for formula, _ in field.inequalities)]
    if not any(field.parameters[0] in formula.variables for formula in formulas):
        raise InvalidInput(f"the equilibria do not depend on {shown(name)}: no rate and no total uses it")
    problem = Problem(field.names, (*field.ranges, side), tuple(formulas))
    if any(base.lo < 0 for base, _ in varied_powers(problem)):
        raise InvalidInput(
            f"{shown(name)} is an exponent, whose base may be negative. That has a power only at some "
            "values. Give ranges on which the base is at least 0"
        )
    for volume in field.volumes.values():
        ends = (Point(field.parameters, [end]) for end in (side.lower, side.upper) if end is not None)
        if any(end.satisfies([(-volume.size, ">=")]) for end in ends):
            raise InvalidInput(f"the size of the compartment {shown(volume.name)} is not above 0 on the whole range")
