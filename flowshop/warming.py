"""Compiling or loading every kernel ahead of the first job."""

from collections.abc import Callable, Iterator

from flowshop import engine
from flowshop.kernels.jit import CACHE_FOLDER
from flowshop.model import Analysis, Problem, Request, Search, Stage, Uncertainty, Unit


def _problem(longest: float, continuous: bool = False) -> Problem:
    units = tuple(
        Unit(str(index), (1.0 + index, longest if index == 0 else 2.0), due=1) for index in range(13)
    )
    return Problem((Stage("a"), Stage("b", continuous=continuous)), units)


def _requests() -> Iterator[Request]:
    """Between them, these reach every kernel with every type of argument."""
    analysis, normal = Analysis(scenarios=2, stability_samples=0), Uncertainty("normal")
    search = Search(max_iterations=2, seed=0, threads=1)
    for longest in (3.0, 1e9):
        yield Request(_problem(longest), normal, search=search, analysis=analysis)
    yield Request(_problem(3.0, continuous=True), search=search, analysis=analysis)
    yield Request(_problem(3.0), search=Search(max_iterations=2, threads=1, pinned=10), analysis=analysis)
    published = Search(algorithm="reference", max_iterations=2, seed=0, threads=1)
    for uncertainty in (Uncertainty(), Uncertainty("fuzzy"), normal, Uncertainty("erlang")):
        yield Request(_problem(3.0), uncertainty, search=published, analysis=analysis)
    yield Request(_problem(3.0, continuous=True), search=published, analysis=analysis)


def warm_up(on_compile: Callable[[], None] | None) -> None:
    compiled = CACHE_FOLDER / "complete"
    if on_compile is not None and not compiled.exists():
        on_compile()
    for request in _requests():
        engine.solve(request, None, None, 0.0)
    compiled.touch()
