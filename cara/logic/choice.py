"""Running many semi-decisions side by side."""

from collections.abc import Sequence

from cara.effort import question
from cara.errors import Undecided
from cara.logic.truth import SIERPINSKI, Kleenean, Sierpinski, stages
from cara.names import DISCRETE, Name, Operator, lists, operator, sequences


@operator(sequences(SIERPINSKI), SIERPINSKI)
def exists(tests: Name[Sierpinski]) -> Sierpinski:
    """The countable or: `exists(lambda n: ...)` is true if one of the tests is."""

    def term(stage: int) -> bool:
        # Test n gets the stage divided by n + 1, so each is run ever longer, and a stage costs about its number.
        with question() as budget:
            for n in range(stage + 1):
                if tests[n].at(stage // (n + 1)):
                    return True
                budget.check("running countably many tests")
        return False

    return Sierpinski(Name(term))


def _select(tests: Sequence[Sierpinski]) -> int:
    """The index of a test that is true: `select(x < 1, x > 0)`, or `select([...])`.

    If several are true, which one is chosen depends on their names. Raises `Undecided` if none is seen to be true.
    """
    if not tests:
        raise Undecided("select was given no test")
    with question() as budget:
        return next(i for stage in stages(budget, "select") for i, test in enumerate(tests) if test.at(stage))


class _Select(Operator[Sequence[Sierpinski], int]):
    def __call__(self, *tests: object, **options: object) -> int:
        single = len(tests) == 1 and not isinstance(tests[0], Kleenean | Sierpinski | bool)
        return super().__call__(tests[0] if single else tests, **options)


select = _Select(_select, lists(SIERPINSKI), DISCRETE, multivalued=True)
