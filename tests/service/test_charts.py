"""The charts, read back as XML and measured against their own time axis."""

import random
import re
import subprocess
import sys
from itertools import pairwise
from xml.etree import ElementTree

import pytest

import flowshop
from schemas.api.request import load_request
from schemas.api.result import dump_result
from schemas.exports.solved_job import stored_job
from service.charts import flowline_svg, gantt_svg
from service.charts.palette import stage_colour, stage_ink
from service.charts.svg import shortened, text_width

both_charts = pytest.mark.parametrize("chart", [gantt_svg, flowline_svg])

# A: dig 0-2, build 2-6. B: dig 2-5, build 6-7, a day late. C: dig 5-6, build 7-10.
# The critical path is A's dig, then every build.
UNITS = [
    {"id": "A", "durations": [2, 4], "due": 8},
    {"id": "B", "durations": [3, 1], "due": 6},
    {"id": "C", "durations": [1, 3]},
]


def scored(units=UNITS, stages=("dig", "build"), *, name=None, uncertainty=None, **problem):
    submission = load_request(
        {
            "name": name,
            "problem": {
                "stages": [stage if isinstance(stage, dict) else {"id": stage} for stage in stages],
                "units": units,
                **problem,
            },
            "uncertainty": uncertainty,
            "search": {"algorithm": "none", "seed": 1},
            "analysis": {"scenarios": 500, "stability_samples": 0},
        }
    )
    result = dump_result(flowshop.solve(submission.request), submission.request)
    return stored_job(submission.document, result)


def parsed(svg):
    return ElementTree.fromstring(svg.replace(b' xmlns="http://www.w3.org/2000/svg"', b""))


def groups(root, name):
    return [group for group in root.iter("g") if name in group.get("class", "").split()]


def words(root):
    return [text.text for text in root.iter("text")]


def ticks(root):
    return {text.text: float(text.get("x")) for text in groups(root, "axis")[0]}


def clock(root):
    """From a place on the page to the time that the axis shows there."""
    (early, left), *_, (late, right) = [
        (float(label.replace(",", "")), x) for label, x in ticks(root).items()
    ]
    return lambda x: round(early + (float(x) - left) * (late - early) / (right - left), 1)


def spans(path, time, step):
    found = re.findall(rf"M([\d.]+) [\d.]+{step}([\d.]+)", path.get("d"))
    return sorted((time(left), time(right)) for left, right in found)


def test_bars_lie_at_their_times():
    root = parsed(gantt_svg(scored()))
    time = clock(root)
    bars = [
        [
            (time(bar.get("x")), time(float(bar.get("x")) + float(bar.get("width"))))
            for bar in row.iter("rect")
        ]
        for row in groups(root, "row")
    ]
    assert bars == [[(0, 2), (2, 6)], [(2, 5), (6, 7)], [(5, 6), (7, 10)]]


def test_each_crew_climbs_through_its_operations_and_waits_between_them():
    root = parsed(flowline_svg(scored([*UNITS, {"id": "D", "durations": [6, 1]}])))
    dig, build = (crew.findall("path") for crew in groups(root, "crew"))
    assert [spans(line, clock(root), "L") for line in dig] == [[(0, 2), (2, 5), (5, 6), (6, 12)]]
    assert spans(build[0], clock(root), "H") == [(10, 12)]
    assert spans(build[1], clock(root), "L") == [(2, 6), (6, 7), (7, 10), (12, 13)]


@pytest.mark.parametrize(("chart", "step"), [(gantt_svg, "H"), (flowline_svg, "L")])
def test_the_critical_path_is_traced(chart, step):
    root = parsed(chart(scored()))
    assert spans(groups(root, "critical")[0][0], clock(root), step) == [(0, 2), (2, 6), (6, 7), (7, 10)]


@both_charts
def test_due_dates_are_tied_to_their_finishes_and_a_missed_one_differs(chart):
    root = parsed(chart(scored()))
    marks = [(mark.get("class"), spans(mark.find("path"), clock(root), "H")) for mark in groups(root, "due")]
    assert marks == [("due", [(6, 8)]), ("due late", [(7, 6)])]


