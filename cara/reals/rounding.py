"""Telling the user that a number was rounded."""

import inspect
import warnings

from cara.errors import ComputedFloatWarning

_LIBRARIES = ("cara", "cara_zeros", "contextlib", "sympy")


def warn_of_rounding(message: str) -> None:
    """Give a `ComputedFloatWarning` that points to the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ComputedFloatWarning, stacklevel=level)
