"""Vectors of doubles, rounded to nearest, for the linear algebra that only guesses."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any

from llvmlite import ir

from cara_zeros.kernel.layout import LANES, Array
from cara_zeros.kernel.native.language import (
    DOUBLE,
    WORD,
    broadcast,
    call_llvm,
    instruction,
    native,
    primitive,
    shuffle,
    smaller,
)

NUMBER_MASK = 2**16 - 1  # more than the columns of any tableau
_VECTOR = ir.VectorType(DOUBLE, LANES)
_WORDS = ir.VectorType(WORD, LANES)


class Lanes:
    """`LANES` doubles, with arithmetic lane by lane."""

    if TYPE_CHECKING:

        def __add__(self, other: Lanes) -> Lanes: ...
        def __sub__(self, other: Lanes) -> Lanes: ...
        def __mul__(self, other: Lanes) -> Lanes: ...
        def __truediv__(self, other: Lanes) -> Lanes: ...
        def __abs__(self) -> Lanes: ...


_BINARY = ("Lanes", "Lanes", "Lanes")
instruction(operator.add, *_BINARY)(lambda b, x, y: b.fadd(x, y, flags=["contract"]))
instruction(operator.sub, *_BINARY)(lambda b, x, y: b.fsub(x, y, flags=["contract"]))
instruction(operator.mul, *_BINARY)(lambda b, x, y: b.fmul(x, y, flags=["contract"]))
instruction(operator.truediv, *_BINARY)(lambda b, x, y: b.fdiv(x, y))
instruction(abs, "Lanes", "Lanes")(lambda b, x: call_llvm(b, "fabs", x))


def _address(b: Any, array: Any, index: Any) -> Any:
    return b.bitcast(b.gep(array, [index]), _VECTOR.as_pointer())


def _fold(b: Any, x: Any, combine: Any) -> Any:
    while (half := x.type.count // 2) > 0:
        lanes = list(range(2 * half))
        x = combine(shuffle(b, x, x, lanes[:half]), shuffle(b, x, x, lanes[half:]))
    return b.extract_element(x, WORD(0))


def _number(b: Any, x: Any, first: Any) -> Any:
    firsts = b.bitcast(broadcast(b, b.bitcast(first, DOUBLE), LANES), _WORDS)
    cleared = b.and_(b.bitcast(x, _WORDS), _WORDS([~NUMBER_MASK] * LANES))
    return b.bitcast(b.or_(cleared, b.add(firsts, _WORDS(list(range(LANES))))), _VECTOR)


@primitive(_number)
def numbered(x: Lanes, first: int) -> Lanes:
    """Nearly x, with `first`, `first` + 1 and so on in the lowest bits, so that a minimum tells its own place."""
    raise NotImplementedError


@primitive(lambda b, array, index: b.load(_address(b, array, index), align=8))
def load(array: Array[float], index: int) -> Lanes:
    """The doubles from `index` on."""
    raise NotImplementedError


@primitive(lambda b, array, index, x: b.store(x, _address(b, array, index), align=8))
def store(array: Array[float], index: int, x: Lanes) -> None:
    """Write the doubles from `index` on."""
    raise NotImplementedError


@primitive(lambda b, x: broadcast(b, x, LANES))
def each(x: float) -> Lanes:
    """The same double in every lane."""
    raise NotImplementedError


@primitive(lambda b, x, y, yes, no: b.select(b.fcmp_ordered(">", x, y), yes, no))
def where_greater(x: Lanes, y: Lanes, yes: Lanes, no: Lanes) -> Lanes:
    """The lanes of `yes` where x > y, and of `no` elsewhere."""
    raise NotImplementedError


@primitive(lambda b, x: _fold(b, x, b.fadd))
def total(x: Lanes) -> float:
    """The sum of the lanes."""
    raise NotImplementedError


@primitive(lambda b, x: _fold(b, x, lambda p, q: smaller(b, p, q)))
def least(x: Lanes) -> float:
    """The smallest lane."""
    raise NotImplementedError


@native
def padded(count: int) -> int:
    """The next multiple of `LANES`. The counts of the functions below must be such multiples."""
    return (count + LANES - 1) & -LANES


@native
def clear(target: Array[float], count: int) -> None:
    """Set a vector to zero."""
    for i in range(0, count, LANES):
        store(target, i, each(0.0))


@native
def add_multiple(target: Array[float], factor: float, source: Array[float], count: int) -> None:
    """Add a multiple of one vector to another."""
    for i in range(0, count, LANES):
        store(target, i, load(target, i) + each(factor) * load(source, i))


@native
def dot(first: Array[float], second: Array[float], count: int) -> float:
    """The scalar product."""
    sums = each(0.0)
    for i in range(0, count, LANES):
        sums = sums + load(first, i) * load(second, i)
    return total(sums)


@native
def weighted_norm(vector: Array[float], weights: Array[float], count: int) -> float:
    """The sum of |vector| * weights."""
    sums = each(0.0)
    for i in range(0, count, LANES):
        sums = sums + abs(load(vector, i)) * load(weights, i)
    return total(sums)


@native
def is_zero(vector: Array[float], count: int) -> bool:
    """Whether all entries are zero."""
    sums = each(0.0)
    for i in range(0, count, LANES):
        sums = sums + abs(load(vector, i))
    return total(sums) == 0.0
