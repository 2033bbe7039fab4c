"""Formulas round a hole, such as sin(x)/x or x·log x at 0, where intervals see only 0/0 or 0·∞.

Put x = c + t·d, with c rational, 0 < t ≤ δ and d in a box of directions, and L = −log t. Wherever a subterm is defined,
its value is kept in the form  rational + t^α·L^β·interval.  Powers of t then cancel exactly.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from cara.arithmetic import Cell, Interval, Regularity
from cara.arithmetic.operand import folded
from cara.arithmetic.operations import range_of, regularity_of
from cara.arithmetic.ranges import NONNEGATIVE, exp, log, power
from cara.formulas.enclosure import Enclosure
from cara.formulas.steps import Step

_MOST_DIRECTIONS = 256
_EXACT_BITS = 4096
_ZERO, _ONE = Fraction(0), Fraction(1)
Slopes = Callable[[Step, Cell], Enclosure]
"""Encloses the operation of a step, and its derivative by each argument."""


class Term(NamedTuple):
    """t^alpha · L^beta · factor."""

    alpha: Fraction
    beta: Fraction
    factor: Interval

    def times(self, other: Term) -> Term:
        return Term(self.alpha + other.alpha, self.beta + other.beta, self.factor * other.factor)


class Expansion(NamedTuple):
    """base + term."""

    base: Fraction
    term: Term | None = None


class Nowhere(Exception):
    """A subterm is defined in none of these directions."""


def plain(value: Interval | Fraction) -> Term:
    """The term without t and L."""
    return Term(_ZERO, _ZERO, value if isinstance(value, Interval) else Interval(value))


class Arithmetic:
    """On expansions for 0 < t ≤ δ, where δ ≤ 1/4."""

    def __init__(self, delta: Interval, slopes: Slopes) -> None:
        self._least_l = -log(delta)
        self._slopes = slopes

    def _scale(self, alpha: Fraction, beta: Fraction) -> Interval:
        """The range of t^α·L^β = exp(−αL)·L^β. For α > 0 it falls once L ≥ β/α."""
        if not alpha:
            return power(self._least_l + NONNEGATIVE, Interval(beta)) if beta else Interval(1)
        if alpha < 0:
            return self._scale(-alpha, -beta).reciprocal()
        if not self._least_l.exceeds(beta / alpha):
            return NONNEGATIVE
        return exp(log(self._least_l) * beta - self._least_l * alpha).hull(Interval(0))

    def _sum(self, *terms: Term | None) -> Term | None:
        present = [term for term in terms if term is not None and term.factor.log2_magnitude > -math.inf]
        if not present:
            return None
        alpha, beta, _ = min(present, key=lambda term: (term.alpha, -term.beta))
        return Term(alpha, beta, sum((self._scale(a - alpha, b - beta) * x for a, b, x in present), Interval(0)))

    def whole(self, u: Expansion) -> Term:
        """As one term, whose factor has the sign of the value."""
        return self._sum(u.term, plain(u.base) if u.base else None) or plain(_ZERO)

    def enclose(self, u: Expansion) -> Interval:
        """Its values for all these t."""
        term = u.term
        return Interval(u.base) if term is None else self._scale(term.alpha, term.beta) * term.factor + u.base

    def _add(self, a: Expansion, b: Expansion) -> Expansion:
        return Expansion(a.base + b.base, self._sum(a.term, b.term))

    def _multiply(self, a: Expansion, b: Expansion) -> Expansion:
        mixed = (x.term.times(plain(y.base)) for x, y in ((a, b), (b, a)) if x.term and y.base)
        return Expansion(a.base * b.base, self._sum(*mixed, a.term and b.term and a.term.times(b.term)))

    def operate(self, step: Step, args: list[Expansion]) -> Expansion:
        op, first, last = step.op, args[0], args[-1]
        if max(abs(u.base.numerator) + u.base.denominator for u in args).bit_length() > _EXACT_BITS:
            args = [Expansion(_ZERO, self.whole(u)) for u in args]
            first, last = args[0], args[-1]
        if op in ("neg", "sub"):
            last = self._multiply(last, Expansion(-_ONE))
        if op in ("add", "sub", "neg"):
            return last if op == "neg" else self._add(first, last)
        if op in ("mul", "div"):
            return self._multiply(first, last if op == "mul" else self.operate(Step("powi", (0,), -1), [last]))
        if op == "pow" and last.term and not self.whole(first).factor.has_zero:
            exponent = self._multiply(last, self.operate(Step("log", (0,), None), [first]))
            return self.operate(Step("exp", (0,), None), [exponent])
        degrees = {"powi": step.parameter, "sqrt": _ONE / 2, "abs": _ONE, "pow": None if last.term else last.base}
        degree = degrees.get(op)
        if (first.base or degree is None) and (smooth := self._by_mean_value(step, args)):
            return smooth
        alpha, beta, factor = self.whole(first)
        if degree is not None:  # g(s·x) = s^degree·g(x) for s > 0
            value = _value(step, [factor, *map(self.enclose, args[1:])])
            return Expansion(_ZERO, self._sum(Term(alpha * degree, beta * degree, value)))
        if op == "log" and alpha and not beta:
            return Expansion(_ZERO, self._sum(Term(_ZERO, _ONE, Interval(-alpha)), plain(_value(step, [factor]))))
        return Expansion(_ZERO, plain(_value(step, [self.enclose(u) for u in args])))

    def _by_mean_value(self, step: Step, args: list[Expansion]) -> Expansion | None:
        """g(a + u) = g(a) + g′·u, if u is small, g is C¹ between a and a + u, and g(a) is known exactly."""
        if any(u.term and u.term.alpha <= 0 for u in args):
            return None
        bases = [Interval(u.base) for u in args]
        found = self._slopes(step, [self.enclose(u).hull(base) for u, base in zip(args, bases, strict=True)])
        if found.regularity is not Regularity.SMOOTH:
            return None
        base = folded(step.op, [u.base for u in args], step.parameter, _EXACT_BITS)
        if base is None:
            value = _value(step, bases)
            if value.lo != value.hi or _EXACT_BITS < abs(value.log2_magnitude) < math.inf:
                return None
            base = value.lower
        slopes = zip(args, found.jacobian[0], strict=True)
        return Expansion(base, self._sum(*(u.term and u.term.times(plain(slope)) for u, slope in slopes)))


def _value(step: Step, inputs: Cell) -> Interval:
    if regularity_of(step.op, inputs, step.parameter) is Regularity.UNDEFINED:
        raise Nowhere
    return range_of(step.op, inputs, step.parameter)


def simplest(side: Interval) -> Fraction:
    """A rational of small denominator in a bounded interval: the likeliest place for a hole."""
    if side.has_zero:
        return _ZERO
    middle, most = (side.lower + side.upper) / 2, 1
    while (candidate := middle.limit_denominator(most)) not in side:
        most *= 2
    return candidate


def faces(offsets: Cell) -> Iterator[Cell]:
    """Boxes of directions, on the surface of the unit cube, that reach all the offsets; and the direction 0."""
    reach = [Interval(-(side.lo < 0), int(side.hi > 0)) for side in offsets]
    for axis, side in enumerate(reach):
        yield from ([*reach[:axis], end, *reach[axis + 1 :]] for end in side.end_points() if not end.has_zero)
    yield [Interval(0)] * len(offsets)


def has_no_zero(
    steps: Sequence[Step], outputs: Sequence[int], constants: dict[int, Interval], cell: Cell, slopes: Slopes
) -> bool:
    """Whether the outputs are proven never to vanish together on a small cell, at the working precision."""
    centre = [simplest(side) for side in cell]
    offsets = [side - c for side, c in zip(cell, centre, strict=True)]
    size = max(-_EXACT_BITS, *(side.log2_magnitude for side in offsets))
    if size > -2:
        return False
    arithmetic = Arithmetic(Interval(Fraction(2) ** int(size)), slopes)

    def is_clear(directions: Cell) -> bool:
        expansions: list[Expansion] = []
        for place, step in enumerate(steps):
            if step.args:
                try:
                    expansions.append(arithmetic.operate(step, [expansions[arg] for arg in step.args]))
                except Nowhere:
                    return True
            elif step.op == "var":
                d = directions[step.parameter]
                expansions.append(Expansion(centre[step.parameter], None if d == Interval(0) else Term(_ONE, _ZERO, d)))
            else:
                exact = isinstance(step.parameter, Fraction)
                expansions.append(Expansion(step.parameter) if exact else Expansion(_ZERO, plain(constants[place])))
        return any(not arithmetic.whole(expansions[output]).factor.has_zero for output in outputs)

    open_boxes = list(faces(offsets))
    for _ in range(_MOST_DIRECTIONS):
        if not open_boxes:
            break
        if not is_clear(box := open_boxes.pop()):
            axis = max(range(len(box)), key=lambda axis: box[axis].log2_width)
            if box[axis].log2_width < -8:
                return False
            open_boxes += [[*box[:axis], half, *box[axis + 1 :]] for half in box[axis].halves()]
    return not open_boxes
