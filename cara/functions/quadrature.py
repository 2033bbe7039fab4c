"""The integral of a function over its box, from Taylor models on ever smaller cells."""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from math import ceil, floor, inf

from attrs import evolve

from cara.arithmetic import Box, Interval, ceil_log2
from cara.arithmetic.models import Blame
from cara.effort import question
from cara.functions.expansion import Expanded, Expansion, Piece
from cara.functions.sources import FormulaSource, Source

_FINE = 40
"""Sums are kept in units of 2**-(k + _FINE)."""
_SHALLOW = 8


def enclose_integral(source: Source, domain: Box, k: int) -> Interval:
    """An interval of width at most 2**-k round the integral of one component, which is proven to be defined."""
    function, scale = Expanded(source, domain, most_terms=4000), 2 ** (k + _FINE)
    goal = max(0, k + 2 + ceil_log2(domain.volume))
    queue: list[tuple[float, int, int, int, Piece, Expansion]] = []
    serials, lower, upper, unbounded, fresh = count(), 0, 0, 0, [Piece(domain, goal)]
    with question() as budget:
        while True:
            for piece in fresh:
                found, lo, hi = function.on(piece, function.natural(piece)), 0, 0
                for model in found.models:
                    least, most = (piece.box.volume * Fraction(end * scale, model.frame.one) for end in model.mean())
                    lo, hi = floor(least), ceil(most)
                lower, upper, unbounded = lower + lo, upper + hi, unbounded + (not found.models)
                heappush(queue, (lo - hi if found.models else -inf, -next(serials), lo, hi, piece, found))
            if not unbounded and upper - lower <= 1 << _FINE:
                return Interval(Fraction(lower, scale), Fraction(upper, scale))
            budget.check(f"computing an integral to {k} bits")
            _, _, lo, hi, piece, found = heappop(queue)
            lower, upper, unbounded = lower - lo, upper - hi, unbounded - (not found.models)
            culprit = function.diagnosis(piece, found)
            if isinstance(source, FormulaSource) and piece.depth > _SHALLOW and culprit is not Blame.ROUNDING:
                # Half the volume needs a bit less, which pays on the long way into a singularity.
                piece = evolve(piece, accuracy=max(0, piece.accuracy - 1))
            fresh = function.refined(piece, culprit, goal, budget)
