"""The first result on an empty kernel cache, and later starts, beside the last release."""

import os
import statistics
import subprocess
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks.engine.common import Setup, table
from schemas.examples import load_example
from tests.support.released import RELEASED, unpack_release
from tests.support.service import FLOWSHOP, Service

SEARCH = {"time_limit": 1, "seed": 1}
WARM_TURNS = 9


def _solve(tree: Path, cache: Path) -> float:
    command = [*FLOWSHOP, "solve", "--example", "housing_estate", "--time-limit", "1"]
    variables = os.environ | {"FLOWSHOP_CACHE_DIR": str(cache), "PYTHONPATH": str(tree)}
    # With bytecode, as an installation has it.
    variables |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(cache.with_name("bytecode"))}
    began = time.monotonic()
    subprocess.run(command, env=variables, capture_output=True, check=True)
    return time.monotonic() - began


def _serve(tree: Path, folder: Path) -> tuple[float, dict]:
    """From the command to the result of a job that is posted as soon as the service listens."""
    folder.mkdir()
    with closing(Service(folder, CACHE_DIR=folder / "cache")) as service:
        service.variables, began = {"PYTHONPATH": str(tree)}, time.monotonic()
        result = service.serve().solve(load_example("housing_estate") | {"search": SEARCH})
        return time.monotonic() - began, result["search"]


def run(setup: Setup) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        unpack_release(folder / "released")
        trees = folder / "released", Path(__file__).parents[2]
        first = [_solve(tree, folder / "cache") for tree in trees]
        turns = [[_solve(tree, folder / "cache") for tree in trees] for _ in range(WARM_TURNS)]
        served, searches = zip(
            *(_serve(tree, folder / str(at)) for at, tree in enumerate(trees)), strict=True
        )
    times = {
        "`flowshop solve`, empty cache": first,
        "`flowshop serve`, empty cache": list(served),
        "`flowshop solve`, warm": list(map(statistics.median, zip(*turns, strict=True))),
    }
    rows = [[name, f"{old:.2f} s", f"{new:.2f} s", f"{new / old:.2f}"] for name, (old, new) in times.items()]
    table(["Time to the result", RELEASED, "This code", "Ratio"], rows)
    for name, (old, new) in times.items():
        setup.check(f"{name}: no later than the release", new <= old)
    done = [search["iterations"] for search in searches]
    setup.check(
        f"the first job has its whole limit: {done[1]:,} iterations, beside {done[0]:,}",
        done[1] > done[0] / 2,
    )
