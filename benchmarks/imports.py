"""Importing 1,000 units × 100 stages, beside the time in which openpyxl alone reads the same workbook.

    python -m benchmarks.imports

Times are the processor's, and the best of three. openpyxl streams the values, which is its fastest way.
"""

import csv
import io
import random
import time
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

import openpyxl
import xlsxwriter

from schemas.imports import ImportOptions, read_spreadsheet

UNITS, STAGES, REPEATS = 1_000, 100, 3
OPTIONS = ImportOptions(start_date="2027-03-01", working_hours=("06:00-22:00",))

Rows = list[list[Any]]


def tables() -> dict[str, Rows]:
    draw = random.Random(1)
    stages = [f"Centre {number}" for number in range(STAGES)]
    by_unit: Rows = [["Order", *(f"{stage} (min)" for stage in stages), "Due date", "Penalty"]]
    by_operation: Rows = []
    for number in range(UNITS):
        order, minutes = f"WO-{number}", [round(draw.uniform(1, 99), 1) for _ in stages]
        terms = [date(2027, 3, 1) + timedelta(draw.randint(5, 90)), draw.randint(1, 9)]
        by_unit.append([order, *minutes, *terms])
        by_operation += [[order, 10 * at + 10, stages[at], own, *terms] for at, own in enumerate(minutes)]
    draw.shuffle(by_operation)
    header = ["Order", "Step", "Work centre", "Time (min)", "Due date", "Penalty"]
    return {"one row per unit": by_unit, "one row per operation": [header, *by_operation]}


def as_workbook(rows: Rows) -> bytes:
    """With shared strings and the sheet's size, as Excel saves it."""
    with xlsxwriter.Workbook(file := io.BytesIO(), {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def as_csv(rows: Rows) -> bytes:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


def with_openpyxl(body: bytes) -> None:
    book = openpyxl.load_workbook(io.BytesIO(body), read_only=True, data_only=True)
    assert sum(1 for _ in book.worksheets[0].values) > UNITS


def imported(body: bytes) -> None:
    problem = read_spreadsheet(body, OPTIONS)["problem"]
    assert (len(problem["units"]), len(problem["stages"])) == (UNITS, STAGES)


def seconds(read: Callable[[bytes], None], body: bytes) -> float:
    began = time.process_time()
    read(body)
    return time.process_time() - began


def main() -> None:
    print("| Layout | openpyxl alone | XLSX import | Ratio | CSV import |\n|---|---|---|---|---|")
    for layout, rows in tables().items():
        book, text = as_workbook(rows), as_csv(rows)
        runs = [
            (seconds(with_openpyxl, book), seconds(imported, book), seconds(imported, text))
            for _ in range(REPEATS)
        ]
        alone, xlsx, plain = map(min, zip(*runs, strict=True))
        print(f"| {layout} | {alone:.2f} s | {xlsx:.2f} s | {xlsx / alone:.2f} | {plain:.2f} s |")


if __name__ == "__main__":
    main()
