"""Files of the last release, from the clone's history."""

import subprocess
from pathlib import Path
from types import ModuleType

RELEASED = "a1b151c"


def released_file(path):
    shown = subprocess.run(
        ["git", "show", f"{RELEASED}:{path}"],
        cwd=Path(__file__).parent,
        capture_output=True,
        encoding="utf-8",
    )
    assert shown.returncode == 0, f"This needs a clone with its history: {shown.stderr}"
    return shown.stdout


def released_module(path):
    """Only for a module that imports nothing of ours, as it would get today's."""
    module = ModuleType("released")
    exec(compile(released_file(path), f"{RELEASED}:{path}", "exec"), vars(module))
    return module
