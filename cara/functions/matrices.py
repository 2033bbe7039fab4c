"""Derivatives, and functions whose values are matrices: their determinant and their three norms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce

from cara.arithmetic import Rational, apply
from cara.errors import InvalidInput, InvalidName
from cara.formulas import Formula
from cara.functions.derived import JacobianSource, SpectralSource, in_rows
from cara.functions.function import C1_FUNCTIONS, CONTINUOUS_FUNCTIONS, C1Function, ContinuousFunction, recipe_of
from cara.functions.recipes import Recipe
from cara.functions.sources import Source
from cara.names import DISCRETE, Name, Representation, operator, product
from cara.reals import Real

_Rows = list[Sequence[Formula]]


class MatrixFunction:
    """A continuous function whose values are matrices: `MatrixFunction(entries, columns)`, or `jacobian(f)`.

    Attributes:
        entries: A function with one component for each entry, row by row.
        columns: The length of a row.
    """

    def __init__(self, entries: ContinuousFunction, columns: int) -> None:
        if not isinstance(columns, int) or columns < 1:
            raise InvalidInput(f"the number of columns is a positive integer, not {columns!r}")
        self.entries = CONTINUOUS_FUNCTIONS.coerce(entries)
        self.columns = columns

    def __call__(self, *point: Real | Rational) -> tuple[Sequence[Real], ...]:
        """The rows of its value at a point of the box."""
        return tuple(in_rows(self.entries(*point), self.columns))

    def __repr__(self) -> str:
        entries = self.entries
        return f"<MatrixFunction with rows of {self.columns}, of {', '.join(entries.variables)} on {entries.box}>"


def rows_of(matrix: MatrixFunction) -> _Rows:
    return in_rows(recipe_of(matrix.entries).formulas, matrix.columns)


def _from_name(name: Name) -> MatrixFunction:
    if not isinstance(name.header, tuple) or len(name.header) != 2:
        raise InvalidName("the header of the name of a matrix function is its Box and the number of columns")
    box, columns = name.header
    return MatrixFunction(CONTINUOUS_FUNCTIONS.point(name.with_header(box)), columns)


MATRIX_FUNCTIONS: Representation[MatrixFunction] = Representation(
    "matrix functions",
    kind=MatrixFunction,
    from_name=_from_name,
    to_name=lambda matrix: matrix.entries.name.with_header((matrix.entries.box, matrix.columns)),
)
"""Term k is a tuple of Polynomials within 2**-k of the entries, row by row. The header is (box, columns)."""


def _derived(f: ContinuousFunction, make: Callable[[], Source | list[Formula]]) -> ContinuousFunction:
    return ContinuousFunction(Recipe(f.box, make, [recipe_of(f)]), f.box, f.variables)


@operator(C1_FUNCTIONS, MATRIX_FUNCTIONS)
def jacobian(f: C1Function) -> MatrixFunction:
    """The derivative Df, with a row for each component and a column for each variable."""
    return MatrixFunction(_derived(f, lambda: JacobianSource(recipe_of(f).source, f.dimension)), f.dimension)


@operator(product(C1_FUNCTIONS, DISCRETE), CONTINUOUS_FUNCTIONS)
def partial_derivative(f: C1Function, variable: int | str) -> ContinuousFunction:
    """The derivative of each component by a variable, which is given by its name or its position from 0."""
    axis = f.variables.index(variable) if variable in f.variables else variable
    if not isinstance(axis, int) or not 0 <= axis < f.dimension:
        raise InvalidInput(f"{variable!r} is not the name or the position of a variable among {', '.join(f.variables)}")
    matrix = jacobian(f)
    return _derived(matrix.entries, lambda: [row[axis] for row in rows_of(matrix)])


def _total(terms: Iterable[Formula]) -> Formula:
    return reduce(Formula.__add__, terms)


def _length(entries: Iterable[Formula]) -> Formula:
    root: Formula = apply("sqrt", _total(entry**2 for entry in entries))
    return root


def _determinant(rows: _Rows) -> Formula:
    """By Bird's algorithm, which needs no division and n⁴ steps."""
    size = len(rows)
    if size != len(rows[0]):
        raise InvalidInput(f"a determinant needs a square matrix, not one of {size} by {len(rows[0])}")
    current, zero = rows, Formula.of(0)
    for _ in range(size - 1):
        # Keep the strict upper triangle, put minus the sum of the later diagonal entries on the diagonal, multiply.
        diagonal = [-sum((current[j][j] for j in range(i + 1, size)), zero) for i in range(size)]
        upper = [[diagonal[i], *current[i][i + 1 :]] for i in range(size)]
        current = [
            [_total(x * rows[n][j] for n, x in enumerate(row, i)) for j in range(size)] for i, row in enumerate(upper)
        ]
    return current[0][0] if size % 2 else -current[0][0]


@operator(MATRIX_FUNCTIONS, CONTINUOUS_FUNCTIONS)
def determinant(matrix: MatrixFunction) -> ContinuousFunction:
    """The determinant of a square matrix, at each point: `determinant(jacobian(f))`."""
    return _derived(matrix.entries, lambda: [_determinant(rows_of(matrix))])


@operator(MATRIX_FUNCTIONS, CONTINUOUS_FUNCTIONS)
def row_sum_norm(matrix: MatrixFunction) -> ContinuousFunction:
    """The largest absolute row sum, at each point. It is the operator norm for the max norm."""

    def make() -> list[Formula]:
        sums = (_total(map(abs, row)) for row in rows_of(matrix))
        return [reduce(lambda a, b: apply("max", a, b), sums)]

    return _derived(matrix.entries, make)


@operator(MATRIX_FUNCTIONS, CONTINUOUS_FUNCTIONS)
def hilbert_schmidt_norm(matrix: MatrixFunction) -> ContinuousFunction:
    """The root of the sum of the squares of the entries, at each point."""
    return _derived(matrix.entries, lambda: [_length(entry for row in rows_of(matrix) for entry in row)])


@operator(MATRIX_FUNCTIONS, CONTINUOUS_FUNCTIONS)
def spectral_norm(matrix: MatrixFunction) -> ContinuousFunction:
    """The largest singular value, at each point. It is the operator norm for the Euclidean norm."""

    def make() -> Source | list[Formula]:
        rows = rows_of(matrix)
        if 1 in (len(rows), matrix.columns):
            return [_length(entry for row in rows for entry in row)]
        if len(rows) == matrix.columns == 2:
            # The matrix is a rotation plus a reflection, each scaled, and the two scales add.
            (a, b), (c, d) = rows
            return [(_length((a + d, b - c)) + _length((a - d, b + c))) / 2]
        return SpectralSource(recipe_of(matrix.entries).source, matrix.columns)

    return _derived(matrix.entries, make)
