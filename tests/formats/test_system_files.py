"""System files in TOML. The files in samples/ are never changed: every later release must read them."""

from fractions import Fraction
from pathlib import Path

import pytest

from cara import Box, InvalidInput
from cara_zeros.formats import load_system
from support.meaning import pointed_at, refusal, values

SAMPLES = Path(__file__).with_name("samples")


@pytest.fixture
def load(tmp_path):
    def read(text, name="s.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load_system(tmp_path / name)

    return read


@pytest.mark.parametrize("name", ["system.toml", "system.mbx"])
def test_the_stored_samples_keep_their_meaning(name, load):
    for f in (load_system(SAMPLES / name), load((SAMPLES / name).read_text(encoding="utf-8"), "no-suffix")):
        assert (f.variables, f.box) == (("y", "x"), Box([("-1/2", "3/4"), (-1, 1)]))
        assert values(f, 0.5, 0.75) == [0.3125, 0.25]


@pytest.mark.parametrize("name", ["system.toml", "system.mbx"])
def test_given_ranges_and_parameters_replace_those_of_the_file(name):
    f = load_system(SAMPLES / name, box={"x": (0, 3)}, parameters={"a": "4"})
    assert f.box == Box([("-1/2", "3/4"), (0, 3)])
    assert values(f, 0, 3) == [5, -1]


def test_bare_decimals_keep_all_their_digits(load):
    f = load('equations = ["x"]\n[box]\nx = [1e-400, 1_000.12345678901234567890123]')
    assert f.box.bounds == ((Fraction(1, 10**400), Fraction("1000.12345678901234567890123")),)


def test_the_box_may_be_left_out(load):
    assert load('equations = "x^2 = 1/4"').box == Box.unit(1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "needs a list of formulas"),
        ("equations = [1]", "needs a list of formulas"),
        ('equation = ["x"]', "Did you mean equations?"),
        ('[box]\nx = [0, 1]\nequations = ["x"]', "above any table"),
        ('equations = ["x"]\nbox = [0, 1]', "are tables"),
        ('equations = ["x"]\n[box]\nx = [0, 1,5]', "range of x must be two numbers"),
        ('equations = ["x"]\n[box]\nx = [0, inf]', "unbounded"),
        ('equations = ["x"]\n[box]\nx = [0, nan]', "upper end of x"),
        ('equations = ["x"]\n[parameters]\na = true', "parameter a must be a number"),
        ('equations = ["x", "1/2y"]', "equation 2: 1/2y is ambiguous"),
        pytest.param("equations = " + "[" * 10**5, "nested too deeply", id="brackets"),
        pytest.param("a." * 10**4 + "b = 1", "too many parts", id="dotted key"),
        pytest.param("title = " + "1" * 5000, "must stand in quotes", id="long integer"),
        pytest.param("#" * 16_000_001, "past the limit", id="size"),
    ],
)
def test_a_wrong_file_is_refused_with_its_name_and_the_cause(text, words, load):
    message = refusal(InvalidInput, load, text)
    assert "s.toml" in message
    assert words in message


def test_a_slip_in_toml_is_shown_in_its_line(load):
    message = refusal(InvalidInput, load, 'equations = ["x"]\n[box]\nx = [0, 1/2]')
    assert "line 3" in message
    assert pointed_at(message) == "/2]"
