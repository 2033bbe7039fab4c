"""A question in complex variables, and the problems in real and imaginary parts that have the same solutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from attrs import evolve, frozen

from cara import InvalidInput, Undecided, cos, sin
from cara.arithmetic import OPERATIONS, Cell, Regularity, precision
from cara.arithmetic.complex_parts import Branch, Parts, Side, complex_parts, parts_on_side
from cara.effort import question
from cara.formulas import IMAGINARY_UNIT, Formula, Program, Question, Range, Step
from cara.locks import cached_property
from cara_zeros.solving.points import Point, holds_on
from cara_zeros.solving.problem import Condition, Problem, every_step

_MOST_CASES = 64
_I = Formula.variable(IMAGINARY_UNIT)
_EVERYWHERE = frozenset({"powi", "abs", "sqrt", "asin", "acos", "acosh"})
_Claims = list[tuple[Formula, str]]


@frozen(eq=False, slots=False)
class ComplexProblem:
    """As a `Problem`, but a variable may be complex, `IMAGINARY_UNIT` is i, and functions have principal values.

    The conditions imply that the equations are defined, so an equation may give way to a factor or a numerator.
    """

    variables: tuple[str, ...]
    ranges: tuple[Range, ...]
    equations: tuple[Formula, ...]
    conditions: tuple[Condition, ...]

    @staticmethod
    def of(asked: Question) -> ComplexProblem:
        """With its poles in the open, as divisors."""
        formulas = [*asked.equations, *(formula for formula, _ in asked.inequalities)]
        names, domain = (*asked.variables, IMAGINARY_UNIT), list[Condition]()

        def operate(step: Step, args: list[Formula]) -> Formula:
            domain.extend(_domain(new := _rewritten(step, args)))
            return new

        def constant(value: object) -> Formula:
            new = Formula("const", (), value)
            domain.extend([(new, "defined")] if new.exact is None else [])
            return new

        formulas = Program.of(formulas, names).run(list(map(Formula.variable, names)), constant, operate)
        count = len(asked.equations)
        claims = ((new, old[1]) for new, old in zip(formulas[count:], asked.inequalities, strict=True))
        return ComplexProblem(asked.variables, asked.ranges, tuple(formulas[:count]), (*claims, *domain))

    @property
    def names(self) -> tuple[str, ...]:
        """Those of all that may stand in its formulas."""
        return (*self.variables, IMAGINARY_UNIT)

    @property
    def is_all_complex(self) -> bool:
        return all(side.imaginary for side in self.ranges)

    @cached_property
    def space(self) -> Problem:
        """The real coordinates and their ranges: two for a complex variable, and one for a real one."""
        sides = list[tuple[str, Range]]()
        for name, side in zip(self.variables, self.ranges, strict=True):
            real = Range(side.lower, side.upper)
            sides += [(f"Re {name}", real), (f"Im {name}", side.imaginary)] if side.imaginary else [(name, real)]
        return Problem(tuple(name for name, _ in sides), tuple(side for _, side in sides), ())

    def parts(self, formulas: Sequence[Formula], branch: Branch) -> list[Parts]:
        """Those of some formulas, in the real coordinates.

        Raises:
            InvalidInput: For a function whose parts are no formulas.
        """
        zero, coordinates = Formula.of(0), iter(self.space.unknowns)
        inputs = [Parts(next(coordinates), next(coordinates) if side.imaginary else zero) for side in self.ranges]

        def operate(step: Step, args: list[Parts]) -> Parts:
            if (value := complex_parts(step.op, args, step.parameter, branch)) is None:
                raise InvalidInput(
                    f"{step.op} cannot be solved for complex values. They may stand in arithmetic, powers, abs, "
                    "sqrt, exp, log, and the trigonometric and hyperbolic functions with their inverses"
                )
            return value

        program = Program.of(formulas, self.names)
        return program.run([*inputs, Parts(zero, zero + 1)], lambda x: Parts(Formula.of(x), zero), operate)

    def subformulas(self, formulas: Sequence[Formula]) -> list[Formula]:
        """Every node of some formulas."""
        inputs = list(map(Formula.variable, self.names))
        return every_step(Program.of(formulas, self.names)).substitute(inputs, Formula.of)

    def cases(self) -> list[Problem]:
        """Real problems with no common solution: one for each way to lie beside, on, or at the end of the cuts.

        Raises:
            InvalidInput: For an order between complex values, and as `parts` does.
            Undecided: If there are too many.
        """
        return [case for case, _ in self._cases]

    def is_plain(self, case: Problem) -> bool:
        """Whether the equations of one of its cases are just both parts of its own, and no radicand is 0 in it."""
        return any(case is each and is_plain for each, is_plain in self._cases)

    @cached_property
    def _cases(self) -> list[tuple[Problem, bool]]:
        found, waiting = list[tuple[Problem, bool]](), [list[Side]()]
        with question() as budget:
            while waiting:
                budget.check("telling the sides of branch cuts apart")
                if len(found) + len(waiting) > _MOST_CASES:
                    raise Undecided(
                        "the branch cuts of the formulas make too many cases", "Choose a rectangle that meets fewer."
                    )
                sides = _Sides(self.space, waiting.pop())
                case = self._case(sides)
                found.append((case, Side.ORIGIN not in sides.taken and len(case.equations) == 2 * len(self.equations)))
                waiting += sides.others
        return found

    def _case(self, sides: _Sides) -> Problem:
        values = self.parts([*self.equations, *(formula for formula, _ in self.conditions)], sides.branch)
        claims: _Claims = [(part, "=") for value in values[: len(self.equations)] for part in value if part.exact != 0]
        for value, (_, relation) in zip(values[len(self.equations) :], self.conditions, strict=True):
            if value.is_real:
                claims.append((value.real, relation))
            elif relation in ("!=", "defined"):
                claims.append((value.norm, relation))
            else:
                raise InvalidInput(
                    "complex values have no order, so < <= > >= cannot compare them. Use != or abs, or give a rectangle"
                )
        # That a radicand is 0 comes first: it is likely to be regular, and the search takes the first equations.
        equations = tuple(formula for formula, relation in (*sides.claims, *claims) if relation == "=")
        claims += sides.claims
        return evolve(self.space, equations=equations, conditions=tuple(c for c in claims if c[1] != "="))  # type: ignore[misc]


def is_complex(asked: Question) -> bool:
    """Whether a variable is complex, or a formula has the imaginary unit."""
    formulas = (*asked.equations, *(formula for formula, _ in asked.inequalities))
    if any(side.imaginary for side in asked.ranges):
        return True
    steps = Program.of(formulas, (*asked.variables, IMAGINARY_UNIT)).steps
    return any(step.op == "var" and step.parameter == len(asked.variables) for step in steps)


def _rewritten(step: Step, args: list[Formula]) -> Formula:
    """The reductions for real variables take cosh to have no zero, so it goes too."""
    z = args[0]
    if step.op == "tan":
        return Formula.of(sin(z) / cos(z))
    if step.op in ("tanh", "cosh"):
        return Formula.of(cos(_I * z) if step.op == "cosh" else Formula.combine("sinh", (z,)) / cos(_I * z))
    if step.op == "pow" and (exponent := args[1].exact) and exponent < 0:
        return 1 / z**-exponent
    return Formula.combine(step.op, tuple(args), step.parameter)


def _domain(formula: Formula) -> list[Condition]:
    """What it takes for the last operation to have a value."""
    op, args = formula.op, formula.args
    if op in ("div", "log") or (op == "powi" and formula.parameter < 0):
        return [] if args[-1].exact else [(args[-1], "!=")]
    if op in ("atan", "atanh"):
        return [(args[0] ** 2 + (1 if op == "atan" else -1), "!=")]
    if not args or op in _EVERYWHERE or (op == "pow" and args[1].exact) or not OPERATIONS[op].regularity:
        return []
    return [(formula, "defined")]


def side_claims(z: Parts, side: Side) -> _Claims:
    """What puts a value on a side; on just one. The border on the left has a slope that few solutions will meet."""
    lean = 37 * z.real + 19 * abs(z.imag)
    if side is Side.ORIGIN:
        return [(part, "=") for part in z if part.exact != 0]
    if side is Side.RIGHT:
        return [(lean, ">")]
    return [(-lean, ">="), (-z.real, ">"), (z.imag, ">=") if side is Side.ABOVE else (-z.imag, ">")]


class _Sides:
    """One case: it takes the sides that it is given, and after those the first that is possible.

    Attributes:
        claims: What must hold for the sides that were taken.
        others: The beginnings of the cases that were passed over.
    """

    def __init__(self, space: Problem, given: list[Side]) -> None:
        self._space, self._given = space, given
        self._taken: dict[tuple[int, int], tuple[Parts, Side]] = {}
        self.claims: _Claims = []
        self.others: list[list[Side]] = []

    @property
    def taken(self) -> list[Side]:
        return [side for _, side in self._taken.values()]

    def branch(self, operation: str, args: Sequence[Parts]) -> Parts:
        z, before = args[0], self.taken
        if (key := (id(z.real), id(z.imag))) not in self._taken:
            if len(before) < len(self._given):
                side = self._given[len(before)]
            else:
                side, *rest = [each for each in Side if self._is_possible(side_claims(z, each))] or [Side.RIGHT]
                self.others += ([*before, other] for other in rest)
            self._taken[key] = z, side
            self.claims += side_claims(z, side)
        return parts_on_side(operation, args, self._taken[key][1])

    def _is_possible(self, claims: _Claims) -> bool:
        if not any(formula.variables for formula, _ in claims):
            return not claims or Point((), ()).satisfies(claims) is not False
        claims = [*self.claims, *claims]
        program = Program.of([formula for formula, _ in claims], self._space.variables)

        def may_hold(cell: Cell) -> bool:
            found = program.enclose(cell, 128)
            answers = map(holds_on, found.values, (relation for _, relation in claims))
            return found.regularity is not Regularity.UNDEFINED and False not in answers

        return may_hold(self._space.cell) and any(map(may_hold, _tiles(self._space.cell)))


def _tiles(cell: Cell) -> Iterator[Cell]:
    """Cells that cover it."""
    if len(cell) > 2 or not all(side.is_bounded for side in cell):
        return iter([cell])
    sides = [[side] for side in cell]
    with precision(128):
        for _ in range(3):
            sides = [[half for part in parts for half in part.halves()] for parts in sides]
    return product(*sides)
