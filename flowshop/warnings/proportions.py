"""Warnings about figures that are out of all proportion, as a wrong unit of time or a typo makes them."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from flowshop.checks import quoted
from flowshop.findings import Finding, Warnings
from flowshop.model import Problem
from flowshop.time.calendar import Calendar, day_of

# With a calendar, work is out of proportion if, for one of these pairs, it takes this many times the span
# to the last due date and also overruns that date by this many years.
_OVERRUNS = ((4, 1.0), (5, 1 / 6))
_PLAIN_OVERRUN, _PLAIN_LENGTH = 10, 100  # Without one: this many times that span, and this long in all.
_STANDING_OUT = 4  # Times the others, for a stage or a duration to be named as the cause.
_YEARS_BEFORE, _YEARS_AFTER = 5, 50


class Overrun(NamedTuple):
    summary: str
    stage: int  # The busiest.
    stands_out: bool  # Whether it is far busier than most.
    unit: int | None  # One whose duration there is most of the stage's work.
    # Plain due times may be tight on purpose, unless a stage or every single unit is beyond them.
    certain: bool


def overrun(problem: Problem) -> Overrun | None:
    """Whether the units with due dates end absurdly late in any order. `problem` has plain times."""
    dated = [
        index for index, unit in enumerate(problem.units) if unit.due is not None and any(unit.durations)
    ]
    if not dated:
        return None
    units = [problem.units[index] for index in dated]
    durations = np.array([unit.durations for unit in units], float)
    loads = durations.sum(axis=0) / [min(stage.crews, len(units)) for stage in problem.stages]
    end, now = float(max(loads.max(), durations.sum(axis=1).max())), problem.now or 0.0
    last_due = max(unit.due or 0.0 for unit in units)
    left = max(last_due - now, 0.0)
    if calendar := problem.calendar:
        year, unit = _working_year(calendar), f" working {calendar.time_unit}s"
        absurd = last_due != 0 and any(
            end > times * left and end - left > years * year for times, years in _OVERRUNS
        )
    else:
        unit, absurd = "", left > 0 and end > max(_PLAIN_OVERRUN * left, _PLAIN_LENGTH)
    if not absurd:
        return None
    stage = int(loads.argmax())
    others = np.delete(loads, stage)
    stands_out = bool(others.size and loads[stage] > _STANDING_OUT * np.quantile(others, 0.5, method="lower"))
    work = durations[:, stage]
    lone = len(units) > 1 and work.max() > _STANDING_OUT * (work.sum() - work.max()) and work.max() > end / 2
    certain = bool(calendar) or stands_out or lone or durations.sum(axis=1).min() > _PLAIN_OVERRUN * left
    due = f"is {left:,.6g} away" if left else "has passed"
    summary = f"The work takes at least {end:,.6g}{unit} in any order, but the last due date {due}."
    return Overrun(summary, stage, stands_out, dated[int(work.argmax())] if lone else None, bool(certain))


def _working_year(calendar: Calendar) -> float:
    start = day_of(calendar.start_date)
    return float(calendar.end_of(start + min(timedelta(364), date.max - start))) or np.inf


def distant_times(problem: Problem) -> Iterator[Finding]:
    if not (calendar := problem.calendar):
        return
    start, year = day_of(calendar.start_date), _working_year(calendar)
    for index, unit in enumerate(problem.units):
        for field in ("due", "release"):
            day, time = getattr(unit, f"{field}_date"), getattr(unit, field)
            years = (day_of(day) - start).days / 365.25 if day else (time or 0) / year
            if years > _YEARS_AFTER or (years < -_YEARS_BEFORE and field == "due"):
                message = (
                    f"Unit {quoted(unit.id)} is {'due' if field == 'due' else 'released'} some"
                    f" {abs(years):,.0f} years {'after' if years > 0 else 'before'} the start, which may be a"
                    " typo or a placeholder."
                )
                yield Finding("distant_date", f"/problem/units/{index}/{field}", message)


def proportions(problem: Problem) -> Warnings:
    yield from distant_times(problem)
    if not (found := overrun(problem)):
        return
    name, path = quoted(problem.stages[found.stage].id), f"/problem/stages/{found.stage}"
    if found.unit is not None:
        cause = f"Check the duration of unit {quoted(problem.units[found.unit].id)} at stage {name}."
        path = f"/problem/units/{found.unit}/durations/{found.stage}"
    elif found.stands_out:
        cause = f"Stage {name} has far more work than the others. Check that its numbers are durations."
    else:
        cause = f"Stage {name} has the most work. Check the crews, and that all times are in one unit."
    yield Finding("far_beyond_due_dates", path, f"{found.summary} {cause}")
