"""What outside programs may rely on."""

import ast
import importlib
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import cara
import cara_zeros

PROMISED = {
    cara: "Box C1Function Polynomial Real Undecided cos effort exp hausdorff_distance integral limit maximum minimum "
    "pi sin sqrt",
    cara_zeros: "algorithm_e derivative_bound equilibria linearization_radii survey zeros",
}


@pytest.mark.parametrize("package", PROMISED, ids=lambda package: package.__name__)
def test_the_promised_names_are_public(package):
    assert set(PROMISED[package].split()) <= set(package.__all__)


@pytest.mark.parametrize("package", PROMISED, ids=lambda package: package.__name__)
def test_every_public_name_exists(package):
    layers = [layer.name for layer in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")]
    modules = [package, *(importlib.import_module(name) for name in layers if not name.endswith("__main__"))]
    missing = [(m.__name__, name) for m in modules for name in getattr(m, "__all__", ()) if not hasattr(m, name)]
    assert missing == []


def test_cara_zeros_uses_only_the_public_interface_of_cara():
    private = [
        f"{path.name}: {node.module}.{alias.name}"
        for path in Path(cara_zeros.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "cara"
        for alias in node.names
        if alias.name not in getattr(importlib.import_module(node.module), "__all__", ())
    ]
    assert private == []


@pytest.mark.parametrize("package", PROMISED, ids=lambda package: package.__name__)
def test_no_regular_expression_repeats_a_group_possessively(package):
    """Before Python 3.11.5, (?:ab?c)*+ matches all of "aca", and a reader loses text. (?>(?:ab?c)*) is right."""
    possessive = re.compile(r"(?<!\\)\)([*+?]|\{+[0-9,]+\}+)\+")
    sources = Path(package.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if possessive.search(path.read_text(encoding="utf-8"))] == []


def test_importing_loads_no_heavy_library():
    heavy = {"cara.testing", "click", "dask", "hypothesis", "lark", "llvmlite", "matplotlib", "numba", "rich", "sympy"}
    code = "import sys, cara, cara_zeros; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "cara_zeros" in loaded
    assert heavy.isdisjoint(loaded)
