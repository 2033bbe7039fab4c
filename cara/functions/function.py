"""Continuous and C¹ functions on a box."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, Self

from cara.arithmetic import Box, Cell, Operand, Polynomial, Rational, exact_text
from cara.effort import question
from cara.errors import InvalidInput, InvalidName, WrongType
from cara.formulas import Enclosure, Formula, Program, System, default_variables, parse_system
from cara.formulas.domains import demands
from cara.formulas.reading.callables import trace_question
from cara.formulas.reading.floats import computed_floats, exact_ends
from cara.functions.given import given_box, is_one_pair, refuse_as_function, require_one_argument
from cara.functions.modulus import Modulus
from cara.functions.numerics.approximation import approximate
from cara.functions.numerics.cells import point_box, projected
from cara.functions.numerics.evaluation import require_inside
from cara.functions.sources import combining
from cara.functions.sources.base import Source
from cara.functions.sources.definition import Definition
from cara.functions.sources.enclosures import Jets, JetSource
from cara.functions.sources.formula import FormulaSource
from cara.functions.sources.named import NamedSource
from cara.functions.sources.operator import source_of_operator
from cara.functions.sources.values import ValuesSource
from cara.locks import cached_property
from cara.names import Name, Operator, Representation, refuse_translation, register_translation
from cara.reals import REALS, Real
from cara.sets.compact import coordinates


class ContinuousFunction(Operand):
    """A continuous map on a box, with any number of components.

    Functions on one box have + − * / ** and abs, with each other and with numbers, and cara's functions such as `sin`
    take them. All act component by component, and match variables by their position. `f @ g` is f after g. The result
    is a `C1Function` if every function in it is one. Nothing is computed until it is needed.

    Attributes:
        box: Its domain. If an end is irrational it is a `RealBox`, which knows the true ends.
        variables: The names of its variables, for printing.
        equalities: The components that were written as lhs = rhs. `equilibria` warns that they are no derivatives.
    """

    rank = 3
    equalities: tuple[int, ...] = ()
    _SMOOTH = False
    _later: Name[Definition]

    def __init__(self, source: Source | Definition, box: Box, variables: Sequence[str] | None = None) -> None:
        self._definition = source if isinstance(source, Definition) else Definition.of(source, box)
        self.box = box
        self.variables = default_variables(box.dimension) if variables is None else tuple(variables)
        if len(self.variables) != box.dimension:
            raise InvalidInput(f"there are {len(self.variables)} variables, but the box has {box.dimension} sides")
        for name, (lo, hi) in zip(self.variables, box.bounds, strict=True):
            if lo == hi:
                raise InvalidInput(f"the box has no interior: {name} runs from {exact_text(lo)} to {exact_text(hi)}")

    @classmethod
    def from_formulas(cls, formulas: Sequence[Formula], box: Box, variables: Sequence[str]) -> Self:
        """The map with these components, in which side i of the box belongs to `variables[i]`."""
        return cls(FormulaSource(Program.of(formulas, variables), box), box, variables)

    @classmethod
    def parse(
        cls,
        equations: str | Iterable[Any],
        box: Box | Mapping[Any, Any] | None = None,
        parameters: Mapping[Any, Any] | None = None,
    ) -> Self:
        """The map given by formulas, as text or SymPy expressions; `lhs = rhs` means lhs − rhs.

        Args:
            equations: One formula for each component.
            box: The range of each variable, in their order; or a `Box` for the variables in natural order (x2 before
                x10). By default all run from −1 to 1.
            parameters: Values for other names: numbers, `Real`s, or text.

        Raises:
            InvalidInput: With the place and the cause, if a formula or the box cannot be used.
        """
        return cls.from_system(parse_system(equations, box, parameters))

    @classmethod
    def from_system(cls, system: System) -> Self:
        """The map of a system that has been read."""
        function = cls.from_formulas(system.formulas, system.box, system.variables)
        function.equalities = system.equalities
        return function

    @classmethod
    def from_callable(cls, function: Callable[..., Any], box: Box | Iterable[Any], args: Any = ()) -> Self:
        """The map that a Python function computes with arithmetic and the functions of cara, NumPy and scipy.special.

        It is called with one formula for each variable, or with one vector of them if it takes a single argument, or
        else as rhs(t, y) or rhs(y, t); and then with `args`, as by SciPy. It returns one value or several.

        Raises:
            WrongType: If it does what cannot be followed, such as `if x > 0` or `math.sin(x)`.
            InvalidInput: If its arguments do not fit the box, or it depends on t.

        Warns:
            ComputedFloatWarning: If a float looks rounded. It is taken as its shortest decimal.
        """
        if is_one_pair(box):
            require_one_argument(function, args)
        with computed_floats(), demands() as noted:
            box = given_box(box, exact_ends)
            formulas, variables = trace_question(function, box.dimension, args, strict=False)
            noted.check(variables, box.ends)
        return cls.from_formulas(formulas, box, variables)

    @classmethod
    def from_name(
        cls,
        terms: Name[Any] | Callable[[int], Any] | Iterable[Any],
        box: Box | Iterable[Any],
        variables: Sequence[str] | None = None,
    ) -> Self:
        """The map whose name has these terms: for each k a list of `Polynomial`s, one for each component.

        On the box, term k is within 2**-k of the map: in the sup norm for a `ContinuousFunction`, and for a
        `C1Function` with max|f − P| + max‖∇(f − P)‖₁ < 2**-k. No term is read yet. Terms that are later seen to
        conflict raise `InvalidName`.
        """
        box = given_box(box)
        return cls(NamedSource(Name.of(terms), box, smooth=cls._SMOOTH), box, variables)

    @staticmethod
    def from_values(
        values: Callable[..., Any], modulus: Modulus | Callable[[int], int], box: Box | Iterable[Any]
    ) -> ContinuousFunction:
        """The continuous map with this modulus, and these values at rational points.

        `values` is called with one Fraction for each variable, so it may branch. It returns a number or a `Real`, or
        several. Nothing checks the modulus. A maximum or integral of such a map costs time exponential in the bits.
        """

        def near(point: tuple[Fraction, ...], k: int) -> list[Fraction]:
            if not domain.is_rational:
                # The source lives on the bounds of the box, and has past an end the value at that end.
                point, k = projected(point_box(point), domain.inner(bound(k + 1))).centre, k + 1
            found = values(*point)
            return [REALS.coerce(y).approximate(k) for y in (found if isinstance(found, tuple | list) else (found,))]

        if not callable(values):
            raise WrongType(f"the values are given by a function of the coordinates, not by {type(values).__name__}")
        domain, bound = given_box(box), modulus if isinstance(modulus, Modulus) else Modulus(modulus)
        return ContinuousFunction(ValuesSource(near, bound, domain), domain)

    @staticmethod
    def from_operator(operator: Callable[..., Any], box: Box | Iterable[Any]) -> ContinuousFunction:
        """The continuous map that an operator on reals, or a Python function of `Real`s, computes on a box.

        It must be defined on the whole box, with values that depend on the point alone. If it is made of arithmetic,
        cara's real functions, `limit` and `series`, it is as fast as a formula. If it reads names, as a realizer does,
        its values are fast, but a maximum or an integral costs time exponential in the bits.
        """
        box = given_box(box)
        return ContinuousFunction(source_of_operator(operator, box), box)

    @classmethod
    def combine(cls, operation: str, args: tuple[Any, ...], index: int | None = None) -> Any:
        if any(isinstance(arg, Formula) and arg.variables for arg in args):
            raise WrongType("a function cannot be combined with a variable; make a function of that formula first")
        parts = [arg._definition if isinstance(arg, ContinuousFunction) else Formula.of(arg) for arg in args]
        return joined(
            combining.pointwise(operation, parts, index), *(f for f in args if isinstance(f, ContinuousFunction))
        )

    def __matmul__(self, inner: ContinuousFunction) -> Any:
        """This function after `inner`, whose values must lie in this box. Where they leave it there is no value."""
        if not isinstance(inner, ContinuousFunction):
            return NotImplemented
        kind = C1Function if self._SMOOTH and inner._SMOOTH else ContinuousFunction
        return kind(combining.composition(self._definition, inner._definition), inner.box, inner.variables)

    def component(self, index: int) -> Self:
        """One of its components, counted from 0, as a function."""
        return type(self)(combining.selection(self._definition, index), self.box, self.variables)

    @cached_property
    def _definition(self) -> Definition:
        """This and the box are set at once, unless the function is `deferred`."""
        return self._later[0]

    @cached_property
    def box(self) -> Box:
        return self._definition.box

    @cached_property
    def _is_smooth(self) -> bool:
        return self._definition.is_smooth

    @property
    def _source(self) -> Source:
        return self._definition.source

    @property
    def dimension(self) -> int:
        """The number of variables."""
        return len(self.variables)

    @property
    def components(self) -> int:
        """The number of values. To learn it, a bare name reads one term."""
        return self._source.components

    @property
    def program(self) -> Program | None:
        """Its formula, if it knows one. Only then do its enclosures hold past the box."""
        return self._source.formula if self._definition.from_formulas else None

    @property
    def terms_read(self) -> tuple[int, ...]:
        """If it was given by a name, the indices of the terms that have been read."""
        source = self._definition.known
        return () if source is None or source.name is None else source.name.read

    @cached_property
    def name(self) -> Name[tuple[Polynomial, ...]]:
        """A name, as `from_name` takes it, with the box as its header.

        The degree of term k grows like k for an analytic formula, and like 2**k for one as rough as x|x|. Reading a
        term raises `DomainError` or `Undecided` unless the function is proven to be continuous, or C¹, on all its box.
        """
        smooth = self._SMOOTH
        if (given := vars(self).get("_definition")) and given.known and given.known.name is not None:
            name: Name[tuple[Polynomial, ...]] = given.known.name
            return name

        def term(k: int) -> tuple[Polynomial, ...]:
            with question():
                definition = self._definition
                definition.source.require_total(definition.box, k, smooth=smooth)
                known = zip(definition.source.term(k, smooth=smooth), definition.parts, strict=True)
                return tuple(
                    approximate(part, definition.box, k, smooth=smooth) if found is None else found
                    for found, part in known
                )

        return Name(term, header=self.box if given else lambda: self.box)

    def enclose(self, cell: Cell, accuracy: int) -> Enclosure:
        """Intervals that contain its values on the part of a bounded cell that lies in the box.

        A name reads term `accuracy`, and a formula computes with 64 bits more. As cells shrink to a point, the widths
        fall to a floor that is a multiple of 2**-accuracy.
        """
        return self._source.enclose(cell, accuracy, False)

    def __call__(self, *point: Real | Rational) -> tuple[Real, ...]:
        """Its values at a point of the box, one for each component."""
        reals = coordinates(point, self.dimension)
        require_inside(self.box, reals)
        return self._source.values_at(self.box, reals)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._source, self.box, self.variables)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {', '.join(self.variables)} on {self.box}>"


class C1Function(ContinuousFunction):
    """A continuously differentiable map on a box, with any number of components."""

    _SMOOTH = True

    @staticmethod
    def from_enclosures(enclose: Jets, box: Box | Iterable[Any]) -> C1Function:
        """The C¹ map that `enclose(cell, accuracy)` bounds, where a cell is a list of `Interval`s.

        It returns a row of Intervals for each component: the value, and then each partial derivative, on the part of
        the cell that lies in the box. They must shrink to points as the cell does and the accuracy grows.
        """
        if not callable(enclose):
            raise WrongType(
                f"enclosures are given by a function of a cell and an accuracy, not by {type(enclose).__name__}"
            )
        box = given_box(box)
        return C1Function(JetSource(enclose, box), box)

    def enclose_jacobian(self, cell: Cell, accuracy: int) -> Enclosure:
        """Like `enclose`, with the Jacobian too."""
        return self._source.enclose(cell, accuracy, True)


def deferred(make: Callable[[], Definition], variables: Sequence[str], *, smooth: bool) -> C1Function:
    """A function of which even the box is not known until a name has been read."""
    function = C1Function.__new__(C1Function)
    function._later, function.variables = Name(lambda _: make()), tuple(variables)
    function._is_smooth = smooth
    return function


def is_smooth(function: ContinuousFunction) -> bool:
    """Whether it knows its derivatives of every order. No name is read."""
    return function._is_smooth


def definition_of(function: ContinuousFunction) -> Definition:
    return function._definition


def axis_of(f: ContinuousFunction, variable: int | str) -> int:
    """The position of a variable that is given by its name or its position."""
    axis = f.variables.index(variable) if variable in f.variables else variable
    if not isinstance(axis, int) or not 0 <= axis < f.dimension:
        raise InvalidInput(f"{variable!r} is not the name or the position of a variable among {', '.join(f.variables)}")
    return axis


def require_scalar(f: ContinuousFunction, title: str) -> None:
    if f.components != 1:
        raise InvalidInput(f"{title} takes a function with one component, not {f.components}; see f.component(i)")


def joined(definition: Definition, *functions: ContinuousFunction) -> ContinuousFunction:
    """The function of a definition that was made of others on the same box. It is C¹ if they all are."""
    variables = functions[0].variables
    for function in functions:
        if function.variables != variables and sorted(function.variables) == sorted(variables):
            raise InvalidInput(
                f"a function of {', '.join(variables)} met one of {', '.join(function.variables)}; "
                "give both the same order of variables"
            )
    kind = C1Function if all(function._SMOOTH for function in functions) else ContinuousFunction
    return kind(definition, definition.box, variables)


def header_box(header: object) -> Box:
    if not isinstance(header, Box):
        raise InvalidName(f"the header of the name of a function is its Box, not {type(header).__name__}")
    return header


CONTINUOUS_FUNCTIONS: Representation[ContinuousFunction] = Representation(
    "continuous functions",
    kind=ContinuousFunction,
    from_name=lambda name: ContinuousFunction.from_name(name, header_box(name.header)),
    convert=partial(refuse_as_function, "continuous functions"),
    to_name=lambda function: function.name,
    termwise=True,
)
"""Term k is a tuple of Polynomials, each within 2**-k of its component. The header is the box."""

C1_FUNCTIONS: Representation[C1Function] = Representation(
    "C¹ functions",
    kind=C1Function,
    from_name=lambda name: C1Function.from_name(name, header_box(name.header)),
    convert=partial(refuse_as_function, "C¹ functions"),
    to_name=lambda function: function.name,
    termwise=True,
)
"""The paper's C¹-names. The header of a name is the box."""


def _forget_derivative(function: C1Function) -> ContinuousFunction:
    return ContinuousFunction(function._definition, function.box, function.variables)


register_translation(Operator(_forget_derivative, C1_FUNCTIONS, CONTINUOUS_FUNCTIONS))
refuse_translation(
    CONTINUOUS_FUNCTIONS, C1_FUNCTIONS, "functions that are uniformly close may have derivatives that are far apart"
)
