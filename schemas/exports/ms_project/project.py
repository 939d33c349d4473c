"""The file as a whole."""

import io
import re
from collections.abc import Iterable
from datetime import date
from itertools import chain

from flowshop import Problem
from flowshop.model.dates import with_plain_times
from schemas.exports.ms_project import limits
from schemas.exports.ms_project.as_solved import problem_as_solved
from schemas.exports.ms_project.bars import bars_of
from schemas.exports.ms_project.calendars import PROJECT_CALENDAR, Hours, base_calendar_xml, base_calendars
from schemas.exports.ms_project.crews import crew_calendar_xml, crews_of, resource_xml
from schemas.exports.ms_project.elements import FORMATS, LONGEST_NAME, fields, text, time_of_day
from schemas.exports.ms_project.network import network_of
from schemas.exports.ms_project.outline import Row, outline_of
from schemas.exports.ms_project.tasks import FIXED_UNITS, TaskWriter
from schemas.exports.ms_project.wall_time import WallTime
from schemas.exports.solved_job import Record, SolvedJob

_OPENING = '<?xml version="1.0" encoding="UTF-8"?>\n<Project xmlns="http://schemas.microsoft.com/project">\n'
_DAYS_BEFORE, _DAYS_AFTER = 7, 731  # Holidays go on for two years, for a plan that slips in MS Project.


def check_exportable(problem: Problem) -> None:
    """Raise `InvalidRequest` for what is known to stand in the way before the plan is solved."""
    base_calendars(problem, _wall_time(with_plain_times(problem), []))


def schedule_xml(job: SolvedJob) -> bytes:
    """Raises `InvalidRequest` if the plan has no calendar, or MS Project cannot hold it."""
    problem = problem_as_solved(job)
    time = _wall_time(problem, _days_in(job.result))
    calendars = base_calendars(problem, time)
    network = network_of(problem, job.result, time)
    crews = crews_of(problem, network, calendars)
    rows = outline_of(job, network, bars_of(problem, network, time), time)
    writer = TaskWriter(problem, rows, time)
    sections = {
        "Calendars": chain(
            map(base_calendar_xml, calendars.values()), map(crew_calendar_xml, crews.values())
        ),
        "Tasks": writer.tasks(),
        "Resources": map(resource_xml, crews.values()),
        "Assignments": writer.assignments(crews),
    }
    file = io.BytesIO()
    file.write(f"{_OPENING}{_settings(problem, rows[0], calendars[None].week, time)}\n".encode())
    for name, elements in sections.items():
        file.writelines(map(str.encode, chain([f"<{name}>\n"], elements, [f"</{name}>\n"])))
    file.write(b"</Project>\n")
    return file.getvalue()


def _days_in(result: Record) -> list[date]:
    records = [record for unit in result["units"] for record in unit["operations"] or [unit]]
    written = {record[field] for record in records for field in ("start_date", "finish_date")}
    latest_first = sorted(written, key=str, reverse=True)  # So that a refusal says how far the plan goes.
    return [limits.needed_day(day) for day in latest_first]


def _wall_time(problem: Problem, days: Iterable[date]) -> WallTime:
    calendar = limits.needed_calendar(problem)
    first = limits.needed_day(calendar.wall.first_day.isoformat())
    (today,) = calendar.start_dates([problem.now or 0.0])
    reported = limits.needed_day(today.isoformat() if today else None)
    numbers = [(day - first).days for day in (first, reported, *days)]
    span = calendar.days(_DAYS_BEFORE - min(numbers), max(numbers) + _DAYS_AFTER)
    return WallTime(calendar, [stage.calendar for stage in problem.stages], span)


def _settings(problem: Problem, project: Row, week: list[Hours], time: WallTime) -> str:
    minutes = [sum(closes - opens for opens, closes in hours) // 60 for hours in week]
    longest = week[minutes.index(max(minutes))]
    # MS Project moves a task without links or a date to the project's start, so that must be time 0.
    start = min(project.bar.start, int(time.of_plain(0.0, finishing=False)))
    # MS Project reads the status date as the end of the reported time, so `now` is written as a finish.
    status = None if problem.now is None else max(int(time.of_plain(problem.now, finishing=True)), start)
    return fields(
        SaveVersion=14,  # Project 2010, the first to know tasks that are not scheduled automatically.
        Title=text(project.name, LONGEST_NAME),
        ScheduleFromStart=1,
        StartDate=time.written(start),
        FinishDate=time.written(project.bar.finish),
        CurrencyCode=_currency_code(problem),
        CalendarUID=PROJECT_CALENDAR,
        DefaultStartTime=time_of_day(longest[0][0]) if longest else None,
        DefaultFinishTime=time_of_day(longest[-1][1]) if longest else None,
        MinutesPerDay=max(minutes) or None,
        MinutesPerWeek=sum(minutes) or None,
        DefaultTaskType=FIXED_UNITS,
        DurationFormat=FORMATS[time.calendar.time_unit],
        WorkFormat=2,  # Hours.
        SplitsInProgressTasks=0,
        StatusDate=None if status is None else time.written(status),
        NewTasksAreManual=0,
        ProjectExternallyEdited=0,
    )


def _currency_code(problem: Problem) -> str:
    """The schema demands one, though the file has no money. In ISO 4217, XXX is no currency."""
    label = (problem.penalties and problem.penalties.currency) or ""
    return label if re.fullmatch("[A-Z]{3}", label) else "XXX"
