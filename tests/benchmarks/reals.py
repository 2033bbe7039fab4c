"""What `Real` costs over bare python-flint, and how it grows: `python tests/benchmarks/reals.py`.

Bare flint is told the least precision that gives the digits, which `Real` has to find. Each time is the best of five.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import count
from resource import RUSAGE_SELF, getrusage
from time import process_time

from flint import arb, ctx

from cara import Real, cos, pi, sin, tan


def best(run, repeats=5):
    times = []
    for _ in range(repeats):
        start = process_time()
        run()
        times.append(process_time() - start)
    return min(times)


def logistic(x, r):
    for _ in range(10_000):
        x = r * x * (1 - x)
    return x


def compare(title, ours, bare, decimals):
    def bare_at(bits):
        with ctx.workprec(bits):
            return bare()

    def suffices(bits):
        return bare_at(bits).rad() < arb(10) ** -decimals

    bits = next(bits for bits in count(0, 1024) if bits and suffices(bits))
    while suffices(bits - 64):
        bits -= 64
    with ctx.workprec(bits):
        assert abs(arb(ours().digits(decimals)) - bare()) < 3 * arb(10) ** -decimals
    our_time = best(lambda: ours().digits(decimals))
    bare_time = best(lambda: bare_at(bits).str(decimals))
    print(f"| {title} | {our_time * 1000:.1f} ms | {bare_time * 1000:.1f} ms | {our_time / bare_time:.1f} |")


def chain(length):
    x = pi
    for _ in range(length):
        x = x + 1
    assert x.digits(5) == f"{length + 3}.14159"


def growth(length):
    """Seconds, and the megabytes by which the peak of the process rises."""
    before = getrusage(RUSAGE_SELF).ru_maxrss
    seconds = best(lambda: chain(length), repeats=1)
    return seconds, (getrusage(RUSAGE_SELF).ru_maxrss - before) / (1e6 if sys.platform == "darwin" else 1e3)


def main():
    print("| Number | `Real` | Bare flint | Ratio |\n|---|--:|--:|--:|")
    compare(
        "Logistic map, r = 15/4, 10,000 steps, 20 digits",
        lambda: logistic(Real("1/2"), Fraction(15, 4)),
        lambda: logistic(arb(1) / 2, arb(15) / 4),
        20,
    )
    compare("sin(tan(cos 1)), 10,000 digits", lambda: sin(tan(cos(1))), lambda: arb(1).cos().tan().sin(), 10_000)
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh:
        (short_time, short_memory), (long_time, long_memory) = fresh.map(growth, (100_000, 1_000_000))
    print(
        f"\nA chain of 1,000,000 additions is built, printed and freed in {long_time:.1f} s and {long_memory:.0f} MB: "
        f"{long_time / short_time:.1f} and {long_memory / short_memory:.1f} times what 100,000 take."
    )


if __name__ == "__main__":
    main()
