"""The values of Minibex expressions: matrices, of which vectors and numbers are special cases."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from cara import InvalidInput
from cara.formulas import Formula, limits


class Span(NamedTuple):
    """An interval. An infinite end is a float."""

    lower: Formula | float
    upper: Formula | float


Entry: TypeAlias = Formula | Span | float
Apply: TypeAlias = Callable[..., Formula]


def as_formula(entry: Entry) -> Formula:
    """The entry as an operand, which an interval can only be if it is a point."""
    if isinstance(entry, Formula):
        return entry
    if isinstance(entry, float):
        raise InvalidInput("oo is not supported in a formula")
    lower, upper = map(as_formula, entry)
    if lower is not upper and (lower.exact is None or lower.exact != upper.exact):
        raise InvalidInput("an interval constant is not supported, since the zeros would depend on its value")
    return lower


class Value(NamedTuple):
    """A matrix, with its entries row by row."""

    rows: int
    columns: int
    entries: Sequence[Entry]

    @staticmethod
    def of(entry: Entry) -> Value:
        return Value(1, 1, (entry,))

    @property
    def shape(self) -> str:
        return f"{self.rows}×{self.columns}"

    @property
    def entry(self) -> Entry:
        if len(self.entries) != 1:
            raise InvalidInput(f"a single number is needed here, not a {self.shape} matrix")
        return self.entries[0]

    @property
    def scalar(self) -> Formula:
        return as_formula(self.entry)

    @property
    def integer(self) -> int:
        exact = self.scalar.exact
        if exact is None or exact.denominator != 1 or abs(exact) > 10**12:
            raise InvalidInput("an integer constant of ordinary size is needed here")
        return exact.numerator

    def transposed(self) -> Value:
        return Value(self.columns, self.rows, [x for j in range(self.columns) for x in self.entries[j :: self.columns]])

    def fitted(self, rows: int, columns: int) -> Value:
        """For a declaration of this shape. A single entry stands for all."""
        if len(self.entries) == 1:
            return Value(rows, columns, [self.entry] * (rows * columns))
        if (rows, columns) != self[:2]:
            raise InvalidInput(f"a {rows}×{columns} matrix is declared, but a {self.shape} matrix is given")
        return self

    def at(self, indices: Sequence[int], first: int) -> Value:
        """An entry, or a row of a matrix, counted from `first`."""
        is_vector = 1 in self[:2] and len(indices) == 1
        sizes = (len(self.entries),) if is_vector else self[:2]
        if len(indices) > 2 or not all(0 <= i - first < size for i, size in zip(indices, sizes, strict=False)):
            raise InvalidInput(f"a {self.shape} matrix has no entry {', '.join(map(str, indices[:3]))}")
        start = (indices[0] - first) * (1 if is_vector else self.columns)
        if is_vector or len(indices) == 2:
            return Value.of(self.entries[start + sum(i - first for i in indices[1:])])
        return Value(1, self.columns, self.entries[start : start + self.columns])


def check_size(entries: int) -> None:
    if entries > limits.MOST_OPERATIONS:
        raise limits.past_limit("the size of this matrix", limits.MOST_OPERATIONS)


def stacked(parts: Sequence[Value]) -> Value:
    """One below the other."""
    if len({part.columns for part in parts}) > 1:
        raise InvalidInput("the parts of this vector or matrix do not fit together")
    check_size(sum(len(part.entries) for part in parts))
    return Value(sum(part.rows for part in parts), parts[0].columns, [x for part in parts for x in part.entries])


def combined(sign: str, left: Value, right: Value, apply: Apply) -> Value:
    """left + right, and so on for - * / ^, as in matrix algebra. Two columns have their dot product."""
    a, b = ([as_formula(x) for x in value.entries] for value in (left, right))
    if sign in "+-" and left[:2] == right[:2]:
        return left._replace(entries=[apply(sign, x, y) for x, y in zip(a, b, strict=True)])
    if len(b) == 1 and (sign in "*/" or len(a) == 1):
        return left._replace(entries=[apply(sign, x, b[0]) for x in a])
    if sign == "*" and len(a) == 1:
        return right._replace(entries=[apply(sign, a[0], y) for y in b])
    if sign == "*" and left[:2] == right[:2] and left.columns == 1:
        left = left.transposed()
    if sign != "*" or left.columns != right.rows:
        raise InvalidInput(f"{sign} does not apply to a {left.shape} and a {right.shape} matrix")
    inner, width = left.columns, right.columns
    check_size(left.rows * inner * width)

    def dot(i: int, j: int) -> Formula:
        products = (apply("*", a[i * inner + k], b[k * width + j]) for k in range(inner))
        return reduce(lambda total, term: apply("+", total, term), products)

    return Value(left.rows, width, [dot(i, j) for i in range(left.rows) for j in range(width)])
