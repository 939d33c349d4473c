"""A field that is added to `Unit`, in a copy of the source, goes through a workbook with no other change."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAST_FIELD = "    release_date: date | None ="
NEW_FIELD = '    storeys: int | None = about("Above the ground.", bounds=NOT_NEGATIVE, default=None)\n'
ROUND_TRIP = """
import io, json, sys
import openpyxl
from flowshop import InvalidRequest
from schemas.api.request import load_request
from schemas.imports import read_spreadsheet
from schemas.workbook.writing import request_xlsx

file = request_xlsx(load_request(json.load(sys.stdin)).document)
problem = read_spreadsheet(file)["problem"]
book = openpyxl.load_workbook(io.BytesIO(file))
book["Units"]["I2"] = -1
book.save(edited := io.BytesIO())
try:
    read_spreadsheet(edited.getvalue())
except InvalidRequest as error:
    print(json.dumps({"problem": problem, "faults": [fault.path for fault in error.faults]}))
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    for package in ("flowshop", "schemas"):
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__"))
    model = folder / "flowshop/model/problem.py"
    model.write_text(model.read_text().replace(LAST_FIELD, NEW_FIELD + LAST_FIELD))
    return folder


@pytest.mark.parametrize("stage", ["Roofing", "Storeys"])
def test_it_is_written_read_back_and_checked_at_its_cell(source, stage):
    stages = [{"id": "Masonry"}, {"id": stage}]
    units = [{"id": "Alder", "durations": [7, 8], "storeys": 3}, {"id": "Birch", "durations": [5, 6]}]
    request = json.dumps({"problem": {"stages": stages, "units": units}})
    answer = json.loads(
        subprocess.check_output([sys.executable, "-c", ROUND_TRIP], input=request, cwd=source, text=True)
    )
    assert [each["id"] for each in answer["problem"]["stages"]] == ["Masonry", stage]
    read = [(unit["durations"], unit.get("storeys")) for unit in answer["problem"]["units"]]
    assert read == [([7, 8], 3), ([5, 6], None)]
    assert answer["faults"] == ["/cells/Units!I2"]
