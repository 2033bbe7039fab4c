"""The one table of operations. Reals, formulas and the parser all read it, so a new function is one more row."""

import operator
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any, TypeAlias

from attrs import frozen
from flint import acb, arb

from cara.arithmetic import bessel, quotients, ranges
from cara.arithmetic.balls import NAN, ONE, Arb
from cara.arithmetic.interval import Interval, between
from cara.arithmetic.operand import apply
from cara.arithmetic.ranges import FROM_ONE, NONNEGATIVE, UNIT, Regularity, increasing, within

Acb: TypeAlias = Any
"""A `flint.acb`: a complex ball."""


@frozen
class Operation:
    """A real function of `arity` arguments. If it is `indexed`, each callable takes an integer after them.

    Attributes:
        name: Its name in formulas.
        arity: The number of real arguments.
        ball: An enclosure on Arb balls, which is not finite unless they lie in the domain.
        interval: An enclosure of its values at those points of the intervals where it is defined.
        analytic: An enclosure of its continuation on complex balls, which is not finite unless it is analytic there.
        partials: From the result and the arguments, as `Operand`s, the derivative by each argument.
        regularity: What is proven of it on intervals; None if it is smooth everywhere.
        pieces: For a function with poles, an enclosure by several intervals, which can leave out a gap.
        indexed: Whether it has an integer index: the exponent of a power, the order of a Bessel function.
        aliases: Its other names, in NumPy and elsewhere.
    """

    name: str
    arity: int
    ball: Callable[..., Arb]
    interval: Callable[..., Interval]
    analytic: Callable[..., Acb]
    partials: Callable[..., tuple[Any, ...]]
    regularity: Callable[..., Regularity] | None = None
    pieces: Callable[..., list[Interval]] | None = None
    indexed: bool = False
    aliases: tuple[str, ...] = ()


def _integer_power(x: Any, exponent: int) -> Any:
    """By squaring, because Arb's own power of a ball round 0 is NaN."""
    if exponent <= 0:
        return 1 / _integer_power(x, -exponent) if exponent else x * 0 + 1
    result = x
    for bit in bin(exponent)[3:]:
        result = result * result * x if bit == "1" else result * result
    return result


def _off_cut(function: Callable[[Acb], Acb], clear: Callable[[Acb], bool]) -> Callable[[Acb], Acb]:
    return lambda z: function(z) if clear(z) else acb(NAN, NAN)


def _off_real_rays(z: Acb) -> bool:
    return bool(abs(z.real) < ONE or z.imag != 0)


def _off_imaginary_rays(z: Acb) -> bool:
    return bool(abs(z.imag) < ONE or z.real != 0)


def _hull_of(pieces: Callable[[Interval], list[Interval]]) -> Callable[[Interval], Interval]:
    return lambda x: reduce(Interval.hull, pieces(x))


def _function(
    name: str,
    interval: Callable[[Interval], Interval],
    derivative: Callable[[Any, Any], Any],
    regularity: Callable[[Interval], Regularity] | None = None,
    *,
    clear: Callable[[Acb], bool] | None = None,
    pieces: Callable[[Interval], list[Interval]] | None = None,
    aliases: tuple[str, ...] = (),
) -> Operation:
    """A function y = f(x) that Arb has under this name. `clear` says that a complex ball misses its branch cuts."""
    analytic = getattr(acb, name) if clear is None else _off_cut(getattr(acb, name), clear)
    return Operation(
        name,
        1,
        getattr(arb, name),
        interval,
        analytic,
        lambda y, x: (derivative(y, x),),
        regularity,
        pieces,
        False,
        aliases,
    )


def _by_range(
    name: str,
    interval: Callable[..., Interval],
    analytic: Callable[..., Acb],
    derivative: Callable[..., Any],
    regularity: Callable[..., Regularity] | None = None,
    *,
    indexed: bool = False,
) -> Operation:
    """A function whose balls come from its ranges, because Arb has none or they are far too wide."""

    def ball(x: Arb, *index: int) -> Arb:
        side = Interval.from_ball(x) if x.rad() or not x.is_finite() else between(x, x)
        defined = regularity is None or regularity(side, *index) >= Regularity.CONTINUOUS
        return interval(side, *index).to_ball() if defined and x.is_finite() else NAN

    return Operation(name, 1, ball, interval, analytic, lambda *args: (derivative(*args),), regularity, None, indexed)


