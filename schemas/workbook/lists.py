"""The sheets with a row for each item: stages, progress, risks, weather and alternatives."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from flowshop.checks import quoted
from flowshop.model.request import MOST_ALTERNATIVES
from schemas.tables.options import ImportOptions
from schemas.workbook.description import LISTS
from schemas.workbook.draft import Draft
from schemas.workbook.records import Record, Tab
from schemas.workbook.sheets import ALTERNATIVES, PROGRESS, STAGES, WEATHER
from schemas.workbook.values import is_empty

Item = dict[str, Any]


def read_stages(tab: Tab, draft: Draft, stages: list[Item], options: ImportOptions) -> None:
    places = {stage["id"]: at for at, stage in enumerate(stages)}
    listed: dict[int, Record] = {}
    for record in tab.records():
        if not (name := draft.needed(record, STAGES["id"])):
            continue
        at = places[name]
        if listed.setdefault(at, record) is not record:
            draft.values.fault("repeated_id", record["id"], f", as does row {listed[at]['id'].row}.")
            continue
        item = draft.item(record, STAGES, f"/problem/stages/{at}")
        if "crews" in stages[at] and item.setdefault("crews", stages[at]["crews"]) != stages[at]["crews"]:
            source = "the option crews" if options.crews else "the table of units"
            message = f"{record['crews'].content}, but {source} gives {stages[at]['crews']}, which was taken."
            draft.report.warn("overruled", record["crews"].path, message)
        # Defaults that the sheet writes out are dropped: clients older than these fields would fail on them.
        for entry in STAGES.columns:
            if entry.shows_default and item.get(entry.key) == entry.default:
                del item[entry.key]
        stages[at] = item | stages[at]
    wrong = next(((a, b) for a, b in pairwise(listed) if a > b), None)
    if wrong and len(listed) == len(stages):
        text = (
            f", after {quoted(stages[wrong[0]]['id'])}, but the columns of the units have them the other way"
            " round. Put both in the order of the work."
        )
        draft.values.fault("wrong_order", listed[wrong[1]]["id"], text)


def progress_rows(units: list[Item]) -> Iterator[Item]:
    return (report | {"unit": unit["id"]} for unit in units for report in unit.get("progress", ()))


def read_progress(tab: Tab, draft: Draft, units: list[Item]) -> None:
    places = {unit["id"]: at for at, unit in enumerate(units)}
    for record in tab.records():
        if name := draft.needed(record, PROGRESS["unit"]):
            reports = units[places[name]].setdefault("progress", [])
            pointer = f"/problem/units/{places[name]}/progress/{len(reports)}"
            reports.append(draft.item(record, PROGRESS, pointer, without=("unit",)))
            draft.places.setdefault("/problem/now", record["unit"])


def read_items(tab: Tab, draft: Draft, pointer: str) -> list[Item]:
    """Risks or weather. A row with nothing but stages or units continues those of the row above."""
    items: list[Item] = []
    for record in tab.records():
        draft.places.setdefault(pointer, record["id"])
        filled = [key for key, spot in record.items() if spot.cell is not None]
        if items and all(tab.spec[key].kind in LISTS and key in items[-1] for key in filled):
            for key in filled:
                items[-1][key].extend(draft.value(record[key], tab.spec[key]) or ())
        else:
            items.append(draft.item(record, tab.spec, f"{pointer}/{len(items)}"))
            if tab.spec is WEATHER:
                _list_months(items[-1], record, draft)
    return items


def _list_months(item: Item, record: Record, draft: Draft) -> None:
    found = item.get("lost_days", {})
    item["lost_days"] = [found.get(str(month), 0) for month in range(12)]
    months = (record[f"lost_days/{month}"] for month in range(12))
    if gap := next((spot for spot in months if spot.cell is None), None):
        draft.report.warn("empty_month", gap.path, f"{gap.content}, so no day is lost in such months.")


def alternative_rows(alternatives: list[Mapping[str, Any]]) -> Iterator[Item]:
    for alternative in alternatives:
        for at, change in enumerate(alternative.get("stages") or [{}]):
            cost = None if at else alternative.get("cost")
            yield {**change, "stage": change.get("id"), "id": alternative["id"], "cost": cost}


def read_alternatives(tab: Tab, draft: Draft) -> list[Item]:
    found: dict[str, Item] = {}
    name = None
    for record in tab.records():
        if record["id"].cell is not None or not name:
            name = draft.needed(record, ALTERNATIVES["id"])
        if not name:
            continue
        item = found.setdefault(name, {"id": name})
        pointer = f"/alternatives/{list(found).index(name)}"
        draft.places.setdefault("/alternatives", record["id"])
        draft.places.setdefault(pointer, record["id"])
        if "cost" in record and not is_empty(record["cost"]):
            _add_cost(item, record, pointer, draft)
        place = f"{pointer}/stages/{len(item.get('stages', ()))}"
        if change := draft.item(record, ALTERNATIVES, place, without=("id", "cost")):
            draft.places[f"{place}/id"] = record["stage"]
            item.setdefault("stages", []).append({"id": change.pop("stage", None)} | change)
        if len(found) > MOST_ALTERNATIVES:
            break  # One too many is enough for the request to be refused.
    return list(found.values())


def _add_cost(item: Item, record: Record, pointer: str, draft: Draft) -> None:
    spot = record["cost"]
    cost, first = draft.value(spot, ALTERNATIVES["cost"]), draft.places.setdefault(f"{pointer}/cost", spot)
    if item.setdefault("cost", cost) != cost:
        text = f", but row {first.row} has the cost of this alternative. Give the whole cost once."
        draft.values.fault("conflict", spot, text)
    elif first is not spot:
        draft.report.warn("repeated_cost", spot.path, f"{spot.place} repeats a cost, which counts only once.")
