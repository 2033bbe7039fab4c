"""The quantities of the paper's lemmas, and the robustness of the count."""

from cara_zeros.bounds.radii import linearization_radii
from cara_zeros.bounds.robustness import robustness_radius
from cara_zeros.bounds.soft import Witness, soft_determinant, soft_size

__all__ = ["Witness", "linearization_radii", "robustness_radius", "soft_determinant", "soft_size"]
