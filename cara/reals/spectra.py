"""The eigenvalues of a matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from cara.arithmetic.root_boxes import characteristic, exact_characteristic
from cara.effort import question
from cara.errors import InvalidInput
from cara.names import lists
from cara.reals.complex import COMPLEX_NUMBERS, Complex
from cara.reals.roots import (
    OnOrderedList,
    Root,
    enclosed_roots,
    exact_roots,
    in_order,
    is_closed_form,
    placed,
    rational_value,
    rectangle,
)
from cara.wording import counted

_Rows = Sequence[Sequence[Complex]]


@partial(OnOrderedList, domain=lists(lists(COMPLEX_NUMBERS)), codomain=lists(COMPLEX_NUMBERS), multivalued=True)
def eigenvalues(rows: _Rows) -> Sequence[Complex]:
    """The eigenvalues of a square matrix of real or complex numbers, each as often as its algebraic multiplicity.

    They come as `polynomial_roots` gives them: from left to right, and with exact rational parts if the entries are
    rational. So are those of a rational block of a matrix that is block triangular in some order of its rows.

    Raises:
        InvalidInput: If the matrix is not square.
    """
    is_given = isinstance(rows, list) and all(isinstance(row, list) for row in rows)
    if is_given:
        _require_square(rows)
    return in_order(lambda: _spectrum(rows), at_once=is_given and all(is_closed_form(z) for row in rows for z in row))


def _require_square(rows: _Rows) -> None:
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows):
            raise InvalidInput(
                f"the matrix is not square: it has {counted(len(rows), 'row')}, and row {number} has length {len(row)}"
            )


def _spectrum(rows: _Rows) -> Iterator[Root]:
    _require_square(rows)
    known = []
    with question() as budget:
        for row in rows:
            budget.check("reading a matrix")
            known.append(list(map(rational_value, row)))
    for block in _blocks(known):
        exact = [[x for j in block if (x := known[i][j]) is not None] for i in block]
        if all(len(row) == len(block) for row in exact):
            yield from exact_roots(exact_characteristic(exact))
        else:
            yield from _of_block([[rows[i][j] for j in block] for i in block])


def _of_block(rows: _Rows) -> list[Root]:
    if len(rows) == 1:
        return [placed(rows[0][0])]
    return enclosed_roots(
        lambda bits: characteristic([[rectangle(z, bits) for z in row] for row in rows], bits), len(rows)
    )


def _blocks(known: Sequence[Sequence[Fraction | None]]) -> list[list[int]]:
    """The classes of indices that reach each other through entries which may not be 0. In some order they make the
    matrix block triangular, so its eigenvalues are those of their blocks.
    """
    reach = [sum(1 << j for j, x in enumerate(row) if x != 0 or i == j) for i, row in enumerate(known)]
    for via in range(len(reach)):
        reach = [mask | reach[via] if mask >> via & 1 else mask for mask in reach]
    classes: dict[int, list[int]] = {}
    for i, mask in enumerate(reach):
        classes.setdefault(mask, []).append(i)
    return list(classes.values())
