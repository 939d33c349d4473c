"""The signs that stand both in a chart and in its key."""

from service.charts.palette import INK, LATE, MUTED, PAPER, stage_colour, stage_ink
from service.charts.plan import Row, Work
from service.charts.svg import element, path, px, text, tooltip
from service.charts.timeline import Timeline


def stage_badge(x: float, y: float, stage: int, label: str = "") -> str:
    """The stage's number, or the label, on its colour and centred on the point."""
    label = label or str(stage + 1)
    width = max(20, 6 * len(label) + 2)
    box = element("rect", x=x - width / 2, y=y - 8, width=width, height=16, rx=3, fill=stage_colour(stage))
    return box + text(x, y - 0.5, label, fill=stage_ink(stage), font_size=10, text_anchor="middle")


def changeover_sign(left: float, right: float, y: float) -> str:
    """A thin, hollow bar."""
    return element(
        "rect",
        x=left,
        y=y - 2,
        width=max(right - left, 0.5),
        height=4,
        fill=PAPER,
        stroke=MUTED,
        class_="changeover",
    )


def changeover_mark(work: Work, timeline: Timeline, y: float) -> str:
    return changeover_sign(timeline.x(work.start - work.changeover), timeline.x(work.start), y)


def now_sign(x: float, top: float, bottom: float) -> str:
    return path(f"M{px(x)} {px(top)}V{px(bottom)}", stroke=INK, stroke_width=1.5, stroke_dasharray="6 3")


def finished(drawing: str) -> str:
    """Faded, since nothing can be done about it any more."""
    return element("g", drawing, opacity=0.3, class_="done") if drawing else ""


def due_sign(x: float, y: float, late: bool) -> str:
    """A diamond: hollow if the plan meets the date, solid if it does not."""
    return path(
        f"M{px(x)} {px(y - 6)}l5 6l-5 6l-5 -6z",
        fill=LATE if late else PAPER,
        stroke=PAPER if late else INK,
        stroke_width=1.4,
    )


def due_mark(row: Row, timeline: Timeline, y: float) -> str:
    """The due date, tied to the finish. One that lies off the axis becomes an arrowhead at that end."""
    if row.due is None:
        return ""
    x = min(max(timeline.x(row.due), timeline.left), timeline.right)
    tie = f"M{px(timeline.x(row.finish))} {px(y)}H{px(x)}"
    if row.late:
        line = path(tie, stroke=LATE, stroke_width=1.5)
    else:
        line = path(tie, stroke=INK, stroke_opacity=0.4, stroke_dasharray="1 3")
    if timeline.first <= row.due <= timeline.last:
        sign = due_sign(x, y, row.late)
    else:
        sign = off_axis_sign(x, y, row.late, 1 if row.due > timeline.last else -1)
    note = tooltip(f"{row.id} is due {timeline.finish_name(row.due)}")
    return element("g", note + line + sign, class_="due late" if row.late else "due")


def off_axis_sign(x: float, y: float, late: bool, direction: int = 1) -> str:
    steps = f"M{px(x - 4 * direction)} {px(y - 4)}l{5 * direction} 4l{-5 * direction} 4"
    return path(steps, fill="none", stroke=LATE if late else INK, stroke_width=1.6)


def range_sign(p50: float, p95: float, y: float) -> str:
    """A dot at P50 and a whisker to P95, edged in white so that they show on a dark bar too."""
    whisker = f"M{px(p50)} {px(y)}H{px(p95)}m0 -4v8"
    return (
        path(whisker, stroke=PAPER, stroke_width=3.5)
        + path(whisker, stroke=INK, stroke_width=1.6)
        + element("circle", cx=p50, cy=y, r=3, fill=INK, stroke=PAPER)
    )
