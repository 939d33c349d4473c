"""Importing a table as a user does: read the refusal, and give the option that it names."""

import io
import re

import openpyxl
import pytest

from flowshop import InvalidRequest
from schemas.imports import ImportSchema, load_import_options, read_spreadsheet

START = {"start_date": "2027-03-01"}
EIGHT_HOURS = START | {"working_hours": "08:00-16:00"}

_OPTION = re.compile(r"\b([a-z_]+)=([^\s,]*[^\s,.])")


def read(file, **options):
    answer = read_spreadsheet(file.encode() if isinstance(file, str) else file, load_import_options(options))
    assert ImportSchema().validate(answer) == {}
    return answer


def faults_of(file, **options):
    with pytest.raises(InvalidRequest) as refusal:
        read(file, **options)
    return refusal.value.faults


def fault_of(file, **options):
    (fault,) = faults_of(file, **options)
    return fault


def advice_in(message):
    """Each option with the first value that is offered for it, in the order of the message."""
    offers = {}
    for name, value in _OPTION.findall(message):
        offers.setdefault(name, value)
    return offers


def read_as_advised(file, **options):
    """Take the first offer of every fault. Returns the answer, and the codes of what was asked."""
    asked = []
    for _ in range(4):
        try:
            return read(file, **options), asked
        except InvalidRequest as refusal:
            for fault in refusal.faults:
                asked.append(fault.code)
                name, value = next(iter(advice_in(fault.message).items()))
                value = START["start_date"] if value == "YYYY-MM-DD" else value
                options[name] = (
                    [*options.get(name, ()), value] if name.endswith(("_columns", "_rows")) else value
                )
    raise AssertionError(f"The advice leads nowhere: {asked}")


def field_of(answer, name):
    return [unit.get(name) for unit in answer["problem"]["units"]]


def stages_of(answer):
    return [stage["id"] for stage in answer["problem"]["stages"]]


def warned(answer):
    return [warning["code"] for warning in answer["warnings"]]


def workbook(rows, merged=(), formats=None, hidden=()):
    """`formats` are by range, such as B2:C3. `hidden` has rows by number and columns by letter."""
    book = openpyxl.Workbook()
    sheet = book.active
    for row in rows:
        sheet.append(row)
    for cells, code in (formats or {}).items():
        for row in sheet[cells]:
            for cell in row:
                cell.number_format = code
    for cells in merged:
        sheet.merge_cells(cells)
    for place in hidden:
        (sheet.row_dimensions if isinstance(place, int) else sheet.column_dimensions)[place].hidden = True
    book.save(file := io.BytesIO())
    return file.getvalue()
