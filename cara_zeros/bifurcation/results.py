"""What is proven of a diagram, and why the rest is not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction

from attrs import frozen

from cara import Real, Undecided
from cara.formulas import Range
from cara.names import Table
from cara.wording import counted
from cara_zeros.bifurcation.events import Event
from cara_zeros.equilibria import Equilibrium
from cara_zeros.fields.field import Field
from cara_zeros.solving.remainders import Remainder, Summary
from cara_zeros.solving.solutions import range_text

_AVOID = "Leave these values out of the range, and ask for the equilibria there."
_WORDS = {
    "large": ("the determinant of the Jacobian is too long to be expanded", "Reduce the number of variables."),
    "effort": ("the search stopped before it was done", "Allow more time, or give narrower ranges."),
    "continuum": (
        "there seems to be a line of steady states at each value",
        "Keep a distance from it, by the ranges or by an inequality such as x > 0.001.",
    ),
    "unbounded": ("an equilibrium may come from infinity, or lie very far out", "Give each variable a bounded range."),
    "undefined": (
        "an equilibrium may meet a pole, a kink or the edge of a formula's domain",
        "Leave that place out of the ranges of the variables, or these values out of that of the parameter. "
        "For u/(exp(u) - 1), write 1/exprel(u).",
    ),
    "degenerate": ("an equilibrium may have the eigenvalue 0, at what is no simple fold or branch point", _AVOID),
    "imaginary": ("an equilibrium may have imaginary eigenvalues, at what is no simple Hopf point", _AVOID),
    "border": (
        "an equilibrium may meet the end of a range, or the border of an inequality",
        "Move that end or border a little.",
    ),
    "close": ("events are too close to one another, or to an end of the range, to be put in order", _AVOID),
    "uncounted": ("the equilibria at a sample value could not be counted and classified", "Give narrower ranges."),
}
_MOST_IN_A_ROW = 3


def remainder(bounds: tuple[Fraction, Fraction], reasons: Sequence[str], side: Range) -> Remainder:
    """With the most telling of its reasons, and within the ends of the parameter as far as those are rational."""
    reason = min(reasons, key=list(_WORDS).index)
    first, last = (None if end is None else end.exact for end in (side.lower, side.upper))
    lower = bounds[0] if first is None else max(bounds[0], first)
    upper = bounds[1] if last is None else min(bounds[1], last)
    return Remainder(((lower, upper),), reason, *_WORDS[reason])


def _stability_text(dimensions: Sequence[int]) -> str:
    """As "3 equilibria: 2 stable, 1 of unstable dimension 1"."""
    tally = sorted(Counter(dimensions).items())
    parts = [f"{count} of unstable dimension {k}" if k else f"{count} stable" for k, count in tally]
    return counted(len(dimensions), "equilibrium") + f": {', '.join(parts)}" * bool(parts)


@frozen(eq=False, repr=False)
class ParameterRange:
    """The values of the parameter strictly between two ends, at all of which the equilibria are alike.

    Attributes:
        lower: The one end. It belongs to the range if it ends the diagram, and no event is there.
        upper: The other.
        unstable_dimensions: That of each equilibrium, in rising order. All are hyperbolic, so those with 0 are sinks.
        sample: One value in the range.
        equilibria: Those at the sample.
    """

    lower: Real
    upper: Real
    unstable_dimensions: tuple[int, ...]
    sample: Fraction
    equilibria: tuple[Equilibrium, ...]

    @property
    def count(self) -> int:
        """The number of equilibria."""
        return len(self.unstable_dimensions)

    def __repr__(self) -> str:
        return f"<ParameterRange from {self.lower} to {self.upper}: unstable dimensions {self.unstable_dimensions}>"


@frozen(eq=False, repr=False)
class DiagramSurvey:
    """What is proven of a diagram.

    Attributes:
        parameter: Its name.
        parts: Events, ranges and `Remainder`s, in the order of the parameter. They cover all that was asked.
    """

    parameter: str
    parts: tuple[Event | ParameterRange | Remainder, ...]
    _field: Field
    _side: Range

    @property
    def events(self) -> tuple[Event, ...]:
        """Those that are proven. Only unresolved values may have others."""
        return tuple(part for part in self.parts if isinstance(part, Event))

    @property
    def ranges(self) -> tuple[ParameterRange, ...]:
        """Those that are proven."""
        return tuple(part for part in self.parts if isinstance(part, ParameterRange))

    @property
    def unresolved(self) -> tuple[Remainder, ...]:
        """The values of which nothing is claimed. The `bounds` of each are one pair."""
        return tuple(part for part in self.parts if isinstance(part, Remainder))

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates of each point."""
        return self._field.variables

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks on how the question was read."""
        return self._field.notes

    @property
    def complete(self) -> bool:
        """Whether nothing is unresolved."""
        return not self.unresolved

    def failure(self) -> Undecided:
        """Why the diagram is not complete, as an error to raise."""
        first = self.unresolved[0]
        return Undecided(
            f"the diagram is not complete: for {self.parameter} in {first.sides[0]}, {first.explanation}",
            f"{first.advice} survey() gives the {counted(len(self.events), 'event')} and the "
            f"{counted(len(self.ranges), 'range')} that are proven.",
        )

    def __repr__(self) -> str:
        return repr(Summary(diagram_table(self), self.unresolved))

    def _repr_html_(self) -> str:
        return Summary(diagram_table(self), self.unresolved)._repr_html_()


def diagram_table(found: DiagramSurvey, text: Callable[[Real], str] = str) -> Table:
    """A line for each part."""
    rows = []
    for part in found.parts:
        if isinstance(part, Remainder):
            rows.append((part.sides[0], "unresolved"))
        elif isinstance(part, ParameterRange):
            rows.append((f"{text(part.lower)} to {text(part.upper)}", _stability_text(part.unstable_dimensions)))
        else:
            pairs = [
                f"{name} = {text(x)}" for name, x in zip(found.variables[:_MOST_IN_A_ROW], part.point, strict=False)
            ]
            more = ", …" * (len(part.point) > _MOST_IN_A_ROW)
            rows.append((text(part.parameter), f"{part.kind} at {', '.join(pairs)}{more}"))
    events = counted(len(found.events), "event")
    caption = f"Exactly {events}" if found.complete else f"Undecided: at least {events}"
    return Table(f"{caption} for {found.parameter} {range_text(found._side)}", (found.parameter, ""), tuple(rows))
