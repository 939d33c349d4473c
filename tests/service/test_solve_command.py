import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from xml.etree import ElementTree

import openpyxl
import pytest
from click.testing import CliRunner

from schemas.examples import EXAMPLES_FOLDER
from service.cli import main

ESTATE = EXAMPLES_FOLDER / "housing_estate.json"
QUICK = ["--seed", "1", "--max-iterations", "20", "--threads", "1"]
LISTED = ["--algorithm", "none", "--model", "deterministic"]
COMMAND = [sys.executable, "-m", "service.cli", "solve"]


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, ["solve", *map(str, arguments)], input=stdin, catch_exceptions=False)


def test_a_request_a_spreadsheet_standard_input_and_the_example_give_the_same_result():
    spreadsheet = EXAMPLES_FOLDER / "housing_estate.csv"
    options = [*QUICK, "--model", "deterministic", "--json"]
    results = [
        json.loads(outcome.stdout)
        for outcome in (
            run(ESTATE, *options),
            run(spreadsheet, *options),
            run("-", *options, stdin=ESTATE.read_text().encode("utf-16")),
            run("-", *options, stdin=spreadsheet.read_bytes()),
            run("--example", "housing_estate", *options),
        )
    ]
    assert results[0]["baseline"]["penalty"]["nominal"] == 1062
    assert results[0]["penalty"]["nominal"] == 0
    assert all(result["units"] == results[0]["units"] for result in results)


def test_the_table_shows_ids_as_text_and_says_how_the_columns_were_read():
    outcome = run("-", *LISTED, stdin="Unit,Dig,Deadline\n[red]:smile:,3,-5\n")
    assert outcome.exit_code == 0
    assert ["1", "[red]:smile:", "0", "3", "-5", "8", "8.00"] in map(str.split, outcome.stdout.splitlines())
    assert "late even if it goes first" in outcome.stdout
    assert "due: C 'Deadline'" in outcome.stderr


def test_exports_and_charts_are_written(tmp_path):
    files = {kind: tmp_path / kind for kind in ("csv", "gantt", "flowline")} | {
        "xlsx": tmp_path / "plan.xlsx"
    }
    flags = [word for kind, path in files.items() for word in (f"--{kind}", path)]
    outcome = run(EXAMPLES_FOLDER / "riverside.xlsx", "--start-date", "2027-03-01", *LISTED, *flags)
    assert outcome.exit_code == 0
    assert (
        files["csv"]
        .read_text()
        .splitlines()[1]
        .startswith("1,Alder House,Groundworks,0,2027-03-01,6,2027-03-08")
    )
    assert openpyxl.load_workbook(files["xlsx"])["Units"].max_row == 11
    for chart in ("gantt", "flowline"):
        assert "Alder House" in "".join(ElementTree.parse(files[chart]).getroot().itertext())


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_does_not_cost_the_result():
    outcome = run(ESTATE, *LISTED, "--json", "--csv", "/dev/full")
    assert outcome.exit_code == 3
    assert "No space left" in outcome.stderr
    assert json.loads(outcome.stdout)["penalty"]["nominal"] == 1062


@pytest.mark.parametrize(
    ("arguments", "stdin", "code", "words"),
    [
        (["-"], '{"problem": }', 1, "line 1, column 13"),
        (["-"], '{"problme": {}}', 1, "/problme: 'problme' is not a known key"),
        (["-"], "Unit,Dig,Due\nA,1,03/04/2027\n", 1, "--start-date YYYY-MM-DD"),
        (["-"], "Unit,Dig,sheet=x\nA,1,b\n", 1, "('sheet=x') holds text"),
        ([ESTATE, "--time-limit", "-1"], None, 1, "--time-limit: search.time_limit must be above 0"),
        ([ESTATE, "--model", "pert", "--cv", "0.1"], None, 1, "--cv: 'cv' is not read by this model"),
        ([ESTATE, "--start-date", "2027-03-01"], None, 2, "is for spreadsheets"),
        ([ESTATE, "--csv", "no/such/folder.csv"], None, 2, "no such folder"),
        (["missing.json"], None, 2, "No such file"),
        (["--example", "castle"], None, 2, "housing_estate"),
        ([], None, 2, "FILE"),
    ],
)
def test_an_error_names_its_cause(arguments, stdin, code, words):
    outcome = run(*arguments, stdin=stdin)
    assert (outcome.exit_code, outcome.stdout) == (code, "")
    assert words in outcome.stderr


