"""What each sheet shows of a request."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from flowshop.checks.problem import SPREADS
from schemas.tables.formats import ASIDE, BAND, FIGURE_BAND, FLUSH_RIGHT, HEADING, NUMBER, PERCENT_BAND, TEXT
from schemas.unit_tables.estimates import FIELD_OF_ROLE, TITLES
from schemas.workbook import sheets
from schemas.workbook.calendars import calendar_rows, hours_rows
from schemas.workbook.cells import EMPTY, Shown, rows_of, shown
from schemas.workbook.changeovers import changeover_blocks
from schemas.workbook.description import Field, Form
from schemas.workbook.lists import alternative_rows, progress_rows
from schemas.workbook.quantiles import quantile_rows
from schemas.workbook.settings import GROUPS, PENALTY_PER

_SPREAD_TITLES = {FIELD_OF_ROLE[role]: title for role, title in TITLES.items()}


class Table(NamedTuple):
    form: Form
    header: list[Field | Shown]  # A column of the form, or one that the request names.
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


def _list(form: Form, items: Iterable[Mapping[str, Any]]) -> Table:
    return Table(form, list(form.fields), [row for item in items for row in rows_of(item, form.fields)])


def _units(problem: Mapping[str, Any]) -> Table:
    units, stages = problem["units"], [stage["id"] for stage in problem["stages"]]
    name, *facts = (
        replace(field, title=_penalty_title(problem)) if field.key == "weight" else field
        for field in sheets.UNITS.fields
    )
    spreads = [spread for spread in SPREADS if any(spread in unit for unit in units)]
    titles = [f"{stage} ({_SPREAD_TITLES[spread]})" for spread in spreads for stage in stages]
    header: list[Field | Shown] = [
        name,
        *((stage, FIGURE_BAND) for stage in stages),
        *facts,
        *((title, FIGURE_BAND) for title in titles),
    ]
    rows = [
        [
            shown(unit, name),
            *((duration, NUMBER) for duration in unit["durations"]),
            *(shown(unit, field) for field in facts),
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
        rows += [[EMPTY], [(group, HEADING)]][not rows :]
        rows += (
            [(each.title, TEXT), _flush_right(*shown(request, each)), (each.help, ASIDE)] for each in settings
        )
    return Table(sheets.SETTINGS, list(sheets.SETTINGS.fields), rows)


def _flush_right(value: Any, format: str) -> Shown:
    return value, FLUSH_RIGHT if format == TEXT else format


def _changeovers(stages: list[Mapping[str, Any]]) -> Table:
    table = Table(sheets.CHANGEOVERS, list(sheets.CHANGEOVERS.fields), [])
    for families, rows in changeover_blocks(stages):
        if table.rows:
            titles = [(field.title, BAND) for field in sheets.CHANGEOVERS.fields]
            table.rows.extend([[EMPTY], titles + [(family, FIGURE_BAND) for family in families]])
        else:
            table.header.extend((family, FIGURE_BAND) for family in families)
        table.rows.extend(map(_plain, rows))
    return table


def _quantiles(uncertainty: Mapping[str, Any]) -> Table:
    levels = ((level, PERCENT_BAND) for level in uncertainty.get("levels", ()))
    rows = list(map(_plain, quantile_rows(uncertainty)))
    return Table(sheets.QUANTILES, [*sheets.QUANTILES.fields, *levels], rows)


def _plain(row: list[Any]) -> list[Shown]:
    return [(value, TEXT if isinstance(value, str) else NUMBER) for value in row]
