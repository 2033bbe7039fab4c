"""Proofs that a function is defined, or C¹, on its whole box. Operators that look at all the box begin with one."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import count, islice, product

from cara.arithmetic import Box, Regularity, ceil_log2
from cara.effort import question
from cara.errors import Undecided
from cara.functions.numerics.cells import place_text, point_box, undefined_at

_CELLS_BY_BREADTH = 64
_Test = Callable[[Box, int], Regularity]


def prove_regular(
    test: _Test, domain: Box, wanted: Regularity, halvings: int, quality: str = "C¹", *, jumps: bool = False
) -> None:
    """Divide the box until `test(cell, accuracy)` gives what is wanted on every cell.

    With the usual effort, it gives up once each side has had so many `halvings`. Messages call SMOOTH the `quality`,
    and say if the function has `jumps`.
    """
    queue = deque([(domain, 0, 4)])
    with question() as budget:
        deepest = halvings * max(budget.bits / 2**17, 1 / 4) + ceil_log2(1 + max(domain.widths))
        for visited in count():
            if not queue:
                return
            # Breadth first finds a stretch where it is undefined; depth first gives up soon at a doubtful point.
            box, depth, accuracy = queue.popleft() if visited < _CELLS_BY_BREADTH else queue.pop()
            if (found := test(box, accuracy)) >= wanted:
                continue
            budget.check(f"proving that the function is {'defined' if found < Regularity.CONTINUOUS else quality}")
            if found < Regularity.CONTINUOUS:
                accuracy = _settle(test, list(samples(box)), accuracy, deepest, jumps)
            if depth > deepest * domain.dimension:
                raise _kink(box, quality) if found is Regularity.CONTINUOUS else _gap(box, jumps)
            accuracy = max(accuracy, 4 * (depth // (4 * domain.dimension)))
            queue.extend((half, depth + 1, accuracy) for half in box.halves(box.widest_axis(domain)))


def _settle(test: _Test, points: list[Box], accuracy: int, deepest: float, jumps: bool) -> int:
    """An accuracy at which the function is seen to be defined at some points."""
    while True:
        found = {point: test(point, accuracy) for point in points}
        worst = min(points, key=found.__getitem__)
        if found[worst] is Regularity.UNDEFINED:
            raise undefined_at(worst)
        if found[worst] is not Regularity.PARTIAL:
            return accuracy
        if accuracy > deepest:
            raise _gap(worst, jumps)
        accuracy *= 2


def samples(box: Box) -> Iterator[Box]:
    """Its centre and some corners, or rational points of it next to those."""
    return map(point_box, (box.centre, *islice(product(*box.inner(box.bits + 64).bounds), 4)))


def _kink(box: Box, quality: str) -> Undecided:
    return Undecided(
        f"the function cannot be proven to be {quality} near {place_text(box)}",
        "It may have a kink or an infinite slope there. Use a smaller box, or treat it as a ContinuousFunction."
        if quality == "C¹"
        else "It or a derivative may have a kink or no bound there. Use a smaller box.",
    )


def _gap(box: Box, jumps: bool) -> Undecided:
    if jumps:
        return Undecided(
            f"the function cannot be proven to be continuous near {place_text(box)}",
            "It may have a jump or a pole there. Give each continuous piece a formula and a box of its own. "
            "If the pieces meet, join them with abs, max or min.",
        )
    return Undecided(
        f"the function cannot be proven to be defined near {place_text(box)}",
        "It may have a pole there: use a smaller box. If it only touches the edge of a domain, clamp with greater.",
    )
