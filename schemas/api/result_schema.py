"""The shape of a result, for the OpenAPI description. `schemas.result` writes results in this shape."""

from typing import Any, get_args

from marshmallow import Schema, fields

from flowshop.model import Algorithm, Objective
from flowshop.result import DriverKind, Status, StopReason
from flowshop.time.calendar import TimeUnit
from schemas.api.fields import Choice, Day, Flag, Number, Text, Timestamp, Whole


def _figure(description: str, **spec: Any) -> Number:
    return Number(description, required=True, **spec)


def _share(description: str) -> Number:
    return _figure(description, minimum=0, maximum=1)


def _start_twin(field: str) -> Day:
    return Day(f"With a calendar: the day of `{field}`. Null outside the years 1 to 9999.")


def _finish_twin(field: str) -> Day:
    return Day(f"With a calendar: the last day worked for `{field}`. Null outside the years 1 to 9999.")


def _moment_twin(field: str) -> Timestamp:
    return Timestamp(f"With hours or minutes: `{field}` to the second, with its offset if there is a zone.")


def _list(
    item: fields.Field[Any] | type[Schema], description: str, optional: bool = False
) -> fields.List[Any]:
    inner = item if isinstance(item, fields.Field) else fields.Nested(item)
    return fields.List(
        inner, required=not optional, allow_none=optional, metadata={"description": description}
    )


class FindingSchema(Schema):
    """A fault or a warning, and its place."""

    code = fields.String(required=True, metadata={"description": "Stable.", "example": "late_even_if_first"})
    path = fields.String(
        required=True,
        metadata={
            "description": "A JSON pointer; in a spreadsheet /cells/C5, /columns/C or /rows/5.",
            "example": "/problem/units/3",
        },
    )
    message = fields.String(required=True, metadata={"description": "For people. The wording may change."})


class ObjectiveValueSchema(Schema):
    """What was minimised."""

    name = Choice(get_args(Objective), "The objective.", required=True)
    value = _figure("Its value for the chosen order.")


class PenaltySchema(Schema):
    """The sum of all units' penalties. Simulated figures come from runs the search never saw."""

    nominal = _figure("If every duration is as given.", example=0)
    expected = _figure("The mean over the simulated runs.", example=0.43)
    standard_error = _figure("Of `expected`. Null after a single run.", nullable=True)
    std_dev = _figure("The spread between runs. Null after a single run.", nullable=True)
    p50 = _figure("Half of the runs cost no more.")
    p80 = _figure("80 % of the runs cost no more.")
    p95 = _figure("95 % of the runs cost no more.")
    tail = _figure("The mean of the worst 5 % of runs.")
    fuzzy = Number("For the fuzzy model: the penalty of the defuzzified finishes. Otherwise null.")


class MakespanSchema(Schema):
    """When the last unit is finished."""

    nominal = _figure("If every duration is as given.", example=216)
    expected = _figure("The mean over the simulated runs.")
    p50 = _figure("Half of the runs end no later.")
    p80 = _figure("80 % of the runs end no later.")
    p95 = _figure("95 % of the runs end no later.")
    nominal_date = _finish_twin("nominal")
    nominal_at = _moment_twin("nominal")
    expected_date = _finish_twin("expected")
    expected_at = _moment_twin("expected")
    p50_date = _finish_twin("p50")
    p50_at = _moment_twin("p50")
    p80_date = _finish_twin("p80")
    p80_at = _moment_twin("p80")
    p95_date = _finish_twin("p95")
    p95_at = _moment_twin("p95")


class RobustnessSchema(Schema):
    """How well the order holds up."""

    service_level = _share("The chance of being on time, averaged over the units by weight.")
    all_on_time_probability = _share("The chance that no unit is late.")
    stability_percent = _figure(
        "How much more the order costs on a disturbed instance than an order found anew for it, in percent."
        " Null if no sample defines it.",
        nullable=True,
    )
    mean_regret = _figure(
        "The same difference in penalty units: a lower bound, since the new search is short."
        " Null without samples.",
        nullable=True,
    )
    samples = Whole("Disturbed instances that were solved anew.", required=True)
    undefined_samples = Whole(
        "Samples whose new order has no penalty. They count in `mean_regret` only.", required=True
    )


class OperationSchema(Schema):
    """One stage's work on one unit, with nominal durations."""

    stage = Text("The stage's id.", required=True)
    start = _figure("When the work starts.")
    finish = _figure("When it ends.")
    critical = Flag("Whether it is on the critical path.", required=True)
    criticality = _share("The share of simulated runs in which it is.")
    crew = Whole("With crews, passing or changeovers: which of the stage's crews does it, from 1.", minimum=1)
    changeover = Number("Likewise: the time that the crew needs to change over, before `start`.", minimum=0)
    status = Choice(get_args(Status), "With `now`. Work that is done stays as it was reported.")
    start_date = _start_twin("start")
    start_at = _moment_twin("start")
    finish_date = _finish_twin("finish")
    finish_at = _moment_twin("finish")


