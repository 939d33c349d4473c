"""The calendars of a request: the project's, and a stage's own."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any, get_args

from marshmallow import fields, pre_load

from flowshop.time.calendar import WEEKDAYS, TimeUnit
from schemas.api.fields import Choice, Day, Items, Moment, Text, TimeOfDay, Timestamp
from schemas.api.strict import StrictSchema

MOST_HOLIDAYS, MOST_CLOSURES, MOST_SHIFTS = 10_000, 1_000, 42
DEFAULT_WORKING_DAYS = WEEKDAYS[:5]


class _DayOff(Day):
    for_ranges = " For a run of days off, use closures."


def _from_to(name: str, description: str, **declared: fields.Field[Any]) -> type[StrictSchema]:
    """A class cannot declare a field named `from`."""
    declared = {key.rstrip("_"): field for key, field in declared.items()}
    return type(name, (StrictSchema,), {"__doc__": description, **declared})


ShiftSchema = _from_to(
    "ShiftSchema",
    "Hours that end at or before their beginning run into the next day, and belong to the first.",
    from_=TimeOfDay("Local time.", required=True, example="06:00"),
    to=TimeOfDay("Local time, up to 24:00.", required=True, example="22:00"),
    days=Items(Choice(WEEKDAYS), "The days on which it begins. Default: every working day.", limit=100),
)
ClosureSchema = _from_to(
    "ClosureSchema",
    "A run of days off. Both days are included.",
    from_=Day("The first day off.", required=True, example="2027-12-20"),
    to=Day("The last day off.", required=True, example="2028-01-03"),
)


class CalendarSchema(StrictSchema):
    """With a calendar, plain times count working time from the start."""

    empty_counts = ("working_days",)

    start_date = Moment("Work begins then, or at the next working time.", required=True, example="2027-03-01")
    working_days = Items(
        Choice(WEEKDAYS),
        "The days of the week that are worked. An empty list is refused. If it is left out, the weekend"
        " and the make-up days of `country` apply, and `working_hours` may name further days.",
        limit=100,
        minItems=1,
        default=list(DEFAULT_WORKING_DAYS),
    )
    holidays = Items(_DayOff(), "Further days off.", limit=MOST_HOLIDAYS, example=["2027-12-24"])
    country = Text(
        "Adds this country's public holidays: an ISO 3166 code such as PL, or DE-BY for a region.",
        example="PL",
    )
    start_at = Timestamp("`start_date` with its time of day, for clients whose dates hold none.")
    time_unit = Choice(
        get_args(TimeUnit),
        "The unit of every duration and plain time. With `hour` or `minute`, every `…_date` also takes a"
        " timestamp, and each one in the result has a twin `…_at`.",
        implied="day",
    )
    working_hours = Items(
        fields.Nested(ShiftSchema),
        "Required with `hour` and `minute`, refused with `day`.",
        limit=MOST_SHIFTS,
    )
    time_zone = Text(
        "An IANA name such as Europe/Berlin, with `hour` or `minute`. Offsets are then converted and clock"
        " changes count. Without it a timestamp is the wall-clock time written in it."
    )
    closures = Items(fields.Nested(ClosureSchema), "Runs of days off.", limit=MOST_CLOSURES)
    extra_working_days = Items(Day(), "Worked whatever else this calendar says.", limit=MOST_HOLIDAYS)

    @pre_load
    def _spell_out_runs(self, data: Any, **_: Any) -> Any:
        """Extra working days may be written like closures."""
        days = data.get("extra_working_days") if isinstance(data, Mapping) else None
        if not isinstance(days, list) or len(days) > MOST_CLOSURES:
            return data
        return {**data, "extra_working_days": [day for entry in days for day in _days_in(entry)]}


def _days_in(entry: Any) -> list[Any]:
    """Anything but a sound run of up to a year is left for the field to refuse."""
    if isinstance(entry, dict) and not ClosureSchema().validate(entry):
        first, last = (date.fromisoformat(Day().deserialize(entry[end])) for end in ("from", "to"))
        if 0 <= (last - first).days <= 366:
            return [(first + timedelta(day)).isoformat() for day in range((last - first).days + 1)]
    return [entry]


class StageCalendarSchema(StrictSchema):
    """It can only take time away from the project's calendar. Work and changeovers pause and resume."""

    empty_counts = ("working_days",)

    working_days = Items(
        Choice(WEEKDAYS),
        "Of the project's working days. An empty list is refused.",
        limit=100,
        minItems=1,
        default=list(WEEKDAYS),
    )
    working_hours = Items(fields.Nested(ShiftSchema), "Default: the project's.", limit=MOST_SHIFTS)
    closures = Items(fields.Nested(ClosureSchema), "Runs of days off.", limit=MOST_CLOSURES)
