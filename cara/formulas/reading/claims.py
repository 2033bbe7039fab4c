"""What a user claims of a solution: equations, inequalities, and chains of inequalities."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from attrs import frozen

from cara.errors import InvalidInput, WrongType
from cara.formulas import limits
from cara.formulas.formula import Formula
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.fields import left_side
from cara.formulas.reading.items import Item, item_of
from cara.formulas.reading.parsing import Text
from cara.formulas.reading.questions import Relation
from cara.listed import has_values
from cara.reals.complex_symbolic import is_sympy

_TURNED: dict[str, Relation] = {"<": ">", "<=": ">=", ">": ">", ">=": ">=", "!=": "!="}


@frozen(eq=False)
class Claim:
    """An equation, which has one side and no relations, or a chain of inequalities.

    Attributes:
        sides: The formulas.
        relations: The signs between them: < <= > >= or !=.
        position: Where the first of these stands in the text.
        derivative: For an equation such as x' = y, the variable on the left.
        is_equality: Whether it was written as lhs = rhs, and so is no derivative.
    """

    sides: tuple[Item, ...]
    relations: tuple[str, ...] = ()
    position: int = 0
    derivative: str | None = None
    is_equality: bool = False

    def inequalities(
        self, scope: Mapping[str, Formula], assembler: Assembler, unknown: str
    ) -> Iterator[tuple[Formula, Relation]]:
        """For each of its signs, a formula and its relation to 0."""
        values = [side.formula(scope, assembler, unknown) for side in self.sides]
        for (left, right), sign in zip(pairwise(values), self.relations, strict=True):
            yield inequality(left, sign, right, assembler)


def inequality(left: Formula, sign: str, right: Formula, assembler: Assembler) -> tuple[Formula, Relation]:
    """Two sides and one of < <= > >= != as a formula and its relation to 0."""
    if sign.startswith("<"):
        left, right = right, left
    return left if right.exact == 0 else assembler.apply("-", left, right), _TURNED[sign]


def read_claims(equations: Any, declared: Collection[str], most: int) -> list[Claim]:
    """The claims of one formula or of several, but at most `most`. `declared` are the names that the user has given."""
    if has_values(equations):
        raise WrongType('the equations are a list, not a dict. Write a vector field as ["x\' = y", "y\' = -x"]')
    if getattr(equations, "is_Matrix", False):
        equations = list(equations)
    if isinstance(equations, str | bytes) or not isinstance(equations, Iterable):
        return _claims(equations, "the formula", declared)
    claims: list[Claim] = []
    for number, equation in enumerate(equations, 1):
        if number > most:
            raise limits.past_limit("the number of equations", most)
        claims += _claims(equation, f"equation {number}", declared)
    if not claims:
        raise InvalidInput("there are no equations")
    return claims


def _claims(value: Any, title: str, declared: Collection[str]) -> list[Claim]:
    if isinstance(value, str):
        return [_written(Text(value, title, *left_side(value, declared)))]
    if not is_sympy(value):
        return [Claim((item_of(value, title),))]
    claims, stack = [], [value]
    while stack:
        part = stack.pop()
        if (kind := type(part).__name__) == "And":
            stack += reversed(part.args)
        elif kind in ("BooleanTrue", "BooleanFalse"):
            raise InvalidInput(f"{title} is {part}: SymPy has decided it already. Leave it out, or give it as text")
        elif kind == "Or":
            raise InvalidInput(f"{title}: SymPy's Or is not supported. Solve each case on its own")
        elif getattr(part, "is_Relational", False) and part.rel_op in _TURNED:
            claims.append(Claim((item_of(part.lhs, title), item_of(part.rhs, title)), (part.rel_op,)))
        else:
            claims.append(Claim((item_of(part, title),), is_equality=kind == "Equality"))
    return claims


def _written(text: Text) -> Claim:
    value, title = text.passage.text, text.passage.title
    if not text.relations:
        is_equality = "=" in value and not text.derivative
        return Claim((Item(value, title, text),), derivative=text.derivative, is_equality=is_equality)
    sides = tuple(Item(value, title, side) for side in text.sides())
    return Claim(sides, tuple(sign.value for sign in text.relations), text.relations[0].start)
