"""The command among signals, terminals, pipes and clusters."""

import io
import math
import os
import signal
import socket
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from cara.effort import Progress
from cara_zeros.cli import main, resources
from cara_zeros.cli.commands import answers, find

COMMAND = [sys.executable, "-m", "cara_zeros"]


def test_ctrl_c_gives_130_and_a_report_that_can_be_resumed(run, monkeypatch):
    def press(progress):
        if progress.found and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    pressed, handler = [], signal.getsignal(signal.SIGINT)
    monkeypatch.setattr("cara_zeros.cli.run.progress_bar", lambda: nullcontext(press))
    monkeypatch.setattr("cara_zeros.kernel.supports", lambda _: False)  # the kernel would end before it reports
    line = "find 'besselj(0, x)' --box 1:500 --json --digits 5"
    stopped = run(line)
    assert (stopped.status, stopped.report["status"]) == (130, "undecided")
    assert stopped.report["zeros"]
    assert signal.getsignal(signal.SIGINT) is handler
    resumed = run(line + " --resume -", stopped.out)
    assert resumed.report["count"] == math.floor(500 / math.pi + 1 / 4)  # zero k is near (k − 1/4)π


@pytest.mark.parametrize("command", ["find", "solve", "equilibria"])
def test_digits_that_are_missing_after_ctrl_c_are_not_put_down_to_the_time_limit(run, monkeypatch, command):
    monkeypatch.setattr("cara_zeros.cli.run.Run.interrupted", True)
    monkeypatch.setattr("cara_zeros.formats.request._HURRIED_SECONDS", 0)
    result = run(f"{command} 'cos(x) - x' --box 0:1 --digits 500 --json")
    assert (result.status, result.report["proven_count"]) == (130, 1)
    assert result.report["notes"] == ["Cancelled while refining the zeros."]


@pytest.mark.parametrize("command", ["find", "solve"])
def test_a_first_ctrl_c_while_the_report_is_written_loses_nothing(run, monkeypatch, command):
    monkeypatch.setattr(answers, "write_result", lambda text: signal.raise_signal(signal.SIGINT) or print(text))
    assert run(f"{command} x --json").report["count"] == 1


def test_a_second_ctrl_c_stops_at_once(run, monkeypatch):
    monkeypatch.setattr(resources, "_ECHO_SECONDS", -1)
    monkeypatch.setattr(find, "search", lambda *_: [signal.raise_signal(signal.SIGINT) for _ in range(2)])
    result = run("find x")
    assert (result.status, result.out, result.err.strip()) == (130, "", "Interrupted.")


@pytest.mark.parametrize(("terminal", "quiet", "drawn"), [(True, -1, True), (True, 60, False), (False, -1, False)])
def test_the_bar_is_drawn_only_on_a_terminal_and_in_a_long_run(terminal, quiet, drawn, monkeypatch):
    class Screen(io.StringIO):
        def isatty(self):
            return terminal

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen := Screen())
    monkeypatch.setattr(resources, "_QUIET_SECONDS", quiet)
    with resources.progress_bar() as show:
        if show:
            show(Progress(0.5, 1234, 7))
    assert ("1,234 found" in screen.getvalue()) == bool(screen.getvalue()) == drawn


def test_an_ascii_terminal_gets_plain_spellings(run, monkeypatch):
    monkeypatch.setattr(sys, "stdout", screen := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert run("find x α").status == 0
    assert b"\\u03b1 in [-1, 1]" in screen.buffer.getvalue()
    assert b"] x [" in screen.buffer.getvalue()


def test_closed_standard_input_is_bad_input(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", None)
    assert main(["find", "-"]) == main(["find", "--name", "-"]) == 2
    assert capsys.readouterr().err == "Error: standard input cannot be read: it is closed\n" * 2


def test_an_endless_name_ends_quietly_when_its_reader_leaves():
    with subprocess.Popen([*COMMAND, "name", "x"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"x"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no device that is always full")
def test_results_that_cannot_be_written_are_an_error(run, monkeypatch):
    with Path("/dev/full").open("w") as full:
        monkeypatch.setattr(sys, "stdout", full)
        result = run("find x")
    assert result.status == 2
    assert "cannot be written" in result.err


def test_a_small_system_loads_no_heavy_library():
    script = "import sys; from cara_zeros.cli import main; main(['find', 'x^2-1/4', 'y=x/3']); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.startswith(b"Exactly 2 zeros")
    assert not {b"numba", b"numpy", b"rich", b"matplotlib", b"sympy", b"distributed"} & set(done.stdout.split())


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_gives_the_same_report(run):
    distributed = pytest.importorskip("distributed")
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, silence_logs=100, **options) as cluster:
        there = run(f"find bratu.mbx --json --scheduler {cluster.scheduler_address}")
        assert cluster.workers[0].state.executed_count
    assert there.out == run("find bratu.mbx --json").out


def test_a_scheduler_that_does_not_answer_is_bad_input(run, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(resources, "_CONNECT_SECONDS", 0.1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        result = run(f"find x --scheduler tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert result.status == 2
    assert "no Dask scheduler answers" in result.err
