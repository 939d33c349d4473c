"""The sheet Quantiles: a column for each level, and a row for each group of work."""

from collections.abc import Mapping
from typing import Any

from schemas.workbook.draft import Draft
from schemas.workbook.records import Tab
from schemas.workbook.sheets import QUANTILES


def quantile_rows(uncertainty: Mapping[str, Any]) -> list[list[Any]]:
    groups = [uncertainty, *uncertainty.get("groups", ())] if "quantiles" in uncertainty else []
    return [[group.get("stage"), group.get("planned"), *group["quantiles"]] for group in groups]


def read_quantiles(tab: Tab, draft: Draft, uncertainty: dict[str, Any]) -> None:
    values = draft.values
    columns = sorted(set(tab.header).union(*tab.rows.values()) - tab.columns.keys())

    def numbers(row: int, pointer: str) -> list[float | None]:
        spots = [tab.spot(row, column, "") for column in columns]
        draft.places |= {f"{pointer}/{at}": spot for at, spot in enumerate(spots)}
        draft.places[pointer] = tab.spot(row, min(tab.columns), "")
        for spot in spots:
            if spot.cell is None:
                values.fault(
                    "required", spot, ", but every column needs a probability and a ratio in each row."
                )
        return [values.share(spot) for spot in spots]

    uncertainty.setdefault("model", "empirical")
    uncertainty["levels"] = numbers(tab.header_row, "/uncertainty/levels")
    groups: list[dict[str, Any]] = []
    for row in tab.rows:
        record = tab.record(row)
        if all(spot.cell is None for spot in record.values()) and "quantiles" not in uncertainty:
            uncertainty["quantiles"] = numbers(row, "/uncertainty/quantiles")
        else:
            pointer = f"/uncertainty/groups/{len(groups)}"
            group = draft.item(record, QUANTILES, pointer)
            groups.append(group | {"quantiles": numbers(row, f"{pointer}/quantiles")})
    head = tab.spot(tab.header_row, min(tab.columns), "")
    if "quantiles" not in uncertainty:
        message = f"{head.place}: a row without a stage and a planned size is needed, for all other work."
        draft.report.fault("required", head.path, message)
    if uncertainty["model"] != "empirical":
        message = (
            f"{head.place}: the model {uncertainty['model']} reads no quantiles. Choose empirical in the"
            " sheet Settings, or empty this sheet."
        )
        draft.report.fault("conflict", head.path, message)
    uncertainty |= {"groups": groups} if groups else {}
