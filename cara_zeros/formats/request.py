"""What is asked of a report."""

import math
import re
from contextlib import AbstractContextManager

from attrs import frozen

from cara import Undecided, effort

_HURRIED_SECONDS = 0.5
_SECONDS_PER_ZERO = 5e-6
_TIME_LIMIT = re.compile(r"the time limit .*? (while [^:;]*)")


@frozen
class Request:
    """What a report is to have.

    Attributes:
        accuracy: The least n.
        digits: The decimals of each point. None for 15, or more if the cubes or the coordinates are tiny.
        stability: Whether to classify the zeros as equilibria.
        resumable: Whether to list the boxes that a search which was cut short has left.
        hurried: Whether to make do with the digits that a moment gives.
    """

    accuracy: int
    digits: int | None
    stability: bool = False
    resumable: bool = False
    hurried: bool = False

    def pace(self, zeros: int = 0) -> AbstractContextManager[object]:
        """The effort within which to make it. In a hurry, the writing of many zeros takes its share of the moment."""
        return effort(seconds=max(0, _HURRIED_SECONDS - zeros * _SECONDS_PER_ZERO) if self.hurried else math.inf)

    def cause_of(self, shortage: Undecided | None) -> Undecided | None:
        """The moment of a hurry is no limit that the user could raise: its end is put down to the interruption."""
        if self.hurried and shortage and (found := _TIME_LIMIT.match(shortage.reason)):
            return Undecided(f"cancelled {found[1]}")
        return shortage
