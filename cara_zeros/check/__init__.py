"""A second opinion on a claimed list of zeros. It shares only the arithmetic and the formulas with the searches."""

from cara_zeros.check.claims import Verdict, check

__all__ = ["Verdict", "check"]
