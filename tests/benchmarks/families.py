"""The systems of the benchmark: families of any size, and files."""

import json
import math
import random
import sys
from itertools import combinations_with_replacement
from pathlib import Path

from attrs import frozen
from flint import fmpz_poly

from cara import C1Function
from cara_zeros.formats import load_system

sys.path.insert(0, str(Path(__file__).parents[1]))
from support import polynomial_systems


@frozen
class Case:
    """A system, as equations and a box or as a Minibex file.

    Attributes:
        count: The number of its zeros, if that is known.
        eps_min: The width at which ibexsolve may stop bisecting.
    """

    name: str
    count: int | None
    equations: list[str] | None = None
    box: dict[str, tuple[str, str]] | None = None
    path: Path | None = None
    eps_min: str = "1e-6"

    def parse(self):
        return load_system(self.path) if self.path else C1Function.parse(self.equations, self.box)


def _names(n):
    return [f"x{i}" for i in range(n)]


def _cube(names, radius):
    return dict.fromkeys(names, (f"-{radius}", radius))


_KATSURA = {3: 6, 4: 12, 5: 16, 6: 32, 7: 44, 9: 120, 11: 326, 13: 900}


def katsura(n):
    """Katsura's n + 1 equations for a spin glass. The counts are msolve's up to n = 9, and published ones beyond."""
    u = [f"u{i}" for i in range(n + 1)]
    pairs = [[(abs(i), abs(m - i)) for i in range(m - n, n + 1)] for m in range(n)]
    equations = [" + ".join(f"{u[i]}*{u[j]}" for i, j in row) + f" - {u[m]}" for m, row in enumerate(pairs)]
    equations.append(" + 2*".join(u) + " - 1")
    return Case(f"katsura:{n}", _KATSURA.get(n), equations, _cube(u, "2"), eps_min="1e-3")


def broyden(n):
    """Broyden's tridiagonal system, which has two zeros."""
    x = ["0", *(f"x{i}" for i in range(1, n + 1)), "0"]
    equations = [f"(3 - 2*{x[i]})*{x[i]} - {x[i - 1]} - 2*{x[i + 1]} + 1" for i in range(1, n + 1)]
    return Case(f"broyden:{n}", 2, equations, _cube(x[1:-1], "100"), eps_min="1e-3")


def bratu(n):
    """Bratu's u'' + exp(u) = 0 by differences. Below the fold at 3.51 it has a lower and an upper solution."""
    x = ["0", *(f"x{i}" for i in range(1, n + 1)), "0"]
    equations = [f"exp({x[i]})/{(n + 1) ** 2} + {x[i - 1]} - 2*{x[i]} + {x[i + 1]}" for i in range(1, n + 1)]
    return Case(f"bratu:{n}", 2, equations, dict.fromkeys(x[1:-1], ("-1", "20")))


def brown(n):
    """All variables but the last equal a root of a^(n-1) (n + 1 - n a) = 1. Descartes' rule counts those."""
    x = [f"x{i}" for i in range(1, n + 1)]
    equations = [" + ".join([name, *x]) + f" - {n + 1}" for name in x[:-1]] + ["*".join(x) + " - 1"]
    return Case(f"brown:{n}", 2 + n % 2, equations, _cube(x, "100000000"), eps_min="1e-3")


def trefethen(radius):
    """The gradient of the function of Trefethen's fourth problem. On [-1, 1]^2 it has the published 2,720 zeros."""
    equations = [
        "50*cos(50*x)*exp(sin(50*x)) + 70*cos(x)*cos(70*sin(x)) - 10*cos(10*(x + y)) + x/2",
        "60*exp(y)*cos(60*exp(y)) + 80*cos(80*y)*cos(sin(80*y)) - 10*cos(10*(x + y)) + y/2",
    ]
    return Case(f"trefethen:{radius}", {1: 2720}.get(radius), equations, _cube("xy", str(radius)), eps_min="1e-3")


def chebyshev(n):
    """Two combinations of T_n(x) and T_n(y), in powers of x and y, with n^2 zeros."""
    terms = [(c, k) for k, c in enumerate(fmpz_poly.chebyshev_t(n).coeffs()) if c]
    u, v = (" + ".join(f"({c})*{name}^{k}" if k else f"({c})" for c, k in terms) for name in "xy")
    return Case(f"chebyshev:{n}", n * n, [f"{u} + ({v})", f"{u} - 2*({v})"], _cube("xy", "1"))


def cyclic(n):
    """The cyclic n-roots. This family and the next three have zeros at infinity."""
    return Case(f"cyclic:{n}", {5: 10, 6: 24}.get(n), polynomial_systems.cyclic(n), _cube(_names(n), "10"))


def eco(n):
    """Morgan's model from economics."""
    return Case(f"eco:{n}", {8: 8, 10: 16}.get(n), polynomial_systems.eco(n), _cube(_names(n), "100"))


def noon(n):
    """Noonburg's neural network."""
    x = [f"x{i}" for i in range(n)]
    equations = [f"10*{u}*({' + '.join(f'{v}^2' for v in x if v != u)}) - 11*{u} + 10" for u in x]
    return Case(f"noon:{n}", {4: 15}.get(n), equations, _cube(x, "10"))


def reimer(n):
    """Reimer's alternating sums of powers."""
    return Case(f"reimer:{n}", {5: 24}.get(n), polynomial_systems.reimer(n), _cube(_names(n), "2"))


def dense(n):
    """n equations with seeded coefficients and all terms, of the least degree that gives 256 complex zeros."""
    x, draw, degree = [f"x{i}" for i in range(n)], random.Random(n), math.ceil(256 ** (1 / n) - 1e-9)
    terms = ["*".join(factors) for factors in combinations_with_replacement(["1", *x], degree)]
    equations = [" + ".join(f"({draw.randint(-99, 99)})*{term}" for term in terms) for _ in x]
    return Case(f"dense:{n}", None, equations, _cube(x, "10"))


def sines(end):
    """A lattice of zeros that are as cheap to prove as can be."""
    return Case(f"sines:{end}", int(end / math.pi) ** 2, ["sin(x)", "sin(y)"], dict.fromkeys("xy", ("1", str(end))))


_ALL = (katsura, cyclic, eco, noon, reimer, dense, broyden, brown, trefethen, chebyshev, sines)
FAMILIES = {family.__name__: family for family in _ALL}
_USUAL_SIZES = {
    "katsura": (5, 6, 7, 9),
    "dense": (2, 4, 8),
    "cyclic": (6,),
    "eco": (8, 10),
    "noon": (4,),
    "reimer": (5,),
}
_USUAL_SIZES |= {"broyden": (100,), "brown": (6,), "trefethen": (1,), "chebyshev": (12,)}
USUAL = [f"{family}:{size}" for family, sizes in _USUAL_SIZES.items() for size in sizes]


def cases_of(source):
    """The cases that a word of the command line names."""
    family, _, size = source.partition(":")
    if family in FAMILIES and size.isdigit():
        return [FAMILIES[family](int(size))]
    path = Path(source)
    if not path.is_file():
        raise ValueError(f"{source} is no file, nor FAMILY:SIZE with one of {', '.join(FAMILIES)}")
    if path.suffix != ".json":
        return [Case(path.stem, None, path=path)]
    return [
        Case(
            case["name"],
            case["count"],
            case["equations"],
            case["box"],
            None,
            case.get("ibex", {}).get("eps_min", "1e-6"),
        )
        for case in json.loads(path.read_text())
    ]
