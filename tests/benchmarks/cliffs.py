"""What a small change to a question costs in the kernel: `python tests/benchmarks/cliffs.py [PART ...]`."""

import ast
import math
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from families import Case, bratu
from measuring import count_once, in_forks
from scipy import special
from search import heading, row

from cara import effort
from cara_zeros import equilibria
from cara_zeros.kernel import machine


def fresh(case):
    """The best of three runs, each in a process that has made no table yet."""
    return min((in_forks(count_once, case, 600)[0] for _ in range(3)), key=lambda run: run.seconds)


def compare(label, case, plain):
    """Yields a complaint for each wrong count."""
    run, base = fresh(case), fresh(plain)
    row(label, f"{case.count:,}", f"{1000 * run.seconds:,.1f}", plain.name, f"{run.seconds / base.seconds:.1f}")
    for one, result in ((case, run), (plain, base)):
        if result.count != one.count:
            yield f"{one.name}: {result.count}, but {one.count} zeros were expected"


def on_a_line(text, function):
    """Its zeros are far apart, so their number is that of the changes of sign on a grid."""
    signs = np.sign(function(np.linspace(1, 6000, 10**6)))
    return Case(text, np.count_nonzero(np.diff(signs)), [text], {"x": ("1", "6000")})


def in_a_system(name, call, value):
    """A function that takes a value once on [1, 3], at no end, in a system with 20 times 19 zeros."""
    equations = [f"{call.format('(2 + sin(x + y))')} - {value}", "sin(y)"]
    return Case(name, 20 * 19, equations, {"x": ("0", "20*pi"), "y": ("1", "60")})


def special_functions():
    heading("Special functions", "Function", "Zeros", "ms", "Beside", "Ratio")
    sine = on_a_line("sin(x)", np.sin)
    yield from compare("besselj(0, x)", on_a_line("besselj(0, x)", special.j0), sine)
    yield from compare("bessely(0, x)", on_a_line("bessely(0, x)", special.y0), sine)
    yield from compare("sinc(x)", on_a_line("sinc(x)", lambda x: np.sin(x) / x), sine)
    values = {"erf": 0.99, "ndtr": 0.9, "exprel": 3, "cbrt": 1.2, "gamma": 1.5, "lambertw": 0.8, "airyai": 0.05}
    calls = {name: (name + "{}", value) for name, value in values.items()}
    calls |= {"besseli": ("besseli(1, {})", 2), "besselk": ("besselk(1, {})", 0.2)}
    for name, (call, value) in calls.items():
        yield from compare(name, in_a_system(name, call, value), in_a_system("tanh", "tanh{}", 0.9))


def sparse_systems():
    heading("Sparse systems", "System", "Zeros", "ms", "Beside", "Ratio")
    for n in (100, 200):
        yield from compare(f"bratu:{n}", bratu(n), bratu(50))


def pathway(n):
    """The kinds of the equilibria of n species in a row, with inflow, saturating enzymes and leaks; and the time."""
    flows = ["1", *(f"{2 + i % 3}*s{i}/({1 + i % 2} + s{i})" for i in range(1, n + 1))]
    rates = [f"s{i}' = {flows[i - 1]} - {flows[i]} - s{i}/100" for i in range(1, n + 1)]
    start = time.process_time()
    with effort(seconds=600, workers=1):
        kinds = [found.kind for found in equilibria(rates, (0, math.inf))]
    return kinds, time.process_time() - start


def networks():
    """Each species has one steady value, given the one before it, and returns to it."""
    heading("Reaction networks", "Species", "s", "Beside", "Ratio")
    (_, base), (kinds, seconds) = (in_forks(pathway, n)[0] for n in (50, 200))
    row(200, f"{seconds:.1f}", 50, f"{seconds / base:.1f}")
    if kinds != ["sink"]:
        yield f"the pathway has the equilibria {kinds}"


def reading():
    """The shape of IBEX's Yamamura1-0400: each of 400 equations has a cubic and all 400 variables."""
    heading("Reading", "File", "MB", "s", "Beside", "Ratio")
    names = [f"x({i})" for i in range(1, 401)]
    lines = [f"2.5*{x}^3 - 10.5*{x}^2 + 11.8*{x} + {' + '.join(names)} - {i}" for i, x in enumerate(names, 1)]
    text = "Variables x[400] in [-1e9, 1e9]; Constraints\n" + "".join(f"{line} = 0;\n" for line in lines) + "end"
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "dense.bch")).write_text(text)
        start = time.process_time()
        with effort(seconds=600):
            count = len(Case("dense", None, path=path).parse().program.outputs)
    middle = time.process_time()
    for line in lines:
        ast.parse(line.replace("^", "**"))
    seconds, python = middle - start, time.process_time() - middle
    row("400 dense equations", f"{len(text) / 1e6:.1f}", f"{seconds:.1f}", "ast.parse", f"{seconds / python:.1f}")
    if count != 400:
        yield f"{count} of 400 equations were read"


PARTS = {"special": special_functions, "sparse": sparse_systems, "networks": networks, "reading": reading}

if __name__ == "__main__":
    machine.load()
    count_once(on_a_line("sin(x)", np.sin), 60)
    sys.exit("\n".join([complaint for part in sys.argv[1:] or PARTS for complaint in PARTS[part]()]) or None)
