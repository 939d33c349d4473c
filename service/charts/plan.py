"""What both charts draw, gathered from the request and its result."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from flowshop import Calendar
from schemas.building import calendar_of


class Work(NamedTuple):
    """An operation, with its stage as a position."""

    stage: int
    start: float
    finish: float
    critical: bool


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
    work: tuple[Work, ...]


@dataclass(frozen=True)
class Plan:
    name: str
    stages: tuple[str, ...]
    rows: tuple[Row, ...]
    calendar: Calendar | None

    @property
    def has_due_dates(self) -> bool:
        return any(row.due is not None for row in self.rows)

    @property
    def is_uncertain(self) -> bool:
        return any(row.p95 != row.p50 or abs(row.p50 - row.finish) > 1e-6 for row in self.rows)


def read_plan(document: dict[str, Any], result: dict[str, Any]) -> Plan:
    places = {stage["id"]: place for place, stage in enumerate(document["problem"]["stages"])}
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
            work=tuple(
                Work(places[work["stage"]], work["start"], work["finish"], work["critical"])
                for work in unit["operations"]
            ),
        )
        for unit in result["units"]
    )
    return Plan(document.get("name") or "", tuple(places), rows, calendar_of(document))
