"""Proofs that a function is defined, or C¹, on its whole box. Operators that look at all the box begin with one."""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, islice, product
from math import inf
from weakref import WeakKeyDictionary

from cara.arithmetic import OPERATIONS, Box, Interval, Regularity, ceil_log2, precision
from cara.arithmetic.bernstein import bernstein_bounds
from cara.effort import question
from cara.errors import DomainError, Undecided
from cara.formulas import Enclosure, Program
from cara.formulas.steps import pruned
from cara.functions.cells import cell_of, place_text, point_box, undefined_at, widest
from cara.functions.derived import CompositionSource, JacobianSource, SpectralSource
from cara.functions.expressions import ExpressionSource
from cara.functions.extrema import enclose_maximum
from cara.functions.recipes import Recipe
from cara.functions.sources import FormulaSource, Source

_DEEPEST_FORMULA, _DEEPEST_NAME = 128, 48
_CELLS_BY_BREADTH = 64
_CELLS_FOR_INCLUSION = 200
_proven: WeakKeyDictionary[Source, dict[tuple[Box, bool], float]] = WeakKeyDictionary()


def require_total(source: Source, domain: Box, k: int, *, smooth: bool = False) -> float:
    """Prove that the function is continuous, or if `smooth` C¹, at every point of its box.

    A name is a promise of that, and needs no proof. That the inner part of a composition stays in the closed box of the
    outer cannot be proven if it touches the edge. So, as with sqrt(pi − pi), that is tested to k bits only.

    Returns:
        The greatest k for which the test need not be repeated.

    Raises:
        DomainError: If it is proven to be undefined at some point.
        Undecided: If nothing can be proven, as at a pole that is not rational, or at a kink.
    """
    known = _proven.setdefault(source, {})
    if known.get((domain, smooth), -inf) < k:
        known[domain, smooth] = _require_parts(source, domain, k, smooth)
    return known[domain, smooth]


def _require_parts(source: Source, domain: Box, k: int, smooth: bool) -> float:
    match source:
        case JacobianSource():
            return require_total(source.source, domain, k, smooth=True)
        case SpectralSource():
            return require_total(source.entries, domain, k)
        case CompositionSource():
            inner = require_total(source.inner, domain, k, smooth=smooth)
            outer = require_total(source.outer, source.box, k, smooth=smooth)
            return min(inner, outer, _require_inside(source.inner, domain, source.box, k))
        case ExpressionSource() | FormulaSource():
            leaves = source.leaves if isinstance(source, ExpressionSource) else ()
            reach = min([inf, *(require_total(leaf, domain, k, smooth=smooth) for leaf in leaves)])
            _Prover(source, domain, smooth).run()
            return reach
    return inf


def _require_inside(inner: Source, domain: Box, target: Box, k: int) -> float:
    values, k = Recipe.of(inner, domain), k + 128 * isinstance(inner, FormulaSource)
    excesses = [
        values.of_formula(excess).source
        for value, (lo, hi) in zip(values.formulas, target.bounds, strict=True)
        for excess in (value - hi, lo - value)
    ]
    excess = enclose_maximum(excesses, domain, [domain], k, floor=0)
    if excess.exceeds(0):
        raise DomainError(f"the composition is not defined: the inner function leaves {target}, the box of the outer")
    return k if excess.upper else inf


