"""The grammar of Minibex: from text to a tree, without recursion."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Token, UnexpectedToken

from cara.formulas import Passage, limits, shown

_GRAMMAR = """
start: constants functions variables functions constraints
constants: (CONSTANTS (constant _SEMICOLON)*)?
constant: NAME shape (_EQUALS | _IN) sum
variables: VARIABLES (variable (_SEMICOLON | _COMMA))+
variable: NAME shape (_IN sum)?
shape: (_SQUARE sum _CLOSE_SQUARE)*
functions: function*
function: _FUNCTION NAME _OPEN arguments _CLOSE locals _RETURN sum _SEMICOLON? _END
arguments: variable (_COMMA variable)*
locals: (local _SEMICOLON)*
local: NAME _EQUALS sum
constraints: CONSTRAINTS block _END _SEMICOLON?
block: (equation _SEMICOLON | loop | _SEMICOLON)* equation?
loop: _FOR NAME _EQUALS sum _COLON sum _SEMICOLON block _END
equation: sum _EQUALS sum | sum RELATION sum -> inequality | sum _IN sum -> membership

?sum: product | sum (PLUS | MINUS) product -> binary | sum TERMS -> terms
?product: signed | product (TIMES | OVER) signed -> binary
?signed: power | (PLUS | MINUS) signed -> sign | ENTRY -> entry
?power: postfix | postfix POWER signed -> binary
?postfix: atom
    | postfix _OPEN sum (_COMMA sum)* _CLOSE -> call
    | postfix _SQUARE sum _CLOSE_SQUARE -> offset
    | postfix PRIME -> transpose
?atom: NUMBER -> number | NAME -> name
    | _OPEN sum (_COMMA sum)* _CLOSE -> row
    | _OPEN sum (_SEMICOLON sum)+ _CLOSE -> column
    | _SQUARE sum _COMMA sum _CLOSE_SQUARE -> interval
    | _SUM _OPEN NAME _EQUALS sum _COLON sum _COMMA sum _CLOSE -> series
