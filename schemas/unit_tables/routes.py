"""One order of the stages that fits every route, or the reason why there is none."""

from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

from flowshop.checks import quoted
from schemas.tables.grid import Report, refuse

_ROWS_NAMED = 20


class Operation(NamedTuple):
    step: float  # The row, if the table has no steps.
    row: int
    stage: str


class _Witness(NamedTuple):
    order: str
    first: Operation
    second: Operation

    def __str__(self) -> str:
        return (
            f"{quoted(self.order)} goes to {quoted(self.first.stage)} (row {self.first.row}) before"
            f" {quoted(self.second.stage)} (row {self.second.row})"
        )


def stage_order(routes: dict[str, list[Operation]], has_steps: bool, report: Report) -> list[str]:
    """`routes` has each order's operations. Stages that no route ranks go by their lowest step numbers."""
    hint = (
        ""
        if has_steps
        else " Rows were taken in their order; if a column has the steps, give step_column=LETTER."
    )
    sorter: TopologicalSorter[str] = TopologicalSorter()
    lowest: dict[str, float] = {}
    routes = {order: sorted(route) for order, route in routes.items()}
    _refuse_repeated_steps(routes)
    visits = {order: _visits(order, route, hint, report) for order, route in routes.items()}
    for own in visits.values():
        for step, _, stage in own:
            lowest[stage] = min(step, lowest.get(stage, step))
    for stages in dict.fromkeys(tuple(visit.stage for visit in own) for own in visits.values()):
        sorter.add(stages[0])
        for earlier, later in pairwise(stages):
            sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError as error:
        witnesses = _witnesses(error.args[1], visits)
        crossing = ", but ".join((", ".join(map(str, witnesses[:-1])), str(witnesses[-1])))
        message = f"This is not a flow shop, since routes cross: {crossing}.{hint}"
        report.fault("not_a_flow_shop", f"/rows/{witnesses[-1].first.row}", message)
        report.raise_faults()
    order: list[str] = []
    ready: list[tuple[float, str]] = []
    while sorter.is_active():
        for stage in sorter.get_ready():
            heappush(ready, (lowest[stage], stage))
        order.append(heappop(ready)[1])
        sorter.done(order[-1])
    return order


def _refuse_repeated_steps(routes: dict[str, list[Operation]]) -> None:
    twice = [
        (order, *pair)
        for order, own in routes.items()
        for pair in pairwise(own)
        if pair[0].step == pair[1].step
    ]
    if not twice:
        return
    order, one, other = twice[0]
    rows = ",".join(str(second.row) for _, _, second in twice)
    advice = f"leave the repeats out with ignore_rows={rows}"
    if len(twice) > _ROWS_NAMED:
        advice = "give step_column=LETTER if another column has the steps"
    message = (
        f"Order {quoted(order)} has step {one.step:g} twice, in rows {one.row} and {other.row}. Give each"
        f" operation its own step, or {advice}."
    )
    raise refuse("repeated_step", message, f"/rows/{other.row}")


def _visits(order: str, route: list[Operation], hint: str, report: Report) -> list[Operation]:
    """Operations that follow each other at one stage are one visit."""
    visits: dict[str, Operation] = {}
    for stage, together in groupby(route, lambda operation: operation.stage):
        first, *more = together
        if stage in visits:
            message = (
                f"This is not a flow shop: order {quoted(order)} comes back to {quoted(stage)} (rows"
                f" {visits[stage].row} and {first.row}). If the second visit has a machine of its own, give"
                f" it another name.{hint}"
            )
            report.ask("not_a_flow_shop", f"/rows/{first.row}", message)
        elif more:
            message = (
                f"Order {quoted(order)} has {len(more) + 1} operations in a row at {quoted(stage)}, from row"
                f" {first.row}. Their times were added."
            )
            report.warn("added_operations", f"/rows/{more[0].row}", message)
        visits.setdefault(stage, first)
    return list(visits.values())


def _witnesses(cycle: list[str], visits: dict[str, list[Operation]]) -> list[_Witness]:
    """Two orders that contradict each other or, failing that, one for each link of the cycle."""
    wanted = set(cycle)
    seen: dict[tuple[str, str], _Witness] = {}
    for order, own in visits.items():
        own = [visit for visit in own if visit.stage in wanted]
        for first, second in combinations(own, 2):
            if other := seen.get((second.stage, first.stage)):
                return [other, _Witness(order, first, second)]
            if (first.stage, second.stage) not in seen:
                seen[first.stage, second.stage] = _Witness(order, first, second)
    return [seen[link] for link in pairwise(cycle)]
