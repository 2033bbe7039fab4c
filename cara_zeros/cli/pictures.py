"""The option --plot."""

import os
from typing import Any

from cara import InvalidInput
from cara.formulas import shown
from cara_zeros.bifurcation import DiagramSurvey
from cara_zeros.cycles import CycleSurvey
from cara_zeros.equilibria import EquilibriumSurvey
from cara_zeros.solving import SolutionSurvey
from cara_zeros.zero_set import Survey

_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps", ".webp", ".tif", ".tiff")


def prepare_picture(path: str | None) -> None:
    """Refuse before a long search what could not be drawn after it."""
    if path is None:
        return
    from cara_zeros.plot import require_matplotlib

    if not path.lower().endswith(_SUFFIXES):
        raise InvalidInput(f"--plot {shown(path, 200)}: the name must end in one of {', '.join(_SUFFIXES)}")
    if os.path.isdir(path) or not os.access(os.path.dirname(path) or ".", os.W_OK):
        raise InvalidInput(f"--plot {shown(path, 200)}: no file can be written there")
    require_matplotlib()


def save_picture(path: str, survey: Survey | SolutionSurvey | CycleSurvey, *, portrait: bool) -> None:
    """Draw the zeros, or the phase portrait."""
    from cara_zeros.plot import plot_portrait, plot_zeros

    if isinstance(survey, CycleSurvey) or (portrait and isinstance(survey, Survey | EquilibriumSurvey)):
        figure = plot_portrait(survey)
    else:
        figure = plot_zeros(survey)
    _save(path, figure)


def save_diagram(path: str, found: DiagramSurvey, variable: str | None) -> None:
    """Draw a variable against the parameter."""
    from cara_zeros.plot import plot_diagram

    _save(path, plot_diagram(found, variable))


def _save(path: str, figure: Any) -> None:
    try:
        figure.savefig(path)
    except OSError as error:
        raise InvalidInput(f"{shown(path, 200)} cannot be written: {error.strerror or error}") from None
