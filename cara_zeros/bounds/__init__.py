"""The quantities of the paper's lemmas, and the robustness of the count."""

from cara_zeros.bounds.extremes import derivative_bound, lipschitz_bound
from cara_zeros.bounds.radii import linearization_radii
from cara_zeros.bounds.robustness import robustness_radius
from cara_zeros.bounds.soft import Witness, soft_determinant, soft_size
from cara_zeros.bounds.stretch import Stretch, stretch_bound

__all__ = [
    "Stretch",
    "Witness",
    "derivative_bound",
    "linearization_radii",
    "lipschitz_bound",
    "robustness_radius",
    "soft_determinant",
    "soft_size",
    "stretch_bound",
]
