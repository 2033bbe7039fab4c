"""The checks that search for a broken law. Each raises `LawViolation`, or returns None.

Each trial is one question, under the `cara.effort` in force. An error of any kind, `Undecided` too, is a violation.
Only an optional trial, as of an extreme input or a term past the usual depth, is left out if it proves too costly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from attrs import evolve
from hypothesis import strategies as st

from cara.arithmetic import Box
from cara.errors import WrongType
from cara.logic import KLEENEANS
from cara.names import DISCRETE, Name, Operator, Reduction, Representation, lists, product
from cara.names.operators import require_operators
from cara.names.routes import find_route
from cara.names.translations import registered_translations
from cara.reals import REALS, Real
from cara.testing.landmarks import constants_in
from cara.testing.laws import (
    ASSOCIATIVE,
    EXPECTED,
    KEEPS,
    LAZY,
    MODULUS,
    REDUCES,
    ROUND_TRIP,
    VALID,
    require_agreement,
    require_consistent,
    require_continuous,
    require_lazy,
    require_right,
)
from cara.testing.models.model import model_of
from cara.testing.numbers import rationals
from cara.testing.search import Report, search
from cara.testing.trials import RATE, Trial
from cara.testing.wording import describe

_Inputs = st.SearchStrategy[Any] | None


def _search_on(
    operator: Operator,
    laws: Callable[[Trial], None],
    inputs: _Inputs,
    depth: int | None,
    examples: int | None,
    report: Report,
    judges: Sequence[object] = (),
) -> None:
    __tracebackhide__ = True
    require_operators(operator)
    models, output = [model_of(space) for space in operator.inputs], model_of(operator.codomain)
    search(operator.title, models, laws, output, inputs, depth, examples, report, constants_in(*judges, operator))


def check_operator(
    operator: Operator,
    *,
    inputs: _Inputs = None,
    expected: Callable[..., Any] | None = None,
    valid: Callable[..., object] | None = None,
    modulus: Callable[[int], int] | None = None,
    depth: int | None = None,
    examples: int | None = None,
    report: Report = None,
) -> None:
    """Check that an operator is lazy and continuous, that its output keeps its rate, and that it gives the same
    point on all names of one point, with shortcuts or without.

    Args:
        operator: The operator.
        inputs: A strategy for exact values in its domain; tuples of them if it takes several arguments.
        expected: The right output, as a value, from one argument for each input.
        valid: For a multivalued operator, whose choices nothing else judges: from the inputs and then the output
            point, whether that is allowed.
        modulus: A promise: output term k reads only the first `modulus(k)` terms of each input.
        depth: The last output term to check; by default one in the hundreds, if time allows.
        examples: How many inputs to try; by default half as many again as Hypothesis is set to.
        report: If the check passes, this is called with its `Coverage`; `print` will do.
    """
    __tracebackhide__ = True

    def laws(trial: Trial) -> None:
        def judge(output: Name) -> None:
            if expected is not None:
                right = trial.oracle(expected)
                # Where names leave a test silent, as they do 0 < 0, exact values may decide it.
                if not (right is None and trial.uses_shortcuts and operator.codomain is KLEENEANS):
                    trial.require_value(EXPECTED, model_of(operator.codomain), output, [right])
            if valid is not None and not valid(*trial.values, choice := operator.codomain.point(output)):
                raise trial.violation(VALID, f"it chose {describe(choice)}")

        require_lazy(trial, operator)
        if expected is not None or valid is not None:
            require_right(trial, operator, judge)
        if expected is None:
            require_consistent(trial, operator)
        require_continuous(trial, operator, modulus)

    _search_on(operator, laws, inputs, depth, examples, report, (expected, valid))


def check_translation(
    step: Operator,
    *,
    inputs: _Inputs = None,
    depth: int | None = None,
    examples: int | None = None,
    report: Report = None,
) -> None:
    """Check that an operator keeps the point, also on the way back if there is one, and obeys `check_operator`.

    The models of its two representations must describe a point by the same values.
    """
    __tracebackhide__ = True

    def laws(trial: Trial) -> None:
        value = trial.values if step.domain.construction is product else trial.values[0]
        model, back = model_of(step.codomain), find_route(step.codomain, step.domain)
        returns = not model.borrowed and model.round_trips and model_of(step.domain).round_trips

        def judge(output: Name) -> None:
            # A borrowed model reads a name by translating it back, so it cannot tell which direction is at fault.
            trial.require_value(ROUND_TRIP if model.borrowed else KEEPS, model, output, [value])
            if returns and back is not None and not trial.is_brief:
                returned = step.domain.name(back(step.codomain.point(output)))
                trial.require_value(ROUND_TRIP, model_of(step.domain), returned, [value])

        require_lazy(trial, step)
        require_right(trial, step, judge)
        require_continuous(trial, step, None)

    _search_on(step, laws, inputs, depth, examples, report)


def check_names(
    representation: Representation,
    *,
    inputs: _Inputs = None,
    depth: int | None = None,
    examples: int | None = None,
    report: Report = None,
) -> None:
    """Check that a point's name keeps its rate, and that wrapping a name as a point and back is lazy and faithful."""
    __tracebackhide__ = True
    model = model_of(representation)

    def laws(trial: Trial) -> None:
        (name,) = trial.names()
        again = representation.name(representation.point(name))
        if name.read and not model.eager:
            raise trial.violation(LAZY, "the name was only wrapped as a point and unwrapped")
        for candidate in (name, again):
            trial.require_value(RATE, model, candidate, trial.values)
        trial.require_value(RATE, model, representation.name(trial.points()[0]), trial.values)

    search(f"a name of the {representation.title}", [model], laws, model, inputs, depth, examples, report)


