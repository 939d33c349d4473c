"""Validation, imports and examples, and how the bodies of requests are read."""

import gzip
import io
import json

import pytest

from schemas.examples import EXAMPLES_FOLDER, load_example
from schemas.limits import Limits
from tests.support.answers import faults, problem
from tests.support.jobs import TRIVIAL

JSON_ROUTES = ("/v1/jobs", "/v1/validate")
FAULTY = {
    "problem": {
        "stages": [{"id": "walls"}, {"id": "roof"}],
        "units": [{"id": "A", "durations": [1]}, {"id": "B", "durations": [1, 2], "wieght": 2}],
    },
    "webhook": {"url": "https://erp.invalid/done"},
}


def test_validate_gives_warnings_and_makes_no_job(client):
    answer = client.post("/v1/validate", json=TRIVIAL)

    assert [warning["code"] for warning in answer.json["warnings"]] == ["late_even_if_first"]
    assert client.get("/v1/jobs").json["jobs"] == []


def test_validate_and_submit_report_the_same_faults_all_at_once(client):
    submitted, validated = (client.post(route, json=FAULTY) for route in JSON_ROUTES)

    assert {path for path, _ in faults(submitted)} == {
        "/problem/units/0/durations",
        "/problem/units/1/wieght",
        "/webhook/url",
    }
    assert submitted.json["errors"] == validated.json["errors"]
    assert client.get("/v1/jobs").json["jobs"] == []


@pytest.mark.parametrize("route", JSON_ROUTES)
def test_a_webhook_needs_a_listed_host(client_with, route):
    client = client_with(webhook_hosts=("erp.invalid",))

    def post(host):
        return client.post(route, json=TRIVIAL | {"webhook": {"url": f"https://{host}/done"}})

    assert post("erp.invalid").status_code in (200, 202)
    assert faults(post("other.invalid")) == {("/webhook/url", "webhook_not_allowed")}


def test_the_operators_limits_apply(client_with):
    answer = client_with(limits=Limits(units=11)).post("/v1/jobs", json=load_example("housing_estate"))

    assert faults(answer) == {("/problem/units", "over_limit")}


@pytest.mark.parametrize(
    ("encoding", "content_type"),
    [
        ("utf-8-sig", "application/json"),
        ("utf-16", "application/json"),
        ("cp1250", 'Application/JSON; Charset="windows-1250"'),
        ("utf-8", "application/vnd.erp+json"),
        ("utf-8", "text/json"),
    ],
)
def test_json_is_read_as_other_systems_send_it(client, encoding, content_type):
    body = json.dumps(TRIVIAL | {"name": "Łąka"}, ensure_ascii=False).encode(encoding)

    assert client.post("/v1/jobs", data=body, content_type=content_type).json["name"] == "Łąka"


@pytest.mark.parametrize("route", JSON_ROUTES)
@pytest.mark.parametrize(
    ("body", "cause"),
    [(b"", "empty"), (b'{"name": "A",\n}', "line 2"), (b"[" * 100_000, "nested too deeply")],
    ids=["empty", "comma", "deep"],
)
def test_broken_json_names_the_cause(client, route, body, cause):
    answer = client.post(route, data=body, content_type="application/json")

    assert cause in problem(answer, 400, "broken_json")["detail"]


@pytest.mark.parametrize("route", [*JSON_ROUTES, "/v1/fits"])
def test_json_beyond_the_operators_limit_is_not_called_broken(client_with, route):
    answer = client_with(limits=Limits(json_parts=5)).post(route, json=TRIVIAL)

    assert faults(answer) == {("", "over_limit")}
    assert "the limit is 5" in answer.json["detail"]


@pytest.mark.parametrize(
    "kind", [None, "text/plain", "application/x-www-form-urlencoded", "multipart/form-data"]
)
def test_no_type_that_a_form_can_send_makes_a_job(client, kind):
    answer = client.post("/v1/jobs", data=json.dumps(TRIVIAL).encode(), content_type=kind)

    assert "Content-Type: application/json" in problem(answer, 415, "unsupported_media_type")["detail"]
    assert client.get("/v1/jobs").json["jobs"] == []


