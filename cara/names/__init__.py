"""Names, representations and operators: the few definitions from which every space is built."""

from cara.names.display import Table
from cara.names.name import Name
from cara.names.operators import Operator, operator
from cara.names.problems import BIT_STREAMS, LLPO, LLPO_TO_LPO, LPO, Problem, Reduction
from cara.names.representation import Point, Representation
from cara.names.spaces import DISCRETE, LazyList, lists, pair, product, sequences, unpair
from cara.names.tracing import Trace, trace
from cara.names.translations import refuse_translation, register_translation, translation
from cara.names.words import ALPHABET, from_word, register_term_kind, to_word

__all__ = [
    "ALPHABET",
    "BIT_STREAMS",
    "DISCRETE",
    "LLPO",
    "LLPO_TO_LPO",
    "LPO",
    "LazyList",
    "Name",
    "Operator",
    "Point",
    "Problem",
    "Reduction",
    "Representation",
    "Table",
    "Trace",
    "from_word",
    "lists",
    "operator",
    "pair",
    "product",
    "refuse_translation",
    "register_term_kind",
    "register_translation",
    "sequences",
    "to_word",
    "trace",
    "translation",
    "unpair",
]
