"""Names, representations and operators: the few definitions from which every space is built."""

from cara.listed import require_order
from cara.names.display import Table
from cara.names.maps import Map, curry, evaluation, maps, uncurry
from cara.names.name import Name
from cara.names.operators import Operator, identity, operator, projection
from cara.names.problems import BIT_STREAMS, LLPO, LLPO_TO_LPO, LPO, Problem, Reduction
from cara.names.representation import Point, Representation
from cara.names.spaces import DISCRETE, LazyList, lists, pair, product, sequences, unpair
from cara.names.subspaces import subspace
from cara.names.sums import Tagged, cases, coproduct, injection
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
    "Map",
    "Name",
    "Operator",
    "Point",
    "Problem",
    "Reduction",
    "Representation",
    "Table",
    "Tagged",
    "Trace",
    "cases",
    "coproduct",
    "curry",
    "evaluation",
    "from_word",
    "identity",
    "injection",
    "lists",
    "maps",
    "operator",
    "pair",
    "product",
    "projection",
    "refuse_translation",
    "register_term_kind",
    "register_translation",
    "require_order",
    "sequences",
    "subspace",
    "to_word",
    "trace",
    "translation",
    "uncurry",
    "unpair",
]
