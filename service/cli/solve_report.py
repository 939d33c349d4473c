"""A result for people."""

from collections.abc import Iterator
from typing import Any

from rich.table import Table

from schemas.exports.chances import chance, is_uncertain, on_time, spreads
from schemas.exports.measures import Measures
from service.cli.terminal import new_console, new_table

Record = dict[str, Any]

_SHOWN_DRIVERS = 5
_STOP_REASONS = {
    "converged": "stopped improving",
    "time_limit": "used its time limit",
    "max_iterations": "used its iterations",
    "optimal": "found an optimal order",
    "stopped": "was stopped early",
}


def print_report(document: Record, result: Record) -> None:
    console = new_console()
    uncertain = is_uncertain(document)
    shared = [stage["id"] for stage in document["problem"]["stages"] if stage.get("crews", 1) > 1]
    if name := document.get("name"):
        console.print(name, style="bold", end="\n\n")
    tables = [_comparison(result, uncertain), _units(result, uncertain, shared)]
    if "alternatives" in result:
        tables.append(_alternatives(result["alternatives"], uncertain))
    for table in tables:
        console.print(table)
        console.print()
    for line in (
        *_measures(document),
        *_crew_remarks(result, shared),
        *_remarks(document, result, uncertain),
    ):
        console.print(line, soft_wrap=True)
    for warning in result["warnings"]:
        console.print(f"Warning: {warning['message']}", style="yellow", soft_wrap=True)


def _amount(value: float | None) -> str:
    if value is None:
        return "-"
    return "<0.01" if 0 < value < 0.01 else f"{value:z,.2f}"


def _time(record: Record, field: str) -> str:
    if (time := record[field]) is None:
        return "-"
    simulated = field.endswith("p80") and time >= 10
    if moment := record.get(f"{field}_at"):
        return moment[:16].replace("T", " ")
    return record.get(f"{field}_date") or (f"{time:,.1f}" if simulated else f"{round(time, 3):z,.12g}")


def _comparison(result: Record, uncertain: bool) -> Table:
    table = new_table(("", "Current plan", "Chosen order"), left=0)
    rows = [
        ("Expected penalty", "penalty", "expected", uncertain),
        ("Penalty, P95", "penalty", "p95", uncertain),
        ("Fuzzy penalty", "penalty", "fuzzy", result["penalty"]["fuzzy"] is not None),
        ("Penalty as planned", "penalty", "nominal", True),
        ("Finish as planned", "makespan", "nominal", True),
        ("Finish, P80", "makespan", "p80", uncertain),
    ]
    for title, part, field, shown in rows:
        if shown:
            orders = result["baseline"][part], result[part]
            table.add_row(
                title, *(_amount(o[field]) if part == "penalty" else _time(o, field) for o in orders)
            )
    return table


def _units(result: Record, uncertain: bool, shared: list[str]) -> Table:
    """`shared` names the stages with several crews."""
    reported = any("status" in operation for unit in result["units"] for operation in unit["operations"][:1])
    headings = ("P80", "On time", "Exp. penalty") if uncertain else ("Late by", "Penalty")
    table = new_table(
        ("#", "Unit", "Start", "Finish", "Due", *headings, *["Crews"] * bool(shared), *["Status"] * reported),
        left=1,
    )
    for position, unit in enumerate(result["units"], 1):
        times = [_time(unit, field) for field in ("start", "finish", "due")]
        if uncertain:
            risk = [
                _time(unit, "finish_p80"),
                on_time(unit, uncertain),
                _amount(unit["expected_penalty"]),
            ]
        else:
            risk = [_time(unit, "tardiness"), _amount(unit["penalty"])]
        crews = {operation["stage"]: operation.get("crew") for operation in unit["operations"]}
        numbers = [" ".join(str(crews.get(stage, "-")) for stage in shared)] * bool(shared)
        table.add_row(
            str(position),
            unit["id"],
            *times,
            *risk,
            *numbers,
            *[_status(unit)] * reported,
            style="red" if unit["tardiness"] else None,
        )
    return table


def _alternatives(alternatives: list[Record], uncertain: bool) -> Table:
    error = ["±"] * uncertain
    table = new_table(
        (
            "Alternative",
            "Exp. penalty" if uncertain else "Penalty",
            "Saving",
            *error,
            "Less its cost",
            "Finish",
        ),
        left=0,
    )
    for each in alternatives:
        amounts = [
            each["penalty"]["expected"],
            each["expected_saving"],
            *[each["standard_error"]] * uncertain,
            each["net_saving"],
        ]
        table.add_row(each["id"], *map(_amount, amounts), _time(each["makespan"], "nominal"))
    return table


def _status(unit: Record) -> str:
    statuses = {operation.get("status") for operation in unit["operations"]}
    return "done" if statuses == {"done"} else "planned" if statuses <= {"planned"} else "under way"


def _measures(document: Record) -> Iterator[str]:
    measures = Measures.of(document)
    zone = document["problem"].get("calendar", {}).get("time_zone")
    words = [f"Lengths of time are in {measures.time}." * bool(measures.time)]
    words += [
        f"Times are those of {zone}." * bool(zone),
        f"Penalties are in {measures.money}." * bool(measures.money),
    ]
    words += [f"Weights are {measures.weight}." * ("penalties" in document["problem"])]
    if any(words):
        yield " ".join(filter(None, words))


def _crew_remarks(result: Record, shared: list[str]) -> Iterator[str]:
    if shared:
        yield f"Crews are those of {', '.join(shared)}."
    spent = dict.fromkeys((stage["id"] for stage in result["stages"]), 0.0)
    for unit in result["units"]:
        for operation in unit["operations"]:
            spent[operation["stage"]] += operation.get("changeover", 0.0)
    if totals := [f"{stage} {time:,.12g}" for stage, time in spent.items() if time]:
        yield f"Time in changeovers: {', '.join(totals)}."


def _remarks(document: Record, result: Record, uncertain: bool) -> Iterator[str]:
    search, saving = result["search"], _amount(result["baseline"]["expected_saving"])
    if uncertain:
        all_on_time = chance(result["robustness"]["all_on_time_probability"])
        yield f"Expected saving: {saving}. Chance that every unit is on time: {all_on_time}."
        yield spreads(document)
    else:
        yield (
            f"Saving: {saving}. Durations were taken as certain; to allow for delays, add --spreads"
            " construction."
        )
    drivers = [driver for driver in result["drivers"][:_SHOWN_DRIVERS] if driver["expected_saving"] >= 0.01]
    if drivers:
        yield "Drivers: " + ", ".join(
            f"{d['id']} ({d['kind']}) {_amount(d['expected_saving'])}" for d in drivers
        )
    searched = (
        f"The search for the lowest {result['objective']['name']} {_STOP_REASONS[search['stop_reason']]}"
    )
    runs = f", {search['scenarios']:,} simulated runs" if uncertain else ""
    outcome = "The listed order was scored" if search["algorithm"] == "none" else searched
    yield f"{outcome} ({search['elapsed_seconds']:.1f} s{runs}, seed {search['seed']})."
