"""Roots of complex numbers and of polynomials. No continuous function picks them, so they are multivalued."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Any, NamedTuple

from cara.arithmetic import Interval, Polynomial, ceil_log2
from cara.arithmetic.exact.points import Part, Point
from cara.arithmetic.exact.systems import common_zeros
from cara.arithmetic.exact.work import Work
from cara.arithmetic.root_boxes import Rectangle, RootBoxes, monic
from cara.effort import question
from cara.errors import InvalidInput, Undecided
from cara.names import LazyList, Name, Operator, lists, operator, require_order
from cara.reals.closed_form import has_closed_form
from cara.reals.complex import COMPLEX_NUMBERS, Complex
from cara.reals.elementary import sqrt
from cara.reals.exact import exact_value
from cara.reals.real import Real

_GLANCE = 16
"""The bits that are first asked of a name, whose terms may be costly."""


class Root(NamedTuple):
    """A number, and a point near it by which it is put in order."""

    value: Complex
    near: tuple[Fraction, ...]


def rectangle(z: Complex, bits: int) -> Rectangle:
    return z.real.enclosure(bits), z.imag.enclosure(bits)


def _middle(parts: Rectangle) -> tuple[Fraction, ...]:
    return tuple((part.lower + part.upper) / 2 for part in parts)


def placed(z: Complex) -> Root:
    return Root(z, _middle(rectangle(z, 128 if is_closed_form(z) else _GLANCE)))


def is_closed_form(z: Complex) -> bool:
    return has_closed_form(z.real) and has_closed_form(z.imag)


def rational_value(z: Complex) -> Fraction | None:
    """The number, if its form or a first enclosure proves it to be rational."""
    if z.exact is not None:
        return z.exact
    real, imag = rectangle(z, _GLANCE)
    if imag != Interval(0):
        return None
    if real.lo == real.hi:
        return real.lower
    exact = exact_value(z.real) if has_closed_form(z.real) else None
    return None if exact is None else exact.rational


def in_order(find: Callable[[], Iterable[Root]], *, at_once: bool) -> Sequence[Complex]:
    """The roots from left to right, and then upward. They are looked for when they are needed, or `at_once`."""

    def values() -> list[Complex]:
        with question():
            return [root.value for root in sorted(find(), key=lambda root: root.near)]

    found = LazyList(values)
    if at_once:
        len(found)
    return found


def exact_roots(coefficients: Sequence[Fraction]) -> list[Root]:
    """Those of a rational polynomial other than 0. A part that is rational is given as such."""
    p = Polynomial({(n,): c for n, c in enumerate(coefficients)}, 1)
    roots: list[Root] = []
    for point, multiplicity in common_zeros([p], [], 1, False, Work()) or ():
        if (value := point.conjugates.rational(0)) is not None:
            roots += [placed(Complex(value))] * multiplicity
        elif point.root.is_real or point.root.ball(8).imag > 0:
            real, imag = (Part(point, 0, imaginary) for imaginary in (False, True))
            if point.root.is_real:
                z = Complex(Real.from_enclosures(real), 0)
            else:
                z = Complex(_exact_part(point, real, False), _exact_part(point, imag, True))
            x, y = _middle(rectangle(z, 128))
            roots += [Root(z, (x, y)), Root(z.conjugate(), (x, -y))][: 1 if point.root.is_real else 2] * multiplicity
    return roots


def _exact_part(point: Point, part: Part, imaginary: bool) -> Real:
    # A root times the leading coefficient is an algebraic integer, and so is twice either part of that.
    scale = 2 * abs(int(point.conjugates.modulus.numer().leading_coefficient()))
    near = part(scale.bit_length() + 32)
    guess = Fraction(round(near.lower * scale), scale)
    return Real(guess) if guess in near and point.part_equals(0, imaginary, guess) else Real.from_enclosures(part)


def enclosed_roots(polynomial: Callable[[int], Any], degree: int) -> list[Root]:
    """The roots of the monic polynomial that `polynomial(bits)` encloses ever more tightly.

    Stage j takes _GLANCE·2**j bits. Each is computed once, so a root keeps its number when a cluster falls apart.
    """

    def refine(stage: int, known: RootBoxes) -> RootBoxes:
        return known.refined(polynomial(_GLANCE << stage), _GLANCE << stage)

    stages = Name.recurrence(refine, RootBoxes.unknown(degree))

    def enclose(place: int, part: int, accuracy: int) -> Interval:
        with question() as budget:
            for stage in count():
                if (found := stages[stage].rectangle(place)[part]).log2_width <= -accuracy:
                    return found
                # A root of multiplicity m needs m times as many bits.
                if _GLANCE << stage > degree * accuracy + budget.bits:
                    break
                budget.check("finding the roots of a polynomial")
        raise Undecided(
            f"at {_GLANCE << stage:,} bits, a root of a polynomial is still not known to {accuracy:,} bits",
            "If it is huge, allow more with cara.effort(bits=...).",
        )

    first = next(stage for stage in count() if stages[stage].are_simple or 1 << stage >= degree)
    roots = []
    for place in range(degree):
        parts = stages[first].rectangle(place)
        if not all(part.is_bounded for part in parts):
            parts = enclose(place, 0, 0), enclose(place, 1, 0)
        real, imag = (
            Real(0) if parts[i] == Interval(0) else Real.from_enclosures(partial(enclose, place, i)) for i in range(2)
        )
        roots.append(Root(Complex(real, imag), _middle(parts)))
    return roots


def _roots(coefficients: Sequence[Complex]) -> list[Root]:
    known = list(map(rational_value, coefficients))
    if not known or known[-1] == 0:
        raise InvalidInput("the coefficients of a polynomial run from the constant up, and the last must not be 0")
    if None not in known:
        return exact_roots([c for c in known if c is not None])
    zeros = next(n for n, c in enumerate(known) if c != 0)
    lower = [c / coefficients[-1] for c in coefficients[zeros:-1]]
    if len(lower) < 2:
        rectangle(1 / coefficients[-1], 0)  # the zero polynomial has other roots too
        others = [placed(-c) for c in lower]
    else:
        others = enclosed_roots(lambda bits: monic([rectangle(c, bits) for c in lower], bits), len(lower))
    return [placed(Complex(0))] * zeros + others


class OnOrderedList(Operator[Any, Sequence[Complex]]):
    """An operator whose value depends on the order of its list, or of the lists in that. It takes no set for one."""

    def __call__(self, *arguments: object, **options: object) -> Sequence[Complex]:
        for given in arguments:
            for each in (given, *(given if isinstance(given, list | tuple) else ())):
                require_order(each, f"the numbers for {self.title}")
        return super().__call__(*arguments, **options)


@partial(OnOrderedList, domain=lists(COMPLEX_NUMBERS), codomain=lists(COMPLEX_NUMBERS), multivalued=True)
def polynomial_roots(coefficients: Sequence[Complex]) -> Sequence[Complex]:
    """All n roots of c₀ + c₁z + … + cₙzⁿ, each as often as its multiplicity: `polynomial_roots([c₀, ..., cₙ])`.

    They run from left to right as far as their first digits tell; beyond that, their order depends on the names. With
    rational coefficients, a part that is rational is exact. With real ones, so is the 0i of a simple real root.

    Raises:
        InvalidInput: If cₙ is 0. If it cannot be told from 0, looking at the roots raises `Undecided`.
    """
    at_once = isinstance(coefficients, list) and all(map(is_closed_form, coefficients))
    return in_order(lambda: _roots(coefficients), at_once=at_once)


@operator(COMPLEX_NUMBERS, COMPLEX_NUMBERS, multivalued=True)
def any_sqrt(z: Complex) -> Complex:
    """One of the square roots of any complex number, also at 0 and on the negative axis, where `sqrt` must wait.

    It is the principal root, unless the first digits that tell z from 0 do not tell it from the negative axis.
    """

    def choose(stage: int, chosen: Complex | None) -> Complex | None:
        if chosen is not None:
            return chosen
        x, y = rectangle(z, _GLANCE << stage)
        # Each formula takes the principal root of a number that is proven to be off the cut.
        if x.precedes(0):
            return sqrt(-z) * Complex(0, -1 if y.precedes(0) else 1)  # type: ignore[no-any-return]
        return sqrt(z) if not x.has_zero or not y.has_zero else None

    choices = Name.recurrence(choose, None)

    def enclose(part: int, accuracy: int) -> Interval:
        # Without a choice, both parts are below 4**-(accuracy + 2), and both roots below 2**-(accuracy + 1).
        last = max(0, ceil_log2(Fraction(2 * max(accuracy, 0) + 4, _GLANCE)))
        root = next((root for stage in range(last + 1) if (root := choices[stage]) is not None), None)
        return Interval.error(accuracy + 1) if root is None else (root.real, root.imag)[part].enclosure(accuracy)

    return Complex(*(Real.from_enclosures(partial(enclose, part)) for part in range(2)))
