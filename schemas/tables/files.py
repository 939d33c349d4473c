"""From a file's bytes to its sheets, and to the one that holds the table."""

from collections.abc import Callable

from flowshop.checks import quoted
from schemas.limits import Limits
from schemas.tables.csv_file import read_csv
from schemas.tables.grid import Grid, Report, Sheet, refuse
from schemas.tables.options import ImportOptions
from schemas.tables.xlsx_file import read_sheets

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_file(
    body: bytes, options: ImportOptions, limits: Limits, report: Report
) -> Sheet | dict[str, Sheet]:
    """A CSV file's one sheet, or a workbook's by name."""
    if len(body) > limits.body_bytes:
        raise refuse("over_limit", f"The file has {len(body):,} bytes; the limit is {limits.body_bytes:,}.")
    if body.startswith(_COMPOUND_FILE):
        message = (
            "This is an old XLS workbook, or one with a password. Save it as XLSX or CSV, without a password."
        )
        raise refuse("unreadable_file", message)
    if body.startswith(_ZIP):
        return read_sheets(body, options.sheet, limits)
    return Sheet(read_csv(body, options, limits, report))


def choose_sheet(
    sheets: dict[str, Sheet], holds: Callable[[Grid], bool], wanted: str, report: Report
) -> Sheet:
    """The only one that `holds` what is `wanted`, such as "the plan"."""
    filled = {name: sheet for name, sheet in sheets.items() if sheet.grid}
    tables = {name: sheet for name, sheet in filled.items() if holds(sheet.grid)} or filled
    if len(tables) > 1:
        message = (
            f"The sheets {', '.join(map(quoted, tables))} could each hold {wanted}. Choose with sheet=NAME."
        )
        raise refuse("ambiguous_sheet", message, "/sheet")
    name, sheet = next(iter(tables.items()), ("", Sheet({})))
    report.reading |= {"format": "xlsx", "sheet": name}
    for other in (other for other in filled if other != name):
        report.warn("ignored_sheet", "", f"Sheet {quoted(other)} does not hold {wanted} and was left out.")
    return sheet
