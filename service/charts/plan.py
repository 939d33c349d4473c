"""What both charts draw, gathered from a solved job. No other part of the charts reads the result's JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from flowshop import Calendar, Stage
from flowshop.model.dates import with_plain_times
from schemas.exports.chances import Runs, spreads
from schemas.exports.solved_job import Record, SolvedJob, in_full


class Work(NamedTuple):
    """An operation, with its stage as a position."""

    stage: int
    start: float
    finish: float
    critical: bool
    crew: int
    changeover: float
    status: str


_work_figures = itemgetter("start", "finish", "critical", "crew", "changeover", "status")

Visit = tuple[Work, float]  # An operation, and the height at which its unit is drawn.


@dataclass(frozen=True)
class Row:
    """A unit in its place in the order."""

    id: str
    start: float
    finish: float
    p50: float
    p95: float
    due: float | None
    late: bool
    on_time_probability: float
    on_time: str
    work: tuple[Work, ...]


@dataclass(frozen=True)
class Plan:
    name: str | None
    stages: tuple[Stage, ...]
    rows: tuple[Row, ...]
    calendar: Calendar | None
    now: float | None
    spreads: str  # A sentence on where they come from. Empty if nothing was simulated.

    @property
    def work(self) -> Iterator[Work]:
        return (work for row in self.rows for work in row.work)

    @property
    def has_due_dates(self) -> bool:
        return any(row.due is not None for row in self.rows)

    @property
    def has_finished_work(self) -> bool:
        return any(work.status == "done" for work in self.work)

    @property
    def has_changeovers(self) -> bool:
        return any(work.changeover for work in self.work)

    def crew_label(self, work: Work) -> str:
        """The stage's number, and after a point the crew's if there are several."""
        return f"{work.stage + 1}.{work.crew}" if self.stages[work.stage].crews > 1 else str(work.stage + 1)

    def crew_name(self, work: Work) -> str:
        stage = self.stages[work.stage]
        return f"{stage.id}, crew {work.crew}" if stage.crews > 1 else stage.id

    def by_crew(self, heights: Sequence[float]) -> list[list[Visit]]:
        """Each crew's work in the order in which it is done, with the height of its unit's row."""
        visits: dict[tuple[int, int], list[Visit]] = {}
        for row, height in zip(self.rows, heights, strict=True):
            for work in row.work:
                visits.setdefault((work.stage, work.crew), []).append((work, height))
        return [sorted(visits[crew], key=lambda visit: visit[0].start) for crew in sorted(visits)]

    @cached_property  # Asked for each row.
    def has_ranges(self) -> bool:
        return any(row.p95 != row.p50 or abs(row.p50 - row.finish) > 1e-6 for row in self.rows)


def read_plan(job: SolvedJob) -> Plan:
    request = job.request
    places = {stage.id: place for place, stage in enumerate(request.problem.stages)}
    # Without the units, whose dates take long to convert and are in the result already.
    problem = with_plain_times(replace(request.problem, units=()))
    runs = Runs.of(job.result)
    rows = tuple(_row(unit, places, request.uncertain, runs) for unit in job.result["units"])
    basis = spreads(request) if request.uncertain else ""
    if not runs.support("p95"):
        basis += f" Too few runs were simulated ({runs.number}) to show ranges."
    return Plan(job.name, problem.stages, rows, problem.calendar, problem.now, basis)


def _row(unit: Record, places: dict[str, int], uncertain: bool, runs: Runs) -> Row:
    operations = map(in_full, unit["operations"])
    work = tuple(Work(places[operation["stage"]], *_work_figures(operation)) for operation in operations)
    done = all(each.status == "done" for each in work)
    p50, p95 = (unit[key if runs.support("p95") else "finish"] for key in ("finish_p50", "finish_p95"))
    return Row(
        id=unit["id"],
        start=unit["start"],
        finish=unit["finish"],
        p50=p50,
        p95=p95,
        due=unit["due"],
        late=unit["tardiness"] > 0,
        on_time_probability=unit["on_time_probability"],
        on_time=runs.on_time(unit["on_time_probability"], certain=done or not uncertain),
        work=work,
    )
