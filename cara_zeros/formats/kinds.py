"""The format of a file, from its name or else from its text."""

import re

from cara import InvalidInput
from cara.formulas import Passage

MODELS = ("SBML", "Antimony")
_ENDINGS = {".toml": "TOML", ".bch": "Minibex", ".mbx": "Minibex", ".ant": "Antimony", ".antimony": "Antimony"}
_NAME = r"[A-Za-z_]\w*+"
_SIGNS = {
    "SBML": r"\A\s*+<",
    "Minibex": r"^[ \t]*+(?i:constraints)\b(?![ \t]*+=)",
    "TOML": r"^[ \t]*+[\"']?equations[\"']?[ \t]*+=",
    "XPP": rf"^[ \t]*+(?i:(?:par|param|init|aux)[ \t]++{_NAME}[ \t]*+=|done[ \t]*+$|@[ \t]++\w++=)",
    "msolve": rf"\A\s*+{_NAME}(?>(?:[ \t]*+,[ \t]*+{_NAME})*)[ \t,]*+\n[ \t]*+\d++[ \t]*+\n",
    "PHCpack": r"\A\s*+\d++(?:[ \t]++\d++)?[ \t]*+\n[^;=]*+;",
    "Antimony": rf"[-=]>|^[ \t]*+(?:(?:model|species|compartment)[ \t]++[*$]?{_NAME}|{_NAME}[ \t]*+'[ \t]*+=)",
}
_FOREIGN = {".ode": "XPP", ".ms": "msolve", ".phc": "PHCpack"}


def kind_of(name: str, passage: Passage) -> str:
    """One of "TOML", "Minibex" and the `MODELS`.

    Raises:
        InvalidInput: For the format of another program.
    """
    ending = "." + name.lower().rpartition(".")[2]
    if ending in _ENDINGS:
        return _ENDINGS[ending]
    kind = next((kind for kind, sign in _SIGNS.items() if re.search(sign, passage.text, re.MULTILINE)), None)
    if kind not in ("SBML", "Minibex", "TOML"):
        kind = _FOREIGN.get(ending) or ("SBML" if ending in (".xml", ".sbml") else kind)
    if kind in _FOREIGN.values():
        example = """equations = ["x' = y", "y' = -x"]""" if kind == "XPP" else """equations = ["x^2 = 2", "x*y = 1"]"""
        raise InvalidInput(
            f"{passage.title} is in the format of {kind}, which cara does not read. It reads SBML, Antimony, Minibex, "
            f"and system files with a line such as\n  {example}"
        )
    return kind or "TOML"
