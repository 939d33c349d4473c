"""What each sheet shows of a request."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from schemas.tables.formats import ASIDE, BAND, FIGURE_BAND, FLUSH_RIGHT, HEADING, NUMBER, PERCENT_BAND, TEXT
from schemas.unit_tables.estimates import FIELD_OF_ROLE, TITLES
from schemas.workbook import sheets
from schemas.workbook.calendars import calendar_rows, hours_rows
from schemas.workbook.cells import EMPTY, Shown, rows_of, shown
from schemas.workbook.changeovers import changeover_blocks
from schemas.workbook.description import Entry, SheetSpec
from schemas.workbook.lists import alternative_rows, progress_rows
from schemas.workbook.quantiles import quantile_rows
from schemas.workbook.settings import GROUPS, PENALTY_PER

_SPREAD_TITLES = {FIELD_OF_ROLE[role]: title for role, title in TITLES.items()}


class Table(NamedTuple):
    spec: SheetSpec
    header: list[Entry | Shown]  # A column of the spec, or one that the request names.
    rows: list[list[Shown]]


def tables_of(request: Mapping[str, Any]) -> Iterator[Table]:
    problem = request["problem"]
    yield _units(problem)
    yield _list(sheets.STAGES, problem["stages"])
    yield _settings(request)
    yield _list(sheets.CALENDAR, calendar_rows(problem))
    yield _list(sheets.HOURS, hours_rows(problem))
    yield _changeovers(problem["stages"])
    yield _list(sheets.PROGRESS, progress_rows(problem["units"]))
    yield _list(sheets.RISKS, request.get("risks", ()))
    yield _list(sheets.WEATHER, request.get("weather", ()))
    yield _list(sheets.ALTERNATIVES, alternative_rows(request.get("alternatives", [])))
    yield _quantiles(request["uncertainty"])


def _list(spec: SheetSpec, items: Iterable[Mapping[str, Any]]) -> Table:
    return Table(spec, list(spec.entries), [row for item in items for row in rows_of(item, spec.entries)])


def _units(problem: Mapping[str, Any]) -> Table:
    units, stages = problem["units"], [stage["id"] for stage in problem["stages"]]
    name, *facts = (
        replace(entry, title=_penalty_title(problem)) if entry.key == "weight" else entry
        for entry in sheets.UNITS.entries
    )
    spreads = [spread for spread in _SPREAD_TITLES if any(spread in unit for unit in units)]
    titles = [f"{stage} ({_SPREAD_TITLES[spread]})" for spread in spreads for stage in stages]
    header: list[Entry | Shown] = [
        name,
        *((stage, FIGURE_BAND) for stage in stages),
        *facts,
        *((title, FIGURE_BAND) for title in titles),
    ]
    rows = [
        [
            shown(unit, name),
            *((duration, NUMBER) for duration in unit["durations"]),
            *(shown(unit, entry) for entry in facts),
            *((time, NUMBER) for spread in spreads for time in unit.get(spread) or [None] * len(stages)),
        ]
        for unit in units
    ]
    return Table(sheets.UNITS, header, rows)


def _penalty_title(problem: Mapping[str, Any]) -> str:
    title, per = sheets.UNITS["weight"].title, problem.get("penalties", {}).get("per", "working_time")
    if "calendar" not in problem:
        return title
    working = f"working {problem['calendar'].get('time_unit', 'day')}"
    return f"{title} per {working if per == 'working_time' else PENALTY_PER.choices[per]}"


def _settings(request: Mapping[str, Any]) -> Table:
    if calendar := request["problem"].get("calendar"):
        request = {**request, "problem": request["problem"] | {"calendar": {"time_unit": "day"} | calendar}}
    rows: list[list[Shown]] = []
    for group, settings in GROUPS.items():
        rows += [[EMPTY], [(group, HEADING)]]
        rows += (
            [(each.title, TEXT), _flush_right(*shown(request, each)), (each.hint, ASIDE)] for each in settings
        )
    return Table(sheets.SETTINGS, list(sheets.SETTINGS.entries), rows[1:])


def _flush_right(value: Any, format: str) -> Shown:
    return value, FLUSH_RIGHT if format == TEXT else format


def _changeovers(stages: list[Mapping[str, Any]]) -> Table:
    table = Table(sheets.CHANGEOVERS, list(sheets.CHANGEOVERS.entries), [])
    for families, rows in changeover_blocks(stages):
        if table.rows:
            titles = [(entry.title, BAND) for entry in sheets.CHANGEOVERS.entries]
            table.rows.extend([[EMPTY], titles + [(family, FIGURE_BAND) for family in families]])
        else:
            table.header.extend((family, FIGURE_BAND) for family in families)
        table.rows.extend(map(_plain, rows))
    return table


def _quantiles(uncertainty: Mapping[str, Any]) -> Table:
    levels = ((level, PERCENT_BAND) for level in uncertainty.get("levels", ()))
    rows = list(map(_plain, quantile_rows(uncertainty)))
    return Table(sheets.QUANTILES, [*sheets.QUANTILES.entries, *levels], rows)


def _plain(row: list[Any]) -> list[Shown]:
    return [(value, TEXT if isinstance(value, str) else NUMBER) for value in row]
