"""The `problem` of a request: stages, units and calendar."""

from typing import get_args

from marshmallow import fields

from flowshop.checks.values import BOUNDS
from flowshop.model import LagCounts, PenaltyPart, PenaltyPeriod
from schemas.api.calendar import CalendarSchema, StageCalendarSchema
from schemas.api.fields import Choice, Flag, Items, Moment, Number, Row, Text, Timestamp, Whole, bounded
from schemas.api.strict import StrictSchema


def _twin(field: str) -> Timestamp:
    return Timestamp(
        f"In place of `{field}_date`, for clients whose dates hold no time: such as 2027-03-01T14:30:00."
    )


class ChangeoverSchema(StrictSchema):
    """The time that a crew needs between two units, by their families. It is not random."""

    default = Number("Between two different families that `times` does not cover.", default=0, minimum=0)
    families = Items(
        Text(), "The order of `times` and `initial`.", limit="families", example=["white", "black"]
    )
    times = Items(
        Row("The times from one family to each family.", limit="families"),
        "`times[from][to]`. Without it, no time passes within a family.",
        limit="families",
        example=[[0, 1], [3, 0]],
    )
    initial = Row(
        "Before a crew's first unit, by family. Default: no time.", limit="families", example=[1, 1]
    )


class StageSchema(StrictSchema):
    """A trade or a work centre, with its crews or machines."""

    id = Text("Unique among the stages.", required=True, minLength=1, example="foundations")
    available_from = Number("The stage does no work before this time.", default=0, minimum=0)
    available_from_date = Moment("In place of `available_from`: the start of this day. Needs a calendar.")
    lag_after = Number(
        "The unit waits this long before its next operation; the crew does not.", default=0, minimum=0
    )
    continuous = Flag("The crew works without idle time once it has begun.", default=False)
    crews = Whole(
        "Identical crews or machines. Several cannot be `continuous`.", implied=1, **bounded(BOUNDS["crews"])
    )
    changeover = fields.Nested(ChangeoverSchema)
    calendar = fields.Nested(StageCalendarSchema)
    lag_counts = Choice(
        get_args(LagCounts),
        "`elapsed`: the lag runs through nights and days off, as curing does. Needs a calendar.",
        implied="working",
    )
    available_from_at = _twin("available_from")


class WorkReportSchema(StrictSchema):
    """An operation that has started: finished if it has a finish, and under way if not."""

    stage = Text("The stage's id. Earlier stages count as finished.", required=True, example="foundations")
    start = Number("When it started. This or `start_date` is required.")
    start_date = Moment("In place of `start`: the start of this day.")
    start_at = _twin("start")
    finish = Number("When it ended; not after `now`.")
    finish_date = Moment("In place of `finish`: the end of this day.")
    finish_at = _twin("finish")
    remaining = Number("The work left at `now`. Default: the plan less the time worked.", minimum=0)
    crew = Whole("From 1. Default: the crew that was free longest.", **bounded(BOUNDS["crews"]))


class UnitSchema(StrictSchema):
    """A building or an order."""

    id = Text("Unique among the units.", required=True, minLength=1, example="A")
    durations = Row(
        "One per stage. 0 means that the stage has no work on this unit.", required=True, example=[7, 8]
    )
    due = Number("Finishing after this time is late. May be negative. Without it the unit is never late.")
    due_date = Moment("In place of `due`: the end of this day. Needs a calendar.")
    weight = Number("The penalty per time unit late, or per period of `penalties.per`.", default=1, minimum=0)
    release = Number("Work on the unit starts no earlier.", default=0, minimum=0)
    release_date = Moment("In place of `release`: the start of this day. Needs a calendar.")
    optimistic = Row("The shortest duration per stage, in place of the model's `low`.")
    pessimistic = Row("The longest duration per stage, in place of the model's `high`.")
    std_devs = Row("The standard deviation per stage, in place of the model's `cv`.")
    family = Text("What changeovers depend on: a colour, a tooling, a site. Default: the unit's id.")
    penalty_cap = Number("The most that this unit can cost.", minimum=0)
    progress = Items(fields.Nested(WorkReportSchema), "What has happened up to `now`.", limit="stages")
    due_at = _twin("due")
    release_at = _twin("release")


class PenaltyTermsSchema(StrictSchema):
    """What a unit's weight is charged for."""

    per = Choice(
        get_args(PenaltyPeriod),
        "A unit of working time, or an elapsed period. That needs a calendar, and runs from the due moment"
        " itself, also on a day off.",
        default="working_time",
    )
    part = Choice(
        get_args(PenaltyPart), "`whole`: a period that has begun counts in full.", default="pro_rata"
    )
    currency = Text("A label for reports.", example="EUR")


class ProblemSchema(StrictSchema):
    """Every unit passes through every stage, in the order in which the stages are listed."""

    stages = Items(
        fields.Nested(StageSchema), "In technological order.", required=True, limit="stages", minItems=1
    )
    units = Items(
        fields.Nested(UnitSchema),
        "In the order of the current plan, which is the result's `baseline`.",
        required=True,
        limit="units",
        minItems=1,
    )
    no_wait = Flag(
        "Work on a unit runs without gaps other than lags. Not together with a continuous stage.",
        default=False,
    )
    calendar = fields.Nested(CalendarSchema)
    passing = Flag(
        "A free crew takes the ready unit that is highest in the order, so units may pass each other."
        " Default: true if any stage has several crews. Not together with `no_wait`."
    )
    penalties = fields.Nested(PenaltyTermsSchema)
    now = Number("The moment of the progress report. No other work starts before it.", minimum=0)
    now_date = Moment("In place of `now`: the start of this day. Needs a calendar.")
    now_at = _twin("now")
