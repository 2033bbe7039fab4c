"""Make every picture in docs/pictures: python docs/scripts/pictures.py

Each is drawn by the code that stands just above it, in a lesson or in docs/pictures.md.
"""

import ast
from collections.abc import Iterator
from contextlib import chdir, redirect_stdout, suppress
from io import BytesIO, StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

from matplotlib import pyplot
from matplotlib.figure import Figure
from notebooks import DOCS, LESSONS, RAISES, cells
from PIL import Image

from cara import CaraError

_COLOURS = 128


def _value(source: str, namespace: dict[str, Any], page: Path) -> object:
    """Run a cell as a notebook does, and give the value of its last statement."""
    module = ast.parse(source)
    namespace["_"] = None
    if module.body and isinstance(last := module.body[-1], ast.Expr):
        module.body[-1] = ast.Assign([ast.Name("_", ast.Store())], last.value)
    exec(compile(ast.fix_missing_locations(module), page, "exec"), namespace)  # noqa: S102
    return namespace["_"]


def _figures(page: Path) -> Iterator[tuple[str, Figure]]:
    """Run all cells of a page, and give its pictures with their file names."""
    namespace: dict[str, Any] = {"__name__": "__main__"}
    for cell in cells(page):
        if cell.cell_type == "code":
            expected = [CaraError] if RAISES in cell.metadata.get("tags", ()) else []
            with suppress(*expected):
                value = _value(cell.source, namespace, page)
            if "picture" in cell.metadata:
                yield cell.metadata.picture, value if isinstance(value, Figure) else pyplot.figure(1)
            pyplot.close("all")


def make_pictures(directory: Path) -> None:
    """Write them as PNG files with few colours, which keeps them small."""
    pyplot.switch_backend("agg")
    pyplot.close("all")
    with TemporaryDirectory() as scratch, chdir(scratch), redirect_stdout(StringIO()), patch.object(pyplot, "show"):
        for page in (DOCS / "pictures.md", *LESSONS):
            for name, figure in _figures(page):
                if not figure.axes:
                    raise ValueError(f"{page}: the code above {name} draws nothing")
                figure.savefig(buffer := BytesIO(), dpi=110)
                image = Image.open(buffer).convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE)
                image.save(directory / name)


if __name__ == "__main__":
    make_pictures(DOCS / "pictures")
