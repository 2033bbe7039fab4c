"""The laws of representations, translations and operators. Each check raises `LawViolation`, or returns None.

Each example is one question, under the `cara.effort` in force. An error of any kind, `Undecided` too, is a violation.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from hypothesis import strategies as st

from cara.errors import WrongType
from cara.names import Name, Operator, Reduction, Representation, product
from cara.names.tracing import trace_names
from cara.names.translations import find_translation, registered_translations
from cara.testing.models import Model, describe, model_of
from cara.testing.trials import RATE, Trial, search

LAZY = "nothing is read before it is asked for"
EXPECTED = "an operator gives the expected point"
VALID = "a multivalued operator makes a valid choice"
NAMES = "all names of one point give the same point"
SHORTCUTS = "shortcuts change speed only"
CONTINUOUS = "an output depends only on the terms that were read"
MODULUS = "a modulus is a modulus"
KEEPS = "a translation keeps the point"
ROUND_TRIP = "a round trip keeps the point"
ASSOCIATIVE = "composition is associative"
REDUCES = "a reduction turns every correct answer into a correct answer"

_Inputs = st.SearchStrategy[Any] | None


def _applied(operator: Operator, points: Sequence[Any]) -> Any:
    return operator(tuple(points) if operator.domain.construction is product else points[0])


def _lazy(trial: Trial, operator: Operator) -> None:
    if model_of(operator.codomain).eager:
        return
    names = trial.names(trial.quirks)
    points = [space.point(name) for space, name in zip(operator.inputs, names, strict=True)]
    operator.codomain.name(_applied(operator, points))
    if any(name.read and not model.eager for model, name in zip(trial.models, names, strict=True)):
        raise trial.violation(LAZY, "no term of the output had been asked for")


def _agree(trial: Trial, law: str, model: Model, names: tuple[Name, Name], other: str) -> None:
    """The trial's term of one name against a later term of another."""
    later = trial.term + model.lookahead
    ours, theirs = trial.claim(model, names[0], trial.term), trial.claim(model, names[1], later)
    if not model.compatible(ours, theirs):
        raise trial.violation(
            law, f"the output says {describe(ours)}, but term {later} {other} says {describe(theirs)}"
        )


def _continuous(trial: Trial, operator: Operator, modulus: Callable[[int], int] | None) -> None:
    own = trial.names(trial.quirks)
    first = trace_names(operator, own, trial.term)
    if modulus is not None and max(first.modulus) > (promised := modulus(trial.term)):
        raise trial.violation(MODULUS, f"it needs the first {max(first.modulus)} terms, and promised {promised}")
    tails = trial.names([quirk.opposite() for quirk in trial.quirks])
    changed = list(map(spliced, own, first.modulus, tails))
    trial.in_use = own + changed
    second = trace_names(operator, changed, trial.term)
    if second.output != first.output:
        outputs = f"{describe(first.output)}, then {describe(second.output)}"
        raise trial.violation(CONTINUOUS, f"on names that agree as far as it first read, it gave {outputs}")


def spliced(head: Name, length: int, tail: Name) -> Name:
    """The name with the header and the first `length` terms of `head`, and the later terms of `tail`."""
    return Name(lambda k: (head if k < length else tail)[k], header=lambda: head.header)


def _operator_laws(
    trial: Trial,
    operator: Operator,
    judge: Callable[[Name], None],
    modulus: Callable[[int], int] | None = None,
) -> None:
    """All laws that need no knowledge of the operator; `judge` adds what is known of its output."""
    model = model_of(operator.codomain)
    _lazy(trial, operator)
    output = operator.realize(*trial.names(trial.quirks))
    judge(output)
    _agree(trial, RATE, model, (output, output), "of it")
    if not operator.multivalued:
        other = operator.realize(*trial.names(trial.other_quirks, beside=True))
        _agree(trial, NAMES, model, (other, output), "for the first name")
    trial.in_use = []
    points = [part.point(value) for part, value in zip(trial.models, trial.values, strict=True)]
    direct = operator.codomain.name(_applied(operator, points))
    if operator.multivalued:
        judge(direct)
    else:
        _agree(trial, SHORTCUTS, model, (direct, output), "for a bare name")
    _continuous(trial, operator, modulus)


def _search_on(
    operator: Operator, laws: Callable[[Trial], None], inputs: _Inputs, depth: int | None, examples: int | None
) -> None:
    __tracebackhide__ = True
    if not isinstance(operator, Operator):
        raise WrongType(f"expected an Operator, not {type(operator).__name__}; cara.names.operator makes one")
    models = [model_of(space) for space in operator.inputs]
    deepest = min(model.depth for model in (*models, model_of(operator.codomain)))
    search(operator.title, models, laws, inputs=inputs, depth=deepest if depth is None else depth, examples=examples)


