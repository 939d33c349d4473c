"""`flowshop solve` on the housing estate, with an empty kernel cache and after that."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.engine.common import Setup


def _solve(cache: str) -> tuple[float, str]:
    command = [str(Path(sys.executable).with_name("flowshop")), "solve", "--example", "housing_estate"]
    began = time.monotonic()
    done = subprocess.run(
        command, env=os.environ | {"FLOWSHOP_CACHE_DIR": cache}, capture_output=True, text=True, check=True
    )
    return time.monotonic() - began, done.stderr


def run(setup: Setup) -> None:
    with tempfile.TemporaryDirectory() as cache:
        first, said = _solve(cache)
        later = [_solve(cache)[0] for _ in range(5)]
    setup.check(
        f"the first start takes {first:.0f} s and says that it compiles", first <= 60 and "compiling" in said
    )
    setup.check(
        f"later starts take {statistics.median(later):.2f} s, at most {max(later):.2f} s", max(later) <= 3
    )
