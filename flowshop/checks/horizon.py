"""Work that no calendar can hold."""

import numpy as np

from flowshop.checks.text import quoted
from flowshop.checks.values import Faults, Flawed
from flowshop.findings import Finding
from flowshop.model import Problem
from flowshop.model.dates import with_plain_times
from flowshop.model.earliest import earliest_finishes
from flowshop.model.horizon import Clocks, extend
from flowshop.model.replanning import outlook_of


def horizon_faults(problem: Problem, flawed: Flawed) -> Faults:
    if "/problem" in flawed:
        return
    if problem.calendar is None or not (problem.needs_clocks or problem.calendar.has_hours):
        return
    problem = with_plain_times(problem)
    clocks, faults = extend(problem, lambda clocks: _without_working_time(problem, clocks))
    if faults:
        yield from faults
        return
    clocks, earliest = earliest_finishes(outlook_of(problem))
    if earliest.stages.max() > clocks.horizon:
        index = int(earliest.stages.argmax())
        subject = f"The work of stage {quoted(problem.stages[index].id)}"
        yield beyond_the_calendar(f"/problem/stages/{index}", subject, problem, clocks)
    elif earliest.units.max() > clocks.horizon:
        index = int(earliest.units.argmax())
        yield beyond_the_calendar(
            f"/problem/units/{index}", f"Unit {quoted(problem.units[index].id)}", problem, clocks
        )


def _without_working_time(problem: Problem, clocks: Clocks) -> tuple[float, list[Finding]]:
    """Returns an endless time with any fault, so that `extend` looks further: a closure may yet end."""
    if clocks.horizon <= 0:
        message = "The calendar has no working time: its days, hours and closures leave none."
        return np.inf, [Finding("no_working_time", "/problem/calendar", message)]
    faults = [
        Finding(
            "no_working_time",
            f"/problem/stages/{index}/calendar",
            f"Stage {quoted(stage.id)} has no working time left. Its calendar can only take time away from"
            " the project's, and the two have none in common.",
        )
        for index, stage in enumerate(problem.stages)
        if clocks.worked(index, clocks.horizon) <= clocks.worked(index, 0.0)
    ]
    return np.inf if faults else 0.0, faults


def beyond_the_calendar(path: str, subject: str, problem: Problem, clocks: Clocks) -> Finding:
    unit = problem.calendar.time_unit if problem.calendar else "day"
    message = (
        f"{subject} would end more than {clocks.days // 365} years after the start, beyond what the calendar"
        f" can hold. Check that durations, lags and plain times are in {unit}s, and the closures."
    )
    return Finding("beyond_calendar", path, message)
