"""One trial of the laws, and its failure."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from types import FunctionType
from typing import Any

from attrs import Factory, define, evolve, field

from cara.errors import CaraError, DomainError, InvalidInput, InvalidName
from cara.names import Name
from cara.testing.extremes import Extremes
from cara.testing.models.model import Model
from cara.testing.quirks import Quirk
from cara.testing.supervision import TooCostly, metered
from cara.testing.wording import describe, read_text

ANSWERS = "every valid name gets an answer"
RATE = "a name keeps its promised rate"

_PATIENT_PLACES = 100


class LawViolation(CaraError, AssertionError):
    """A law is broken. The message shows the counterexample.

    Attributes:
        law: The law.
        values: The input, exactly: one value for each argument.
        names: The names that were used for it; for a law that compares two, first the one and then the other.
        term: The index of the output term at which the law broke.
    """

    def __init__(self, message: str, law: str = "", values: Any = (), names: Sequence[Name] = (), term: int = 0):
        super().__init__(message)
        self.law = law
        self.values = tuple(values)
        self.names = tuple(names)
        self.term = term


def excess_text(model: Model, claim: Any, other: Any) -> str:
    """By how much two claims conflict, where they have one shape and the model can tell."""
    with suppress(ArithmeticError, LookupError, TypeError, ValueError, AttributeError):
        if (share := model.share(claim, other)) is not None and share > 1:
            return f". That is off by {'a little more than' if share < 1.01 else f'{share:.3g} times'} the allowance"
    return ""


@define
class Trial:
    """One input, a quirk for each of its arguments, and one output term. It keeps the names in use, to show them.

    Attributes:
        extremes: How the input is extreme, if it is.
        is_brief: Whether the input has been through all laws, so that only the output on this name is judged.
        share: The greatest share of its allowance that an output has used.
    """

    subject: str
    models: Sequence[Model]
    values: Sequence[Any]
    term: int
    quirks: Sequence[Quirk]
    extremes: Extremes = Factory(dict)
    is_brief: bool = False
    _known: dict[Hashable, Any] = Factory(dict)
    in_use: list[Name] = field(factory=list, init=False)
    uses_shortcuts: bool = field(default=False, init=False)
    share: float | None = field(default=None, init=False)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.values, tuple | list) or len(self.values) != len(self.models):
            count, given = len(self.models), describe(self.values)
            raise InvalidInput(f"an input of {self.subject} is a tuple of {count} values, not {given}")

    def briefly(self, term: int, quirks: Sequence[Quirk]) -> Trial:
        """A brief trial of the same input."""
        return evolve(self, term=term, quirks=quirks, is_brief=True)

    def once(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        """Something that all trials of this input share."""
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

    def forget(self) -> None:
        """Drop what was shared, for an interruption may have left it half made."""
        self._known.clear()

    def oracle(self, function: Callable[..., Any]) -> Any:
        """What the tester's function gives for the input. If it fails on an extreme one, the subject is not blamed."""
        try:
            return self.once(function, lambda: function(*self.values))
        except Exception as error:
            if self.extremes:
                raise TooCostly from error
            raise

    def names(self, *, opposite: bool = False, beside: bool = False) -> list[Name]:
        """Unread names of the input, or ones that err on the `opposite` side.

        A failure shows them, `beside` the previous ones or in their place.
        """
        quirks = [quirk.opposite() if opposite else quirk for quirk in self.quirks]
        own = [metered(m.name(x, quirk)) for m, x, quirk in zip(self.models, self.values, quirks, strict=True)]
        self.in_use, self.uses_shortcuts = self.in_use + own if beside else own, False
        return own

    def points(self) -> list[Any]:
        """The input as points that know all that they can, such as their formulas."""
        self.in_use, self.uses_shortcuts = [], True
        return [model.point(value) for model, value in zip(self.models, self.values, strict=True)]

    def violation(self, law: str, detail: str) -> LawViolation:
        lines = [f"{self.subject} breaks the law that {law}.", f"  input: {', '.join(map(describe, self.values))}"]
        count = len(self.values)
        if self.uses_shortcuts:
            lines.append("  given with its shortcuts, not as a bare name")
        for i, name in enumerate(self.in_use):
            which = "its name" if i < count else "its other name"
            lines.append(f"  read of {which}{f', argument {i % count + 1}' * (count > 1)}: {read_text(name)}")
        lines.append(f"  at term {self.term}: {detail}")
        return LawViolation("\n".join(lines), law, self.values, self.in_use, self.term)

    def explanation(self, error: Exception) -> LawViolation:
        """The law that an error shows to be broken. The input is valid, so an invalid name is the subject's work."""
        if isinstance(error, LawViolation):
            return error
        if isinstance(error, InvalidName):
            return self.violation(RATE, str(error))
        advice = ".\nIf it need not be defined there, give its domain as inputs=." * isinstance(error, DomainError)
        violation = self.violation(ANSWERS, f"it raised {type(error).__name__}: {error}{advice}")
        violation.__cause__ = error
        return violation

    def agree(self, model: Model, claim: Any, other: Any) -> bool:
        """Whether two claims are compatible. If so, it is noted how narrowly."""
        if not model.compatible(claim, other):
            return False
        if (share := model.share(claim, other)) is not None:
            self.share = max(share, self.share or 0.0)
        return True

    def require_value(self, law: str, model: Model, name: Name, allowed: Sequence[Any]) -> None:
        """The name must be one of some allowed value, as far as the term of this trial tells."""

        def truth(value: Any) -> Any:
            # The value is kept with it, or another might get its id.
            key = (model.representation, id(value), self.term)
            return self.once(key, lambda: (model.truth(value, self.term), value))[0]

        claim = model.claim(name, self.term)
        fitting = [value for value in allowed if self.agree(model, claim, truth(value))]
        if not any(self.is_brief or model.arrives(value, name) for value in fitting):
            wanted = " or ".join(describe(truth(each) if isinstance(each, FunctionType) else each) for each in allowed)
            # No rate was promised, and on an extreme input it may well take longer.
            if fitting and any(
                respect != "smallness" or size > _PATIENT_PLACES for respect, size in self.extremes.items()
            ):
                raise TooCostly
            if fitting:
                raise self.violation(law, f"the output has not come near {wanted}, even at a much later term")
            excess = excess_text(model, claim, truth(allowed[0])) if len(allowed) == 1 else ""
            raise self.violation(law, f"the output says {describe(claim)}, but the truth is {wanted}{excess}")
