"""Problems, computable or not, and Weihrauch reductions between them.

No program solves LPO from names. But an instance that is described exactly, by finite data, can be solved; this
is how `cara.testing` judges a solver and plays the oracle of a reduction.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from attrs import field, frozen

from cara.errors import SpaceMismatch
from cara.names.operators import Operator
from cara.names.representation import Point, Representation
from cara.names.spaces import DISCRETE, product
from cara.names.translations import translation


@frozen(eq=False, repr=False)
class Problem:
    """A question about the points of a space. An instance may have several correct answers.

    Attributes:
        title: What is asked, for messages.
        instances: The representation of its instances.
        answers: The representation of its answers.
        solve: All correct answers for an instance that is described exactly, as the values of a
            `cara.testing.Model` are. It gives none for what is no instance.
        baits: Described instances at which the problem is discontinuous, for the adversary.
        nearby: Given a bait and n, described instances for which the first n terms of the bait's plain name are
            valid too. No one answer should suit the bait and all of them.
    """

    title: str
    instances: Representation
    answers: Representation
    solve: Callable[[Any], Sequence[Any]] = field(kw_only=True)
    baits: tuple[Any, ...] = field(default=(), kw_only=True)
    nearby: Callable[[Any, int], Iterable[Any]] = field(default=lambda bait, n: (), kw_only=True)

    def __repr__(self) -> str:
        return f"<Problem: {self.title}>"


@frozen(eq=False, repr=False)
class Reduction:
    """A way to solve `source` with one call to an oracle for `target`: `reduction(instance, oracle)`.

    `second @ first` reduces the source of `first` to the target of `second`.

    Attributes:
        source: The problem that is solved.
        target: The problem that the oracle solves.
        forward: Makes the oracle's question from an instance.
        backward: Makes an answer from the instance and the oracle's answer.
        image: What `forward` does to an instance that is described exactly, for `cara.testing.check_reduction`.

    Raises:
        SpaceMismatch: If an operator does not fit the two problems.
    """

    source: Problem
    target: Problem
    forward: Operator
    backward: Operator
    image: Callable[[Any], Any] = field(kw_only=True)

    def __attrs_post_init__(self) -> None:
        joints = {
            "the domain of forward": (self.source.instances, self.forward.domain),
            "the codomain of forward": (self.forward.codomain, self.target.instances),
            "the domain of backward": (product(self.source.instances, self.target.answers), self.backward.domain),
            "the codomain of backward": (self.backward.codomain, self.source.answers),
        }
        for place, (given, needed) in joints.items():
            try:
                translation(given, needed)
            except SpaceMismatch as error:
                raise SpaceMismatch(f"{place} does not fit the reduction: {error}") from None

    def __call__(self, instance: object, oracle: Callable[[Any], Any]) -> Any:
        """An answer for the instance. It is correct if the oracle's is, whichever the oracle chooses."""
        point = self.source.instances.coerce(instance)
        answer = oracle(self.target.instances.coerce(self.forward(point)))
        return self.source.answers.coerce(self.backward(point, answer))

    def __matmul__(self, first: Reduction) -> Reduction:
        if not isinstance(first, Reduction):
            return NotImplemented
        if first.target is not self.source:
            raise SpaceMismatch(f"cannot compose: one reduces to {first.target.title}, the other {self.source.title}")
        backward = Operator(
            lambda instance, answer: first.backward(instance, self.backward(first.forward(instance), answer)),
            product(first.source.instances, self.target.answers),
            first.source.answers,
            title=f"{first.backward.title} after {self.backward.title}",
            multivalued=first.backward.multivalued or self.backward.multivalued,
        )
        forward = self.forward @ first.forward
        return Reduction(first.source, self.target, forward, backward, image=lambda x: self.image(first.image(x)))

    def __repr__(self) -> str:
        return f"<Reduction of {self.source.title} to {self.target.title}>"


BIT_STREAMS: Representation[Point] = Representation("bit streams", convert=lambda bits: BIT_STREAMS.point(bits))
"""Cantor space: each term is 0 or 1, and a function of the index will do as a point. A stream with finitely many
ones is described exactly by the set of their places.
"""

LPO = Problem(
    "LPO", BIT_STREAMS, DISCRETE, solve=lambda ones: [bool(ones)], baits=(frozenset(),), nearby=lambda _, n: [{n}]
)
"""The limited principle of omniscience: does a bit stream have a 1?"""


def _empty_sides(ones: Collection[int]) -> list[int]:
    return [side for side in (0, 1) if len(ones) <= 1 and all(place % 2 != side for place in ones)]


LLPO = Problem(
    "LLPO", BIT_STREAMS, DISCRETE, solve=_empty_sides, baits=(frozenset(),), nearby=lambda _, n: [{n}, {n + 1}]
)
"""Its lesser form: a bit stream has one 1 at most; answer 0 if the even places have none, or 1 if the odd have none."""

LLPO_TO_LPO = Reduction(
    LLPO,
    LPO,
    Operator.from_realizer(lambda bits: lambda k: bits[2 * k], BIT_STREAMS, BIT_STREAMS, title="even places"),
    Operator(lambda _, found: int(found), product(BIT_STREAMS, DISCRETE), DISCRETE, title="the other side"),
    image=lambda ones: {place // 2 for place in ones if place % 2 == 0},
)
"""Ask whether the even places have a 1."""
