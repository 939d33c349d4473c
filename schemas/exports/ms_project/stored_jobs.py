"""The problem with the calendar that it was solved on. An upgrade can bring other public holidays."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from flowshop import Calendar, Problem
from flowshop.model.dates import with_plain_times
from flowshop.time.countries import YEARS
from schemas.api.to_model import build_request
from schemas.exports.ms_project.limits import needed_calendar, refusal


def problem_as_solved(document: Mapping[str, Any], result: Mapping[str, Any]) -> Problem:
    problem = build_request(document).problem
    operations = (operation for unit in result["units"] for operation in unit["operations"])
    planned = [operation for operation in operations if operation.get("status", "planned") == "planned"]
    for calendar in _readings(needed_calendar(problem)):
        days = calendar.finish_dates([operation["finish"] for operation in planned])
        if all(str(day) == str(each["finish_date"]) for day, each in zip(days, planned, strict=True)):
            return with_plain_times(replace(problem, calendar=calendar))
    message = "The public holidays have changed since this plan was solved. Solve it again."
    raise refusal("calendar_changed", "/problem/calendar/country", message)


def _readings(calendar: Calendar) -> Iterator[Calendar]:
    """Today's, then the first release's, which worked on days such as Sweden's Midsummer Eve."""
    yield calendar
    if calendar.country:
        import holidays  # Slow to import.

        code, _, region = calendar.country.upper().partition("-")
        public = holidays.country_holidays(code, subdiv=region or None, years=YEARS)
        yield replace(calendar, country=None, holidays=(*calendar.holidays, *public))
