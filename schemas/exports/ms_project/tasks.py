"""Rows as Task elements, and the Assignment that gives each to its crew."""

from collections.abc import Iterator, Sequence
from functools import cache

from flowshop import Problem
from flowshop.time.calendar import SECONDS
from schemas.exports.ms_project.bars import Bar
from schemas.exports.ms_project.crews import Crew
from schemas.exports.ms_project.elements import FORMATS, LONGEST_NAME, TICK, duration, element, fields, text
from schemas.exports.ms_project.network import Link
from schemas.exports.ms_project.outline import Row
from schemas.exports.ms_project.wall_time import WallTime

FIXED_UNITS, _FIXED_DURATION = 0, 1
_AS_SOON_AS_POSSIBLE, _START_NO_EARLIER_THAN = 0, 4
_FINISH_TO_START = 1


class TaskWriter:
    """A row's index serves as both the UID and the ID of its task."""

    def __init__(self, problem: Problem, rows: Sequence[Row], time: WallTime) -> None:
        self._stages, self._rows, self._time = problem.stages, rows, time
        self._uids = {row.task: uid for uid, row in enumerate(rows)}
        self._moment = cache(time.written)

    def tasks(self) -> Iterator[str]:
        for uid, row in enumerate(self._rows):
            yield element("Task", self._task(uid, row), *map(self._link, row.task.links if row.task else ()))

    def assignments(self, crews: dict[tuple[int, int | None], Crew]) -> Iterator[str]:
        for uid, row in enumerate(self._rows):
            if row.task and row.task.crew:
                yield element("Assignment", self._assignment(uid, row, crews[row.task.stage, row.task.crew]))

    def _task(self, uid: int, row: Row) -> str:
        bar, started, percent = row.bar, row.status != "planned", _percent(row)
        length, passed = self._span(bar) if row.summary else (bar.work, bar.worked)
        return fields(
            UID=uid,
            ID=uid,
            Name=text(row.name, LONGEST_NAME),
            Active=1,
            Manual=0,
            Type=_FIXED_DURATION if row.summary else FIXED_UNITS,
            OutlineLevel=row.level,
            Start=self._moment(bar.start),
            Finish=self._moment(bar.finish),
            Duration=duration(length),
            DurationFormat=FORMATS[self._time.calendar.time_unit],
            Work=duration(bar.work),
            **self._pause(row),
            EffortDriven=0,
            Estimated=0,
            Milestone=int(not row.summary and bar.start == bar.finish),
            Summary=int(row.summary),
            PercentComplete=percent,
            PercentWorkComplete=percent,
            ActualStart=self._moment(bar.start) if started else None,
            ActualFinish=self._moment(bar.finish) if row.status == "done" else None,
            ActualDuration=duration(passed),
            ActualWork=duration(bar.worked) if started else None,
            RemainingDuration=duration(length - passed),
            RemainingWork=duration(bar.work - bar.worked),
            ConstraintType=_START_NO_EARLIER_THAN if row.held else _AS_SOON_AS_POSSIBLE,
            ConstraintDate=self._moment(bar.held_until) if row.held else None,
            Deadline=None if row.deadline is None else self._moment(row.deadline),
            Notes=row.notes or None,
        )

    def _span(self, summary: Bar) -> tuple[int, int]:
        """A summary's duration, and the part that has passed, in proportion to the work that is done."""
        begun, ended = self._time.project.reading([summary.start, summary.finish])
        length = int(ended - begun)
        return length, TICK * round(length / TICK * summary.worked / (summary.work or 1))

    def _pause(self, row: Row) -> dict[str, str]:
        if row.summary or row.status != "under_way":
            return {}
        return {"Stop": self._moment(row.bar.stop), "Resume": self._moment(row.bar.resume)}

    def _link(self, link: Link) -> str:
        uid, unit = self._uids[link.task], self._time.calendar.time_unit
        lag = self._rows[uid].bar.lag if link.lagged else 0
        elapses = bool(lag) and self._stages[link.task.stage].lag_elapses
        if elapses and lag % SECONDS[unit]:  # Some readers cut a fraction of a day or an hour short.
            unit = "minute"
        return fields(
            PredecessorLink=fields(
                PredecessorUID=uid,
                Type=_FINISH_TO_START,
                LinkLag=lag // TICK,
                LagFormat=FORMATS[unit] + 1 if elapses else FORMATS[unit],
            )
        )

    def _assignment(self, uid: int, row: Row, crew: Crew) -> str:
        bar, started = row.bar, row.status != "planned"
        return fields(
            UID=uid,
            TaskUID=uid,
            ResourceUID=crew.uid,
            PercentWorkComplete=_percent(row),
            ActualFinish=self._moment(bar.finish) if row.status == "done" else None,
            ActualStart=self._moment(bar.start) if started else None,
            ActualWork=duration(bar.worked) if started else None,
            Finish=self._moment(bar.finish),
            RemainingWork=duration(bar.work - bar.worked),
            Start=self._moment(bar.start),
            **self._pause(row),
            Units=1,
            Work=duration(bar.work),
        )


def _percent(row: Row) -> int | None:
    """At most 99 for work under way, which would otherwise count as finished."""
    if row.status == "under_way":
        return min(round(100 * row.bar.worked / (row.bar.work or 1)), 99)
    return 100 if row.status == "done" else None
