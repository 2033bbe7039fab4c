"""From whatever `solve` takes, or a model, to a vector field."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from attrs import evolve

from cara import Ball, C1Function, InvalidInput
from cara.errors import WrongType
from cara.formulas import Formula, Question, computed_floats, shown
from cara.names import require_order
from cara.wording import counted
from cara_zeros.fields.field import Field
from cara_zeros.fields.model import Model, constant
from cara_zeros.fields.relations import linear_part
from cara_zeros.solving.solutions import question_of, room_in
from cara_zeros.solving.sums import weighted_sum
from cara_zeros.solving.vectors import combination


def read_field(equations: Any, box: Any, parameters: Mapping[Any, Any] | None, args: Any, initial: Any) -> Field:
    """For the arguments of `equilibria`."""
    require_order(equations, "the components of a vector field")
    with computed_floats():
        if not isinstance(equations, Model):
            return started_at(field_of(question_of(equations, box, parameters, args)), initial)
        return model_with(equations, box, parameters, args, initial).field()


def model_with(model: Model, box: Any, parameters: Mapping[Any, Any] | None, args: Any, initial: Any) -> Model:
    """With the ranges and the values that were given beside it."""
    if initial is not None or args:
        raise InvalidInput("a model has its own initial values. Change them, and its parameters, in parameters=")
    return model.with_values(box, parameters)


def field_of_map(f: C1Function, within: Ball | None) -> Field:
    """Component i of a square map with a formula is the rate of variable i."""
    return in_ball(field_of(question_of(f)), within)


def started_at(field: Field, initial: Any) -> Field:
    """With initial values: a dict, or a list with one for each variable."""
    if initial is None:
        return field
    if isinstance(initial, str) or not isinstance(initial, Iterable):
        raise WrongType(f"the initial values are a dict or a list, not {type(initial).__name__}")
    require_order(initial, "the initial values")
    if isinstance(initial, Mapping):
        pairs = {str(name): value for name, value in initial.items()}
    elif len(values := list(initial)) == len(field.variables):
        pairs = dict(zip(field.variables, values, strict=True))
    else:
        raise InvalidInput(f"there are {counted(len(field.variables), 'variable')}, and {len(values)} initial values")
    if unknown := [name for name in pairs if name not in field.variables]:
        raise InvalidInput(f"there is an initial value for {shown(unknown[0])}, which is no variable")
    start = {x: constant(value, f"the initial value of {x}", field.variables) for x, value in pairs.items()}
    return evolve(field, initial=start)


def in_ball(field: Field, ball: Ball | None) -> Field:
    """With the inequality of a closed ball, if there is one."""
    if ball is None:
        return field
    if not isinstance(ball, Ball) or len(ball.centre) != len(field.variables):
        raise InvalidInput(f"within must be a Ball in {counted(len(field.variables), 'dimension')}")
    return evolve(field, inequalities=(*field.inequalities, (room_in(ball, field.variables), ">=")))


def equality_caution(asked: Question | C1Function) -> str | None:
    """What to tell a user whose field has a component that was written as lhs = rhs."""
    if not asked.equalities or asked.equalities[0] >= len(asked.variables):
        return None
    first, more = asked.equalities[0], len(asked.equalities) - 1
    others = f", and likewise {counted(more, 'other')}" if more else ""
    return (
        f"Equation {first + 1} has the form lhs = rhs, and was taken as {asked.variables[first]}' = lhs - rhs{others}. "
        "The points are right, but their stability is that of this field. If it is a conservation law, write every "
        "derivative as x' = ..., and the law beside them."
    )


def field_of(asked: Question, parameters: Sequence[str] = ()) -> Field:
    """The equations x' = ... are the rates. Without such, the bare formulas are, in the order of the variables.

    The formulas may use the `parameters` too.
    """
    if names := [name for name, side in zip(asked.variables, asked.ranges, strict=True) if side.imaginary]:
        raise InvalidInput(f"the range of {shown(names[0])} is complex, and a vector field is real")
    count, equations, notes = len(asked.variables), asked.equations, list[str]()
    bare = [number for number in range(len(equations)) if number not in asked.equalities]
    if asked.derivatives:
        numbers = list(range(len(asked.derivatives)))
    elif count in (len(bare), len(equations)):
        numbers = bare if len(bare) == count else list(range(count))
        notes += filter(None, [equality_caution(asked)] * (len(bare) < count))
    else:
        raise InvalidInput(
            f"a vector field needs a derivative for each variable, and here are {counted(len(equations), 'equation')} "
            f"in {counted(count, 'variable')} ({shown(', '.join(asked.variables), 80)}). Write each as x' = ..., "
            "and give every other name a value as a parameter"
        )
    rates = dict(zip(asked.derivatives or asked.variables, (equations[number] for number in numbers), strict=True))
    plain = tuple(equation for number, equation in enumerate(equations) if number not in numbers)
    implied = _implied_rates(asked.variables, rates, plain, parameters)
    ordered = tuple((rates | implied)[name] for name in asked.variables)
    field = Field(
        asked.variables, asked.ranges, ordered, plain, asked.inequalities, parameters=(*parameters,), notes=(*notes,)
    )
    # Otherwise the order of the equations would choose the flow.
    for number in field.selecting if implied else ():
        for axis in linear_part(plain[number], asked.variables, parameters) or ():
            if (name := asked.variables[axis]) in implied:
                raise InvalidInput(
                    f"{shown(name)} has no derivative, and the linear equations disagree on it. Add {name}' = ..."
                )
    return field


def _implied_rates(
    variables: Sequence[str], rates: Mapping[str, Formula], plain: Sequence[Formula], parameters: Sequence[str]
) -> dict[str, Formula]:
    """A variable that linear equations tie to the others moves with those: R′ = −S′ − I′ if S + I + R = 1."""
    tied = [axis for axis, name in enumerate(variables) if name not in rates]
    rows = [row for equation in plain if tied and (row := linear_part(equation, variables, parameters))]
    found = {}
    for axis in tied:
        weights = combination([{i: row[i] for i in tied if i in row} for row in rows], {axis: Fraction(1)})
        if weights is None:
            raise InvalidInput(
                f"{shown(variables[axis])} has no derivative, and no linear equation gives it. Add {variables[axis]}' "
                "= ..., or make it a parameter, whose value may be a formula in the variables"
            )
        terms = ((-w * c, variables[i]) for number, w in weights.items() for i, c in rows[number].items())
        found[variables[axis]] = weighted_sum((c, rates[name]) for c, name in terms if name in rates)
    return found
