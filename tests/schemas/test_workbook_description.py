"""Columns and settings as they follow from the model's descriptions."""

from datetime import date
from typing import Literal

import pytest

from flowshop.description import about, described
from schemas.workbook import sheets
from schemas.workbook.description import entries_for
from schemas.workbook.settings import ALL_SETTINGS

COLUMNS = {spec.title: spec.entries for spec in (sheets.UNITS, *sheets.OPTIONAL)}
ENTRIES = COLUMNS | {"Rows of Settings": tuple(ALL_SETTINGS.values())}
RELEASED = {
    "Units": "Unit|Due|Penalty|Penalty cap|Release|Family",
    "Stages": "Stage|Crews|Lag after|Lag counts|Continuous|Available from|Changeover|Working days|Notes",
    "Hours": "From|To|Days|Stage|Notes",
    "Progress": "Unit|Stage|Start|Finish|Remaining|Crew|Notes",
    "Risks": "Risk|Probability|Lowest factor|Highest factor|Stages|Units|Drawn per|Notes",
    "Weather": "Weather|Stages|Jan|Dec|Persistence|Notes",
    "Alternatives": "Alternative|Cost|Stage|Crews|Duration factor|Notes",
    "Quantiles": "Stage|Planned",
    "Rows of Settings": "Name|Start|Time unit|Working days|Country|Time zone|Now|Passing|No wait|Penalty per"
    "|Part periods|Currency|Model|Shortest|Longest|Deviation|Rate|Correlation|Records|Unit of planned sizes"
    "|Objective|Algorithm|Pinned|Time limit (seconds)|Max iterations|Seed|Threads|Tau|Mean factor"
    "|Spread factor|Tabu length|Scenarios|Stability samples|Disturbance|Read as written",
}


@described
class Crane:
    id: str = about("Its name.", "id", label="Crane")
    rigging: float = about("Comes before `on_site`.", "duration", default=0.5)
    on_site: float | None = about("When it arrives. Default: at once.", "moment", default=None)
    on_site_date: date | None = about("In place of `on_site`.", default=None)
    rent: float = about("For each period.", "money_per_period", default=0.0)
    manned: bool = about("It has a driver.", default=True)
    mount: Literal["tower", "on_wheels"] = about("`on_wheels` moves.", default="tower")
    loads: tuple[float, ...] = about("By reach.", default=())


def test_each_field_that_fits_a_cell_gets_an_entry_after_those_that_are_named():
    assert [(each.title, each.kind, each.hint) for each in entries_for(Crane, "rent")] == [
        ("Rent", "money", "For each period."),
        ("Crane", "text", "Its name."),
        ("Rigging", "duration", "Comes before On site. Empty: 0.5."),
        ("On site", "moment", "When it arrives. Empty: at once. A date stands for the start of its day."),
        ("Manned", "flag", "It has a driver. Empty: yes."),
        ("Mount", "choice", "“on wheels” moves. Empty: tower."),
    ]


@pytest.mark.parametrize("sheet", RELEASED)
def test_a_change_of_a_label_does_not_take_away_a_released_title(sheet):
    released = RELEASED[sheet].split("|")
    assert [each.title for each in ENTRIES[sheet] if each.title in released] == released


@pytest.mark.parametrize("sheet", ENTRIES)
def test_no_two_entries_share_a_title_and_no_hint_is_cut_short(sheet):
    names = [name for each in ENTRIES[sheet] for name in set(each.names)]
    assert len(names) == len(set(names))
    assert max(len(each.hint) for each in ENTRIES[sheet]) <= 255
