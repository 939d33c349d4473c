"""The sheets and their columns. A field of the model that is not named here gets its column after these."""

from flowshop.model.alternatives import Alternative, StageChange
from flowshop.model.problem import Changeover, Stage, Unit, WorkReport
from flowshop.model.uncertainty import RatioGroup, Risk, Weather
from flowshop.time.working_hours import Shift, StageCalendar
from flowshop.uncertainty.seasons import MONTHS
from schemas.tables import terms
from schemas.workbook.description import NOTES, Entry, SheetSpec, entries_for, entry_for

FIRST_UNIT = "(first unit)"
GUIDE_TITLE = "How to fill in this workbook"

_STAGE = "Trade|Work centre|Work center"
_WHOSE = Entry("stage", "Stage", "stage", "Empty for the whole project.", _STAGE)

# The general reader of tables reads these, in any file. `FurtherColumns` reads a unit's other fields.
_OF_ANY_TABLE = (
    entry_for(Unit, "id"),
    entry_for(Unit, "due"),
    entry_for(Unit, "weight", hint="The cost of being late, for each period.", shows_default=True),
    *(entry_for(Unit, name) for name in ("penalty_cap", "release", "family")),
)
UNITS = SheetSpec(
    "Units",
    "A row for each building or order, in the order of the current plan. After its name comes a column of"
    " durations for each stage, in the order of the work; 0 skips a stage. For a unit's own spread, add"
    " columns such as Roofing (optimistic) and Roofing (pessimistic), or Roofing (std dev).",
    entries_for(Unit, *_OF_ANY_TABLE),
    has_own_columns=True,
)
FURTHER_OF_UNITS = UNITS.columns[len(_OF_ANY_TABLE) :]
STAGES = SheetSpec(
    "Stages",
    "A row for each trade or work centre, named as in the header of Units.",
    entries_for(
        Stage,
        entry_for(Stage, "id", f"{_STAGE}|Id|Name", kind="stage"),
        entry_for(Stage, "crews", "Gangs|Machines", shows_default=True),
        entry_for(Stage, "lag_after", "Lag"),
        entry_for(Stage, "lag_counts", shows_default=True),
        entry_for(Stage, "continuous", "Continuity"),
        "available_from",
        entry_for(
            Changeover,
            "default",
            "Default changeover",
            key="changeover/default",
            hint="Between two different families, unless Changeovers has their time.",
        ),
        entry_for(StageCalendar, "working_days", key="calendar/working_days"),
    ),
)
CHANGEOVERS = SheetSpec(
    "Changeovers",
    "The time that a crew needs between two units. Add a column for each family that comes next, and a row"
    " for each that came before. Repeat the header row where a stage has other families.",
    (
        Entry("stage", "Stage", "stage", "As in Units. Empty: as in the row above.", _STAGE, required=True),
        Entry(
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
CALENDAR = SheetSpec(
    "Calendar",
    "Days that differ from the usual week. The start, the week and the country are in Settings.",
    (
        Entry(
            "kind",
            "Kind",
            "choice",
            "holiday, closure, or extra working day, which is worked whatever else says.",
            "Type|What",
            {"holidays": "holiday", "closures": "closure", "extra_working_days": "extra working day"},
            required=True,
        ),
        Entry("from", "From", "day", "The first day.", "Date|First day", required=True),
        Entry("to", "To", "day", "The last day, included. Empty for a single day.", "Until|Last day"),
        _WHOSE,
    ),
    "closure | 2027-12-20 | 2028-01-03",
)
HOURS = SheetSpec(
    "Hours",
    "The periods of work, if times are in hours or minutes. A stage's own can only take time away.",
    entries_for(
        Shift,
        entry_for(Shift, "start", "Start"),
        entry_for(Shift, "end", "End|Until", hint="At or before From, it is on the next day."),
        entry_for(Shift, "days", "Working days"),
        _WHOSE,
    ),
    "06:00 | 14:00 | Mon-Fri",
    "Working hours",
)
PROGRESS = SheetSpec(
    "Progress",
    "A row for each operation that has started by the time given as Now in Settings.",
    entries_for(
        WorkReport,
        Entry("unit", "Unit", "unit", "As in Units.", "Order|Building", required=True),
        entry_for(WorkReport, "stage", _STAGE),
        entry_for(WorkReport, "start", "Started|Start date", required=True),
        entry_for(WorkReport, "finish", "Finished|Finish date|End"),
    ),
    "Alder | Roofing | 2027-04-08 | (empty) | 4",
)
RISKS = SheetSpec(
    "Risks",
    "Causes of delay that many operations share.",
    entries_for(
        Risk,
        entry_for(Risk, "id", "Id|Name"),
        entry_for(Risk, "probability", "Chance"),
        entry_for(Risk, "low", "Low"),
        entry_for(Risk, "high", "High"),
        entry_for(Risk, "stages", "Stage"),
        entry_for(Risk, "units", "Unit"),
        entry_for(Risk, "per", "Per"),
    ),
    "Wet season | 30% | 1.1 | 1.35 | Foundations; Masonry",
)
WEATHER = SheetSpec(
    "Weather",
    "Under each month, the mean number of calendar days on which the work cannot go on.",
    entries_for(
        Weather,
        entry_for(Weather, "id", "Id|Name"),
        entry_for(Weather, "stages", "Stage"),
        *(
            Entry(f"lost_days/{at}", month[:3], "number", also=terms.MONTHS[at], required=True)
            for at, month in enumerate(MONTHS)
        ),
    ),
    "Frost | Foundations | 12 | 10 | 7 | 3 | 1 | 0 | 0 | 0 | 0 | 2 | 6 | 11",
)
ALTERNATIVES = SheetSpec(
    "Alternatives",
    "Other ways to work, each priced against the plan. A row for each stage that changes.",
    entries_for(
        StageChange,
        entry_for(Alternative, "id", "Id|Name", hint="Its name. Empty: as in the row above."),
        entry_for(Alternative, "cost"),
        entry_for(StageChange, "id", _STAGE, key="stage"),
        entry_for(StageChange, "crews", "Gangs|Machines"),
        # Less work is the usual case here, so 80% is not questioned as a risk's factor would be.
        entry_for(StageChange, "duration_factor", kind="share"),
    ),
    "Third gang | 12000 | Masonry | 3",
)
QUANTILES = SheetSpec(
    "Quantiles",
    "Actual over planned durations as fitted to past work, for the model empirical. Each further column is"
    " headed by a probability. The row without a stage and a size is for all other work.",
    (entry_for(RatioGroup, "stage", _STAGE, required=True), entry_for(RatioGroup, "planned", required=True)),
    "With columns 10%, 50% and 90%: (empty) | (empty) | 0.8 | 1.05 | 1.6",
    has_own_columns=True,
)
SETTINGS = SheetSpec(
    "Settings",
    "The start, the unit of time, penalty terms, uncertainty and the search. An empty value is the default.",
    (
        Entry("setting", "Setting", "text", also="Key|Parameter", required=True),
        Entry("value", "Value", "number", required=True),
    ),
    notes=Entry("notes", "Meaning", "note", also=f"Notes|{NOTES.also}"),
)
OPTIONAL = (SETTINGS, STAGES, CHANGEOVERS, CALENDAR, HOURS, PROGRESS, RISKS, WEATHER, ALTERNATIVES, QUANTILES)
