"""`auto` beside OR-Tools CP-SAT, through PyJobShop (the `benchmarks` extra)."""

from itertools import pairwise

import pyjobshop

from benchmarks.engine.common import Setup, penalty, table

PEER_SECONDS, OWN_SECONDS = 30, 0.3


def _cp_sat(instance: dict) -> tuple[float, bool]:
    """Its penalty, and whether that is proven optimal."""
    model = pyjobshop.Model()
    machines = [model.add_machine() for _ in instance["durations"][0]]
    for durations, due, weight in zip(
        instance["durations"], instance["due"], instance["weights"], strict=True
    ):
        job = model.add_job(weight=weight, due_date=due)
        tasks = [model.add_task(job) for _ in machines]
        for task, machine, duration in zip(tasks, machines, durations, strict=True):
            model.add_mode(task, machine, duration)
        for earlier, later in pairwise(tasks):
            model.add_end_before_start(earlier, later)
    for first, second in pairwise(machines):
        model.add_same_sequence(first, second)
    model.set_objective(weight_total_tardiness=1)
    result = model.solve(time_limit=PEER_SECONDS, display=False, num_workers=2)
    return result.objective, result.status == pyjobshop.SolveStatus.OPTIMAL


def _cut_down(instance: dict, units: int) -> dict:
    """The first units, with due dates halved so that they still bind."""
    due = [date // 2 for date in instance["due"][:units]]
    return {"durations": instance["durations"][:units], "due": due, "weights": instance["weights"][:units]}


def run(setup: Setup) -> None:
    instances = setup.load_all("taillard_due")
    chosen = instances[10 : 11 if setup.quick else None : 10]
    pairs = [(_cp_sat(one)[0], penalty(one, OWN_SECONDS)) for one in chosen]
    rows = [
        [one["name"], f"{len(one['due'])} × {len(one['durations'][0])}", f"{theirs:,.0f}", f"{ours:,.0f}"]
        for one, (theirs, ours) in zip(chosen, pairs, strict=True)
    ]
    table(["Instance", "Size", f"CP-SAT, {PEER_SECONDS} s", f"`auto`, {OWN_SECONDS} s"], rows)
    setup.check("no worse than CP-SAT on any", all(ours <= theirs for theirs, ours in pairs))

    # Ten units on five stages are too many for `auto` to enumerate, so this tests its search.
    small = [_cut_down(one, 10) for one in instances[: 2 if setup.quick else 6]]
    answers = [(*_cp_sat(one), penalty(one, OWN_SECONDS)) for one in small]
    agreed = [theirs == ours for theirs, proven, ours in answers if proven]
    setup.check(f"agrees with {sum(agreed)} of {len(agreed)} proven optima", bool(agreed) and all(agreed))
