"""Ways to state a problem as simpler ones. Each gives None where it does not apply.

The simpler problems have no solution in common, and together they have those of the problem.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from attrs import evolve

from cara import Polynomial, Real, cos, cosh, exp, pi, sin
from cara.arithmetic import Regularity
from cara.formulas import Formula, Program, Range, Step
from cara_zeros.solving import tails
from cara_zeros.solving.atoms import Atoms, Span, factors
from cara_zeros.solving.found import Found, Left
from cara_zeros.solving.points import Point
from cara_zeros.solving.problem import Condition, Problem
from cara_zeros.solving.propagation import propagated

Solver: TypeAlias = Callable[[Problem], Found]
_HIGHEST_ROOT = 12
_JUMPS = ("step", "sign")
_OTHER_WAVE = {"sin": cos, "cos": sin}


def independent(problem: Problem) -> Problem | None:
    """Without the equations that are combinations of others; None if a combination of them is a number other than 0."""
    atoms, span, kept = Atoms(problem.equations, problem.variables), Span(), []
    for formula, quotient in zip(problem.equations, atoms.quotients, strict=True):
        rest = quotient and span.add(quotient[0])
        if rest is not None and len(rest) and not rest.degree:
            return None
        if (rest is None or len(rest)) and not (not formula.variables and Point((), ()).satisfies([(formula, "=")])):
            kept.append(formula)
    return problem if len(kept) == len(problem.equations) else problem.with_equations(kept)


def _with_holes_filled(problem: Problem) -> Problem | None:
    """With 1/exprel(u) for u/(exp(u) − 1), and the like, in its equations. The old domain is kept as a condition."""
    if problem.program.without_holes() is problem.program:
        return None
    equations = list(problem.equations)
    for number, formula in enumerate(problem.equations):
        program = Program.of([formula], problem.variables)
        if (filled := program.without_holes()) is not program:
            (equations[number],) = filled.substitute(problem.unknowns, Formula.of)
    changed = any(new is not old for new, old in zip(equations, problem.equations, strict=True))
    return problem.with_equations(equations) if changed else None


def bounded_by_filling(problem: Problem) -> Problem | None:
    """With the ends that can be proven once its holes are filled; None if it has no solution."""
    if problem.is_bounded or (filled := _with_holes_filled(problem)) is None:
        return problem
    narrow = tails.narrowed(filled)
    return narrow and evolve(problem, ranges=tails.without_tails(narrow).ranges)


def by_filled_holes(problem: Problem, solve: Solver) -> Found | None:
    """Only if that settles it: far out and at the edge of a domain, the given form may be the plainer one."""
    filled = _with_holes_filled(problem) if problem.is_bounded else None
    return found if filled and (found := solve(filled)).complete else None


def eliminated(problem: Problem, axis: int, value: Formula, solve: Solver) -> Found:
    """For a problem in all of whose solutions a variable has this value, which is a formula in the others."""
    full = evolve(problem, conditions=(*problem.conditions, *problem.range_conditions(axis), (value, "defined")))
    variables = problem.variables[:axis] + problem.variables[axis + 1 :]
    ranges = problem.ranges[:axis] + problem.ranges[axis + 1 :]
    inner = evolve(full.rewritten({problem.variables[axis]: value}), variables=variables, ranges=ranges)
    return solve(inner).mapped(inner, problem, [*inner.unknowns[:axis], value, *inner.unknowns[axis:]])


def fixed_variable(problem: Problem, solve: Solver) -> Found | None:
    """A range that is one point."""
    for axis, (side, near) in enumerate(zip(problem.ranges, problem.cell, strict=True)):
        if side.lower is not None and side.upper is not None and near.log2_width < -64:
            sign = Point((), ()).sign(Formula.of(side.upper) - side.lower)
            if sign == 0:
                return _without_multiplicities(eliminated(problem, axis, Formula.of(side.lower), solve))
    return None


def by_known_variable(problem: Problem, solve: Solver) -> Found | None:
    """A variable that a linear equation of its own fixes, or that propagation pins to one number."""
    for number, equation in enumerate(problem.equations):
        if len(names := equation.variables) == 1:
            atoms = Atoms([equation], names)
            if (top := atoms.quotients[0] and atoms.in_variables(atoms.quotients[0][0])) and top.degree == 1:
                rest = problem.with_equations([*problem.equations[:number], *problem.equations[number + 1 :]])
                return eliminated(rest, problem.variables.index(names[0]), Formula.of(-top(0) / top.terms[1,]), solve)
    if (found := propagated(problem, problem.cell)) is None:
        return Found()
    for axis, x in enumerate(found[0]):
        if x.lo == x.hi and x.is_bounded:
            return _without_multiplicities(eliminated(problem, axis, Formula.of(x.lower), solve))
    return None


def by_idle_variable(problem: Problem, solve: Solver) -> Found | None:
    """If no equation uses a variable, there is no solution unless the equations have one in the others."""
    used = {name for equation in problem.equations for name in equation.variables}
    if not problem.equations or used.issuperset(problem.variables):
        return None
    axes = [axis for axis, name in enumerate(problem.variables) if name in used]
    conditions = tuple(claim for claim in problem.conditions if used.issuperset(claim[0].variables))
    names, ranges = (tuple(whole[axis] for axis in axes) for whole in (problem.variables, problem.ranges))
    found = solve(Problem(names, ranges, problem.equations, conditions))  # type: ignore[arg-type]
    parts = [*(Left(point.cell(64), "underdetermined") for point in found.points), *found.left]
    cells = ([dict(zip(axes, part.cell, strict=True)).get(i, x) for i, x in enumerate(problem.cell)] for part in parts)
    lifted = (part._replace(cell=cell) for part, cell in zip(parts, cells, strict=True))
    return Found((), [part for part in lifted if propagated(problem, part.cell) is not None])


def by_factors(problem: Problem, solve: Solver) -> Found | None:
    """A product is 0 if its first factor is, or else its second, and so on."""
    for number, equation in enumerate(problem.equations):
        parts = factors(equation, problem.variables)
        if (
            len(parts) == 1
            and parts[0][1] == 1
            and (parts[0][0] is equation or not _is_shorter(equation, parts[0][0], problem))
        ):
            continue
        found, others = Found(), [*problem.equations[:number], *problem.equations[number + 1 :]]
        for place, (factor, power) in enumerate(parts):
            earlier: list[Condition] = [(formula, "!=") for formula, _ in parts[:place]]
            case = solve(problem.with_equations([*others, factor], *earlier))
            for point in case.points:
                alone = len(problem.equations) == problem.dimension and all(
                    point.sign(f) for f, _ in parts[place + 1 :]
                )
                point.multiplicity = point.multiplicity * power if point.multiplicity and alone else None
            found += case
        return found
    return None


def _is_shorter(equation: Formula, factor: Formula, problem: Problem) -> bool:
    """Whether the only factor has fewer steps than the whole, so that taking it is progress."""
    return len(Program.of([factor], problem.variables).steps) < len(Program.of([equation], problem.variables).steps)


def jumps(problem: Problem) -> int:
    """The number of steps at which an equation may jump. No search gets past one."""
    has_some = any(step.op in _JUMPS for step in problem.program.steps)
    return sum(step.op in _JUMPS for step, _ in _steps_of_equations(problem)) if has_some else 0


def by_kinks(problem: Problem, solve: Solver) -> Found | None:
    """Each side of a kink or a jump by itself."""
    for step, formula in _steps_of_equations(problem):
        if step.op in ("abs", "min", "max", "signed_square", *_JUMPS):
            u = formula.args[0] - formula.args[1] if len(formula.args) > 1 else formula.args[0]
            sides: list[tuple[Condition, bool]] = [((u, ">="), True), ((-u, ">"), False)]
            if step.op == "sign":  # the slope of a kink, which has no value at it
                sides[0] = (u, ">"), True
            found = Found()
            for condition, above in sides:
                case = problem.rewritten(rule=partial(_one_side, step, above))
                found += solve(evolve(case, conditions=(*case.conditions, condition)))
            return found
    return None


def _one_side(kink: Step, above: bool, step: Step, args: list[Formula]) -> Formula | None:
    if step is not kink:
        return None
    if step.op in ("min", "max"):
        return args[above == (step.op == "min")]
    if step.op in _JUMPS:
        return Formula.of(1 if above else 0 if step.op == "step" else -1)
    value = args[0] if step.op == "abs" else args[0] ** 2
    return value if above else -value


def by_inverses(problem: Problem, solve: Solver, *, of_constants: bool = False) -> Found | None:
    """A root or an inverse function as one more variable: √u is the s ≥ 0 with s² = u. That is smooth at the edge.

    The roots `of_constants` are taken apart from the others, since they help only exact algebra.
    """
    name = next(name for n in range(problem.dimension + 1) if (name := f"#{n}") not in problem.variables)
    s = Formula.variable(name)
    for step, formula in _steps_of_equations(problem):
        if bool(formula.variables) == of_constants:
            continue
        exponent = Fraction(1, 2) if step.op == "sqrt" else formula.args[1].exact if step.op == "pow" else None
        if exponent is not None and 1 < exponent.denominator <= _HIGHEST_ROOT:
            value, inverse, side = s**exponent.numerator, s**exponent.denominator, Range(Real(0))
        elif step.op == "cbrt":
            value, inverse, side = s, s**3, Range()
        elif step.op == "lambertw" and formula.variables:
            value, inverse, side = s, s * exp(s), Range(Real(-1))
        elif step.op in ("asin", "acos", "acosh") and formula.variables:
            ends = {"asin": (sin, -pi / 2, pi / 2), "acos": (cos, Real(0), pi), "acosh": (cosh, Real(0), None)}[step.op]
            value, inverse, side = s, ends[0](s), Range(*ends[1:])
        else:
            continue
        case = problem.rewritten(rule=partial(_replaced, step, value))
        equations = (*case.equations, inverse - formula.args[0])
        inner = Problem((*problem.variables, name), (*problem.ranges, side), equations, case.conditions)
        found = solve(inner).mapped(inner, problem, problem.unknowns)
        # The constant √0 is analytic, but s² = 0 would double each multiplicity.
        is_double = of_constants and found.points and not Point((), ()).sign(formula.args[0])
        return _without_multiplicities(found) if is_double else found
    return None


def _replaced(old: Step, new: Formula, step: Step, _: list[Formula]) -> Formula | None:
    return new if step is old else None


def _steps_of_equations(problem: Problem) -> list[tuple[Step, Formula]]:
    """Those steps of the program that the equations use, with the innermost first."""
    steps, used = problem.program.steps, set(problem.program.outputs[: len(problem.equations)])
    for place in range(len(steps) - 1, -1, -1):
        used.update(steps[place].args if place in used else ())
    formulas = problem.subformulas()
    return [(steps[place], formulas[place]) for place in sorted(used)]


def by_substitution(problem: Problem, solve: Solver) -> Found | None:
    """An equation c·x + r = 0, in which c and r are free of x, gives x. A c that may be 0 makes a second case."""
    atoms, choices = Atoms(problem.equations, problem.variables), []
    generators = atoms.generators() if problem.dimension > 1 else []
    for number, quotient in enumerate(atoms.quotients if generators else ()):
        used = {i for key in quotient[0].terms for i, n in enumerate(key) if n} if quotient else set()
        hidden = {name for i in used if i >= problem.dimension for name in generators[i].variables}
        for axis in used.intersection(range(problem.dimension)):
            if quotient and problem.variables[axis] not in hidden and max(key[axis] for key in quotient[0].terms) == 1:
                slope = quotient[0].derivative(axis)
                rest = Polynomial({key: c for key, c in quotient[0].terms.items() if not key[axis]}, slope.dimension)
                choices.append(((slope.degree, len(slope) + len(rest)), number, axis, slope, rest))
    if not choices:
        return None
    _, number, axis, slope, rest = min(choices, key=lambda choice: choice[:3])
    c, r = atoms.formula(slope), atoms.formula(rest)
    others = [*problem.equations[:number], *problem.equations[number + 1 :]]
    found = eliminated(problem.with_equations(others), axis, -r / c, solve)
    return found + _without_multiplicities(solve(problem.with_equations([*others, c, r]))) if slope.degree else found


def by_explicit_variables(problem: Problem, solve: Solver) -> Found | None:
    """As `by_substitution`, for all variables whose c is plainly not 0, and with no formula expanded."""
    unknowns, choices = problem.unknowns, []
    for number, equation in enumerate(problem.equations if problem.is_bounded and problem.dimension > 1 else ()):
        program = Program.of([equation], problem.variables)
        if (near := program.enclose(problem.cell, 64, jacobian=True)).regularity is Regularity.SMOOTH:
            for axis, slope in enumerate(program.gradients(problem.variables)[0]):
                if not near.jacobian[0][axis].has_zero and problem.variables[axis] not in slope.variables:
                    choices.append((len(program.steps), number, axis, program, slope))
    if not choices:
        return None
    _, number, axis, program, slope = min(choices, key=lambda choice: choice[:3])
    end = Formula.of(0 if problem.cell[axis].has_zero else problem.cell[axis].lower)
    (rest,) = program.substitute([*unknowns[:axis], end, *unknowns[axis + 1 :]], Formula.of)
    others = problem.with_equations([*problem.equations[:number], *problem.equations[number + 1 :]])
    return eliminated(
        others, axis, end - rest / slope, lambda inner: by_explicit_variables(inner, solve) or solve(inner)
    )


def without_denominators(problem: Problem, solve: Solver) -> Found | None:
    """The numerators are taken. The domain is kept as a condition."""
    atoms, equations = Atoms(problem.equations, problem.variables), list(problem.equations)
    for number, quotient in enumerate(atoms.quotients):
        if quotient and _divisions(new := atoms.formula(quotient[0]), problem) < _divisions(equations[number], problem):
            equations[number] = new
    changed = any(new is not old for new, old in zip(equations, problem.equations, strict=True))
    return solve(problem.with_equations(equations)) if changed else None


def _divisions(formula: Formula, problem: Problem) -> int:
    steps = Program.of([formula], problem.variables).steps
    return sum(
        (op == "div" and steps[args[1]].op != "const") or (op == "powi" and index < 0) for op, args, index in steps
    )


def by_forced_values(problem: Problem, solve: Solver) -> Found | None:
    """More equations, from the subterms that propagation pins to one number: a² + b² = 0 gives a = 0 and b = 0."""
    if (found := propagated(problem, problem.cell)) is None:
        return Found()
    formulas, steps = problem.subformulas(), problem.program.steps
    pinned = {place for place, x in enumerate(found[1]) if x.lo == x.hi and formulas[place].variables}
    innermost = [place for place in pinned if pinned.isdisjoint(steps[place].args)]
    more = [formulas[place] - found[1][place].lower for place in sorted(innermost)]
    # Where a wave is at its top or bottom, the other wave is 0, and that zero is a simple one.
    peaks = (place for place in sorted(innermost) if steps[place].op in _OTHER_WAVE and abs(found[1][place].lower) == 1)
    more[:0] = (_OTHER_WAVE[steps[place].op](formulas[place].args[0]) for place in peaks)
    larger = independent(evolve(problem, equations=(*more, *problem.equations)))
    if larger is None:
        return Found()
    return _without_multiplicities(solve(larger)) if len(larger.equations) > len(problem.equations) else None


def _without_multiplicities(found: Found) -> Found:
    for point in found.points:
        point.multiplicity = None
    return found