class _Prover:
    """Divides the box until every step of a program is regular on every cell.

    Polynomial arguments are also bounded exactly, so that sqrt(x − x²) is seen to be defined on [0, 1], and
    sqrt(3x − 1) on [1/3, 1].
    """

    def __init__(self, source: FormulaSource | ExpressionSource, domain: Box, smooth: bool) -> None:
        self._source = source
        self._domain = domain
        self._wanted = Regularity.SMOOTH if smooth else Regularity.CONTINUOUS
        self._program = program = source.program
        guarded = (step for step in program.steps if step.args and OPERATIONS[step.op].regularity)
        self._places = sorted({a for op, args, n in guarded if op != "powi" or n < 0 for a in args})
        self._arguments = Program(program.dimension, *pruned(program.steps, self._places))
        self._rounded_off = _rounded_off_kinks(program)

    def run(self) -> None:
        domain, queue = self._domain, deque([(self._domain, 0, 4)] if self._places else [])
        with question() as budget:
            usual = _DEEPEST_FORMULA if isinstance(self._source, FormulaSource) else _DEEPEST_NAME
            deepest = usual * max(budget.bits / 2**17, 1 / 4) + ceil_log2(1 + max(domain.widths))
            for visited in count():
                if not queue:
                    return
                # Breadth first finds a stretch where it is undefined; depth first gives up soon at a doubtful point.
                box, depth, accuracy = queue.popleft() if visited < _CELLS_BY_BREADTH else queue.pop()
                if (found := self._regularity(box, accuracy)) >= self._wanted:
                    continue
                budget.check(f"proving that the function is {'defined' if found < Regularity.CONTINUOUS else 'C¹'}")
                if found < Regularity.CONTINUOUS:
                    accuracy = self._settle(list(_samples(box)), accuracy, deepest)
                if depth > deepest * domain.dimension:
                    raise _doubt(box, found)
                accuracy = max(accuracy, 4 * (depth // (4 * domain.dimension)))
                queue.extend((half, depth + 1, accuracy) for half in box.halves(widest(box, domain)))

    def _settle(self, points: list[Box], accuracy: int, deepest: float) -> int:
        """An accuracy at which the function is seen to be defined at some points."""
        while True:
            found = {point: self._regularity(point, accuracy) for point in points}
            worst = min(points, key=found.__getitem__)
            if found[worst] is Regularity.UNDEFINED:
                raise undefined_at(worst)
            if found[worst] is not Regularity.PARTIAL:
                return accuracy
            if accuracy > deepest:
                raise _doubt(worst, Regularity.PARTIAL)
            accuracy *= 2

    def _regularity(self, box: Box, accuracy: int) -> Regularity:
        source, cell, bits = self._source, cell_of(box, accuracy), accuracy + 2 * box.bits + 64
        if isinstance(source, ExpressionSource):
            parts = [leaf.enclose(cell, accuracy, False) for leaf in source.leaves]
            if any(part.regularity is Regularity.UNDEFINED for part in parts):
                return Regularity.UNDEFINED
            cell = [*cell, *(value for part in parts for value in part.values)]
        found = self._program.enclose(cell, bits).regularity
        if found >= self._wanted or found is Regularity.UNDEFINED:
            return found
        return self._sharpened(box, list(cell), bits)

    def _sharpened(self, box: Box, inputs: list[Interval], bits: int) -> Regularity:
        is_formula = isinstance(self._source, FormulaSource)
        polynomials = dict(zip(self._places, self._arguments.polynomials, strict=True)) if is_formula else {}
        constants, values, worst = self._program.constants(bits), list[Interval](), Regularity.SMOOTH
        with precision(bits):
            for place, (op, args, parameter) in enumerate(self._program.steps):
                if place in constants or op == "var":
                    value = inputs[parameter] if op == "var" else constants[place]
                else:
                    operation, given = OPERATIONS[op], [values[arg] for arg in args]
                    given += [] if parameter is None else [parameter]
                    if operation.regularity and place not in self._rounded_off:
                        worst = min(worst, operation.regularity(*given))
                    if worst is Regularity.UNDEFINED:
                        break
                    value = operation.interval(*given)
                if (polynomial := polynomials.get(place)) and (ends := bernstein_bounds(polynomial, box)):
                    value = value.intersection(Interval(*ends)) or value
                values.append(value)
        return worst


def _rounded_off_kinks(program: Program) -> set[int]:
    """The steps |u|, max(u, 0) and min(u, 0) that are only raised to constant powers above 1, which makes them C¹."""
    steps = program.steps

    def constant(place: int) -> Fraction | None:
        return value if isinstance(value := steps[place].parameter, Fraction) else None

    kinks = {
        place
        for place, (op, args, _) in enumerate(steps)
        if op == "abs" or (op in ("min", "max") and any(constant(arg) == 0 for arg in args))
    }
    for op, args, parameter in steps:
        exponent = parameter if op == "powi" else constant(args[1]) if op == "pow" else None
        if exponent is None or exponent <= 1:
            kinks.difference_update(args)
    return kinks.difference(program.outputs)


def _samples(box: Box) -> Iterator[Box]:
    return map(point_box, (box.centre, *islice(product(*box.bounds), 4)))


def _doubt(box: Box, found: Regularity) -> Undecided:
    if found is Regularity.CONTINUOUS:
        return Undecided(
            f"the function cannot be proven to be C¹ near {place_text(box)}",
            "It may have a kink or an infinite slope there. Use a smaller box, or treat it as a ContinuousFunction.",
        )
    return Undecided(
        f"the function cannot be proven to be defined near {place_text(box)}",
        "It has a pole there, or touches the edge of a domain. Use a smaller box, or clamp with greater.",
    )


def stays_within(source: FormulaSource, domain: Box, target: Box) -> bool:
    """Whether a short search proves that all values of a formula lie in the target."""
    queue = deque([domain])
    for _ in range(_CELLS_FOR_INCLUSION):
        box = queue.popleft()
        found = source.enclose(cell_of(box, target.bits), target.bits, False)
        if found.regularity < Regularity.CONTINUOUS or not _inside(source.program, found, box, target):
            queue.extend(box.halves(widest(box, domain)))
        if not queue:
            return True
    return False


def _inside(program: Program, found: Enclosure, box: Box, target: Box) -> bool:
    for i, (value, (lo, hi)) in enumerate(zip(found.values, target.bounds, strict=True)):
        with precision(target.bits + 64):
            if Interval(lo).hi <= value.lo and value.hi <= Interval(hi).lo:
                continue
        polynomial = program.polynomials[i]
        ends = None if polynomial is None else bernstein_bounds(polynomial, box)
        if ends is None or ends[0] < lo or ends[1] > hi:
            return False
    return True
