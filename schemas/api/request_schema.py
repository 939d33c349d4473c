"""What the API adds to the model's description of a request. `from_model` explains the arguments.

A class that is not named here gets a schema all the same.
"""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from marshmallow import fields, pre_load

import flowshop
from flowshop.checks.values import Flaw
from flowshop.description import fields_of
from flowshop.time.calendar import MOST_HOLIDAYS, USUAL_WEEK
from flowshop.time.working_hours import MOST_CLOSURES, WEEKDAYS
from schemas.api.fields import Choice, Day, Items, Text, Timestamp
from schemas.api.from_model import request_schema
from schemas.api.strict import StrictSchema
from schemas.api.uncertainty import UncertaintySchema
from schemas.api.webhook import WebhookSchema

PRIORITIES = ("normal", "high", "low")
_OF_AN_IMPORT = {"warnings": list, "columns": list, "reading": dict}
_NOT_EMPTY = {"minItems": 1, "note": "An empty list is refused."}


class _DayOff(Day):
    for_ranges = " For a run of days off, use closures."


class _ProjectCalendar(StrictSchema):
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


class _WholeRequest(StrictSchema):
    def unknown_key(self, key: str, value: object) -> Flaw | None:
        """What an import says about its file is passed over, so that its answer can be posted as it is."""
        return None if isinstance(value, _OF_AN_IMPORT.get(key, ())) else super().unknown_key(key, value)


ShiftSchema = request_schema(flowshop.Shift, "from to days", examples={"from": "06:00", "to": "22:00"})
ClosureSchema = request_schema(
    flowshop.Closure, "from to", examples={"from": "2027-12-20", "to": "2028-01-03"}
)
CalendarSchema = request_schema(
    flowshop.Calendar,
    "start_date working_days holidays country start_at time_unit working_hours time_zone closures"
    " extra_working_days",
    examples={"start_date": "2027-03-01", "country": "PL"},
    extras={
        "working_days": _NOT_EMPTY | {"default": list(USUAL_WEEK)},
        "time_unit": {
            "note": "With `hour` or `minute`, every `…_date` also takes a timestamp, and each one in the"
            " result has a twin `…_at`."
        },
    },
    own={
        "holidays": Items(
            _DayOff(),
            fields_of(flowshop.Calendar)["holidays"].meaning,
            limit=MOST_HOLIDAYS,
            example=["2027-12-24"],
        ),
        "start_at": Timestamp("`start_date` with its time of day, for clients whose dates hold none."),
    },
    base=_ProjectCalendar,
)
StageCalendarSchema = request_schema(
    flowshop.StageCalendar,
    "working_days working_hours closures",
    extras={"working_days": _NOT_EMPTY | {"default": list(WEEKDAYS)}},
)
ChangeoverSchema = request_schema(
    flowshop.Changeover,
    "default families times initial",
    filled_in="default",
    examples={"families": ["white", "black"], "times": [[0, 1], [3, 0]], "initial": [1, 1]},
)
StageSchema = request_schema(
    flowshop.Stage,
    "id available_from available_from_date lag_after continuous crews changeover calendar lag_counts"
    " available_from_at",
    filled_in="available_from lag_after continuous",
    examples={"id": "foundations"},
)
WorkReportSchema = request_schema(
    flowshop.WorkReport,
    "stage start start_date start_at finish finish_date finish_at remaining crew",
    examples={"stage": "foundations"},
)
UnitSchema = request_schema(
    flowshop.Unit,
    "id durations due due_date weight release release_date optimistic pessimistic std_devs family"
    " penalty_cap progress due_at release_at",
    filled_in="weight release",
    examples={"id": "A", "durations": [7, 8]},
)
PenaltyTermsSchema = request_schema(
    flowshop.Penalties,
    "per part currency",
    filled_in="per part",
    examples={"currency": "EUR"},
    name="PenaltyTerms",
)
ProblemSchema = request_schema(
    flowshop.Problem,
    "stages units no_wait calendar passing penalties now now_date now_at",
    filled_in="no_wait",
    extras={"stages": {"minItems": 1}, "units": {"minItems": 1}},
)
RiskSchema = request_schema(
    flowshop.Risk,
    "id probability low high stages units per",
    filled_in="per",
    examples={"id": "wet spring", "probability": 0.3, "low": 1.1, "high": 1.5},
)
WeatherSchema = request_schema(
    flowshop.Weather,
    "id stages lost_days persistence",
    filled_in="persistence",
    examples={"id": "frost", "lost_days": [12, 10, 7, 3, 1, 0, 0, 0, 0, 2, 6, 11]},
    extras={"lost_days": {"minItems": 12, "maxItems": 12}},
)
StageChangeSchema = request_schema(
    flowshop.StageChange, "id crews duration_factor", examples={"id": "Brickwork", "crews": 3}
)
AlternativeSchema = request_schema(
    flowshop.Alternative,
    "id cost stages",
    filled_in="cost",
    examples={"id": "third gang"},
    extras={"stages": {"required": False}},
)
SearchSchema = request_schema(
    flowshop.Search,
    "algorithm objective tau time_limit max_iterations seed threads pinned mean_factor"
    " spread_factor tabu_length",
    filled_in="algorithm tau pinned mean_factor",
    examples={"time_limit": 5, "seed": 1},
)
AnalysisSchema = request_schema(
    flowshop.Analysis, "scenarios stability_samples disturbance", filled_in="scenarios"
)
RequestSchema = request_schema(
    flowshop.Request,
    "name problem uncertainty risks weather alternatives search analysis webhook",
    own={
        "name": Text("Shown in job lists, charts and exports.", example="Riverside"),
        "uncertainty": fields.Nested(UncertaintySchema, load_default=lambda: {"model": "deterministic"}),
        "search": fields.Nested(SearchSchema, load_default=lambda: SearchSchema().load({})),
        "analysis": fields.Nested(AnalysisSchema, load_default=lambda: AnalysisSchema().load({})),
        "webhook": fields.Nested(WebhookSchema),
        "priority": Choice(
            PRIORITIES,
            "Orders the waiting jobs of your own key. It does not affect other keys.",
            implied="normal",
        ),
    },
    doc="What to schedule. Every optional field may also be sent as null or [].",
    base=_WholeRequest,
)