def test_the_range_runs_from_p50_to_p95_and_only_under_uncertainty():
    job = scored(uncertainty={"model": "normal", "cv": 0.3})
    root = parsed(gantt_svg(job))
    for mark, unit in zip(groups(root, "range"), job.result["units"], strict=True):
        (drawn,) = spans(mark.find("path"), clock(root), "H")
        assert drawn == pytest.approx((unit["finish_p50"], unit["finish_p95"]), abs=0.06)
    assert groups(parsed(gantt_svg(scored())), "range") == []


@both_charts
def test_a_calendar_gives_dates_and_days_off_take_no_room(chart):
    root = parsed(chart(scored(calendar={"start_date": "2027-03-01", "holidays": ["2027-03-09"]})))
    places = ticks(root)
    assert list(places)[:8] == ["1 Mar 2027", *(f"{day} Mar" for day in (2, 3, 4, 5, 8, 10, 11))]
    assert places["8 Mar"] - places["5 Mar"] == pytest.approx(places["3 Mar"] - places["2 Mar"], abs=0.2)
    assert "from 1 Mar 2027 to 15 Mar 2027" in root.find("desc").text


@both_charts
@pytest.mark.parametrize("due", [-1e9, 1e9])
def test_a_distant_due_date_does_not_squeeze_the_work(chart, due):
    root = parsed(chart(scored([UNITS[0] | {"due": due}, *UNITS[1:]])))
    assert (min(map(float, ticks(root))), max(map(float, ticks(root)))) == (0, 10)
    assert "Due date beyond the chart" in words(root)


@both_charts
@pytest.mark.parametrize(
    "name", ["<img src=x onerror=alert(1)>", "]]>&amp;\"'", "</text><script>", "屋 שלום 🏠"]
)
def test_any_id_stays_text(chart, name):
    root = parsed(chart(scored([UNITS[0] | {"id": name}], (name, "build"), name=name)))
    assert words(groups(root, "unit")[0]) == words(groups(root, "key")[0])[1:2] == [name]
    assert root.find("title").text.endswith(name)
    assert {node.tag for node in root.iter()} <= {
        "svg",
        "title",
        "desc",
        "g",
        "rect",
        "path",
        "text",
        "circle",
    }


@both_charts
def test_characters_that_xml_cannot_hold_are_replaced(chart):
    job = scored()
    job.result["units"][0]["id"] = "a\x00b\x1b\ud800\uffff\nc"
    assert words(groups(parsed(chart(job)), "unit")[0]) == ["a\ufffdb\ufffd\ufffd\ufffd c"]


def test_long_ids_keep_both_ends():
    short = shortened("Riverside estate, second phase, north side, plot 114", 190)
    assert short.startswith("Riverside") and short.endswith("plot 114") and text_width(short) <= 190


@both_charts
@pytest.mark.parametrize("calendar", [None, {"start_date": "2027-03-01", "working_days": ["sun"]}])
@pytest.mark.parametrize(
    "unit",
    [
        {"durations": [0, 0]},
        {"durations": [0, 3], "due": -5},
        {"durations": [1e-3, 2e-3], "due": 0.002},
        {"durations": [40, 90], "due": 100},
        {"durations": [9_000, 20_000]},
        {"durations": [1e9, 1e9], "due": 1e12},
        {"durations": [2, 3], "release": 4e9, "due": 4e9 + 4},
    ],
)
def test_every_scale_has_a_legible_axis_and_stays_on_the_page(chart, calendar, unit):
    svg = chart(scored([unit | {"id": "A"}], calendar=calendar))
    root = parsed(svg)
    labels = [(text.text, float(text.get("x"))) for text in groups(root, "axis")[0]]
    assert len(set(dict(labels))) == len(labels) >= 2
    for (first, left), (second, right) in pairwise(labels):
        assert right - left > (text_width(first, 11) + text_width(second, 11)) / 2
    assert all(
        0 <= float(bar.get("x", 0)) <= float(root.get("width"))
        for bar in root.iter("rect")
        if bar.get("rx") is None
    )
    assert not re.search(r"\b(nan|inf)\b", svg.decode())


