"""A vector field with its conservation laws, and the problem whose solutions are its equilibria."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from attrs import evolve, field, frozen

from cara import Real
from cara.arithmetic import Cell
from cara.formulas import Formula, Program, Question, Range
from cara.locks import cached_property
from cara_zeros.fields.relations import constant_part, linear_part, relations
from cara_zeros.solving import tails
from cara_zeros.solving.problem import Condition, Problem
from cara_zeros.solving.sums import weighted_sum
from cara_zeros.solving.vectors import Vector, combination, dependencies, nonnegative, plainest
from cara_zeros.zero_set.numerals import number_text


class Volume(NamedTuple):
    """The size of a compartment, where that is constant and no rational number; and the flow of a species in it."""

    name: str
    size: Formula
    flow: Formula


class Law(NamedTuple):
    """A conserved sum with these coefficients, each times the volume of its variable if that has one.

    Attributes:
        total: Its value, if that is known.
        equation: The number of the plain equation that states it, if one does.
    """

    coefficients: Vector
    total: Formula | None
    equation: int | None = None

    @property
    def is_known(self) -> bool:
        return self.total is not None


@frozen(eq=False, slots=False)
class Field:
    """x′ = rates, on closed ranges. An equilibrium is a zero of the rates at which all else here holds too.

    Attributes:
        equations: Formulas that are 0. They give the totals of laws, or else only select among the equilibria.
        initial: Values of variables, from which the other totals are taken.
        volumes: By the number of the variable. Its rate is its flow divided by the size.
        parameters: Names that the formulas use, and that have no value yet.
        notes: What the user should be told of how the field was read.
    """

    variables: tuple[str, ...]
    ranges: tuple[Range, ...]
    rates: tuple[Formula, ...]
    equations: tuple[Formula, ...] = ()
    inequalities: tuple[tuple[Formula, Literal[">", ">=", "!="]], ...] = ()
    initial: Mapping[str, Formula] = field(factory=dict)
    volumes: Mapping[int, Volume] = field(factory=dict)
    parameters: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """The variables, and then the parameters."""
        return (*self.variables, *self.parameters)

    @cached_property
    def program(self) -> Program:
        """That of the rates."""
        return Program.of(self.rates, self.names)

    @cached_property
    def conserved(self) -> dict[int, Vector]:
        """A basis of the conserved sums, by the variable that each eliminates."""
        flows = [self.volumes[axis].flow if axis in self.volumes else rate for axis, rate in enumerate(self.rates)]
        return relations(flows, self.names)

    @cached_property
    def independent(self) -> list[int]:
        """The numbers of the variables that are coordinates of a conservation class."""
        return [axis for axis in range(len(self.variables)) if axis not in self.conserved]

    @cached_property
    def _moieties(self) -> list[Vector]:
        return nonnegative(self.conserved)

    @cached_property
    def _stated(self) -> list[Law]:
        laws = []
        for number, equation in enumerate(self.equations if self.conserved else ()):
            slopes = linear_part(equation, self.variables, self.parameters)
            if slopes and combination(list(self.conserved.values()), slopes) is not None:
                laws.append(Law(slopes, -constant_part(equation, self.variables, self.parameters), number))
        return laws

    @cached_property
    def laws(self) -> list[Law]:
        """A basis of the conserved sums: those that were stated, and then as many as can be without a minus sign."""
        others = sorted(map(plainest, self.conserved.values()), key=len)
        candidates = [*self._stated, *(Law(row, None) for row in (*map(plainest, self._moieties), *others))]
        needless = dependencies(law.coefficients for law in candidates)
        chosen = [law for number, law in enumerate(candidates) if number not in needless]
        start = [self.initial.get(name) for name in self.variables]
        return [
            law._replace(total=self._sum(law.coefficients, start))
            if law.total is None and all(start[axis] is not None for axis in law.coefficients)
            else law
            for law in chosen
        ]

    @property
    def lacks_a_total(self) -> bool:
        """Whether a law has none, and no other equation could stand in for it."""
        return sum(not law.is_known for law in self.laws) > len(self.selecting)

    @property
    def stated(self) -> tuple[Formula, ...]:
        """The plain equations that are conservation laws."""
        return tuple(self.equations[law.equation] for law in self._stated if law.equation is not None)

    @property
    def selecting(self) -> list[int]:
        """The numbers of the plain equations that are no conservation laws."""
        return sorted(set(range(len(self.equations))) - {law.equation for law in self._stated})

    def _sum(self, coefficients: Vector, values: Sequence[Formula | None]) -> Formula:
        pairs = ((c, values[axis], self.volumes.get(axis)) for axis, c in coefficients.items())
        return weighted_sum((c, x * volume.size if volume else x) for c, x, volume in pairs if x is not None)

    def law_text(self, law: Law) -> str:
        """As "A + 2*B = 10"; the left side alone if the total is not known as a number."""
        coefficients, text = plainest(law.coefficients), ""
        for axis, c in coefficients.items():
            factors = [number_text(abs(c))] * (abs(c) != 1) + [v.name for v in [self.volumes.get(axis)] if v]
            text += f"{' - ' if c < 0 else ' + '}{'*'.join([*factors, self.variables[axis]])}"
        if law.total is None or law.total.variables:
            return text[3:]
        axis = next(iter(coefficients))
        (total,) = Program.of([law.total * (coefficients[axis] / law.coefficients[axis])], ()).substitute([], Real)
        exact = total.exact
        return f"{text[3:]} = {total if exact is None else number_text(exact)}"

    @property
    def unreduced(self) -> Question:
        """All rates and plain equations, with no look at the laws."""
        return Question(self.variables, self.ranges, (*self.rates, *self.equations), self.inequalities)

    @property
    def cell(self) -> Cell:
        """Intervals round the ranges."""
        return Problem(self.variables, self.ranges, ()).cell

    @cached_property
    def question(self) -> Question:
        """The rates that are independent, the laws with their totals, and the rest. It uses the `parameters`."""
        x = list(map(Formula.variable, self.variables))
        known = (law for law in self.laws if law.equation is None)
        sums = (self._sum(law.coefficients, x) - law.total for law in known if law.total is not None)
        equations = (*(self.rates[axis] for axis in self.independent), *sums, *self.equations)
        return Question(self.variables, self.ranges, equations, self.inequalities)

    def problem(self, parameter_ranges: Sequence[Range] = ()) -> Problem | None:
        """That of the equilibria, in the variables and then the parameters. None if the laws rule out all points."""
        domains: list[Condition] = [(self.rates[axis], "defined") for axis in self.conserved]
        ranges = (*self.ranges, *parameter_ranges)
        problem = Problem(self.names, ranges, self.question.equations, (*self.inequalities, *domains))
        known = [(law.coefficients, law.total) for law in self.laws if law.total is not None]
        x, sums = list(map(Formula.variable, self.variables)), []
        for moiety in self._moieties if not problem.is_bounded else ():
            if (weights := combination([row for row, _ in known], moiety)) is not None:
                sums.append(self._sum(moiety, x) - weighted_sum((w, known[i][1]) for i, w in weights.items()))
        bounded = tails.narrowed(Problem(self.names, ranges, tuple(sums))) if sums else problem
        return bounded and evolve(problem, ranges=bounded.ranges)

    @cached_property
    def jacobian(self) -> list[list[Formula]]:
        """That of the flow within a conservation class, whose coordinates are the `independent` variables."""
        entries = self.program.gradients(self.names)

        def slope(row: int, axis: int) -> Formula:
            """Each eliminated variable moves against this one, so that its law holds."""
            terms = [(Fraction(1), entries[row][axis])]
            for key, law in self.conserved.items():
                if axis in law and (entry := entries[row][key]).exact != 0:
                    entry = entry * self.volumes[axis].size if axis in self.volumes else entry
                    terms.append((-law[axis], entry / self.volumes[key].size if key in self.volumes else entry))
            return weighted_sum(terms)

        return [[slope(row, axis) for axis in self.independent] for row in self.independent]

    @cached_property
    def linearization(self) -> Program:
        """The entries of the `jacobian`, row by row."""
        return Program.of([entry for row in self.jacobian for entry in row], self.names)
