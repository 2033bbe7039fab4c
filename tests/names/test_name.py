import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import count

import pytest

from cara import Box, InvalidInput, Name, Polynomial, Undecided, effort
from cara.errors import NameExhausted, WrongType


def test_a_term_is_computed_when_first_read_and_only_then():
    asked = []
    name = Name(lambda k: asked.append(k) or k * k)
    doubled = name.map(lambda n: 2 * n)
    assert asked == []
    assert (doubled[7], name[7], name[2]) == (98, 49, 4)
    assert asked == [7, 2]
    assert name.read == (2, 7)


def test_threads_that_race_for_a_term_and_a_header_compute_each_once():
    calls, gate = [], threading.Barrier(4)

    def slow(label):
        calls.append(label)
        time.sleep(0.01)
        return object()

    name = Name(slow, header=lambda: slow("header"))

    def read(_):
        gate.wait()
        return name.header, name[3]

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(read, range(4)))) == 1
    assert calls == ["header", 3]


def test_threads_share_one_generator():
    name = Name.of(k * k for k in count())
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(name.__getitem__, range(200, 0, -1))) == [k * k for k in range(200, 0, -1)]


def test_a_term_that_raised_is_tried_again():
    answers = iter([None, 5])

    def term(_):
        if (answer := next(answers)) is None:
            raise Undecided("not yet")
        return answer

    name = Name(term)
    with pytest.raises(Undecided):
        name[0]
    assert name[0] == 5


def test_a_finite_stream_says_how_long_it_was():
    with pytest.raises(NameExhausted, match="after 2 terms, and term 5"):
        Name.of([1, 2])[5]


def test_a_generator_that_failed_keeps_its_own_error():
    name = Name.of(1 // (2 - k) for k in count())
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            name[4]
    assert name[1] == 1


def test_a_recurrence_goes_far_and_resumes_after_its_time_ran_out():
    name = Name.recurrence(lambda k, total: total + k, 0)
    with effort(seconds=0), pytest.raises(Undecided):
        name[5000]
    assert name[5000] == 5000 * 5001 // 2


@pytest.mark.parametrize("index", [-1, 1.0, "1", slice(0, 3), [1]])
def test_only_natural_numbers_are_indices(index):
    name = Name(lambda k: k)
    name[1]
    with pytest.raises(InvalidInput, match="numbered"):
        name[index]


@pytest.mark.parametrize("method", [Name.prefix, Name.show])
@pytest.mark.parametrize("length", [-1, "3"])
def test_only_natural_numbers_are_lengths(method, length):
    with pytest.raises(InvalidInput, match="length of a prefix"):
        method(Name(str), length)


def test_a_name_is_not_made_of_a_number():
    with pytest.raises(WrongType, match="function of the index"):
        Name(3)


def test_a_lazy_header_may_itself_be_callable():
    x = Polynomial({(1,): 1})
    name = Name(lambda k: k, header=lambda: x).map(str)
    assert name.header == name.header == x


def test_showing_a_name_in_passing_reads_nothing():
    name = Name(lambda k: Fraction(1, k + 1), header=lambda: 1 // 0)
    name[2]
    assert repr(name) == "Name(2: 1/3, …)"
    assert "1/3 ≈ 0.333333333333" in name._repr_html_()
    assert name.read == (2,)


def test_a_table_lists_the_header_and_the_first_terms():
    lines = repr(Name(lambda k: Fraction(1, k + 1), header=Box.unit(1)).show(3)).splitlines()
    assert lines[1:] == [
        "  k       term",
        "  header  [-1, 1]",
        "  0       1",
        "  1       1/2 = 0.5",
        "  2       1/3 ≈ 0.333333333333",
    ]


def test_text_in_a_term_stays_text():
    table = Name(lambda _: "<b>&\x1b[2J\n", header="<i>").show(1)
    assert "&lt;b&gt;&amp;" in table._repr_html_()
    assert "<i>" not in table._repr_html_()
    assert repr(table).endswith(r"<b>&\x1b[2J\n")


def test_huge_and_deep_terms_are_shown_briefly():
    deep = ()
    for _ in range(5000):
        deep = (deep,)
    terms = [3 * 10**9000, Fraction(-1, 3 * 10**9000), deep, tuple(range(10**5))]
    lines = repr(Name.of(terms).show(4)).splitlines()
    assert lines[2].endswith("≈ 3e9000")
    assert lines[3].endswith("≈ -3.333333333333e-9001")
    assert max(map(len, lines)) < 80
