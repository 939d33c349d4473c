"""What a user can say about a spreadsheet, and what an import says back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, get_args

from marshmallow import Schema, ValidationError, fields, post_load

from flowshop import InvalidRequest
from flowshop.model import PenaltyPart, PenaltyPeriod
from flowshop.time.calendar import MOST_HOLIDAYS
from flowshop.time.working_hours import MOST_SHIFTS, MOST_WEEKDAYS, WEEKDAYS
from schemas.api import request_schema
from schemas.api.fields import Choice, Day, Flag, Items, Text, Whole, list_of
from schemas.api.result_schema import FindingSchema
from schemas.api.strict import StrictSchema, findings
from schemas.api.uncertainty import UncertaintySchema

DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = ("point", "comma")
DELIMITERS = {"semicolon": ";", "tab": "\t", "pipe": "|", "comma": ","}
ROLES = (
    *("id", "stage", "due", "weight", "release", "ignored"),
    *("family", "cap", "optimistic", "pessimistic", "std_dev"),
    *("work_centre", "step", "time", "time_unit", "quantity"),
)
TIME_UNITS = ("minute", "hour", "day", "week")
PENALTY_PERIODS = (*get_args(PenaltyPeriod), "working_hour", "working_day", "working_week")
PRIORITY_ENDS = ("highest", "lowest")
WEEK_COUNTS = ("calendar", "project")

_MOST_PLACES = 1_000


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """Columns are named by header or by letter, rows by the number that a spreadsheet shows."""

    start_date: str | None = None
    working_days: tuple[str, ...] = ()
    holidays: tuple[str, ...] = ()
    country: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    id_column: str | None = None
    due_column: str | None = None
    weight_column: str | None = None
    release_column: str | None = None
    stage_columns: tuple[str, ...] = ()
    ignore_columns: tuple[str, ...] = ()
    unit_rows: tuple[int, ...] = ()
    ignore_rows: tuple[int, ...] = ()
    time_unit: str | None = None
    working_hours: tuple[str, ...] = ()
    time_zone: str | None = None
    weeks: str | None = None
    crews: tuple[str, ...] = ()
    penalty_per: str | None = None
    penalty_part: str | None = None
    currency: str | None = None
    most_urgent: str | None = None
    family_column: str | None = None
    cap_column: str | None = None
    quantity_column: str | None = None
    work_centre_column: str | None = None
    step_column: str | None = None
    time_columns: tuple[str, ...] = ()
    number_units: bool = False
    ignore_unknown_columns: bool = False
    ignore_hidden_rows: bool = False
    allow_extremes: bool = False


class ImportOptionsSchema(StrictSchema):
    """The query string of an import. Repeat a parameter to give a list."""

    loads_as: type[ImportOptions] = ImportOptions

    start_date = Day("The project's first day. Needed if the file holds dates.", example="2027-03-01")
    working_days = Items(Choice(WEEKDAYS), "With `start_date`. Default: mon to fri.", limit=MOST_WEEKDAYS)
    holidays = Items(Day(), "With `start_date`: further days off.", limit=MOST_HOLIDAYS)
    country = Text("With `start_date`: adds this country's public holidays.", example="PL")
    date_order = Choice(DATE_ORDERS, "How to read 03/04/2027 or 27-03-04: day, month or year first.")
    decimal = Choice(DECIMAL_MARKS, "The decimal mark, which settles 1,234 and 1.234.")
    encoding = Text("The encoding of a CSV file that is not Unicode.", example="windows-1250")
    delimiter = Choice(list(DELIMITERS), "What separates the cells of a CSV file. Default: detected.")
    sheet = Text("The name of the sheet to read, if several hold a table.")
    header_row = Whole("The number of the header row, from 1. Default: detected.", minimum=1)
    id_column = Text("The header or letter of the column with the ids. Default: the first.")
    due_column = Text("The header or letter of the column with due dates.")
    weight_column = Text("The header or letter of the column with penalties per time unit late.")
    release_column = Text("The header or letter of the column with earliest starts.")
    stage_columns = Items(Text(), "Columns that are stages, whatever they look like.", limit=_MOST_PLACES)
    ignore_columns = Items(Text(), "Columns to leave out, by header or letter.", limit=_MOST_PLACES)
    unit_rows = Items(Whole(), "Rows that are units, whatever they look like.", limit=_MOST_PLACES)
    ignore_rows = Items(Whole(), "Rows to leave out, by number.", limit=_MOST_PLACES)
    time_unit = Choice(TIME_UNITS, "The unit of times that name none. Others are converted to it.")
    working_hours = Items(
        Text(), "For hours and minutes: such as `06:00-22:00`, or `sat 06:00-12:00`.", limit=MOST_SHIFTS
    )
    time_zone = Text("With `working_hours`: an IANA name.", example="Europe/Berlin")
    weeks = Choice(WEEK_COUNTS, "Whether a due week of 14 is that of the year, or counts from the start.")
    crews = Items(Text(), "A stage, by name or column, and its crews: `Brickwork:2`.", limit=_MOST_PLACES)
    penalty_per = Choice(
        PENALTY_PERIODS,
        "What a penalty is charged for. `hour`, `day` and `week` are elapsed. Default: as its header says.",
    )
    penalty_part = Choice(get_args(PenaltyPart), "`whole`: a period that has begun counts in full.")
    currency = Text("A label for reports.", example="EUR")
    most_urgent = Choice(PRIORITY_ENDS, "Which number of a priority is the most urgent.")
    family_column = Text("The header or letter of the column with the families, for changeovers.")
    cap_column = Text("The header or letter of the column with the most that a unit can cost.")
    quantity_column = Text("The header or letter of the column by which times per piece are multiplied.")
    work_centre_column = Text("With one row per operation: the column that names the stage.")
    step_column = Text("With one row per operation: the column that orders a unit's operations.")
    time_columns = Items(Text(), "With one row per operation: the columns to add up.", limit=_MOST_PLACES)
    number_units = Flag("The table has no ids: number the units from 1.")
    ignore_unknown_columns = Flag("Leave out, with a warning, every column that would be asked about.")
    ignore_hidden_rows = Flag("Leave out the rows that are hidden or filtered away in a workbook.")
    allow_extremes = Flag("Accept a plan that ends far beyond its due dates, and dates many years away.")

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> ImportOptions:
        given: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in data.items()}
        return self.loads_as(**given)


def load_import_options(query: Mapping[str, Any]) -> ImportOptions:
    return load_options(ImportOptionsSchema(), query)


def load_options(schema: ImportOptionsSchema, query: Mapping[str, Any]) -> Any:
    """A `schema.loads_as` from a query as {name: value or [values]}; raise `InvalidRequest` with all faults.

    A blank value counts as unset, as forms send it. Lists may be comma-separated, except those of
    columns and crews, whose names can hold commas.
    """
    data: dict[str, Any] = {}
    for name, given in query.items():
        values = [value for value in (given if isinstance(given, list | tuple) else [given]) if value != ""]
        if not isinstance(schema.fields.get(name), Items):
            data[name] = values[0] if len(values) == 1 else values
        elif name.endswith("_columns") or name == "crews":
            data[name] = values
        else:
            data[name] = [part for value in values for part in str(value).split(",")]
    try:
        return schema.load(data)
    except ValidationError as error:
        raise InvalidRequest(findings(error.messages, {})) from None


class ImportedColumnSchema(Schema):
    """How one column was read."""

    column = Text("Its letter.", required=True, example="B")
    header = Text("Its header.", required=True, example="Deadline")
    role = Choice(ROLES, "What it was read as.", required=True)


class ImportReadingSchema(Schema):
    """How the file was read. What does not apply to it is left out."""

    format = Choice(("csv", "xlsx"), "The kind of file.", required=True)
    header_row = Whole("The number of the header row, from 1.", required=True)
    sheet = Text("The sheet of a workbook.")
    encoding = Text("The encoding of a CSV file.")
    delimiter = Choice(list(DELIMITERS), "The delimiter of a CSV file.")
    decimal = Choice(DECIMAL_MARKS, "The decimal mark of numbers written as text.")
    date_order = Choice(DATE_ORDERS, "The order of dates such as 25/03/2027.")


class ImportSchema(Schema):
    """A spreadsheet as a request. It can be posted to `/v1/jobs` as it is."""

    problem = fields.Nested(request_schema.ProblemSchema, required=True)
    warnings = list_of(FindingSchema, "What was assumed or left out.", required=True)
    columns = list_of(ImportedColumnSchema, "From left to right.", required=True)
    reading = fields.Nested(ImportReadingSchema, required=True)
    uncertainty = fields.Nested(
        UncertaintySchema, metadata={"description": "Only if the file has spreads, or a sheet that gives it."}
    )
    name = Text("From the sheet Settings, as are `search` and `analysis`.")
    risks = list_of(request_schema.RiskSchema, "From the sheet Risks.")
    weather = list_of(request_schema.WeatherSchema, "From the sheet Weather.")
    alternatives = list_of(request_schema.AlternativeSchema, "From the sheet Alternatives.")
    search = fields.Nested(request_schema.SearchSchema)
    analysis = fields.Nested(request_schema.AnalysisSchema)
