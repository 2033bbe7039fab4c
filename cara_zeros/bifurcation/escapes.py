"""Where an equilibrium may vanish without an event: through infinity, a pole, a kink or the edge of a domain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product

from attrs import evolve

from cara import Interval
from cara.arithmetic import OPERATIONS, WHOLE_LINE, Regularity, precision
from cara.formulas import Formula, Program, Range, Step
from cara_zeros.bifurcation.family import Doubt, Family, solved
from cara_zeros.fields.edges import CLOSED, edge_of
from cara_zeros.solving import tails
from cara_zeros.solving.atoms import Atoms
from cara_zeros.solving.found import Found, Left
from cara_zeros.solving.problem import Condition, Problem, every_step
from cara_zeros.solving.propagation import propagated
from cara_zeros.solving.reductions import by_factors
from cara_zeros.solving.searching import may_oscillate_for_ever
from cara_zeros.solving.sums import recombined

_REACHES = (2**12, 2**40, 2**120)
_WAVE_REACH = 10
_NEAR = Fraction(1, 2**60)
_MOST_JUMPS = 4
_MOST_SPLITS = 3


def bounded(family: Family) -> tuple[Family, list[Doubt]]:
    """With bounded ranges. Outside the doubts, no equilibrium lies on or past an end that is new."""
    problem: Problem | None = family.closed
    if not family.closed.is_bounded:
        problem = (problem := tails.narrowed(_with_sums(family.closed))) and tails.without_tails(problem)
        problem = problem and evolve(family.closed, ranges=problem.ranges)
    if problem is None:  # there is no equilibrium, so any window will do
        return evolve(family, ranges=tails.windowed(family.closed)[0].ranges), []
    doubts, wide = list[Doubt](), family.asked.cell[family.axis].log2_width - 20
    for axis, upward in product(range(family.axis), (True, False)):
        side = problem.ranges[axis]
        if (side.upper if upward else side.lower) is None:
            for reach in _REACHES:
                line, found = _cut_off(family, problem, axis, upward, reach)
                if not found:
                    break
            if any(doubt.values.log2_width > wide for doubt in found) and may_oscillate_for_ever(problem):
                line, found = _cut_off(family, problem, axis, upward, _WAVE_REACH)  # or events would flood the window
            doubts += found
            problem = _with_range(problem, axis, Range(side.lower, line.upper) if upward else line)
    return evolve(family, ranges=problem.ranges), doubts


def _cut_off(family: Family, problem: Problem, axis: int, upward: bool, reach: int) -> tuple[Range, list[Doubt]]:
    """A window of one range, and doubts that cover the equilibria on or past one of its ends."""
    line = tails.windowed(Problem(("x",), (problem.ranges[axis],), ()), reach)[0].ranges[0]
    ray = Range(line.upper, None) if upward else Range(None, line.lower)
    return line, family.shadow(_with_range(problem, axis, ray), "unbounded")


def _with_sums(problem: Problem) -> Problem:
    """With those sums of its equations beside them in which terms cancel. Propagation does not find these."""
    sums = recombined(problem.rewritten(rule=_sign_first))
    return evolve(problem, equations=(*problem.equations, *sums.equations))


def _sign_first(step: Step, args: list[Formula]) -> Formula | None:
    """-x*y is read as (-x)*y, which would not cancel x*y."""
    if step.op in ("mul", "div") and args[0].op == "neg":
        return -Formula.combine(step.op, (args[0].args[0], args[1]))
    return None


def _with_range(problem: Problem, axis: int, side: Range) -> Problem:
    return evolve(problem, ranges=(*problem.ranges[:axis], side, *problem.ranges[axis + 1 :]))


def rough_places(family: Family) -> Iterator[Doubt]:
    """Outside these doubts, all formulas are smooth at the equilibria and at every limit of them.

    At a limit where they are not, some step is the first to fail. Its `edge_of` is defined there, and is 0.
    """
    problem, asked = family.closed, family.asked
    formulas = [*family.field.rates, *asked.equations, *(formula for formula, _ in asked.conditions)]
    formulas += problem.equations
    seen = set[tuple[Step, ...]]()
    for formula in _rough_steps(problem, formulas):
        if (edge := edge_of(formula)) is None:
            yield Doubt(problem.cell[family.axis], "undefined")
        elif (key := Program.of([edge], problem.variables).steps) not in seen:
            seen.add(key)
            yield from _at_edge(family, edge)
    for base, exponent in varied_powers(evolve(problem, equations=tuple(formulas))):
        if base.has_zero:  # 0^p has no value at p = 0, but once p is given as 0 it is 1
            found = solved(Problem(problem.variables[-1:], problem.ranges[-1:], (exponent,)), 1 / 4)
            cells = [*(point.cell(256) for point in found.points), *(part.cell for part in found.left)]
            yield from (Doubt(values, "undefined") for (values,) in cells)


def varied_powers(problem: Problem) -> Iterator[tuple[Interval, Formula]]:
    """The values of the base, and the exponent, of each power whose exponent uses the last variable alone."""
    for formula in problem.subformulas():
        if formula.op == "pow" and formula.args[1].variables == problem.variables[-1:]:
            base = Program.of(formula.args[:1], problem.variables).enclose(problem.cell, 64).values
            yield (base[0] if base else WHOLE_LINE), formula.args[1]


def _rough_steps(problem: Problem, formulas: Sequence[Formula]) -> list[Formula]:
    """Those that are not proven to be smooth at the solutions at which the formulas are defined, and round them."""
    conditions: list[Condition] = [(formula, "defined") for formula in formulas]
    problem = evolve(problem, conditions=(*problem.conditions, *conditions))
    program, found = problem.program, propagated(problem, problem.cell)
    if found is None:
        return []
    everywhere = every_step(program).enclose(problem.cell, 128).values
    used = set(program.outputs[len(program.outputs) - len(formulas) :])
    for place in reversed(range(len(program.steps))):
        used.update(program.steps[place].args if place in used else ())
    parts = problem.subformulas()
    with precision(128):
        round_them = [x * (1 + Interval.error(100)) + Interval.error(400) for x in found[1]]
        rough = [
            place
            for place in sorted(used)
            if not any(
                values and _is_smooth(program.steps[place], values, parts[place], problem.variables[-1])
                for values in (everywhere, round_them)
            )
        ]
    return [parts[place] for place in rough]


def _is_smooth(step: Step, values: Sequence[Interval], formula: Formula, parameter: str) -> bool:
    if step.op == "pow" and values[step.args[0]].has_zero and set(formula.args[1].variables) - {parameter}:
        return False  # x^y may be C¹ at x = 0, but the formula of its slope has log(x)
    regularity = OPERATIONS[step.op].regularity if step.args else None
    index = [step.parameter] * (step.parameter is not None)
    return regularity is None or regularity(*(values[arg] for arg in step.args), *index) is Regularity.SMOOTH


def _at_edge(family: Family, edge: Formula) -> Iterator[Doubt]:
    """They cover the limits of equilibria at which the edge is 0."""
    problem = family.closed
    thin = evolve(problem, conditions=(*family.asked.conditions, (_NEAR - edge, ">="), (_NEAR + edge, ">=")))
    near = _covered(_MOST_SPLITS, _with_sums(thin)).left
    if not near:
        return
    program = Program.of(problem.equations, problem.variables)
    jumps = [step for step in program.steps if step.op == "step"]
    # Along some sequence that tends to the limit, each jump has one value.
    for values in product((0, 1), repeat=len(jumps) * (len(jumps) <= _MOST_JUMPS)):
        rule = partial(_fixed, dict(zip(jumps, values, strict=False)))
        equations = program.run(problem.unknowns, Formula.of, rule)
        lasting = [g for f in equations if (g := _lasting(problem, f)) is not None]
        conditions = tuple(claim for claim in problem.conditions if _is_continuous(problem, claim[0]))
        for doubt in family.shadow(
            Problem(problem.variables, problem.ranges, (edge, *lasting), conditions), "undefined"
        ):
            shared = (doubt.values.intersection(part.cell[family.axis]) for part in near)
            yield from (doubt._replace(values=values) for values in shared if values)


def _covered(splits: int, problem: Problem) -> Found:
    """Cells that hold all solutions, by propagation alone. That sees more in each factor than in their product."""
    if (near := propagated(problem, problem.cell)) is None:
        return Found()
    return (splits and by_factors(problem, partial(_covered, splits - 1))) or Found((), [Left(near[0], "undefined")])


def _fixed(values: dict[Step, int], step: Step, args: list[Formula]) -> Formula:
    return Formula.of(values[step]) if step in values else Formula.combine(step.op, tuple(args), step.parameter)


def _lasting(problem: Problem, equation: Formula) -> Formula | None:
    """The equation or its numerator, if that holds at each limit of solutions."""
    if _is_continuous(problem, equation):
        return equation
    atoms = Atoms([equation], problem.variables)
    top = atoms.formula(quotient[0]) if (quotient := atoms.quotients[0]) else None
    return top if top is not None and _is_continuous(problem, top) else None


def _is_continuous(problem: Problem, formula: Formula) -> bool:
    return all(
        step.op in CLOSED or (step.op == "pow" and (step.args[1].exact or 0) > 0)
        for step in _rough_steps(problem, [formula])
    )
