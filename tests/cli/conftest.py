"""The command, run in this process, in a copy of the examples."""

import io
import json
import shlex
import shutil
import sys
from typing import NamedTuple

import pytest

from cara_zeros.cli import main
from support.pages import DOCS


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def report(self):
        return json.loads(self.out)

    @property
    def prose(self):
        """The standard output, without its layout."""
        return " ".join(self.out.split())


@pytest.fixture(autouse=True)
def _among_the_examples(tmp_path, monkeypatch):
    shutil.copytree(DOCS / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys, monkeypatch):
    def run(line, stdin=""):
        """`stdin` is text, or a binary file."""
        source = io.BytesIO(stdin.encode()) if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(source))
        return Result(main(shlex.split(line)), *capsys.readouterr())

    return run
