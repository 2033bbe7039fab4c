"""From the tokens of a formula to its meaning. What could be read in two ways is refused, with a suggestion."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from copy import copy
from difflib import get_close_matches
from itertools import pairwise

from cara.arithmetic import FUNCTIONS
from cara.errors import InvalidInput
from cara.formulas.formula import Formula
from cara.formulas.reading.assembler import Assembler
from cara.formulas.reading.excerpts import Passage, shown
from cara.formulas.reading.syntax import Node, bottom_up, comma_advice, parse_tree
from cara.formulas.reading.tokens import ENDS_OPERAND, Token, tokenize
from cara.formulas.vocabulary import CONSTANTS, LACKING, UNRESERVED, VOCABULARY

_SYMBOLS = {"PLUS": "+", "MINUS": "-", "EQUALS": "-", "TIMES": "*", "BESIDE": "*", "OVER": "/"}
_SYMBOLS |= {"POWER": "^", "RAISED": "^"}
_STARTS_OPERAND = frozenset(("NUMBER", "NAME", "FUNCTION", "OPEN"))
_END = Token("END", "", 0, 0)
_LEIBNIZ = re.compile(r"\s*+d(\w++)\s*+/\s*+d\w++\s*+=")
_LONGEST_SPLIT = 40
_USUAL_VARIABLES = ("x", "y", "z", "θ")


class Text:
    """The text of one formula, cut into tokens.

    Attributes:
        passage: The text and its title.
        derivative: For an equation such as x' = y, the variable on the left. The formula is then the right-hand side.
        relations: The signs of an inequality, or of a chain of them.
    """

    def __init__(self, text: str, title: str, derivative: str | None = None, start: int = 0) -> None:
        self.passage = Passage(text, title)
        self.derivative = derivative
        self._tokens = tokenize(self.passage, start)
        self.relations = [token for token in self._tokens if token.type == "RELATION"]

    def sides(self) -> list[Text]:
        """What stands before, between and after its `relations`."""
        signs = [token for token in self._tokens if token.type in ("RELATION", "EQUALS")]
        for first, second in pairwise(signs):
            if first.end == second.start:
                raise self.passage.refusal(first.start, "this is no sign", "The signs are = < <= > >= and !=.")
            if {first.value[0], second.value[0]} not in ({"<"}, {">"}):
                advice = "A chain runs one way, as in 0 < x <= 1. Give anything else on its own."
                raise self.passage.refusal(second.start, f"{second.value} cannot follow {first.value}", advice)
        if self.derivative:
            raise self.passage.refusal(signs[0].start, "a derivative is given by a formula, not by an inequality")
        places = [place for place, token in enumerate(self._tokens) if token.type == "RELATION"]
        sides = []
        for before, after in pairwise([-1, *places, len(self._tokens)]):
            if after == before + 1:
                position = self._tokens[before].end if before >= 0 else self._tokens[0].start
                raise self.passage.refusal(position, "a side of the inequality is missing", "Add it.")
            sides.append(side := copy(self))
            side._tokens, side.relations = self._tokens[before + 1 : after], []
        return sides

    def names(self) -> dict[str, int]:
        """The names that stand somewhere without a bracket after them, with the first position of each."""
        found: dict[str, int] = {}
        for token, following in pairwise([*self._tokens, _END]):
            if token.type == "NAME" and following.type != "OPEN":
                found.setdefault(token.value, token.start)
        return found

    def euler(self, declared: Collection[str]) -> Token | None:
        """The first e or E that is not `declared`, nor plainly Euler's number, as the e of e^x is."""
        for a, (b, c) in zip(self._tokens, pairwise([*self._tokens[1:], _END, _END]), strict=False):
            is_exponential = a.value == "e" and b.type == "POWER" and c.type != "NUMBER"
            if a.value in ("e", "E") and a.value not in declared and not is_exponential:
                return a
        return None

    def mentions(self) -> set[str]:
        """All its names, those of functions too."""
        return {token.value for token in self._tokens if token.type == "NAME"}

    def formula(self, scope: Mapping[str, Formula], assembler: Assembler, unknown: str = "") -> Formula:
        """Its meaning, given that of its names. `unknown` is the advice on any other name, with {} for that name."""
        values: list[Formula] = []
        if self.relations:
            raise self.passage.refusal(self.relations[0].start, "an inequality cannot stand here")
        if self.derivative and (second := next((t for t in self._tokens if t.type == "EQUALS"), None)):
            raise self.passage.refusal(second.start, "an equation has one =", "Give each on its own.")
        meter = assembler.meter
        for node in bottom_up(parse_tree(self.passage, list(meter.each(self._marked(scope))), meter)):
            kind, value, position, _ = node.token
            if kind == "NAME":
                if value not in scope and value not in CONSTANTS:
                    raise self._unknown_name(node.token, scope, unknown)
                values.append(scope[value] if value in scope else Formula.of(CONSTANTS[value]))
            elif kind != "OPEN" and not (kind == "PLUS" and len(node.args) == 1):
                if kind in ("OVER", "BESIDE", "FUNCTION"):
                    self._refuse_ambiguity(node, scope)
                try:
                    values.append(self._value(node, values, assembler))
                except InvalidInput as error:
                    raise self.passage.refusal(position, error, self._decimal_comma(node)) from None
        return values[0]

    def _value(self, node: Node, values: list[Formula], assembler: Assembler) -> Formula:
        """The value of a node, whose arguments are taken off the end of `values`."""
        kind, value, _, end = node.token
        if kind == "NUMBER":
            return assembler.number(value)
        args = values[-len(node.args) :]
        del values[-len(node.args) :]
        if kind != "FUNCTION":
            return assembler.apply(_SYMBOLS[kind] if len(args) == 2 else "negate", *args)
        if value == "Log" and self.passage.text[end : node.args[0].start].strip().startswith("["):
            args.reverse()  # Mathematica's Log[b, x]
        elif value.lower() == "log" != value and len(args) == 2:
            raise InvalidInput("it is not clear which is the base; write log(x, base)")
        return assembler.apply(value, *args)

    def _marked(self, scope: Collection[str]) -> Iterator[Token]:
        """The tokens, with functions told from factors, and with the omitted multiplication signs."""
        previous = _END
        padded = [*self._tokens, _END, _END, _END]
        for place, token in enumerate(self._tokens):
            if token.type == "NAME":
                if padded[place + 1].type == "OPEN":
                    token = self._before_bracket(token, padded[place + 1 : place + 4], scope)
                elif token.value not in scope and token.value.lower() in VOCABULARY:
                    name = token.value
                    raised = padded[place + 1].type in ("POWER", "RAISED")
                    advice = f"Write {name}(x)^2 for its square." if raised else f"Write {name}(x)."
                    raise self.passage.refusal(token.start, f"{name} needs its argument in brackets", advice)
            if previous.type in ENDS_OPERAND and token.type in _STARTS_OPERAND:
                if token.type == "NUMBER":
                    advice = "Write * for a product, ^ for a power, and no spaces within a number."
                    raise self.passage.refusal(token.start, "an operator is missing before this number", advice)
                yield Token("BESIDE", "", token.start, token.start)
            yield token
            previous = token

    def _before_bracket(self, token: Token, following: list[Token], scope: Collection[str]) -> Token:
        name, function = token.value, token.value.lower() in VOCABULARY
        if function and name in scope and name.lower() in UNRESERVED:
            function = False
        if function and name in scope:
            if name != name.lower() and following[0].value == "[":
                return token._replace(type="FUNCTION")
            other = name.capitalize() if name == name.lower() else name.lower()
            advice = f"Write {name}*(...) for a product, or {other}(...) for the function."
            raise self.passage.refusal(token.start, f"{name} is both a function and a name of yours", advice)
        if function:
            return token._replace(type="FUNCTION")
        if following[1].type == "NUMBER" and following[1].value.isdigit() and following[2].type == "CLOSE":
            label, number = shown(name), shown(following[1].value)
            advice = f"Write {label}{number} for a variable, or {label}*{number} for a product."
            raise self.passage.refusal(token.start, f"{label} is no function, and there are no vectors", advice)
        if name in scope or name in CONSTANTS:
            return token
        advice = f"The functions are {', '.join(sorted({f.name for f in FUNCTIONS.values()}))}, and a few more."
        if name.lower() in LACKING:
            advice = LACKING[name.lower()]
        elif (parts := split_name(name, {*scope, *CONSTANTS, *VOCABULARY})) and parts[-1] not in CONSTANTS:
            advice = f"Did you mean {'*'.join(parts)}(...)?"
        elif close := get_close_matches(name[:_LONGEST_SPLIT].lower(), VOCABULARY, 1):
            advice = f"Did you mean {close[0]}?"
        elif len(name) <= 2:
            advice = f"For a product write {name}*(...). To define {name}, give only the right-hand side."
        raise self.passage.refusal(token.start, f"unknown function {shown(name)}", advice)

    def _unknown_name(self, token: Token, scope: Collection[str], advice: str) -> InvalidInput:
        name = shown(token.value)
        advice = advice.format(name)
        if (found := _LEIBNIZ.match(self.passage.text)) and token.start < found.end():
            advice = f"Write a derivative as {shown(found[1])}' = ..."
        elif product := product_reading(token.value, scope):
            advice = f"Did you mean {product}?"
        elif close := get_close_matches(name, scope, 1, 0.7) or [n for n in scope if n.lower() == name.lower()]:
            advice = f"Did you mean {shown(close[0])}? {advice}"
        return self.passage.refusal(token.start, f"unknown name {name}", advice)

    def _written(self, node: Node) -> str:
        return shown(self.passage.text[node.start : node.end], 24)

    def _refuse_ambiguity(self, node: Node, scope: Collection[str]) -> None:
        if node.token.type == "OVER":
            top, bottom = node.args
            while len(bottom.args) == 1 and bottom.token.type in ("PLUS", "MINUS"):
                bottom = bottom.args[0]
            if bottom.token.type == "BESIDE":
                a, c = self._written(top), self._written(bottom.args[1])
                b = shown(self.passage.text[node.args[1].start : bottom.args[0].end], 24)
                advice = f"Write ({a}/{b})*{c} or {a}/({b}*{c})."
                raise self.passage.refusal(bottom.token.start, f"{self._written(node)} is ambiguous", advice)
        elif node.token.type == "BESIDE":
            left, right = node.args
            left = left.args[1] if left.token.type == "BESIDE" else left
            if left.token.type == "POWER" and left.end == right.start and not _ends_clearly(left, scope):
                a, b, c = map(self._written, (*left.args, right))
                advice = f"Write {a}^({b}*{c}) or {a}^{b}*{c}."
                raise self.passage.refusal(right.start, f"{a}^{b}{c} is ambiguous", advice)
        elif len(node.args) > 2 and (advice := self._decimal_comma(node)):
            advice += " Between two arguments, put a space after the comma."
            raise self.passage.refusal(node.token.start, "a comma between digits is ambiguous here", advice)

    def _decimal_comma(self, node: Node) -> str:
        """The advice on a decimal comma, if one may be what parts two arguments of a call."""
        for arg in node.args[:-1] if node.token.type == "FUNCTION" else ():
            last = arg
            while last.args and last.args[-1].end == last.end:
                last = last.args[-1]
            whole = last.token.type == "NUMBER" and last.token.value.isdigit()
            if whole and (advice := comma_advice(self.passage, arg.end)):
                return advice
        return ""


