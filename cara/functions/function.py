"""Continuous and C¹ functions on a rational box."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Self

from cara.arithmetic import Box, Cell, Polynomial, Rational, exact_text
from cara.errors import InvalidInput
from cara.formulas import Enclosure, Formula, Program
from cara.functions.evaluation import values_at
from cara.functions.named import NamedSource
from cara.functions.sources import FormulaSource, Source
from cara.names import Name, Representation
from cara.reals import Real
from cara.sets.compact import coordinates


def default_variables(dimension: int) -> tuple[str, ...]:
    return tuple("xyz"[:dimension]) if dimension <= 3 else tuple(f"x{i + 1}" for i in range(dimension))


class ContinuousFunction:
    """A continuous map on a box, with any number of components.

    Attributes:
        box: Its domain.
        variables: The names of its variables, for printing.
    """

    _SMOOTH = False

    def __init__(self, source: Source, box: Box, variables: Sequence[str] | None = None) -> None:
        self._source = source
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
        from cara.formulas.systems import parse_system

        system = parse_system(equations, box, parameters)
        return cls.from_formulas(system.formulas, system.box, system.variables)

    @classmethod
    def from_callable(cls, function: Callable[..., Any], box: Box | Iterable[Any]) -> Self:
        """The map that a Python function computes with arithmetic and the functions of cara or NumPy.

        It is called with one formula for each variable, or with one vector of them if it takes a single argument, and
        returns one value or several.

        Raises:
            WrongType: If it branches on a variable, or turns one into a float.
        """
        from cara.formulas.callables import trace_callable

        box = box if isinstance(box, Box) else Box(box)
        formulas, variables = trace_callable(function, box.dimension)
        return cls.from_formulas(formulas, box, variables)

    @classmethod
    def from_name(
        cls, terms: Name[Any] | Callable[[int], Any] | Iterable[Any], box: Box, variables: Sequence[str] | None = None
    ) -> Self:
        """The map whose name has these terms: for each k a list of `Polynomial`s, one for each component.

        On the box, term k is within 2**-k of the map: in the sup norm for a `ContinuousFunction`, and for a
        `C1Function` with max|f − P| + max‖∇(f − P)‖₁ < 2**-k. No term is read yet. Terms that are later seen to
        conflict raise `InvalidName`.
        """
        box = box if isinstance(box, Box) else Box(box)
        return cls(NamedSource(Name.of(terms), box, smooth=cls._SMOOTH), box, variables)

    @property
    def dimension(self) -> int:
        """The number of variables."""
        return self.box.dimension

    @property
    def components(self) -> int:
        """The number of values. To learn it, a bare name reads one term."""
        return self._source.components

    @property
    def program(self) -> Program | None:
        """Its formula, if it knows one. Only then do its enclosures hold past the box."""
        return self._source.program if isinstance(self._source, FormulaSource) else None

    @property
    def terms_read(self) -> tuple[int, ...]:
        """If it was given by a name, the indices of the terms that have been read."""
        return self._source.name.read if isinstance(self._source, NamedSource) else ()

    @property
    def name(self) -> Name[tuple[Polynomial, ...]]:
        """A name, as `from_name` takes it, with the box as its header."""
        if isinstance(self._source, NamedSource):
            return self._source.name
        raise NotImplementedError

    def enclose(self, cell: Cell, accuracy: int) -> Enclosure:
        """Intervals that contain its values on the part of a bounded cell that lies in the box.

        A name reads term `accuracy`, and a formula computes with 64 bits more. As cells shrink to a point, the widths
        fall to a floor that is a multiple of 2**-accuracy.
        """
        return self._source.enclose(cell, accuracy, False)

    def __call__(self, *point: Real | Rational) -> tuple[Real, ...]:
        """Its values at a point of the box, one for each component."""
        return values_at(self._source, self.box, coordinates(point, self.dimension))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {', '.join(self.variables)} on {self.box}>"


class C1Function(ContinuousFunction):
    """A continuously differentiable map on a box, with any number of components."""

    _SMOOTH = True

    def enclose_jacobian(self, cell: Cell, accuracy: int) -> Enclosure:
        """Like `enclose`, with the Jacobian too."""
        return self._source.enclose(cell, accuracy, True)


C1_FUNCTIONS: Representation[C1Function] = Representation(
    "C¹ functions",
    kind=C1Function,
    from_name=lambda name: C1Function.from_name(name, name.header),
    to_name=lambda function: function.name,
)
"""The paper's C¹-names. The header of a name is the box."""
