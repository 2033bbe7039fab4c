"""Moduli of continuity, as a type of their own."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from cara.arithmetic import Rational, ceil_log2, rational
from cara.errors import InvalidInput, InvalidName
from cara.names import Name, Representation, operator, product


class Modulus:
    """A modulus of continuity μ of a function f: if ‖x − y‖ ≤ 2**-μ(k), then ‖f(x) − f(y)‖ ≤ 2**-k, in the max norm.

    `Modulus(lambda k: 2 * k)` is one of the square root. Its values are natural numbers, computed when first needed.
    If μ belongs to f and ν to g, then `μ @ ν` belongs to `f @ g`, and `μ + ν` to `f + g`.

    Attributes:
        name: Term k is μ(k).
    """

    def __init__(self, terms: Name[int] | Callable[[int], int] | Iterable[int]) -> None:
        given = Name.of(terms)

        def term(k: int) -> int:
            if not isinstance(bits := given[k], int) or bits < 0:
                raise InvalidName(f"a modulus counts bits, but its value at {k} is {bits!r}, not a natural number")
            return bits

        self.name: Name[int] = Name(term)

    @staticmethod
    def lipschitz(constant: Rational) -> Modulus:
        """The modulus of every function with ‖f(x) − f(y)‖ ≤ constant·‖x − y‖."""
        if (slope := rational(constant)) < 0:
            raise InvalidInput(f"a Lipschitz constant is 0 or more, not {constant}")
        return Modulus(lambda k: max(0, k + ceil_log2(slope)) if slope else 0)

    def __call__(self, k: int) -> int:
        """The bits of the argument that fix k bits of the value."""
        return self.name[k]

    def __matmul__(self, inner: Modulus) -> Modulus:
        if not isinstance(inner, Modulus):
            return NotImplemented
        return Modulus(lambda k: inner(self(k)))

    def __add__(self, other: Modulus) -> Modulus:
        if not isinstance(other, Modulus):
            return NotImplemented
        return Modulus(lambda k: max(self(k + 1), other(k + 1)))

    def __repr__(self) -> str:
        """Shows the values computed so far, and computes none."""
        return f"Modulus({''.join(f'{k} ↦ {self(k)}, ' for k in self.name.read[:8])}…)"


MODULI: Representation[Modulus] = Representation(
    "moduli of continuity", kind=Modulus, from_name=Modulus, to_name=lambda modulus: modulus.name
)
"""Term k is the value at k."""


@operator(product(MODULI, MODULI), MODULI)
def compose_moduli(outer: Modulus, inner: Modulus) -> Modulus:
    """A modulus of f after g, from one of f and one of g: `outer @ inner`."""
    return outer @ inner
