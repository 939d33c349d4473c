"""The flowline (line-of-balance) chart: a line for each crew, climbing through the units in their order."""

from itertools import pairwise

from schemas.exports.solved_job import SolvedJob
from service.charts import marks
from service.charts.palette import INK, MUTED, stage_colour
from service.charts.plan import Plan, Visit, read_plan
from service.charts.sheet import KeyEntry, Sheet
from service.charts.svg import element, path, px, tooltip
from service.charts.timeline import Timeline

_BADGE_ROOM = 22
_ROWS_PER_AXIS = 34


def flowline_svg(job: SolvedJob) -> bytes:
    plan = read_plan(job)
    sheet = Sheet.lay_out(plan, "Flowline", _key(plan))
    timeline, units = sheet.timeline, len(plan.rows)
    height = min(420 // units, 80) if units <= 20 else min(max(900 // units, 13), 21)
    top = sheet.top + 44
    bottom = top + units * height
    floors = [bottom - place * height for place in range(units)]

    visits = plan.by_crew(floors)
    weight = 3.0 if len(plan.stages) <= 10 and units <= 40 else 2.0 if len(plan.stages) <= 40 else 1.0
    critical = [visit for crew in visits for visit in crew if visit[0].critical]

    parts = [sheet.band(place, floor - height, height) for place, floor in enumerate(floors)]
    parts += [sheet.grid(top, bottom), sheet.axis(sheet.top + 8), sheet.axis(bottom + 12)]
    for place in range(_ROWS_PER_AXIS, units - _ROWS_PER_AXIS // 2, _ROWS_PER_AXIS):
        parts.append(sheet.axis(floors[place] - height / 2, clear_of=plan.rows[place : place + 1]))
    parts.append(element("g", _casing(_climbs(critical, timeline, height), weight), class_="critical"))
    for crew in visits:
        colour = stage_colour(crew[0][0].stage)
        lines = _wait(_waits(crew, timeline, height), colour)
        lines += "".join(marks.changeover_mark(work, timeline, y) for work, y in crew if work.changeover)
        done, ahead = ([one for one in crew if (one[0].status == "done") == side] for side in (True, False))
        lines += marks.finished(_line(_climbs(done, timeline, height), colour, weight))
        lines += _line(_climbs(ahead, timeline, height), colour, weight)
        parts.append(element("g", tooltip(plan.crew_name(crew[0][0])) + lines, class_="crew"))
    parts += [marks.due_mark(row, timeline, y - height) for row, y in zip(plan.rows, floors, strict=True)]
    parts.append(sheet.now_line(top, bottom))
    parts.append(_badges(plan, visits, timeline, top, height))
    return sheet.svg(parts, bottom + 12)


def _key(plan: Plan) -> list[KeyEntry]:
    climb = "M-8 6L8 -6"
    key = [
        (_line(climb, MUTED, 2.5), "Crew at work (steeper is faster)"),
        (_wait("M-10 0H10", MUTED), "Crew waits or skips a unit"),
        (_casing(climb, 2.5) + _line(climb, stage_colour(0), 2.5), "Critical path"),
    ]
    if plan.has_changeovers:
        key.append((marks.changeover_sign(-9, 9, 0), "Changeover, at the latest"))
    return key


def _climbs(visits: list[Visit], timeline: Timeline, height: float) -> str:
    return "".join(
        f"M{timeline.x(work.start):.1f} {floor:g}L{timeline.x(work.finish):.1f} {floor - height:g}"
        for work, floor in visits
    )


def _waits(visits: list[Visit], timeline: Timeline, height: float) -> str:
    steps = []
    for (before, lower), (after, upper) in pairwise(visits):
        left, right = timeline.x(before.finish), timeline.x(after.start)
        if right - left > 0.5 or lower - height != upper:
            steps.append(f"M{px(left)} {lower - height:g}H{px(right)}V{upper:g}")
    return "".join(steps)


def _badges(plan: Plan, visits: list[list[Visit]], timeline: Timeline, top: float, height: float) -> str:
    """Each crew's number above the end of its line, moved aside where lines end close together."""
    ends = sorted(
        (timeline.x(work.finish), floor - height, work.stage, plan.crew_label(work))
        for *_, (work, floor) in visits
    )
    # Badges far from their lines would mislead, so a crowd of them is thinned out.
    ends = ends[:: -max(1, round(len(ends) / 10))]
    parts, free = [], timeline.right + _BADGE_ROOM
    y = top - 16
    for end, level, stage, label in ends:
        if level > top:  # This crew has no work on the last unit.
            parts.append(marks.stage_badge(end, level - 8, stage, label))
            continue
        free = min(end, free - _BADGE_ROOM)
        leader = path(f"M{px(free)} {px(y + 8)}L{px(end)} {px(y + 16)}", stroke=stage_colour(stage))
        parts.append(leader + marks.stage_badge(free, y, stage, label))
    return "".join(parts)


def _line(steps: str, colour: str, weight: float) -> str:
    return path(steps, stroke=colour, stroke_width=weight, stroke_linecap="round")


def _casing(steps: str, weight: float) -> str:
    return _line(steps, INK, weight + 4)


def _wait(steps: str, colour: str) -> str:
    return path(steps, fill="none", stroke=colour, stroke_width=1.4, stroke_dasharray="3 2")
