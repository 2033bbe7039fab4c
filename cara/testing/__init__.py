"""Property-based testing of representations and operators: strategies, laws, and an adversary. Needs Hypothesis."""

try:
    import hypothesis as _hypothesis  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("cara.testing needs Hypothesis: install it, or the extra 'testing'") from error

from cara.testing.adversary import Attack, attack
from cara.testing.checks import (
    check_composition,
    check_modulus,
    check_names,
    check_operator,
    check_reduction,
    check_representation,
    check_translation,
)
from cara.testing.coverage import Coverage
from cara.testing.cycle_problem import CYCLE_COUNT
from cara.testing.models.constructions import ExactOperator, exact_operators
from cara.testing.models.model import Model, model_of, names, points, register_model
from cara.testing.models.reals import real_model
from cara.testing.numbers import rationals
from cara.testing.problems import (
    BOUNDARY_COUNT,
    CONTINUOUS_COUNT,
    EQUALITY,
    LLPO_TO_SIGN_CHANGE,
    LPO_TO_BOUNDARY_COUNT,
    SIGN_CHANGE,
    SINGULAR_COUNT,
    TRIPLING,
)
from cara.testing.quirks import Quirk, quirks
from cara.testing.strategies import (
    boxes,
    c1_functions,
    compact_sets,
    complex_numbers,
    exact_maps,
    exact_sets,
    intervals,
    maps_with_zeros,
    polynomials,
    reals,
)
from cara.testing.trials import LawViolation
from cara.testing.values import ExactMap, ExactSet

__all__ = [
    "BOUNDARY_COUNT",
    "CONTINUOUS_COUNT",
    "CYCLE_COUNT",
    "EQUALITY",
    "LLPO_TO_SIGN_CHANGE",
    "LPO_TO_BOUNDARY_COUNT",
    "SIGN_CHANGE",
    "SINGULAR_COUNT",
    "TRIPLING",
    "Attack",
    "Coverage",
    "ExactMap",
    "ExactOperator",
    "ExactSet",
    "LawViolation",
    "Model",
    "Quirk",
    "attack",
    "boxes",
    "c1_functions",
    "check_composition",
    "check_modulus",
    "check_names",
    "check_operator",
    "check_reduction",
    "check_representation",
    "check_translation",
    "compact_sets",
    "complex_numbers",
    "exact_maps",
    "exact_operators",
    "exact_sets",
    "intervals",
    "maps_with_zeros",
    "model_of",
    "names",
    "points",
    "polynomials",
    "quirks",
    "rationals",
    "real_model",
    "reals",
    "register_model",
]
