"""From certificates to zeros: each one once, and inside the region."""

from attrs import Factory, define

from cara import C1Function, Undecided
from cara.effort import Budget
from cara_zeros.search.certificate import Certificate
from cara_zeros.search.domain import Domain, Place
from cara_zeros.search.groups import ends, holds, meet, separated
from cara_zeros.search.newton import resolution


@define
class Census:
    """Distinct zeros, in lexicographic order as far as their enclosures show it.

    Attributes:
        inside: Those in the interior.
        boundary: Those that cannot be told from the boundary.
        doubtful: Those that could not be refined enough to tell them from another, or from the boundary.
        obstacle: Why not.
    """

    inside: list[Certificate] = Factory(list)
    boundary: list[Certificate] = Factory(list)
    doubtful: list[Certificate] = Factory(list)
    obstacle: Undecided | None = None


def take_census(f: C1Function, domain: Domain, certificates: list[Certificate], budget: Budget) -> Census:
    census = Census()
    for rough_group in separated(certificates, lambda certificate: certificate.floats):
        if len(rough_group) == 1 and domain.plainly_inside(rough_group[0].floats):
            census.inside += rough_group
            continue
        for group in separated(rough_group, lambda certificate: ends(certificate.cell)):
            distinct: list[Certificate] = []
            for certificate in group:
                try:
                    if not any(_same(certificate, other) for other in distinct):
                        place = _place(f, domain, certificate, budget)
                        distinct.append(certificate)
                        if place is not Place.OUTSIDE:
                            (census.inside if place is Place.INSIDE else census.boundary).append(certificate)
                except Undecided as error:
                    census.doubtful.append(certificate)
                    census.obstacle = error
    return census


def _same(first: Certificate, second: Certificate) -> bool:
    """Halts, because a zero lies in the interior of its isolating box."""
    while meet(first.cell, second.cell) is not None:
        if holds(first.isolation, second.cell) or holds(second.isolation, first.cell):
            return True
        widths = [max(side.log2_width for side in certificate.cell) for certificate in (first, second)]
        (first if widths[0] > widths[1] else second).enclosure(2 - int(max(widths)))
    return False


def _place(f: C1Function, domain: Domain, certificate: Certificate, budget: Budget) -> Place:
    """Refine until the zero is seen on one side of the boundary, or is far closer to it than the data are long."""
    data = [domain.box.bits, *(_length(step.parameter) for step in (f.program.steps if f.program else ()))]
    most = budget.bits / (32 if f.program else 512) + 2 * max(data)
    bits = 8
    while True:
        place = domain.place(certificate.cell, bits + max(map(resolution, certificate.cell)) + 64)
        if place is not Place.UNKNOWN or bits > most:
            return place
        if bits > 1 << 13:
            budget.check("telling a zero from the boundary")
        bits *= 2
        certificate.enclosure(bits)


def _length(parameter: object) -> int:
    return max(getattr(parameter, part, 0).bit_length() for part in ("numerator", "denominator"))