def check_representation(
    representation: Representation,
    *,
    inputs: _Inputs = None,
    depth: int | None = None,
    examples: int | None = None,
    report: Report = None,
) -> None:
    """`check_translation` for every registered translation to or from a representation, and `check_names`.

    It needs a `Model`, or translations both ways with a representation that has one.
    """
    __tracebackhide__ = True
    model_of(representation)
    steps = [step for step in registered_translations() if representation in (step.domain, step.codomain)]
    for step in sorted(steps, key=lambda step: step.domain is representation):
        check_translation(step, inputs=inputs, depth=depth, examples=examples, report=report)
    check_names(representation, inputs=inputs, depth=depth, examples=examples, report=report)


def check_composition(
    h: Operator,
    g: Operator,
    f: Operator,
    *,
    inputs: _Inputs = None,
    depth: int | None = None,
    examples: int | None = None,
    report: Report = None,
) -> None:
    """Check that `(h @ g) @ f` and `h @ (g @ f)` give the same terms; and, unless one is multivalued, the same point
    as the three give when only bare names pass between them.
    """
    __tracebackhide__ = True
    require_operators(h, g, f)
    left, right = (h @ g) @ f, h @ (g @ f)

    def laws(trial: Trial) -> None:
        first, second = (whole.realize(*trial.names()) for whole in (left, right))
        if (a := first[trial.term]) != (b := second[trial.term]):
            raise trial.violation(ASSOCIATIVE, f"one bracketing gives {describe(a)}, the other {describe(b)}")
        if not left.multivalued:
            name = f.realize(*trial.names())
            for inner, outer in ((f, g), (g, h)):
                name = outer.codomain.name(outer(inner.codomain.point(name)))
            require_agreement(trial, ASSOCIATIVE, model_of(h.codomain), (name, first), "of the composite")

    _search_on(left, laws, inputs, depth, examples, report)


def check_modulus(
    function: Callable[..., Any],
    modulus: Callable[[int], int],
    *,
    box: Box | None = None,
    depth: int | None = None,
    examples: int | None = None,
    report: Report = None,
) -> None:
    """Check a modulus of continuity: points within 2**-modulus(k) of each other have values within 2**-k.

    Args:
        function: A `ContinuousFunction`, or a Python function of one Fraction for each side of `box`.
        modulus: A `Modulus`, or a function of k.
        box: Where the points lie; by default in the function's box.
        depth: The last k to check; by default one in the hundreds, if time allows.
        examples: How many points to try.
        report: If the check passes, this is called with its `Coverage`.
    """
    __tracebackhide__ = True
    domain = getattr(function, "box", None) if box is None else box
    if not isinstance(domain, Box) or not callable(function) or not callable(modulus):
        raise WrongType("check_modulus takes a function, a modulus and, unless the function has one, a Box as box=")

    def values(point: Sequence[Fraction]) -> Sequence[Real]:
        found = function(*point)
        return lists(REALS).coerce(found if isinstance(found, tuple | list) else [found])

    def laws(trial: Trial) -> None:
        (x,), k = trial.values, trial.term
        steps = (trial.quirks[0].error(axis) / 2 ** modulus(k) for axis in range(len(x)))
        y = [min(max(a + step, lo), hi) for a, step, (lo, hi) in zip(x, steps, domain.bounds, strict=True)]
        gap = max(abs((a - b).approximate(k + 8)) for a, b in zip(values(x), values(y), strict=True))
        if gap > Fraction(257, 256 << k):
            detail = f"{describe(y)} is within 2^-{modulus(k)}, but the values differ by {Real(gap):.3g} > 2^-{k}"
            raise trial.violation(MODULUS, detail)
        trial.share = min(float(gap * 2**k), 1.0)

    points = st.tuples(*(rationals(min_value=lo, max_value=hi) for lo, hi in domain.bounds))
    model = evolve(model_of(DISCRETE), depth=20, reach=200)
    search("the modulus", [model], laws, model, points, depth, examples, report, constants_in(function))


def check_reduction(
    reduction: Reduction,
    *,
    inputs: _Inputs = None,
    depth: int | None = None,
    examples: int | None = None,
    report: Report = None,
) -> None:
    """Check that `forward` makes the instance that `image` describes, and that `backward` makes a correct answer of
    every name of every correct answer to that. `forward` must obey `check_operator` too.
    """
    __tracebackhide__ = True
    if not isinstance(reduction, Reduction):
        raise WrongType(f"expected a Reduction, not {type(reduction).__name__}")
    source, target = reduction.source, reduction.target
    instances, answers = model_of(source.instances), model_of(target.answers)
    described = (instances.values if inputs is None else inputs).filter(lambda value: len(source.solve(value)) > 0)
    whole = len(reduction.forward.inputs) > 1
    check_operator(
        reduction.forward,
        inputs=described,
        expected=lambda *values: reduction.image(values if whole else values[0]),
        depth=depth,
        examples=examples,
        report=report,
    )

    def laws(trial: Trial) -> None:
        value = trial.values[0]
        instance, answer = trial.names()
        if not target.solve(reduction.image(value)):
            raise trial.violation(REDUCES, f"{describe(reduction.image(value))} is no instance of {target.title}")
        result = reduction.backward(source.instances.point(instance), target.answers.point(answer))
        trial.require_value(REDUCES, model_of(source.answers), source.answers.name(result), source.solve(value))

    def with_answer(value: Any) -> st.SearchStrategy[Any]:
        return st.tuples(st.just(value), st.sampled_from(target.solve(reduction.image(value)) or [None]))

    title = f"the reduction of {source.title} to {target.title}"
    inputs = described.flatmap(with_answer)
    search(title, [instances, answers], laws, model_of(source.answers), inputs, depth, examples, report)
