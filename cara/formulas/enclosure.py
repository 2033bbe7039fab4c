"""What is proven of a function on a cell."""

from collections.abc import Sequence

from attrs import frozen

from cara.arithmetic import Interval, Regularity


@frozen
class Enclosure:
    """Enclosures of a map on a cell, at the points where it is defined.

    Attributes:
        values: An interval for each component; none at all if the regularity is `UNDEFINED`.
        regularity: Whether it is known to be defined, continuous or C¹ on the whole cell.
        jacobian: If it was asked for, a row of intervals for each component. They enclose the derivative if the map
            is `SMOOTH`, and the slopes on all sides of a kink if it is `CONTINUOUS`.
        skips_zero: Proven: a component has no zero although its interval, which spans a pole, holds 0.
    """

    values: Sequence[Interval]
    regularity: Regularity = Regularity.SMOOTH
    jacobian: Sequence[Sequence[Interval]] = ()
    skips_zero: bool = False

    @property
    def may_vanish(self) -> bool:
        """False if the map is proven to have no zero on the cell."""
        defined = self.regularity is not Regularity.UNDEFINED
        return defined and not self.skips_zero and all(value.has_zero for value in self.values)
