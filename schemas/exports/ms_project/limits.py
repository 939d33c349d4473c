"""What MS Project cannot hold. Such a plan is refused, since the file would open with other dates."""

from datetime import date

from flowshop import Calendar, Finding, InvalidRequest, Problem

FIRST_DAY, LAST_DAY = date(1984, 1, 1), date(2149, 12, 31)
MOST_PERIODS = 5  # Periods of work in one day.


def refusal(code: str, path: str, message: str) -> InvalidRequest:
    return InvalidRequest([Finding(code, path, message)])


def needed_calendar(problem: Problem) -> Calendar:
    if problem.calendar is None:
        raise refusal(
            "needs_calendar",
            "/problem/calendar",
            "MS Project needs dates, and this plan has no calendar. Give it a start date and solve it again.",
        )
    return problem.calendar


def held_day(written: str | None) -> date | None:
    """A date of the result, if MS Project can hold it."""
    day = date.fromisoformat(written) if written else None
    return day if day and FIRST_DAY <= day <= LAST_DAY else None


def needed_day(written: str | None) -> date:
    if (day := held_day(written)) is None:
        raise refusal(
            "beyond_calendar",
            "/problem/calendar",
            f"MS Project holds dates from {FIRST_DAY.year} to {LAST_DAY.year}, and this plan reaches"
            f" {written or 'beyond its calendar'}.",
        )
    return day


def check_periods(count: int, day: date, path: str) -> None:
    if count > MOST_PERIODS:
        raise refusal(
            "too_many_periods",
            f"{path}/working_hours",
            f"MS Project holds {MOST_PERIODS} periods of work a day, and {day} has {count}. Join short"
            " breaks into longer ones and solve the plan again.",
        )
