"""Exact bounds of a polynomial on a rational box. They are attained at the corners, where intervals are rounded out."""

from fractions import Fraction
from math import comb, prod
from typing import Any

from flint import fmpq, fmpq_poly

from cara.arithmetic.box import Box
from cara.arithmetic.polynomial import Polynomial, from_flint, to_flint
from cara.arithmetic.tensors import flat_index, map_fibres

_LARGEST_TENSOR = 2048


def bernstein_bounds(polynomial: Polynomial, box: Box) -> tuple[Fraction, Fraction] | None:
    """The least and the greatest coefficient in the Bernstein basis of the box; None if there are too many."""
    shape = [max(column) + 1 for column in zip(*polynomial.terms, strict=True)]
    if prod(shape) > _LARGEST_TENSOR:
        return None
    entries = [fmpq(0)] * prod(shape)
    for key, value in polynomial.terms.items():
        entries[flat_index(key, shape)] = to_flint(value)

    def convert(axis: int, fibre: list[Any]) -> list[Any]:
        (lo, hi), n = box.bounds[axis], len(fibre) - 1
        local = fmpq_poly(fibre)(fmpq_poly([to_flint(lo), to_flint(hi - lo)]))
        scaled = fmpq_poly([local[n - j] for j in range(n + 1)])(fmpq_poly([1, 1]))
        return [scaled[n - j] / comb(n, j) for j in range(n + 1)]

    entries = map_fibres(entries, shape, convert)
    return from_flint(min(entries)), from_flint(max(entries))
