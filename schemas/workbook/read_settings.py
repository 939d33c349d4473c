"""The sheet Settings, and how it goes with the options of an import."""

from dataclasses import replace
from datetime import datetime
from typing import Any, get_args

from flowshop.checks import quoted, suggestion
from flowshop.model import PenaltyPeriod
from flowshop.time.calendar import day_of
from schemas.tables.cells import label
from schemas.tables.options import ImportOptions
from schemas.tables.vocabulary import tokens
from schemas.unit_tables.unit_table import UnitTable
from schemas.workbook.description import Entry, by_name
from schemas.workbook.draft import Draft, put
from schemas.workbook.records import Spot, Tab
from schemas.workbook.settings import ALL_SETTINGS, AS_WRITTEN, PENALTY_PER, START
from schemas.workbook.times import date_or_timestamp
from schemas.workbook.values import is_empty

_NAMED = by_name(ALL_SETTINGS.values())


def unknown_settings(tab: Tab) -> list[Spot]:
    """A name without a value is a heading."""
    filled = (record for record in tab.records() if record["value"].cell is not None)
    return [record["setting"] for record in filled if not _setting(record["setting"])]


def _setting(name: Spot) -> Entry | None:
    return _NAMED.get(tokens(label(name.cell or "")))


class Settings:
    def __init__(self, tab: Tab | None, draft: Draft):
        self._draft, self._spots = draft, dict[Entry, Spot]()
        for name in unknown_settings(tab) if tab else ():
            hint = suggestion(label(name.cell or ""), [setting.title for setting in ALL_SETTINGS.values()])
            hint = hint or " The template lists them all."
            draft.values.fault("unknown_setting", name._replace(title=""), f", which is no setting.{hint}")
        for record in tab.records() if tab else ():
            if setting := _setting(record["setting"]):
                self._take(setting, record["value"]._replace(title=label(record["setting"].cell or "")))
        draft.values.as_written = bool(self._read(AS_WRITTEN))
        self.start_at: str | None = None

    def _take(self, setting: Entry, spot: Spot) -> None:
        earlier = self._spots.get(setting)
        if earlier is None or earlier.cell is None:
            self._spots[setting] = self._draft.places[f"/{setting.key}"] = spot
        elif spot.cell is not None:
            self._draft.values.fault("repeated_key", spot, f", but row {earlier.row} has this setting too.")

    def _read(self, setting: Entry) -> Any:
        if not (spot := self._spots.get(setting)):
            return None
        if setting is not START:
            return self._draft.value(spot, setting)
        start = None if is_empty(spot) else date_or_timestamp(spot, self._draft.values)
        self.start_at = start.isoformat() if isinstance(start, datetime) else None
        return start and day_of(start).isoformat()

    def as_options(self, options: ImportOptions) -> ImportOptions:
        """Those given with the import take precedence."""
        found: dict[str, Any] = {}
        for setting, spot in self._spots.items():
            if not (name := setting.option) or (value := self._read(setting)) is None:
                continue
            value = tuple(value) if isinstance(value, list) else value
            if not (given := getattr(options, name)):
                found[name] = value
            elif given != value:
                message = f"{spot.content}, but the option {name} was given, and takes precedence."
                self._draft.report.warn("overruled", spot.path, message)
                del self._draft.places[f"/{setting.key}"]
                self.start_at = None if setting is START else self.start_at
        options = replace(options, **found)
        if (options.penalty_per, options.time_unit) == ("working_time", "week"):  # Weeks may become days.
            return replace(options, penalty_per="working_week")
        return options

    def add_to(self, request: dict[str, Any], options: ImportOptions) -> None:
        for setting in ALL_SETTINGS.values():
            if not setting.option and setting is not AS_WRITTEN:
                put(request, setting.key, self._read(setting))
        if options.penalty_per in get_args(PenaltyPeriod):  # Stated terms count, even the usual ones.
            put(request, PENALTY_PER.key, options.penalty_per)
        put(request, "problem/penalties/part", options.penalty_part)

    def check_terms(self, table: UnitTable, options: ImportOptions) -> None:
        """The terms of the penalties may be named here and in their header, but the two must agree."""
        for column in table.layout.with_role("weight"):
            said, period = column.heading.said, options.penalty_per or ""
            unit = table.scale.unit if period == "working_time" else period.removeprefix("working_")
            excluded = {"once", "elapsed" if period.startswith("working_") else "working"}
            clashes = {
                "per": said & excluded or (unit and column.heading.period not in (None, unit)),
                "part": said & {"whole", "once"} and options.penalty_part == "pro_rata",
            }
            for term, clash in clashes.items():
                spot = self._draft.places.get(f"/problem/penalties/{term}")
                if clash and spot and not is_empty(spot):
                    text = f", but the penalties are headed {quoted(column.header)}. Make the two agree."
                    self._draft.values.fault("conflict", spot, text)
