"""Cutting the text of a formula into tokens, in all the spellings that people type or paste."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from cara.formulas import limits
from cara.formulas.reading.excerpts import Passage, shown

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁺⁻−", "0123456789+--")
_LETTER = rf"[^\W\d{_RAISED}₀-₉¼-¾⅐-⅞ⁿˣπ]"
_NAME = rf"(?:{_LETTER}|π(?=[0-9_₀-₉]))(?:{_LETTER}|[0-9₀-₉\u0300-\u036f]|(?<=_)π)*|π"
_TOKEN = re.compile(
    rf"""[\s\u200b\u2060\ufeff]*+(?:
      (?P<NUMBER>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    | (?:(?:np|numpy|math|sympy|sp|cara)\.)?(?P<NAME>{_NAME}|√)
    | (?P<POWER>\.?\^|\*\*) | (?P<TIMES>\.?\*|[×·⋅∙∗]) | (?P<OVER>\.?/|[÷∕⁄]) | (?P<PLUS>\+) | (?P<MINUS>[-−–‐‑])
    | (?P<OPEN>[(\[{{]) | (?P<CLOSE>[)\]}}]) | (?P<BAR>\|) | (?P<COMMA>,) | (?P<EQUALS>==?)
    | (?P<RELATION>[<>]=?|!=|[≤≥≠⩽⩾≦≧]) | (?P<RAISED>[⁺⁻]?[{_RAISED}]+) | (?P<OTHER>.) | \Z)""",
    re.VERBOSE | re.DOTALL,
)
_GROUPED = re.compile("_[0-9]")
_PARTNERS = {"(": ")", "[": "]", "{": "}", "|": "|"}
_RELATIONS = dict.fromkeys("≤⩽≦", "<=") | dict.fromkeys("≥⩾≧", ">=") | {"≠": "!="}
ENDS_OPERAND = frozenset(("NUMBER", "NAME", "CLOSE", "RAISED"))
_ADVICE = {
    **dict.fromkeys("&∧", "Give each equation or inequality on its own."),
    **dict.fromkeys(
        "'′’",
        "A derivative stands alone on the left, as in x' = y; for x'', write x' = v and v' = ... "
        "Formulas are not quoted.",
    ),
    **dict.fromkeys('"“”‘', "Remove the quotation marks, or use straight ones in the shell."),
    ";": "Give each equation on its own.",
    "!": "For a factorial write gamma(x + 1).",
    "%": "Write a percentage as a decimal, such as 0.05.",
    "\\": "Write plain text instead of LaTeX, such as sin(x)/2.",
    "∞": "All numbers must be finite.",
    ".": "A decimal is written like 0.5, and a product like x*y.",
}


class Token(NamedTuple):
    """A piece of text between two positions. Names and numbers are in their normal spelling."""

    type: str
    value: str
    start: int
    end: int


def normal_name(text: str) -> str | None:
    """The one spelling of a name (x₁ is x1, and the micro sign is μ), or None if the text is no name."""
    return _normal(text) if re.fullmatch(_NAME, text) else None


def _normal(name: str) -> str:
    return name if name.isascii() else "sqrt" if name == "√" else unicodedata.normalize("NFKC", name)


def tokenize(passage: Passage, start: int = 0) -> list[Token]:
    """The tokens of the formula that begins at `start`. Its brackets match, with |x| as abs(x)."""
    if len(passage.text) > limits.MOST_CHARACTERS:
        cause = limits.past_limit("the length", f"{limits.MOST_CHARACTERS:,} characters")
        raise passage.refusal(limits.MOST_CHARACTERS, cause)
    tokens: list[Token] = []
    unclosed: list[Token] = []
    tower = 0  # signs and powers in a row, which nest as brackets do
    for token in limits.Meter().each(_scan(passage, start)):
        if token.type in ("PLUS", "MINUS", "TIMES", "OVER", "COMMA", "POWER"):
            nests = token.type == "POWER" or not tokens or tokens[-1].type not in ENDS_OPERAND
            if (tower := (tower + 1) * nests) > limits.MOST_NESTING:
                cause = limits.past_limit("the nesting of signs and powers", limits.MOST_NESTING)
                raise passage.refusal(token.start, cause)
        if token.type == "BAR":
            closes = unclosed and unclosed[-1].value == "|" and tokens[-1].type in ENDS_OPERAND
            if not closes:
                tokens.append(Token("FUNCTION", "abs", token.start, token.start))
            token = token._replace(type="CLOSE" if closes else "OPEN")
        if token.type == "RELATION" and unclosed:
            raise passage.refusal(token.start, "an inequality stands outside all brackets", "Give each on its own.")
        if token.type == "OPEN":
            unclosed.append(token)
            if len(unclosed) > limits.MOST_NESTING:
                raise passage.refusal(token.start, limits.past_limit("the nesting of brackets", limits.MOST_NESTING))
        elif token.type == "CLOSE":
            if not unclosed:
                raise passage.refusal(token.start, "this bracket closes nothing", "Remove it, or open one before it.")
            if (partner := _PARTNERS[unclosed.pop().value]) != token.value:
                raise passage.refusal(token.start, "the brackets do not match", f"Write {partner} here.")
        tokens.append(token)
    if unclosed:
        last = unclosed[-1]
        raise passage.refusal(last.start, "this bracket is never closed", f"Add the missing {_PARTNERS[last.value]}.")
    return tokens


def _scan(passage: Passage, first: int) -> Iterator[Token]:
    for match in _TOKEN.finditer(passage.text, first):
        if (kind := match.lastgroup) is None:
            return
        value, (start, end) = match[kind], match.span(kind)
        if kind == "NUMBER" and _GROUPED.match(passage.text, end):
            raise passage.refusal(end, "digits are not grouped", "Remove the underscore.")
        if kind == "NAME":
            value = _normal(value)
        elif kind == "RAISED" or (kind == "NUMBER" and not value.isascii()):
            value = value.translate(_LOWERED)
        elif kind == "RELATION":
            value = _RELATIONS.get(value, value)
        elif kind == "OTHER":
            label = f"{shown(value)!r}" if value.isascii() and value.isprintable() else _described(value)
            plain = unicodedata.normalize("NFKC", value).replace("⁄", "/")
            advice = _ADVICE.get(value) or (f"Write it in plain characters: {shown(plain)}" if plain != value else "")
            raise passage.refusal(start, f"the character {label} has no meaning in a formula", advice)
        yield Token(kind, value, start, end)


def _described(character: str) -> str:
    return f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