def test_a_compressed_body_is_refused(client):
    body = gzip.compress(json.dumps(TRIVIAL).encode())

    answer = client.post(
        "/v1/jobs", data=body, mimetype="application/json", headers={"Content-Encoding": "gzip"}
    )

    assert "Content-Encoding" in problem(answer, 415, "unsupported_media_type")["detail"]


def test_a_body_may_reach_the_limit_but_not_pass_it(client_with):
    client = client_with(limits=Limits(body_bytes=1000))
    body = json.dumps(TRIVIAL).ljust(1000)

    assert client.post("/v1/jobs", data=body, mimetype="application/json").status_code == 202
    for route in (*JSON_ROUTES, "/v1/imports"):
        answer = client.post(route, data=body + " ", mimetype="application/json")
        assert problem(answer, 413, "body_too_large")["detail"] == (
            "The body has 1,001 bytes; the limit is 1,000 bytes."
        )


@pytest.mark.parametrize(
    "kind", [None, "text/csv", "application/vnd.ms-excel", "application/x-www-form-urlencoded"]
)
def test_an_import_is_read_whatever_type_it_is_labelled_with(client, kind):
    body = (EXAMPLES_FOLDER / "housing_estate.csv").read_bytes()

    units = client.post("/v1/imports", data=body, content_type=kind).json["problem"]["units"]

    expected = load_example("housing_estate")["problem"]["units"]
    assert [(u["durations"], u["due"]) for u in units] == [(u["durations"], u["due"]) for u in expected]


def test_an_imported_workbook_can_be_submitted(client):
    body = (EXAMPLES_FOLDER / "riverside.xlsx").read_bytes()

    imported = client.post("/v1/imports?start_date=2027-03-01", data=body).json

    assert imported["problem"]["calendar"]["start_date"] == "2027-03-01"
    assert client.post("/v1/jobs", json={"problem": imported["problem"]}).status_code == 202


def test_an_ambiguous_import_names_the_cell_and_a_parameter_settles_it(client):
    body = b"Unit,Walls,Due\nA,3,03/04/2027\n"
    path = "/v1/imports?start_date=2027-03-01"

    assert [place for place, _ in faults(client.post(path, data=body))] == ["/cells/C2"]
    assert (
        client.post(f"{path}&date_order=dmy", data=body).json["problem"]["units"][0]["due_date"]
        == "2027-04-03"
    )


def test_an_import_reads_the_charset_of_its_content_type(client):
    body = "Unit,Walls\nŁąka,3\n".encode("iso-8859-2")

    answer = client.post("/v1/imports", data=body, content_type="text/csv; charset=ISO-8859-2")

    assert answer.json["problem"]["units"][0]["id"] == "Łąka"


@pytest.mark.parametrize("default", ["utf-8", "ISO-8859-1"])
def test_a_charset_that_libraries_add_unasked_does_not_garble_an_import(client, default):
    body = "Unit,Walls\nŁąka,3\n".encode()

    answer = client.post("/v1/imports", data=body, content_type=f"text/csv; charset={default}")

    assert answer.json["problem"]["units"][0]["id"] == "Łąka"


def test_a_file_inside_a_form_is_refused_with_the_right_way_to_send_it(client):
    answer = client.post("/v1/imports", data={"file": (io.BytesIO(b"Unit,Walls\nA,3\n"), "plan.csv")})

    assert "--data-binary" in problem(answer, 415, "unsupported_media_type")["detail"]


def test_every_example_can_be_posted_unchanged(client):
    examples = client.get("/v1/examples").json["examples"]

    assert examples[0]["name"] == "housing_estate"
    for example in examples:
        body = client.get(f"/v1/examples/{example['name']}").data
        assert (
            client.post("/v1/jobs", data=body, mimetype="application/json").json["name"] == example["title"]
        )


def test_an_unknown_example_lists_the_known_ones(client):
    assert "housing_estate" in problem(client.get("/v1/examples/housing"), 404, "not_found")["detail"]
