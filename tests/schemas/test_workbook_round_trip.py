"""Request, workbook, request."""

import io
import json
import re
import shutil
import zipfile

import openpyxl
import pytest
from marshmallow import fields

from schemas.api.request import RequestSchema, load_request
from schemas.api.uncertainty import UncertaintySchema
from schemas.examples import example_names, load_example
from schemas.workbook.template import template_xlsx
from schemas.workbook.writing import request_xlsx
from tests.support.imports import fault_of, read
from tests.support.random_requests import AWKWARD, RequestMaker
from tests.support.workbooks import edited, saved_by_libreoffice

SEEDS = range(24)


def exported(request):
    sent = load_request(request)
    return sent, request_xlsx(sent.document)


def spelled_alike(document):
    """A moment may be sent under `_date` or `_at`."""
    text = json.dumps({key: value for key, value in document.items() if key != "webhook"})

    def alike(item):
        dated = {re.sub("_(date|at)$", "_at", key): item[key] for key in sorted(item, reverse=True)}
        return {key: value for key, value in dated.items() if value != {}}

    return json.loads(text, object_hook=alike)


def assert_same(sent, file):
    back = load_request(read(file))
    assert spelled_alike(back.document) == spelled_alike(sent.document)
    assert (back.request, back.name) == (sent.request, sent.name)


def setting(book, title):
    return next(row[1] for row in book["Settings"] if row[0].value == title)


@pytest.mark.parametrize("seed", SEEDS)
def test_any_request_comes_back_the_same(seed):
    assert_same(*exported(RequestMaker(seed).request()))


def declared(schema, path=""):
    kinds = schema.type_schemas.values() if isinstance(schema, UncertaintySchema) else [type(schema)]
    for name, field in (item for kind in kinds for item in kind().fields.items()):
        yield f"{path}/{name}"
        if isinstance(inner := getattr(field, "inner", field), fields.Nested):
            yield from declared(inner.schema, f"{path}/{name}")


def used(value, path=""):
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield f"{path}/{key}"
        for item in inner if isinstance(inner, list) else [inner]:
            yield from used(item, f"{path}/{key}")


def test_those_requests_use_every_field_so_a_new_one_needs_its_place_in_the_workbook():
    covered = {path for seed in SEEDS for path in used(RequestMaker(seed).request())}
    assert set(declared(RequestSchema())) - covered == {"/priority", "/webhook", "/webhook/url"}


def test_every_awkward_name_serves_for_everything_and_none_becomes_a_formula():
    count = len(AWKWARD)
    spreads = {"optimistic": [0.5] * count, "std_devs": [0.25] * count}
    stages = [
        {"id": name, "calendar": {"closures": [{"from": "2027-04-01", "to": "2027-04-02"}]}}
        for name in AWKWARD
    ]
    stages[AWKWARD.index("Stage")]["changeover"] = {
        "families": AWKWARD,
        "times": [list(range(count))] * count,
    }
    units = [
        {"id": name, "family": name, "durations": [1] * count, "progress": [{"stage": name, "start": 0}]}
        | spreads
        for name in AWKWARD
    ]
    risks = [
        {"id": n, "probability": 1, "low": 1, "high": 2, "stages": [n], "units": [n, "a"]} for n in AWKWARD
    ]
    problem = {"calendar": {"start_date": "2027-03-01"}, "now": 0, "stages": stages, "units": units}
    sent, file = exported({"problem": problem, "risks": risks})
    assert_same(sent, file)
    parts = zipfile.ZipFile(io.BytesIO(file))
    assert not any(re.search(b"<f[ >]|<hyperlink", parts.read(name)) for name in parts.namelist())


def test_lists_and_matrices_beyond_the_size_of_a_cell_or_a_row():
    names = [f"{number:0200}" for number in range(320)]
    changeover = {"families": names, "initial": list(range(320))}
    problem = {
        "stages": [{"id": "Paint", "changeover": changeover}],
        "units": [{"id": name, "durations": [1]} for name in names],
    }
    sent, file = exported(
        {"problem": problem, "risks": [{"id": "R", "probability": 1, "low": 1, "high": 2, "units": names}]}
    )
    assert_same(sent, file)
    risks = openpyxl.load_workbook(io.BytesIO(file))["Risks"]
    assert max(len(cell.value or "") for cell in risks["F"]) <= 32_767


def test_a_hundred_stages_with_all_their_spreads():
    unit = {
        "id": "A",
        "durations": [2] * 100,
        "optimistic": [1] * 100,
        "pessimistic": [3] * 100,
        "std_devs": [1] * 100,
    }
    assert_same(*exported({"problem": {"stages": [{"id": f"M{at}"} for at in range(100)], "units": [unit]}}))


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_the_examples_and_the_template_survive_libreoffice(tmp_path):
    books = {name: exported(load_example(name)) for name in example_names()}
    files = {name: file for name, (_, file) in books.items()} | {"template": template_xlsx()}
    saved = saved_by_libreoffice(files, tmp_path)
    for name, (sent, _) in books.items():
        assert b"LibreOffice" in zipfile.ZipFile(io.BytesIO(saved[name])).read("docProps/app.xml")
        assert_same(sent, saved[name])
    assert read(saved["template"]) == read(template_xlsx())


def test_the_template_imports_without_a_warning():
    answer = read(template_xlsx())
    assert (len(answer["problem"]["units"]), answer["warnings"]) == (3, [])


def test_the_webhook_is_left_out():
    _, file = exported(load_example("two_gangs") | {"webhook": {"url": "https://erp.example.com/?key=hush"}})
    parts = zipfile.ZipFile(io.BytesIO(file))
    assert not any(b"hush" in parts.read(name) for name in parts.namelist())


def test_an_edited_export_is_still_checked_for_sense():
    def mistype(book):
        book["Units"]["B2"] = 9999

    fault = fault_of(edited(exported(load_example("housing_estate_dated"))[1], mistype))
    assert (fault.path, fault.message[:22]) == ("/cells/B2", "Sheet 'Units': Cell B2")


def test_the_objective_follows_a_change_of_model_unless_it_was_chosen():
    def choose_pert(book):
        setting(book, "Model").value = "PERT"

    request = {"problem": load_example("two_gangs")["problem"]}
    for search, objective in (({}, "expected_penalty"), ({"objective": "makespan"}, "makespan")):
        file = edited(exported(request | {"search": search})[1], choose_pert)
        assert load_request(read(file)).request.objective == objective


def test_a_time_of_day_that_a_calendar_of_days_drops_is_not_exported():
    unit = {"id": "A", "durations": [1], "due_date": "2027-03-05T14:00+01:00"}
    _, file = exported(
        {"problem": {"calendar": {"start_date": "2027-03-01"}, "stages": [{"id": "S"}], "units": [unit]}}
    )
    assert read(file)["problem"]["units"][0]["due_date"] == "2027-03-05"
