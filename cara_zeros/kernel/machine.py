"""Compile the machine code once, keep it in the user's cache, and load it."""

from __future__ import annotations

import ctypes
import functools
import hashlib
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

ENTRY = "cara_kernel"
_HERE = Path(__file__).parent
_DIGEST_SIZE = hashlib.sha256().digest_size
_lock = threading.Lock()
_loaded: list[tuple[Callable[[int, int], int], object]] = []  # the function, and the owner of its memory
_failures: list[str] = []


class UnavailableError(Exception):
    """The kernel cannot run here."""


@functools.cache
def _processor() -> tuple[str, str, str]:
    import llvmlite.binding as llvm

    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def target_machine() -> Any:
    """LLVM's description of this processor."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, name, features = _processor()
    relocation = "static" if triple.startswith("x86") else "pic" if triple.startswith("p") else "default"
    target = llvm.Target.from_triple(triple)
    return target.create_target_machine(name, features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


def _cache_folder() -> Path:
    if chosen := os.environ.get("CARA_CACHE_DIR"):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    return Path(base, "cara")


def source_key() -> str:
    """A digest of all the kernel's sources as they are on disk now, or "" if they are not plain files."""
    sources = sorted([*_HERE.glob("*.py"), *_HERE.glob("native/*.py")])
    digests = b"".join([hashlib.sha256(path.read_bytes()).digest() for path in sources])
    return hashlib.sha256(digests).hexdigest()[:24] if sources else ""


# Taken at import: after an upgrade under a running process, new code would misread the old workspace.
VERSION = source_key()


def _cache_file() -> Path:
    import llvmlite

    host = hashlib.sha256(repr((_processor(), llvmlite.__version__)).encode()).hexdigest()[:16]
    return _cache_folder() / f"kernel-{VERSION}-{host}.bin"


def _read_cache() -> bytes | None:
    try:
        stored = _cache_file().read_bytes()
    except OSError:
        return None
    digest, code = stored[:_DIGEST_SIZE], stored[_DIGEST_SIZE:]
    return code if hashlib.sha256(code).digest() == digest else None


def _write_cache(code: bytes) -> None:
    target = _cache_file()
    try:
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            draft = Path(folder, target.name)
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            draft.replace(target)
    except OSError as error:
        print(
            f"cara: cannot keep the compiled kernel in {target.parent} ({error.strerror}); "
            "set CARA_CACHE_DIR to a writable folder.",
            file=sys.stderr,
        )


def _compile() -> bytes:
    print("cara: compiling the search kernel for this machine. It takes about 20 s, this once.", file=sys.stderr)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment |= {"NUMBA_OPT": "0", "PYTHONPATH": os.pathsep.join([str(_HERE.parents[1]), *filter(None, sys.path)])}
    command = [sys.executable or "python3", "-P", "-m", "cara_zeros.kernel.compiler", VERSION]
    try:
        return subprocess.run(
            command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=True
        ).stdout
    except subprocess.CalledProcessError as error:
        last_words = error.stderr.decode(errors="replace").strip().splitlines()[-1:] or [f"status {error.returncode}"]
        raise UnavailableError(f"the compiler failed: {last_words[0]}") from error
    except OSError as error:
        raise UnavailableError(f"the compiler could not be started: {error}") from error


def object_code() -> bytes:
    """The machine code from the cache, after compiling it if need be. A compile that failed is not tried again."""
    code = _read_cache()
    if code is None:
        if _failures:
            raise UnavailableError(_failures[0])
        try:
            code = _compile()
        except UnavailableError as error:
            _failures.append(str(error))
            raise
        _write_cache(code)
    return code


def _has_standard_arithmetic() -> bool:
    """Whether this thread rounds to nearest and keeps subnormals. Other compiled libraries may change either."""
    tiny, ulp = sys.float_info.min, sys.float_info.epsilon
    return tiny / 4 * 4 == tiny and 1 + ulp / 4 == 1 and 1 + ulp * 0.75 > 1


def is_loaded() -> bool:
    """Whether the machine code is in this process."""
    return bool(_loaded)


def is_compiled() -> bool:
    """Whether the machine code is in this process or in the cache on disk."""
    try:  # the exact name needs LLVM, which is slow to import
        return is_loaded() or (any(_cache_folder().glob(f"kernel-{VERSION}-*")) and _cache_file().exists())
    except OSError:
        return False


def load() -> Callable[[int, int], int]:
    """The kernel's entry, which takes a workspace's address and a request, and runs without the GIL.

    Raises:
        UnavailableError: It cannot be compiled, or its error bounds would not hold in this thread.
    """
    if not _has_standard_arithmetic():
        raise UnavailableError("some library has changed how the processor rounds")
    with _lock:
        if not _loaded:
            import llvmlite.binding as llvm

            code = object_code()
            engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
            engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            engine.finalize_object()
            prototype = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)
            _loaded.append((prototype(engine.get_function_address(ENTRY)), engine))
    return _loaded[0][0]
