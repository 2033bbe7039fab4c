"""A model of reactions and rules, and the vector field that it means."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping
from contextlib import suppress
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

from attrs import evolve, field, frozen

from cara import InvalidInput, Real
from cara.errors import WrongType
from cara.formulas import Condition, Formula, Program, Question, Range, parse_constant, parse_question, shown, where
from cara.wording import counted
from cara_zeros.fields.borders import with_ruled_species, with_undefined_faces_noted
from cara_zeros.fields.edges import CLOSED, edge_of
from cara_zeros.fields.field import Field, Volume
from cara_zeros.fields.terms import Evaluation, Missing, Term, holds
from cara_zeros.solving.points import Point
from cara_zeros.solving.sums import weighted_sum

_NAME = re.compile(r"[\d.]++(?:[eE][-+]?\d++)?|([A-Za-z_]\w*+)(?!\()")


@frozen(eq=False, repr=False)
class Model:
    """What `load_model` gives. `equilibria` and `bifurcations` take it.

    Attributes:
        title: The name of its file.
    """

    title: str
    _terms: tuple[Term, ...]
    _start: Mapping[str, int | None]  # the term of each name's value at time 0, unless a rule gives it
    _rules: Mapping[str, int]  # of names that stand for formulas at all times; reactions are among them
    _flows: Mapping[str, int]  # of each variable: its rate, or that of its amount if it is in `_homes`
    _homes: Mapping[str, str]  # the compartment of each concentration that no rule sets
    _species: frozenset[str]
    _box: Mapping[str, Range] = field(factory=dict)
    _values: Mapping[str, Formula] = field(factory=dict)

    @property
    def variables(self) -> tuple[str, ...]:
        """The ids of the species that reactions may change, and of all that has a rate rule, in the file's order."""
        return tuple(self._flows)

    @property
    def parameters(self) -> tuple[str, ...]:
        """The ids of all else that may be given a value. A local parameter is "reaction.id"."""
        return tuple(name for name in self._start if name not in self._flows)

    @property
    def _ruled(self) -> list[str]:
        return [name for name in self._rules if name in self._species]

    def __repr__(self) -> str:
        sizes = f"{counted(len(self.variables), 'variable')}, {counted(len(self.parameters), 'parameter')}"
        return f"<Model {self.title}: {sizes}>"

    def with_values(self, box: Any = None, parameters: Mapping[Any, Any] | None = None) -> Model:
        """The same model with other ranges, and other values of parameters or initial values."""
        if not isinstance(parameters, Mapping | None):
            raise WrongType(f"the parameters are a dict from names to values, not {type(parameters).__name__}")
        if box is not None and not isinstance(box, Mapping):
            stand_ins = [Formula.variable(f"x{axis}") for axis in range(len(self._flows))]
            box = dict(zip(self.variables, _closed(parse_question(stand_ins, box)), strict=True))
        if unknown := [name for name in box or () if name not in self._flows and name not in self._ruled]:
            raise InvalidInput(f"{self.title} has no variable {shown(str(unknown[0]))}{_hint(unknown[0], self._flows)}")
        ids = {*self._start, *self._rules}
        given = {self._id(str(x)): constant(value, f"the value of {x}", ids) for x, value in (parameters or {}).items()}
        sides = {x: _range(x, side) for x, side in (box or {}).items()}
        return evolve(self, box={**self._box, **sides}, values={**self._values, **given})

    def _id(self, name: str) -> str:
        if name in self._start:
            return name
        if name in self._rules:
            raise InvalidInput(f"{self.title}: {shown(name)} is given by a rule or a rate law, so it takes no value")
        if len(local := [other for other in self._start if other.partition(".")[2] == name]) == 1:
            return local[0]
        if local:
            raise InvalidInput(f"{self.title}: {shown(name)} is local to several reactions. Write {shown(local[0])}")
        raise InvalidInput(f"{self.title} has no parameter or species {shown(name)}{_hint(name, self._start)}")

    def field(self, varied: str | None = None) -> Field:
        """Its vector field, in which one parameter or initial value may stay open. That is then named "#" + varied."""
        open_values = {} if varied is None else {self._id(varied): Formula.variable(f"#{varied}")}
        try:
            return self._field(open_values)
        except InvalidInput as error:
            raise type(error)(f"{self.title}: {error}") from None

    def _field(self, open_values: Mapping[str, Formula]) -> Field:
        terms, places = list(self._terms), dict[str, int]()
        for name in (*self._start, *self._rules):
            places[name] = len(terms)
            terms.append(Term("name", (), name))
        known = {name: place for name, place in self._start.items() if place is not None}
        meanings: dict[str, Formula | int] = {**known, **self._rules, **self._values, **open_values}
        at_start = Evaluation(terms, meanings.get, Formula.of(0))

        def running(name: str) -> Formula | int | None:
            """A constant keeps its first value."""
            used.add(name)
            if name in self._flows or name in self._rules:
                return self._rules.get(name, Formula.variable(name))
            if (home := self._homes.get(name, "")) in self._flows or home in self._rules:
                # No reaction changes its amount, but its compartment may grow.
                first, size = at_start(places[name]), now(places[home])
                return first if self._flows.keys().isdisjoint(size.variables) else first * at_start(places[home]) / size
            return at_start(places[name]) if name in places else None

        now, used = Evaluation(terms, running, None), set[str]()
        rates, volumes, sizes = dict[str, Formula](), dict[int, Volume](), dict[str, Formula]()
        for axis, (name, place) in enumerate(self._flows.items()):
            rates[name] = flow = _named(now, place, f"the rate of {shown(name)}")
            if name in self._homes:
                size = now(places[home := self._homes[name]])
                if _is_proven(-size, ">="):
                    raise InvalidInput(f"the size of the compartment {shown(home)} is not above 0")
                rates[name] = flow if size.exact == 1 else flow / size
                if not self._flows.keys().isdisjoint(size.variables):
                    sizes[name] = size
                elif size.exact is None:
                    volumes[axis] = Volume(home, size, flow)
        for name, size in sizes.items():
            if not sizes.keys().isdisjoint(size.variables):
                raise InvalidInput(f"the size of {shown(self._homes[name])} depends on a concentration that it dilutes")
            rates[name] -= Formula.variable(name) * _rate_of(size, rates) / size
        initial = {}
        for name in self._flows:
            with suppress(Missing):
                initial[name] = at_start(places[name])
        ranges = tuple(self._box.get(x, Range(Real(0) if x in self._species else None)) for x in self._flows)
        below = [x for x in self._species & initial.keys() - self._box.keys() if _is_proven(-initial[x], ">")]
        notes = [f"{x} starts below 0, but is a species. Give it a range to look there too." for x in sorted(below)]
        parameters = tuple(value.parameter for value in open_values.values())
        found = Field(self.variables, ranges, (*rates.values(),), (), (), initial, volumes, parameters, (*notes,))
        ruled = {x: now(places[x]) for x in self._ruled if x in used or x in self._box}
        in_the_file = Evaluation(terms, {**known, **self._rules}.get, Formula.of(0))
        for name in ruled.keys() - self._box.keys():
            with suppress(InvalidInput):
                if _is_proven(-in_the_file(places[name]), ">"):  # so it is no concentration, whatever values are given
                    del ruled[name]
        return with_undefined_faces_noted(with_ruled_species(found, ruled, self._box))


