"""The zeros that the kernel has proven. Very many are counted as one array, and become objects only on demand."""

from collections.abc import Sequence

from cara import C1Function
from cara_zeros.kernel import ProvenZeros
from cara_zeros.search.certificate import Certificate
from cara_zeros.search.domain import Domain

_MANY = 5000  # below this, importing NumPy costs more than it saves


class PackedCertificates:
    """Certificates by their numbers, with repeats."""

    def __init__(self, f: C1Function) -> None:
        self._f = f
        self._zeros = ProvenZeros(f.dimension)
        self._made: dict[int, Certificate] = {}

    def extend(self, zeros: ProvenZeros) -> None:
        self._zeros.ends.extend(zeros.ends)

    def __len__(self) -> int:
        return len(self._zeros)

    def chosen(self, numbers: Sequence[int]) -> list[Certificate]:
        """These certificates. Each is made once, so that it stays as far refined as it ever was."""
        made, f = self._made, self._f
        if new := [number for number in numbers if number not in made]:
            zeros = list(self._zeros) if 8 * len(new) > len(self) else self._zeros
            made.update(zip(new, [Certificate(f, *zeros[number]) for number in new], strict=True))
        return [made[number] for number in numbers]

    def plain_and_rest(self, domain: Domain, others: Sequence[Certificate]) -> tuple[Sequence[int], Sequence[int]]:
        """The numbers of some zeros that are plainly inside and apart from all the rest and the `others`; and the rest.

        Rounded sums are monotone in their terms. So boxes with a point in common cast shadows that meet, on a line
        whose slopes are odd enough to part a lattice.
        """
        count, dimension = len(self), self._f.dimension
        if count < _MANY or domain.ball is not None:
            return [], range(count)
        import numpy

        ours = numpy.array(self._zeros.ends).reshape(count, 2, dimension, 2)[:, 0]
        ours[:, :, 0] = -ours[:, :, 0]
        boxes = numpy.concatenate([ours, numpy.reshape([other.floats for other in others], (-1, dimension, 2))])
        shadows, plain = numpy.zeros((len(boxes), 2)), numpy.ones(len(boxes), dtype=bool)
        shortest = min(domain.box.widths)
        for axis, (first, last) in enumerate(domain.inner_floats):
            with numpy.errstate(all="ignore"):  # underflow is monotone too
                shadows += boxes[:, axis] * (float(shortest / domain.box.widths[axis]) * 0.7390851332**axis / 4)
            plain &= (first < boxes[:, axis, 0]) & (boxes[:, axis, 1] < last)
        order = numpy.argsort(shadows[:, 0])
        gaps = shadows[order[1:], 0] > numpy.maximum.accumulate(shadows[order[:-1], 1])
        plain[order[1:]] &= gaps
        plain[order[:-1]] &= gaps
        return order[plain[order] & (order < count)].tolist(), numpy.flatnonzero(~plain[:count]).tolist()
