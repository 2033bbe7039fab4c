"""The maximum of a function over some boxes, by branch and bound."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count, product
from math import inf

from cara.arithmetic import Box, Interval
from cara.arithmetic.models import Blame, Culprit, in_units, peak
from cara.effort import question
from cara.functions.expansion import Expanded, Expansion, Piece
from cara.functions.sources import Source

_FINE = 12
"""Bounds are kept in units of 2**-(k + _FINE)."""
_FIRST_ACCURACY = 4


def enclose_maximum(
    sources: Sequence[Source], domain: Box, boxes: Sequence[Box], k: int, *, floor: float = -inf
) -> Interval:
    """An interval of width at most 2**-k round the greatest value of some functions, or the integer `floor`.

    Each has one component, and is proven to be defined.
    """
    functions = [Expanded(source, domain, most_terms=1200, most_kinks=4) for source in sources]
    return _Search(k, floor).run(functions, boxes)


class _Search:
    def __init__(self, k: int, floor: float) -> None:
        self._goal = k + 2
        self._bits = k + _FINE
        self._tolerance = 1 << _FINE
        self._lower = floor if floor == -inf else int(floor) << self._bits
        self._queue: list[tuple[float, int, float, Expanded, Piece, Expansion | None]] = []
        self._serials = count()

    def run(self, functions: Sequence[Expanded], boxes: Sequence[Box]) -> Interval:
        with question() as budget:
            for function, box in product(functions, boxes):
                budget.check("looking for a maximum")
                self._push(function, Piece(box, min(_FIRST_ACCURACY, self._goal)), inf)
            settled = self._lower
            while self._queue:
                _, _, upper, function, piece, found = heappop(self._queue)
                if self._is_settled(upper):
                    settled = max(settled, upper)
                    continue
                budget.check(f"looking for a maximum to {self._bits - _FINE} bits")
                if found is None:
                    self._examine(function, piece, upper)
                    continue
                for part in function.refined(piece, self._culprit(function, piece, found, upper), self._goal, budget):
                    self._push(function, part, upper)
        return Interval(Fraction(int(self._lower), 2**self._bits), Fraction(int(settled), 2**self._bits))

    def _is_settled(self, upper: float) -> bool:
        return self._lower != -inf and upper <= self._lower + self._tolerance

    def _push(self, function: Expanded, piece: Piece, upper: float, found: Expansion | None = None) -> None:
        # Among pieces that are about as high, the deepest comes first: one point of a plateau is enough.
        rank = upper if upper == inf else upper + piece.depth * self._tolerance // 4
        heappush(self._queue, (-rank, -next(self._serials), upper, function, piece, found))

    def _examine(self, function: Expanded, piece: Piece, upper: float) -> None:
        natural, found = function.natural(piece), None
        if ends := in_units(natural[0], self._bits):
            self._lower, upper = max(self._lower, ends[0]), min(upper, ends[1])
        if not self._is_settled(upper):
            found = function.on(piece, natural)
            for model in found.models:
                bound, point = peak(model)
                self._lower = max(self._lower, model.at(point)[0] << self._bits >> model.frame.bits)
                upper = min(upper, -(-bound << self._bits >> model.frame.bits))
        self._push(function, piece, upper, found)

    def _culprit(self, function: Expanded, piece: Piece, found: Expansion, upper: float) -> Culprit:
        if not found.models:
            return function.diagnosis(piece, found)
        model, gap = found.models[0], int(upper - self._lower)
        error = model.error << self._bits >> model.frame.bits
        early = piece.accuracy < self._goal
        if early and gap <= 4 << (self._bits - piece.accuracy):
            return Blame.NOISE
        if 8 * error >= gap and (early or 3 * error > self._tolerance or found.culprit is not Blame.NOISE):
            return function.diagnosis(piece, found)
        return model.steepest()