def constant(value: Any, title: str, names: Container[str]) -> Formula:
    """As `parse_constant`, but an E among the names is not taken for Euler's number."""
    for name in _NAME.findall(value) if isinstance(value, str) else ():
        if name in names:
            raise InvalidInput(f"{title} must be a number, and cannot use {shown(name)}")
    return parse_constant(value, title)


def _named(evaluation: Evaluation, place: int, title: str) -> Formula:
    try:
        return evaluation(place)
    except InvalidInput as error:
        raise type(error)(str(error) if str(error).startswith("in ") else f"in {title}, {error}") from None


def _rate_of(formula: Formula, rates: Mapping[str, Formula]) -> Formula:
    """By the chain rule. Where that fails, as at a kink, it is taken as 0, which it is at an equilibrium."""
    names = formula.variables
    (slopes,) = Program.of([formula], names).gradients(names)
    rate = weighted_sum((Fraction(1), slope * rates[x]) for x, slope in zip(names, slopes, strict=True) if x in rates)
    for node in formula.nodes():
        if node.op in (*CLOSED, "pow") and not rates.keys().isdisjoint(node.variables):
            edge = edge_of(node)
            assert edge is not None
            rate = where(Condition(holds("neq", edge, Formula.of(0))), rate, 0)
    return rate


def _is_proven(value: Formula, relation: str) -> bool:
    return not value.variables and Point((), ()).satisfies([(value, relation)]) is True


def _closed(asked: Question) -> tuple[Range, ...]:
    if asked.inequalities:
        raise InvalidInput("the ranges of a model are closed, and one here has an open end")
    return asked.ranges


def _range(name: str, side: Any) -> Range:
    found = side if isinstance(side, Range) else _closed(parse_question("0", {name: side}))[0]
    if found.imaginary:
        raise InvalidInput(f"the range of {shown(name)} is complex, and a model is real")
    return found


def _hint(name: object, names: Mapping[str, Any]) -> str:
    close = get_close_matches(str(name)[:60], names, 1)
    return f". Did you mean {shown(close[0])}?" if close else ""
