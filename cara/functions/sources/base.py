"""What every kind of function answers, and the answers that follow from enclosures alone."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import inf

from cara.arithmetic import Box, Cell, Polynomial, Regularity
from cara.arithmetic.taylor_models import Frame, Model
from cara.effort import Budget
from cara.formulas import Enclosure, Program
from cara.functions.numerics.cells import cell_of
from cara.functions.numerics.continuity import modulus_by_cover
from cara.functions.numerics.evaluation import values_from_enclosures
from cara.functions.numerics.modelling import from_enclosures
from cara.functions.numerics.regularity import prove_regular
from cara.locks import cached_property
from cara.names import Name
from cara.names.nesting import nested
from cara.reals import Real


class Source:
    """What stands behind a function. A kind must define `enclose`, and overrides what else it knows better."""

    depth = 0
    """The number of compositions through which an argument passes, each of which takes some frames of the stack."""
    is_smooth = False
    """Whether it knows its derivatives of every order, if `require_smooth` succeeds. Then it defines `_partial`."""
    has_holes = False
    """Whether it counts as total although it has no value on a null set."""
    _halvings = 48

    def enclose(self, cell: Cell, accuracy: int, jacobian: bool) -> Enclosure:
        """`ContinuousFunction.enclose` states the contract. A Jacobian that is asked for but not known is left out."""
        raise NotImplementedError

    @property
    def components(self) -> int:
        """The number of its values."""
        return 1

    @property
    def formula(self) -> Program | None:
        """The program that computes it from the variables, if there is one."""
        return None

    @property
    def name(self) -> Name[tuple[Polynomial, ...]] | None:
        """The name by which it was given, if it was."""
        return None

    @property
    def without_holes(self) -> Source:
        """For what is no formula: the same, with its limits at the places where it lacks a value, if it knows them."""
        return self

    def term(self, k: int, *, smooth: bool) -> Sequence[Polynomial | None]:
        """For each component, term k of a name, or if `smooth` of a C¹-name, if that needs no approximating."""
        return [None] * self.components

    def smooth_term(self, order: int, k: int) -> Sequence[Polynomial] | None:
        """Polynomials within 2**-k, with their derivatives up to an order, if that needs no approximating."""
        return None

    def partial(self, domain: Box, axis: int) -> Source:
        """The derivative of each component along an axis. Raises as `require_smooth` does."""
        if (domain, axis) not in self._partials:
            self.require_smooth(domain)
            self._partials[domain, axis] = nested(self._partial, domain, axis)
        return self._partials[domain, axis]

    def require_smooth(self, domain: Box) -> None:
        """Prove that a source which `is_smooth` has all its derivatives on its box. Raises as `require_total` does."""
        if domain not in self._smooth_on:
            nested(self._prove_smooth, domain)
            self._smooth_on.add(domain)

    @cached_property
    def _partials(self) -> dict[tuple[Box, int], Source]:
        return {}

    @cached_property
    def _smooth_on(self) -> set[Box]:
        return set()

    def _partial(self, domain: Box, axis: int) -> Source:
        raise NotImplementedError

    def _prove_smooth(self, domain: Box) -> None:
        pass

    def axes(self, dimension: int) -> set[int]:
        """The variables on which it may depend."""
        return set(range(dimension))

    def models(self, frame: Frame, accuracy: int, jacobian: bool) -> list[Model]:
        """Taylor models of the values, and then of the Jacobian row by row if it is asked for. Raises `Unbounded`."""
        return from_enclosures(self, frame, accuracy, jacobian)

    def values_at(self, box: Box, point: Sequence[Real]) -> tuple[Real, ...]:
        """One Real for each component. Their digits raise `DomainError` if the point is seen to lie outside the box."""
        return values_from_enclosures(self, box, point)

    def modulus(self, domain: Box, k: int, budget: Budget) -> int:
        """The value at k of a modulus of continuity, once it is proven to be defined on its box."""
        return modulus_by_cover(self, domain, k, budget)

    def require_total(self, domain: Box, k: int, *, smooth: bool = False) -> float:
        """Prove that it is continuous, or if `smooth` C¹, at every point of its box, for results to k bits.

        Returns:
            The greatest k for which the proof need not be repeated.

        Raises:
            DomainError: If it is proven to be undefined at some point.
            Undecided: If nothing can be proven, as at a pole that is not rational, or at a kink.
        """
        if self._proven.get((domain, smooth), -inf) < k:
            self._proven[domain, smooth] = nested(self._prove_total, domain, k, smooth)
        return self._proven[domain, smooth]

    @cached_property
    def _proven(self) -> dict[tuple[Box, bool], float]:
        return {}

    def _prove_total(self, domain: Box, k: int, smooth: bool) -> float:
        wanted = Regularity.SMOOTH if smooth else Regularity.CONTINUOUS
        self._prove_regular(domain, wanted)
        return inf

    def _prove_regular(self, domain: Box, wanted: Regularity, quality: str = "C¹") -> None:
        test = partial(self._regularity, wanted=wanted)
        prove_regular(test, domain, wanted, self._halvings, quality, jumps=self._has_jumps)

    @property
    def _has_jumps(self) -> bool:
        return False

    def _regularity(self, box: Box, accuracy: int, wanted: Regularity) -> Regularity:
        return self.enclose(cell_of(box, accuracy), accuracy, False).regularity


class PromisedSource(Source):
    """A source that stands for a name, which is a promise that the function is defined on its box."""

    def _prove_total(self, domain: Box, k: int, smooth: bool) -> float:
        return inf
