"""Operators on sets. All distances are in the max norm."""

from collections.abc import Sequence
from fractions import Fraction

from cara.arithmetic import Box, Interval
from cara.effort import question
from cara.errors import DomainError
from cara.logic import SIERPINSKI, Sierpinski
from cara.names import LazyList, Name, lists, operator, product, sequences
from cara.reals import REALS, Real
from cara.sets.compact import COMPACT_SETS, CompactSet, common_dimension
from cara.sets.lattice import bricks, furthest
from cara.sets.numbering import level_of
from cara.sets.topology import CLOSED_SETS, OPEN_SETS, ClosedSet, OpenSet, holds

_TWO_SETS = product(COMPACT_SETS, COMPACT_SETS)


@operator(_TWO_SETS, COMPACT_SETS)
def union(first: CompactSet, second: CompactSet) -> CompactSet:
    """The union of two compact sets: `first | second`."""
    return first | second


@operator(_TWO_SETS, COMPACT_SETS)
def cartesian_product(first: CompactSet, second: CompactSet) -> CompactSet:
    """The product of two compact sets: `first * second`."""
    return first * second


def _distance(first: CompactSet, second: CompactSet, *, both_ways: bool) -> Real:
    def enclose(k: int) -> Interval:
        bits = k + 4
        with question() as budget:
            ours, theirs = (bricks(compact.name[k + 3], bits) for compact in (first, second))
            if not ours and not theirs:
                return Interval(0)
            if not ours or not theirs:
                raise DomainError("the distance to the empty set is infinite")
            units = furthest(ours, theirs, budget)
            if both_ways:
                units = furthest(theirs, ours, budget, units)
        # Each set is within two units of its term, and that within one of its lattice points.
        return Interval(Fraction(max(units - 6, 0), 2**bits), Fraction(units + 6, 2**bits))

    return Real.from_enclosures(enclose)


@operator(_TWO_SETS, REALS)
def hausdorff_distance(first: CompactSet, second: CompactSet) -> Real:
    """The least r such that each set lies within r of the other; 0 for two empty sets.

    Its digits raise `DomainError` if just one set is empty.
    """
    common_dimension(first.dimension, second.dimension)
    return _distance(first, second, both_ways=True)


@operator(product(lists(REALS), COMPACT_SETS), REALS)
def distance(point: Sequence[Real], compact: CompactSet) -> Real:
    """The distance from a point to a set: `distance((x, y), K)`. Its digits raise `DomainError` if K is empty."""
    return _distance(CompactSet.from_points(LazyList(lambda: [point]), compact.dimension), compact, both_ways=False)


@operator(sequences(COMPACT_SETS), COMPACT_SETS)
def hausdorff_limit(sets: Name[CompactSet]) -> CompactSet:
    """The set that is within 2**-k of `sets(k)` in the Hausdorff metric, for all k."""

    def term(k: int) -> Sequence[Box]:
        if k:
            limit.name[k // 2]  # terms that have been read are compared, which catches a slow rate
        return sets[k + 1].name[k + 1]

    limit = CompactSet(Name(term), sets[0].dimension)
    return limit


@operator(product(OPEN_SETS, lists(REALS)), SIERPINSKI)
def contains(open_set: OpenSet, point: Sequence[Real]) -> Sierpinski:
    """Whether a point lies in an open set: `open_set.contains(point)`."""
    test = Name(lambda _: open_set.contains(point))
    return Sierpinski(Name(lambda stage: test[0].at(stage)))


@operator(product(CLOSED_SETS, lists(REALS)), SIERPINSKI)
def excludes(closed: ClosedSet, point: Sequence[Real]) -> Sierpinski:
    """Whether a point lies outside a closed set: `closed.excludes(point)`."""
    return contains(~closed, point)


@operator(product(OPEN_SETS, COMPACT_SETS), SIERPINSKI)
def covers(open_set: OpenSet, compact: CompactSet) -> Sierpinski:
    """Whether all of a compact set lies in an open one: `open_set.covers(compact)`."""
    return open_set.covers(compact)


@operator(product(OPEN_SETS, COMPACT_SETS), SIERPINSKI)
def meets(open_set: OpenSet, compact: CompactSet) -> Sierpinski:
    """Whether some point of a compact set lies in an open one: `open_set.meets(compact)`."""
    return open_set.meets(compact)


@operator(sequences(OPEN_SETS), OPEN_SETS)
def countable_union(sets: Name[OpenSet]) -> OpenSet:
    """The union of all the open sets `sets(n)`. The smaller a cube is, the more of them are asked about it."""
    dimension = sets[0].dimension

    def in_one(box: Box) -> bool:
        with question() as budget:
            for n in range(max(level_of(box), 0) + 1):
                common_dimension(dimension, sets[n].dimension)
                if holds(sets[n], box):
                    return True
                budget.check("searching a countable union")
        return False

    return OpenSet(in_one, dimension)
