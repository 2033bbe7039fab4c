"""The place of a maximum: the search for the value, carried on until it has fenced in all points that come near it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from math import inf

from cara.arithmetic import Box, Interval, ceil_log2
from cara.arithmetic.taylor_models import Culprit, Model, Paraboloid
from cara.effort import question
from cara.errors import Undecided
from cara.functions.numerics.cells import place_text
from cara.functions.numerics.expansion import Expanded, Expansion, Piece
from cara.functions.numerics.extrema import MaximumSearch, highest_face
from cara.functions.numerics.protocol import SourceLike

_FLAT = 8
"""A piece is divided no further once all its values are within so many tolerances of the maximum."""
_PATIENCE = 1 / 512
"""The share of the effort's bits by which the values are refined while the place gets no narrower.

They are counted from twice the bits of the place, which a lucky start may have put far ahead of the values.
"""


class Place:
    """The point of a rational box at which a function is greatest."""

    def __init__(self, source: SourceLike, domain: Box) -> None:
        self._function = Expanded(source, domain, most_terms=1200, most_kinks=4)
        self._known: tuple[int, Sequence[Box]] = 0, [domain]

    def enclosure(self, bits: int) -> Box:
        """A box with sides of at most 2**-bits, that holds every such point."""
        k, boxes = self._known
        progress, narrowest = k, _bits(boxes)
        with question() as budget:
            while (known := _bits(boxes)) < bits:
                if known > narrowest:
                    progress, narrowest = k, known
                elif k > max(progress, 2 * narrowest) + budget.bits * _PATIENCE:
                    first, last = (place_text(end(boxes, key=lambda box: box.centre)) for end in (min, max))
                    where = f"between {first} and {last}" if first != last else f"in {_hull(boxes)}"
                    raise Undecided(
                        f"the maximum may have more than one place: at {k} bits, none stands out {where}",
                        "Use a box that holds only one, or if there is only one allow more with cara.effort(bits=...).",
                    )
                # Near a regular maximum, two bits of the value give one of the place.
                k += max(4, k // 4, min(k, 2 * (bits - max(known, 0)) + 2))
                self._function.source.require_total(self._function.domain, k)
                search = _Fencing(k, 16 << 2 * self._function.domain.dimension)
                with suppress(_Crowded):
                    search.run([self._function], boxes)
                    boxes = search.candidates()
                self._known = k, boxes
        return _hull(boxes)


def _hull(boxes: Sequence[Box]) -> Box:
    return reduce(Box.hull, boxes)


def _bits(boxes: Sequence[Box]) -> int:
    width = max(_hull(boxes).widths)
    return -ceil_log2(width) if width else 1 << 62


class _Crowded(Exception):
    """Too much of the box is as high as the maximum, to these bits."""


class _Fencing(MaximumSearch):
    """It drops a point only if another is proven to be higher, and keeps the high pieces that are nearly level."""

    def __init__(self, k: int, most: int) -> None:
        super().__init__(k, -inf)
        self._most = most
        self._level: list[tuple[float, Box]] = []

    def candidates(self) -> list[Box]:
        """Boxes that hold every place of the maximum, once the search has run."""
        return [box for upper, box in self._level if upper >= self._lower]

    def _is_settled(self, upper: float) -> bool:
        return upper < self._lower

    def _face(self, box: Box, slopes: Sequence[Interval]) -> Box:
        return highest_face(box, slopes, strictly=True)

    def _push(self, function: Expanded, piece: Piece, upper: float, found: Expansion | None = None) -> None:
        for model in found.models if found else ():
            if upper <= self._lower + self._tolerance and self._is_narrow(model):
                self._level = [entry for entry in (*self._level, (upper, piece.box)) if entry[0] >= self._lower]
                if len(self._level) > self._most:
                    raise _Crowded
                return None
        return super()._push(function, piece, upper, found)

    def _is_narrow(self, model: Model) -> bool:
        """Whether dividing a high piece would fence the place in little better. Either answer is safe.

        A piece under a low paraboloid has been shrunk to that already. On a slanting ridge it is far from level.
        """
        slack, unit = _FLAT * self._tolerance, model.frame.bits
        if model.bounds[0] << self._bits >> unit >= self._lower - slack:
            return True
        paraboloid = Paraboloid.over(model)
        return paraboloid is not None and paraboloid.height << self._bits >> unit <= self._lower + slack

    def _culprit(self, function: Expanded, piece: Piece, found: Expansion, upper: float) -> Culprit:
        return super()._culprit(function, piece, found, max(upper, self._lower + self._tolerance))
