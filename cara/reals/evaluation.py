"""The evaluation of a real number in ball arithmetic at rising precision. Nothing here recurses."""

from __future__ import annotations

from functools import partial
from itertools import count
from time import monotonic

from attrs import frozen

from cara.arithmetic import OPERATIONS, Interval, Regularity, precision
from cara.arithmetic.balls import Arb, ball, log2_bound
from cara.arithmetic.foresight import SHORT, foresee, foresee_products
from cara.arithmetic.operations import pi_ball, range_of, regularity_of
from cara.effort import Budget, question
from cara.errors import DomainError, InvalidName, Undecided
from cara.names.nesting import is_deep, on_new_stack
from cara.reals.edges import Edges, closed_edges
from cara.reals.graph import Node, ancestors

_GUARD_BITS = 40
_CHUNK = 256
_CACHE_BITS = 2**27
_RING = frozenset({"add", "sub", "mul", "neg"})
_PRODUCTS = {"add": 0.1, "sub": 0.1, "neg": 0.1, "mul": 1, "div": 3, "sqrt": 3, "rational": 0.3, "pi": 30}
"""The cost of some operations, in products. That of the others depends on the argument, so they are tried."""
_DOING = "evaluating a real number"
_BALL = {name: operation.ball for name, operation in OPERATIONS.items()}


@frozen
class _TooCoarse:
    """A pass that stopped at a node, after this share of the work, because the precision was too low."""

    node: Node
    share: float


class _Evaluation:
    """Passes over the graph of one number. Each computes a shared node once, and frees a ball after its last use."""

    def __init__(self, root: Node, budget: Budget) -> None:
        self._root = root
        self._budget = budget
        self._nodes: list[Node] = []
        self._last_user: dict[int, int] = {}
        self._planned_up_to = -1.0
        self._edges: Edges | None = None

    def run(self, bits: int) -> Arb | _TooCoarse:
        """One pass. Oracles are asked for `bits` bits, and the arithmetic has some more."""
        root = self._root
        if not root._has_oracle:
            bits += -bits % 64  # costs nothing, and lets nearby questions share the cache
        if root._cache[0] >= bits:
            return root._cache[1]
        if bits > self._planned_up_to:
            self._nodes, self._last_user = ancestors(root, bits)
            cached = (node._cache[0] for node in self._nodes if node._args and node._cache[0] >= bits)
            self._planned_up_to = min(cached, default=float("inf"))
        nodes, values = self._nodes, dict[int, Arb]()
        foresee_products(bits, 1, _DOING)
        for start in range(0, len(nodes), _CHUNK):
            chunk = nodes[start : start + _CHUNK]
            if start:
                self._budget.check(_DOING)
                if _is_hopeless(values.get(nodes[start - 1]._serial)):
                    return _TooCoarse(nodes[start - 1], start / len(nodes))
            if root._has_oracle:
                for node in chunk:
                    if node._operation == "oracle" and node._cache[0] < bits:
                        _ask(node, bits)
            with precision(bits + _GUARD_BITS):
                failed = self._run_chunk(chunk, values, bits)
            if failed is not None:
                return _TooCoarse(chunk[failed], (start + failed + 1) / len(nodes))
        root._cache = (bits, values[root._serial])
        return values[root._serial]

    def _run_chunk(self, chunk: list[Node], values: dict[int, Arb], bits: int) -> int | None:
        last_user = self._last_user
        keep_all = len(self._nodes) * (bits + 1024) <= _CACHE_BITS
        costly = bits > SHORT // 8
        for position, node in enumerate(chunk):
            known, value = node._cache
            if known < bits:
                name, args, serial = node._operation, node._args, node._serial
                if costly and (bits > SHORT or name not in _PRODUCTS):
                    self._afford(node, values, bits)
                if not args:
                    value = pi_ball() if name == "pi" else ball(node._parameter) if name == "rational" else value
                else:
                    inputs = [values[arg._serial] for arg in args]
                    if name in _RING:
                        value = _BALL[name](*inputs)
                    elif (value := self._guarded(node, inputs, bits)) is None:
                        return position
                    for arg in args:
                        if last_user[arg._serial] == serial:
                            values.pop(arg._serial, None)
                if keep_all and name != "oracle":
                    node._cache = (bits, value)
            values[node._serial] = value
        return None

    def _afford(self, node: Node, values: dict[int, Arb], bits: int) -> None:
        """Raise `Undecided` rather than begin an operation that would run past the time limit."""
        self._budget.check(_DOING)
        if node._operation in _PRODUCTS:
            foresee_products(bits, _PRODUCTS[node._operation], _DOING)
        elif bits > SHORT and node._args:
            foresee(partial(_trial, node, [values[arg._serial] for arg in node._args]), bits, _DOING)

    def _guarded(self, node: Node, inputs: list[Arb], bits: int) -> Arb | None:
        """An operation that may leave its domain; None if this precision cannot tell."""
        name, index = node._operation, node._parameter
        value = _BALL[name](*inputs, *(() if index is None else (index,)))
        if value.is_finite():
            return value
        intervals = [Interval.from_ball(x) for x in inputs]
        regularity = regularity_of(name, intervals, index)
        if regularity is Regularity.UNDEFINED:
            if name in ("div", "powi"):
                raise DomainError("division by zero")
            raise DomainError(f"{name} is not defined at {', '.join(map(_argument_text, inputs))}")
        if regularity is Regularity.PARTIAL:
            self._edges = self._edges or Edges(self._root)
            if not self._edges.admits(node, intervals, bits):
                return None
        # On the edge of a closed domain, as in sqrt(pi − pi), the range over the defined points converges.
        interval = range_of(name, intervals, index)
        return interval.to_ball() if interval.is_bounded else None


