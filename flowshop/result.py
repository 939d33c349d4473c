"""What `solve` returns and reports. Nominal figures are those with every duration as given."""

from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple

from flowshop.description import ANY_NUMBER, about, described
from flowshop.findings import Finding
from flowshop.model import Algorithm, Objective

DriverKind = Literal["stage", "risk", "weather"]
Status = Literal["done", "under_way", "planned"]
StopReason = Literal["converged", "time_limit", "max_iterations", "optimal", "stopped"]


@described
class Progress:
    """How far the job has come."""

    fraction: float = about("An estimate from 0 to 1.", "share")
    iterations: int = about("Those of the search, so far.")
    best_objective: float | None = about("The search's estimate for its best order, once there is one.")
    best_permutation: tuple[str, ...] = about("That order as unit ids. Empty until there is one.", "unit")


# Called several times a second, in every phase, on the thread that called `solve`. True asks it to stop.
OnProgress = Callable[[Progress], bool | None]


class Operation(NamedTuple):
    """One stage's work on one unit, with nominal durations. `DetailedOperation` explains the fields.

    It is a tuple, because a result holds up to 100,000 of these and must be built within the time limit.
    """

    stage: str
    start: float
    finish: float
    critical: bool
    criticality: float


class DetailedOperation(NamedTuple):
    """In place of `Operation` with crews, passing, changeovers or progress.

    `Operation` itself cannot grow, since callers unpack its five fields.
    """

    stage: Annotated[str, about("The stage's id.", "stage")]
    start: Annotated[float, about("When the work itself starts, after any changeover.", "moment")]
    finish: Annotated[float, about("When it ends.", "moment", ends_day=True)]
    critical: Annotated[bool, about("Whether it is on the critical path.")]
    criticality: Annotated[float, about("The share of simulated runs in which it is on that path.", "share")]
    crew: Annotated[int, about("Which of the stage's crews does it, from 1.")]
    changeover: Annotated[float, about("The time that the crew needs to change over first.", "duration")]
    status: Annotated[Status, about("How far it has come. Work that is done stays as it was reported.")]


@described
class UnitResult:
    """A unit's place in the schedule."""

    id: str = about("The unit's id.", "unit")
    start: float = about("When its first work starts, with nominal durations.", "moment")
    finish: float = about("When it is finished, with nominal durations.", "moment", ends_day=True)
    tardiness: float = about("How late it is with nominal durations, in working time.", "duration")
    penalty: float = about("Weight × the time that is charged, up to the cap.", "money")
    expected_penalty: float = about("The mean over the simulated runs.", "money")
    on_time_probability: float = about("The share of runs in which it is on time.", "share")
    finish_p50: float = about("Half of the runs finish it no later.", "moment", ends_day=True)
    finish_p80: float = about("80 % of the runs finish it no later.", "moment", ends_day=True)
    finish_p95: float = about("95 % of the runs finish it no later.", "moment", ends_day=True)
    fuzzy_finish: tuple[float, float, float] | None = about(
        "Only for the fuzzy model: the three corners of its finish.", "moment", ends_day=True
    )
    operations: tuple[Operation, ...] | tuple[DetailedOperation, ...] = about(
        "In stage order. Stages without work on the unit have no entry."
    )


@described
class StageResult:
    """A stage's working period, with nominal durations."""

    id: str = about("The stage's id.", "stage")
    start: float | None = about("When its first work starts, if it has any.", "moment")
    finish: float | None = about("When its last work ends, if it has any.", "moment", ends_day=True)
    idle_time: float = about(
        "The time that its crews wait between their units, added up; changeovers are no idle time.",
        "duration",
    )


@described
class ObjectiveValue:
    """What was minimised."""

    name: Objective = about("The objective.")
    value: float = about("Its value for the chosen order.")


@described
class Penalty:
    """The sum of all units' penalties. Simulated figures come from runs the search never saw."""

    nominal: float = about("If every duration is as given.", "money")
    expected: float = about("The mean over the simulated runs.", "money")
    standard_error: float | None = about("That of `expected`. Undefined after a single run.", "money")
    std_dev: float | None = about("The spread between runs. Undefined after a single run.", "money")
    p50: float = about("Half of the runs cost no more.", "money")
    p80: float = about("80 % of the runs cost no more.", "money")
    p95: float = about("95 % of the runs cost no more.", "money")
    tail: float = about("The mean of the worst 5 % of runs.", "money")
    fuzzy: float | None = about("Only for the fuzzy model: the penalty of the defuzzified finishes.", "money")


