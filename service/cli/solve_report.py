"""A result for people."""

from collections.abc import Iterator

from rich.table import Table

from flowshop import Problem, Result
from flowshop.result import DetailedOperation, UnitResult
from schemas.exports.chances import TOO_FEW, Runs, chance, spreads
from schemas.exports.measures import Measures
from schemas.exports.solved_job import Record, SolvedJob
from service.cli.terminal import new_console, new_table

Row = dict[str, str]  # A table's cells, by their headings.

_SHOWN_DRIVERS = 5
_STOP_REASONS = {
    "converged": "stopped improving",
    "time_limit": "used its time limit",
    "max_iterations": "used its iterations",
    "optimal": "found an optimal order",
    "stopped": "was stopped early",
}


def print_report(job: SolvedJob, result: Result) -> None:
    """Figures come from `result`. Moments come from the job's JSON of it, which has their dates."""
    console = new_console()
    if job.name:
        console.print(job.name, style="bold", end="\n\n")
    for table in _tables(job, result):
        console.print(table)
        console.print()
    if measures := " ".join(_measures(job.request.problem)):
        console.print(measures, soft_wrap=True)
    for line in (*_crew_remarks(job.request.problem, result), *_remarks(job, result)):
        console.print(line, soft_wrap=True)
    for warning in result.warnings:
        console.print(f"Warning: {warning.message}", style="yellow", soft_wrap=True)


def _amount(value: float | None) -> str:
    if value is None:
        return "-"
    return "<0.01" if 0 < value < 0.01 else f"{value:z,.2f}"


def _time(time: float) -> str:
    return f"{round(time, 3):z,.12g}"


def _percentile(job: SolvedJob, dated: Record, field: str) -> str:
    return _moment(dated, field) if Runs.of(job.result).support(field) else TOO_FEW


def _moment(dated: Record, field: str) -> str:
    if (time := dated[field]) is None:
        return "-"
    if moment := dated.get(f"{field}_at"):
        return moment[:16].replace("T", " ")
    simulated = field.endswith("p80") and time >= 10
    return dated.get(f"{field}_date") or (f"{time:,.1f}" if simulated else _time(time))


def _tables(job: SolvedJob, result: Result) -> Iterator[Table]:
    yield _comparison(job, result)
    rows = list(_unit_rows(job, result))
    table = new_table(list(rows[0]), left=1)
    for row, unit in zip(rows, result.units, strict=True):
        table.add_row(*row.values(), style="red" if unit.tardiness else None)
    yield table
    if rows := list(_alternative_rows(job, result)):
        table = new_table(list(rows[0]), left=0)
        for row in rows:
            table.add_row(*row.values())
        yield table


def _comparison(job: SolvedJob, result: Result) -> Table:
    table = new_table(("", "Current plan", "Chosen order"), left=0)
    penalties = result.baseline.penalty, result.penalty
    makespans = job.result["baseline"]["makespan"], job.result["makespan"]
    if job.request.uncertain:
        table.add_row("Expected penalty", *(_amount(penalty.expected) for penalty in penalties))
    if job.request.uncertain and Runs.of(job.result).support("p95"):
        table.add_row("Penalty, P95", *(_amount(penalty.p95) for penalty in penalties))
    if result.penalty.fuzzy is not None:
        table.add_row("Fuzzy penalty", *(_amount(penalty.fuzzy) for penalty in penalties))
    table.add_row("Penalty as planned", *(_amount(penalty.nominal) for penalty in penalties))
    table.add_row("Finish as planned", *(_moment(makespan, "nominal") for makespan in makespans))
    if job.request.uncertain:
        table.add_row("Finish, P80", *(_percentile(job, makespan, "p80") for makespan in makespans))
    return table


