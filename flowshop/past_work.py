"""Records of past work, and what a fit to them returns."""

from dataclasses import dataclass
from typing import Literal

from flowshop.findings import Finding
from flowshop.model import Problem, Uncertainty
from flowshop.model.dates import with_plain_times
from flowshop.model.horizon import extend

LeftOut = Literal["projects", "later_work"]


@dataclass(frozen=True, slots=True)
class PastWork:
    """One task, with its `actual` duration if it is finished, and the time `elapsed` so far if not."""

    planned: float
    actual: float | None = None
    elapsed: float | None = None
    project: str | None = None
    unit: str | None = None
    stage: str | None = None
    start: float | None = None  # On any scale: it only puts a project's tasks in order.

    @property
    def taken(self) -> float | None:
        return self.elapsed if self.actual is None else self.actual


@dataclass(frozen=True)
class Share:
    """How often a date held, and the range in which the true share lies with 95 % confidence."""

    share: float
    low: float
    high: float


@dataclass(frozen=True)
class Held:
    p50: Share
    p80: Share
    p95: Share
    pinball_loss: float | None  # As a share of the plan; lower is better. None with much unfinished work.


@dataclass(frozen=True)
class Trial:
    count: int
    fitted: Held
    default: Held  # The pert model as it comes.


@dataclass(frozen=True)
class Backtest:
    """A trial is None where the records are too few for it."""

    left_out: LeftOut
    tasks: Trial | None
    stretches: Trial | None  # Of ten consecutive tasks.


@dataclass(frozen=True)
class Fit:
    uncertainty: Uncertainty
    backtest: Backtest
    warnings: tuple[Finding, ...]


def reported_work(problem: Problem, project: str | None = None) -> list[PastWork]:
    """The progress that a problem without faults reports, in each stage's own working time."""
    problem = with_plain_times(problem)
    if (now := problem.now) is None:
        return []
    clocks, _ = extend(problem, lambda _: (now, None))
    places, found = {stage.id: index for index, stage in enumerate(problem.stages)}, []
    for unit in problem.units:
        for report in unit.progress:
            at, start, done = places[report.stage], report.start or 0.0, report.finish is not None
            end = now if report.finish is None else report.finish
            worked = max(float(clocks.worked(at, end) - clocks.worked(at, start)), 0.0)
            actual, elapsed = (worked, None) if done else (None, worked)
            found.append(PastWork(unit.durations[at], actual, elapsed, project, unit.id, report.stage, start))
    return found
