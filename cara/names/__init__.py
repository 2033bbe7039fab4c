"""Names, representations and operators: the few definitions from which every space is built."""

from cara.names.name import Name
from cara.names.operators import Operator, operator
from cara.names.representation import Point, Representation
from cara.names.spaces import DISCRETE, LazyList, lists, pair, product, sequences, unpair
from cara.names.translations import register_translation, translation

__all__ = [
    "DISCRETE",
    "LazyList",
    "Name",
    "Operator",
    "Point",
    "Representation",
    "lists",
    "operator",
    "pair",
    "product",
    "register_translation",
    "sequences",
    "translation",
    "unpair",
]
