"""Proving that an argument lies in a closed domain, when every ball round it reaches past the edge: sqrt(pi − pi)."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from cara.arithmetic import OPERATIONS, WHOLE_LINE, Interval, Regularity, precision
from cara.arithmetic.exact import Exact, compare_exactly
from cara.arithmetic.exact.numbers import Atom
from cara.arithmetic.operations import pi_ball, range_of, regularity_of
from cara.effort import question
from cara.errors import DomainError
from cara.reals.exact import exact_value
from cara.reals.graph import Node, ancestors

_BITS = 128


class _Edge(NamedTuple):
    """An end of a domain, with the sign of the way out."""

    text: str
    enclosure: Interval
    value: Exact
    outward: int


class Edges:
    """The proofs for one number. A node whose argument is proven to lie in the domain is marked for good."""

    def __init__(self, root: Node) -> None:
        self._root = root
        self._enclosed_at = -1
        self._values: dict[int, Exact | None] = {}

    def admits(self, node: Node, arguments: list[Interval], bits: int) -> bool:
        """Whether the operation may be taken over just those points of the intervals where it is defined.

        An argument that depends on an oracle can never be seen to lie on the edge, so its user vouches for it.

        Raises:
            DomainError: If the argument is proven to lie outside.
        """
        first, *others = arguments
        edges = [edge for edge in closed_edges(node, others) if first.intersection(edge.enclosure)]
        if not edges or node._args[0]._has_oracle or hasattr(node, "_in_domain"):
            return bool(edges)
        if first.log2_width > -8:
            return False
        if self._enclosed_at < bits:
            self._enclosed_at = bits
            _mark_by_ranges(self._root)
            if hasattr(node, "_in_domain"):
                return True
        edge = edges[-1]
        value = exact_value(node._args[0], self._values)
        side = None if value is None else compare_exactly(value, edge.value)
        if side is None:
            return False
        if side == edge.outward:
            raise DomainError(f"{node._operation} is not defined just {'above' if side > 0 else 'below'} {edge.text}")
        node._in_domain = True
        return True


def closed_edges(node: Node, others: list[Interval]) -> list[_Edge]:
    """The ends of the domain of a node's first argument that belong to it.

    That of Lambert's W is −1/e, and those of all other rows lie at −1, 0 or 1. `others` encloses the other arguments.
    """
    if node._operation == "lambertw":
        enclosure = -OPERATIONS["exp"].interval(Interval(-1))
        return [_Edge("-1/e", enclosure, -Exact.power_of(Atom("exp", (Exact.of(1),)), -1), -1)]

    def at(x: Fraction | int) -> Regularity:
        return regularity_of(node._operation, [Interval(x), *others], node._parameter)

    inside = [n for n in (-1, 0, 1) if at(n) >= Regularity.CONTINUOUS]
    ends = [(n, way) for n in inside for way in (-1, 1) if at(n + Fraction(way, 2)) is Regularity.UNDEFINED]
    return [_Edge(str(n), Interval(n), Exact.of(n), way) for n, way in ends]


def _mark_by_ranges(root: Node) -> None:
    """Intervals keep the bounds that balls lose, as in x² + y² ≥ 0 and sin x ≤ 1.

    Each encloses its node if that is defined, so a mark says nothing of whether the arguments themselves are.
    """
    twins: dict[object, int] = {}
    first_twin: dict[int, int] = {}
    ranges: dict[int, Interval] = {}
    with question() as budget:
        for count, node in enumerate(ancestors(root, float("inf"))[0], 1):
            if not count % 256:
                budget.check("evaluating a real number")
            places = tuple(first_twin[arg._serial] for arg in node._args)
            label = id(node._parameter) if node._operation == "oracle" else node._parameter
            place = first_twin[node._serial] = twins.setdefault((node._operation, places, label), node._serial)
            with precision(_BITS):
                found = _range(node, [ranges[arg] for arg in places], len(set(places)) < len(places))
                if (known := node._cache[1]) is not None:
                    found = found.intersection(Interval.from_ball(known)) or found
            ranges[place] = found


def _range(node: Node, inputs: list[Interval], same_arguments: bool) -> Interval:
    name = node._operation
    if not inputs:
        if name == "rational":
            return Interval(node._parameter)
        return Interval.from_ball(pi_ball()) if name == "pi" else WHOLE_LINE
    if same_arguments and name in ("sub", "mul", "div"):
        return inputs[0] ** 2 if name == "mul" else Interval(int(name == "div"))
    regularity = regularity_of(name, inputs, node._parameter)
    if regularity >= Regularity.CONTINUOUS:
        node._in_domain = True
    return WHOLE_LINE if regularity is Regularity.UNDEFINED else range_of(name, inputs, node._parameter)
