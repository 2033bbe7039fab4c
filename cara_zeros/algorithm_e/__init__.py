"""The paper's algorithm, repaired, step by step."""

from cara_zeros.algorithm_e.algorithm import Event
from cara_zeros.algorithm_e.run import Run, algorithm_e, steps

__all__ = ["Event", "Run", "algorithm_e", "steps"]
