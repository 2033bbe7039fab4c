import pytest

from cara import Real, effort, sin
from cara.errors import CaraError, Undecided


def test_a_notebook_shows_only_the_lines_of_the_user_and_the_message():
    def term(k):
        return int(bool(sin(1) < sin(1)))

    with pytest.raises(Undecided) as caught, effort(bits=64):
        Real.from_name(term).digits(3)
    outer, inner, message = caught.value._render_traceback_()
    assert "Real.from_name(term).digits(3)" in outer
    assert "sin(1) < sin(1)" in inner
    assert message == f"cara.errors.Undecided: {caught.value}"


def test_a_notebook_shows_the_cause_of_an_error_too():
    error = CaraError("second")
    error.__cause__ = KeyError("first")
    assert error._render_traceback_() == [
        "KeyError: 'first'",
        "That was the cause of:",
        "cara.errors.CaraError: second",
    ]
