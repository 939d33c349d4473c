"""The releases, from the clone's history."""

import subprocess
from pathlib import Path
from types import ModuleType

RELEASES = ("a1b151c", "d01f938")  # Oldest first. Each brought a stored format: 1, 2 and so on.
RELEASED = RELEASES[0]


def _git(*words):
    done = subprocess.run(["git", *words], cwd=Path(__file__).parents[2], capture_output=True)
    assert done.returncode == 0, f"This needs a clone with its history: {done.stderr.decode()}"
    return done.stdout


def released_file(path, commit=RELEASED):
    return _git("show", f"{commit}:{path}").decode()


def released_module(path, commit=RELEASED):
    """Only for a module that imports nothing of ours, as it would get today's."""
    module = ModuleType("released")
    exec(compile(released_file(path, commit), f"{commit}:{path}", "exec"), vars(module))
    return module


def unpack_release(folder, commit=RELEASED):
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x", "-C", folder], input=_git("archive", commit), check=True)
