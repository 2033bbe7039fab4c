"""Formulas as quotients of polynomials in their variables and their atoms: the parts that are no ring operations.

Every identity of those polynomials holds for the formulas wherever they are defined.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from math import comb

from cara import Polynomial
from cara.effort import question
from cara.formulas import RATIONAL_OPERATIONS, Formula, Program, Step
from cara_zeros.solving.problem import every_step

Quotient = tuple[Polynomial, Polynomial]
_MOST_GENERATORS = 300
_MOST_TERMS = 3000
_MOST_WORK = 400_000
_HIGHEST_DEGREE = 5000


class Atoms:
    """Some formulas in one ring, whose generators are the variables and then the atoms.

    Attributes:
        quotients: For each formula its numerator and denominator, without a common factor; None if they are too long.
    """

    def __init__(self, formulas: Sequence[Formula], variables: Sequence[str]) -> None:
        self._program = program = Program.of(formulas, variables)
        self._variables = variables
        self._places = [place for place, step in enumerate(program.steps) if _is_atom(step)]
        self._size = max(1, len(variables) + len(self._places))
        self._work = 0
        self.quotients = self._expanded() if self._size <= _MOST_GENERATORS else [None] * len(formulas)

    def _expanded(self) -> list[Quotient | None]:
        generators, one = Polynomial.variables(self._size), Polynomial.constant(1, self._size)
        atoms = dict(zip(self._places, generators[len(self._variables) :], strict=False))
        values: list[Quotient | None] = []
        with question() as budget:
            for place, step in enumerate(self._program.steps):
                args = [value for arg in step.args if (value := values[arg]) is not None]
                if place in atoms or step.op == "var":
                    values.append((atoms[place] if place in atoms else generators[step.parameter], one))
                elif not step.args:
                    values.append((one * step.parameter, one))
                else:
                    values.append(self._operated(step, args) if len(args) == len(step.args) else None)
                if place % 64 == 63:
                    budget.check("expanding the formulas")
        return [values[output] for output in self._program.outputs]

    def _operated(self, step: Step, args: list[Quotient]) -> Quotient | None:
        (a, b), (c, d) = args[0], args[-1]
        if step.op == "powi":
            n, longest = abs(step.parameter), max(len(a), len(b))
            degree = n * max(a.degree, b.degree, 1)
            terms = degree + 1 if self._size == 1 else comb(longest - 1 + min(n, _MOST_TERMS), longest - 1)
            if degree > _HIGHEST_DEGREE or min(terms, longest**n) > _MOST_TERMS or not (len(a) or step.parameter >= 0):
                return None
            return (a**n, b**n) if step.parameter >= 0 else (b**n, a**n)
        if step.op == "neg":
            return -a, b
        plain = step.op in ("add", "sub") and b == d
        self._work += len(a) + len(c) if plain else max(len(a), len(b)) * max(len(c), len(d))
        if self._work > _MOST_WORK or (step.op == "div" and not len(c)):
            return None
        if step.op in ("add", "sub"):
            c = c if step.op == "add" else -c
            top, bottom = (a + c, b) if plain else (a * d + c * b, b * d)
        else:
            top, bottom = (a * c, b * d) if step.op == "mul" else (a * d, b * c)
        if max(len(top), len(bottom)) > _MOST_TERMS:
            return None
        if bottom.degree:
            top, bottom = top.cancel(bottom)
        scale = next(iter(bottom.terms.values()))
        return top / scale, bottom / scale

    def in_variables(self, polynomial: Polynomial) -> Polynomial | None:
        """The same polynomial in the variables alone, if no atom stands in it."""
        count = len(self._variables)
        if not count or any(any(key[count:]) for key in polynomial.terms):
            return None
        return Polynomial({key[:count]: value for key, value in polynomial.terms.items()}, count)

    def generators(self) -> list[Formula]:
        unknowns = list(map(Formula.variable, self._variables))
        steps = every_step(self._program).substitute(unknowns, Formula.of) if self._places else []
        return [*unknowns, *(steps[place] for place in self._places)]

    def formula(self, polynomial: Polynomial) -> Formula:
        return formula_of(polynomial, self.generators())


def formula_of(polynomial: Polynomial, generators: Sequence[Formula]) -> Formula:
    terms = []
    for key, value in polynomial.terms.items():
        factors = [x if n == 1 else x**n for x, n in zip(generators, key, strict=False) if n]
        terms.append(reduce(Formula.__mul__, factors if value == 1 and factors else [Formula.of(value), *factors]))
    return reduce(Formula.__add__, terms) if terms else Formula.of(0)


def _is_atom(step: Step) -> bool:
    return (
        step.op not in RATIONAL_OPERATIONS
        if step.args
        else step.op == "const" and not isinstance(step.parameter, Fraction)
    )


class Span:
    """The rational combinations of some polynomials."""

    def __init__(self, polynomials: Iterable[Polynomial] = ()) -> None:
        self._rows: list[tuple[tuple[int, ...], Polynomial]] = []
        for polynomial in polynomials:
            self.add(polynomial)

    def remainder(self, polynomial: Polynomial) -> Polynomial:
        """It differs from the polynomial by a combination, and is 0 if that is one."""
        for key, row in self._rows:
            if value := polynomial.terms.get(key):
                polynomial -= row * value
        return polynomial

    def add(self, polynomial: Polynomial) -> Polynomial:
        """Take one more in, and give its remainder."""
        if len(rest := self.remainder(polynomial)):
            key = max(rest.terms, key=lambda key: (sum(key), key))
            self._rows.append((key, rest / rest.terms[key]))
        return rest


def factors(formula: Formula, variables: Sequence[str]) -> list[tuple[Formula, int]]:
    """Formulas with exponents, whose product is this one times something that is not 0, wherever it is defined."""
    pieces, stack = list[tuple[Formula, int]](), [(formula, 1)]
    while stack and len(pieces) + len(stack) < 64:
        node, power = stack.pop()
        if node.op in ("mul", "neg", "div"):
            stack += ((arg, power) for arg in node.args[: 1 if node.op == "div" else 2][::-1])
        elif node.op == "powi" and node.parameter > 0:
            stack.append((node.args[0], power * node.parameter))
        elif node.op not in ("exp", "cosh", "powi") and not node.exact:
            pieces.append((node, power))
    pieces += stack
    atoms = Atoms([piece for piece, _ in pieces], variables)
    found: dict[object, tuple[Formula, int]] = {}
    for (piece, power), quotient in zip(pieces, atoms.quotients, strict=True):
        parts = (
            quotient[0].factors() if quotient and 0 < len(quotient[0]) <= 1000 and quotient[0].degree < 300 else None
        )
        if parts is None:
            found[id(piece)] = piece, power + found.get(id(piece), (piece, 0))[1]
        for part, count in parts or ():
            # A piece that does not split keeps its form, which intervals enclose better than an expansion.
            whole = piece if quotient and len(parts or ()) == count == 1 else atoms.formula(part)
            if whole.op not in ("exp", "cosh"):
                found[part] = whole, power * count + found.get(part, (whole, 0))[1]
    return list(found.values())
