"""The `problem` of a request: stages, units and calendar."""

from marshmallow import fields

from flowshop.calendar import WEEKDAYS
from flowshop.checks.values import BOUNDS
from schemas.fields import Choice, Day, Flag, Items, Number, Row, Text, Whole, bounded
from schemas.strict import StrictSchema

MOST_HOLIDAYS = 10_000
DEFAULT_WORKING_DAYS = WEEKDAYS[:5]


class ChangeoverSchema(StrictSchema):
    """The time that a crew needs between two units, by their families. It is not random."""

    default = Number("Between two different families that `times` does not cover.", default=0, minimum=0)
    families = Items(Text(), "The order of `times` and `initial`.", limit="units", example=["white", "black"])
    times = Items(
        Row("The times from one family to each family.", limit="units"),
        "`times[from][to]`. Without it, no time passes within a family.",
        limit="units",
        example=[[0, 1], [3, 0]],
    )
    initial = Row("Before a crew's first unit, by family. Default: no time.", limit="units", example=[1, 1])


class StageSchema(StrictSchema):
    """A trade or a work centre, with its crews or machines."""

    id = Text("Unique among the stages.", required=True, minLength=1, example="foundations")
    available_from = Number("The stage does no work before this time.", default=0, minimum=0)
    available_from_date = Day("In place of `available_from`: the start of this day. Needs a calendar.")
    lag_after = Number(
        "The unit waits this long before its next operation; the crew does not.", default=0, minimum=0
    )
    continuous = Flag("The crew works without idle time once it has begun.", default=False)
    crews = Whole(
        "Identical crews or machines. Several cannot be `continuous`.", implied=1, **bounded(BOUNDS["crews"])
    )
    changeover = fields.Nested(ChangeoverSchema)


class UnitSchema(StrictSchema):
    """A building or an order."""

    id = Text("Unique among the units.", required=True, minLength=1, example="A")
    durations = Row(
        "One per stage. 0 means that the stage has no work on this unit.", required=True, example=[7, 8]
    )
    due = Number("Finishing after this time is late. May be negative. Without it the unit is never late.")
    due_date = Day("In place of `due`: the end of this day. Needs a calendar.")
    weight = Number("The penalty per time unit late.", default=1, minimum=0)
    release = Number("Work on the unit starts no earlier.", default=0, minimum=0)
    release_date = Day("In place of `release`: the start of this day. Needs a calendar.")
    optimistic = Row("The shortest duration per stage, in place of the model's `low`.")
    pessimistic = Row("The longest duration per stage, in place of the model's `high`.")
    std_devs = Row("The standard deviation per stage, in place of the model's `cv`.")
    family = Text("What changeovers depend on: a colour, a tooling, a site. Default: the unit's id.")


class CalendarSchema(StrictSchema):
    """With a calendar, time counts working days."""

    empty_counts = ("working_days",)

    start_date = Day(
        "Work begins on this day, or on the next working day.", required=True, example="2027-03-01"
    )
    working_days = Items(
        Choice(WEEKDAYS),
        "The days of the week that are worked. An empty list is refused.",
        limit=100,
        minItems=1,
        default=list(DEFAULT_WORKING_DAYS),
    )
    holidays = Items(Day(), "Further days off.", limit=MOST_HOLIDAYS, example=["2027-12-24"])
    country = Text(
        "Adds this country's public holidays: an ISO 3166 code such as PL, or DE-BY for a region.",
        example="PL",
    )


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
