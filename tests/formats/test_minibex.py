"""The language of IBEX."""

import math

import pytest

from cara import Box, InvalidInput
from cara_zeros.formats import load_system
from cara_zeros.formats.minibex import reader
from support.meaning import pointed_at, refusal, values


@pytest.fixture
def load(tmp_path):
    def read(constraints, before="", variables="x[2] in [-9, 9];", **options):
        (tmp_path / "s.bch").write_text(f"{before}\nvariables\n{variables}\nconstraints\n{constraints}\nend\n")
        return load_system(tmp_path / "s.bch", **options)

    return read


MATRIX = "constants A[2][2] = ((1, 2); (3, 4)); b[2] = (1; 0.5);"


@pytest.mark.parametrize(
    ("before", "constraints", "expected"),
    [
        ("", "x(1) = 2*x(2); -x[0]^2 = 1.e1", [-4, -14]),
        ("", "sqr(x(1)) = ln(x(2)); max(x(1), x(2)) = pi;", [4 - math.log(3), 3 - math.pi]),
        ("", "for i = 1:2; x(i)^i = i; end", [1, 7]),
        ("", "for i = 1:2; for j = i+1:2; x(i) = x(j); end end", [-1]),
        ("", "sum(i = 1:2, i*x(i)) = 0;", [8]),
        ("", "s = x(1) + x(2); s^2 = s;", [20]),
        (MATRIX, "A*x = b;", [7, 17.5]),
        (MATRIX, "A'*x = 0;", [11, 16]),
        (MATRIX, "x'*A*x = A(2, 1);", [67]),
        (MATRIX, "A(2)*x = A[0][1];", [16]),
        ("constants c in [2, 2]; d = c^3;", "x/c = (d; 0);", [-7, 1.5]),
        ("function g(u, v) w = u*v; return w + u; end", "g(x(2), g(x(1), 1)) = 0;", [15]),
        ("function turn(v[2]) return (-v(2); v(1)); end", "turn(x) = x;", [-5, -1]),
    ],
)
def test_constants_vectors_loops_and_functions_are_unrolled(before, constraints, expected, load):
    assert values(load(constraints, before), 2, 3) == expected


def test_entries_of_vectors_and_matrices_are_variables(load):
    f = load("t = 0;", variables="v[2] in ([0, 1]; [2, 3]), m[1][2] in [4, 5]; t in [-1/2, 1e3];")
    assert f.variables == ("v_1", "v_2", "m_1_1", "m_1_2", "t")
    assert f.box == Box([(0, 1), (2, 3), (4, 5), (4, 5), ("-1/2", 1000)])


@pytest.mark.parametrize("declaration", ["t;", "t in [0, +oo];"])
def test_an_unbounded_variable_needs_a_range(declaration, load):
    assert "unbounded in t" in refusal(InvalidInput, load, "t = 1;", variables=declaration)
    assert load("t = 1;", variables=declaration, box={"t": (0, 2)}).box == Box([(0, 2)])


@pytest.mark.parametrize(
    ("before", "constraints", "place", "words"),
    [
        ("", "x(1) <= 0;", "<= 0;", "inequality"),
        ("", "minimize x(1);", "minimize", "minimize"),
        ("", "integer(x(1));", "integer", "integer"),
        ("", "x(1) in [0, 1];", "x(1)", "`in`"),
        ("", "floor(x(1)) = 0;", "floor", "function floor"),
        ("", "x(1:2) = 0;", ":2", "range of indices"),
        ("", "x(3) = 0;", "x(3)", "no entry 3"),
        ("", "x(1) = y;", "y;", "unknown name y"),
        ("", "x(1)^2^3 = 0;", "^2^3", "ambiguous"),
        ("", "x(1)/-2*3 = 0;", "*3", "ambiguous"),
        ("", "x(1) = 0 x(2) = 0;", "x(2)", "missing"),
        ("", "x(1) = 0; /* end", "/*", "never closed"),
        ("", "x + 1 = 0;", "+ 1", "does not apply"),
        ("constants c in [1, 2];", "x(1) - c = 0;", "- c", "interval constant"),
        ("constants x = 1;", "x = 0;", "x[2]", "already declared"),
        ("function g(u) return g(u); end", "g(x(1)) = 0;", "g(u)", "calls itself"),
        ("", "for i = 1:1000000000; end", "i =", "past the limit"),
        ("", "for i = 1:2000; x(1) = i; end", "x(1)", "number of equations"),
        ("constants A[100000][100000] = 0;", "x = 0;", "100000]", "past the limit"),
        ("", "x(1) = 9^(9^(9^9));", "^(9^9)", "past the limit"),
    ],
)
def test_anything_else_is_refused_by_name_at_its_place(before, constraints, place, words, load):
    message = refusal(InvalidInput, load, constraints, before)
    assert "s.bch, line" in message
    assert pointed_at(message).startswith(place)
    assert words in message


@pytest.mark.parametrize("close", [")", " )"])
def test_an_entry_before_a_sign_means_the_same_with_a_space_in_its_brackets(load, close):
    cases = {"x(1) + x(2) * 3": 11, "-x(2) * x(1) - 1": -7, "2^x(2) + 1": 9, "6/x(2) * x(1)": 4, "sqr(3) * x(1)": 18}
    cases |= {"2^x(1) - x(2) + x(1)\n- x(2) * 2": -3, "x(2) * -x(1) + x(1) - sqr(3) - x(2) + 1": -15}
    cases |= {"x(1) + x(2) + x[0] + 1": 8, "x(1) + x(2) - sum(i = 1:2, i)": 2, "x(1) + x(2) + 4": 9}
    for text, value in cases.items():
        assert values(load(text.replace(")", close) + " = 0;"), 2, 3) == [value]
    for text, words in {
        "x(0) + 1": "no entry 0",
        "1 + x(3) - 1": "no entry 3",
        "x(1) + x(4) - 1": "no entry 4",
    }.items():
        message = refusal(InvalidInput, load, text.replace(")", close) + " = 0;")
        assert words in message
        assert pointed_at(message).startswith(f"x({words[-1]}")


def test_functions_that_double_their_work_are_stopped(load, monkeypatch):
    monkeypatch.setattr(reader, "_MOST_WORK", 2000)
    chain = "".join(f"function g{i + 1}(u) return g{i}(u) + g{i}(u); end\n" for i in range(60))
    assert "past the limit" in refusal(InvalidInput, load, "g60(x(1)) = 0;", "function g0(u) return u; end\n" + chain)


def test_nesting_deeper_than_the_python_stack_is_read_up_to_the_limit(load):
    assert values(load("(" * 2000 + "x(1)" + ")" * 2000 + " = 0;"), 2, 3) == [2]
    assert "nesting" in refusal(InvalidInput, load, "(" * 10**6)
