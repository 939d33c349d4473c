"""The last release, from the clone's history."""

import subprocess
from pathlib import Path
from types import ModuleType

RELEASED = "a1b151c"


def _git(*words):
    done = subprocess.run(["git", *words], cwd=Path(__file__).parents[2], capture_output=True)
    assert done.returncode == 0, f"This needs a clone with its history: {done.stderr.decode()}"
    return done.stdout


def released_file(path):
    return _git("show", f"{RELEASED}:{path}").decode()


def released_module(path):
    """Only for a module that imports nothing of ours, as it would get today's."""
    module = ModuleType("released")
    exec(compile(released_file(path), f"{RELEASED}:{path}", "exec"), vars(module))
    return module


def unpack_release(folder):
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x", "-C", folder], input=_git("archive", RELEASED), check=True)
