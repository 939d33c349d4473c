"""Records of past work, and what a fit to them returns."""

from dataclasses import dataclass
from typing import Literal

from flowshop.description import about, described
from flowshop.findings import Finding
from flowshop.model import Problem, Uncertainty
from flowshop.model.dates import with_plain_times
from flowshop.model.horizon import extend

LeftOut = Literal["projects", "later_work"]


@dataclass(frozen=True, slots=True)
class PastWork:
    """One task, with its `actual` duration if it is finished, and the time `elapsed` so far if not."""

    planned: float = about("The duration that was planned.", "duration")
    actual: float | None = about("The duration that finished work took.", "duration", default=None)
    elapsed: float | None = about("The time that unfinished work has taken so far.", "duration", default=None)
    project: str | None = about("The project that it was part of.", default=None)
    unit: str | None = about("The building or order that was worked on.", default=None)
    stage: str | None = about("The kind of work, named as the stages of a problem are.", default=None)
    start: float | None = about("On any scale: it only puts a project's tasks in order.", default=None)

    @property
    def taken(self) -> float | None:
        return self.elapsed if self.actual is None else self.actual


@described
class Share:
    """How often a date held."""

    share: float = about("The share of cases in which it held. Every project counts the same.", "share")
    low: float = about("With 95 % confidence the true share lies between this and `high`.")
    high: float = about("The upper end of that range.")


@described
class Held:
    """How a model's dates held for work that its fit never saw. Each share should be near its name."""

    p50: Share = about("For the date that should hold in half of the cases.")
    p80: Share = about("For the date that should hold in 80 % of the cases.")
    p95: Share = about("For the date that should hold in 95 % of the cases.")
    pinball_loss: float | None = about(
        "The miss of the three dates, as a share of the plan. Lower is better, and a wide guess is punished"
        " too. Undefined if much work is unfinished."
    )


@described
class Trial:
    """The fitted model beside the `pert` model with its defaults, on the same work."""

    count: int = about("The tasks or stretches that were foreseen.")
    fitted: Held = about("How the dates of the fitted model held.")
    default: Held = about("How those of the `pert` model held.")


@described
class Backtest:
    """The same fit, made without the work that it then had to foresee."""

    left_out: LeftOut = about("Whole projects; or later work, if there is only one.")
    tasks: Trial | None = about("Single tasks, if there are enough.")
    stretches: Trial | None = about("Sums of ten consecutive tasks, if enough are finished.")


@described
class Fit:
    """Spreads learnt from past work. `uncertainty` goes into a request unchanged."""

    uncertainty: Uncertainty = about("The empirical model that the records give.")
    backtest: Backtest = about("How well such a fit foresees work that it has not seen.")
    warnings: tuple[Finding, ...] = about("What was left out, and what the records cannot show.")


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
