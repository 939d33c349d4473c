"""The problem with the calendar that it was solved on. An upgrade can bring other public holidays."""

from collections.abc import Iterator
from dataclasses import replace

from flowshop import Calendar, Problem
from flowshop.model.dates import with_plain_times
from flowshop.time.countries import YEARS, code_and_region
from schemas.exports.ms_project.limits import needed_calendar, refusal
from schemas.exports.solved_job import SolvedJob, in_full


def problem_as_solved(job: SolvedJob) -> Problem:
    problem = job.request.problem
    operations = (operation for unit in job.result["units"] for operation in unit["operations"])
    planned = [operation for operation in operations if in_full(operation)["status"] == "planned"]
    for calendar in _possible_calendars(needed_calendar(problem)):
        days = calendar.finish_dates([operation["finish"] for operation in planned])
        if all(str(day) == str(each["finish_date"]) for day, each in zip(days, planned, strict=True)):
            return with_plain_times(replace(problem, calendar=calendar))
    message = "The public holidays have changed since this plan was solved. Solve it again."
    raise refusal("calendar_changed", "/problem/calendar/country", message)


def _possible_calendars(calendar: Calendar) -> Iterator[Calendar]:
    """As it is read today, then as the first release read it: with work on days such as Midsummer Eve."""
    yield calendar
    if calendar.country:
        import holidays  # Slow to import.

        code, region = code_and_region(calendar.country)
        public = holidays.country_holidays(code, subdiv=region, years=YEARS)
        yield replace(calendar, country=None, holidays=(*calendar.holidays, *public))