def _of_order(name: str, x: Any, order: int) -> Any:
    """Unlike `apply`, with no limit: the derivatives at the largest order that a user may write need larger ones."""
    return x.combine(name, (x,), order)


def _bessel(kind: str, interval: Callable[..., Interval], below: int, above: int, *, entire: bool = False) -> Operation:
    """Twice its derivative is the sum of the orders below and above, with these signs."""
    name = f"bessel{kind}"
    return _by_range(
        name,
        interval,
        lambda z, n: getattr(z, f"bessel_{kind}")(n) if entire or z.real > 0 else acb(NAN, NAN),
        lambda y, x, n: (below * _of_order(name, x, n - 1) + above * _of_order(name, x, n + 1)) / 2,
        None if entire else lambda x, n: within(NONNEGATIVE, closed=False)(x),
        indexed=True,
    )


def _airy(name: str, which: int, derivative: Callable[[Any], Any]) -> Operation:
    def value(z: Any) -> Any:
        return z.airy()[which]

    return Operation(name, 1, value, partial(bessel.airy_range, which=which), value, lambda y, x: (derivative(x),))


def _cube_root(z: Acb) -> Acb:
    """The continuation of the real root from the half of the real line that z is near."""
    return z.root(3) if z.real > 0 else -(-z).root(3) if z.real < 0 else acb(NAN, NAN)


def _normal_density(z: Any) -> Any:
    return (-z * z / 2).exp() / (2 * arb.pi()).sqrt()


def _ring(name: str, arity: int, function: Callable[..., Any], partials: Callable[..., tuple[Any, ...]]) -> Operation:
    return Operation(name, arity, function, function, function, partials)


def _extreme(name: str, interval: Callable[..., Interval], direction: int, aliases: tuple[str, ...]) -> Operation:
    def partials(_: Any, a: Any, b: Any) -> tuple[Any, Any]:
        side = direction * apply("sign", a - b)
        return (1 + side) / 2, (1 - side) / 2

    def analytic(a: Acb, b: Acb) -> Acb:
        return getattr(a, f"real_{name}")(b, analytic=True)

    return Operation(
        name, 2, getattr(arb, name), interval, analytic, partials, lambda a, b: ranges.kink(a - b), aliases=aliases
    )