def _unit_rows(job: SolvedJob, result: Result) -> Iterator[Row]:
    shared = _shared_stages(job.request.problem)
    reported = job.request.problem.now is not None and any(unit.operations for unit in result.units)
    for position, (unit, dated) in enumerate(zip(result.units, job.result["units"], strict=True), 1):
        row = {"#": str(position), "Unit": unit.id}
        row |= {field.capitalize(): _moment(dated, field) for field in ("start", "finish", "due")}
        if job.request.uncertain:
            done = not unit.operations or _status(unit) == "done"
            row["P80"] = _percentile(job, dated, "finish_p80")
            on_time = Runs.of(job.result).on_time(unit.on_time_probability, certain=done)
            row["On time"] = "-" if dated["due"] is None else on_time
            row["Exp. penalty"] = _amount(unit.expected_penalty)
        else:
            row |= {"Late by": _time(unit.tardiness), "Penalty": _amount(unit.penalty)}
        if shared:
            crews = {operation.stage: operation.crew for operation in _details(unit)}
            row["Crews"] = " ".join(str(crews.get(stage, "-")) for stage in shared)
        if reported:
            row["Status"] = _status(unit)
        yield row


def _alternative_rows(job: SolvedJob, result: Result) -> Iterator[Row]:
    for alternative, dated in zip(result.alternatives, job.result.get("alternatives", ()), strict=True):
        row = {"Alternative": alternative.id}
        row["Exp. penalty" if job.request.uncertain else "Penalty"] = _amount(alternative.penalty.expected)
        row["Saving"] = _amount(alternative.expected_saving)
        if job.request.uncertain:
            row["±"] = _amount(alternative.standard_error)
        row["Less its cost"] = _amount(alternative.net_saving)
        row["Finish"] = _moment(dated["makespan"], "nominal")
        yield row


def _shared_stages(problem: Problem) -> list[str]:
    return [stage.id for stage in problem.stages if stage.crews > 1]


def _details(unit: UnitResult) -> list[DetailedOperation]:
    """Empty in a plan without crews, changeovers or progress."""
    return [operation for operation in unit.operations if isinstance(operation, DetailedOperation)]


def _status(unit: UnitResult) -> str:
    statuses = {operation.status for operation in _details(unit)}
    return "done" if statuses == {"done"} else "planned" if statuses <= {"planned"} else "under way"


def _measures(problem: Problem) -> Iterator[str]:
    measures = Measures.of(problem)
    if measures.time:
        yield f"Lengths of time are in {measures.time}."
    if problem.calendar and problem.calendar.time_zone:
        yield f"Times are those of {problem.calendar.time_zone}."
    if measures.money:
        yield f"Penalties are in {measures.money}."
    if problem.penalties:
        yield f"Weights are {measures.weight}."


def _crew_remarks(problem: Problem, result: Result) -> Iterator[str]:
    if shared := _shared_stages(problem):
        yield f"Crews are those of {', '.join(shared)}."
    spent = {stage.id: 0.0 for stage in problem.stages}
    for unit in result.units:
        for operation in _details(unit):
            spent[operation.stage] += operation.changeover
    if totals := [f"{stage} {time:,.12g}" for stage, time in spent.items() if time]:
        yield f"Time in changeovers: {', '.join(totals)}."


def _remarks(job: SolvedJob, result: Result) -> Iterator[str]:
    request = job.request
    saving = _amount(result.baseline.expected_saving)
    if request.uncertain:
        all_on_time = chance(result.robustness.all_on_time_probability, Runs.of(job.result).number)
        yield f"Expected saving: {saving}. Chance that every unit is on time: {all_on_time}."
        yield spreads(request)
    else:
        advice = "to allow for delays, add --spreads construction"
        yield f"Saving: {saving}. Durations were taken as certain; {advice}."
    drivers = [driver for driver in result.drivers[:_SHOWN_DRIVERS] if driver.expected_saving >= 0.01]
    if drivers:
        yield "Drivers: " + ", ".join(f"{d.id} ({d.kind}) {_amount(d.expected_saving)}" for d in drivers)
    search = result.search
    searched = f"The search for the lowest {result.objective.name} {_STOP_REASONS[search.stop_reason]}"
    runs = f", {search.scenarios:,} simulated runs" if request.uncertain else ""
    outcome = "The listed order was scored" if search.algorithm == "none" else searched
    yield f"{outcome} ({search.elapsed_seconds:.1f} s{runs}, seed {search.seed})."