def _trial(node: Node, inputs: list[Arb], bits: int) -> Arb:
    with precision(bits):
        return _BALL[node._operation](*(+x for x in inputs), *(() if node._parameter is None else (node._parameter,)))


def _argument_text(value: Arb) -> str:
    """Six digits; but a number that they would round to ±1, where domains end, is told by its distance from there."""
    for edge in (-1, 1):
        if 0 < (gap := abs(value - edge)) < 1e-5:
            return f"{edge} {'+' if value > edge else '-'} {gap.mid().str(6, radius=False)}"
    return str(value.mid().str(6, radius=False))


def _is_hopeless(value: Arb | None) -> bool:
    """Whether a long computation has lost all its accuracy, so that the rest of the pass would be wasted."""
    return value is not None and value.rel_one_accuracy_bits() < -16


def _ask(node: Node, bits: int) -> None:
    """Consult an oracle, outside any `precision` block: it may be the user's code."""
    interval = on_new_stack(node._parameter, bits) if is_deep() else node._parameter(bits)
    with precision(bits + _GUARD_BITS):
        value = interval.to_ball()
    before, old = node._cache
    if old is not None and not old.overlaps(value):
        raise InvalidName(f"the approximations of a real number to {before} and to {bits} bits contradict each other")
    if before < bits:
        node._cache = (bits, value)


def one_pass(root: Node, bits: int) -> Arb | None:
    """A ball round the number, from a single pass at this precision; None if that is too low to give one."""
    with question() as budget:
        result = _Evaluation(root, budget).run(bits)
    return None if isinstance(result, _TooCoarse) else result


def within(root: Node, accuracy: int, *, relative: bool = False) -> Arb:
    """A ball round the number of radius at most 2**-accuracy; if `relative`, times its size where that is above 1.

    Raises:
        Undecided: If the budget ends first.
        DomainError: If an argument is proven to lie outside a domain.
    """
    with question() as budget:
        evaluation = _Evaluation(root, budget)
        bits, last_failure = max(accuracy, 0) + 1, None
        for attempt in count():
            start = monotonic()
            result = evaluation.run(bits)
            excess, working = bits - accuracy, bits + _GUARD_BITS
            if isinstance(result, _TooCoarse):
                stuck = result.node is last_failure
                if stuck and excess > budget.bits:
                    raise _stuck(result.node, bits)
                # In a long iteration the loss is steady, so the share that was done tells the precision needed.
                steady = not stuck and result.share < 0.9 and len(evaluation._nodes) > _CHUNK
                step = int(working * min(1.1 / result.share, 32)) - bits if steady else bits + 2
                last_failure = result.node
            else:
                missing = log2_bound(result.rad()) + accuracy
                if relative:
                    missing = min(missing, accuracy - result.rel_accuracy_bits())
                if missing <= 0:
                    return result
                step = int(min(missing, 16 * working)) + (2 if root._has_oracle else 8)
                step = max(step, excess) if attempt > 1 else step
            if excess + step > 64 * budget.bits:
                raise Undecided(
                    f"a real number needs more than {excess:,} extra bits: it is huge, or cancels heavily",
                    "Allow more with cara.effort(bits=...).",
                )
            # A pass cannot always be interrupted, so do not begin one that would run far past the limit.
            budget.check(_DOING, needed=(monotonic() - start) * (1 + step / working))
            bits += step
    raise AssertionError("the attempts never end")


def _stuck(node: Node, bits: int) -> Undecided:
    name, there = node._operation, "the number is undefined"
    trouble = f"the argument of {name} is huge, or cannot be told from the edge of its domain"
    if name in ("div", "powi"):
        trouble = "a divisor cannot be told from 0"
    elif OPERATIONS[name].regularity is None:
        return Undecided(f"at {bits:,} bits, the argument of {name} is huge", "Allow more with cara.effort(bits=...).")
    elif closed_edges(node, [Interval(1)] * (len(node._args) - 1)):
        there = "say so with cara.greater or cara.lesser, as in sqrt(greater(x, 0))"
    return Undecided(
        f"at {bits:,} bits, {trouble}",
        f"If it lies exactly there, {there}; if not, allow more with cara.effort(bits=...).",
    )
