"""The rows of the sheet Settings. A key that begins with `reading` is no part of the request."""

from typing import get_args

from flowshop.model import Algorithm, Disturbance, Model, Objective
from flowshop.time.calendar import TimeUnit
from schemas.tables.options import TIME_UNITS
from schemas.workbook.description import Field, spelled

START = Field("problem/calendar/start", "Start", "moment", "The first day. Dates need it.", "Start date")
TIME_UNIT = Field(
    "problem/calendar/time_unit",
    "Time unit",
    "choice",
    "Of every time that names none. Changing it converts nothing. Hours and minutes need the sheet Hours.",
    choices=spelled(TIME_UNITS),
)
PENALTY_PER = Field(
    "problem/penalties/per",
    "Penalty per",
    "choice",
    "What a penalty is charged for. Calendar time runs through days off. Empty: as its header in Units says.",
    choices={"working_time": "unit of working time"}
    | spelled(f"working_{period}" for period in ("hour", "day", "week"))
    | {period: f"calendar {period}" for period in ("hour", "day", "week")},
)
AS_WRITTEN = Field(
    "reading/verbatim",
    "Read as written",
    "flag",
    "yes: names count letter for letter, no date is taken for a placeholder, and no plan for too long.",
)

GROUPS = {
    "Project": (
        Field("name", "Name", "text", "Shown in job lists, charts and exports.", "Project name"),
        START,
        TIME_UNIT,
        Field(
            "problem/calendar/working_days",
            "Working days",
            "weekdays",
            "Such as Mon-Sat. Empty: Monday to Friday, or the country's week.",
        ),
        Field("problem/calendar/country", "Country", "text", "Adds its public holidays: PL, or DE-BY."),
        Field("problem/calendar/time_zone", "Time zone", "text", "With hours or minutes: Europe/Berlin."),
        Field("problem/now", "Now", "moment", "The moment of the report in Progress. A date is its start."),
        Field("problem/passing", "Passing", "flag", "Units may overtake. Empty: yes with several crews."),
        Field("problem/no_wait", "No wait", "flag", "Work on a unit runs without gaps other than lags."),
    ),
    "Penalties": (
        PENALTY_PER,
        Field(
            "problem/penalties/part",
            "Part periods",
            "choice",
            "whole: a period that has begun counts in full. Empty: pro rata.",
            "Penalty part",
            spelled(("pro_rata", "whole")),
        ),
        Field("problem/penalties/currency", "Currency", "text", "A label for reports."),
    ),
    "Uncertainty": (
        Field(
            "uncertainty/model",
            "Model",
            "choice",
            "How durations vary. Empty: not at all, unless Units has spreads or Quantiles is filled in.",
            "Uncertainty model",
            spelled(get_args(Model)),
        ),
        Field(
            "uncertainty/low", "Shortest", "share", "With a range, as in pert: × the plan. Empty: 2/3.", "Low"
        ),
        Field("uncertainty/high", "Longest", "factor", "With a range: × the plan. Empty: 1.5.", "High"),
        Field(
            "uncertainty/cv", "Deviation", "share", "For normal and lognormal: × the plan. Empty: 0.2.", "cv"
        ),
        Field("uncertainty/rate", "Rate", "number", "For erlang: the higher, the narrower. Empty: 1."),
        Field("uncertainty/correlation", "Correlation", "share", "How far delays go together. Empty: 0."),
        Field("uncertainty/source", "Records", "text", "For empirical: what it was fitted to.", "Source"),
        Field(
            "uncertainty/time_unit",
            "Unit of planned sizes",
            "choice",
            "For empirical: of the column Planned in Quantiles. Empty: the project's.",
            choices=spelled(get_args(TimeUnit)),
        ),
    ),
    "Search": (
        Field(
            "search/objective",
            "Objective",
            "choice",
            "What to minimise. Empty: the penalty, as expected if anything is uncertain.",
            choices=spelled(get_args(Objective)),
        ),
        Field(
            "search/algorithm",
            "Algorithm",
            "choice",
            "none scores the listed order; reference is the published method. Empty: auto.",
            choices=spelled(get_args(Algorithm)),
        ),
        Field("search/pinned", "Pinned", "number", "This many of the first units keep their places."),
        Field(
            "search/time_limit",
            "Time limit (seconds)",
            "number",
            "Empty: until the order stops improving, within a minute.",
            "Time limit|Time limit (s)",
        ),
        Field("search/max_iterations", "Max iterations", "number", "In place of a time limit."),
        Field("search/seed", "Seed", "number", "With Max iterations and Threads, makes a result repeatable."),
        Field("search/threads", "Threads", "number", "Empty: chosen by the worker."),
        Field("search/tau", "Tau", "number", "The weight of the deviation in that objective. Empty: 0.1."),
        Field("search/mean_factor", "Mean factor", "number", "For the algorithm reference."),
        Field("search/spread_factor", "Spread factor", "number", "For the algorithm reference."),
        Field("search/tabu_length", "Tabu length", "number", "For the algorithm reference."),
    ),
    "Analysis": (
        Field("analysis/scenarios", "Scenarios", "number", "Simulated runs. Empty: 10,000."),
        Field("analysis/stability_samples", "Stability samples", "number", "Disturbed plans, solved anew."),
        Field(
            "analysis/disturbance",
            "Disturbance",
            "choice",
            "How those are disturbed.",
            choices=spelled(get_args(Disturbance)),
        ),
    ),
    "Import": (AS_WRITTEN,),
}
ALL_SETTINGS = tuple(setting for group in GROUPS.values() for setting in group)
