from fractions import Fraction

from cara import Name, Operator, Real, limit, pi, trace
from cara.names import pair, product, unpair
from cara.reals import REALS, SIGNED_DIGITS

shifted = Operator.from_realizer(
    lambda a, b, _: lambda k: a[k + 2] + b[k + 1] + 0 * b[0], product(REALS, REALS, REALS), REALS, title="<sum>"
)


def test_a_trace_lists_what_was_read_of_each_input():
    seen = trace(shifted, 1, Name(lambda k: Fraction(1, 2**k)), pi, term=3)
    assert seen.inputs == ({5: 1}, {0: 1, 4: Fraction(1, 16)}, {})
    assert (seen.read, seen.modulus, seen.output) == (((5,), (0, 4), ()), (6, 5, 0), Fraction(17, 16))


def test_terms_that_were_read_before_make_no_difference():
    x = Real.from_name(lambda _: 1)
    x.name.prefix(20)
    assert trace(shifted, x, x, x).read == trace(shifted, x, x, x).read == ((2,), (0, 1), ())


def test_an_argument_is_traced_in_the_representation_of_the_operator():
    assert trace(shifted, SIGNED_DIGITS.coerce(1), 0, 0).inputs[0] == {2: 1}


def test_a_name_given_for_a_sequence_is_the_sequence():
    seen = trace(limit, Name(lambda k: Real(Fraction(1, 2**k))), term=5)
    element, accuracy = unpair(seen.read[0][-1])
    assert element >= 5
    assert seen.inputs[0][pair(element, accuracy)] == Fraction(1, 2**element)
    assert f"(term {accuracy} of element {element})" in repr(seen)


def test_a_trace_displays_as_a_table():
    seen = trace(shifted, "1/2", 1, 0, term=1)
    assert repr(seen).splitlines() == [
        "Term 1 of <sum> is 3/2 = 1.5. It read:",
        "  input  k  term",
        "  1      3  1/2 = 0.5",
        "  2      0  1",
        "  2      2  1",
        "  3         nothing",
    ]
    assert "&lt;sum&gt;" in seen._repr_html_()
    assert "<sum>" not in seen._repr_html_()


def test_a_long_trace_is_abridged():
    greedy = Operator.from_realizer(lambda name: lambda k: name.prefix(100)[-1], REALS, REALS)
    assert "89 more terms" in repr(trace(greedy, 1))
