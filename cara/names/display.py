"""Terms and small tables, for people: plain text in a terminal and HTML in a notebook."""

from fractions import Fraction
from itertools import islice

from attrs import frozen

from cara.arithmetic import ceil_log2, fraction_text, scaled_text

_DECIMALS = 12


def term_text(term: object, longest: int = 60) -> str:
    """A term on one line of at most `longest` characters. A number that is too long is rounded, and marked with ≈."""
    if isinstance(term, int | Fraction) and not isinstance(term, bool):
        text = fraction_text(term)
        return text if len(text) <= longest else f"≈ {_rounded(Fraction(term))}"
    if isinstance(term, tuple | list) and longest > 8:
        share = max(8, (longest - 4) // min(max(len(term), 1), 2))
        text = f"({', '.join(term_text(part, share) for part in islice(term, longest // 2))})"
    else:
        try:
            text = "(…)" if isinstance(term, tuple | list) else str(term)
        except ValueError:  # CPython's limit on the digits of an integer
            text = "a very long number"
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[: longest + 1])
    return text if len(text) <= longest else text[: longest - 1] + "…"


def cell_text(term: object) -> str:
    """A term for a table, where a fraction has room for its decimals beside it."""
    text = term_text(term, 72)
    if not isinstance(term, Fraction) or term.denominator == 1 or text.startswith("≈"):
        return text
    sign = "=" if 10**_DECIMALS % term.denominator == 0 and "e" not in _rounded(term) else "≈"
    return f"{text} {sign} {_rounded(term)}"


def _rounded(value: Fraction) -> str:
    size = ceil_log2(abs(value))
    exponent = 0 if -20 < size < 40 else (size - 1) * 30103 // 100000
    text = scaled_text(round(value * Fraction(10) ** (_DECIMALS - exponent)), _DECIMALS).rstrip("0").rstrip(".")
    return f"{text}e{exponent}" if exponent else text


@frozen(repr=False)
class Table:
    """Rows of text under a caption."""

    caption: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    def __repr__(self) -> str:
        lines = (self.columns, *self.rows) if self.rows else ()
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        body = ("  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
        return "\n".join((self.caption, *body))

    def _repr_html_(self) -> str:
        from html import escape

        def row(tag: str, cells: tuple[str, ...]) -> str:
            return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(c)}</{tag}>' for c in cells) + "</tr>"

        # Without these classes a notebook would typeset any text between two dollar signs.
        return (
            f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(self.caption)}</caption>'
            f"<thead>{row('th', self.columns)}</thead>"
            f"<tbody>{''.join(row('td', cells) for cells in self.rows)}</tbody></table>"
        )