@both_charts
def test_a_hundred_units_are_all_named_without_overlap(chart):
    draw = random.Random(1)
    units = [{"id": f"U{n}", "durations": [draw.randint(1, 99) for _ in range(20)]} for n in range(100)]
    root = parsed(chart(scored(units, [f"S{n}" for n in range(20)])))
    labels = [unit.find("text") for unit in groups(root, "unit")]
    assert [label.text for label in labels] == [unit["id"] for unit in units]
    gaps = [abs(float(one.get("y")) - float(other.get("y"))) for one, other in pairwise(labels)]
    assert min(gaps) > float(root.get("font-size"))


def contrast(one, other):
    """The ratio of WCAG 2. It depends on lightness alone, which every kind of colour vision sees."""

    def luminance(colour):
        parts = [value / 255 for value in bytes.fromhex(colour[1:])]
        linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    return max(luminance(one), luminance(other)) / min(luminance(one), luminance(other))


def test_neighbouring_stages_differ_without_colour_and_their_numbers_are_legible():
    for stage in range(20):
        assert contrast(stage_colour(stage), stage_colour(stage + 1)) >= 1.7
        assert contrast(stage_colour(stage), stage_ink(stage)) >= 4.5


def test_charts_load_neither_flask_nor_numba():
    code = "import sys, service.charts; print(sorted({'flask', 'numba'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def among_crews():
    """B passes A. The builder changes over for a day before A."""
    stages = ({"id": "dig", "crews": 2}, {"id": "build", "changeover": {"default": 1}})
    return scored([{"id": "A", "durations": [9, 2]}, {"id": "B", "durations": [2, 3]}], stages)


@both_charts
def test_crews_and_changeovers_are_named_and_drawn(chart):
    root = parsed(chart(among_crews()))
    texts = [text.text for text in root.iter("text")]
    assert {"dig (2 crews)", "1.1", "1.2", "Changeover, at the latest"} <= set(texts)
    assert any("dig, crew 2" in title.text for title in root.iter("title"))
    x = {text.text: float(text.get("x")) for text in groups(root, "axis")[0]}
    _, drawn = (rect for rect in root.iter("rect") if rect.get("class") == "changeover")
    assert float(drawn.get("x")) + float(drawn.get("width")) == pytest.approx(x["10"], abs=0.2)
    assert float(drawn.get("width")) == pytest.approx((x["10"] - x["0"]) / 10, abs=0.2)


def test_the_flowline_has_a_line_for_each_crew_in_the_order_of_its_work():
    crews = groups(parsed(flowline_svg(among_crews())), "crew")
    assert [crew.find("title").text for crew in crews] == ["dig, crew 1", "dig, crew 2", "build"]
    starts = re.findall(r"M([\d.]+) ([\d.]+)L", crews[2].findall("path")[-1].get("d"))
    (first_x, first_y), (second_x, second_y) = (map(float, start) for start in starts)
    assert first_x < second_x
    assert first_y < second_y


@both_charts
def test_times_of_day_now_and_finished_work(chart):
    calendar = {
        "start_date": "2027-03-05",
        "time_unit": "hour",
        "working_hours": [{"from": "06:00", "to": "14:00"}],
    }
    report = {"stage": "dig", "start_date": "2027-03-05T06:00", "finish_date": "2027-03-05T08:00"}
    units = [UNITS[0] | {"progress": [report]}, *UNITS[1:]]
    root = parsed(chart(scored(units, calendar=calendar, now_date="2027-03-05T10:00")))
    axis = groups(root, "axis")[0]
    assert [text.text for text in axis][:5] == ["5 Mar 06:00", "08:00", "10:00", "12:00", "8 Mar 06:00"]
    assert groups(root, "now")[0][0].get("d").startswith(f"M{axis[2].get('x')} ")
    assert len(groups(root, "done")) == 2  # One in the key.
    assert "Now, 5 Mar 2027 10:00" in [text.text for text in root.iter("text")]
