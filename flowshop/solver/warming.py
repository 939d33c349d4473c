"""Compiling or loading kernels ahead of the jobs. A job gets any that it lacks when it needs them."""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numba.core import event

from flowshop.arrays import LANES
from flowshop.model import Analysis, Problem, Request, Search, Stage, Uncertainty, Unit, Weather
from flowshop.runtime.threads import usable_cores
from flowshop.solver import engine
from flowshop.solver.kernels.cache_folder import COMPLETE
from flowshop.solver.kernels.jit import CACHE_FOLDER
from flowshop.solver.kernels.moves import new_walk
from flowshop.solver.kernels.tabu import advance
from flowshop.solver.layout import build_shop
from flowshop.solver.rankers import LineRanker, VectorScenarioRanker
from flowshop.solver.rankers.ticks import Scale
from flowshop.solver.search.beam import beam_search
from flowshop.solver.search.beam_guide import Guide
from flowshop.time.calendar import Calendar

_SEARCH = Search(max_iterations=60, seed=0, threads=1)
_FIXED, _NORMAL = Uncertainty(), Uncertainty("normal")


def _request(
    model: Uncertainty,
    spread: float = 1.0,
    search: Search = _SEARCH,
    cap: float | None = None,
    weather: tuple[Weather, ...] = (),
    no_wait: bool = False,
    **second_stage: Any,
) -> Request:
    """Too many units to enumerate. A wide `spread` of durations needs the float64 kernels."""
    units = tuple(
        Unit(str(index), (2.0 + index, spread**index), due=1, penalty_cap=cap) for index in range(13)
    )
    calendar = Calendar(date(2027, 3, 1)) if weather else None
    problem = Problem((Stage("a"), Stage("b", **second_stage)), units, no_wait, calendar)
    analysis = Analysis(scenarios=2, stability_samples=0)
    return Request(problem, model, search=search, analysis=analysis, weather=weather)


# Between them, these reach every kernel with every type of argument. The halves take equally long.
FIRST_HALF = (
    _request(_NORMAL),
    _request(Uncertainty("fuzzy"), continuous=True),
    _request(_FIXED, search=replace(_SEARCH, pinned=10)),
    _request(_FIXED, weather=(Weather("rain", (5.0,) * 12),)),
)
SECOND_HALF = (
    _request(_FIXED, crews=2),
    _request(_FIXED, cap=9.0),
    _request(_FIXED, no_wait=True),
    _request(_NORMAL, search=replace(_SEARCH, algorithm="reference")),
    _request(_NORMAL, spread=9.0),
    _request(_FIXED, spread=9.0, crews=2),
)


def _solve_all(requests: Iterable[Request]) -> None:
    for request in requests:
        engine.solve(request, None, None, 0.0)


def _walk_ahead() -> None:
    """Compile first the kernels that take longest and that a job needs last, while it compiles the others."""
    shop, scale = build_shop(FIRST_HALF[0].problem), Scale(1.0, narrow=True, exact=False)
    line, order = LineRanker(shop, scale).landscape(), np.arange(shop.unit_count)
    for land in (VectorScenarioRanker(shop, scale).landscape(), line):
        advance(land, new_walk(len(order), 0, np.random.default_rng(0)), 0, 0.0)
    beam_search(line, order, 0, Guide(), LANES, lambda: False)


def _is_cold() -> bool:
    return CACHE_FOLDER is None or not (CACHE_FOLDER / COMPLETE).exists()


def _finish() -> None:
    _solve_all(SECOND_HALF + FIRST_HALF)
    if CACHE_FOLDER and _is_cold():
        (CACHE_FOLDER / COMPLETE).touch()


@contextmanager
def _second_process(folder: Path, work: str) -> Iterator[subprocess.Popen[bytes]]:
    """numba compiles one kernel at a time in a process. If this one fails, jobs compile what they lack."""
    settings = {"FLOWSHOP_CACHE_DIR": str(folder.parent), "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-P", "-m", __name__, work]
    nothing = subprocess.DEVNULL
    with subprocess.Popen(
        command, env=os.environ | settings, stdin=nothing, stdout=nothing, stderr=nothing
    ) as second:
        try:
            yield second
        finally:
            second.kill()


def warm_up(on_compile: Callable[[], None] | None) -> None:
    if _is_cold() and on_compile is not None:
        on_compile()
    if _is_cold() and CACHE_FOLDER and usable_cores() > 1:
        with _second_process(CACHE_FOLDER, "half") as second:
            _solve_all(FIRST_HALF)
            second.wait()
    _finish()
    gc.collect()  # Else the first full collection, of all that numba has made, falls into some job's limit.


@contextmanager
def _in_background(on_compile: Callable[[], None] | None) -> Iterator[None]:
    """Fill the cache on a core that the jobs leave idle."""
    if on_compile is not None:
        on_compile()
    with ExitStack() as stack:
        if CACHE_FOLDER:
            second = stack.enter_context(_second_process(CACHE_FOLDER, "all"))
            threading.Thread(target=second.wait, daemon=True).start()
        yield


@contextmanager
def for_many_jobs(on_compile: Callable[[], None] | None) -> Iterator[None]:
    """As `warm_up`, but no job waits for kernels that it does not need."""
    if CACHE_FOLDER and _is_cold():
        with _in_background(on_compile):
            yield
    else:
        warm_up(on_compile)
        yield


class _FirstCompilation(event.Listener):
    def __init__(self, then: Callable[[], object]) -> None:
        self._then = cache(then)

    def on_start(self, _: event.Event) -> None:
        self._then()

    def on_end(self, _: event.Event) -> None:
        """Only the beginning matters."""


@contextmanager
def for_one_job(on_compile: Callable[[], None]) -> Iterator[None]:
    """Load nothing ahead. If the job lacks a kernel, say so, and have others compiled meanwhile."""
    with ExitStack() as stack:
        listener = _FirstCompilation(lambda: stack.enter_context(_in_background(on_compile)))
        stack.enter_context(event.install_listener("numba:compile", listener))
        yield


if __name__ == "__main__":
    if sys.argv[1] == "half":
        _solve_all(SECOND_HALF)
    else:
        os.nice(19)
        _walk_ahead()
        _finish()
