"""The functions that the kernel reads from tables, and the cube root, against Arb at points."""

import math
import random
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import pytest
from scipy import special

from cara import C1Function
from cara.arithmetic import OPERATIONS, Interval, Regularity
from cara_zeros import kernel, zeros
from cara_zeros.kernel.layout import DIFFERENTIATE, EVALUATE, PIECE, PROPAGATE, RELAX
from cara_zeros.kernel.memory import packed
from support.kernel_rules import Probe, call, sweep, system

ANY = [-math.inf, math.inf]
CASES = [  # the name, the index, and the range on which the table is fine
    *[(name, None, -12, 12) for name in ("erf", "erf_slope", "ndtr", "ndtr_slope", "cbrt", "step", "sign")],
    *[(name, None, -9, 6) for name in ("airyai", "airyaiprime", "airybi", "airybiprime")],
    *[("besselj", n, -90, 90) for n in (0, 1, -3, 6)],
    *[("bessely", n, -1, 70) for n in (0, -1)],
    *[("besseli", 1, -9, 9), ("besseli", -2, -5, 5), ("besselk", 2, 0.5, 9), ("besselj", 60, 20, 70)],
    *[("gamma", None, -9, 20), ("polygamma", 0, -0.8, 0.5), ("polygamma", 2, 0.5, 30), ("lambertw", None, -1, 50)],
    *[("exprel_derivative", 1, -12, 12), ("sinc_derivative", 2, -6, 6)],
]


class Curve:
    """The equation f(x) = z in the kernel, with a table for one range."""

    def __init__(self, name, index, lo, hi):
        self.alone = system(lambda x: [call(name, x, index=index)])
        self.probe = Probe(system(lambda x, z: [call(name, x, index=index) - z, 0]), EVALUATE, [[lo, hi], ANY])
        self.node = self.probe.tape.nodes - 3

    def ask(self, request, side, z=ANY):
        self.probe.memory.write("stack", packed([[side, z]]))
        return self.probe.memory.call(request)

    def read(self, name, place):
        return self.probe.intervals(name, place + 1)[place]

    def exact(self, x):
        return self.alone.enclose([Interval.from_floats(x, x)], 128, jacobian=True)


def meets(side, value):
    return Interval.from_floats(*side).intersection(value) is not None


def intervals(draws, lo, hi):
    """Sides with a member each: in the fine range, on the ends of pieces, and far outside."""
    for _ in range(120):
        x = draws.uniform(lo, hi)
        x = draws.choice(
            [x, x, x, x, round(x), round(4 * x) / 4, x / 2 ** draws.randint(1, 60), x * 2 ** draws.randint(1, 20)]
        )
        reach = draws.choice([0, 1e-9, 1e-4, 0.01, 0.1, 0.5, 2, 30, 1e300])
        yield [x - reach * draws.choice([0, draws.random()]), x + reach * draws.choice([0, draws.random()])], float(x)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_value_the_slope_the_preimage_and_the_line_hold_on_any_interval(case):
    curve = Curve(*case)
    for side, x in intervals(random.Random(str(case)), *case[2:]):
        exact = curve.exact(x)
        if curve.ask(DIFFERENTIATE, side):
            assert exact.regularity is Regularity.SMOOTH, (side, x)
            assert meets(curve.read("jacobian", 0), exact.jacobian[0][0]), (side, x)
        if exact.regularity is Regularity.UNDEFINED:
            continue
        (value,) = exact.values
        assert curve.ask(EVALUATE, side)
        assert meets(curve.read("values", curve.node), value), (side, x)
        assert curve.ask(PROPAGATE, side, value.floats())
        assert meets(curve.read("ranges", 0), Interval.from_floats(x, x)), (side, x)
        assert curve.ask(RELAX, side)
        if case[0] != "gamma" and value.log2_magnitude < 1000:  # gamma is a reciprocal, with no line of its own
            slope, (lo, hi) = Fraction(curve.probe.memory.read("slope", 1)[0]), curve.read("remainder", curve.node)
            below, above = map(Fraction, value.floats())
            assert lo <= above - slope * Fraction(x), (side, x)
            assert below - slope * Fraction(x) <= hi, (side, x)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_at_a_point_of_its_range_a_table_is_about_as_exact_as_doubles(case):
    curve, draws = Curve(*case), random.Random(str(case))
    for x in (draws.uniform(*case[2:]) for _ in range(40)):
        exact = curve.exact(x)
        if exact.regularity is Regularity.SMOOTH and min(abs(x), abs(x + 1 / math.e)) > 0.1:
            assert curve.ask(DIFFERENTIATE, [x, x])
            size = sum(abs(part.floats()[0]) for part in (*exact.values, *exact.jacobian[0])) * (1 + abs(x))
            for (lo, hi), accuracy in ((curve.read("values", curve.node), 1e-13), (curve.read("jacobian", 0), 1e-10)):
                assert hi - lo <= accuracy * size + 1e-15 * (case[0] in ("erf", "ndtr")) + 1e-36, x


@pytest.mark.parametrize("name", [name for name, row in OPERATIONS.items() if row.arity == 1])
def test_the_kernel_takes_every_function(name):
    assert kernel.supports(system(lambda x: [call(name, x, index=2 if OPERATIONS[name].indexed else None)]))


@pytest.mark.parametrize(
    ("function", "box", "expected"),
    [
        (lambda x: [call("besselj", x, index=0)], [1, 600], special.jn_zeros(0, 191)),
        (lambda x: [call("bessely", x, index=3)], [1, 100], special.yn_zeros(3, 31)),
        (lambda x: [call("airyai", x)], [-10, 10], special.ai_zeros(6)[0][::-1]),
        (lambda x: [call("erf", x) - Fraction(1, 2)], [-1e300, 1e300], [special.erfinv(0.5)]),
        (lambda x: [call("erf", 50 * x) - x / 2], [-9, 9], [-2, 0, 2]),
        (lambda x: [call("gamma", x) - 24], [0.5, 1e9], [5]),
        (lambda x: [call("step", x - 1) + x - 3], [1.5, 9], [2]),
        (lambda x: [call("step", x) + 10**6 * x - 2], [-1, 1], [1e-6]),
    ],
)
def test_the_kernel_alone_proves_the_zeros(function, box, expected):
    result = sweep(system(function), [box])
    assert (result.unsettled, result.pending) == ([], [])
    found = {round(enclosure[0][0], 9) for enclosure, _ in result.zeros}
    assert sorted(found) == pytest.approx(list(expected), abs=1e-8)


def test_what_a_table_leaves_coarse_is_finished_by_the_exact_search():
    found = zeros(C1Function.parse(["besselk(0, x) - 20", "sin(y)"], {"x": (0, 9), "y": (1, 99)}))
    assert found.count == 31
    assert special.k0(float(found[0][0])) == pytest.approx(20)


def test_a_table_is_not_made_fine_where_a_few_bisections_leave_no_zero():
    """Propagation alone leaves the argument all of [-19^5, 17^5], on which Ai changes sign a billion times."""
    program = system(lambda x: [call("airyai", (2 * x - 1) ** 5) + x**3 - x**2 - x])
    assert len(Probe(program, EVALUATE, [[-9, 9]]).tape.arrays["tables"]) < 500 * 2 * PIECE


def test_a_bessel_function_of_the_largest_order_has_derivatives():
    assert zeros(C1Function.parse("besselj(10000, x) + x - 1", {"x": (0, 2)})).count == 1


def test_tables_reach_other_processes():
    program = system(lambda x: [call("besselj", x, index=0)])
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert sweep(program, [[1, 60]], executor=pool) == sweep(program, [[1, 60]])
