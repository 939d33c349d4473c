"""From a plan and its simulation to the figures of the result."""

import math
from itertools import compress
from typing import Any

import numpy as np

from flowshop import result
from flowshop.arrays import Times
from flowshop.model import SAMPLED, Request
from flowshop.result import AlternativeResult, Makespan, Penalty, Robustness, StageResult, UnitResult
from flowshop.solver.analysis.plan import STATUSES, Operations, Plan, idle_time
from flowshop.solver.analysis.simulation import Simulation, Tally
from flowshop.solver.analysis.stability import Stability
from flowshop.solver.penalties import periods_late, sampled_value, tail_mean, tardiness
from flowshop.solver.shop import Shop

PERCENTILES = (50, 80, 95)


def objective_value(request: Request, shop: Shop, plan: Plan, tally: Tally) -> float:
    if request.objective in SAMPLED:
        totals = np.concatenate(tally.totals)
        deviation = float((shop.weight * tally.late_deviation(len(totals))).sum())
        return sampled_value(request.objective, request.search.tau, totals, deviation)
    if request.objective == "makespan":
        return float(plan.finish.max() + shop.origin)
    if request.objective == "fuzzy_penalty" and plan.fuzzy_penalty is not None:
        return plan.fuzzy_penalty
    return plan.penalty


def penalty_figures(plan: Plan, tally: Tally, varies: bool) -> Penalty:
    if not varies:
        certain = plan.penalty
        return Penalty(certain, certain, 0.0, 0.0, certain, certain, certain, certain, plan.fuzzy_penalty)
    totals = np.concatenate(tally.totals)
    deviation = float(totals.std(ddof=1)) if len(totals) > 1 else None
    error = _standard_error(totals)
    p50, p80, p95 = np.percentile(totals, PERCENTILES).tolist()
    mean, tail = float(totals.mean()), tail_mean(totals)
    return Penalty(plan.penalty, mean, error, deviation, p50, p80, p95, tail, plan.fuzzy_penalty)


def _standard_error(values: Times) -> float | None:
    return float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else None


def makespan_figures(shop: Shop, plan: Plan, tally: Tally) -> Makespan:
    spans = np.concatenate(tally.makespans)
    figures = np.array([plan.finish.max(), spans.mean(), *np.percentile(spans, PERCENTILES)])
    return Makespan(*(figures + shop.origin).tolist())


def robustness_figures(shop: Shop, simulation: Simulation, stability: Stability) -> Robustness:
    chances = simulation.chosen.on_time / simulation.runs
    level = np.average(chances, weights=shop.weight if shop.weight.any() else None)
    return Robustness(min(float(level), 1.0), simulation.chosen.all_on_time / simulation.runs, *stability)


def unit_results(
    request: Request, shop: Shop, plan: Plan, table: Operations, simulation: Simulation
) -> tuple[UnitResult, ...]:
    problem = request.problem
    stage_ids = [stage.id for stage in problem.stages]
    origin, runs, tally = shop.origin, simulation.runs, simulation.chosen
    late, caps = tardiness(shop, plan.finish), shop.terms["cap"]
    penalties = np.minimum(shop.weight * periods_late(shop, plan.finish), caps)
    by_unit = np.sort(np.concatenate([batch.T for batch in simulation.finishes], axis=1))
    percentiles = _percentiles_of_sorted(by_unit) + origin
    kind = result.DetailedOperation if problem.names_crews or problem.now is not None else result.Operation
    columns = [table.start, table.finish, plan.critical, simulation.critical_runs / runs]
    if kind is result.DetailedOperation:
        columns += [table.crew, table.changeover, STATUSES[table.status]]

    def describe(unit: int) -> UnitResult:
        rows = zip(stage_ids, *(column[unit].tolist() for column in columns), strict=True)
        operations: Any = tuple(map(kind._make, compress(rows, table.present[unit].tolist())))
        finish, weight = float(plan.finish[unit] + origin), shop.weight[unit]
        p50, p80, p95 = percentiles[unit].tolist()
        return UnitResult(
            id=problem.units[unit].id,
            start=min((operation.start for operation in operations), default=finish),
            finish=finish,
            tardiness=float(late[unit]),
            penalty=float(penalties[unit]),
            expected_penalty=float(min(weight * tally.late_sum[unit] / runs, caps[unit])),
            on_time_probability=float(tally.on_time[unit] / runs),
            finish_p50=p50,
            finish_p80=p80,
            finish_p95=p95,
            fuzzy_finish=None
            if plan.fuzzy_finish is None
            else tuple((plan.fuzzy_finish[:, unit] + origin).tolist()),
            operations=operations,
        )

    return tuple(map(describe, plan.order.tolist()))


def _percentiles_of_sorted(rows: np.ndarray) -> np.ndarray:
    """As `np.percentile` along each row, which takes several times as long as sorting does."""
    ranks = np.array(PERCENTILES) / 100 * (rows.shape[1] - 1)
    below, above = rows[:, np.floor(ranks).astype(int)], rows[:, np.ceil(ranks).astype(int)]
    return below + (above - below) * (ranks % 1)


def stage_results(request: Request, shop: Shop, plan: Plan, table: Operations) -> tuple[StageResult, ...]:
    results = []
    for index, stage in enumerate(request.problem.stages):
        units = plan.order[table.present[plan.order, index]]
        if not len(units):
            results.append(StageResult(stage.id, None, None, 0.0))
            continue
        idle = 0.0 if stage.continuous else idle_time(shop, plan, table, units, index)
        start, finish = table.start[units, index].min(), table.finish[units, index].max()
        results.append(StageResult(stage.id, float(start), float(finish), idle))
    return tuple(results)


def drivers(request: Request, simulation: Simulation) -> tuple[result.Driver, ...]:
    """Empty if nothing varies, or if there was no time for them."""
    causes: list[tuple[result.DriverKind, str]] = [("stage", stage.id) for stage in request.problem.stages]
    causes += [("risk", risk.id) for risk in request.risks]
    causes += [("weather", entry.id) for entry in request.weather]
    savings = (simulation.savings / simulation.runs).tolist()
    found = [result.Driver(*cause, saving) for cause, saving in zip(causes, savings, strict=False)]
    return tuple(sorted(found, key=lambda driver: -driver.expected_saving))


def alternative_results(
    request: Request, shop: Shop, chosen: Penalty, plans: list[Plan], simulation: Simulation, varies: bool
) -> tuple[AlternativeResult, ...]:
    """Best first. The error is that of the differences run by run, far less than that of either penalty."""
    found, ids = [], [unit.id for unit in request.problem.units]
    for alternative, plan, tally in zip(request.alternatives, plans, simulation.alternatives, strict=True):
        penalty = penalty_figures(plan, tally, varies)
        savings = np.concatenate(simulation.chosen.totals) - np.concatenate(tally.totals)
        saving = chosen.expected - penalty.expected
        found.append(
            AlternativeResult(
                id=alternative.id,
                permutation=tuple(ids[unit] for unit in plan.order),
                penalty=penalty,
                makespan=makespan_figures(shop, plan, tally),
                expected_saving=saving,
                standard_error=_standard_error(savings) if varies else 0.0,
                net_saving=saving - alternative.cost,
            )
        )
    return tuple(sorted(found, key=lambda each: (-each.net_saving, each.makespan.expected)))
