"""The sheets and their columns."""

from typing import get_args

from flowshop import Weather
from flowshop.model import LagCounts, RiskScope
from flowshop.uncertainty.seasons import MONTHS
from schemas.tables import terms
from schemas.workbook.description import Field, Form, spelled

FIRST_UNIT = "(first unit)"
GUIDE_TITLE = "How to fill in this workbook"

_NOTES = Field("notes", "Notes", "note", also="Note|Comment|Comments|Remark|Remarks|Description")
_STAGE = "Trade|Work centre|Work center"
_WHOSE = Field("stage", "Stage", "stage", "Empty for the whole project.", _STAGE)

UNITS = Form(
    "Units",
    "A row for each building or order, in the order of the current plan. After its name comes a column of"
    " durations for each stage, in the order of the work; 0 skips a stage. For a unit's own spread, add"
    " columns such as Roofing (optimistic) and Roofing (pessimistic), or Roofing (std dev).",
    (
        Field("id", "Unit", "text", "Its name."),
        Field("due", "Due", "moment", "Late after the end of this day, or after this time. Empty: never."),
        Field("weight", "Penalty", "money", "The cost of being late, for each period.", blank=1),
        Field("penalty_cap", "Penalty cap", "money", "The most that the unit can cost."),
        Field("release", "Release", "moment", "No work starts before this."),
        Field("family", "Family", "text", "What changeovers depend on: a colour, a tooling, a site."),
    ),
)
STAGES = Form(
    "Stages",
    "A row for each trade or work centre, named as in the header of Units.",
    (
        Field("id", "Stage", "stage", "Its name.", f"{_STAGE}|Id|Name", required=True),
        Field("crews", "Crews", "number", "Identical crews or machines.", "Gangs|Machines", blank=1),
        Field("lag_after", "Lag after", "time", "The unit waits this long; the crew does not.", "Lag"),
        Field(
            "lag_counts",
            "Lag counts",
            "choice",
            "elapsed: the lag runs through nights and days off, as curing does.",
            choices=spelled(get_args(LagCounts)),
            blank="working",
        ),
        Field("continuous", "Continuous", "flag", "The crew is never idle once it has begun.", "Continuity"),
        Field("available_from", "Available from", "moment", "The stage does no work before this."),
        Field(
            "changeover/default",
            "Changeover",
            "time",
            "Between two different families, unless Changeovers has their time.",
            "Default changeover",
        ),
        Field("calendar/working_days", "Working days", "weekdays", "If fewer than the project's: Mon-Wed."),
        _NOTES,
    ),
)
CHANGEOVERS = Form(
    "Changeovers",
    "The time that a crew needs between two units. Add a column for each family that comes next, and a row"
    " for each that came before. Repeat the header row where a stage has other families.",
    (
        Field("stage", "Stage", "stage", "As in Units. Empty: as in the row above.", _STAGE, required=True),
        Field(
            "from",
            "From \\ To",
            "text",
            f"The family before, or {FIRST_UNIT} for the time before a crew's first unit.",
            "From|From / To|From family",
            required=True,
        ),
    ),
    "With columns white and black: Painting | white | 0 | 0.5, and below it Painting | black | 2 | 0",
    "Changeover",
    has_own_columns=True,
)
CALENDAR = Form(
    "Calendar",
    "Days that differ from the usual week. The start, the week and the country are in Settings.",
    (
        Field(
            "kind",
            "Kind",
            "choice",
            "holiday, closure, or extra working day, which is worked whatever else says.",
            "Type|What",
            {"holidays": "holiday", "closures": "closure", "extra_working_days": "extra working day"},
            required=True,
        ),
        Field("from", "From", "day", "The first day.", "Date|First day", required=True),
        Field("to", "To", "day", "The last day, included. Empty for a single day.", "Until|Last day"),
        _WHOSE,
        _NOTES,
    ),
    "closure | 2027-12-20 | 2028-01-03",
)
HOURS = Form(
    "Hours",
    "The periods of work, if times are in hours or minutes. A stage's own can only take time away.",
    (
        Field("from", "From", "clock", "Local time.", "Start", required=True),
        Field("to", "To", "clock", "At or before From, it is on the next day.", "End|Until", required=True),
        Field("days", "Days", "weekdays", "On which it begins. Empty: every working day.", "Working days"),
        _WHOSE,
        _NOTES,
    ),
    "06:00 | 14:00 | Mon-Fri",
    "Working hours",
)
PROGRESS = Form(
    "Progress",
    "A row for each operation that has started by the time given as Now in Settings.",
    (
        Field("unit", "Unit", "unit", "As in Units.", "Order|Building", required=True),
        Field("stage", "Stage", "stage", "Earlier stages count as finished.", _STAGE, required=True),
        Field("start", "Start", "moment", "When it started.", "Started|Start date", required=True),
        Field("finish", "Finish", "moment", "Empty while it is under way.", "Finished|Finish date|End"),
        Field("remaining", "Remaining", "time", "The work left. Empty: the plan less the time worked."),
        Field("crew", "Crew", "number", "Its number, from 1."),
        _NOTES,
    ),
    "Alder | Roofing | 2027-04-08 | (empty) | 4",
)
RISKS = Form(
    "Risks",
    "Causes of delay that many operations share.",
    (
        Field("id", "Risk", "text", "Its name.", "Id|Name", required=True),
        Field("probability", "Probability", "share", "The chance that it occurs.", "Chance", required=True),
        Field("low", "Lowest factor", "factor", "On durations: 1.1 is 10 % longer.", "Low", required=True),
        Field(
            "high", "Highest factor", "factor", "A factor is drawn between the two.", "High", required=True
        ),
        Field("stages", "Stages", "stages", "Those it strikes, between semicolons. Empty: all.", "Stage"),
        Field("units", "Units", "units", "Those it strikes, between semicolons. Empty: all.", "Unit"),
        Field(
            "per",
            "Drawn per",
            "choice",
            "Once for the project, or anew for each unit (bad ground) or stage (a short crew).",
            "Per",
            spelled(get_args(RiskScope)),
        ),
        _NOTES,
    ),
    "Wet season | 30% | 1.1 | 1.35 | Foundations; Masonry",
)
WEATHER = Form(
    "Weather",
    "Under each month, the mean number of calendar days on which the work cannot go on.",
    (
        Field("id", "Weather", "text", "Its name.", "Id|Name", required=True),
        Field("stages", "Stages", "stages", "Those it stops, between semicolons. Empty: all.", "Stage"),
        *(
            Field(f"lost_days/{at}", month[:3], "number", also=terms.MONTHS[at], required=True)
            for at, month in enumerate(MONTHS)
        ),
        Field(
            "persistence",
            "Persistence",
            "share",
            f"The chance that a day repeats the one before. Empty: {Weather.persistence:.0%}.",
        ),
        _NOTES,
    ),
    "Frost | Foundations | 12 | 10 | 7 | 3 | 1 | 0 | 0 | 0 | 0 | 2 | 6 | 11",
)
ALTERNATIVES = Form(
    "Alternatives",
    "Other ways to work, each priced against the plan. A row for each stage that changes.",
    (
        Field("id", "Alternative", "text", "Its name. Empty: as in the row above.", "Id|Name", required=True),
        Field("cost", "Cost", "money", "Of the whole alternative, in the money of the penalties."),
        Field("stage", "Stage", "stage", "The one that changes.", _STAGE, required=True),
        Field("crews", "Crews", "number", "The new number in all.", "Gangs|Machines"),
        Field("duration_factor", "Duration factor", "share", "Multiplies its work: 0.8 is a fifth less."),
        _NOTES,
    ),
    "Third gang | 12000 | Masonry | 3",
)
QUANTILES = Form(
    "Quantiles",
    "Actual over planned durations as fitted to past work, for the model empirical. Each further column is"
    " headed by a probability. The row without a stage and a size is for all other work.",
    (
        Field("stage", "Stage", "text", "If the row is for one stage.", _STAGE, required=True),
        Field("planned", "Planned", "number", "If it is for work of this planned size.", required=True),
    ),
    "With columns 10%, 50% and 90%: (empty) | (empty) | 0.8 | 1.05 | 1.6",
    has_own_columns=True,
)
SETTINGS = Form(
    "Settings",
    "The start, the unit of time, penalty terms, uncertainty and the search. An empty value is the default.",
    (
        Field("setting", "Setting", "text", also="Key|Parameter", required=True),
        Field("value", "Value", "number", required=True),
        Field("notes", "Meaning", "note", also=f"Notes|{_NOTES.also}"),
    ),
)
OPTIONAL = (SETTINGS, STAGES, CHANGEOVERS, CALENDAR, HOURS, PROGRESS, RISKS, WEATHER, ALTERNATIVES, QUANTILES)
