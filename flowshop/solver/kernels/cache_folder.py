"""Where compiled kernels are kept. They are executable code, so a stranger's folder is never read."""

import atexit
import hashlib
import logging
import os
import shutil
import stat
import sys
import tempfile
from pathlib import Path

import llvmlite
import numba
from numba.core.registry import cpu_target

log = logging.getLogger(__name__)

COMPLETE = "complete"  # The file that says that a folder holds every kernel.
_PACKAGE = Path(__file__).parents[2]
# The kernels, and the modules whose constants and types are compiled into them. A test checks the list.
COMPILED_SOURCES = (
    "solver/kernels/**/*.py",
    "solver/paper/*.py",
    "solver/shop.py",
    "time/clock.py",
    "arrays.py",
)


def find_cache_folder() -> Path | None:
    """A folder that is complete or can be written. None if not even a temporary one can be made."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    caches = Path(os.environ.get("FLOWSHOP_CACHE_DIR") or Path(user_cache, "flowshop"))
    name = _fingerprint()
    # The first name may be taken by another user of the same volume.
    for folder in (caches / name, caches / f"{name}-{os.geteuid()}"):
        try:
            return _opened(folder)
        except OSError as error:
            cause = error.strerror or str(error)
    log.warning(
        "Cannot keep compiled kernels in %s: %s. Every start compiles them again, "
        "until FLOWSHOP_CACHE_DIR names a folder of this user's that can be written.",
        caches,
        cause,
    )
    try:
        private = tempfile.mkdtemp(prefix="flowshop-kernels-")
    except OSError:
        return None
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    return _opened(Path(private, name))


def _fingerprint() -> str:
    """Changes whenever kernels must be compiled anew. numba itself misses a change in a callee's file."""
    digest = hashlib.sha256()
    for source in sorted(source for pattern in COMPILED_SOURCES for source in _PACKAGE.glob(pattern)):
        digest.update(os.fsencode(source) + source.read_bytes())
    processor = cpu_target.target_context.codegen().magic_tuple()
    python = (sys.implementation.cache_tag, sys.abiflags)
    digest.update(repr((python, numba.__version__, llvmlite.__version__, processor)).encode())
    return digest.hexdigest()[:16]


def _opened(folder: Path) -> Path:
    # Whoever owns the sources could change the code anyway.
    trusted = {0, os.geteuid(), _PACKAGE.stat().st_uid}
    folder.parent.mkdir(parents=True, exist_ok=True)
    if folder.parent.stat().st_uid not in trusted:
        raise PermissionError("it belongs to another user")
    folder.mkdir(mode=0o755, exist_ok=True)
    found = folder.lstat()
    if found.st_uid not in trusted or found.st_mode & stat.S_IWOTH:
        raise PermissionError(f"other users could change its folder {folder.name}")
    if not (folder / COMPLETE).exists():
        tempfile.TemporaryFile(dir=folder).close()
    return folder
