"""Runs the examples of a Markdown page, in order, in one namespace and in the current directory.

- A `pycon` block is a doctest.
- A `console` block has lines `$ command`, each followed by what it writes to standard output and error. A command goes
  on after a backslash, and `$?` is the status of the one before.
- A `python` block is executed.

In expected output `...` matches anything, blank lines need no marker, and spaces at the ends of lines do not count.
"""

import doctest
import os
import re
import subprocess
import sys
import traceback
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
ENVIRONMENT = {"COLUMNS": "100", "MPLBACKEND": "Agg", "NO_COLOR": "1", "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"}

_COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n", re.MULTILINE)
_BLANK_INSIDE_OUTPUT = re.compile(r"^(?=\n+(?!>>>|\n|\Z))", re.MULTILINE)
_NOT_A_COMMAND = (126, 127)


def pages():
    return [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def _trimmed(output):
    return "".join(line.rstrip() + "\n" for line in output.rstrip().splitlines())


class _Checker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        want = _trimmed(want.replace("<BLANKLINE>", ""))
        return super().check_output(want, _trimmed(got), optionflags | doctest.ELLIPSIS)


def _run_pycon(code, namespace, page, line):
    test = doctest.DocTestParser().get_doctest(_BLANK_INSIDE_OUTPUT.sub("<BLANKLINE>", code), {}, page, page, line)
    test.globs = namespace
    report = [] if test.examples else [f"{page}:{line}: a pycon block without a prompt"]
    doctest.DocTestRunner(_Checker(), verbose=False).run(test, out=report.append, clear_globs=False)
    return report


def _run_python(code, namespace, page, line):
    try:
        exec(compile("\n" * line + code, page, "exec"), namespace)  # noqa: S102
    except Exception:
        return [traceback.format_exc()]
    return []


def _run_console(code, namespace, page, line):
    before, *parts = _COMMAND.split(code)
    if before.strip() or not parts:
        return [f"{page}:{line}: a console block must begin with '$ '"]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
    report, status = [], 0
    for command, want in zip(parts[::2], parts[1::2], strict=True):
        done = subprocess.run(
            ["bash", "-c", f"(exit {status}); {command}"],
            env={**os.environ, **ENVIRONMENT, "PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=300,
        )
        status = done.returncode
        crashed = status in _NOT_A_COMMAND or "Traceback (most recent call last)" in done.stdout
        if crashed or not _Checker().check_output(want, done.stdout, 0):
            report.append(f"{page}:{line}: $ {command}\nExpected:\n{want}Got, with status {status}:\n{done.stdout}")
    return report


_RUNNERS = {"pycon": _run_pycon, "python": _run_python, "console": _run_console}


def failures(text, page):
    """A message for each example of the page that does not do what it shows."""
    namespace, report = {"__name__": "__main__"}, []
    for token in MarkdownIt().parse(text):
        if token.type in ("fence", "code_block"):
            language, line = token.info.partition(" ")[0], token.map[0] + 1
            if language in _RUNNERS:
                report += _RUNNERS[language](token.content, namespace, page, line)
            elif token.content.startswith((">>> ", "$ ")):
                report.append(f"{page}:{line}: this example is not run; mark its block as pycon or console")
    return report
