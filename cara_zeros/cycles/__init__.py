"""The periodic orbits of a planar field, counted with proof."""

from cara_zeros.cycles.findings import CycleSurvey, LimitCycle
from cara_zeros.cycles.operator import LIMIT_CYCLES, LimitCycles, limit_cycles

__all__ = ["LIMIT_CYCLES", "CycleSurvey", "LimitCycle", "LimitCycles", "limit_cycles"]
