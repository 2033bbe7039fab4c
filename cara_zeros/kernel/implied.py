"""Equations that the given ones imply, and that propagation can use better."""

from __future__ import annotations

from cara_zeros.kernel.graph import Form


def implied_equations(equations: list[Form]) -> list[Form]:
    return []
