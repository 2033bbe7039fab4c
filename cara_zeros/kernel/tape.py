"""A program as the flat arrays that the machine code reads."""

from __future__ import annotations

import math
from array import array
from collections import Counter
from itertools import accumulate, chain
from typing import Any
from weakref import WeakKeyDictionary

from attrs import frozen

from cara.formulas import Program
from cara_zeros.kernel.graph import Graph, Rational, Special, UnsupportedError
from cara_zeros.kernel.host import has_standard_arithmetic
from cara_zeros.kernel.normal_form import normal_form

_MOST_ENTRIES = 2 * 10**7  # of the dense matrix of nodes by equations
_SMALL = 20_000
_tapes: WeakKeyDictionary[Program, Tape | None] = WeakKeyDictionary()


@frozen(eq=False)
class Tape:
    """A square system. `arrays` holds the fields of `Workspace` that describe it. It pickles.

    If it has `specials`, the functions of its TABULATED nodes, it can run only after `tables.tabulated`. The `degree`
    of such a node is then the place of its table, in bytes.
    """

    dimension: int
    nodes: int
    arrays: dict[str, array[Any]]
    specials: dict[int, Special]

    @property
    def is_small(self) -> bool:
        """Whether a single box takes no noticeable time."""
        return self.nodes * self.dimension <= _SMALL


def _nearest(numerator: int, denominator: int) -> float:
    """The double nearest to a quotient, which must be zero or far from overflow and underflow."""
    if numerator and abs(numerator.bit_length() - denominator.bit_length()) > 1000:
        raise UnsupportedError
    return numerator / denominator  # Python rounds this correctly


def _enclosure(c: Rational) -> tuple[float, float]:
    x = _nearest(c.numerator, c.denominator)
    if x.as_integer_ratio() == (c.numerator, c.denominator):
        return x, x
    return math.nextafter(x, -math.inf), math.nextafter(x, math.inf)


def _arrays(graph: Graph, rows: list[int]) -> dict[str, array[Any]]:
    nodes = graph.nodes
    parents: list[list[int]] = [[] for _ in nodes]
    constants = array("d", bytes(16 * len(nodes)))
    factors: list[Rational] = []
    exponents: list[int] = []
    for place, node in enumerate(nodes):
        for child in node.children:
            parents[child].append(place)
        factors += node.factors or (1,) * len(node.children)
        exponents += node.exponents or (0,) * len(node.children)
        if node.constant or place in graph.enclosures:
            lo, hi = graph.enclosures.get(place) or _enclosure(node.constant)
            constants[2 * place], constants[2 * place + 1] = -lo, hi
    return {
        "kind": array("q", [node.kind for node in nodes]),
        "degree": array("q", [node.degree for node in nodes]),
        "constant": constants,
        "rows": array("q", rows),
        "first_edge": array("q", accumulate([len(node.children) for node in nodes], initial=0)),
        "child": array("q", chain.from_iterable([node.children for node in nodes])),
        "exponent": array("q", exponents),
        "factor": array("d", [_nearest(c.numerator, c.denominator) for c in factors]),
        "inverse_factor": array("d", [_nearest(c.denominator, c.numerator) if c else 0.0 for c in factors]),
        "first_parent": array("q", accumulate(map(len, parents), initial=0)),
        "parent": array("q", chain.from_iterable(parents)),
    }


def _build(program: Program) -> Tape:
    n = program.dimension
    if n == 0 or len(program.outputs) != n:
        raise UnsupportedError
    graph, equations = normal_form(program)
    graph.shared = {monomial for monomial, count in Counter(chain.from_iterable(equations)).items() if count > 1}
    rows = [graph.row(equation) for equation in equations]
    if n * len(graph.nodes) > _MOST_ENTRIES:
        raise UnsupportedError
    return Tape(n, len(graph.nodes), _arrays(graph, rows), graph.specials)


def tape_of(program: Program) -> Tape | None:
    """The tape of a program, built once, or None if the kernel cannot take it."""
    if program in _tapes:
        return _tapes[program]
    try:
        tape = _build(program)
    except UnsupportedError:
        tape = None
    if has_standard_arithmetic():  # if not, its coefficients are not the nearest doubles, and it must never be run
        _tapes[program] = tape
    return tape
