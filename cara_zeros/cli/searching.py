"""The two methods of search, with one kind of outcome."""

from collections.abc import Sequence

from attrs import frozen

from cara import Box, InvalidInput, Undecided, effort
from cara.effort import question
from cara_zeros.cli.problem import Problem
from cara_zeros.zero_set import Cubes, Survey, Zero, survey


@frozen
class Outcome:
    """What a search ended with.

    Attributes:
        survey: What is proven and what is left.
        zeros: The zeros of the survey, in the order of the cubes if there are any.
        cubes: The cubes, if the method itself makes them.
        obstacle: What stopped algorithm E, if anything did.
    """

    survey: Survey
    zeros: Sequence[Zero]
    cubes: Cubes | None = None
    obstacle: Undecided | None = None


def search(problem: Problem, among: Sequence[Box] | None) -> Outcome:
    """The usual search, within the present effort."""
    found = survey(problem.function, within=problem.ball, among=among)
    return Outcome(found, found.zeros)


def search_by_e(problem: Problem, n0: int) -> Outcome:
    """The paper's algorithm. It gives only cubes, so Newton's method then finds the digits of the zero in each."""
    from cara_zeros.algorithm_e import algorithm_e

    f = problem.function
    if problem.ball is not None:
        raise InvalidInput("algorithm E works on a box; leave out --ball, or --method e")
    try:
        cubes = algorithm_e(f, n0)
    except Undecided as error:
        with effort(seconds=0):
            return Outcome(survey(f), (), None, error)
    found = survey(f, among=cubes.cubes)
    if not found.complete:
        return Outcome(found, found.zeros)
    assert len(found.zeros) == cubes.count, "the two searches disagree"
    try:
        homes = [_cube_of(zero, cubes.cubes) for zero in found.zeros]
    except Undecided:
        return Outcome(found, found.zeros)
    assert len(set(homes)) == cubes.count, "the two searches disagree"
    return Outcome(found, found.zeros, Cubes(cubes.n, homes))


def _cube_of(zero: Zero, cubes: Sequence[Box]) -> Box:
    """The cubes are disjoint and hold all zeros, so the only one that meets an enclosure holds this zero."""
    with question() as budget:
        cell, bits = zero.cell, 0
        while len(cubes := [cube for cube in cubes if cube.intersection(Box.from_cell(cell))]) > 1:
            budget.check("matching zeros and cubes")
            cell = zero.enclosure(bits := bits + 4)
    assert cubes, "the two searches disagree"
    return cubes[0]