_TABLE = (
    _ring("add", 2, operator.add, lambda y, a, b: (1, 1)),
    _ring("sub", 2, operator.sub, lambda y, a, b: (1, -1)),
    _ring("mul", 2, operator.mul, lambda y, a, b: (b, a)),
    _ring("neg", 1, operator.neg, lambda y, x: (-1,)),
    Operation(
        "div",
        2,
        operator.truediv,
        operator.truediv,
        operator.truediv,
        lambda y, a, b: (1 / b, -y / b),
        lambda a, b: ranges.nonzero(b),
        lambda a, b: [a / side for side in ranges.signs(b)],
    ),
    Operation(
        "powi",
        1,
        _integer_power,
        operator.pow,
        _integer_power,
        lambda y, x, n: (n * x ** (n - 1) if n else 0,),
        lambda x, n: Regularity.SMOOTH if n >= 0 else ranges.nonzero(x),
        lambda x, n: [side**n for side in ranges.signs(x)],
        indexed=True,
    ),
    Operation(
        "pow",
        2,
        lambda a, b: a**b if a > 0 else NAN,
        ranges.power,
        lambda a, b: (b * a.log(analytic=True)).exp(),
        lambda y, a, b: (b * a ** (b - 1), y * apply("log", a)),
        ranges.power_regularity,
    ),
    _function(
        "sqrt",
        increasing(arb.sqrt, NONNEGATIVE, NONNEGATIVE),
        lambda y, x: 1 / (2 * y),
        within(NONNEGATIVE, closed=True),
        clear=lambda z: z.real > 0 or z.imag != 0,
    ),
    _function("exp", ranges.exp, lambda y, x: y),
    _function(
        "log",
        ranges.log,
        lambda y, x: 1 / x,
        within(NONNEGATIVE, closed=False),
        clear=lambda z: z.real > 0 or z.imag != 0,
        aliases=("ln",),
    ),
    _function("sin", ranges.wave(arb.sin, 0.5), lambda y, x: apply("cos", x)),
    _function("cos", ranges.wave(arb.cos, 0), lambda y, x: -apply("sin", x)),
    _function(
        "tan", _hull_of(ranges.tan_pieces), lambda y, x: 1 + y**2, ranges.tan_regularity, pieces=ranges.tan_pieces
    ),
    _function(
        "asin",
        increasing(arb.asin, UNIT),
        lambda y, x: 1 / apply("sqrt", 1 - x**2),
        within(UNIT, closed=True),
        clear=_off_real_rays,
        aliases=("arcsin",),
    ),
    _function(
        "acos",
        ranges.acos,
        lambda y, x: -1 / apply("sqrt", 1 - x**2),
        within(UNIT, closed=True),
        clear=_off_real_rays,
        aliases=("arccos",),
    ),
    _function(
        "atan", increasing(arb.atan), lambda y, x: 1 / (1 + x**2), clear=_off_imaginary_rays, aliases=("arctan",)
    ),
    _function("sinh", increasing(arb.sinh), lambda y, x: apply("cosh", x)),
    _function("cosh", ranges.cosh, lambda y, x: apply("sinh", x)),
    _function("tanh", increasing(arb.tanh, image=UNIT), lambda y, x: 1 - y**2),
    _function(
        "asinh",
        increasing(arb.asinh),
        lambda y, x: 1 / apply("sqrt", 1 + x**2),
        clear=_off_imaginary_rays,
        aliases=("arcsinh", "arsinh"),
    ),
    _function(
        "acosh",
        increasing(arb.acosh, FROM_ONE),
        lambda y, x: 1 / apply("sqrt", x**2 - 1),
        within(FROM_ONE, closed=True),
        clear=lambda z: z.real > 1 or z.imag != 0,
        aliases=("arccosh", "arcosh"),
    ),
    _function(
        "atanh",
        increasing(arb.atanh, UNIT),
        lambda y, x: 1 / (1 - x**2),
        within(UNIT, closed=False),
        clear=_off_real_rays,
        aliases=("arctanh", "artanh"),
    ),
    _function("erf", increasing(arb.erf, image=UNIT), lambda y, x: apply("erf_slope", x)),
    Operation(
        "erf_slope",
        1,
        lambda x: 2 * (-x * x).exp() / arb.const_sqrt_pi(),
        lambda x: ranges.exp(-(x**2)) * Interval.from_ball(2 / arb.const_sqrt_pi()),
        lambda z: 2 * (-z * z).exp() / arb.const_sqrt_pi(),
        lambda y, x: (-2 * x * y,),
    ),
    _function(
        "gamma",
        _hull_of(ranges.gamma_pieces),
        lambda y, x: y * apply("polygamma", x, index=0),
        ranges.gamma_regularity,
        pieces=ranges.gamma_pieces,
    ),
    Operation(
        "polygamma",
        1,
        ranges.polygamma_ball,
        ranges.polygamma,
        lambda z, n: z.polygamma(n),
        lambda y, x, n: (apply("polygamma", x, index=n + 1),),
        lambda x, n: ranges.gamma_regularity(x),
        indexed=True,
    ),
    Operation(
        "besselj",
        1,
        bessel.j_ball,
        bessel.j_range,
        lambda z, n: z.bessel_j(n),
        lambda y, x, n: ((_of_order("besselj", x, n - 1) - _of_order("besselj", x, n + 1)) / 2,),
        indexed=True,
    ),
    _bessel("y", bessel.y_range, 1, -1),
    _bessel("i", bessel.i_range, 1, 1, entire=True),
    _bessel("k", bessel.k_range, -1, -1),
    _airy("airyai", 0, lambda x: apply("airyaiprime", x)),
    _airy("airyaiprime", 1, lambda x: x * apply("airyai", x)),
    _airy("airybi", 2, lambda x: apply("airybiprime", x)),
    _airy("airybiprime", 3, lambda x: x * apply("airybi", x)),
    _by_range("cbrt", ranges.cbrt, _cube_root, lambda y, x: 1 / (3 * y**2), ranges.kink),
    _by_range("exprel", quotients.exprel_range, quotients.exprel, lambda y, x: apply("exprel_derivative", x, index=1)),
    _by_range(
        "exprel_derivative",
        quotients.exprel_range,
        quotients.exprel,
        lambda y, x, n: apply("exprel_derivative", x, index=n + 1),
        indexed=True,
    ),
    _function("sinc", quotients.sinc_range, lambda y, x: apply("sinc_derivative", x, index=1)),
    _by_range(
        "sinc_derivative",
        quotients.sinc_derivative_range,
        quotients.sinc,
        lambda y, x, n: apply("sinc_derivative", x, index=n + 1),
        indexed=True,
    ),
    _function(
        "lambertw",
        ranges.lambertw,
        lambda y, x: apply("exp", -y) / (1 + y),
        ranges.lambertw_regularity,
        clear=lambda z: z.real * arb.const_e() > -1 or z.imag != 0,
    ),
    _by_range("ndtr", ranges.ndtr, ranges.normal_distribution, lambda y, x: apply("ndtr_slope", x)),
    Operation(
        "ndtr_slope",
        1,
        _normal_density,
        lambda x: ranges.exp(-(x**2) / 2) * Interval.from_ball(_normal_density(arb(0))),
        _normal_density,
        lambda y, x: (-x * y,),
    ),
    Operation(
        "abs",
        1,
        abs,
        abs,
        lambda z: z.real_abs(analytic=True),
        lambda y, x: (apply("sign", x),),
        ranges.kink,
        aliases=("absolute", "fabs"),
    ),
    _extreme("min", ranges.least, -1, ("minimum", "fmin")),
    _extreme("max", ranges.greatest, 1, ("maximum", "fmax")),
    # x|x| has a row of its own because it is C¹, which cannot be seen from its factors.
    Operation(
        "signed_square",
        1,
        lambda x: x * abs(x),
        ranges.signed_square,
        lambda z: z * z.real_abs(analytic=True),
        lambda y, x: (2 * abs(x),),
    ),
    Operation(
        "sign",
        1,
        lambda x: x.sgn() if x != 0 else NAN,
        ranges.sign,
        lambda z: z.real_sgn(analytic=True),
        lambda y, x: (0,),
        lambda x: Regularity.PARTIAL if x.has_zero else Regularity.SMOOTH,
    ),
    # 1 from 0 on, and 0 before. It is defined everywhere, but only PARTIAL makes no claim of continuity at the jump.
    Operation(
        "step",
        1,
        lambda x: ONE if x >= 0 else arb(0) if x < 0 else NAN,
        lambda x: Interval(int(x.lo >= 0), int(x.hi >= 0)),
        lambda z: (1 + z.real_sgn(analytic=True)) / 2,
        lambda y, x: (0,),
        lambda x: Regularity.PARTIAL if x.lo < 0 <= x.hi else ranges.kink(x),
        lambda x: [Interval(int(end >= 0)) for end in (x.lo, x.hi)],
    ),
)

