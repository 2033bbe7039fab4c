"""The values of a formula round its holes, and a proof that it has them everywhere else.

`holes.py` writes each subterm as rational + t^α·L^β·interval, at the distance t from a point. Here that is done at the
distance from a point on each axis, which covers a hole along a whole plane x = c, and from all those points at once.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice
from math import factorial, inf

from cara.arithmetic import OPERATIONS, Box, Cell, Interval, Regularity, precision
from cara.arithmetic.operations import range_of, regularity_of
from cara.formulas.formula import Formula
from cara.formulas.guesses import simple_numbers
from cara.formulas.holes import Arithmetic, Expansion, Nowhere, Term, faces, plain, simplest
from cara.formulas.program import Program, step_slopes
from cara.formulas.steps import Step, pruned
from cara.reals import Real
from cara.reals.boxes import order

_HIGHEST_ORDER = 12
_LONGEST_DERIVATIVE = 2000
_MOST_RADIAL_AXES = 4
_ZERO = Fraction(0)
_AT_ZERO_ALONE = ("div", "powi", "sign")
_FROM_ZERO = ("log", "sqrt", "pow")
_Centre = Fraction | Real


class _Ray:
    """The subterms at the points centre + t·direction, for a box of directions along some axes."""

    def __init__(self, arithmetic: Arithmetic, centres: dict[int, _Centre], directions: dict[int, Interval]) -> None:
        self.arithmetic = arithmetic
        self.centres = centres
        self.directions = directions
        self.expansions: list[Expansion] = []

    def has_value(self, step: Step) -> bool:
        """Whether a step is proven to be defined at all these points, if its arguments are."""
        args = [self.expansions[arg] for arg in step.args]
        factor = self.arithmetic.whole(args[-1 if step.op == "div" else 0]).factor
        if (step.op in _AT_ZERO_ALONE and not factor.has_zero) or (step.op in _FROM_ZERO and factor.exceeds(0)):
            return True
        return regularity_of(step.op, list(map(self.arithmetic.enclose, args)), step.parameter) >= Regularity.CONTINUOUS


class HoleValues:
    """A program on a box, ready to be enclosed on small cells that have holes."""

    def __init__(self, program: Program, box: Box) -> None:
        self._program = program
        self._box = box
        self._axes: list[frozenset[int]] = []
        for op, args, parameter in program.steps:
            self._axes.append(frozenset([parameter] if op == "var" else ()).union(*(self._axes[arg] for arg in args)))
        self._operands = {
            a for step in program.steps if step.args and OPERATIONS[step.op].regularity for a in step.args
        }
        self._derivatives: dict[tuple[int, Fraction | str], tuple[int, Program] | None] = {}
        self._irrationals: list[Real] = [end for side in box.ends for end in side if isinstance(end, Real)]

    def enclose(self, cell: Cell, bits: int) -> list[Interval] | None:
        """Bounds of every step on the part of a cell in the box, if they are proven to be defined there, apart from
        one plane across each axis.
        """
        found = self._enclose(cell, [simplest(side) for side in cell], bits)
        guesses = [self._irrational_in(side, bits) for side in cell] if found is None else []
        if any(x is not None for x in guesses):
            centres = [simplest(side) if x is None else x for x, side in zip(guesses, cell, strict=True)]
            found = self._enclose(cell, centres, bits)
        return found

    def _irrational_in(self, side: Interval, bits: int) -> Real | None:
        known = (x for x in self._irrationals if x.enclosure(bits).intersection(side))
        if (found := next(known, None)) is None and -inf < side.log2_width < -24:
            found = next((x for x in islice(simple_numbers(side), 1) if x.exact is None), None)
            self._irrationals += [] if found is None else [found]
        return found

    def _charts(self, cell: Cell, centres: Sequence[_Centre], bits: int) -> Iterator[list[_Ray]]:
        """Lists of rays, each of which covers the cell apart from where its axes are at their centres."""
        offsets = {}
        for axis, (side, centre) in enumerate(zip(cell, centres, strict=True)):
            near = centre if isinstance(centre, Fraction) else centre.enclosure(bits)
            lo, hi = (order(centre, end) == 0 for end in self._box.ends[axis])
            with precision(bits):
                offset = (side - near).hull(Interval(0))
            if -inf < offset.log2_magnitude <= -2:
                offsets[axis] = Interval(0 if lo else offset.lower, 0 if hi else offset.upper)

        for axes in [*([axis] for axis in offsets), *[list(offsets)] * (1 < len(offsets) <= _MOST_RADIAL_AXES)]:
            if (size := max(offsets[axis].log2_magnitude for axis in axes)) > -inf:
                with precision(bits):
                    arithmetic = Arithmetic(Interval(Fraction(2) ** int(size)), partial(step_slopes, bits))
                *boxes, _ = faces([offsets[axis] for axis in axes])
                yield [_Ray(arithmetic, {i: centres[i] for i in axes}, dict(zip(axes, f, strict=True))) for f in boxes]

    def _enclose(self, cell: Cell, centres: Sequence[_Centre], bits: int) -> list[Interval] | None:
        charts = list(self._charts(cell, centres, bits))
        constants, values = self._program.constants(bits), list[Interval]()
        for place, step in enumerate(self._program.steps):
            if place in constants or not step.args:
                value = constants[place] if place in constants else cell[step.parameter]
            else:
                args = [values[arg] for arg in step.args]
                with precision(bits):
                    if regularity_of(step.op, args, step.parameter) < Regularity.CONTINUOUS and not any(
                        all(ray.has_value(step) for ray in chart) for chart in charts
                    ):
                        return None
                    value = range_of(step.op, args, step.parameter)
            natural = value
            for chart in charts:
                for ray in chart:
                    ray.expansions.append(self._expansion(ray, place, natural, cell, bits))
                with precision(bits):
                    first, *others = (ray.arithmetic.enclose(ray.expansions[-1]) for ray in chart)
                for other in others:
                    first = first.hull(other)
                value = value.intersection(first) or value
            values.append(value)
        return values

    def _expansion(self, ray: _Ray, place: int, value: Interval, cell: Cell, bits: int) -> Expansion:
        step, axes = self._program.steps[place], self._axes[place]
        if step.op == "const" and isinstance(step.parameter, Fraction):
            return Expansion(step.parameter)
        if axes.isdisjoint(ray.centres):
            return Expansion(_ZERO, plain(value))
        if len(axes) == 1 and place in self._operands and value.has_zero:
            (axis,) = axes
            if found := self._by_taylor(place, axis, ray, cell, bits):
                return found
        if step.op == "var":
            centre, direction = ray.centres[step.parameter], ray.directions[step.parameter]
            if isinstance(centre, Fraction):
                return Expansion(centre, Term(Fraction(1), _ZERO, direction))
            return Expansion(_ZERO, plain(value))
        try:
            with precision(bits):
                return ray.arithmetic.operate(step, [ray.expansions[arg] for arg in step.args])
        except Nowhere:
            return Expansion(_ZERO, plain(value))

    def _by_taylor(self, place: int, axis: int, ray: _Ray, cell: Cell, bits: int) -> Expansion | None:
        """For a subterm that vanishes to the order n, (t·direction)ⁿ/n! times its derivative of that order."""
        centre = ray.centres[axis]
        if (key := (place, centre if isinstance(centre, Fraction) else str(id(centre)))) not in self._derivatives:
            self._derivatives[key] = self._first_derivative(place, axis, centre)
        if (known := self._derivatives[key]) is None:
            return None
        n, program = known
        near = Real(centre).enclosure(bits)
        with precision(bits):
            way = [*cell[:axis], cell[axis].hull(near), *cell[axis + 1 :]]
            if (found := program.enclose(way, bits)).regularity is not Regularity.SMOOTH:
                return None
            return Expansion(
                _ZERO, Term(Fraction(n), _ZERO, found.values[0] * ray.directions[axis] ** n / factorial(n))
            )

    def _first_derivative(self, place: int, axis: int, centre: _Centre) -> tuple[int, Program] | None:
        """The first that is not proven to be 0 at the centre, if the subterm is; with the steps of all before it."""
        dimension = self._program.dimension
        program = Program(dimension, *pruned(self._program.steps, [place]))
        n = 0
        while n < _HIGHEST_ORDER and len(program.steps) < _LONGEST_DERIVATIVE:
            if program.signs_at([centre] * dimension)[0] != 0:
                break
            longer = program.with_jacobian
            n, program = n + 1, Program(dimension, longer.steps, [longer.outputs[1 + axis]])
        return (n, program) if n else None


def over_one_denominator(program: Program) -> Program:
    """The same map, with the same domain, in which sums of quotients such as 1/x − 1/sin(x) are single quotients."""
    one = Formula.of(1)

    def times(a: Formula, b: Formula) -> Formula:
        return a if b is one else b if a is one else a * b

    def whole(top: Formula, bottom: Formula) -> Formula:
        return top if bottom is one else top / bottom

    def operate(step: Step, args: list[tuple[Formula, Formula]]) -> tuple[Formula, Formula]:
        (a, b), (c, d) = args[0], args[-1]
        if step.op in ("add", "sub"):
            return Formula.combine(step.op, (times(a, d), times(c, b))), times(b, d)
        if step.op in ("mul", "div"):
            return (a * c, times(b, d)) if step.op == "mul" else (a, times(b, whole(c, d)))
        return Formula.combine(step.op, tuple(whole(*arg) for arg in args), step.parameter), one

    names = [str(axis) for axis in range(program.dimension)]
    found = program.run([(Formula.variable(name), one) for name in names], lambda c: (Formula.of(c), one), operate)
    return Program.of([whole(*pair) for pair in found], names)
