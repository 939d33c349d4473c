"""Faults in seasonal weather."""

from flowshop.checks.places import pointer, subject_at
from flowshop.checks.text import quoted
from flowshop.checks.values import Faults, Flawed, number_flaw
from flowshop.description import Bounds
from flowshop.findings import Finding
from flowshop.model import Request
from flowshop.uncertainty.seasons import MONTH_DAYS

_LEAP_YEAR = (MONTH_DAYS[0], 29, *MONTH_DAYS[2:])


def weather_faults(request: Request, flawed: Flawed) -> Faults:
    for index, entry in enumerate(request.weather):
        for month, (lost, days) in enumerate(zip(entry.lost_days, _LEAP_YEAR, strict=False)):
            path = ("weather", index, "lost_days", month)
            if pointer(path[:-1]) not in flawed and (flaw := number_flaw(lost, Bounds(0, days))):
                yield flaw.at(pointer(path), subject_at(path, request))
    if "/weather" not in flawed:
        yield from _endless(request)
    if request.weather and request.problem.calendar is None:
        message = "Weather goes by months, so it needs problem.calendar with a start_date."
        yield Finding("needs_calendar", "/weather", message)


def _endless(request: Request) -> Faults:
    for stage in request.problem.stages if request.weather else ():
        own = [entry for entry in request.weather if not entry.stages or stage.id in entry.stages]
        if all(any(entry.lost_days[month] >= days for entry in own) for month, days in enumerate(MONTH_DAYS)):
            message = f"The weather takes every day of the year from stage {quoted(stage.id)}."
            yield Finding("no_working_time", f"/weather/{request.weather.index(own[0])}/lost_days", message)
            return
