"""Compact sets, as streams of finite unions of rational boxes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from cara.arithmetic import Ball, Box, Rational
from cara.errors import InvalidInput, InvalidName, SpaceMismatch, WrongType
from cara.listed import has_values, require_order
from cara.names import LazyList, Name, Representation
from cara.reals import REALS, Real, RealBox
from cara.reals.real import COMPONENTS
from cara.sets.balls import columns
from cara.sets.base import RefutableSet
from cara.wording import counted

Boxes = tuple[Box, ...]
_Coordinates = Callable[[int], Iterable[Fraction | Real]]


def checked_dimension(dimension: object) -> int:
    if not isinstance(dimension, int) or dimension < 1:
        raise InvalidInput(f"the dimension of a set, which heads its name, is a positive integer, not {dimension!r}")
    return dimension


def given_boxes(boxes: Iterable[Any], dimension: int | None) -> tuple[Boxes, int]:
    """The user's boxes, and their common dimension."""
    if not isinstance(boxes, Iterable):
        raise WrongType(f"expected a list of boxes, not {type(boxes).__name__}")
    found = tuple(map(RealBox.of, boxes))
    if dimension is None and not found:
        raise InvalidInput("with no boxes, the dimension must be given")
    dimension = found[0].dimension if dimension is None else dimension
    for box in found:
        if box.dimension != dimension:
            raise InvalidInput(f"the box {box} does not have {dimension} sides")
    return found, dimension


def checked_term(term: object, k: int, dimension: int) -> Boxes:
    """Term k of the name of a set."""
    boxes = tuple(term) if isinstance(term, Iterable) else (None,)
    if not all(isinstance(box, Box) and box.is_rational and box.dimension == dimension for box in boxes):
        raise InvalidName(f"the name is invalid: term {k} is not a list of Boxes with {dimension} sides")
    return boxes


def coordinates(point: Any, dimension: int) -> tuple[Real, ...]:
    """A point as a tuple of Reals. It may come as a bare number on the line, or inside a tuple, as in f(g(x))."""
    if isinstance(point, tuple) and len(point) == 1 and isinstance(point[0], COMPONENTS) and dimension > 1:
        point = point[0]
    if has_values(point):
        raise SpaceMismatch("a point is a list of its coordinates, not a dict")
    require_order(point, "the coordinates of a point")
    parts = point if isinstance(point, Iterable) and not isinstance(point, str) else (point,)
    reals = tuple(map(REALS.coerce, parts))
    if len(reals) != dimension:
        raise InvalidInput(f"expected a point with {counted(dimension, 'coordinate')}, not {len(reals)}")
    return reals


def hull(boxes: Boxes) -> Box:
    """The least box that contains some boxes."""
    return Box((min(sides)[0], max(hi for _, hi in sides)) for sides in zip(*(b.bounds for b in boxes), strict=True))


