"""The exceptions of both packages, which all descend from `CaraError`, and their one warning."""

__all__ = [
    "CaraError",
    "ComputedFloatWarning",
    "DomainError",
    "InvalidInput",
    "InvalidName",
    "NameExhausted",
    "SpaceMismatch",
    "Undecided",
    "WrongType",
]

_NOT_THE_USERS = ("cara", "cara_zeros", "contextlib", "IPython")


class CaraError(Exception):
    """The root of every exception that cara raises on purpose."""

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows: the user's own lines and the message. `%debug` still reaches every frame."""
        from traceback import StackSummary, format_exception_only, walk_tb

        def shown(error: BaseException) -> list[str]:
            frames = (
                (frame, line)
                for frame, line in walk_tb(error.__traceback__)
                if str(frame.f_globals.get("__name__")).partition(".")[0] not in _NOT_THE_USERS
            )
            return [*StackSummary.extract(frames).format(), *format_exception_only(error)]

        cause = [] if self.__cause__ is None else [*shown(self.__cause__), "That was the cause of:"]
        return [text.rstrip("\n") for text in (*cause, *shown(self))]


class InvalidInput(CaraError, ValueError):
    """A value, formula or file that cannot be used. The message names the cause and the place."""


class WrongType(CaraError, TypeError):
    """An object of a kind that has no exact meaning here, such as a rounded float."""


class SpaceMismatch(WrongType):
    """A point or an operator met a space to which no translation leads."""


class DomainError(CaraError, ValueError, ArithmeticError):
    """An argument is proven to lie outside the domain of a function."""


class InvalidName(InvalidInput):
    """A stream is proven to be the name of nothing."""


class Undecided(CaraError):
    """A question got no answer within the effort allowed. This never means "no".

    Attributes:
        reason: Why there is no answer.
        advice: What to try.
    """

    def __init__(self, reason: str, advice: str = "") -> None:
        super().__init__(reason, advice)
        self.reason = reason
        self.advice = advice

    def __str__(self) -> str:
        return f"{self.reason}. {self.advice}" if self.advice else self.reason


class NameExhausted(Undecided):
    """A finite stream ended before the term that was needed."""


class ComputedFloatWarning(UserWarning):
    """A float in a system looks rounded, or SymPy made one of a `Real`. The proof is about its shortest decimal."""
