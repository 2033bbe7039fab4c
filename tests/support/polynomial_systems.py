"""Polynomial systems whose zeros are known."""


def katsura(n):
    """In n variables. Its 2**(n - 1) zeros are regular; for n = 4, 6, 7 and 8, the real ones are 6, 16, 32 and 44."""
    ks = range(1 - n, n)
    sums = (" + ".join(f"x{abs(k)}*x{abs(m - k)}" for k in ks if abs(m - k) < n) + f" - x{m}" for m in range(n - 1))
    return [*sums, " + ".join(f"x{abs(k)}" for k in ks) + " - 1"]


def cyclic(n):
    """This and the next two have zeros at infinity. For n = 5 it has 70 zeros, of which 10 are real."""
    x = [f"x{i % n}" for i in range(2 * n)]
    return [*(" + ".join("*".join(x[i : i + k]) for i in range(n)) for k in range(1, n)), "*".join(x[:n]) + " - 1"]


def eco(n):
    """It has 2**(n - 2) zeros; for n = 8, the real ones are 8."""
    x = [f"x{i}" for i in range(n)]
    sums = [" + ".join([x[k], *(f"{x[i]}*{x[i + k + 1]}" for i in range(n - k - 2))]) for k in range(n - 1)]
    return [*(f"({terms})*{x[-1]} - {k}" for k, terms in enumerate(sums, 1)), " + ".join([*x[:-1], "1"])]


def reimer(n):
    """For n = 4 it has 36 zeros, of which 8 are real; for n = 5, 144 and 24."""
    return ["-1" + "".join(f" {'+-'[i % 2]} 2*x{i}^{k}" for i in range(n)) for k in range(2, n + 2)]
