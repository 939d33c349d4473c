"""What surrounds a chart: heading, key, unit names, grid and time axis."""

from collections.abc import Sequence
from dataclasses import dataclass

from service.charts import marks
from service.charts.palette import BAND, GRID, INK, MUTED, PAPER
from service.charts.plan import Plan, Row
from service.charts.svg import FONT_SIZE, element, escaped, path, px, shortened, text, text_width, tooltip
from service.charts.timeline import Timeline

MARGIN = 16
_NAME_WIDTH = 190
_KEY_LINE = 22
_KEY_SIGN = 30

# A sign drawn around (0, 0), and what it means.
KeyEntry = tuple[str, str]


@dataclass(frozen=True)
class Sheet:
    plan: Plan
    timeline: Timeline
    width: float
    top: float  # Below the heading and the key.
    heading: str
    title: str

    @classmethod
    def lay_out(cls, plan: Plan, kind: str, key: list[KeyEntry], note: str = "") -> "Sheet":
        names = min(_NAME_WIDTH, max(text_width(row.id[:100]) for row in plan.rows))
        left = _names_left(plan) + max(names, 20) + 14
        # Larger plans get more room, up to what a wide screen shows at once.
        width = min(max(1040, 12 * (len(plan.rows) + len(plan.stages))), 1600)
        # The same for both charts, so that their axes line up one above the other.
        timeline = Timeline.around(plan, left, width - left - (64 if plan.has_due_dates else 24) - MARGIN)
        title = f"{kind}: {plan.name}" if plan.name else kind
        heading = text(MARGIN, 22, shortened(title, width - 2 * MARGIN, 17), font_size=16, font_weight="bold")
        heading += text(MARGIN, 43, _summary(plan, timeline), fill=MUTED)
        top = 70.0
        for entries in (_stage_key(plan), key + _due_key(plan, timeline) + _progress_key(plan, timeline)):
            lines, top = _key_lines(entries, top, width)
            heading += element("g", lines, class_="key")
        if note:
            heading += text(MARGIN, top, shortened(note, width - 2 * MARGIN - 60), fill=MUTED)
            top += _KEY_LINE
        return cls(plan, timeline, width, top, heading, title)

    def axis(self, y: float, clear_of: Sequence[Row] = ()) -> str:
        """The time labels, but for those that would lie on the work of the given units."""
        taken = [(self.timeline.x(row.start) - 36, self.timeline.x(row.finish) + 36) for row in clear_of]
        labels = "".join(
            text(x, y, label)
            for x, label in self.timeline.ticks
            if not any(left < x < right for left, right in taken)
        )
        return element("g", labels, class_="axis", fill=MUTED, font_size=11, text_anchor="middle")

    def grid(self, top: float, bottom: float) -> str:
        return path("".join(f"M{px(x)} {px(top)}V{px(bottom)}" for x, _ in self.timeline.ticks), stroke=GRID)

    def now_line(self, top: float, bottom: float) -> str:
        if self.plan.now is None:
            return ""
        return element("g", marks.now_sign(self.timeline.x(self.plan.now), top, bottom), class_="now")

    def band(self, place: int, top: float, height: float) -> str:
        """The strip that belongs to one unit, with its place and name."""
        name, middle = self.plan.rows[place].id, top + height / 2
        left = _names_left(self.plan)
        strip = element(
            "rect", x=MARGIN - 6, y=top, width=self.width - 2 * MARGIN + 12, height=height, fill=BAND
        )
        return (
            ("" if place % 2 else strip)
            + text(left - 8, middle, str(place + 1), fill=MUTED, font_size=10, text_anchor="end")
            + element("g", tooltip(name) + text(left, middle, shortened(name, _NAME_WIDTH)), class_="unit")
        )

    def svg(self, body: list[str], bottom: float) -> bytes:
        height = round(bottom + MARGIN)
        content = [
            tooltip(self.title),
            element("desc", escaped(_summary(self.plan, self.timeline))),
            element("rect", width=self.width, height=height, fill=PAPER),
            self.heading,
            *body,
        ]
        return element(
            "svg",
            "\n".join(content),
            xmlns="http://www.w3.org/2000/svg",
            width=self.width,
            height=height,
            viewBox=f"0 0 {self.width} {height}",
            role="img",
            font_family="Helvetica, Arial, sans-serif",
            font_size=FONT_SIZE,
            fill=INK,
        ).encode()


def _names_left(plan: Plan) -> float:
    return MARGIN + 6 * len(str(len(plan.rows))) + 8


def _summary(plan: Plan, timeline: Timeline) -> str:
    start, finish = min(row.start for row in plan.rows), max(row.finish for row in plan.rows)
    words = (
        f"{_counted(len(plan.rows), 'unit')} and {_counted(len(plan.stages), 'stage')}, "
        f"from {timeline.span_name(start, finish)} with planned durations"
    )
    if plan.has_due_dates:
        words += f"; {sum(row.late for row in plan.rows) or 'none'} late"
    if plan.calendar and plan.calendar.has_hours:
        return words + ". Only working hours take up room."
    return words + (". Only working days take up room." if plan.calendar else ".")


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def _stage_key(plan: Plan) -> list[KeyEntry]:
    key = []
    for place, stage in enumerate(plan.stages):
        crews = f" ({stage.crews} crews)" if stage.crews > 1 else ""
        key.append((marks.stage_badge(0, 0, place), shortened(stage.id, _NAME_WIDTH) + crews))
    return key


def _due_key(plan: Plan, timeline: Timeline) -> list[KeyEntry]:
    dated = [(row.due, row.late) for row in plan.rows if row.due is not None]
    key = []
    if not all(late for _, late in dated):
        key.append((marks.due_sign(0, 0, late=False), "Due date"))
    if any(late for _, late in dated):
        key.append((marks.due_sign(0, 0, late=True), "Due date that the plan misses"))
    if not all(timeline.first <= due <= timeline.last for due, _ in dated):
        key.append((marks.off_axis_sign(0, 0, late=False), "Due date beyond the chart"))
    return key


def _progress_key(plan: Plan, timeline: Timeline) -> list[KeyEntry]:
    key = [] if plan.now is None else [(marks.now_sign(0, -7, 7), f"Now, {timeline.start_name(plan.now)}")]
    if plan.has_finished_work:
        bar = element("rect", x=-9, y=-5, width=18, height=10, fill=MUTED)
        key.append((marks.finished(bar), "Finished work"))
    return key


def _key_lines(entries: list[KeyEntry], y: float, width: float) -> tuple[str, float]:
    """Flow the entries into lines; also return where the next line goes."""
    x, parts = float(MARGIN), []
    for sign, meaning in entries:
        room = _KEY_SIGN + text_width(meaning) + 12
        if x + room > width:
            x, y = MARGIN, y + _KEY_LINE
        parts.append(element("g", sign, transform=f"translate({px(x + 11)} {px(y)})"))
        parts.append(text(x + _KEY_SIGN - 3, y, meaning))
        x += room
    return "".join(parts), y + _KEY_LINE
