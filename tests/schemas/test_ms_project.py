"""The file for MS Project, as MPXJ reads and schedules it. MS Project itself is not run."""

import json
import re
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import pytest

from flowshop import InvalidRequest
from schemas.examples import load_example
from schemas.exports.ms_project import schedule_xml
from schemas.exports.solved_job import stored_job
from tests.support.exported_plans import compare, departures, solved
from tests.support.mpxj_reader import NAMESPACE, Mpxj

SEARCHED = {"search": {"max_iterations": 5, "seed": 1, "threads": 1}}
MONDAY = {"start_date": "2027-03-01"}


@pytest.fixture(scope="module")
def mpxj():
    with closing(Mpxj()) as reader:
        yield reader


@pytest.fixture(scope="module")
def examples():
    names = "housing_estate_dated", "two_gangs", "shift_work"
    return {name: solved(load_example(name) | SEARCHED) for name in names}


def plan(stages, units, calendar=MONDAY, **more):
    return solved({"problem": {"calendar": calendar, "stages": stages, "units": units, **more}})


def scheduled(mpxj, document, result):
    tasks = mpxj.schedule(schedule_xml(stored_job(document, result)))
    assert departures(document, result, tasks) == []
    return tasks


def span(task):
    return f"{task['start'][5:16]} {task['finish'][5:16]}"


def hours(*periods, **more):
    shifts = [{"from": start, "to": end} for start, end in periods]
    return MONDAY | {"time_unit": "hour", "working_hours": shifts} | more


def test_in_days_the_dates_follow_from_links_calendars_and_the_dates_that_were_given(mpxj, examples):
    document, result = examples["housing_estate_dated"]
    tasks = scheduled(mpxj, document, result)

    assert {name: task["constraint"] for name, task in tasks.items() if task["constraint"]} == {
        "Cedar Court: Groundworks": "2027-04-06T08:00:00",
        "Rowan House: Groundworks": "2027-05-04T08:00:00",
        "Community Hall: Groundworks": "2027-06-01T08:00:00",
        f"{result['permutation'][0]}: Roofing": "2027-04-12T08:00:00",
    }
    assert [name for name, task in tasks.items() if task["parent"] == document["name"]] == result[
        "permutation"
    ]
    assert tasks["Garages: Finishes"]["parent"] == "Garages"
    assert tasks["Garages: Finishes"]["links"]["Garages: Roofing"] == "0.0d"
    assert tasks["Garages: Masonry"]["links"]["Garages: Foundations"] == "5.0d"
    assert tasks["Garages"]["deadline"] == "2027-11-12T17:00:00"


def test_two_gangs_need_no_constraint_and_each_is_a_resource(mpxj, examples):
    document, result = examples["two_gangs"]
    tasks = scheduled(mpxj, document, result)

    assert not any(task["constraint"] for task in tasks.values())
    for unit in result["units"]:
        assert tasks[f"{unit['id']}: Brickwork"]["crews"] == [
            f"Brickwork crew {unit['operations'][1]['crew']}"
        ]
        assert tasks[f"{unit['id']}: Roofing"]["crews"] == ["Roofing"]


def test_in_minutes_only_the_moment_of_the_report_is_a_constraint(mpxj, examples):
    tasks = scheduled(mpxj, *examples["shift_work"])

    assert {task["constraint"] for task in tasks.values()} == {None, "2027-03-25T12:00:00"}
    assert tasks["SO-6301: Inspection"]["links"]["SO-6301: Coating"] == "480.0em"
    assert tasks["SO-6301"]["deadline"] == "2027-03-30T10:00:00"
    done, under_way = tasks["SO-6301: Turning"], tasks["SO-6302: Turning"]
    assert (done["percent"], done["actual"]) == (100, ["2027-03-25T06:00:00", "2027-03-25T08:50:00"])
    assert (under_way["percent"], under_way["actual"]) == (71, ["2027-03-25T06:10:00", None])  # 350 of 490.


@pytest.mark.parametrize(
    ("example", "pattern", "replacement"),
    [
        ("two_gangs", "<PredecessorLink>.*?</PredecessorLink>", ""),
        ("two_gangs", r"<LinkLag>\d+", "<LinkLag>0"),
        ("two_gangs", "(?s)<Exceptions>.*?</Exceptions>", ""),
        ("housing_estate_dated", "<ConstraintType>4", "<ConstraintType>0"),
        ("shift_work", "<LagFormat>4", "<LagFormat>3"),
        ("shift_work", "<BaseCalendarUID>2", "<BaseCalendarUID>1"),
        ("shift_work", "PT0H25M0S", "PT0H20M0S"),
    ],
    ids=["links", "lags", "holidays", "releases", "elapsed lag", "stage calendar", "changeover"],
)
def test_a_damaged_file_gives_other_dates(mpxj, examples, example, pattern, replacement):
    document, result = examples[example]
    damaged = re.sub(pattern, replacement, schedule_xml(stored_job(document, result)).decode())

    assert {"start", "finish"} <= {
        what for _, what, *_ in departures(document, result, mpxj.schedule(damaged))
    }


