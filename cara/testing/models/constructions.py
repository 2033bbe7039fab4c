"""Models of sums, subspaces and spaces of maps, from those of their parts.

A value of a sum is a pair (index, value of that part). A value of a subspace is one of the whole space. A value of a
map is an `ExactOperator`; as an expected output, any function from values to values will do.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import cache, reduce
from operator import itemgetter
from typing import Any

from attrs import Factory, define, evolve, frozen
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from cara.errors import DomainError
from cara.names import Name, Representation, coproduct, maps, product, subspace
from cara.reals import REALS
from cara.testing.extremes import Extremes, with_extremes
from cara.testing.models.model import CONSTRUCTIONS, Model, beside, common_limits, greatest_share, model_of
from cara.testing.models.reals import cauchy_name
from cara.testing.numbers import rationals
from cara.testing.quirks import Quirk
from cara.testing.wording import describe

_PROBES = 3
_PROBE_QUIRK = Quirk((1, -1))


def _sums(space: Representation, *parts: Model) -> Model:
    def name(value: tuple[int, Any], quirk: Quirk) -> Name:
        index, item = value
        return parts[index].name(item, quirk).map(lambda term: (index, term))

    def split(name: Name) -> tuple[int, Name]:
        index, point = space.point(name)
        return index, space.parts[index].name(point)

    def claim(name: Name, k: int) -> tuple[int, Any]:
        index, inner = split(name)
        return index, parts[index].claim(inner, k)

    return Model(
        representation=space,
        values=st.one_of(*(st.tuples(st.just(i), part.values) for i, part in enumerate(parts))),
        name=name,
        claim=claim,
        compatible=lambda a, b: a[0] == b[0] and parts[a[0]].compatible(a[1], b[1]),
        truth=lambda value, k: (value[0], parts[value[0]].truth(value[1], k)),
        point=lambda value: space.coerce((value[0], parts[value[0]].point(value[1]))),
        arrives=lambda value, name: parts[value[0]].arrives(value[1], split(name)[1]),
        share=lambda a, b: parts[a[0]].share(a[1], b[1]),
        **common_limits(parts),
        shaped=True,
    )


def _subspaces(space: Representation, whole: Model) -> Model:
    """Its values are those that its test does not exclude. If that is not all, the laws need `inputs`."""

    def is_inside(value: Any) -> bool:
        try:
            space.name(space.coerce(whole.point(value)))[whole.depth]
        except DomainError:
            return False
        return True

    def partners(value: Any) -> st.SearchStrategy[Any]:
        return beside(whole, value).filter(is_inside)

    return evolve(whole, representation=space, values=whole.values.filter(is_inside), partners=partners)


@frozen(repr=False)
class ExactOperator:
    """A map between two spaces, which can be called on exact values.

    Attributes:
        title: What it does, for a counterexample.
        on_values: The exact value of the image, from that of a point.
        on_points: The image of a point, with a name that is as unkind as a `Quirk` says.
    """

    title: str
    on_values: Callable[[Any], Any]
    on_points: Callable[[Any, Quirk], Any]

    def __call__(self, value: Any) -> Any:
        return self.on_values(value)

    def __repr__(self) -> str:
        return self.title


def _polynomial(coefficients: list[Fraction]) -> ExactOperator:
    def horner(x: Any) -> Any:
        return reduce(lambda total, c: total * x + c, reversed(coefficients), 0 * x)

    title = "x ↦ " + " + ".join(f"({describe(c)})·x^{n}" for n, c in enumerate(coefficients))
    return ExactOperator(
        title, horner, lambda x, q: horner(x) if q == Quirk() else REALS.point(cauchy_name(horner(x), q))
    )


def exact_operators(domain: Representation, codomain: Representation) -> st.SearchStrategy[ExactOperator]:
    """Maps as `ExactOperator`s: the constant ones, the identity if there is one, and on the reals polynomials."""
    target = model_of(codomain)

    def constant(value: Any) -> ExactOperator:
        return ExactOperator(
            f"x ↦ {describe(value)}", lambda _: value, lambda _, quirk: codomain.point(target.name(value, quirk))
        )

    kinds = [target.values.map(constant)]
    if domain is codomain:
        kinds.append(st.just(ExactOperator("x ↦ x", lambda x: x, lambda x, _: x)))
    if domain is codomain is REALS:
        coefficients = st.sampled_from([Fraction(text) for text in ("1", "0", "-1", "1/3", "-5/2", "100")])
        kinds += [st.lists(c, min_size=2, max_size=4).map(_polynomial) for c in (coefficients, rationals())]
    return st.one_of(kinds)


@cache
def _probes(space: Representation) -> tuple[list[Any], list[Any]]:
    """A few usual values, and the most extreme one in each respect; always the same.

    They are drawn in a thread of their own, apart from the search that is running.
    """
    usual: dict[str, Any] = {}
    furthest: dict[str, tuple[int, Any]] = {}

    @settings(
        max_examples=32 * _PROBES,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(with_extremes(model_of(space).values))
    def draw(drawn: tuple[Any, Extremes]) -> None:
        value, extremes = drawn
        if not extremes:
            usual[describe(value)] = value
        for respect, size in extremes.items():
            furthest[respect] = max(furthest.get(respect, (0, value)), (size, value), key=itemgetter(0))

    with ThreadPoolExecutor(1) as pool:
        pool.submit(draw).result()
    return [*usual.values()][:: 1 + len(usual) // _PROBES], [value for _, value in furthest.values()]


@define
class _Table:
    """What is said of the images of the probes. After a conflict it shows only the probe at fault."""

    claims: list[Any] = Factory(list)
    probes: list[Any] = Factory(list)
    fault: int | None = None

    def __str__(self) -> str:
        shown = range(len(self.probes)) if self.fault is None else [self.fault]
        return "; ".join(f"{describe(self.claims[i])} at {describe(self.probes[i])}" for i in shown)

    def meets(self, other: _Table, compatible: Callable[[Any, Any], bool]) -> bool:
        verdicts = enumerate(map(compatible, self.claims, other.claims))
        self.fault = other.fault = next((i for i, agrees in verdicts if not agrees), None)
        return self.fault is None


def _maps(space: Representation, source: Model, target: Model) -> Model:
    """A claim at term k is what term k of the image says, at each of a few points.

    Extreme points count only at the deepest terms, whose trials may be left out.
    """
    domain, codomain = space.parts
    depth = min(source.depth, target.depth)

    def table(k: int, claim: Callable[[Any], Any]) -> _Table:
        usual, extreme = _probes(domain)
        probes = usual + extreme * (k > 4 * (depth + target.lookahead))
        return _Table(list(map(claim, probes)), probes)

    def point(value: ExactOperator, quirk: Quirk) -> Any:
        spread = domain.construction is product
        return space.coerce(lambda *x: value.on_points(x if spread else x[0], quirk))

    def image(name: Name, probe: Any) -> Name:
        return codomain.name(space.point(name)(domain.point(source.name(probe, _PROBE_QUIRK))))

    return Model(
        representation=space,
        values=exact_operators(domain, codomain),
        name=lambda value, quirk: space.name(point(value, quirk)),
        claim=lambda name, k: table(k, lambda x: target.claim(image(name, x), k)),
        compatible=lambda a, b: a.meets(b, target.compatible),
        truth=lambda value, k: table(k, lambda x: target.truth(value(x), k)),
        point=lambda value: point(value, Quirk()),
        arrives=lambda value, name: all(target.arrives(value(x), image(name, x)) for x in _probes(domain)[0]),
        share=lambda a, b: greatest_share(map(target.share, a.claims, b.claims)),
        depth=depth,
        reach=min(source.deepest, target.deepest),
        seconds=3 * max(source.seconds, target.seconds),
        lookahead=target.lookahead,
    )


CONSTRUCTIONS.update({coproduct: _sums, subspace: _subspaces, maps: _maps})
