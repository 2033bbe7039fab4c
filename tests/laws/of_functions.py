"""Inputs are built so that the right output has a closed form."""

from fractions import Fraction

from hypothesis import strategies as st
from laws.cases import case

from cara import Box, Name, Polynomial, functions, greater, sqrt
from cara.testing import ExactMap, ExactSet, check_modulus, exact_maps, names, rationals

LINE, SQUARE = Box([("-1/2", "2/3")]), Box([(0, 1), ("-1/3", "1/2")])
BOXES = st.sampled_from([LINE, SQUARE])
SMALL = rationals(min_value=-1, max_value=1)
(X,) = Polynomial.variables(1)


def maps(components=1):
    return BOXES.flatmap(lambda box: exact_maps(box=box, components=components))


def points(box):
    return st.tuples(*(rationals(min_value=lo, max_value=hi) for lo, hi in box.bounds))


def of(polynomials, box=LINE):
    return ExactMap(list(polynomials), box)


def parabola(height, bend, vertex):
    return of([height + bend * (X - vertex) ** 2])


def values_of(f, boxes=(LINE,)):
    """Of a parabola, at the ends of some intervals and at its vertex: the extreme values are among them."""
    p = f.polynomials[0]
    slope, bend = p.derivative(0)(0), p.derivative(0).derivative(0)(0)
    vertex = -slope / bend if bend else 0
    return [p(x) for lo, hi in (box.bounds[0] for box in boxes) for x in (lo, hi, min(max(vertex, lo), hi))]


def sup_norm(f):
    return max(map(abs, values_of(f)))


def c1_norm(f):
    return sup_norm(f) + sup_norm(of([f.polynomials[0].derivative(0)]))


def integral(f):
    p, ends = f.polynomials[0], f.box.bounds
    variables = Polynomial.variables(f.box.dimension)
    for axis, (lo, hi) in enumerate(ends):
        at = [
            p.antiderivative(axis).compose([x * 0 + end if i == axis else x for i, x in enumerate(variables)])
            for end in (lo, hi)
        ]
        p = at[1] - at[0]
    return p(*f.box.centre)


def jacobian(f):
    return of([p.derivative(axis) for p in f.polynomials for axis in range(f.box.dimension)], f.box), f.box.dimension


def determinant(matrix):
    a, b, c, d = matrix[0].polynomials
    return of([a * d - b * c])


def scaled(weights):
    """A constant matrix times a positive function, whose norms are that function times those of the constant."""
    return of([(X + 2) * weight for weight in weights]), 2


def norm_case(operator, norm):
    def expected(matrix):
        a, b, c, d = (p(-1) for p in matrix[0].polynomials)
        return functions.ContinuousFunction.parse("x + 2", LINE) * norm(a, b, c, d)

    inputs = st.lists(SMALL, min_size=4, max_size=4).map(scaled)
    return case(operator, inputs=inputs, expected=expected, cost=4, depth=5)


def spectral(a, b, c, d):
    """From the larger eigenvalue of A·Aᵀ."""
    trace = a * a + b * b + c * c + d * d
    return sqrt((trace + sqrt(trace**2 - 4 * (a * d - b * c) ** 2)) / 2)


def convergent(space):
    def sequence(limit):
        return names(limit, space).map(lambda name: Name(lambda k: of(name[k], limit.box), header=lambda: limit))

    return exact_maps(box=LINE).flatmap(sequence)


def is_modulus(f, modulus):
    check_modulus(f.point, modulus, depth=6, examples=3)
    return True


def image(f, union):
    return ExactSet([Box([(min(values), max(values))]) for box in union.boxes if (values := values_of(f, [box]))], 1)


def pulled_back(f, union):
    """Under an increasing affine map, within its box."""
    p = f.polynomials[0]
    sides = ([(y - p(0)) / (p(1) - p(0)) for y in box.bounds[0]] for box in union.boxes)
    return ExactSet([part for side in sides if (part := Box([side]).intersection(LINE))], 1)


def binary_cases(operator, inputs, expected):
    return [case(variant, inputs=inputs, expected=expected, cost=4, depth=6) for variant in (operator, operator.c1)]


