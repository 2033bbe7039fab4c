"""Timing the `ibexsolve` that is on PATH."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple


class Verdict(NamedTuple):
    """Its own figure for the CPU time, which leaves out parsing. `count` is None if it left boxes undecided."""

    seconds: float
    count: int | None
    timed_out: bool


def is_installed():
    return shutil.which("ibexsolve") is not None


def minibex(case):
    if case.path:
        return case.path.read_text()
    variables = [f"{name} in [{lo}, {hi}];" for name, (lo, hi) in case.box.items()]
    spelt = [re.sub(r"\blog\b", "ln", equation.replace("**", "^")) for equation in case.equations]
    constraints = [f"{equation};" if "=" in equation else f"{equation} = 0;" for equation in spelt]
    return "\n".join(["Variables", *variables, "Constraints", *constraints, "end", ""])


def solve(case, seconds):
    """Its verdict, or None if it gave none."""
    with tempfile.TemporaryDirectory() as folder:  # it writes a file beside its input
        path = Path(folder, "system.bch")
        path.write_text(minibex(case))
        command = ["ibexsolve", path, f"--eps-min={case.eps_min}", f"--timeout={seconds}"]
        try:
            output = subprocess.run(command, capture_output=True, text=True, timeout=60 + 10 * seconds).stdout
        except subprocess.TimeoutExpired:  # it looks at its clock only between boxes
            return None
    used = re.search(r"cpu time used:\s*(\S+)s", output)
    if used is None:
        return None
    boxes = {kind: int(number) for kind, number in re.findall(r"number of (\w+) boxes:\s*(\d+)", output)}
    count, timed_out = boxes.pop("solution", 0), "time limit" in output
    return Verdict(float(used[1]), None if timed_out or any(boxes.values()) else count, timed_out)
