"""The tables against those of the last release, and the columns that only some results have."""

import csv
import io

import openpyxl
import pytest

import flowshop
from schemas.api.request import load_request
from schemas.api.result import dump_result
from schemas.examples import load_example
from schemas.exports import schedule
from schemas.exports.solved_job import stored_job
from schemas.tables.formats import CHANCE, SHARE
from tests.support.released import released_module

IDS = ["=1+1", "@a", " b ", "{0}", "<r>&</r>", "</v></c>", "_x0041_", "1", "住宅 🏠", "2027-03-01"]
AWKWARD = {
    "problem": {
        "stages": [{"id": "-dig"}, {"id": "True"}],
        "units": [{"id": id, "durations": [place / 3, 1], "due": place} for place, id in enumerate(IDS)]
        + [{"id": "undated", "durations": [1e9, 1e-7]}],
        "calendar": {"start_date": "2027-03-01"},
    }
}
NO_WORK = {"problem": {"stages": [{"id": "dig"}], "units": [{"id": "A", "durations": [0]}]}}


def solved(request):
    quickly = {
        "search": {"algorithm": "none", "seed": 1},
        "analysis": {"scenarios": 200, "stability_samples": 0},
    }
    submission = load_request(request | quickly)
    return submission.document, dump_result(flowshop.solve(submission.request), submission.request)


def contents(workbook, added_rows=0):
    """Without the rows that Summary has gained at its end, and with chances as plain shares."""
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    if added_rows:
        book["Summary"].delete_rows(book["Summary"].max_row - added_rows + 1, added_rows)
    return {
        sheet.title: {
            "view": (sheet.dimensions, sheet.freeze_panes, sheet.auto_filter.ref),
            "widths": {name: column.width for name, column in sheet.column_dimensions.items()},
            "cells": [
                [
                    (c.value, c.data_type, c.number_format.replace(CHANCE, SHARE), c.font.b, c.quotePrefix)
                    for c in row
                ]
                for row in sheet.rows
            ],
        }
        for sheet in book
    }


def tables(document, result):
    """The operations, from the CSV file and from a reader that trusts the size that a sheet declares."""
    text = schedule.schedule_csv(stored_job(document, result)).decode("utf-8-sig")
    book = openpyxl.load_workbook(
        io.BytesIO(schedule.schedule_xlsx(stored_job(document, result))), read_only=True
    )
    return list(csv.reader(io.StringIO(text))), [list(row) for row in book["Operations"].values]


@pytest.mark.parametrize(
    "request_",
    [load_example("housing_estate"), load_example("housing_estate_dated"), AWKWARD, NO_WORK],
    ids=["plain", "dated", "awkward", "no work"],
)
def test_every_cell_is_as_the_release_wrote_it(request_):
    job, released = solved(request_), released_module("schemas/exports.py")

    assert contents(schedule.schedule_xlsx(stored_job(*job)), added_rows=3) == contents(
        released.schedule_xlsx(*job)
    )
    assert schedule.schedule_csv(stored_job(*job)) == released.schedule_csv(*job)


@pytest.mark.parametrize("keys", [["crew"], ["changeover"], ["crew", "changeover"]])
def test_crews_and_changeovers_add_columns_at_the_end(keys):
    document, result = solved(AWKWARD)
    plain_text, plain_sheet = tables(document, result)
    operations = [operation for unit in result["units"] for operation in unit["operations"]]
    added = [[{"crew": 1 + n % 3, "changeover": n / 2}[key] for key in keys] for n in range(len(operations))]
    for operation, values in zip(operations, added, strict=True):
        operation.update(zip(keys, values, strict=True))

    text, sheet = tables(document, result)

    as_text = [keys, *([f"{value:g}" for value in values] for values in added)]
    assert text == [old + new for old, new in zip(plain_text, as_text, strict=True)]
    as_cells = [[key.capitalize() for key in keys], *added]
    assert sheet == [old + new for old, new in zip(plain_sheet, as_cells, strict=True)]


def test_a_stored_job_is_exported_although_its_request_would_be_refused_today():
    document, result = solved(AWKWARD)
    accepted = tables(document, result)
    document["analysis"]["scenarios"] = 10**12

    with pytest.raises(flowshop.InvalidRequest):
        load_request(document)
    assert tables(document, result) == accepted
