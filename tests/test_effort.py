import math
import threading

import pytest

from cara import InvalidInput, Undecided, effort
from cara.effort import question


def test_the_default_budget_is_finite_and_unlimited_is_asked_for_by_name():
    with question() as budget:
        assert 0 < budget.remaining < math.inf
    with effort(unlimited=True), question() as budget:
        assert budget.remaining == budget.bits == math.inf


def test_settings_nest_and_are_put_back():
    with effort(seconds=5, workers=3):
        with effort(workers=1), question() as inner:
            assert (inner.seconds, inner.workers) == (5, 1)
        with question() as outer:
            assert outer.workers == 3


def test_a_question_cannot_give_its_parts_more_than_it_has():
    with effort(seconds=0), question(), effort(seconds=100), question() as part:
        assert part.expired


def test_cancelling_ends_a_question():
    event = threading.Event()
    with effort(cancel=event), question() as budget:
        budget.check("waiting")
        event.set()
        with pytest.raises(Undecided, match="cancelled while waiting"):
            budget.check("waiting")


@pytest.mark.parametrize("options", [{"seconds": -1}, {"seconds": math.nan}, {"workers": 0}, {"bits": 1.5}])
def test_senseless_settings_are_refused(options):
    with pytest.raises(InvalidInput), effort(**options):
        pass
