"""No report shows a percentile or a chance that its runs cannot support."""

import io
import json

import openpyxl
import pytest
from click.testing import CliRunner

from schemas.exports.chances import chance
from service.cli import main

UNITS = [{"id": "Safe", "durations": [2, 3], "due": 100}, {"id": "Lost", "durations": [9, 4], "due": 1}]


@pytest.mark.parametrize(
    ("share", "runs", "words"),
    [(1, 19, "n/a"), (1, 20, ">90%"), (0, 50, "<4%"), (0.5, 20, "50%"), (1, 199, ">98%"), (1, 200, ">99%")],
)
def test_a_chance_claims_no_more_than_its_runs_show(share, runs, words):
    assert chance(share, runs) == words


@pytest.mark.parametrize(
    ("runs", "on_time", "percentiles"),
    [(1, "n/a", []), (5, "n/a", []), (50, ">96%", [50, 80]), (200, ">99%", [50, 80, 95])],
)
def test_the_report_the_workbook_and_the_chart_agree(tmp_path, runs, on_time, percentiles):
    stages = [{"id": "dig"}, {"id": "build"}]
    request = {
        "problem": {"stages": stages, "units": UNITS, "calendar": {"start_date": "2027-03-01"}},
        "uncertainty": {"model": "pert"},
        "search": {"algorithm": "none"},
        "analysis": {"scenarios": runs, "stability_samples": 0},
    }
    plan, book, chart = (tmp_path / name for name in ("plan.json", "plan.xlsx", "plan.svg"))
    plan.write_text(json.dumps(request))
    report = CliRunner().invoke(main, ["solve", str(plan), "--xlsx", str(book), "--gantt", str(chart)]).stdout

    safe = next(line for line in report.splitlines() if "Safe" in line)
    assert on_time in safe and ("n/a" in safe) == (80 not in percentiles)
    assert ("Penalty, P95" in report) == ("rest on only" not in report) == (95 in percentiles)
    assert ("P50 to P95" in chart.read_text()) == (95 in percentiles)
    assert on_time.replace(">", "&gt;") in chart.read_text()
    titles, first, _ = openpyxl.load_workbook(io.BytesIO(book.read_bytes()))["Units"].values
    cells = dict(zip(titles, first, strict=True))
    assert [share for share in (50, 80, 95) if cells[f"Finish P{share}"] is not None] == percentiles
    assert cells["Chance on time"] == (1 if runs == 200 else on_time)