OPERATIONS: dict[str, Operation] = {operation.name: operation for operation in _TABLE}
"""Every operation, by name."""

_NOT_CALLED_BY_NAME = {"add", "sub", "mul", "div", "neg", "powi", "signed_square", "sign", "step"}
_NOT_CALLED_BY_NAME |= {"erf_slope", "polygamma", "exprel_derivative", "sinc_derivative", "ndtr_slope"}

FUNCTIONS: dict[str, Operation] = {
    name: operation
    for operation in _TABLE
    if operation.name not in _NOT_CALLED_BY_NAME
    for name in (operation.name, *operation.aliases)
}
"""The operations that users call by name, under each of their names. An index comes first: besselj(n, x)."""


def regularity_of(name: str, args: Sequence[Interval], index: int | None) -> Regularity:
    """What is proven of a row on these intervals, at the working precision."""
    check = OPERATIONS[name].regularity
    return check(*args, *(() if index is None else (index,))) if check else Regularity.SMOOTH


def range_of(name: str, args: Sequence[Interval], index: int | None) -> Interval:
    """An enclosure of the values of a row where it is defined on these intervals, at the working precision."""
    return OPERATIONS[name].interval(*args, *(() if index is None else (index,)))


def pi_ball() -> Arb:
    """π, at the working precision."""
    return arb.pi()
