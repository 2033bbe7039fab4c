"""One zero, as a tuple of reals."""

from __future__ import annotations

from functools import partial

from cara import Interval, Real
from cara.arithmetic import Cell
from cara_zeros.search.certificate import Certificate


def _coordinate(certificate: Certificate, axis: int, bits: int) -> Interval:
    return certificate.enclosure(bits)[axis]


class Zero(tuple[Real, ...]):
    """A proven regular zero: a tuple of `Real`s, each good to any accuracy."""

    _certificate: Certificate

    def __new__(cls, certificate: Certificate) -> Zero:
        axes = range(len(certificate.floats))
        zero = super().__new__(cls, (Real.from_enclosures(partial(_coordinate, certificate, axis)) for axis in axes))
        zero._certificate = certificate
        return zero

    def __getnewargs__(self) -> tuple[Certificate]:
        return (self._certificate,)

    @property
    def cell(self) -> Cell:
        """The best enclosure so far: an `Interval` for each coordinate. It costs nothing."""
        return self._certificate.cell

    def enclosure(self, bits: int) -> Cell:
        """An enclosure whose sides are at most 2**-bits long."""
        return self._certificate.enclosure(bits)
