"""Why the cycles of a field cannot be counted."""

from fractions import Fraction
from typing import Literal

from attrs import frozen

from cara import Real
from cara_zeros.zero_set import Region

Reason = Literal["undefined", "singular", "centre", "degenerate", "boundary", "separatrix", "effort"]
_PERTURB = "The least change of such a field may change the count. Change a parameter a little"
_WORDS: dict[Reason, tuple[str, str]] = {
    "undefined": ("the field may be undefined or not smooth somewhere here", "Choose a box on which it is smooth."),
    "singular": ("the equilibria here are not proven to be isolated and regular", f"{_PERTURB}."),
    "centre": (
        "an equilibrium here is not proven to be a sink or a source; it may be a centre, or at a Hopf point",
        f"{_PERTURB}.",
    ),
    "degenerate": (
        "an orbit here seems to close with a multiplier of 1 or nearly, as at a double cycle or in a band of them",
        f"{_PERTURB}.",
    ),
    "boundary": ("a cycle or an equilibrium here cannot be told from a face of the box", "Enlarge the box."),
    "separatrix": (
        "the orbits from here reach no cycle, sink, source or face; they may wind toward a loop through a saddle",
        f"{_PERTURB}.",
    ),
    "effort": ("the search stopped before it was done", "Allow more with cara.effort(seconds=...)."),
}


@frozen
class Obstacle(Region):
    """What stands in the way of a count. Cycles that are not yet known may lie outside its box too."""

    _words = _WORDS

    def __str__(self) -> str:
        sides = " × ".join(f"[{_text(lo)}, {_text(hi)}]" for lo, hi in self.box.bounds)
        return f"{sides}: {self.explanation}"


def _text(x: Fraction) -> str:
    return f"{float(x):.6g}" if abs(x) < 1e300 else f"{Real(x):.6g}"
