"""The order that a search found, beside the listed one: their plans and the same fresh runs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.model import Request
from flowshop.runtime.monitor import Monitor
from flowshop.runtime.threads import Threads
from flowshop.solver.analysis import figures
from flowshop.solver.analysis.plan import Plan, make_plan
from flowshop.solver.analysis.simulation import Simulation, Simulator
from flowshop.solver.shop import Shop
from flowshop.solver.what_if import WhatIf
from flowshop.uncertainty.sampler import Sampler

OVERTIME_SHARE = 0.15  # Of the job's time, by which a simulation that has to be repeated may be late.


class Verdict(NamedTuple):
    shop: Shop
    plan: Plan
    listed: Plan
    simulation: Simulation
    value: float
    latest: float  # The latest finish in any plan or run.
    alternatives: list[Plan]


def in_overtime(request: Request, deadline: float) -> float:
    return deadline + OVERTIME_SHARE * request.search.most_seconds


def judge_order(
    request: Request,
    sampler: Sampler,
    order: Order,
    what_ifs: Sequence[WhatIf],
    threads: Threads,
    monitor: Monitor,
    shop: Shop,
    runs: int,
    deadline: float,
) -> Verdict:
    simulator = Simulator(shop, sampler, request.search, what_ifs)
    plan, listed = (make_plan(shop, each, sampler.fuzzy) for each in (order, np.arange(len(order))))
    simulation = simulator.run(order, runs, deadline, threads, monitor)
    value = figures.objective_value(request, shop, plan, simulation.chosen)
    fixed = slice(request.search.pinned)
    allowed = request.problem.allows_passing or (order[fixed] == listed.order[fixed]).all()
    if (
        request.search.algorithm == "auto"
        and allowed
        and figures.objective_value(request, shop, listed, simulation.listed) < value
    ):
        # The gain was within the noise of the search's own runs, so the current plan stands.
        plan = listed
        simulation = simulator.run(
            plan.order, simulation.runs, in_overtime(request, deadline), threads, monitor
        )
        value = figures.objective_value(request, shop, plan, simulation.chosen)
    others = [
        make_plan(
            what_if.applied_to(shop), what_if.or_else(plan.order), sampler.scaled(what_if.factors).fuzzy
        )
        for what_if in what_ifs
    ]
    ends = [each.finish for each in (plan, listed, *others)]
    ends += [
        span
        for tally in (simulation.chosen, simulation.listed, *simulation.alternatives)
        for span in tally.makespans
    ]
    latest = shop.origin + float(np.concatenate(ends).max())
    return Verdict(shop, plan, listed, simulation, value, latest, others)
