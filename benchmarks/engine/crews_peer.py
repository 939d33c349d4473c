"""`auto` beside CP-SAT, which is free to choose every crew's order (the `benchmarks` extra)."""

from itertools import pairwise, permutations

import pyjobshop

import flowshop
from benchmarks.engine.common import Setup, request_for, table
from benchmarks.instances import to_problem
from benchmarks.sites import KINDS, site

PEER_SECONDS, OWN_SECONDS = 30, 1
SIZES = ((10, 4), (15, 5), (20, 6), (30, 8), (50, 8))


def _setups(instance: dict, stage: int) -> tuple[int, int]:
    """What every changeover takes, and what one to another family takes more."""
    if "family_setups" not in instance:
        return 0, 0
    setup = instance["family_setups"][stage]
    if stage and setup["different"] != setup["same"]:
        raise SystemExit("CP-SAT would change over before the unit is there, which passing does not allow")
    return setup["same"], setup["different"] - setup["same"]


def _model(instance: dict) -> pyjobshop.Model:
    """The part that every changeover takes counts as work."""
    model, families = pyjobshop.Model(), instance.get("family")
    crews = [[model.add_machine() for _ in range(count)] for count in instance["crews"]]
    setups, tasks = [_setups(instance, stage) for stage in range(len(crews))], []
    for durations, due, weight in zip(
        instance["durations"], instance["due"], instance["weights"], strict=True
    ):
        job = model.add_job(weight=weight, due_date=due)
        tasks.append([model.add_task(job, earliest_start=more) for _, more in setups])
        for task, machines, duration, (always, _) in zip(tasks[-1], crews, durations, setups, strict=True):
            for machine in machines:
                model.add_mode(task, machine, always + duration)
        for earlier, later in pairwise(tasks[-1]):
            model.add_end_before_start(earlier, later)
    for stage, (_, more) in enumerate(setups):
        for first, second in permutations(range(len(tasks)), 2) if more and families else ():
            for machine in crews[stage] if families and families[first] != families[second] else ():
                model.add_setup_time(machine, tasks[first][stage], tasks[second][stage], more)
    model.set_objective(weight_total_tardiness=1)
    return model


def _as_solution(instance: dict, model: pyjobshop.Model, result: flowshop.Result) -> pyjobshop.Solution:
    crews, tasks = instance["crews"], []
    for unit in sorted(result.units, key=lambda unit: int(unit.id)):
        for stage, work in enumerate(unit.operations):
            machine = sum(crews[:stage]) + (work.crew or 1) - 1
            start = round(work.start) - _setups(instance, stage)[0]
            mode = int(unit.id) * sum(crews) + machine
            tasks.append(pyjobshop.ScheduledTask(mode, [machine], start, round(work.finish)))
    return pyjobshop.Solution(model.data(), tasks)


def _row(name: str, instance: dict) -> list[str]:
    result = flowshop.solve(request_for(to_problem(instance), time_limit=OWN_SECONDS))
    model, ours = _model(instance), result.penalty.nominal
    our_plan = _as_solution(instance, model, result)
    if our_plan.objective != ours:
        raise SystemExit(f"{name}: PyJobShop prices our plan at {our_plan.objective}, not at {ours}")
    row = [name, f"{ours:,.0f}"]
    for start in (None, our_plan):
        found = model.solve(time_limit=PEER_SECONDS, display=False, num_workers=2, initial_solution=start)
        proven = " (optimal)" if found.status == pyjobshop.SolveStatus.OPTIMAL else ""
        row.append(f"{found.objective:,.0f}{proven}" if found.objective < float("inf") else "no plan")
    return row


def run(setup: Setup) -> None:
    kinds = ((*size, KINDS[(index + 1) % 2]) for index, size in enumerate(SIZES[:: 5 if setup.quick else 1]))
    instances = {"{} × {}, {}".format(*kind): site(*kind, seed=1) for kind in kinds}
    instances |= {f"{one['name']}, {len(one['due'])} × 2": one for one in setup.load("crews_pcb")}
    header = ["Penalty", f"`auto`, {OWN_SECONDS} s", f"CP-SAT, {PEER_SECONDS} s", "The same, from our plan"]
    table(header, [_row(*item) for item in instances.items()])
