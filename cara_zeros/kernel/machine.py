"""Compile the machine code once, keep it in the user's cache, and load it."""

import ctypes
import functools
import hashlib
import os
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from cara_zeros.kernel.host import UnavailableError, require_standard_arithmetic, say

ENTRY = "cara_kernel"
LONGEST_COMPILE = 900  # seconds
_HERE = Path(__file__).parent
_DIGEST_SIZE = hashlib.sha256().digest_size
_IN_COMPILER = "CARA_COMPILING"
_lock = threading.Lock()
_llvm_lock = threading.RLock()  # held only briefly, so a fork can wait for it, and finds LLVM's own locks free
_loaded: list[tuple[Callable[[int, int], int], object]] = []  # the function, and the owner of its memory
_failures: list[str] = []


def _after_fork() -> None:
    """The thread that was compiling, if any, is not in the child."""
    global _lock
    _lock = threading.Lock()
    _llvm_lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_llvm_lock.acquire, after_in_parent=_llvm_lock.release, after_in_child=_after_fork)


@functools.cache
def _processor() -> tuple[str, str, str]:
    with _llvm_lock:
        try:
            import llvmlite.binding as llvm
        except (ImportError, OSError) as error:
            raise UnavailableError(f"llvmlite cannot be loaded: {error}") from error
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
    """A digest of all the kernel's sources as they are in their folder or zip file now; "" if they cannot be read."""
    root: Any = _HERE
    try:
        if not root.is_dir():
            from importlib.resources import files

            root = files("cara_zeros.kernel")
        paths = sorted([*root.iterdir(), *(root / "native").iterdir()], key=str)
        sources = [path.read_bytes() for path in paths if re.fullmatch(r"\w+\.py", path.name)]
    except (OSError, ValueError):
        return ""
    digests = b"".join([hashlib.sha256(source).digest() for source in sources])
    return hashlib.sha256(digests).hexdigest()[:24] if sources else ""


# Taken at import: after an upgrade under a running process, new code would misread the old workspace.
VERSION = source_key()


def _cache_file() -> Path:
    processor = _processor()
    host = hashlib.sha256(repr((processor, sys.modules["llvmlite"].__version__)).encode()).hexdigest()[:16]
    return _cache_folder() / f"kernel-{VERSION}-{host}.bin"


def sealed(code: bytes) -> bytes:
    """Machine code behind a digest of itself, and of the version and processor that it is for."""
    return hashlib.sha256(_cache_file().name.encode() + code).digest() + code


def _unsealed(stored: bytes) -> bytes | None:
    """LLVM crashes on anything but whole object code, so nothing reaches it that the compiler has not sealed."""
    code = stored[_DIGEST_SIZE:]
    return code if sealed(code) == stored else None


def _read_cache() -> bytes | None:
    try:
        return _unsealed(_cache_file().read_bytes()) if _cache_file().is_file() else None
    except OSError:
        return None


def _write_cache(code: bytes) -> None:
    target = _cache_file()
    try:
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            draft = Path(folder, target.name)
            draft.write_bytes(sealed(code))
            draft.replace(target)
    except OSError as error:
        say(
            f"cara: cannot keep the compiled kernel in {target.parent} ({error.strerror}); "
            "set CARA_CACHE_DIR to another folder, which can be written."
        )


def _interpreter() -> str:
    """In a frozen or embedding application `sys.executable` is that application, which must not be started again."""
    if _IN_COMPILER in os.environ:
        raise UnavailableError("this process was started by the kernel's compiler")
    names = [os.path.basename(path) for path in (sys.executable or "", os.path.realpath(sys.executable or "/"))]
    if getattr(sys, "frozen", False) or "__compiled__" in globals() or "python" not in " ".join(names).lower():
        raise UnavailableError("this application has no Python interpreter to compile it with")
    return sys.executable


def _compile() -> bytes:
    command = [_interpreter(), "-P", "-W", "ignore", "-m", "cara_zeros.kernel.compiler"]
    paths = os.pathsep.join(map(str, [_HERE.parents[1], *filter(None, sys.path)]))
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment |= {"NUMBA_OPT": "0", "PYTHONPATH": paths, _IN_COMPILER: "1"}
    say("cara: compiling the search kernel for this machine. It takes about 25 s, this once.")
    try:
        done = subprocess.run(
            command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=LONGEST_COMPILE
        )
    except (OSError, RuntimeError, subprocess.TimeoutExpired) as error:
        raise UnavailableError(f"the compiler could not be run: {error}") from error
    # Whatever else is loaded into that process may print too.
    if not (found := re.search(rb"<%b>((?:[0-9a-f]{2})*)</>" % ENTRY.encode(), done.stdout)):
        last_words = done.stderr.decode(errors="replace").strip().splitlines()[-1:] or [f"status {done.returncode}"]
        raise UnavailableError(f"the compiler failed: {last_words[0]}")
    if (code := _unsealed(bytes.fromhex(found[1].decode()))) is None:
        raise UnavailableError("the compiler saw other sources or another processor; after an upgrade, restart Python")
    return code


def object_code() -> bytes:
    """The machine code from the cache, after compiling it if need be."""
    code = _read_cache()
    if code is None:
        code = _compile()
        _write_cache(code)
    return code


def _linked() -> tuple[Callable[[int, int], int], object]:
    if not VERSION:
        raise UnavailableError("its sources cannot be read")
    _processor()
    import llvmlite.binding as llvm

    try:
        with _llvm_lock:
            llvm.check_jit_execution()
        code = object_code()
        with _llvm_lock:
            engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
            engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            engine.finalize_object()
            address = engine.get_function_address(ENTRY)
    except (OSError, RuntimeError) as error:
        raise UnavailableError(f"machine code cannot be loaded: {error}") from error
    return ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)(address), engine


def is_loaded() -> bool:
    """Whether the machine code is in this process."""
    return bool(_loaded)


def is_compiled() -> bool:
    """Whether the machine code is in this process or in the cache on disk."""
    try:  # the exact name needs LLVM, which is slow to import
        return is_loaded() or (any(_cache_folder().glob(f"kernel-{VERSION}-*")) and _read_cache() is not None)
    except (OSError, UnavailableError):
        return False


def load() -> Callable[[int, int], int]:
    """The kernel's entry, which takes a workspace's address and a request, and runs without the GIL.

    Raises:
        UnavailableError: It cannot be compiled or loaded, which is tried once; or its error bounds would not hold in
            this thread.
    """
    require_standard_arithmetic()
    with _lock:
        if not _loaded and not _failures:
            try:
                _loaded.append(_linked())
            except UnavailableError as error:
                _failures.append(str(error))
    if not _loaded:
        raise UnavailableError(_failures[0])
    return _loaded[0][0]


def is_compiling() -> bool:
    """Whether `load` would have to wait for a compile. If so, that goes on in another thread from now on."""

    def load_quietly() -> None:
        with suppress(UnavailableError):  # the next `load` raises it again
            load()

    require_standard_arithmetic()
    if _failures or is_compiled():
        return False
    if not _lock.locked():
        threading.Thread(target=load_quietly, name="cara-compile").start()
    return True
