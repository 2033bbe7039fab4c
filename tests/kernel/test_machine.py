"""Compiling the machine code, its cache, and doing without it."""

import ctypes
import ctypes.util
import os
import platform
import shutil
import subprocess
import sys

import pytest

from cara_zeros.kernel import machine
from support.kernel_rules import sweep, system


@pytest.fixture
def compiles(monkeypatch, tmp_path):
    """A process that has loaded nothing, with an empty cache. Compiling is replaced by a count."""
    code, calls = machine.object_code(), []
    monkeypatch.setenv("CARA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(machine, "_loaded", [])
    monkeypatch.setattr(machine, "_compile", lambda: calls.append(1) or code)
    monkeypatch.setattr(machine, "_failures", [])
    return calls


def test_the_kernel_is_compiled_once(compiles):
    assert not machine.is_compiled()
    machine.object_code()
    assert machine.is_compiled()
    assert not machine.is_loaded()
    machine.load()
    assert machine.is_loaded()
    assert len(compiles) == 1


def test_a_damaged_cache_is_replaced(compiles, tmp_path):
    code = machine.object_code()
    (stored,) = (tmp_path / "cache").iterdir()
    stored.write_bytes(stored.read_bytes()[:-100])
    assert machine.object_code() == machine.object_code() == code
    assert len(compiles) == 2


def test_a_cache_that_cannot_be_written_is_named_and_does_no_harm(compiles, tmp_path, capsys):
    (tmp_path / "cache").write_text("a file is in the way")
    machine.load()
    assert machine.is_loaded()
    assert "CARA_CACHE_DIR" in capsys.readouterr().err


def test_a_change_in_any_source_is_noticed_by_the_next_process_and_not_by_this(compiles, tmp_path, monkeypatch):
    sources = shutil.copytree(machine._HERE, tmp_path / "kernel")
    monkeypatch.setattr(machine, "_HERE", sources)
    for path in sources.rglob("*.py"):
        machine.object_code()
        path.write_text(path.read_text() + "\n")
        assert machine.is_compiled()
        monkeypatch.setattr(machine, "VERSION", machine.source_key())
        assert not machine.is_compiled()


def test_running_the_kernel_imports_neither_numba_nor_numpy():
    machine.load()
    script = (
        "import sys; from cara_zeros.kernel import machine; assert 'llvmlite' not in sys.modules; machine.load();"
        "assert not {'numba', 'numpy'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stderr == b""


def test_processes_that_fill_the_cache_at_once_never_read_a_part_of_it(tmp_path):
    script = (
        "from cara_zeros.kernel import machine\n"
        "code = bytes(range(256)) * 1000\n"
        "for _ in range(40):\n"
        "    machine._write_cache(code)\n"
        "    assert machine._read_cache() == code"
    )
    environment = os.environ | {"CARA_CACHE_DIR": str(tmp_path / "new" / "cache")}
    rivals = [subprocess.Popen([sys.executable, "-c", script], env=environment, stderr=subprocess.PIPE) for _ in "ab"]
    assert [(rival.communicate()[1], rival.returncode) for rival in rivals] == [(b"", 0)] * 2
    assert len(list((tmp_path / "new" / "cache").iterdir())) == 1


@pytest.mark.parametrize("python", ["no-such-python", shutil.which("false") or "false"])
def test_a_compile_is_announced_and_if_it_fails_the_boxes_are_handed_back(python, monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("CARA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(machine, "_loaded", [])
    monkeypatch.setattr(machine, "_failures", [])
    monkeypatch.setattr(sys, "executable", python)
    for _ in range(2):
        with pytest.warns(UserWarning, match="without its compiled kernel"):
            result = sweep(system(lambda x: [x]), [[-1, 1]])
        assert (len(result.zeros), result.unsettled, result.pending) == (0, [[[-1, 1]]], [])
    assert capsys.readouterr().err.count("compiling the search kernel") == 1


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="the modes are those of x86")
@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00], ids=["down", "up", "to zero"])
def test_the_kernel_does_not_run_in_another_rounding_mode(mode):
    libm = ctypes.CDLL(ctypes.util.find_library("m"))
    libm.fesetround(mode)
    try:
        with pytest.raises(machine.UnavailableError, match="rounds"):
            machine.load()
    finally:
        libm.fesetround(0)
