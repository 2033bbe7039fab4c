"""The search runs on a formula whose holes are filled. A zero that it finds in a hole is none of the user's."""

from contextlib import suppress

from cara import C1Function, Undecided
from cara.arithmetic import Cell, Regularity
from cara.effort import question
from cara.formulas import Formula, Program
from cara_zeros.kernel import ProvenZeros
from cara_zeros.search.certificate import Certificate
from cara_zeros.search.domain import Domain
from cara_zeros.search.faces import EXACT_TRIES, has_coordinates, simple_coordinates
from cara_zeros.search.groups import Sides, from_floats
from cara_zeros.search.newton import resolution


def without_holes(f: C1Function, domain: Domain) -> C1Function:
    """The same map wherever f is defined; f itself if it has no holes to fill in its box."""
    if f.program is None or (filled := f.program.without_holes()) is f.program:
        return f
    with suppress(Undecided):  # the search will meet the same obstacle, and report it
        if f.enclose(domain.cell(), 0).regularity is Regularity.SMOOTH:
            return f
    formulas = filled.substitute([Formula.variable(name) for name in f.variables], Formula.of)
    return C1Function.from_formulas(formulas, f.box, f.variables)


def clear_of_holes(f: C1Function, zeros: ProvenZeros) -> tuple[ProvenZeros, list[Sides]]:
    """Those zeros of the filled map at which f is plainly smooth, and the enclosures of the others.

    Zeros that follow one another lie close together, so long runs of them are tested at once.
    """
    clear, others, runs = ProvenZeros(zeros.dimension), list[Sides](), [zeros] if len(zeros) else []
    while runs:
        run = runs.pop()
        if f.enclose(from_floats(sides := run.hull()), 0).regularity is Regularity.SMOOTH:
            clear.ends.extend(run.ends)
        elif len(run) == 1:
            others.append(sides)
        else:
            runs += reversed(run.halves())
    return clear, others


def lies_in_a_hole(program: Program, zero: Certificate, most_bits: float) -> bool | None:
    """For a zero of the filled program: True if the program is undefined there, False if it is smooth, else None.

    Where it is smooth the two agree on a neighbourhood, so the zero is a regular one of both.
    """
    bits = 32
    while True:
        cell = zero.cell
        working = bits + max(map(resolution, cell)) + 64
        regularity = program.enclose(cell, working).regularity
        if regularity in (Regularity.SMOOTH, Regularity.UNDEFINED):
            return regularity is Regularity.UNDEFINED
        if bits in EXACT_TRIES and (
            _is_pinned_to_a_hole(program, cell, working) or program.avoids_zero_at_hole(cell, working)
        ):
            return True
        if bits > most_bits:
            return None
        with question() as budget:
            budget.check("telling a zero from a hole")
        bits *= 2
        zero.enclosure(bits)


def _is_pinned_to_a_hole(program: Program, cell: Cell, bits: int) -> bool:
    """Guess exact coordinates, all together and then one by one, and prove both the guess and the hole."""
    guesses = simple_coordinates(cell)
    for pins in (guesses, *({axis: x} for axis, x in guesses.items() if len(guesses) > 1)):
        if pins and program.is_undefined_at([pins.get(axis, side) for axis, side in enumerate(cell)]):
            enclosed = {axis: (x, x.enclosure(bits)) for axis, x in pins.items()}
            if has_coordinates(program.without_holes(), cell, enclosed, bits):
                return True
    return False
