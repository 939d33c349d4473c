"""From records to a job with fitted spreads, over HTTP and on the command line."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

from schemas.imports.records import FitSchema
from service.cli import main
from service.reading import SMALL_BYTES

PLAN = {
    "problem": {
        "stages": [{"id": "roof"}, {"id": "Other"}],
        "units": [{"id": "A", "durations": [10, 0], "due": 12}],
    }
}
LONG = b"\n" * SMALL_BYTES
LISTED = ["--algorithm", "none", "--seed", "1"]


def records():
    """Roofs take twice their plan, and digging its plan."""
    noise = np.exp(np.random.default_rng(0).normal(0, 0.1, 400))
    rows = (
        f"P{at % 10};{('[b]Dig', 'Roof')[at // 10 % 2]};8;{8 * (1 + at // 10 % 2) * share:.2f}"
        for at, share in enumerate(noise)
    )
    return "\n".join(["project;stage;planned;actual", *rows]).replace(".", ",").encode()


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, list(map(str, arguments)), input=stdin)


def test_a_fit_is_posted_unchanged_and_its_stages_apply(service):
    answer = service.http.post(f"{service.url}/v1/fits", records() + LONG)
    fit = answer.json()
    assert (answer.status_code, FitSchema().validate(fit), fit["warnings"]) == (200, {}, [])
    job = service.submit(PLAN | {"uncertainty": fit["uncertainty"]})
    assert service.result(job["id"])["makespan"]["p50"] == pytest.approx(20, rel=0.03)
    assert (
        service.http.get(f"{service.url}/v1/fits/construction").json()["uncertainty"]["model"] == "empirical"
    )


@pytest.mark.parametrize(
    ("body", "query", "status", "words"),
    [
        (b"planned,actual\n3,-1\n" + LONG, "", 422, "B2"),
        (b'{"problem": ' + LONG, "", 400, "line"),
        (b"planned,actual\n3,4\n", "?stage_column=Ger%C3%BCst", 422, "no column"),
        (b"planned,actual\n3,4\n", "?now=soon", 422, "now"),
    ],
    ids=["negative", "broken", "column", "option"],
)
def test_a_refusal_comes_back_also_from_the_fits_own_process(service, body, query, status, words):
    answer = service.http.post(f"{service.url}/v1/fits{query}", body)
    assert answer.status_code == status and words in answer.json()["detail"]


def test_the_command_fits_saves_and_solves_with_it(tmp_path):
    saved = tmp_path / "fit.json"
    fitted = run("fit", "-", "--save", saved, stdin=records())
    assert fitted.exit_code == 0
    assert (
        "Stage [b]Dig" in fitted.stdout
        and "stretches of ten" in fitted.stdout
        and "default pert" in fitted.stdout
    )
    assert json.loads(run("fit", "-", "--json", stdin=records()).stdout) == json.loads(saved.read_text())

    solved = run("solve", "-", "--spreads", saved, *LISTED, stdin=json.dumps(PLAN))
    assert "Spreads were fitted to 400 past tasks of 10 projects." in solved.stdout and "<1%" in solved.stdout
    assert (
        "Ghent University"
        in run("solve", "-", "--spreads", "construction", *LISTED, stdin=json.dumps(PLAN)).stdout
    )


def test_the_command_prices_alternatives():
    plan = {
        "problem": PLAN["problem"]
        | {"units": [{"id": name, "durations": [10, 1], "due": 11} for name in "AB"]}
    }
    solved = run("solve", "-", "--try-crews", "--try", "roof:0.5x@4", "--json", stdin=json.dumps(plan))
    found = [(each["id"], each["net_saving"]) for each in json.loads(solved.stdout)["alternatives"]]
    assert found == [("roof: 2 crews", 9), ("roof:0.5x@4", 6), ("Other: 2 crews", 0)]


@pytest.mark.parametrize(
    ("arguments", "stdin", "code", "words"),
    [
        (["fit", "-"], "planned,start,finish\n5,2027-03-02,2027-03-09\n", 1, "--working-days mon,tue"),
        (["fit", "-", "--save", "/no/such/folder/fit.json"], "planned,actual\n1,2\n", 1, "Cannot write"),
        (["solve", "-", "--spreads", "nowhere.json"], json.dumps(PLAN), 2, "cannot read"),
        (["solve", "-", "--spreads", __file__], json.dumps(PLAN), 2, "holds no fit"),
        (["solve", "-", "--spreads", "construction", "--model", "pert"], json.dumps(PLAN), 2, "either"),
        (["solve", "-", "--correlation", "0.2"], json.dumps(PLAN), 1, "--correlation: "),
        (["solve", "-", "--try", "roof"], json.dumps(PLAN), 2, "STAGE:CREWS"),
        (["solve", "-", "--try", "rof:2"], json.dumps(PLAN), 1, "Did you mean 'roof'"),
    ],
)
def test_an_error_names_its_cause(arguments, stdin, code, words):
    outcome = run(*arguments, stdin=stdin)
    assert outcome.exit_code == code and words in outcome.stderr


def test_the_records_are_never_overwritten(tmp_path):
    (file := tmp_path / "records.csv").write_bytes(records())
    assert run("fit", file, "--save", file).exit_code == 2
    assert file.read_bytes() == records()


def test_an_import_gives_the_same_from_a_process_of_its_own(service):
    url, table = f"{service.url}/v1/imports?crews=Roof:2&ignore_rows=3", b"Unit,Roof,Due\nA,3,4\nB,5,6\n"
    small, large = (service.http.post(url, body).json() for body in (table, table + LONG))
    assert small == large and small["problem"]["stages"] == [{"id": "Roof", "crews": 2}]
