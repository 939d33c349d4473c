"""How the importer judges headers: figures that its vocabulary holds, and trades that it does not.

    python -m benchmarks.headers

Each header of the two model-labelled lists is put into a plan of twelve units with four ordinary stages, at
each place where planners put such a column, with numbers from its own range.
"""

import csv
import random
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

from flowshop import InvalidRequest
from schemas.imports import ImportOptions, read_spreadsheet

LISTS = Path(__file__).parents[1] / "tests" / "schemas" / "headers"
STAGES, UNITS, START = ["Foundations", "Frame", "Roofing", "Plastering"], 12, date(2027, 3, 1)
PLACES = {
    "no_work": {"before the stages": 1, "after the stages": 5, "after the penalty": 7},
    "trades": {"first stage": 1, "middle stage": 3, "last stage": 5},
}


def listed(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((LISTS / f"{name}.csv").read_text(encoding="utf-8").splitlines()))


def plan_with(entry: dict[str, str], place: int, is_work: bool) -> bytes:
    """The due dates leave room for the work, so for this column only if it is some."""
    draw, low, high = random.Random(entry["header"]), float(entry["low"]), float(entry["high"])
    pace = max(7, (low + high) / 2 if is_work else 0)
    rows = [["Unit", *STAGES, "Due date", "Penalty"]]
    for unit in range(UNITS):
        due = START + timedelta(1.4 * (30 + pace * (unit + 1)))
        rows.append(
            [f"U{unit}", *(str(draw.randint(3, 10)) for _ in STAGES), str(due), str(50 * draw.randint(1, 9))]
        )
    cells = [entry["header"], *(f"{draw.uniform(low, high):.{entry['decimals']}f}" for _ in range(UNITS))]
    return "\n".join(
        ",".join([*row[:place], cell, *row[place:]]) for row, cell in zip(rows, cells, strict=True)
    ).encode()


def outcome(entry: dict[str, str], place: int, is_work: bool) -> str:
    try:
        answer = read_spreadsheet(plan_with(entry, place, is_work), ImportOptions(start_date=str(START)))
    except InvalidRequest:
        return "asked"
    if answer["columns"][place]["role"] != "stage":
        return "another role"
    pointed_out = any(warning["code"] == "unfamiliar_stage" for warning in answer["warnings"])
    return "stage, with a warning" if pointed_out else "stage"


def main() -> None:
    for name, places in PLACES.items():
        for where, place in places.items():
            found = {entry["header"]: outcome(entry, place, name == "trades") for entry in listed(name)}
            wrong = [header for header, how in found.items() if how.startswith("stage") != (name == "trades")]
            print(f"{name}, {where}: {dict(Counter(found.values()))}\n  wrong: {', '.join(wrong) or 'none'}")


if __name__ == "__main__":
    main()
