"""Name streams."""

import os
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cara import Box, C1Function, InvalidInput, Polynomial, Undecided, effort
from cara.errors import NameExhausted
from cara.formulas import parse_polynomial
from cara_zeros.formats import lines, load_name, name_lines
from support.meaning import refusal

SAMPLE = Path(__file__).with_name("samples") / "stream.name"
X = Polynomial({(1,): 1})
needs_pipes = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")


@pytest.fixture
def load(tmp_path):
    def read(text, box=None):
        (tmp_path / "s.name").write_text(text)
        return load_name(tmp_path / "s.name", box)

    return read


@pytest.fixture
def pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(tmp_path / "pipe", "r+b", buffering=0) as producer:
        yield load_name(tmp_path / "pipe", Box.unit(1)), producer


def test_the_stored_sample_keeps_its_meaning():
    f = load_name(SAMPLE)
    first = Polynomial({(2, 0): 1, (0, 0): Fraction(-1, 4)})
    assert (f.variables, f.box) == (("x", "y"), Box.unit(2))
    assert f.name[1] == f.name[2] == (first, Polynomial({(0, 1): 1, (1, 0): Fraction(-1, 3)}))
    assert "ended after 3 terms" in refusal(NameExhausted, f.name.__getitem__, 3)


@pytest.mark.parametrize(("line", "variables"), [("v; u", ("u", "v")), ("0; y", ("x", "y")), ("0", ("x",))])
def test_without_a_box_the_first_line_gives_the_variables(line, variables, load):
    assert load(line).variables == variables


def test_a_line_is_not_looked_at_before_its_term_is_needed(load):
    f = load("x\nx\nx +\n", Box.unit(1))
    assert f.name[1] == (X,)
    assert "s.name, term 2" in refusal(InvalidInput, f.name.__getitem__, 2)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("x", "one polynomial for each of x, y"),
        ("x; sin(y)", "polynomial 2 is not a polynomial"),
        ("x; pi*y", "rational coefficients"),
        ("x; 1/y", "not a polynomial"),
        ("x; z", "unknown name z"),
        ("x; 1/2y", "ambiguous"),
        ("x; y/0", "division by zero"),
        ("x; (x + y + 1)^9999", "too long"),
    ],
)
def test_a_line_that_is_no_term_is_refused(line, words, load):
    assert words in refusal(InvalidInput, load(line, Box.unit(2)).name.__getitem__, 0)


def test_a_line_without_an_end_is_refused(load, monkeypatch):
    monkeypatch.setattr(lines, "_LONGEST_LINE", 1000)
    assert "past the limit" in refusal(InvalidInput, load, "x+" * 1000)


@needs_pipes
def test_a_stalled_pipe_is_undecided_and_can_go_on(pipe):
    f, producer = pipe
    producer.write(b"x\n2*x/")
    assert f.name[0] == (X,)
    with effort(seconds=0.05):
        assert "waiting for term 1" in refusal(Undecided, f.name.__getitem__, 1)
    producer.write(b"2\n")
    assert f.name[1] == (X,)


def test_endless_comments_end_with_the_time_limit(load, monkeypatch):
    monkeypatch.setattr(lines.Lines, "_read", lambda _, future: future.set_result(b"# wait\n\n"))
    with effort(seconds=0.05):
        assert "time limit" in refusal(Undecided, load, "")


def test_the_lines_of_a_map_are_its_name(load):
    f = C1Function.parse(["sin(u) - θ", "u*θ - 1/3"], {"u": (0, 2), "θ": (-1, 1)})
    g = load("\n".join(islice(name_lines(f), 5)).replace("θ", "t"), {"u": (0, 2), "t": (-1, 1)})
    assert [g.name[k] for k in range(5)] == [f.name[k] for k in range(5)]


@given(st.dictionaries(st.tuples(st.integers(0, 5), st.integers(0, 5)), st.fractions(), max_size=6))
def test_a_polynomial_reads_back_with_and_without_the_short_cut(terms):
    polynomial = Polynomial(terms, 2)
    text = polynomial.text(["x", "y"])
    assert parse_polynomial(text, ["x", "y"]) == parse_polynomial(f"({text})^1", ["x", "y"]) == polynomial


@given(st.lists(st.sampled_from([*"xy+-*/ 20", "x^2", "y**3", ".5", "1e2", "(-1/3)", "--"]), max_size=7).map("".join))
def test_the_short_cut_reads_what_the_grammar_reads(text):
    def outcome(formula):
        try:
            return parse_polynomial(formula, ["x", "y"])
        except InvalidInput:
            return None

    assert outcome(text) == outcome(f"[{text}]")