%declare CONSTANTS VARIABLES CONSTRAINTS _FUNCTION _RETURN _END _FOR _SUM _IN NAME NUMBER PLUS MINUS TIMES OVER POWER
%declare PRIME _OPEN _CLOSE _SQUARE _CLOSE_SQUARE _COMMA _SEMICOLON _COLON _EQUALS RELATION ENTRY TERMS
"""
_SIGNS = {"+": "PLUS", "-": "MINUS", "−": "MINUS", "*": "TIMES", "/": "OVER", "^": "POWER", "'": "PRIME"}
_SIGNS |= {"(": "_OPEN", ")": "_CLOSE", "[": "_SQUARE", "]": "_CLOSE_SQUARE"}
_SIGNS |= {",": "_COMMA", ";": "_SEMICOLON", ":": "_COLON", "=": "_EQUALS"}
_SIGNS |= dict.fromkeys(("<", "<=", ">", ">="), "RELATION")
_KEYWORDS = {word: word.upper() for word in ("constants", "variables", "constraints")}
_KEYWORDS |= {word: "_" + word.upper() for word in ("function", "return", "end", "for")}
_KEYWORDS |= {spell(word): kind for word, kind in _KEYWORDS.items() for spell in (str.upper, str.capitalize)}
_KEYWORDS |= {"in": "_IN", "sum": "_SUM"}
_REFUSED = {
    "minimize": "minimize is not supported: only constraints can be solved",
    "parameters": "a block of parameters is not supported; declare them as constants",
    "integer": "the constraint integer is not supported",
    "#": "a hexadecimal number is not supported",
    "/*": "this comment is never closed",
}
_RESERVED = "|".join(filter(str.isalpha, [*_KEYWORDS, *_REFUSED]))
_ENTRY = rf"(?!(?i:{_RESERVED})\()[^\W\d]\w*+\([0-9]{{1,9}}\)"
_TERM = re.compile(r"([-+])\s*(\S+?\))")
# Large files are mostly terms like x(12). One is a token, an ENTRY, and those that are added to it are one more: TERMS.
# No group is repeated possessively: before Python 3.11.5, that also consumes part of a repetition that fails.
_TOKEN = re.compile(
    rf"""(?>(?:\s++|//[^\n]*+|/\*.*?\*/)*)
    (?: (?P<NUMBER>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<ENTRY>{_ENTRY})(?=\s*+[-+*]) \s*+ (?P<TERMS>(?>(?:[-+]\s*+{_ENTRY}\s*+(?=[-+]))+))?
      | (?P<NAME>[^\W\d]\w*) | (?P<sign>/\*|[<>]=?|.) | \Z)""",
    re.VERBOSE | re.DOTALL,
)
_SPOKEN = {kind: sign for sign, kind in _SIGNS.items() if sign in ";)]=,:"} | {"_END": "end", "NAME": "a name"}
_SPOKEN |= {"VARIABLES": "variables", "CONSTRAINTS": "constraints", "NUMBER": "a number", "_RETURN": "return"}
_MOST_TOKENS = 1_000_000


class Node(NamedTuple):
    """A piece of a file: the rule that it follows, its name, number or sign, its parts, and where it stands."""

    kind: str
    text: str
    parts: tuple[Node, ...]
    position: int


class _Nodes:
    def binary(self, children: list[Any]) -> Node:
        left, sign, right = children
        return Node("binary", sign.value, (left, right), sign.start_pos)

    def entry(self, children: list[Any]) -> Node:
        return Node("entry", children[0].value, (), children[0].start_pos)

    def terms(self, children: list[Any]) -> Node:
        return Node("terms", children[1].value, (children[0],), children[1].start_pos)

    def __default__(self, rule: str, children: list[Any], _: object) -> Any:
        if rule.startswith("_"):  # lark's own rules for repetition, which it flattens
            return _Repetition(children)
        token = next((child for child in children if isinstance(child, Token)), None)
        parts = tuple([child for child in children if isinstance(child, Node)])
        if token is None:
            return Node(str(rule), "", parts, parts[0].position if parts else 0)
        return Node(str(rule), token.value, parts, token.start_pos or 0)


class _Repetition(NamedTuple):
    children: list[Any]


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Nodes())


def _tokens(passage: Passage) -> Iterator[Token]:
    depth = count = 0
    for match in _TOKEN.finditer(passage.text):
        if (group := "ENTRY" if (terms := match["TERMS"]) else match.lastgroup) is None:
            return
        text, position = match[group], match.start(group)
        if text.lower() in _REFUSED:
            raise passage.refusal(position, _REFUSED[text.lower()])
        if group == "sign" and text not in _SIGNS:
            raise passage.refusal(position, f"the character {text!a} has no meaning in Minibex")
        depth += (text in "([") - (text in ")]")
        if depth > limits.MOST_NESTING:
            raise passage.refusal(position, limits.past_limit("the nesting of brackets", limits.MOST_NESTING))
        if count > _MOST_TOKENS:
            raise passage.refusal(position, limits.past_limit("the number of names, numbers and signs", _MOST_TOKENS))
        yield Token(_SIGNS.get(text) or _KEYWORDS.get(text, group), text.replace("−", "-"), position)
        if terms:
            yield Token("TERMS", terms, match.start("TERMS"))
        count += 1 + 2 * terms.count("(") if terms else 1


def terms_of(node: Node) -> Iterator[tuple[str, str, int]]:
    """The sign, the text and the place of each entry that a node of the kind "terms" adds to its part."""
    for match in _TERM.finditer(node.text):
        yield match[1], match[2], node.position + match.start(2)


def parse_minibex(passage: Passage) -> Node:
    """The tree of a file, whose parts are its constants, functions, variables, more functions, and constraints."""
    state = _parser().parse_interactive("").parser_state
    try:
        for token in _tokens(passage):
            state.feed_token(token)
        tree: Node = state.feed_token(Token("$END", "", len(passage.text.rstrip())), True)
    except UnexpectedToken as error:
        token = error.token
        cause = f"{shown(token.value)} cannot stand here" if token.value else "the file ends too soon"
        if token.value == ":":
            cause = "a range of indices, as in x(1:3), is not supported"
        expected = [word for kind, word in _SPOKEN.items() if kind in error.expected]
        advice = f"Perhaps this is missing: {' or '.join(expected)}" if expected else ""
        raise passage.refusal(token.start_pos or 0, cause, advice) from None
    return tree
