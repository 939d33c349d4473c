"""Warnings about the calendar, the country and timestamps."""

from datetime import date, datetime

from flowshop.checks.places import pointer, subject_at
from flowshop.findings import Finding, Warnings
from flowshop.model import Problem, Request
from flowshop.model.dates import dates_in, ends_day, says_more_than_its_day
from flowshop.time import countries
from flowshop.time.calendar import USUAL_WEEK, Calendar, day_of
from flowshop.time.working_hours import WEEKDAYS

PATH = "/problem/calendar"
_SHOWN_REGIONS = 4
_SHOWN_DAYS = 3
_ESTIMATE_ERROR = 2  # Days by which an estimated holiday may move, and so come to lie within the plan.
_RECENT_YEARS = 2  # A country whose last make-up day is older has given them up.


def calendar_warnings(problem: Problem, latest: float) -> Warnings:
    """`latest` is the time up to which the calendar matters."""
    if (calendar := problem.calendar) is None:
        return
    start = day_of(calendar.start_date)
    if not calendar.is_working_day(start):
        first = calendar.start_dates([0])[0] or "the next one"
        message = f"The start date {start} is not a working day, so work begins on {first}."
        yield Finding("start_not_working_day", f"{PATH}/start_date", message)
    for index, shift in enumerate(calendar.working_hours if calendar.states_week else ()):
        if idle := [day for day in shift.days if day not in calendar.working_days]:
            message = f"The hours from {shift.start} name {', '.join(idle)}, which working_days leaves out."
            yield Finding("hours_on_day_off", f"{PATH}/working_hours/{index}/days", message)
    yield from _timestamps(problem, calendar)
    if calendar.country:
        end = max(calendar.finish_dates([latest])[0] or date.max, start)
        yield from _country(calendar, calendar.country, range(start.year, end.year + 1))
        yield from _doubtful_days(calendar, calendar.country, start, end)


def _timestamps(problem: Problem, calendar: Calendar) -> Warnings:
    request = Request(problem)
    for path, field, moment in dates_in(problem):
        if not isinstance(moment, datetime):
            continue
        if not calendar.has_hours and says_more_than_its_day(moment, field):
            side = "end" if ends_day(field) else "start"
            message = (
                f"{subject_at(path, request)} has the time of day {moment:%H:%M}, but the calendar counts"
                f" days, so it is taken as the {side} of {moment.date()}."
                " To keep the time, give the calendar a time_unit of hour or minute, and working_hours."
            )
            yield Finding("time_of_day_dropped", pointer(path), message)
        elif calendar.wall.occurrences(moment) > 1:
            message = (
                f"{subject_at(path, request)} is {moment.isoformat()}, which occurs twice in"
                f" {calendar.time_zone}. The first is taken; for the second, add its offset."
            )
            yield Finding("ambiguous_time", pointer(path), message)


def _country(calendar: Calendar, country: str, years: range) -> Warnings:
    path, facts, name = f"{PATH}/country", countries.facts_of(country), country.upper()
    known = [year for year in years if year in facts.years]
    if regions := known and countries.differing_regions(country, known[0]):
        message = (
            f"Public holidays differ widely within {name}, and only those of the whole country were taken."
            f" Name a region, such as {', '.join(regions[:_SHOWN_REGIONS])}."
        )
        yield Finding("country_without_region", path, message)
    if len(known) < len(years):
        message = (
            f"Public holidays of {name} are known only from {facts.years[0]} to {facts.years[-1]}."
            " List those of the other years under holidays."
        )
        yield Finding("holidays_unknown", path, message)
    if empty := [year for year in known if not countries.year_in(country, year).holidays]:
        message = (
            f"The holidays package has no public holidays of {name} in {empty[0]}"
            f"{' and later years' if empty[1:] else ''}. List any days off under holidays."
        )
        yield Finding("holidays_unknown", path, message)
    for remark in dict.fromkeys(
        remark for year in known for remark in countries.year_in(country, year).remarks
    ):
        message = f"Some public holidays of {name} may be missing. The holidays package says: {remark}"
        yield Finding("holidays_unknown", path, message)
    weekend = [WEEKDAYS[day] for day in sorted(facts.weekend)]
    if not calendar.states_week:
        if (last := facts.last_make_up_year) and years[0] - _RECENT_YEARS <= last < years[-1]:
            message = (
                f"The make-up working days of {name} are known only up to {last}."
                " List later ones under extra_working_days."
            )
            yield Finding("holidays_unknown", path, message)
    elif set(calendar.working_days) == set(USUAL_WEEK):  # Which generated clients send unasked.
        other_weekend = set(weekend) & set(USUAL_WEEK)
        if other_weekend or any(countries.year_in(country, year).make_up_days for year in known):
            habit = f"its weekend on {' and '.join(weekend)}" if other_weekend else "make-up working days"
            message = (
                f"working_days is mon to fri, but {name} has {habit}. Leave working_days out to follow it."
            )
            yield Finding("country_weekend", f"{PATH}/working_days", message)


def _doubtful_days(calendar: Calendar, country: str, start: date, end: date) -> Warnings:
    """Days of the plan that may not be as the calendar takes them, unless it lists them itself."""
    path, listed = f"{PATH}/country", {*calendar.holidays, *calendar.extra_working_days}
    years = [year for year in countries.facts_of(country).years if start.year <= year <= end.year]
    estimated = {
        day: name
        for year in years
        for day, name in countries.year_in(country, year).estimated.items()
        if max(start - day, day - end).days <= _ESTIMATE_ERROR and day not in listed
    }
    if estimated:
        message = (
            f"The dates of some public holidays are estimates: {_named_days(estimated)}. Once they are"
            " announced, list the days off under holidays, and the others under extra_working_days."
        )
        yield Finding("holidays_estimated", path, message)
    half_days = {
        day: name
        for year in years
        for day, name in countries.half_days_in(country, year).items()
        if start <= day <= end and day not in listed and calendar.is_working_day(day)
    }
    if half_days:
        message = (
            f"Half days are counted as full working days: {_named_days(half_days)}."
            " List them under holidays to take them off, or under extra_working_days to confirm them."
        )
        yield Finding("half_days_worked", path, message)


def _named_days(names: dict[date, str]) -> str:
    shown = ", ".join(f"{day} {names[day]}" for day in sorted(names)[:_SHOWN_DAYS])
    return shown if len(names) <= _SHOWN_DAYS else f"{shown} and {len(names) - _SHOWN_DAYS} more"
