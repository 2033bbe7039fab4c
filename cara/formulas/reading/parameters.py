"""Parameters: names for numbers, and for subterms that use the variables. They may use one another in any order."""

from collections.abc import Collection, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from cara.errors import InvalidInput, WrongType
from cara.formulas.complex_parts import IMAGINARY_UNIT
from cara.formulas.formula import Formula
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.excerpts import shown
from cara.formulas.reading.items import UNIT_NAMES, Item, holds_unit, item_of, named
from cara.formulas.vocabulary import CONSTANTS, UNRESERVED, VOCABULARY

_UNKNOWN = "Give {0} a value as a parameter; or, if it is a variable, a range in the box."
VARIED = object()
"""As the value of a parameter of a question: it stays open, and stands in the formulas as a variable of its name."""


class Parameters:
    """The parameters of one system.

    Attributes:
        names: Their names.
    """

    def __init__(self, values: Mapping[Any, Any] | None) -> None:
        if values is not None and not isinstance(values, Mapping):
            raise WrongType(f"the parameters are a dict from names to values, not {type(values).__name__}")
        given = named(values or {}, "the parameters")
        self._open = [name for name, value in given.items() if value is VARIED]
        given |= dict.fromkeys(self._open, 0)
        self._items = {name: item_of(value, f"parameter {shown(name)}") for name, value in given.items()}
        self.names = self._items.keys()
        self._needs = {
            name: sorted(other for other in _uses(item) if other in given and not (other == name and name in CONSTANTS))
            for name, item in self._items.items()
        }
        try:
            self._order = list(TopologicalSorter(self._needs).static_order())
        except CycleError as error:
            raise InvalidInput(f"parameters are defined by one another: {shown(' → '.join(error.args[1]))}") from None
        self._subterms = set(self._open)

    def behind(self, items: Iterable[Item]) -> list[Item]:
        """The values of the parameters that these use, directly or not."""
        reached = {name for item in items for name in _uses(item)}
        for name in reversed(self._order):
            if name in reached:
                reached.update(self._needs[name])
        return [item for name, item in self._items.items() if name in reached]

    def used(self, items: Iterable[Item]) -> frozenset[str]:
        """The names of those that these items or other parameters use."""
        mentioned = set().union(*(item.mentions() for item in items), *self._needs.values())
        return frozenset(mentioned.intersection(self.names))

    def any_complex(self, items: list[Item], variables: Iterable[str]) -> bool:
        """Whether one of these is written with the imaginary unit, or uses a parameter that is."""
        units = set(UNIT_NAMES).difference(self.names, variables)
        return any(
            not units.isdisjoint(item.mentions()) if item.text else holds_unit(item.value)
            for item in items + self.behind(items)
        )

    def scope(self, variables: Collection[str], assembler: Assembler, is_complex: bool = False) -> dict[str, Formula]:
        """The meaning of each name: of the parameters, the variables and, if asked for, the imaginary unit."""
        constants: dict[str, Formula] = {}
        if is_complex:
            units = [name for name in (IMAGINARY_UNIT, *UNIT_NAMES) if name not in self.names and name not in variables]
            constants = dict.fromkeys(units, Formula.variable(IMAGINARY_UNIT))
        # Constants are made before the variables. The order of the steps is a part of the hash in stored reports.
        order = [name for name in self._order if name not in self._open]
        for name in order:
            item = self._items[name]
            if varying := {other for other in _uses(item) if other in variables or other in self._subterms}:
                if item.text and varying <= CONSTANTS.keys() - self._subterms:
                    word = min(varying)
                    cause = f"{word} is ambiguous: it is a variable, and a constant"
                    raise item.refusal(item.names().get(word, 0), cause, "Give the variable another name.")
                self._subterms.add(name)
            else:
                constants[name] = item.constant(constants, assembler, _UNKNOWN)
        scope = constants | {name: Formula.variable(name) for name in (*variables, *self._open)}
        for name in order:
            if name not in constants:
                scope[name] = self._items[name].constant(scope, assembler, _UNKNOWN)
        return scope

    def constants(self, scope: Mapping[str, Formula]) -> dict[str, Formula]:
        """The part of its `scope` that depends on no variable."""
        return {
            name: value
            for name, value in scope.items()
            if name not in self._subterms and (name in self.names or value.parameter == IMAGINARY_UNIT)
        }


def _uses(item: Item) -> set[str]:
    others = (name for name in item.mentions() if name.lower() not in VOCABULARY or name.lower() in UNRESERVED)
    return {*others, *item.names()}
