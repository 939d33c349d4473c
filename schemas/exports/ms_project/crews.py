"""Crews as resources, each with the calendar of its stage.

A task's own calendar would not do: MS Project would count the lag before the task on it as well.
"""

from typing import NamedTuple

from flowshop import Problem
from flowshop.checks import quoted
from schemas.exports.ms_project.calendars import BaseCalendar
from schemas.exports.ms_project.elements import LONGEST_NAME, element, fields, text
from schemas.exports.ms_project.network import Network

# MS Project lists a task's resources as `a,b[50%]`, or with semicolons, so no name may hold these.
_WITHOUT_LIST_SIGNS = str.maketrans("[],;", "()  ")


class Crew(NamedTuple):
    uid: int
    name: str
    stage: str
    calendar: int
    base_calendar: int


def crews_of(
    problem: Problem, network: Network, calendars: dict[int | None, BaseCalendar]
) -> dict[tuple[int, int | None], Crew]:
    """By stage and number. A report may add a crew that has since left, beyond those of its stage."""
    crews: dict[tuple[int, int | None], Crew] = {}
    taken = set()
    for at, (stage, tasks) in enumerate(zip(problem.stages, network.stages, strict=True)):
        numbers = sorted({*range(1, stage.crews + 1), *(task.crew for task in tasks if task.crew)})
        trade = " ".join(stage.id.translate(_WITHOUT_LIST_SIGNS).split()) or "Stage"
        for number in numbers:
            name, uid = f"{trade} crew {number}" if len(numbers) > 1 else trade, len(crews) + 1
            while name.casefold() in taken:
                name += f" ({uid})"
            taken.add(name.casefold())
            base = calendars.get(at, calendars[None])
            crews[at, number] = Crew(uid, name, stage.id, len(calendars) + uid, base.uid)
    return crews


def crew_calendar_xml(crew: Crew) -> str:
    name = text(crew.name, LONGEST_NAME)
    return element(
        "Calendar", fields(UID=crew.calendar, Name=name, IsBaseCalendar=0, BaseCalendarUID=crew.base_calendar)
    )


def resource_xml(crew: Crew) -> str:
    return element(
        "Resource",
        fields(
            UID=crew.uid,
            ID=crew.uid,
            Name=text(crew.name, LONGEST_NAME),
            Type=1,  # Work.
            MaxUnits=1,
            CalendarUID=crew.calendar,
            Notes=None if crew.name.startswith(crew.stage) else text(f"Stage {quoted(crew.stage)}."),
        ),
    )
