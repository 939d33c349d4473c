"""A whole request: the problem, what is uncertain, and how to search and judge."""

import math
from dataclasses import KW_ONLY
from typing import Literal

from flowshop.description import NOT_NEGATIVE, POSITIVE, Bounds, about, described
from flowshop.model.alternatives import Alternative
from flowshop.model.problem import Problem
from flowshop.model.uncertainty import Risk, Uncertainty, Weather

Algorithm = Literal["auto", "reference", "none"]
Objective = Literal[
    "nominal_penalty",
    "fuzzy_penalty",
    "expected_penalty",
    "expected_penalty_plus_deviation",
    "tail_penalty",
    "makespan",
]
Disturbance = Literal["model", "uniform", "units"]

# The objectives that are measured on simulated runs.
SAMPLED: tuple[Objective, ...] = ("expected_penalty", "expected_penalty_plus_deviation", "tail_penalty")
MOST_WEATHER = 32  # Kernels keep one bit for each entry.
MOST_ALTERNATIVES = 20
OPEN_SECONDS = 60.0  # For a job without limits.


@described
class Search:
    """What to minimise, and for how long."""

    _: KW_ONLY
    algorithm: Algorithm = about(
        "`auto` is the best search, `reference` the published algorithm; `none` scores the listed order.",
        default="auto",
    )
    objective: Objective | None = about(
        "What to minimise. `tail_penalty` is the mean of the worst 5 % of runs. Default: `fuzzy_penalty`"
        " for the fuzzy model, `nominal_penalty` if nothing is uncertain, else `expected_penalty`.",
        default=None,
    )
    tau: float = about(
        "The weight of the deviation in `expected_penalty_plus_deviation`.", bounds=NOT_NEGATIVE, default=0.1
    )
    time_limit: float | None = about(
        "Seconds for the whole job on a worker, analysis included. Waiting does not count. Without it and"
        " `max_iterations`, the search ends when it stops improving, and the job within about 60 s.",
        bounds=POSITIVE,
        default=None,
        label="Time limit (seconds)",
        limit="time_limit",
    )
    max_iterations: int | None = about(
        "With the same `seed` and `threads` and no time limit, the result is the same every time.",
        bounds=Bounds(1),
        default=None,
    )
    seed: int | None = about(
        "Fixes all random draws. Default: drawn at random.", bounds=NOT_NEGATIVE, default=None
    )
    threads: int | None = about(
        "How many search side by side. Default: one for each core, up to 8.",
        bounds=Bounds(1),
        default=None,
        limit="threads",
    )
    pinned: int = about(
        "This many of the first listed units keep their places.", bounds=NOT_NEGATIVE, default=0
    )
    mean_factor: float = about(
        "For `reference`: scales the mean finish time in the closed forms.",
        bounds=Bounds(0, 100, above_low=True),
        default=1.0,
    )
    spread_factor: float | None = about(
        "For `reference`: scales the deviation in the normal closed form. Default: `cv`.",
        bounds=Bounds(0, 10),
        default=None,
    )
    tabu_length: int | None = about(
        "For `reference`: moves that stay forbidden. Default: the root of the number of units, rounded up.",
        bounds=Bounds(1, 100_000),
        default=None,
    )

    @property
    def repeatable(self) -> bool:
        """Whether the result depends on seed and threads alone, never on the clock."""
        return self.max_iterations is not None and self.time_limit is None

    @property
    def most_seconds(self) -> float:
        """How long the whole job may take."""
        return math.inf if self.repeatable else self.time_limit or OPEN_SECONDS


@described
class Analysis:
    """How the chosen order is judged."""

    _: KW_ONLY
    scenarios: int = about(
        "Simulated runs. Fewer are made if the time limit demands it; the result says how many.",
        bounds=Bounds(1),
        default=10_000,
        limit="scenarios",
    )
    stability_samples: int | None = about(
        "Disturbed instances that are solved anew. Default: as many as fit a fifth of the time, at most 100.",
        bounds=Bounds(0, 10_000),
        default=None,
    )
    disturbance: Disturbance | None = about(
        "How instances are disturbed for stability. Default: `model`, or `uniform` if nothing is uncertain.",
        default=None,
    )


@described
class Request:
    """What to schedule."""

    problem: Problem = about("The stages and units.")
    uncertainty: Uncertainty = about("How durations vary. Default: not at all.", default=Uncertainty())
    risks: tuple[Risk, ...] = about("Shared causes of delay.", default=(), limit="risks")
    search: Search = about("What to minimise, and for how long.", default=Search())
    analysis: Analysis = about("How the chosen order is judged.", default=Analysis())
    weather: tuple[Weather, ...] = about(
        "Seasonal weather. Needs a calendar.", default=(), limit=MOST_WEATHER
    )
    alternatives: tuple[Alternative, ...] = about(
        "What else to price, such as one more crew.", default=(), limit=MOST_ALTERNATIVES
    )

    @property
    def uncertain(self) -> bool:
        return self.uncertainty.model != "deterministic" or bool(self.risks or self.weather)

    @property
    def objective(self) -> Objective:
        if self.search.objective is not None:
            return self.search.objective
        if self.uncertainty.model == "fuzzy":
            return "fuzzy_penalty"
        return "expected_penalty" if self.uncertain else "nominal_penalty"

    @property
    def disturbance(self) -> Disturbance:
        return self.analysis.disturbance or ("model" if self.uncertain else "uniform")
