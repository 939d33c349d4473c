"""No report turns a simulated share into a certainty, and each says where its spreads come from."""

import io
import re

import openpyxl
import pytest

import flowshop
from schemas.api.request import load_request
from schemas.api.result import dump_result
from schemas.exports.schedule import schedule_xlsx
from schemas.exports.solved_job import stored_job
from schemas.tables.formats import CHANCE
from service.charts import gantt_svg
from service.cli.solve_report import print_report

FITTED = {"model": "empirical", "levels": [0, 1], "quantiles": [0.9, 1.2], "source": "80 past tasks"}
UNITS = [
    {"id": "done", "durations": [1], "due": 2, "progress": [{"stage": "S", "start": 0, "finish": 1}]},
    {"id": "safe", "durations": [1], "due": 900},
    {"id": "lost", "durations": [9], "due": 2},
    {"id": "undated", "durations": [1]},
]


def solved(**parts):
    problem = {"stages": [{"id": "S"}], "units": UNITS, "now": 1, "calendar": {"start_date": "2027-03-01"}}
    settings = {"search": {"algorithm": "none"}, "analysis": {"scenarios": 200, "stability_samples": 0}}
    submission = load_request({"problem": problem} | settings | parts)
    result = flowshop.solve(submission.request)
    return stored_job(submission.document, dump_result(result, submission.request)), result


@pytest.mark.parametrize(
    ("parts", "sentence"),
    [
        ({"uncertainty": {"model": "pert"}}, "Spreads were assumed (pert), not fitted to past work."),
        ({"uncertainty": FITTED}, "Spreads were fitted to 80 past tasks."),
        ({"weather": [{"id": "rain", "lost_days": [4] * 12}]}, "but for the risks and weather given."),
    ],
)
def test_chances_stay_short_of_certainty_and_name_their_basis(parts, sentence, capsys):
    job, result = solved(**parts)
    assert [unit.on_time_probability for unit in result.units] == [1, 1, 0, 1]
    print_report(job, result)
    table, chart = capsys.readouterr().out, gantt_svg(job).decode()
    assert re.findall(r"\S*\d%|\byes\b", table) == ["yes", ">99%", "<1%", "<1%"]
    assert re.findall(r">([^<>]*\d%|yes)<", chart) == ["yes", "&gt;99%", "&lt;1%"]
    book = openpyxl.load_workbook(io.BytesIO(schedule_xlsx(job)))
    assert {
        cell.number_format for sheet in book for row in sheet for cell in row if "%" in cell.number_format
    } == {CHANCE}
    assert all(sentence in text for text in (table, chart, list(book["Summary"].values)[-1][0]))


def test_without_a_simulation_a_unit_is_on_time_or_not():
    job, _ = solved()
    assert re.findall(r">([^<>]*\d%|yes|no)<", gantt_svg(job).decode()) == ["yes", "yes", "no"]


def test_alternatives_are_in_the_table_and_the_workbook(capsys):
    job, result = solved(
        alternatives=[{"id": "[b]faster", "cost": 1, "stages": [{"id": "S", "duration_factor": 0.5}]}]
    )
    print_report(job, result)
    assert re.search(r"\[b\]faster +4.00 +5.00 +4.00 +2027-03-09", capsys.readouterr().out)
    book = openpyxl.load_workbook(io.BytesIO(schedule_xlsx(job)))
    assert ("[b]faster", 5, 4) in book["Summary"].values
