"""Compile the machine code once, keep it in the user's cache, and load it."""

from __future__ import annotations

import contextlib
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


def _source_key() -> str:
    digest = hashlib.sha256()
    for path in (_HERE / "layout.py", _HERE / "compiler.py", Path(__file__), *sorted(_HERE.glob("native/*.py"))):
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:24]


def _cache_file() -> Path:
    import llvmlite

    host = hashlib.sha256(repr((_processor(), llvmlite.__version__)).encode()).hexdigest()[:16]
    return _cache_folder() / f"kernel-{_source_key()}-{host}.bin"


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
    print("cara: compiling the search kernel for this machine; this happens once and takes some seconds.", file=sys.stderr)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment |= {"NUMBA_OPT": "0", "PYTHONPATH": os.pathsep.join([str(_HERE.parents[1]), *filter(None, sys.path)])}
    command = [sys.executable, "-P", "-m", "cara_zeros.kernel.compiler"]
    finished = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if finished.returncode != 0:
        raise RuntimeError("the kernel could not be compiled:\n" + finished.stderr.decode(errors="replace"))
    return finished.stdout


def is_loaded() -> bool:
    """Whether the machine code is in this process."""
    return bool(_loaded)


def is_compiled() -> bool:
    """Whether the machine code is in this process or in the cache on disk."""
    return is_loaded() or (any(_cache_folder().glob(f"kernel-{_source_key()}-*")) and _cache_file().exists())


def load() -> Callable[[int, int], int]:
    """The kernel's entry, which takes a workspace's address and a request, and runs without the GIL."""
    with _lock:
        if not _loaded:
            import llvmlite.binding as llvm

            code = _read_cache()
            if code is None:
                code = _compile()
                _write_cache(code)
            engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
            engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            engine.finalize_object()
            prototype = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)
            _loaded.append((prototype(engine.get_function_address(ENTRY)), engine))
    return _loaded[0][0]
