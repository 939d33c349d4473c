"""What is uncertain: each duration, risks that many operations share, and the weather."""

from typing import Literal, get_args

from flowshop.description import POSITIVE, Bounds, about, described, fields_of
from flowshop.time.calendar import TimeUnit

Model = Literal[
    "deterministic", "fuzzy", "triangular", "pert", "uniform", "normal", "lognormal", "erlang", "empirical"
]
RiskScope = Literal["project", "unit", "stage"]

# The range models read a unit's `optimistic` and `pessimistic`, the deviation models its `std_devs`.
RANGE_MODELS = ("fuzzy", "triangular", "pert", "uniform")
DEVIATION_MODELS = ("normal", "lognormal")
_FITTED = ("empirical",)
MOST_LEVELS = 200
MOST_GROUPS = 1_000


@described
class RatioGroup:
    """Work whose records differ from the rest. It has a stage, a planned size or both."""

    quantiles: tuple[float, ...] = about("Actual over planned at each level.", "factor", limit=MOST_LEVELS)
    # No reference to a stage: a fit serves many problems, and may name stages that this one lacks.
    stage: str | None = about(
        "A stage's id, whatever its capitals. Default: the stages without groups of their own.", default=None
    )
    planned: float | None = about(
        "A planned duration. Quantiles are interpolated between sizes.", bounds=POSITIVE, default=None
    )


@described
class Uncertainty:
    """How durations vary. Each model reads only its own parameters; those from `levels` on are a fit's."""

    model: Model = about("How durations vary.", default="deterministic")
    low: float = about(
        "The shortest duration, as a share of the planned one.",
        "share",
        default=2 / 3,
        label="Shortest",
        read_by=RANGE_MODELS,
    )
    high: float = about(
        "The longest duration, as a multiple of the planned one.",
        "factor",
        Bounds(1, 1000),
        default=1.5,
        label="Longest",
        read_by=RANGE_MODELS,
    )
    cv: float = about(
        "The standard deviation, as a share of the planned duration.",
        "share",
        Bounds(0, 10),
        default=0.2,
        label="Deviation",
        read_by=DEVIATION_MODELS,
    )
    rate: float = about(
        "The higher the rate, the narrower the spread: a duration p has the variance p / rate.",
        "per_duration",
        Bounds(1e-6, 1e6),
        default=1.0,
        read_by=("erlang",),
    )
    correlation: float = about(
        "Shared delay: each duration's normal score is √ρ × one common draw + √(1 − ρ) × its own.",
        "share",
        default=0.0,
        read_by=(*RANGE_MODELS, *DEVIATION_MODELS, "erlang", *_FITTED),
    )
    levels: tuple[float, ...] = about(
        "Rising probabilities.", "share", default=(), limit=MOST_LEVELS, read_by=_FITTED
    )
    quantiles: tuple[float, ...] = about(
        "Actual over planned at each level, for work in no group.",
        "factor",
        default=(),
        limit=MOST_LEVELS,
        read_by=_FITTED,
    )
    groups: tuple[RatioGroup, ...] = about(
        "Own quantiles, where the records support them.", default=(), limit=MOST_GROUPS, read_by=_FITTED
    )
    time_unit: TimeUnit | None = about(
        "That of the groups' planned sizes. Default: the problem's.",
        default=None,
        label="Unit of planned sizes",
        read_by=_FITTED,
    )
    source: str | None = about(
        "The records behind the fit, for reports.", default=None, label="Records", read_by=_FITTED
    )


# The fields of `Uncertainty` that each model reads, after the first, which names the model.
MODEL_PARAMETERS: dict[str, tuple[str, ...]] = {
    model: tuple(name for name, field in fields_of(Uncertainty).items() if field.counts_with(model))[1:]
    for model in get_args(Model)
}


@described
class Risk:
    """A cause of delay that several operations share, such as a wet season."""

    id: str = about("Its name, unique among the risks.", "id", label="Risk")
    probability: float = about("The chance that the risk occurs.", "share")
    low: float = about(
        "If it occurs, durations are multiplied by at least this: 1.1 is 10 % longer.",
        "factor",
        label="Lowest factor",
    )
    high: float = about("The factor is drawn evenly from `low` to this.", "factor", label="Highest factor")
    stages: tuple[str, ...] = about(
        "The stages that it affects. Default: all.", "stage", default=(), limit="stages"
    )
    units: tuple[str, ...] = about(
        "The units that it affects. Default: all.", "unit", default=(), limit="units"
    )
    per: RiskScope = about(
        "One draw for the project, or one for each unit (bad ground) or stage (a short crew).",
        default="project",
        label="Drawn per",
    )


@described
class Weather:
    """Stops its stages on the same days, in the simulated runs. The nominal plan has none."""

    id: str = about("Its name, unique among the entries of weather.", "id", label="Weather")
    lost_days: tuple[float, ...] = about(
        "For January to December: the mean number of calendar days on which this work cannot go on.",
        bounds=Bounds(0, 31),
        limit=400,  # So that a figure for each week or day is told what is expected.
        one_per="month",
    )
    stages: tuple[str, ...] = about(
        "The stages that it stops. Default: all.", "stage", default=(), limit="stages"
    )
    persistence: float = about(
        "The chance that a day repeats the one before instead of being drawn anew.",
        "share",
        Bounds(0, 0.99),
        default=0.25,
    )
