"""Exact real numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from numbers import Integral
from numbers import Rational as AnyRational
from typing import Any, ClassVar, Self

from cara.arithmetic import Interval, Operand, Rational, ceil_log2, exact_text, precision, rational
from cara.arithmetic.balls import nearest_multiple, power_of_two, to_fraction
from cara.arithmetic.operand import folded
from cara.arithmetic.rationals import height
from cara.errors import InvalidInput, SpaceMismatch, WrongType
from cara.logic import Kleenean
from cara.names import LazyList, Name, Representation
from cara.names.representation import representation_of
from cara.names.routes import find_route, scalars
from cara.reals import printing
from cara.reals.evaluation import one_pass, within
from cara.reals.graph import Node, flattened
from cara.reals.rounding import warn_of_rounding

_EXACT_BITS = 256
_new = object.__new__

COMPONENTS = (tuple, list, LazyList)
"""The types in which the values of a function come."""


class Real(Node, Operand):
    """A real number, known to any accuracy. Arithmetic only records what to do; digits are computed when asked for.

    `Real(x)` takes an int, Fraction, Decimal or str, or a float of at most 10 significant digits, read as the decimal
    that was typed; or a point of any representation that translates to this one. A tuple or list with one item, such
    as the value of a function with one component, stands for that item here and in arithmetic with a `Real`.

    Reals have + − * / ** and abs. A comparison is a lazy `Kleenean`, so reals are not hashable.

    Every method that gives digits raises `Undecided` if the effort runs out, and `DomainError` if the number is
    proven to be undefined. Reals are safe to share between threads, and pickle unless they were given by a function.
    """

    __slots__ = ("_name",)
    _name: Name[Fraction]
    _as_complex: ClassVar[type[Any]]  # `Complex`, which is built on this class and takes over in pi * 1j
    rank = 1

    def __new__(cls, value: Real | Rational | Sequence[Real | Rational]) -> Real:
        if isinstance(value, Real):
            return value
        if isinstance(value, LazyList) and not value.is_computed:
            return Real.from_enclosures(lambda bits: _only_item(value).enclosure(bits))
        if isinstance(value, COMPONENTS):
            return _only_item(value)
        try:
            return _node("rational", (), rational(value))
        except WrongType:
            if (source := representation_of(value)) is None or find_route(source, REALS) is None:
                raise
            return REALS.coerce(value)

    @staticmethod
    def from_float(value: Any) -> Real:
        """The exact binary value of a finite float or mpmath `mpf`."""
        if hasattr(value, "_mpf_"):
            sign, mantissa, exponent, _ = value._mpf_
            if mantissa or not exponent:
                top = (-1) ** sign * int(mantissa)
                return Real(top * Fraction(2) ** exponent) if abs(exponent) < 2**24 else top * Real(2) ** exponent
        elif not hasattr(value, "as_integer_ratio"):
            raise WrongType(f"expected a float or an mpf, not {type(value).__name__}")
        elif math.isfinite(value):
            # Not by arithmetic, which takes a subnormal float for 0 if the processor is set to flush them.
            return Real(
                Interval.from_floats(value, value).lower
                if isinstance(value, float)
                else Fraction(*value.as_integer_ratio())
            )
        raise InvalidInput(f"{value} is not a real number")

    @staticmethod
    def from_name(terms: Name[Any] | Callable[[int], Rational] | Iterable[Rational]) -> Real:
        """The number x with |terms(k) − x| ≤ 2**-k for all k. Terms that are seen to conflict raise `InvalidName`."""
        name = Name.of(terms)
        number = _node("oracle", (), partial(_round_term, name))
        number._name = name.map(rational)
        return number

    @staticmethod
    def from_enclosures(enclose: Callable[[int], Interval]) -> Real:
        """The number that lies in `enclose(k)`, an `Interval` of width at most 2**-k, for all k ≥ 0."""
        return _node("oracle", (), enclose)

    @classmethod
    def combine(cls, operation: str, args: tuple[Any, ...], index: int | None = None) -> Real:
        first, last = args[0], args[-1]
        if type(first) is not Real or type(last) is not Real:
            args = tuple(map(Real, args))
            first, last = args[0], args[-1]
        if first._operation == "rational" == last._operation:
            value = folded(operation, [arg._parameter for arg in args], index, _EXACT_BITS)
            if value is not None:
                return _node("rational", (), value)
        return _node(operation, args, index)

    def _binary(self, operation: str, left: object, right: object, other: object) -> Self:
        if isinstance(other, complex):
            return self._as_complex(self)._binary(operation, left, right, other)  # type: ignore[no-any-return]
        if isinstance(other, COMPONENTS) and _may_be_single(other):
            item = Real(other)
            left, right, other = (item, right, item) if left is other else (left, item, item)
        return Operand._binary(self, operation, left, right, other)

    @property
    def exact(self) -> Fraction | None:
        """The value, if the number was given as a rational or is a short computation on rationals."""
        value: Fraction | None = self._parameter if self._operation == "rational" else None
        return value

    @property
    def name(self) -> Name[Fraction]:
        """Its fast Cauchy name: term k is a Fraction within 2**-k."""
        if not hasattr(self, "_name"):
            self._name = Name(self.approximate)
        return self._name

    def approximate(self, bits: int) -> Fraction:
        """A Fraction within 2**-bits of the number."""
        if not isinstance(bits, Integral | int):
            raise WrongType(f"the accuracy is a whole number of bits, not {bits!r}")
        if (exact := self.exact) is not None:
            return exact
        bits = max(int(bits), 0)
        units = nearest_multiple(within(self, bits + 1), 2, bits)
        with precision(units.bit_length()):
            return to_fraction(units * power_of_two(-bits))

    def enclosure(self, bits: int) -> Interval:
        """An `Interval` of width at most 2**-bits that contains the number."""
        value = within(self, bits + 2)
        with precision(max(value.mid().bits(), max(bits, 0) + 8) + 64):
            return Interval.from_ball(value)

    def digits(self, decimals: int) -> str:
        """The number with this many decimals, off by less than one unit in the last."""
        return printing.digits(self, decimals)

    def to_decimal(self, decimals: int) -> Decimal:
        """`digits`, as a Decimal."""
        return Decimal(self.digits(decimals))

    def to_mpmath(self) -> Any:
        """An mpmath `mpf` at mpmath's current precision. mpmath's functions also take a `Real` as it is."""
        import mpmath

        return self._mpmath_(mpmath.mp.prec, "n")

    def _mpmath_(self, bits: int, rounding: str) -> Any:
        import mpmath

        mantissa, exponent = map(int, printing.significant(self, bits + 8).mid().man_exp())
        return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(mantissa, exponent, bits, rounding))

    def _sympy_(self) -> Any:
        """What SymPy takes in its place. A float such as the 1.0 for 1 + exp(−100) would later pass for a typed one."""
        import sympy

        if (exact := self.exact) is not None:
            return sympy.Rational(exact)
        warn_of_rounding(
            f"SymPy has rounded a Real to the float {(rounded := float(self))}, and any proof is about that. Write it "
            "with SymPy's own functions, or put a symbol in its place and give the Real in parameters="
        )
        return sympy.Float(rounded)

    def __float__(self) -> float:
        """A float within one unit in the last place, or ±inf past the largest.

        It is 0.0 for a number below 2**-60 that is not soon told from 0.
        """
        value = printing.significant(self, 60)
        with precision(53):
            return float(value)

    def __floor__(self) -> int:
        """Exact, so `Undecided` at an integer that is not known to be one. Likewise `math.ceil`, `int` and `round`."""
        nearest = round(self.approximate(2))
        return nearest if self >= nearest else nearest - 1

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        nearest = round(self.approximate(2))
        return 0 if not nearest else math.floor(self) if nearest > 0 else math.ceil(self)

    __trunc__ = __int__

    def __round__(self, decimals: int | None = None) -> Any:
        """An int, or with `decimals` a Fraction."""
        if (exact := self.exact) is not None:
            return round(exact, decimals)
        unit = Fraction(10) ** -(decimals or 0)
        units = math.floor(self / unit + Fraction(1, 2))
        return units if decimals is None else units * unit

    def _compare(self, other: object, below: bool, equal: bool, above: bool) -> Kleenean:
        if isinstance(other, complex) and below == above:
            same: Kleenean = self._as_complex(self) == other
            return same if equal else ~same
        if isinstance(other, COMPONENTS) and _may_be_single(other):
            other = Real(other)
        if not isinstance(other, Real | int | Fraction | Decimal | float | AnyRational):
            return NotImplemented  # type: ignore[no-any-return]
        right = Real(other)  # type: ignore[arg-type]
        if (a := self.exact) is not None and (b := right.exact) is not None:
            return Kleenean(Name(lambda _: below if a < b else equal if a == b else above))
        difference = self - right

        def term(stage: int) -> bool | None:
            value = one_pass(difference, stage)
            if value is None:
                return None
            return below if value < 0 else above if value > 0 else equal if value.is_zero() else None

        return Kleenean(Name(term))

    def __lt__(self, other: object) -> Kleenean:
        return self._compare(other, True, False, False)

    def __le__(self, other: object) -> Kleenean:
        return self._compare(other, True, True, False)

    def __gt__(self, other: object) -> Kleenean:
        return self._compare(other, False, False, True)

    def __ge__(self, other: object) -> Kleenean:
        return self._compare(other, False, True, True)

    def __eq__(self, other: object) -> Kleenean:  # type: ignore[override]
        return self._compare(other, False, True, False)

    def __ne__(self, other: object) -> Kleenean:  # type: ignore[override]
        return self._compare(other, True, False, True)

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __format__(self, specification: str) -> str:
        return printing.formatted(self, specification) if specification else str(self)

    def __str__(self) -> str:
        exact = self.exact
        return exact_text(exact) if exact is not None and height(exact) <= 128 else printing.preview(self)

    def __repr__(self) -> str:
        return f"Real({self})"

    def __reduce__(self) -> tuple[object, ...]:
        return _rebuilt, (list(flattened(self)),)

    def __deepcopy__(self, _: object) -> Self:
        return self


def _node(operation: str, args: tuple[Real, ...], parameter: object) -> Real:
    number = _new(Real)
    number._become(operation, args, parameter)
    return number


def given_twice(enclose: Callable[[int], Interval], name: Name[Fraction]) -> Real:
    """A number from its enclosures, with a name that need not be computed from them."""
    number = Real.from_enclosures(enclose)
    number._name = name
    return number


def _may_be_single(values: Sequence[Any]) -> bool:
    if isinstance(values, LazyList) and not values.is_computed:
        return True
    return len(values) == 1 and isinstance(values[0], Real)


def _only_item(values: Sequence[Any]) -> Real:
    if len(values) != 1 or isinstance(values[0], COMPONENTS):
        given = "of lists" if len(values) == 1 else f"of {len(values)} values; pick one, as in values[0]"
        raise SpaceMismatch(f"expected one real number, not a list {given}")
    return Real(values[0])


def _round_term(name: Name[Any], k: int) -> Interval:
    term = rational(name[k])
    with precision(k + max(0, ceil_log2(abs(term) or 1)) + 64):
        return Interval(term) + Interval.error(k)


def _rebuilt(entries: list[tuple[str, tuple[int, ...], object]]) -> Real:
    numbers: list[Real] = []
    for operation, places, parameter in entries:
        numbers.append(_node(operation, tuple(numbers[place] for place in places), parameter))
    return numbers[-1]


pi = _node("pi", (), None)
"""The number π."""

REALS: Representation[Real] = Representation(
    "reals", kind=Real, from_name=Real.from_name, to_name=lambda x: x.name, convert=Real, termwise=True
)
"""The fast Cauchy representation: term k is a rational within 2**-k. Its points are `Real`s."""

scalars.add(REALS)
