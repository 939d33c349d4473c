"""The `kernel` decorator and the disk cache behind it."""

import fcntl
import gc
import logging
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.extending import overload

from flowshop.runtime import stopwatch
from flowshop.solver.kernels.cache_folder import find_cache_folder
from flowshop.solver.kernels.compiler import KERNEL, SUBROUTINE

log = logging.getLogger(__name__)

Function = TypeVar("Function", bound=Callable[..., Any])

CACHE_FOLDER = find_cache_folder()


class _Locator(caching.UserProvidedCacheLocator):
    """numba's own locators reject a folder that cannot be written, even if it holds every kernel."""

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_Locator":
        return cls(py_func, py_file)


class _SafeCache:
    """numba's cache of one kernel. Trouble with its files costs the time to compile, but never a job."""

    def __init__(self, cache: Any, folder: Path) -> None:
        self._cache, self._folder = cache, folder
        self.cache_path = cache.cache_path

    def load_overload(self, *args: Any) -> Any:
        try:
            return self._cache.load_overload(*args)
        except Exception as error:  # Unpickling a damaged file can raise anything.
            log.warning("A kernel in %s is damaged (%r), and is compiled again.", self.cache_path, error)
        with suppress(OSError), self._in_turn():
            for file in Path(self.cache_path).glob(f"{self._cache._impl.filename_base}.*"):
                file.unlink()
        return None

    def save_overload(self, *args: Any) -> None:
        if not os.access(self._folder, os.W_OK):  # As in an image, whose warming up did not need these types.
            return
        try:
            with self._in_turn():
                self._cache.save_overload(*args)
        except Exception as error:
            log.warning("Cannot keep a kernel in %s (%s). It will be compiled again.", self.cache_path, error)

    @contextmanager
    def _in_turn(self) -> Iterator[None]:
        """Two processes that add to one index at once could file code under the wrong types."""
        with (self._folder / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield


def _compile(function: Function, **options: Any) -> Function:
    config: Any = numba.config
    previous = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(CACHE_FOLDER), f"{__name__}._Locator"
    try:
        njit: Callable[..., Any] = numba.njit
        compiler = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
        return cast(Function, compiler(function))
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = previous


@contextmanager
def _compiling() -> Iterator[None]:
    """Keep compiling or loading a kernel, and collecting its garbage, out of the time limits.

    numba makes many lasting objects. Freezing and unfreezing moves them to the collector's oldest generation
    without counting them as new there, which would set off a slow full collection in the middle of a search.
    """
    collecting = gc.isenabled()
    gc.disable()
    with stopwatch.paused():
        try:
            yield
        finally:
            if collecting:
                gc.collect(0)
                was_frozen = gc.get_freeze_count()
                gc.freeze()
                if not was_frozen:
                    gc.unfreeze()
                gc.enable()


def kernel(function: Function) -> Function:
    """Compile on first use, keep the code on disk, and run without the GIL.

    Kernels work in their caller's arrays and allocate nothing. That lets them go without numba's
    runtime, whose atomic reference counts would otherwise cost more than the arithmetic.
    """
    compiled: Any = _compile(function, cache=CACHE_FOLDER is not None, **KERNEL)
    compiled.compile = _compiling()(compiled.compile)
    if CACHE_FOLDER is not None:
        compiled._cache = _SafeCache(compiled._cache, CACHE_FOLDER)
    return cast(Function, compiled)


def subroutine(function: Function) -> Function:
    """Called from kernels only. Without an entry from Python it compiles faster."""
    return _compile(function, **SUBROUTINE)


def inline(function: Function) -> Function:
    """A subroutine that is merged into its callers."""
    return _compile(function, forceinline=True, **SUBROUTINE)


def by_type(modules: Mapping[type, ModuleType], name: str) -> Callable[..., Any]:
    """A method for kernels: the function `name` from the module that goes with its first argument's type."""

    def method(first: Any, *args: Any) -> Any:
        raise TypeError(f"{name} can only be called from a kernel")

    options: Any = {"forceinline": True, **SUBROUTINE}

    @overload(method, strict=False, jit_options=options)
    def choose(first: Any, *args: Any) -> Callable[..., Any]:
        return getattr(modules[first.instance_class], name).py_func

    return method
