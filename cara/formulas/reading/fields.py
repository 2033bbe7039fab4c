"""Differential equations as they are written: x' = y, or dx/dt = y. Their left-hand sides name the variables."""

import re
from collections.abc import Collection, Sequence

from cara.errors import InvalidInput
from cara.formulas.reading.excerpts import shown
from cara.formulas.reading.tokens import normal_name

_LEFT_SIDE = re.compile(r"\s*+(?:(?P<primed>\w++)\s*+['′’]|d(?P<over_dt>\w++)\s*+/\s*+dt)\s*+=")


def left_side(text: str, declared: Collection[str]) -> tuple[str | None, int]:
    """The variable whose derivative the equation gives, if it gives one, and where its formula begins.

    If dt is among the `declared` names, dx/dt is a quotient.
    """
    match = _LEFT_SIDE.match(text)
    if match is None or (match["over_dt"] and "dt" in declared):
        return None, 0
    name = normal_name(match["primed"] or match["over_dt"])
    return name, match.end() if name else 0


def field_variables(derivatives: Sequence[str | None]) -> list[str]:
    """The left-hand sides, or nothing if no equation is differential. Either all are, or none."""
    names = [name for name in derivatives if name is not None]
    if names and None in derivatives:
        raise InvalidInput(
            f"equation {derivatives.index(None) + 1} has no left-hand side such as {shown(names[0])}' =. "
            "Give one to every equation, or to none"
        )
    if twice := [name for place, name in enumerate(names) if name in names[:place]]:
        raise InvalidInput(f"there are two equations for {shown(twice[0])}'")
    return names


def field_order(names: Sequence[str], variables: Collection[str]) -> list[int]:
    """For each variable of the box, the place of its equation among those for `names`."""
    if missing := [name for name in names if name not in variables]:
        raise InvalidInput(f"there is an equation for {shown(missing[0])}', but the box has no range for it")
    if missing := [name for name in variables if name not in names]:
        name = shown(missing[0])
        raise InvalidInput(
            f"the box has a range for {name}, but there is no equation for its derivative. If it is the time, add "
            f"{name}' = 1"
        )
    return [names.index(name) for name in variables]
