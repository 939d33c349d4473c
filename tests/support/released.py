"""The last release whose workers know only stored format 1, from this repository's history."""

import subprocess
from pathlib import Path

COMMIT = "a1b151c"
_GIT = ["git", "-C", str(Path(__file__).parents[2])]


def released_file(path):
    return subprocess.check_output([*_GIT, "show", f"{COMMIT}:{path}"], text=True)


def unpack_release(folder):
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output([*_GIT, "archive", COMMIT])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