@described
class Makespan:
    """When the last unit is finished."""

    nominal: float = about("If every duration is as given.", "moment", ends_day=True)
    expected: float = about("The mean over the simulated runs.", "moment", ends_day=True)
    p50: float = about("Half of the runs end no later.", "moment", ends_day=True)
    p80: float = about("80 % of the runs end no later.", "moment", ends_day=True)
    p95: float = about("95 % of the runs end no later.", "moment", ends_day=True)


@described
class Robustness:
    """How well the order holds up."""

    service_level: float = about("The chance of being on time, averaged over the units by weight.", "share")
    all_on_time_probability: float = about("The chance that no unit is late.", "share")
    stability_percent: float | None = about(
        "How much more the order costs on a disturbed instance than an order found anew for it, in percent."
        " Undefined if no sample defines it."
    )
    mean_regret: float | None = about(
        "The same difference in penalty units: a lower bound, since the new search is short."
        " Undefined without samples.",
        "money",
    )
    samples: int = about("Disturbed instances that were solved anew.")
    undefined_samples: int = about(
        "Samples whose new order has no penalty. They count in `mean_regret` only."
    )


@described
class Driver:
    """A cause of expected penalty."""

    kind: DriverKind = about("What `id` names.")
    id: str = about("The id of the stage, the risk or the weather.")
    expected_saving: float = about(
        "The fall in expected penalty if the stage keeps its nominal durations, the risk never occurs or"
        " the weather costs no day.",
        "money",
        ANY_NUMBER,
    )


@described
class Baseline:
    """The listed order, on the same simulated runs as the chosen one."""

    penalty: Penalty = about("What the listed order costs.")
    makespan: Makespan = about("When the listed order ends.")
    expected_saving: float = about("Its expected penalty less that of the chosen order.", "money", ANY_NUMBER)


@described
class AlternativeResult:
    """An alternative with an order of its own, on the same simulated runs as the chosen one."""

    id: str = about("The alternative's id.")
    permutation: tuple[str, ...] = about("Unit ids in its order.", "unit")
    penalty: Penalty = about("What lateness costs with it.")
    makespan: Makespan = about("When the work ends with it.")
    expected_saving: float = about("The chosen order's expected penalty less its own.", "money", ANY_NUMBER)
    standard_error: float | None = about(
        "That of the saving, from the simulation alone. Undefined after a single run.", "money"
    )
    net_saving: float = about("That saving less its cost.", "money", ANY_NUMBER)


@described
class SearchReport:
    """How the result came about."""

    algorithm: Algorithm = about("The algorithm that ran.")
    seed: int = about("The seed that was used.")
    threads: int = about("The threads that were used.")
    iterations: int = about("Iterations of the search.")
    elapsed_seconds: float = about("The time that search and analysis took.")
    stop_reason: StopReason = about("Why the search ended.")
    proven_optimal: bool = about("Whether no better order exists under the rule by which crews take units.")
    scenarios: int = about("The simulated runs behind the result's figures.")
    version: str = about("The engine's version.")


@described
class Result:
    """The chosen order, its schedule and how it holds up. An undefined figure is None."""

    permutation: tuple[str, ...] = about("Unit ids in the chosen order.", "unit")
    objective: ObjectiveValue = about("What was minimised, and its value.")
    penalty: Penalty = about("What the chosen order costs.")
    makespan: Makespan = about("When the chosen order ends.")
    robustness: Robustness = about("How well it holds up.")
    units: tuple[UnitResult, ...] = about("In the chosen order.")
    stages: tuple[StageResult, ...] = about("In the order of the work.")
    drivers: tuple[Driver, ...] = about("The causes of expected penalty, largest first.")
    baseline: Baseline = about("The listed order, for comparison.")
    search: SearchReport = about("How the result came about.")
    warnings: tuple[Finding, ...] = about("What the planner may not have meant.")
    alternatives: tuple[AlternativeResult, ...] = about(
        "If the request has any: by net saving, best first.", default=()
    )