PARABOLAS = st.builds(parabola, SMALL, SMALL, SMALL)
AFFINE = st.builds(lambda a, n: of([a + X * Fraction(n, 2)]), SMALL, st.integers(1, 4))
INTO_LINE = st.builds(lambda a: of([a * X**2 / 2]), SMALL)
PAIRS = st.tuples(exact_maps(box=LINE, components=1), exact_maps(box=LINE, components=1))
INTERVALS = st.tuples(points(LINE), points(LINE)).map(lambda ends: Box([sorted(x for (x,) in ends)]))
MODULI = st.lists(st.integers(0, 6), min_size=1, max_size=6)


def unions(least):
    return st.lists(INTERVALS, min_size=least, max_size=2).map(lambda boxes: ExactSet(boxes, 1))


def at(modulus, k):
    return modulus[min(k, len(modulus) - 1)]


CASES = [
    case(
        functions.evaluate,
        inputs=maps(2).flatmap(lambda f: st.tuples(st.just(f), points(f.box))),
        expected=lambda f, x: f(*x),
        cost=4,
    ),
    *binary_cases(functions.add_functions, PAIRS, lambda f, g: of([f.polynomials[0] + g.polynomials[0]])),
    *binary_cases(functions.multiply_functions, PAIRS, lambda f, g: of([f.polynomials[0] * g.polynomials[0]])),
    *binary_cases(functions.stack, PAIRS, lambda f, g: of(f.polynomials + g.polynomials)),
    *binary_cases(
        functions.compose, st.tuples(PARABOLAS, INTO_LINE), lambda f, g: of([f.polynomials[0].compose(g.polynomials)])
    ),
    case(
        functions.uniform_limit,
        inputs=convergent(functions.CONTINUOUS_FUNCTIONS),
        expected=lambda terms: terms.header,
        cost=4,
        depth=5,
    ),
    case(
        functions.c1_limit,
        inputs=convergent(functions.C1_FUNCTIONS),
        expected=lambda terms: terms.header,
        cost=4,
        depth=5,
    ),
    case(functions.maximum, inputs=PARABOLAS, expected=lambda f: max(values_of(f)), cost=3, depth=20),
    case(functions.minimum, inputs=PARABOLAS, expected=lambda f: min(values_of(f)), cost=4, depth=20),
    case(functions.integral, inputs=maps(), expected=integral, cost=4, depth=20),
    case(functions.sup_norm, inputs=PARABOLAS, expected=sup_norm, cost=4, depth=12),
    case(functions.c1_norm, inputs=PARABOLAS, expected=c1_norm, cost=4, depth=12),
    case(functions.jacobian, inputs=maps(), expected=jacobian, cost=4, depth=6),
    case(
        functions.partial_derivative,
        inputs=st.tuples(exact_maps(box=SQUARE, components=1), st.integers(0, 1)),
        expected=lambda f, axis: of([f.polynomials[0].derivative(axis)], SQUARE),
        cost=4,
        depth=6,
    ),
    case(
        functions.determinant,
        inputs=st.tuples(exact_maps(box=LINE, components=4), st.just(2)),
        expected=determinant,
        cost=4,
        depth=5,
    ),
    norm_case(functions.row_sum_norm, lambda a, b, c, d: greater(abs(a) + abs(b), abs(c) + abs(d))),
    norm_case(functions.hilbert_schmidt_norm, lambda *entries: sqrt(sum(x * x for x in entries))),
    norm_case(functions.spectral_norm, spectral),
    case(functions.modulus_of_continuity, inputs=maps(), valid=is_modulus, cost=4, depth=8),
    case(functions.compose_moduli, inputs=st.tuples(MODULI, MODULI), expected=lambda a, b: lambda k: at(b, at(a, k))),
    case(functions.image, inputs=st.tuples(PARABOLAS, unions(0)), expected=image, cost=4, depth=8),
    case(
        functions.maximum_over,
        inputs=st.tuples(PARABOLAS, unions(1)),
        expected=lambda f, union: max(values_of(f, union.boxes)),
        cost=4,
        depth=12,
    ),
    case(
        functions.minimum_over,
        inputs=st.tuples(PARABOLAS, unions(1)),
        expected=lambda f, union: min(values_of(f, union.boxes)),
        cost=4,
        depth=12,
    ),
    *(
        case(operator, inputs=st.tuples(AFFINE, unions(0)), expected=pulled_back, cost=4, depth=6)
        for operator in (functions.preimage, functions.closed_preimage)
    ),
]
