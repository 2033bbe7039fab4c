"""Single measurements. Each runs in a fork of the warm process, so that its peak memory is its own."""

import contextlib
import json
import math
import multiprocessing
import os
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple
from unittest import mock

from cara import Undecided, effort
from cara_zeros import cli, solve, zeros


class Run(NamedTuple):
    """`seconds` is CPU time, and `count` is None if it was not proven."""

    count: int | None
    boxes: int
    seconds: float
    elapsed: float
    megabytes: float


def in_forks(function, *arguments, copies=1):
    """The results of some copies of a call, all at once."""
    with ProcessPoolExecutor(copies, multiprocessing.get_context("fork")) as pool:
        return [future.result() for future in [pool.submit(function, *arguments) for _ in range(copies)]]


def _peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def count_once(case, limit, workers=1):
    """`zeros(f).count` for a newly parsed f."""
    f, count = case.parse(), None
    start, begun = time.process_time(), time.perf_counter()
    with effort(seconds=limit, workers=workers), contextlib.suppress(Undecided):
        found = zeros(f)
        count = found.count
    seconds, elapsed = time.process_time() - start, time.perf_counter() - begun
    with effort(seconds=0):
        return Run(count, found.survey().boxes, seconds, elapsed, _peak_megabytes())


def count_at_best(case, limit):
    """The best of up to five runs, as many as begin within half a second."""
    runs = [count_once(case, limit)]
    while len(runs) < 5 and sum(run.seconds for run in runs) < 0.5:
        runs.append(count_once(case, limit))
    return min(runs, key=lambda run: run.seconds)


def solve_at_best(case, limit):
    """The count of `solve` on the same box, and its least CPU time in three runs."""
    runs = []
    for _ in range(3):
        f, start = case.parse(), time.process_time()
        with effort(seconds=limit, workers=1):
            runs.append((solve(f).count, time.process_time() - start))
    return min(runs)


def report_on_sine(end):
    """The count, CPU time and added memory of the command's JSON report, with cubes, for sin x on [1, end]."""
    arguments = ["find", "sin(x)", "--box", f"x=1:{end}", "--json", "--workers", "1", "--timeout", "600"]
    with tempfile.TemporaryFile("w+") as output:
        start, before = time.process_time(), _peak_megabytes()
        with contextlib.redirect_stdout(output):
            cli.main(arguments)
        seconds, megabytes = time.process_time() - start, _peak_megabytes() - before
        output.seek(0)
        return json.load(output)["count"], seconds, megabytes


def report_after_ctrl_c(command, end):
    """The CPU time of the report after a Ctrl-C that comes once all zeros of sin x on [1, end] are found."""

    def press(progress):
        if progress.found >= int(end / math.pi) and not pressed:
            pressed.append(time.process_time())
            signal.raise_signal(signal.SIGINT)

    pressed = []
    bar = mock.patch("cara_zeros.cli.run.progress_bar", return_value=contextlib.nullcontext(press))
    with (
        bar,
        open(os.devnull, "w") as nowhere,
        contextlib.redirect_stdout(nowhere),
        contextlib.redirect_stderr(nowhere),
    ):
        cli.main([*command.split(), "sin(x)", "--box", f"x=1:{end}", "--workers", "1"])
    return time.process_time() - pressed[0]


def delay_of_stopping(case, workers, by_signal):
    """The time from the limit, or from Ctrl-C, until the survey of what was proven is there."""
    found, start = zeros(case.parse()), time.perf_counter()
    if by_signal:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(2, signal.raise_signal, [signal.SIGINT]).start()
    try:
        with effort(seconds=60 if by_signal else 2, workers=workers):
            found.survey()
    except KeyboardInterrupt:
        with effort(seconds=0):
            found.survey()
    return time.perf_counter() - start - 2


def start_up():
    """The CPU times of a new process that loads the kernel: with an empty cache, and then with that cache."""
    script = "import cara_zeros; from cara_zeros.kernel import machine; machine.load()"
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(2):
            before = sum(os.times()[2:4])
            environment = os.environ | {"CARA_CACHE_DIR": cache}
            subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, check=True)
            yield sum(os.times()[2:4]) - before
