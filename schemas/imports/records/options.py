"""What a user can say about records. How a file is saved is said as for an import."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flowshop.time.calendar import MOST_HOLIDAYS
from flowshop.time.working_hours import MOST_SHIFTS, MOST_WEEKDAYS, WEEKDAYS
from schemas.api.fields import Choice, Day, Flag, Items, Text, Timestamp
from schemas.tables.options import TIME_UNITS, ImportOptions, ImportOptionsSchema, load_options

ROLES = {  # With what such a column holds.
    "planned": "planned durations",
    "actual": "actual durations",
    "elapsed": "the time that unfinished work has taken so far",
    "planned_start": "planned starts",
    "planned_finish": "planned finishes",
    "start": "actual starts",
    "finish": "actual finishes",
    "status": "words or percentages that say whether work is finished",
    "project": "projects",
    "unit": "units",
    "stage": "stages",
}
_COLUMN_OPTIONS = {
    f"{role}_column": Text(f"The header or letter of the column with {holding}.")
    for role, holding in ROLES.items()
}


@dataclass(frozen=True, kw_only=True)
class FitOptions(ImportOptions):
    now: str | None = None
    planned_unit: str | None = None
    actual_unit: str | None = None
    planned_column: str | None = None
    actual_column: str | None = None
    elapsed_column: str | None = None
    planned_start_column: str | None = None
    planned_finish_column: str | None = None
    start_column: str | None = None
    finish_column: str | None = None
    status_column: str | None = None
    project_column: str | None = None
    unit_column: str | None = None
    stage_column: str | None = None


class FitOptionsSchema(ImportOptionsSchema):
    """The query string of a fit. Repeat a parameter to give a list."""

    loads_as = FitOptions

    now = Timestamp("When the records were taken. Work with a start and no finish has run until then.")
    time_unit = Choice(TIME_UNITS, "The unit of times that name none, and that in which dates are counted.")
    planned_unit = Choice(TIME_UNITS, "The same for the planned times alone.")
    actual_unit = Choice(TIME_UNITS, "The same for the actual and elapsed times.")
    working_days = Items(
        Choice(WEEKDAYS),
        "Those that count between two dates; all seven for calendar days.",
        limit=MOST_WEEKDAYS,
    )
    holidays = Items(Day(), "Further days that do not count.", limit=MOST_HOLIDAYS)
    country = Text("Its public holidays do not count either.", example="PL")
    working_hours = Items(
        Text(), "Those that count between two moments, and make a day: `07:00-15:00`.", limit=MOST_SHIFTS
    )
    allow_extremes = Flag("Accept times such as 9999, which look like placeholders.")

    class Meta(ImportOptionsSchema.Meta):
        include = _COLUMN_OPTIONS
        fields = (
            *("now", "time_unit", "planned_unit", "actual_unit"),
            *("working_days", "holidays", "country", "working_hours", "time_zone"),
            *("date_order", "decimal", "encoding", "delimiter", "sheet", "header_row"),
            *_COLUMN_OPTIONS,
            *("ignore_columns", "ignore_rows", "ignore_hidden_rows", "allow_extremes"),
        )


def load_fit_options(query: Mapping[str, Any]) -> FitOptions:
    return load_options(FitOptionsSchema(), query)
