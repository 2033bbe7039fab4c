from laws.cases import case

from cara.names import LLPO_TO_LPO
from cara.testing import LLPO_TO_SIGN_CHANGE, LPO_TO_BOUNDARY_COUNT

REDUCTIONS = [
    case(LLPO_TO_LPO),
    case(LPO_TO_BOUNDARY_COUNT),
    case(LPO_TO_BOUNDARY_COUNT @ LLPO_TO_LPO),
    case(LLPO_TO_SIGN_CHANGE, depth=4),  # a plateau needs polynomials of degree 2**k
]
