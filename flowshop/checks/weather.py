"""Faults in seasonal weather."""

from flowshop.checks.text import item_name, quoted
from flowshop.checks.values import BOUNDS, Bounds, Faults, id_faults, number_faults, unknown_id_faults
from flowshop.findings import Finding
from flowshop.model import Request, Weather
from flowshop.model.request import MOST_WEATHER
from flowshop.uncertainty.seasons import MONTH_DAYS, MONTHS


def weather_faults(request: Request) -> Faults:
    if request.weather and request.problem.calendar is None:
        message = "Weather goes by months, so it needs problem.calendar with a start_date."
        yield Finding("needs_calendar", "/weather", message)
    if len(request.weather) > MOST_WEATHER:
        message = f"weather has {len(request.weather)} entries; the limit is {MOST_WEATHER}."
        yield Finding("over_limit", "/weather", message)
    yield from id_faults(request.weather, "/weather", "Weather")
    faults: list[Finding] = []
    for index, entry in enumerate(request.weather):
        faults += _entry_faults(request, entry, f"/weather/{index}", item_name("Weather", entry.id, index))
    yield from faults or _endless(request)


def _entry_faults(request: Request, entry: Weather, path: str, name: str) -> Faults:
    if len(entry.lost_days) != len(MONTHS):
        message = f"{name}: lost_days needs 12 entries, from January on, not {len(entry.lost_days)}."
        yield Finding("wrong_length", f"{path}/lost_days", message)
    else:
        for month, lost in enumerate(entry.lost_days):
            most = Bounds(0, MONTH_DAYS[month] + (month == 1))
            subject = f"{name}: the lost days of {MONTHS[month]}"
            yield from number_faults(lost, most, f"{path}/lost_days/{month}", subject)
    yield from number_faults(
        entry.persistence, BOUNDS["persistence"], f"{path}/persistence", f"{name}: persistence"
    )
    yield from unknown_id_faults(
        entry.stages, request.problem.stages, f"{path}/stages", f"{name}: there is no stage"
    )


def _endless(request: Request) -> Faults:
    for stage in request.problem.stages if request.weather else ():
        own = [entry for entry in request.weather if not entry.stages or stage.id in entry.stages]
        if all(any(entry.lost_days[month] >= days for entry in own) for month, days in enumerate(MONTH_DAYS)):
            message = f"The weather takes every day of the year from stage {quoted(stage.id)}."
            yield Finding("no_working_time", f"/weather/{request.weather.index(own[0])}/lost_days", message)
            return
