"""The `kernel` decorator and the disk cache behind it."""

import atexit
import fcntl
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _fingerprint() -> str:
    """numba misses changes to a callee in another file, so any change to a kernel starts a new cache."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    target = [os.environ.get(name) for name in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")]
    digest.update(repr((__file__, numba.__version__, target)).encode())
    return digest.hexdigest()[:16]


def _cache_folder() -> Path:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(os.environ.get("FLOWSHOP_CACHE_DIR") or Path(user_cache, "flowshop"), _fingerprint())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        # A fresh private folder: the cache is executable code, so a shared one in /tmp will not do.
        private = tempfile.mkdtemp(prefix="flowshop-kernels-")
        atexit.register(shutil.rmtree, private, ignore_errors=True)
        folder = Path(private, folder.name)
        folder.mkdir()
    return folder


CACHE_FOLDER = _cache_folder()


def _compile(function: Function, **options: bool) -> Function:
    previous = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(CACHE_FOLDER)  # type: ignore[attr-defined]
    try:
        njit: Callable[..., Any] = numba.njit
        compiler = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
        return cast(Function, compiler(function))
    finally:
        numba.config.CACHE_DIR = previous  # type: ignore[attr-defined]


def kernel(function: Function) -> Function:
    """Compile on first use, keep the code on disk, and run without the GIL.

    Kernels work in their caller's arrays and allocate nothing. That lets them go without numba's
    runtime, whose atomic reference counts would otherwise cost more than the arithmetic.
    """
    compiled: Any = _compile(function, cache=True, _nrt=False)
    save = compiled._cache.save_overload

    def save_in_turn(*args: Any) -> None:
        # Two processes that add to one cache index at once could file code under the wrong types.
        with open(CACHE_FOLDER / "lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            save(*args)

    compiled._cache.save_overload = save_in_turn
    return cast(Function, compiled)


def subroutine(function: Function) -> Function:
    """Called from kernels only. Without an entry from Python it compiles faster."""
    return _compile(function, no_cpython_wrapper=True, _nrt=False)


def inline(function: Function) -> Function:
    """A subroutine that is merged into its callers."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True, _nrt=False)
