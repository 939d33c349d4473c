"""The work to be planned: units that pass through stages, and what their lateness costs."""

from dataclasses import replace
from datetime import date
from typing import Literal

from flowshop.description import NOT_NEGATIVE, about, described
from flowshop.model.alternatives import CREW_COUNT, Alternative
from flowshop.time.calendar import Calendar
from flowshop.time.working_hours import StageCalendar

LagCounts = Literal["working", "elapsed"]
PenaltyPeriod = Literal["working_time", "hour", "day", "week"]
PenaltyPart = Literal["pro_rata", "whole"]


@described
class Changeover:
    """The time that a crew needs between two units, by their families. It is not random."""

    default: float = about(
        "Between two different families that `times` does not cover.",
        "duration",
        default=0.0,
        label="Changeover",
    )
    families: tuple[str, ...] = about("The order of `times` and `initial`.", default=(), limit="families")
    times: tuple[tuple[float, ...], ...] | None = about(
        "`times[from][to]`. Without it, no time passes within a family.",
        "duration",
        default=None,
        limit="families",
        one_per="family",
    )
    initial: tuple[float, ...] | None = about(
        "Before a crew's first unit, by family. Default: no time.",
        "duration",
        default=None,
        limit="families",
        one_per="family",
    )

    @property
    def takes_time(self) -> bool:
        return bool(self.default or any(self.initial or ()) or any(map(any, self.times or ())))


@described
class Stage:
    """A trade or a work centre, with its crews or machines."""

    id: str = about("Its name, unique among the stages.", "id", label="Stage")
    available_from: float = about("The stage does no work before this.", "moment", NOT_NEGATIVE, default=0.0)
    lag_after: float = about(
        "The unit waits this long before its next operation; the crew does not.", "duration", default=0.0
    )
    continuous: bool = about("The crew works without idle time once it has begun.", default=False)
    crews: int = about(
        "Identical crews or machines. Several cannot be `continuous`.", bounds=CREW_COUNT, default=1
    )
    changeover: Changeover | None = about("The time that its crews need between two units.", default=None)
    calendar: StageCalendar | None = about(
        "When it works, if that is less than the project does.", default=None
    )
    lag_counts: LagCounts = about(
        "`elapsed`: the lag runs through nights and days off, as curing does. Needs a calendar.",
        default="working",
    )
    available_from_date: date | None = about(
        "In place of `available_from`: the start of this day.", default=None
    )

    @property
    def lag_elapses(self) -> bool:
        return self.lag_counts == "elapsed" and self.lag_after != 0


@described
class WorkReport:
    """An operation that has started: finished if it has a finish, and under way if not."""

    stage: str = about("Where the work is done. Earlier stages count as finished.", "stage")
    start: float | None = about(
        "When it started. It is required, as a number or as a date.", "moment", default=None
    )
    finish: float | None = about(
        "When it ended; not after `now`. Default: it is under way.", "moment", default=None, ends_day=True
    )
    remaining: float | None = about(
        "The work left at `now`. Default: the plan less the time worked.", "duration", default=None
    )
    crew: int | None = about(
        "Its number, from 1. Default: the crew that was free longest.", bounds=CREW_COUNT, default=None
    )
    start_date: date | None = about("In place of `start`: the start of this day.", default=None)
    finish_date: date | None = about("In place of `finish`: the end of this day.", default=None)


@described
class Unit:
    """A building or an order."""

    id: str = about("Its name, unique among the units.", "id", label="Unit")
    durations: tuple[float, ...] = about(
        "One per stage. 0 means that the stage has no work on this unit.", "duration", per_stage=True
    )
    due: float | None = about(
        "Finishing after this is late. It may lie before the start. Default: the unit is never late.",
        "moment",
        default=None,
        ends_day=True,
    )
    weight: float = about(
        "The penalty per time unit late, or per period of `penalties.per`.",
        "money_per_period",
        default=1.0,
        label="Penalty",
    )
    release: float = about("Work on the unit starts no earlier.", "moment", NOT_NEGATIVE, default=0.0)
    optimistic: tuple[float, ...] | None = about(
        "The shortest duration per stage, in place of the model's `low`.",
        "duration",
        default=None,
        per_stage=True,
    )
    pessimistic: tuple[float, ...] | None = about(
        "The longest duration per stage, in place of the model's `high`.",
        "duration",
        default=None,
        per_stage=True,
    )
    std_devs: tuple[float, ...] | None = about(
        "The standard deviation per stage, in place of the model's `cv`.",
        "duration",
        default=None,
        per_stage=True,
    )
    family: str | None = about(
        "What changeovers depend on: a colour, a tooling, a site. Default: the unit's id.", default=None
    )
    penalty_cap: float | None = about("The most that this unit can cost.", "money", default=None)
    progress: tuple[WorkReport, ...] = about("What has happened up to `now`.", default=(), limit="stages")
    due_date: date | None = about("In place of `due`: the end of this day.", default=None)
    release_date: date | None = about("In place of `release`: the start of this day.", default=None)

    @property
    def family_name(self) -> str:
        return self.id if self.family is None else self.family


@described
class Penalties:
    """What a unit's weight is charged for."""

    per: PenaltyPeriod = about(
        "A unit of working time, or an elapsed period. That needs a calendar, and runs from the due moment"
        " itself, also on a day off.",
        default="working_time",
        label="Penalty per",
    )
    part: PenaltyPart = about(
        "`whole`: a period that has begun counts in full.", default="pro_rata", label="Part periods"
    )
    currency: str | None = about("A label for reports.", default=None)


@described
class Problem:
    """Every unit passes through every stage, in the order in which the stages are listed."""

    stages: tuple[Stage, ...] = about("In the order of the work.", limit="stages")
    units: tuple[Unit, ...] = about(
        "In the order of the current plan, which is the result's `baseline`.", limit="units"
    )
    no_wait: bool = about(
        "Work on a unit runs without gaps other than lags. Not together with a continuous stage.",
        default=False,
    )
    calendar: Calendar | None = about("Ties times to dates. Every `_date` needs it.", default=None)
    passing: bool | None = about(
        "A free crew takes the ready unit that is highest in the order, so units may pass each other."
        " Not together with `no_wait`. Default: yes if any stage has several crews.",
        default=None,
    )
    penalties: Penalties | None = about(
        "The terms of the penalties. Default: pro rata, for working time.", default=None
    )
    now: float | None = about(
        "The moment of the progress report. No other work starts before it.",
        "moment",
        NOT_NEGATIVE,
        default=None,
    )
    now_date: date | None = about("In place of `now`: the start of this day.", default=None)

    @property
    def needs_clocks(self) -> bool:
        """Whether anything but the project's working time has a say in when work is done or what it costs."""
        elapsed_penalties = self.penalties is not None and self.penalties.per != "working_time"
        return elapsed_penalties or any(stage.calendar or stage.lag_elapses for stage in self.stages)

    @property
    def allows_passing(self) -> bool:
        return any(stage.crews != 1 for stage in self.stages) if self.passing is None else self.passing

    def with_crews_of(self, alternative: Alternative) -> "Problem":
        crews = {change.id: change.crews for change in alternative.stages}
        stages = (replace(stage, crews=crews.get(stage.id) or stage.crews) for stage in self.stages)
        return replace(self, stages=tuple(stages))

    @property
    def names_crews(self) -> bool:
        """Whether a result says which crew does each operation, and after what changeover."""
        return self.allows_passing or any(stage.crews != 1 or stage.changeover for stage in self.stages)