class CompactSet(RefutableSet):
    """A compact subset of Rᵈ, perhaps empty. `a | b` is the union and `a * b` the Cartesian product.

    `a & b` is only a `BoundedClosedSet`, and `~a` is an `OpenSet`. A `Box` or a `Ball` stands for one in all of these.

    Attributes:
        name: Term k is a tuple of `Box`es whose union is within 2**-k of the set, in the Hausdorff metric of the max
            norm. Every term for the empty set is empty. The header is the dimension.
    """

    def __init__(self, terms: Name[Any], dimension: int | Callable[[], int]) -> None:
        self._terms = terms
        self._known: _Coordinates = lambda _: ()
        self._ball: Ball | None = None
        self._hulls: dict[int, Box | None] = {}
        self._dimension = dimension if callable(dimension) else checked_dimension(dimension)
        self.name: Name[Boxes] = Name(self._term, header=self._dimension)

    @property
    def dimension(self) -> int:
        """The d of Rᵈ. To learn it, the image under a bare name reads one term of that."""
        return checked_dimension(self.name.header)

    @staticmethod
    def from_name(terms: Name[Any] | Callable[[int], Iterable[Box]] | Iterable[Any], dimension: int) -> CompactSet:
        """The set with this `name`. No term is read yet. Terms that are later seen to conflict raise `InvalidName`."""
        return CompactSet(Name.of(terms), dimension)

    @staticmethod
    def from_points(points: Iterable[Any], dimension: int) -> CompactSet:
        """A finite set. Each point is a tuple of `Real`s or numbers; `points` is not looked at until it is needed."""
        listed = LazyList(lambda: (coordinates(point, dimension) for point in points))

        def term(k: int) -> Boxes:
            near = dict.fromkeys(tuple(x.approximate(k) for x in point) for point in listed)
            return tuple(Box(zip(point, point, strict=True)) for point in near)

        return _knowing(CompactSet(Name(term), dimension), lambda axis: (point[axis] for point in listed))

    @staticmethod
    def from_boxes(boxes: Iterable[Box | Iterable[Iterable[Rational]]], dimension: int | None = None) -> CompactSet:
        """A finite union of boxes, whose ends may be `Real`s. The dimension is needed only if there are none."""
        found, dimension = given_boxes(boxes, dimension)
        compact = CompactSet(Name(lambda k: [box.inner(k) for box in found]), dimension)
        return _knowing(compact, lambda axis: (end for box in found for end in box.ends[axis]))

    @staticmethod
    def from_ball(ball: Ball) -> CompactSet:
        """A closed round ball. In dimension d, term k has about 2**(k·(d − 1)) boxes."""
        if not isinstance(ball, Ball):
            raise WrongType(f"expected a Ball, not {type(ball).__name__}")
        compact = CompactSet(Name(lambda k: tuple(columns(ball, k))), len(ball.centre))
        compact._ball = ball
        return _knowing(compact, lambda axis: ball.box.bounds[axis])

    @staticmethod
    def empty(dimension: int) -> CompactSet:
        """The empty set."""
        return CompactSet.from_boxes((), dimension)

    def _term(self, k: int) -> Boxes:
        boxes = checked_term(self._terms[k], k, self.dimension)
        ours = hull(boxes) if boxes else None
        for j in sorted(self._hulls, key=lambda j: abs(j - k))[:4]:
            theirs, gap = self._hulls[j], Fraction(1, 2**j) + Fraction(1, 2**k)
            close = ours and theirs and ours.widened(gap).encloses(theirs) and theirs.widened(gap).encloses(ours)
            if not close and (ours or theirs):
                raise InvalidName(f"the name is invalid: terms {j} and {k} are more than 2^-{j} + 2^-{k} apart")
        self._hulls[k] = ours
        return boxes

    @property
    def is_empty(self) -> bool:
        """Whether the set is empty. Any one term tells."""
        return not self.name[min(self.name.read, default=0)]

    def __or__(self, other: Any) -> Any:
        if not isinstance(other, CompactSet):
            return super().__or__(other)
        dimension = common_dimension(self.dimension, other.dimension)
        parts = [*_parts(self), *_parts(other)]
        return _Union(parts, dimension)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, CompactSet):
            return super().__mul__(other)
        terms = Name(lambda k: [Box(a.bounds + b.bounds) for a in self.name[k] for b in other.name[k]])

        def known(axis: int) -> Iterable[Fraction | Real]:
            if self.is_empty or other.is_empty:
                return ()
            return self._known(axis) if axis < self.dimension else other._known(axis - self.dimension)

        return _knowing(CompactSet(terms, self.dimension + other.dimension), known)

    def __repr__(self) -> str:
        """Describes the finest term that has been read, and reads none."""
        if callable(self._dimension) and not self.name.read:
            return "<CompactSet, not yet computed>"
        title = f"CompactSet in dimension {self.dimension}"
        if not self.name.read:
            return f"<{title}, not yet computed>"
        k = self.name.read[-1]
        if (bounds := self._hulls[k]) is None:
            return f"<{title}: empty>"
        count = len(self.name[k])
        sides = " × ".join(f"[{Real(lo):.6g}, {Real(hi):.6g}]" for lo, hi in bounds.bounds)
        return f"<{title}: within 2^-{k} of {counted(count, 'box')} in {sides}>"


class _Union(CompactSet):
    """Keeps its parts in one list, so that a long chain of unions does not recurse."""

    def __init__(self, parts: Sequence[CompactSet], dimension: int) -> None:
        super().__init__(Name(lambda k: dict.fromkeys(box for part in parts for box in part.name[k])), dimension)
        self.parts = parts
        self._known = lambda axis: (x for part in parts for x in part._known(axis))


def _knowing(compact: CompactSet, known: _Coordinates) -> CompactSet:
    compact._known = known
    return compact


def known_coordinates(compact: CompactSet, axis: int) -> Iterable[Fraction | Real]:
    """Values that a coordinate takes on the set, by the way in which that was given. Its terms only come near."""
    return compact._known(axis)


def known_ball(compact: CompactSet) -> Ball | None:
    """The ball that it is, if it was given as one."""
    return compact._ball


def _parts(compact: CompactSet) -> Sequence[CompactSet]:
    return compact.parts if isinstance(compact, _Union) else (compact,)


def common_dimension(first: int, second: int) -> int:
    if first != second:
        raise InvalidInput(f"a set in dimension {first} met one in dimension {second}")
    return first


def _of_shape(value: object) -> CompactSet:
    if isinstance(value, Box):
        return CompactSet.from_boxes([value])
    if isinstance(value, Ball):
        return CompactSet.from_ball(value)
    advice = "; use its as_compact_set()" if hasattr(value, "as_compact_set") else ""
    raise SpaceMismatch(f"expected one of the compact sets, not {type(value).__name__}{advice}")


COMPACT_SETS: Representation[CompactSet] = Representation(
    "compact sets",
    kind=CompactSet,
    from_name=lambda name: CompactSet(name, name.header),
    to_name=lambda compact: compact.name,
    convert=_of_shape,
    termwise=True,
)
"""Term k is a tuple of Boxes whose union is within 2**-k in the Hausdorff metric. The header is the dimension."""
