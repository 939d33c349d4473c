"""Permutation flow shop scheduling under uncertainty.

Importing this package does not import numba: the web process uses the model but never compiles.
"""

from collections.abc import Callable, Sequence

from flowshop.findings import Finding, InvalidRequest
from flowshop.model import (
    Alternative,
    Analysis,
    Changeover,
    Penalties,
    Problem,
    RatioGroup,
    Request,
    Risk,
    Search,
    Stage,
    StageChange,
    Uncertainty,
    Unit,
    Weather,
    WorkReport,
)
from flowshop.past_work import Fit, PastWork, reported_work
from flowshop.result import OnProgress, Progress, Result
from flowshop.time.calendar import Calendar, TimeUnit
from flowshop.time.working_hours import Closure, Shift, StageCalendar
from flowshop.version import __version__

__all__ = [
    "Alternative",
    "Analysis",
    "Calendar",
    "Changeover",
    "Closure",
    "Finding",
    "Fit",
    "InvalidRequest",
    "PastWork",
    "Penalties",
    "Problem",
    "Progress",
    "RatioGroup",
    "Request",
    "Result",
    "Risk",
    "Search",
    "Shift",
    "Stage",
    "StageCalendar",
    "StageChange",
    "Uncertainty",
    "Unit",
    "Weather",
    "WorkReport",
    "__version__",
    "fit",
    "reported_work",
    "solve",
    "warm_up",
]


def solve(
    request: Request,
    on_progress: OnProgress | None = None,
    *,
    resume_from: Sequence[str] | None = None,
    overhead: float = 0.0,
) -> Result:
    """Choose an order, schedule it and judge it; raise `InvalidRequest` if the request has faults.

    `resume_from` is an order found earlier, as unit ids, which the search takes as one more start.
    `overhead` is how many seconds of the time limit the caller uses itself, before and after this call.
    """
    import flowshop.solver.engine

    return flowshop.solver.engine.solve(request, on_progress, resume_from, overhead)


def fit(work: Sequence[PastWork], time_unit: TimeUnit | None = None) -> Fit:
    """Learn from past work how durations vary; raise `InvalidRequest` if the records have faults.

    The fit's `uncertainty` goes into a request as it is. `time_unit` is that of the records.
    """
    import flowshop.fitting

    return flowshop.fitting.fit(work, time_unit)


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    """Load every kernel, so that no job pays for it. `on_compile` is called first if the cache is empty."""
    import flowshop.solver.warming

    flowshop.solver.warming.warm_up(on_compile)