def _ends_clearly(power: Node, scope: Collection[str]) -> bool:
    """Whether a factor that touches this power is surely no part of its exponent: x^2y, but not e^2x."""
    base, exponent = (arg.token for arg in power.args)
    constant = base.type == "NUMBER" or (base.value in ("e", "E") and base.value not in scope)
    return exponent.type == "OPEN" or (exponent.type == "NUMBER" and exponent.value.isdigit() and not constant)


def split_name(name: str, parts: Collection[str]) -> list[str]:
    """Two or more of the parts that spell the name, or nothing."""
    if len(name) > _LONGEST_SPLIT:
        return []
    spelled: dict[int, list[str]] = {0: []}
    for end in range(1, len(name) + 1):
        for start in list(spelled):
            if end - start < len(name) and name[start:end] in parts:
                spelled.setdefault(end, [*spelled[start], name[start:end]])
    return spelled.get(len(name), [])


def product_reading(name: str, names: Collection[str]) -> str:
    """What else a name could mean, given the other names: xy is x*y, and sinx is sin(x). Empty if nothing."""
    parts = split_name(name, {*names, *CONSTANTS})
    if any(part in names for part in parts):
        return "*".join(parts)
    calls = ((f, name[len(f) :]) for f in VOCABULARY if name.startswith(f))
    return next((f"{f}({rest})" for f, rest in calls if rest in names or rest in _USUAL_VARIABLES), "")
