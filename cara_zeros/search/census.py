"""From certificates to zeros: each one once, and inside the region."""

from operator import attrgetter

from cara import C1Function, Undecided
from cara.effort import Budget
from cara.locks import cached_property
from cara_zeros.search.certificate import Certificate
from cara_zeros.search.domain import Domain, Place
from cara_zeros.search.faces import EXACT_TRIES, lies_on
from cara_zeros.search.groups import Sides, ends, holds, meet, separated
from cara_zeros.search.newton import resolution
from cara_zeros.search.search import Search


class Census:
    """The distinct zeros that a search has proven so far.

    Attributes:
        on_ends: Those that count as inside, and lie exactly on an irrational end.
        boundary: Those that cannot be told from the boundary.
        doubtful: Those that could not be refined enough to tell them from another, or from the boundary.
        obstacle: Why not.
    """

    def __init__(self, search: Search, budget: Budget, *, quick: bool = False) -> None:
        """If it is `quick`, a zero is soon left to the boundary, for a caller who has exact ways to place it."""
        self._quick = quick
        self.on_ends: set[Certificate] = set()
        self.boundary: list[Certificate] = []
        self.doubtful: list[Certificate] = []
        self.obstacle: Undecided | None = None
        self._inside: list[Certificate] = []
        self._packed = search.packed
        self._plain, rest = search.packed.plain_and_rest(search.domain, search.certificates)
        for group in _in_order([*search.packed.chosen(rest), *search.certificates]):
            if len(group) == 1 and search.domain.plainly_inside(group[0].floats):
                self._inside += group
            else:
                self._sort_out(group, search, budget)

    @property
    def count(self) -> int:
        """The number of zeros in the interior."""
        return len(self._inside) + len(self._plain)

    @cached_property
    def inside(self) -> list[Certificate]:
        """The zeros in the interior, in lexicographic order as far as their enclosures show it."""
        groups = _in_order([*self._packed.chosen(self._plain), *self._inside])
        return [certificate for group in groups for certificate in group]

    def _sort_out(self, group: list[Certificate], search: Search, budget: Budget) -> None:
        distinct: list[Certificate] = []
        for certificate in group:
            try:
                if not any(_same(certificate, other) for other in distinct):
                    place = _place(search.f, search.domain, certificate, budget, self._quick)
                    distinct.append(certificate)
                    if place is Place.ON_AN_END:
                        self.on_ends.add(certificate)
                    if place is not Place.OUTSIDE:
                        (self.boundary if place is Place.UNKNOWN else self._inside).append(certificate)
            except Undecided as error:
                self.doubtful.append(certificate)
                self.obstacle = error


def _in_order(certificates: list[Certificate]) -> list[list[Certificate]]:
    """Groups such that no zero is in two. Floats do most of the sorting."""
    groups = separated(certificates, attrgetter("floats"))
    if len(groups) == len(certificates):
        return groups
    return [part for group in groups for part in (separated(group, _exact_ends) if group[1:] else [group])]


def _exact_ends(certificate: Certificate) -> Sides:
    return ends(certificate.cell)


def _same(first: Certificate, second: Certificate) -> bool:
    """Halts, because a zero lies in the interior of its isolating box."""
    while meet(first.cell, second.cell) is not None:
        if holds(first.isolation, second.cell) or holds(second.isolation, first.cell):
            return True
        widths = [max(side.log2_width for side in certificate.cell) for certificate in (first, second)]
        (first if widths[0] > widths[1] else second).enclosure(2 - int(max(widths)))
    return False


def _place(f: C1Function, domain: Domain, certificate: Certificate, budget: Budget, quick: bool) -> Place:
    """Refine until the zero is seen on one side of the boundary, or is far closer to it than the data are long."""
    data = [domain.box.bits, *(_length(step.parameter) for step in (f.program.steps if f.program else ()))]
    most = 16 if quick else budget.bits / (32 if f.program else 512) + 2 * max(data)
    bits = 8
    while True:
        cell = certificate.cell
        place = domain.place(cell, working := bits + max(map(resolution, cell)) + 64)
        ends = domain.irrational_ends_at(cell, working) if place is Place.UNKNOWN and bits in EXACT_TRIES else None
        if ends and f.program and lies_on(f.program, cell, ends, working):
            return Place.ON_AN_END
        if place is not Place.UNKNOWN or bits > most:
            return place
        if bits > 1 << 13:
            budget.check("telling a zero from the boundary")
        bits *= 2
        certificate.enclosure(bits)


def _length(parameter: object) -> int:
    return max(getattr(parameter, part, 0).bit_length() for part in ("numerator", "denominator"))
