"""The sides of a box, in all the forms in which users give them."""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from attrs import frozen

from cara.arithmetic import Box
from cara.errors import DomainError, InvalidInput, WrongType
from cara.formulas.formula import Formula
from cara.formulas.literals import is_float
from cara.formulas.program import Program
from cara.formulas.reading.excerpts import shown
from cara.formulas.reading.items import Item, item_of
from cara.formulas.reading.parameters import Parameters
from cara.listed import is_unordered
from cara.reals import Real, RealBox
from cara.reals.complex_symbolic import is_sympy

_INFINITY = re.compile(r"\s*([-+−–]?)\s*(?:(?:np|numpy|math|sympy|sp)\.)?(inf|infinity|oo|∞)\s*", re.IGNORECASE)
_WHOLE_LINE = (-math.inf, math.inf)
_WHOLE_PLANE = (complex(-math.inf, -math.inf), complex(math.inf, math.inf))
_WORDS = {"real": _WHOLE_LINE, "reals": _WHOLE_LINE, "complex": _WHOLE_PLANE, "complexes": _WHOLE_PLANE}


@frozen(eq=False)
class Side:
    """The range of a variable, before its ends are computed.

    Attributes:
        name: The variable, for messages.
        ends: Its two ends or corners, as they were given.
        is_open: Whether each of them is left out.
    """

    name: str
    ends: tuple[Any, Any]
    is_open: tuple[bool, bool] = (False, False)

    def items(self) -> list[Item]:
        """Its ends as formulas."""
        return [self.item(0), self.item(1)]

    def item(self, place: int) -> Item:
        """Its lower (0) or upper (1) end as a formula."""
        return item_of(self.ends[place], f"the {('lower', 'upper')[place]} end of {self.name}")

    def finite_items(self, parameters: Parameters) -> list[Item]:
        """The same for those of its ends that are not ±∞."""
        return [self.item(place) for place in (0, 1) if not infinite_sign(self.ends[place], parameters.names)]

    def is_complex(self, parameters: Parameters, variables: Iterable[str]) -> bool:
        """Whether its ends are corners in the complex plane."""
        return parameters.any_complex(self.finite_items(parameters), variables)


def infinite_sign(end: Any, declared: Collection[str] = ()) -> int:
    """1 or -1 if this is some way of writing ∞ or −∞ that is no `declared` name; else 0."""
    if is_float(end):
        return 1 if end == math.inf else -1 if end == -math.inf else 0
    if is_sympy(end):
        return {"Infinity": 1, "NegativeInfinity": -1}.get(type(end).__name__, 0)
    found = _INFINITY.fullmatch(str(end)) if isinstance(end, str | Decimal) and len(str(end)) < 100 else None
    return 0 if found is None or found[2] in declared else 1 if found[1] in ("", "+") else -1


def read_side(name: str, given: Any) -> Side:
    """From a pair, in which None is no bound; from "real" or "complex"; or from a set of SymPy's."""
    if (word := _word(given)) is not None:
        return Side(name, _WORDS[word])
    if _is_set(given):
        if getattr(given, "is_Interval", False):
            return Side(name, (given.start, given.end), (bool(given.left_open), bool(given.right_open)))
        if given.is_FiniteSet and len(given.args) == 1:  # what SymPy makes of Interval(a, a)
            return Side(name, (given.args[0], given.args[0]))
        raise InvalidInput(f"the range of {name} is SymPy's {type(given).__name__}; give an Interval that is not empty")
    if not _is_list(given) or len(ends := list(given)) != 2:
        raise InvalidInput(f"the range of {name} must be a pair: its lower and its upper end")
    return Side(name, (-math.inf if ends[0] is None else ends[0], math.inf if ends[1] is None else ends[1]))


def listed_sides(box: Any) -> tuple[list[Any], bool]:
    """The ranges in a box that is no dict; and whether there is one, which is for all variables."""
    if _word(box) or _is_set(box):
        return [box], True
    if not isinstance(box, Box) and not _is_list(box):
        advice = ". Several equations go into one list" * isinstance(box, str)
        raise WrongType(f"a box is a dict such as {{'x': (0, 1)}}, or a Box, not {type(box).__name__}{advice}")
    sides = list(box.ends if isinstance(box, Box) else box)
    if len(sides) == 2 and not any(_is_list(side) or _word(side) or _is_set(side) for side in sides):
        return [sides], True
    return sides, False


def by_variable(sides: list[Any], for_all: bool, names: Sequence[str]) -> dict[str, Any]:
    """The `listed_sides` as a dict."""
    if for_all:
        return dict.fromkeys(names, sides[0])
    if len(sides) != len(names):
        raise InvalidInput(f"the box has {len(sides)} sides, but the variables are {shown(', '.join(names), 80)}")
    return dict(zip(names, sides, strict=True))


def _word(value: object) -> str | None:
    if value is complex:
        return "complex"
    word = value.strip().lower() if isinstance(value, str) else type(value).__name__.lower() if _is_set(value) else None
    return word if word in _WORDS else None


def _is_set(value: object) -> bool:
    return is_sympy(value) and hasattr(value, "is_subset")


def _is_list(value: object) -> bool:
    """Whether it has items in an order. A set such as {0, 1} is no range."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping) and not is_unordered(value)


@contextmanager
def defined_ends() -> Iterator[None]:
    """An end such as acos(1 + 1e-300) is found to be undefined only when it is computed. That is bad input too."""
    try:
        yield
    except DomainError as error:
        raise InvalidInput(f"an end of a range has no value: {error}") from None


@defined_ends()
def box_between(sides: Mapping[str, Iterable[Formula]]) -> Box:
    """The box in which each variable runs between two constants.

    Raises:
        InvalidInput: Unless each lower end is proven to lie below the upper.
    """
    ends = [[value_of(end) for end in pair] for pair in sides.values()]
    return RealBox.of(ends, list(map(shown, sides)))


def value_of(constant: Formula) -> Real:
    """The number that a formula without variables stands for."""
    return Program.of([constant], ()).substitute([], Real)[0]