def test_the_input_is_never_overwritten(tmp_path):
    plan = tmp_path / "plan.csv"
    plan.write_text("Unit,Dig\nA,1\n")
    outcome = run(plan, "--csv", plan)
    assert (outcome.exit_code, plan.read_text()) == (2, "Unit,Dig\nA,1\n")
    assert "overwrite the input" in outcome.stderr


def test_a_first_start_says_that_it_compiles_and_compiles_only_what_the_job_needs(tmp_path):
    def start():
        command = [
            sys.executable,
            "-m",
            "service.cli",
            "solve",
            str(ESTATE),
            *LISTED,
        ]
        return subprocess.run(
            command,
            env=os.environ | {"FLOWSHOP_CACHE_DIR": str(tmp_path)},
            capture_output=True,
            text=True,
            check=True,
        ).stderr

    assert start().count("Compiling") == 1
    kept = {file.name.partition("-")[0] for file in tmp_path.rglob("*.nbi")}
    assert "schedule.plan" in kept and not kept & {"beam.descend", "lists.score_moves", "kernels.adopt"}
    assert "Compiling" not in start()


def test_the_command_starts_without_the_slow_libraries():
    script = "import sys, service.cli.solve; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"flask", "celery", "redis", "openpyxl", "xlsxwriter", "holidays", "numba", "rich"}.isdisjoint(
        loaded
    )


def test_flags_set_hours_crews_and_terms_and_a_refusal_names_them():
    table = "Order,Notes,Saw (h),Due,Penalty,Qty\nA,x,8,2027-03-01,10,5\nB,y,16,2027-03-01,10,7\n"
    refused = run("-", "--start-date", "2027-03-01", stdin=table)
    assert "give --ignore-unknown-columns." in refused.stderr
    assert "Give --working-hours 08:00-16:00" in refused.stderr
    flags = "--start-date 2027-03-01 --working-hours 08:00-16:00 --ignore-unknown-columns --crews Saw=2"
    terms = "--penalty-per day --penalty-part whole --currency EUR --algorithm none --json"
    result = json.loads(run("-", *flags.split(), *terms.split(), stdin=table).stdout)
    assert (result["makespan"]["nominal_at"], result["penalty"]["nominal"]) == ("2027-03-02T16:00:00", 10)


def test_a_table_with_three_points_is_solved_with_its_spreads():
    table = "Plot,Frame (optimistic),Frame,Frame (pessimistic),Due\nAsh,2,3,10,3\n"
    result = json.loads(run("-", *QUICK, "--json", stdin=table).stdout)
    assert result["makespan"]["expected"] == pytest.approx(4, abs=0.05)  # (2 + 4 × 3 + 10) / 6


def test_at_a_terminal_progress_shows_and_ctrl_c_gives_the_best_order_so_far(tmp_path):
    rows = (f"U{n},{n * 7 % 23 + 1},{n * 11 % 19 + 1},{n * 5 % 17 + 1},{n * 37 % 300}\n" for n in range(60))
    plan = tmp_path / "plan.csv"
    plan.write_text("Unit,Dig,Walls,Roof,Due\n" + "".join(rows))
    screen, terminal = pty.openpty()
    arguments = [*COMMAND, plan, "--model", "normal", "--time-limit", "300", "--json"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=terminal, env=environment) as process:
        try:
            os.close(terminal)
            shown = b""
            while b"best " not in shown:
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            result = json.loads(process.communicate(timeout=60)[0])
        finally:
            with suppress(ProcessLookupError):
                process.kill()
            os.close(screen)
    assert process.returncode == 0
    assert result["search"]["stop_reason"] == "stopped"
    assert len(result["permutation"]) == 60


def test_the_table_says_which_crew_takes_each_unit():
    lines = run("--example", "paint_shop", *LISTED).stdout.splitlines()
    assert [line.split()[-1] for line in lines if "SO-520" in line or "Unit" in line][:4] == [
        "Crews",
        "1",
        "2",
        "3",
    ]
    assert "Crews are those of Turning." in lines
    assert any(line.startswith("Time in changeovers: Painting ") for line in lines)
    assert "Crews" not in run(ESTATE, *LISTED).stdout


def test_the_table_has_times_of_day_the_status_and_its_units():
    text = run("--example", "shift_work", *LISTED).stdout
    row = next(line for line in text.splitlines() if "SO-6301" in line)
    assert "2027-03-25 06:00" in row
    assert row.endswith("under way")
    assert "in working minutes. Times are those of Europe/Berlin. Penalties are in EUR." in text