class UnitResultSchema(Schema):
    """A unit's place in the schedule."""

    id = Text("The unit's id.", required=True)
    start = _figure("With nominal durations.")
    finish = _figure("With nominal durations.")
    due = Number("The request's due time, also where a date was given. Null if the unit has none.")
    tardiness = _figure("How late it is with nominal durations, in working time.")
    penalty = _figure("Weight × the time that is charged, up to the cap.")
    expected_penalty = _figure("The mean over the simulated runs.")
    on_time_probability = _share("The share of runs in which it is on time.")
    finish_p50 = _figure("Half of the runs finish it no later.")
    finish_p80 = _figure("80 % of the runs finish it no later.")
    finish_p95 = _figure("95 % of the runs finish it no later.")
    fuzzy_finish = _list(Number(), "For the fuzzy model: the three corners. Otherwise null.", optional=True)
    start_date = _start_twin("start")
    start_at = _moment_twin("start")
    finish_date = _finish_twin("finish")
    finish_at = _moment_twin("finish")
    due_date = Day(
        "With a calendar: the last working day that is on time. As given if it has a time of day, or if"
        " elapsed time is charged."
    )
    due_at = _moment_twin("due")
    finish_p50_date = _finish_twin("finish_p50")
    finish_p50_at = _moment_twin("finish_p50")
    finish_p80_date = _finish_twin("finish_p80")
    finish_p80_at = _moment_twin("finish_p80")
    finish_p95_date = _finish_twin("finish_p95")
    finish_p95_at = _moment_twin("finish_p95")
    fuzzy_finish_date = _list(Day(), "With a calendar: the last day worked for each corner.", optional=True)
    fuzzy_finish_at = _list(Timestamp(), "With hours or minutes: each corner to the second.", optional=True)
    operations = _list(OperationSchema, "In stage order. Stages without work on the unit have no entry.")


class StageResultSchema(Schema):
    """A stage's working period, with nominal durations."""

    id = Text("The stage's id.", required=True)
    start = _figure("Null if the stage has no work.", nullable=True)
    finish = _figure("Null if the stage has no work.", nullable=True)
    idle_time = _figure(
        "The time that its crews wait between their units, added up; changeovers are no idle time."
    )
    start_date = _start_twin("start")
    start_at = _moment_twin("start")
    finish_date = _finish_twin("finish")
    finish_at = _moment_twin("finish")


class DriverSchema(Schema):
    """A cause of expected penalty."""

    kind = Choice(get_args(DriverKind), "What `id` names.", required=True)
    id = Text("The id of the stage, the risk or the weather.", required=True)
    expected_saving = _figure(
        "The fall in expected penalty if the stage keeps its nominal durations, the risk never occurs or"
        " the weather costs no day."
    )


class BaselineSchema(Schema):
    """The listed order, on the same simulated runs as the chosen one."""

    penalty = fields.Nested(PenaltySchema, required=True)
    makespan = fields.Nested(MakespanSchema, required=True)
    expected_saving = _figure("Its expected penalty less that of the chosen order.")


class AlternativeResultSchema(Schema):
    """An alternative with an order of its own, on the same simulated runs as the chosen one."""

    id = Text("The alternative's id.", required=True)
    permutation = _list(Text(), "Unit ids in its order.")
    penalty = fields.Nested(PenaltySchema, required=True)
    makespan = fields.Nested(MakespanSchema, required=True)
    expected_saving = _figure("The chosen order's expected penalty less its own.")
    standard_error = _figure(
        "Of that saving, from the simulation alone. Null after a single run.", nullable=True
    )
    net_saving = _figure("That saving less its cost.")


class SearchReportSchema(Schema):
    """How the result came about."""

    algorithm = Choice(get_args(Algorithm), "The algorithm that ran.", required=True)
    seed = Whole("The seed that was used.", required=True, format="int64")
    threads = Whole("The threads that were used.", required=True)
    iterations = Whole("Iterations of the search.", required=True, format="int64")
    elapsed_seconds = _figure("For search and analysis.")
    stop_reason = Choice(get_args(StopReason), "Why the search ended.", required=True)
    proven_optimal = Flag(
        "Whether no better order exists under the rule by which crews take units.", required=True
    )
    scenarios = Whole("The simulated runs behind the result's figures.", required=True)
    version = Text("The engine's version.", required=True)


class ResultSchema(Schema):
    """The chosen order, its schedule and how it holds up. An undefined figure is null."""

    permutation = _list(Text(), "Unit ids in the chosen order.")
    objective = fields.Nested(ObjectiveValueSchema, required=True)
    penalty = fields.Nested(PenaltySchema, required=True)
    makespan = fields.Nested(MakespanSchema, required=True)
    robustness = fields.Nested(RobustnessSchema, required=True)
    units = _list(UnitResultSchema, "In the chosen order.")
    stages = _list(StageResultSchema, "In technological order.")
    drivers = _list(DriverSchema, "Largest first.")
    baseline = fields.Nested(BaselineSchema, required=True)
    search = fields.Nested(SearchReportSchema, required=True)
    warnings = _list(FindingSchema, "What the planner may not have meant.")
    alternatives = fields.List(
        fields.Nested(AlternativeResultSchema),
        metadata={"description": "If the request has any: by net saving, best first."},
    )
    time_unit = Choice(get_args(TimeUnit), "With hours or minutes: the working time that plain times count.")
    currency = Text("If the request names one: that of every penalty and saving.")
