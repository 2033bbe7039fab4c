"""Watching an operator read its input: its modulus of continuity at a name."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import frozen

from cara.errors import SpaceMismatch, WrongType
from cara.names.dialogues import question_text
from cara.names.display import Table, cell_text, term_text
from cara.names.maps import maps
from cara.names.name import Name
from cara.names.operators import Operator
from cara.names.representation import Representation
from cara.names.spaces import sequences, unpair
from cara.wording import counted

_ROWS_PER_INPUT = 12


@frozen(repr=False)
class Trace:
    """What an operator read to give one term of its output. Any names that agree there give that same term.

    Attributes:
        operator: The operator.
        term: The index of the output term.
        output: The output term.
        inputs: For each input, the terms that were read, by their indices in increasing order.
    """

    operator: Operator
    term: int
    output: Any
    inputs: tuple[Mapping[int, Any], ...]

    @property
    def read(self) -> tuple[tuple[int, ...], ...]:
        """For each input, the indices of the terms that were read."""
        return tuple(tuple(terms) for terms in self.inputs)

    @property
    def modulus(self) -> tuple[int, ...]:
        """For each input, the length of the prefix on which the output term depends."""
        return tuple(max(terms, default=-1) + 1 for terms in self.inputs)

    def _table(self) -> Table:
        rows = []
        for number, (space, terms) in enumerate(zip(self.operator.inputs, self.inputs, strict=True), 1):
            own = [(str(number), _index_text(space, k), cell_text(term)) for k, term in terms.items()]
            if len(own) > _ROWS_PER_INPUT:
                own[8:-3] = [(str(number), "…", f"{len(own) - 11} more terms")]
            rows += own or [(str(number), "", "nothing")]
        title = term_text(self.operator.title, 200)
        caption = f"Term {self.term} of {title} is {cell_text(self.output)}. It read:"
        return Table(caption, ("input", "k", "term"), tuple(rows))

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def _index_text(space: Representation, k: int) -> str:
    if space.construction is maps:
        return question_text(k)
    if space.construction is not sequences:
        return term_text(k)
    element, term = unpair(k)
    return f"{term_text(k)} (term {term_text(term)} of element {term_text(element)})"


def trace(operator: Operator, *arguments: object, term: int = 0) -> Trace:
    """Compute one term of an operator's output from bare names, and record what it reads: `trace(sin, pi, term=20)`.

    An argument is a point or a `Name` of one; where the operator takes a sequence, a `Name` is the sequence itself.
    What was read before, by anybody, makes no difference.

    Raises:
        SpaceMismatch: If the arguments are no point of the domain.
    """
    if not isinstance(operator, Operator):
        raise WrongType(f"trace takes an Operator, not {type(operator).__name__}; cara.names.operator makes one")
    if len(arguments) != (count := len(operator.inputs)):
        raise SpaceMismatch(f"{operator.title} takes {counted(count, 'argument')}, not {len(arguments)}")
    return trace_names(operator, list(map(_name_of, operator.inputs, arguments)), term)


def _name_of(space: Representation, argument: object) -> Name:
    return argument if isinstance(argument, Name) and space.construction is not sequences else space.name(argument)


def trace_names(operator: Operator, names: Sequence[Name], term: int) -> Trace:
    """`trace`, on one name for each input."""
    copies = list(map(watched, names))
    output = operator.realize(*copies)[term]
    return Trace(operator, term, output, tuple({k: name[k] for k in name.read} for name in copies))


def watched(name: Name) -> Name:
    """An equal name of which nothing has been read, so that its `read` tells what is read from now on."""
    return name.with_header(lambda: name.header)