def check_operator(
    operator: Operator,
    *,
    inputs: _Inputs = None,
    expected: Callable[..., Any] | None = None,
    valid: Callable[..., object] | None = None,
    modulus: Callable[[int], int] | None = None,
    depth: int | None = None,
    examples: int | None = None,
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
        depth: The last output term to check.
        examples: How many examples to try; by default as many as Hypothesis is set to.
    """
    __tracebackhide__ = True

    def laws(trial: Trial) -> None:
        def judge(output: Name) -> None:
            if expected is not None:
                trial.require_value(EXPECTED, model_of(operator.codomain), output, [expected(*trial.values)])
            if valid is not None and not valid(*trial.values, choice := operator.codomain.point(output)):
                raise trial.violation(VALID, f"it chose {describe(choice)}")

        _operator_laws(trial, operator, judge, modulus)

    _search_on(operator, laws, inputs, depth, examples)


def check_translation(
    step: Operator, *, inputs: _Inputs = None, depth: int | None = None, examples: int | None = None
) -> None:
    """Check that an operator keeps the point, also on the way back if there is one, and obeys `check_operator`.

    The models of its two representations must describe a point by the same values.
    """
    __tracebackhide__ = True

    def laws(trial: Trial) -> None:
        value = trial.values if step.domain.construction is product else trial.values[0]

        def judge(output: Name) -> None:
            if back is not None and len(back.inputs) == 1:
                trial.require_value(ROUND_TRIP, model_of(step.domain), back.realize(output), [value])

        output = step.realize(*trial.names(trial.quirks))
        back = find_translation(step.codomain, step.domain)
        # A borrowed model reads a name by translating it back, so it cannot tell which direction is at fault.
        if not model_of(step.codomain).borrowed:
            trial.require_value(KEEPS, model_of(step.codomain), output, [value])
        else:
            judge(output)
        _operator_laws(trial, step, judge)

    _search_on(step, laws, inputs, depth, examples)


def check_names(
    representation: Representation, *, inputs: _Inputs = None, depth: int | None = None, examples: int | None = None
) -> None:
    """Check that a point's name keeps its rate, and that wrapping a name as a point and back is lazy and faithful."""
    __tracebackhide__ = True
    model = model_of(representation)

    def laws(trial: Trial) -> None:
        (name,) = trial.names(trial.quirks)
        again = representation.name(representation.point(name))
        if name.read and not model.eager:
            raise trial.violation(LAZY, "the name was only wrapped as a point and unwrapped")
        for candidate in (name, again, representation.name(model.point(trial.values[0]))):
            trial.require_value(RATE, model, candidate, trial.values)

    deepest = model.depth if depth is None else depth
    search(f"a name of the {representation.title}", [model], laws, inputs=inputs, depth=deepest, examples=examples)


def check_representation(
    representation: Representation, *, inputs: _Inputs = None, depth: int | None = None, examples: int | None = None
) -> None:
    """`check_translation` for every registered translation to or from a representation, and `check_names`.

    It needs a `Model`, or translations both ways with a representation that has one.
    """
    __tracebackhide__ = True
    model_of(representation)
    steps = [step for step in registered_translations() if representation in (step.domain, step.codomain)]
    for step in sorted(steps, key=lambda step: step.domain is representation):
        check_translation(step, inputs=inputs, depth=depth, examples=examples)
    check_names(representation, inputs=inputs, depth=depth, examples=examples)


def check_composition(
    h: Operator,
    g: Operator,
    f: Operator,
    *,
    inputs: _Inputs = None,
    depth: int | None = None,
    examples: int | None = None,
) -> None:
    """Check that `(h @ g) @ f` and `h @ (g @ f)` give the same terms; and, unless one is multivalued, the same point
    as the three give when only bare names pass between them.
    """
    __tracebackhide__ = True
    left, right = (h @ g) @ f, h @ (g @ f)

    def laws(trial: Trial) -> None:
        first, second = (whole.realize(*trial.names(trial.quirks)) for whole in (left, right))
        if (a := first[trial.term]) != (b := second[trial.term]):
            raise trial.violation(ASSOCIATIVE, f"one bracketing gives {describe(a)}, the other {describe(b)}")
        if not left.multivalued:
            name = f.realize(*trial.names(trial.quirks))
            for inner, outer in ((f, g), (g, h)):
                name = outer.codomain.name(outer(inner.codomain.point(name)))
            _agree(trial, ASSOCIATIVE, model_of(h.codomain), (name, first), "of the composite")

    _search_on(left, laws, inputs, depth, examples)


def check_reduction(
    reduction: Reduction, *, inputs: _Inputs = None, depth: int | None = None, examples: int | None = None
) -> None:
    """Check that `forward` makes the instance that `image` describes, and that `backward` makes a correct answer of
    every name of every correct answer to that. `forward` must obey `check_operator` too.
    """
    __tracebackhide__ = True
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
    )

    def laws(trial: Trial) -> None:
        value = trial.values[0]
        instance, answer = trial.names(trial.quirks)
        if not target.solve(reduction.image(value)):
            raise trial.violation(REDUCES, f"{describe(reduction.image(value))} is no instance of {target.title}")
        result = reduction.backward(source.instances.point(instance), target.answers.point(answer))
        trial.require_value(REDUCES, model_of(source.answers), source.answers.name(result), source.solve(value))

    def with_answer(value: Any) -> st.SearchStrategy[Any]:
        return st.tuples(st.just(value), st.sampled_from(target.solve(reduction.image(value)) or [None]))

    title = f"the reduction of {source.title} to {target.title}"
    deepest = model_of(source.answers).depth if depth is None else depth
    search(title, [instances, answers], laws, inputs=described.flatmap(with_answer), depth=deepest, examples=examples)
