"""The Gantt chart: a row for each unit, a bar for each operation."""

import math
from itertools import pairwise

from schemas.exports.solved_job import SolvedJob
from service.charts import marks
from service.charts.palette import INK, LATE, MUTED, stage_colour, stage_ink
from service.charts.plan import Plan, Row, Work, read_plan
from service.charts.sheet import MARGIN, KeyEntry, Sheet
from service.charts.svg import element, path, px, shortened, text, text_width, tooltip
from service.charts.timeline import Timeline

_ROWS_PER_AXIS = 25  # The axis is repeated, so that one is always in sight on a tall chart.
_AXIS_HEIGHT = 22
_MOST_TOOLTIPS = 2_500  # Beyond this, bars are too thin to point at.


def gantt_svg(job: SolvedJob) -> bytes:
    plan = read_plan(job)
    sheet = Sheet.lay_out(plan, "Gantt chart", _key(plan), plan.spreads)
    height = 32 if len(plan.rows) <= 25 else 22
    behind, middles, bottom = _strips(sheet, height)
    bar = height - 12 if height > 22 else 13
    explained = len(plan.rows) * len(plan.stages) <= _MOST_TOOLTIPS
    rows = [_row(sheet, row, y, bar, explained) for row, y in zip(plan.rows, middles, strict=True)]
    critical = _critical_path(plan, sheet.timeline, [y + bar / 2 + 2.5 for y in middles])
    return sheet.svg(
        [*behind, critical, *rows, sheet.now_line(sheet.top + _AXIS_HEIGHT, bottom - _AXIS_HEIGHT / 2)],
        bottom,
    )


def _key(plan: Plan) -> list[KeyEntry]:
    key = [(_critical_line("M-10 -3H0V3H10"), "Critical path")]
    if shared := [place for place, stage in enumerate(plan.stages) if stage.crews > 1]:
        stage = shared[0]
        key.append((marks.stage_badge(0, 0, stage, f"{stage + 1}.2"), f"Stage {stage + 1}, crew 2"))
    if plan.has_changeovers:
        key.append((marks.changeover_sign(-9, 9, 0), "Changeover, at the latest"))
    if plan.has_ranges:
        key.append((marks.range_sign(-7, 10, 0), "Finish, P50 to P95"))
    return key


def _strips(sheet: Sheet, height: float) -> tuple[list[str], list[float], float]:
    """Bands, grid and axes; the height of each row's bars; and where the last axis ends."""
    units = len(sheet.plan.rows)
    block = math.ceil(units / math.ceil(units / _ROWS_PER_AXIS))
    parts, middles, y = [], [], sheet.top
    if sheet.plan.has_due_dates:
        for above, word in ((4, "Chance"), (-9, "on time")) if sheet.plan.spreads else ((-9, "On time"),):
            parts.append(
                text(sheet.width - MARGIN, y - above, word, fill=MUTED, font_size=11, text_anchor="end")
            )
    for first in range(0, units, block):
        parts.append(sheet.axis(y + _AXIS_HEIGHT / 2))
        y = top = y + _AXIS_HEIGHT
        for place in range(first, min(first + block, units)):
            parts.append(sheet.band(place, y, height))
            middles.append(y + height / 2 - 1)
            y += height
        parts.append(sheet.grid(top, y))
    parts.append(sheet.axis(y + _AXIS_HEIGHT / 2))
    return parts, middles, y + _AXIS_HEIGHT / 2


def _row(sheet: Sheet, row: Row, y: float, bar: float, explained: bool) -> str:
    timeline = sheet.timeline
    parts = []
    for work in row.work:
        drawn = _bar(sheet, work, y, bar, _note(sheet, row, work) if explained else "")
        parts.append(marks.finished(drawn) if work.status == "done" else drawn)
        if work.changeover:  # On the upper edge, since the unit may still be at the stage before.
            parts.append(marks.changeover_mark(work, timeline, y - bar / 2 + 1))
    start = timeline.x(row.start)
    if not row.work:
        parts.append(path(f"M{px(start)} {px(y - bar / 2)}v{px(bar)}", stroke=MUTED))
    # A missed date runs along the top of the bars, where it hides no number.
    parts.append(marks.due_mark(row, timeline, y - bar / 2 - 1.5 if row.late else y - 3))
    if sheet.plan.has_ranges and not (row.work and all(work.status == "done" for work in row.work)):
        note = f"{row.id}: P50 {timeline.finish_name(row.p50)}, P95 {timeline.finish_name(row.p95)}"
        sign = marks.range_sign(timeline.x(row.p50), timeline.x(row.p95), y + 4)
        parts.append(element("g", tooltip(note) + sign, class_="range"))
    # Far to the right, the name at the margin is out of sight on a small screen.
    if len(sheet.plan.rows) > _ROWS_PER_AXIS and start - timeline.left > 160:
        parts.append(text(start - 8, y, shortened(row.id, 150), fill=MUTED, font_size=11, text_anchor="end"))
    if row.due is not None:
        parts.append(_chance(row, sheet.width - MARGIN, y + 1))
    return element("g", "".join(parts), class_="row")


def _bar(sheet: Sheet, work: Work, y: float, height: float, note: str) -> str:
    """Written without `element`, which is too slow for what runs up to 100,000 times."""
    left = sheet.timeline.x(work.start)
    width = sheet.timeline.x(work.finish) - left
    width = max(width - 0.8 if width > 4 else width, 0.5)
    bar = (
        f'<rect x="{left:.1f}" y="{y - height / 2:g}" width="{width:.1f}" height="{height:g}" '
        f'fill="{stage_colour(work.stage)}"' + (f">{note}</rect>" if note else "/>")
    )
    number = sheet.plan.crew_label(work)
    if width < 8 or width < text_width(number, 10) + 2:
        return bar
    ink = stage_ink(work.stage)
    return bar + text(
        left + width / 2, y - 0.5, number, fill=ink, font_size=10, text_anchor="middle", pointer_events="none"
    )


def _note(sheet: Sheet, row: Row, work: Work) -> str:
    note = f"{row.id}, {sheet.plan.crew_name(work)}: {sheet.timeline.span_name(work.start, work.finish)}"
    if work.changeover:
        note += f", after a changeover of {work.changeover:g}"
    if work.critical:
        note += ", critical"
    if work.status != "planned":
        note += f", {work.status.replace('_', ' ')}"
    return tooltip(note)


def _chance(row: Row, x: float, y: float) -> str:
    if row.on_time_probability < 0.495:
        return text(x, y, row.on_time, text_anchor="end", fill=LATE, font_weight="bold")
    return text(x, y, row.on_time, text_anchor="end")


def _critical_path(plan: Plan, timeline: Timeline, heights: list[float]) -> str:
    """A line under each critical operation, which steps where a crew moves on to its next unit."""
    steps = []
    for visits in plan.by_crew(heights):
        critical = [visit for visit in visits if visit[0].critical]
        steps += [f"M{px(timeline.x(w.start))} {px(y)}H{px(timeline.x(w.finish))}" for w, y in critical]
        for (before, left), (after, reached) in pairwise(critical):
            free, start = timeline.x(before.finish), timeline.x(after.start)
            if math.isclose(free, timeline.x(after.start - after.changeover), abs_tol=1e-3):
                steps.append(f"M{px(free)} {px(left)}V{px(reached)}")
                if after.changeover > 0:
                    steps.append(f"H{px(start)}")
    return element("g", _critical_line("".join(steps)), class_="critical")


def _critical_line(steps: str) -> str:
    return path(steps, fill="none", stroke=INK, stroke_width=2.4, stroke_linecap="round")