def test_made_up_plans_over_all_features_arrive_at_our_dates(mpxj):
    compared = list(compare(mpxj, range(40)))

    assert len(compared) == 40
    assert [(seed, found) for seed, _, found in compared if found] == []


def test_a_lag_counts_the_projects_days_and_a_changeover_the_stages(mpxj):
    paint = {"id": "Paint", "calendar": {"working_days": ["mon", "tue", "wed"]}, "changeover": {"default": 2}}
    units = [{"id": "A", "durations": [3, 2]}, {"id": "B", "durations": [1, 1]}]
    tasks = scheduled(mpxj, *plan([{"id": "Sand", "lag_after": 2}, paint], units))

    assert span(tasks["A: Paint"]) == "03-08T08:00 03-09T17:00"
    assert span(tasks["Paint: changeover for B"]) == "03-10T08:00 03-15T17:00"
    assert tasks["Paint: changeover for B"]["crews"] == ["Paint"]
    assert span(tasks["B: Paint"]) == "03-16T08:00 03-16T17:00"


def test_a_holiday_takes_the_night_that_begins_on_it_and_an_extra_day_brings_one(mpxj):
    calendar = hours(("22:00", "06:00"), holidays=["2027-03-02"], extra_working_days=["2027-03-06"])
    tasks = scheduled(mpxj, *plan([{"id": "S"}], [{"id": id, "durations": [8]} for id in "ABCDE"], calendar))

    assert [span(tasks[id]) for id in "ABE"] == [
        "03-01T22:00 03-02T06:00",
        "03-03T22:00 03-04T06:00",
        "03-06T22:00 03-07T06:00",
    ]


@pytest.mark.parametrize(
    ("day", "finish", "noted"), [("2027-03-27", "03-28T07:00", False), ("2027-10-30", "10-31T05:00", True)]
)
def test_work_through_a_change_of_clocks_ends_on_time(mpxj, day, finish, noted):
    calendar = hours(("22:00", "08:00"), start_date=day, working_days=["sat"], time_zone="Europe/Berlin")
    task = scheduled(mpxj, *plan([{"id": "S"}], [{"id": "A", "durations": [8]}], calendar))["A: S"]

    assert span(task).endswith(finish)
    assert ("clocks go back" in task["notes"]) == noted


def test_rounding_to_tenths_of_a_minute_does_not_add_up(mpxj):
    units = [{"id": f"U{number}", "durations": [1 / 7]} for number in range(70)]
    tasks = scheduled(mpxj, *plan([{"id": "S"}], units, hours(("06:00", "22:00"))))

    assert tasks["U69"]["finish"] == "2027-03-01T16:00:00"


def test_work_that_rounds_to_nothing_still_waits_for_the_next_working_day(mpxj):
    stages = [{"id": "Pour"}, {"id": "Sign", "lag_after": 2, "lag_counts": "elapsed"}, {"id": "Strip"}]
    tasks = scheduled(mpxj, *plan(stages, [{"id": "A", "durations": [5, 1e-6, 0.25]}]))

    assert tasks["A: Strip"]["start"] == "2027-03-10T08:00:00"


def test_reports_that_no_plan_would_allow_stay_as_they_are(mpxj):
    overlapping = [{"stage": "Dig", "start": -2, "remaining": 6}, {"stage": "Wall", "start": 1, "finish": 2}]
    on_sunday = {"stage": "Wall", "start_date": "2027-02-28", "finish_date": "2027-02-28", "crew": 3}
    units = [
        {"id": "A", "durations": [5, 1, 1], "progress": overlapping},
        {"id": "B", "durations": [1, 1, 1], "progress": [on_sunday]},
        {"id": "C", "durations": [0, 0, 0]},
    ]
    tasks = scheduled(mpxj, *plan([{"id": "Dig"}, {"id": "Wall", "crews": 2}, {"id": "Roof"}], units, now=3))

    assert tasks["A: Dig"]["actual"] == ["2027-02-25T08:00:00", None]
    assert "A: Dig" in tasks["A: Roof"]["links"] and "A: Dig" not in tasks["A: Wall"]["links"]
    assert (span(tasks["B: Wall"]), tasks["B: Wall"]["crews"]) == ("02-28T08:00 02-28T17:00", ["Wall crew 3"])
    assert (tasks["B: Dig"]["percent"], tasks["B: Dig"]["crews"]) == (100, [])
    assert span(tasks["C"]) == "03-01T08:00 03-01T08:00"


