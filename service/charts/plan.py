"""What both charts draw, gathered from the request and its result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from flowshop import Calendar
from schemas.api.dated_fields import moment_in
from schemas.api.to_model import calendar_of
from schemas.exports.chances import is_uncertain, on_time, spreads


class Work(NamedTuple):
    """An operation, with its stage as a position."""

    stage: int
    start: float
    finish: float
    critical: bool
    crew: int
    changeover: float
    status: str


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
    name: str
    stages: tuple[str, ...]
    crews: tuple[int, ...]
    rows: tuple[Row, ...]
    calendar: Calendar | None
    now: float | None
    spreads: str  # Where they come from; empty if nothing was simulated.

    @property
    def has_due_dates(self) -> bool:
        return any(row.due is not None for row in self.rows)

    @property
    def has_finished_work(self) -> bool:
        return any(work.status == "done" for row in self.rows for work in row.work)

    @property
    def has_changeovers(self) -> bool:
        return any(work.changeover for row in self.rows for work in row.work)

    def crew_label(self, work: Work) -> str:
        """The stage's number, and after a point the crew's if there are several."""
        return f"{work.stage + 1}.{work.crew}" if self.crews[work.stage] > 1 else str(work.stage + 1)

    def crew_name(self, work: Work) -> str:
        return self.stages[work.stage] + (f", crew {work.crew}" if self.crews[work.stage] > 1 else "")

    def by_crew(self, heights: Sequence[float]) -> list[list[Visit]]:
        """Each crew's work in the order in which it is done, with the height of its unit's row."""
        visits: dict[tuple[int, int], list[Visit]] = {}
        for row, height in zip(self.rows, heights, strict=True):
            for work in row.work:
                visits.setdefault((work.stage, work.crew), []).append((work, height))
        return [sorted(visits[crew], key=lambda visit: visit[0].start) for crew in sorted(visits)]

    @property
    def is_uncertain(self) -> bool:
        return any(row.p95 != row.p50 or abs(row.p50 - row.finish) > 1e-6 for row in self.rows)


def read_plan(document: dict[str, Any], result: dict[str, Any]) -> Plan:
    places = {stage["id"]: place for place, stage in enumerate(document["problem"]["stages"])}
    uncertain = is_uncertain(document)
    rows = tuple(
        Row(
            id=unit["id"],
            start=unit["start"],
            finish=unit["finish"],
            p50=unit["finish_p50"],
            p95=unit["finish_p95"],
            due=unit["due"],
            late=unit["tardiness"] > 0,
            on_time_probability=unit["on_time_probability"],
            on_time=on_time(unit, uncertain),
            work=tuple(
                Work(
                    places[work["stage"]],
                    work["start"],
                    work["finish"],
                    work["critical"],
                    work.get("crew", 1),
                    work.get("changeover", 0.0),
                    work.get("status", "planned"),
                )
                for work in unit["operations"]
            ),
        )
        for unit in result["units"]
    )
    crews = tuple(stage.get("crews", 1) for stage in document["problem"]["stages"])
    calendar, now = calendar_of(document), document["problem"].get("now")
    if calendar and (moment := moment_in(document["problem"], "now")):
        now = max(calendar.start_of(moment), 0)
    return Plan(
        document.get("name") or "", tuple(places), crews, rows, calendar, now, spreads(document) * uncertain
    )
