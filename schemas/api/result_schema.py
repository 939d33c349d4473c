"""What the API adds to the engine's description of a result. `dump_result` writes results in this shape.

`from_model` explains the arguments. A class that is not named here gets a schema all the same.
"""

from typing import get_args

from flowshop import Finding, result
from flowshop.description import fields_of
from flowshop.time.calendar import TimeUnit
from schemas.api.fields import Choice, Day, LongText, Number, Text, Timestamp, list_of
from schemas.api.from_model import answer_schema

_OPTIONAL = {"required": False}

FindingSchema = answer_schema(
    Finding,
    examples={"code": "late_even_if_first", "path": "/problem/units/3"},
    extras={"path": {"note": "In a spreadsheet it is /cells/C5, /columns/C or /rows/5."}},
    text=LongText,
)
ProgressSchema = answer_schema(
    result.Progress,
    examples={"fraction": 0.4, "iterations": 5200, "best_objective": 12.5, "best_permutation": ["B", "A"]},
    doc="How far the job has come. Refreshed about once a second.",
    text=LongText,
)
PenaltySchema = answer_schema(
    result.Penalty, examples={"nominal": 0, "expected": 0.43}, extras={"fuzzy": _OPTIONAL}
)
MakespanSchema = answer_schema(
    result.Makespan,
    "nominal expected p50 p80 p95 nominal_date nominal_at expected_date expected_at p50_date p50_at p80_date"
    " p80_at p95_date p95_at",
    examples={"nominal": 216},
)
OperationSchema = answer_schema(
    result.DetailedOperation,
    "stage start finish critical criticality crew changeover status start_date start_at"
    " finish_date finish_at",
    extras={
        "crew": _OPTIONAL | {"nullable": True, "minimum": 1, "note": "With crews, passing or changeovers."},
        "changeover": _OPTIONAL | {"nullable": True, "minimum": 0, "note": "It comes with `crew`."},
        "status": _OPTIONAL | {"note": "With `now`."},
    },
    name="Operation",
    doc="One stage's work on one unit, with nominal durations.",
)
UnitResultSchema = answer_schema(
    result.UnitResult,
    "id start finish due tardiness penalty expected_penalty on_time_probability finish_p50 finish_p80"
    " finish_p95 fuzzy_finish start_date start_at finish_date finish_at due_date due_at finish_p50_date"
    " finish_p50_at finish_p80_date finish_p80_at finish_p95_date finish_p95_at fuzzy_finish_date"
    " fuzzy_finish_at operations",
    extras={"fuzzy_finish": _OPTIONAL},
    own={
        "due": Number("The request's due time, also where a date was given. Null if the unit has none."),
        "due_date": Day(
            "With a calendar: the last working day that is on time. As given if it has a time of day, or if"
            " elapsed time is charged."
        ),
        "due_at": Timestamp(
            "With hours or minutes: `due` to the second, with its offset if there is a zone."
        ),
        "operations": list_of(
            OperationSchema, fields_of(result.UnitResult)["operations"].meaning, required=True
        ),
    },
)
StageResultSchema = answer_schema(
    result.StageResult, "id start finish idle_time start_date start_at finish_date finish_at"
)
ResultSchema = answer_schema(
    result.Result,
    "permutation objective penalty makespan robustness units stages drivers baseline search warnings"
    " alternatives time_unit currency",
    own={
        "time_unit": Choice(
            get_args(TimeUnit), "With hours or minutes: the working time that plain times count."
        ),
        "currency": Text("If the request names one: that of every penalty and saving."),
    },
    doc="The chosen order, its schedule and how it holds up. An undefined figure is null.",
)