def test_users_text_stays_text(mpxj):
    stages = [{"id": "Walls, inner [50%]"}, {"id": "walls; inner (50%)"}, {"id": "🧱" * 200}]
    document, result = plan(stages, [{"id": "</Name>&amp;]]>", "durations": [1, 1, 1]}])
    tasks = mpxj.schedule(schedule_xml(stored_job(document | {"name": "Bell\x07 \ud800"}, result)))

    name, unit, *work = tasks
    assert (name, unit) == (r"Bell\u0007 \ud800", "</Name>&amp;]]>")
    assert work[0] == "</Name>&amp;]]>: Walls, inner [50%]"
    crews = [tasks[task]["crews"][0] for task in work]
    assert crews[:2] == ["Walls inner (50%)", "walls inner (50%) (2)"]
    assert all(len(text.encode("utf-16-le")) <= 2 * 255 for text in (*work, *crews))


@pytest.mark.parametrize(
    "path",
    [
        "",
        "Calendars/Calendar",
        "Calendars/Calendar/WeekDays/WeekDay",
        "Calendars/Calendar/Exceptions/Exception",
        "Tasks/Task",
        "Tasks/Task/PredecessorLink",
        "Resources/Resource",
        "Assignments/Assignment",
    ],
)
def test_elements_are_the_schemas_and_in_its_order(mpxj, examples, path):
    project = ElementTree.fromstring(schedule_xml(stored_job(*examples["shift_work"])))
    order = mpxj.element_order(*filter(None, path.split("/")))
    parents = project.findall(path or ".", {"": NAMESPACE[1:-1]})

    assert parents
    for parent in parents:
        places = [order.index(child.tag.removeprefix(NAMESPACE).lower()) for child in parent]
        assert places == sorted(places)


def test_a_deadline_far_from_all_work_keeps_its_time_of_day(mpxj):
    units = [{"id": "A", "durations": [1], "due_date": "2060-07-01T12:00"}]
    calendars = MONDAY, hours(("06:00", "22:00"), time_zone="Europe/Berlin")
    found = [
        scheduled(mpxj, *plan([{"id": "S"}], units, calendar))["A"]["deadline"] for calendar in calendars
    ]

    assert found == ["2060-07-01T17:00:00", "2060-07-01T12:00:00"]


def test_a_due_date_that_stands_for_never_is_left_out_and_noted(mpxj):
    unit = scheduled(mpxj, *plan([{"id": "S"}], [{"id": "A", "durations": [1], "due_date": "9999-12-31"}]))[
        "A"
    ]

    assert unit["deadline"] is None and "due date" in unit["notes"]


@pytest.mark.parametrize(
    ("calendar", "duration", "code", "words"),
    [
        (None, 1, "needs_calendar", "no calendar"),
        ({"start_date": "1983-12-30"}, 1, "beyond_calendar", "1983-12-30"),
        ({"start_date": "2149-12-31"}, 2, "beyond_calendar", "2150-01-01"),
        (MONDAY, 1e8, "beyond_calendar", "beyond its calendar"),
        (hours(*((f"1{hour}:00", f"1{hour}:50") for hour in range(6))), 1, "too_many_periods", "has 6"),
    ],
)
def test_what_ms_project_cannot_hold_is_refused(calendar, duration, code, words):
    stored = plan([{"id": "S"}], [{"id": "A", "durations": [duration]}], calendar)

    with pytest.raises(InvalidRequest) as refusal:
        schedule_xml(stored_job(*stored))

    (fault,) = refusal.value.faults
    assert fault.code == code and words in fault.message


def test_a_job_that_the_last_release_stored_is_exported(mpxj):
    """The request and the result as release a1b151c wrote them, over a Swedish Midsummer."""
    stored = json.loads(Path(__file__).with_name("released_dated_job.json").read_text())

    assert scheduled(mpxj, stored["request"], stored["result"])["B"]["deadline"] == "2027-07-09T17:00:00"


@pytest.mark.parametrize("calendar", [MONDAY, MONDAY | {"country": "DE-Augsburg"}])
def test_a_result_from_other_holidays_is_refused(calendar):
    document, result = plan([{"id": "S"}], [{"id": "A", "durations": [3]}], calendar)
    document["problem"]["calendar"]["holidays"] = ["2027-03-02"]

    with pytest.raises(InvalidRequest, match="Solve it again"):
        schedule_xml(stored_job(document, result))
