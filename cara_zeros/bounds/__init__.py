"""The quantities of the paper's lemmas, and the robustness of the count."""

from cara_zeros.bounds.extremes import derivative_bound, least_norm, lipschitz_bound
from cara_zeros.bounds.radii import linearization_radii
from cara_zeros.bounds.robustness import robustness_radius
from cara_zeros.bounds.soft import Witness, soft_determinant, soft_size
from cara_zeros.bounds.stretch import Stretch, regular_set, stretch_bound

__all__ = [
    "Stretch",
    "Witness",
    "derivative_bound",
    "least_norm",
    "linearization_radii",
    "lipschitz_bound",
    "regular_set",
    "robustness_radius",
    "soft_determinant",
    "soft_size",
    "stretch_bound",
]
