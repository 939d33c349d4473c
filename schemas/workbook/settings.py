"""The rows of the sheet Settings. A key that begins with `reading` is no part of the request."""

from dataclasses import replace

from flowshop.model import Analysis, Calendar, Penalties, Problem, Search, Uncertainty
from flowshop.model.uncertainty import MODEL_PARAMETERS
from schemas.tables.options import TIME_UNITS
from schemas.workbook.description import Entry, entries_for, entry_for, spelled

_PERIODS = (
    {"working_time": "unit of working time"}
    | spelled(f"working_{period}" for period in ("hour", "day", "week"))
    | {period: f"calendar {period}" for period in ("hour", "day", "week")}
)
_OF_TIME_UNIT = (
    "Of every time that names none. Changing it converts nothing. Hours and minutes need the sheet Hours."
)
_OF_WEEK = "Such as Mon-Sat. Empty: Monday to Friday, or the country's week."
_OF_PERIOD = (
    "What a penalty is charged for. Calendar time runs through days off. Empty: as its header in Units says."
)
_OF_MODEL = "How durations vary. Empty: not at all, unless Units has spreads or Quantiles is filled in."

AS_WRITTEN = Entry(
    "reading/verbatim",
    "Read as written",
    "flag",
    "yes: names count letter for letter, no date is taken for a placeholder, and no plan for too long.",
)


def _at(place: str, part: type, *first: Entry | str) -> tuple[Entry, ...]:
    """The settings for a class of the model, which a request has at `place`."""
    return tuple(replace(each, key=f"{place}/{each.key}") for each in entries_for(part, *first))


def _parameter(name: str, also: str = "") -> Entry:
    """The sheet lists the parameters of all models, so each says which of them read it."""
    entry = entry_for(Uncertainty, name, also)
    models = ", ".join(model for model, names in MODEL_PARAMETERS.items() if name in names)
    return replace(entry, hint=f"{entry.hint} For {models}.")


GROUPS = {
    "Project": (
        Entry("name", "Name", "text", "Shown in job lists, charts and exports.", "Project name"),
        *_at(
            "problem/calendar",
            Calendar,
            entry_for(Calendar, "start_date", "Start date", key="start", kind="moment", option="start_date"),
            entry_for(
                Calendar, "time_unit", hint=_OF_TIME_UNIT, choices=spelled(TIME_UNITS), option="time_unit"
            ),
            entry_for(Calendar, "working_days", hint=_OF_WEEK, option="working_days"),
            entry_for(Calendar, "country", option="country"),
            entry_for(Calendar, "time_zone", option="time_zone"),
        ),
        *_at("problem", Problem, "now", "passing", "no_wait"),
    ),
    "Penalties": _at(
        "problem/penalties",
        Penalties,
        entry_for(Penalties, "per", hint=_OF_PERIOD, choices=_PERIODS, option="penalty_per"),
        entry_for(Penalties, "part", "Penalty part", option="penalty_part"),
        entry_for(Penalties, "currency", option="currency"),
    ),
    "Uncertainty": _at(
        "uncertainty",
        Uncertainty,
        entry_for(Uncertainty, "model", "Uncertainty model", hint=_OF_MODEL),
        _parameter("low", "Low"),
        _parameter("high", "High"),
        _parameter("cv", "cv"),
        _parameter("rate"),
        entry_for(Uncertainty, "correlation", hint="How far delays go together, from 0 to 100%."),
        _parameter("source", "Source"),
        _parameter("time_unit"),
    ),
    "Search": _at(
        "search",
        Search,
        "objective",
        "algorithm",
        "pinned",
        entry_for(Search, "time_limit", "Time limit|Time limit (s)"),
        "max_iterations",
        "seed",
        "threads",
    ),
    "Analysis": _at("analysis", Analysis),
    "Import": (AS_WRITTEN,),
}
ALL_SETTINGS = {setting.key: setting for group in GROUPS.values() for setting in group}
START = ALL_SETTINGS["problem/calendar/start"]
PENALTY_PER = ALL_SETTINGS["problem/penalties/per"]
