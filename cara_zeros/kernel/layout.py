"""The memory that Python and the machine code share: node kinds, intervals, arrays and the workspace."""

from __future__ import annotations

from typing import TYPE_CHECKING, Generic, TypeVar

Item = TypeVar("Item")

# Kinds of node. ROW, SUM, QUADRATIC and POLYNOMIAL are all `constant + sum of factor * child`.
# A ROW is an equation. The other two know, besides, that their children are powers of the first.
VARIABLE, CONSTANT, ROW, SUM, QUADRATIC, POLYNOMIAL, PRODUCT, MAX, POW = range(9)
SQUARE, INTEGER_POWER, RECIPROCAL, SQRT, EXP, LOG, ABS, SIGNED_SQUARE = range(9, 17)
SIN, COS, TAN, ASIN, ACOS, ATAN, SINH, COSH, TANH, ASINH, ACOSH, ATANH = range(17, 29)
EXPREL, SINC, CBRT, TABULATED = range(29, 33)

# The table of a special function is the number of its pieces, and then the pieces, which cover the line from left to
# right. A piece is PIECE intervals, with its parts at these places. A single number is an interval without width.
DEGREE, ORDERS = 20, 5
EXTENT, FORM, CENTRE, RADIUS, BOUNDS = range(5)  # the bounds hold on the whole piece, for each of ORDERS derivatives
COEFFICIENTS = BOUNDS + ORDERS  # of a polynomial of DEGREE in (x - centre) / radius
PIECE = COEFFICIENTS + DEGREE + 1
# The forms of a piece. From BOUNDED on, the function is smooth on it. Only an EXPANDED piece has coefficients.
# FAR_J and FAR_Y are Bessel functions far from 0, with their order in the place of the centre.
UNDEFINED, ROUGH, BOUNDED, EXPANDED, FAR_J, FAR_Y = range(6)

# What a call of the machine code does. All but the first two apply one rule alone, mostly for tests.
SEARCH, FOLLOW, EVALUATE, DIFFERENTIATE, PROPAGATE, SHAVE, RELAX, ELIMINATE, OPTIMIZE, CERTIFY = range(10)

LANES = 8  # rows of matrices are padded to a multiple of this many doubles
WAVE_DEPTH = 4  # the bisections by which a wave takes a deferred box further
BOX_COST, SIMPLEX, SHAVING = range(3)  # places in `Workspace.accounts`; shaving has one for each variable


class Span:
    """A closed interval. `&` intersects, `|` takes the hull, and `a <= b` is inclusion.

    `c * span` encloses the products with every real that rounds to the finite double c, if c is
    normal, and with c itself in any case.
    """

    lo: float
    hi: float
    width: float  # rounded to nearest
    magnitude: float
    empty: bool

    if TYPE_CHECKING:

        def __add__(self, other: Span) -> Span: ...
        def __sub__(self, other: Span) -> Span: ...
        def __mul__(self, other: Span) -> Span: ...
        def __rmul__(self, other: float) -> Span: ...
        def __and__(self, other: Span) -> Span: ...
        def __or__(self, other: Span) -> Span: ...
        def __le__(self, other: Span) -> bool: ...
        def __neg__(self) -> Span: ...


class Array(Generic[Item]):
    """A bare pointer. Indices are not checked, and `array + k` is the array from item k on."""

    if TYPE_CHECKING:

        def __getitem__(self, index: int) -> Item: ...
        def __setitem__(self, index: int, value: Item) -> None: ...
        def __add__(self, offset: int) -> Array[Item]: ...


class Workspace:
    """All that one call of the machine code reads and writes, as a record of 8-byte fields."""

    # The tape. Nodes are in topological order, and the first `dimension` are the variables.
    dimension: int
    nodes: int
    kind: Array[int]
    degree: Array[int]  # of a power; of a TABULATED node, the address of its table
    constant: Array[Span]
    rows: Array[int]  # the node of each component of f
    first_edge: Array[int]  # the edges of node k are first_edge[k] <= e < first_edge[k + 1]
    child: Array[int]
    exponent: Array[int]
    factor: Array[float]  # the double nearest to the true coefficient
    inverse_factor: Array[float]
    first_parent: Array[int]
    parent: Array[int]
    tables: Array[Span]

    # The scope of the sweep.
    ball: Array[float]  # the radius, then the centre
    least_width: Array[float]  # a box that is narrower than this in every variable is left to the exact search

    # The task.
    stack: Array[Span]
    depths: Array[int]  # bisections that led to each box of the stack
    height: int
    deepest: int
    quota: int
    work: int  # a count of operations, about a nanosecond each, that no clock disturbs
    boxes: int
    stop: Array[int]  # another thread sets item 0 to end the call
    accounts: Array[float]  # what the search has learnt about its rules; see `cost_benefit`

    # Its results.
    room: int  # for this many zeros, and as many deferred boxes
    found: int
    zeros: Array[Span]  # enclosure, isolation, enclosure, ...
    deferrals: int
    deferred: Array[Span]
    hopeless: Array[int]  # whether further bisection of each deferred box is of no use

    # Propagation and shaving.
    ranges: Array[Span]  # of each node, at the zeros in the current box
    stale: Array[int]  # bit set: a child has narrowed
    pressed: Array[int]  # bit set: the range says more than the children do
    partial_sums: Array[Span]
    taylor: Array[Span]
    saved: Array[Span]
    union: Array[Span]
    variation: Array[float]
    bending: Array[float]
    rates: Array[float]
    blame: Array[float]
    influence: Array[float]
    entered: Array[Span]
    previous: Array[Span]
    before: Array[Span]

    # The linear relaxation: node = remainder + sum of slope * child.
    slope: Array[float]
    remainder: Array[Span]
    adjoint: Array[Span]
    gradients: Array[float]

    # The tableau, which only guesses.
    most_columns: int
    columns: int
    tableau: Array[float]
    right_side: Array[float]
    centre: Array[float]
    radius: Array[float]
    basis: Array[int]
    position: Array[float]
    ratios: Array[float]
    pivot_column: Array[float]
    reached: Array[Span]
    multipliers: Array[float]

    # Certification.
    values: Array[Span]  # of each node, on a whole box
    partials: Array[Span]
    jacobian: Array[Span]
    defect: Array[float]
    point: Array[Span]
    step: Array[Span]
    error: Array[float]
    column: Array[Span]

    # Following paths to the zeros of polynomials, which only guesses. Of the fields above it uses `dimension` alone.
    paths: int
    path_ends: Array[float]
    monomials: int  # the first is 1, and each other is a lower one times a variable
    lower_monomial: Array[int]
    monomial_axis: Array[int]
    equation_degree: Array[int]
    first_term: Array[int]  # of each partial derivative of an equation, and then of that equation
    term_monomial: Array[int]
    term_factor: Array[float]
    twists: Array[float]  # the complex factors of the start system, and then the two numbers of a `Care`
    power_table: Array[float]
    bordered: Array[float]
    lane_points: Array[float]
    lane_states: Array[float]


FIELDS: dict[str, str] = dict(Workspace.__annotations__)
SLOTS = {name: slot for slot, name in enumerate(FIELDS)}
