"""One solve from request to result: share out the time, search, then judge."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.checks import find_faults
from flowshop.checks.horizon import beyond_the_calendar
from flowshop.findings import InvalidRequest
from flowshop.model import Request
from flowshop.model.dates import with_plain_times
from flowshop.model.horizon import Clocks, extend
from flowshop.model.replanning import Outlook, outlook_of
from flowshop.result import Baseline, ObjectiveValue, OnProgress, Result, SearchReport
from flowshop.runtime import stopwatch
from flowshop.runtime.monitor import Monitor
from flowshop.runtime.threads import Threads, usable_cores
from flowshop.solver.analysis import figures, stability
from flowshop.solver.analysis.plan import all_operations
from flowshop.solver.analysis.simulation import Simulator
from flowshop.solver.analysis.verdict import Verdict, in_overtime, judge_order
from flowshop.solver.layout import build_shop
from flowshop.solver.paper import search as reference
from flowshop.solver.penalties import finishes_in
from flowshop.solver.search import auto
from flowshop.solver.search.alternatives import search_alternatives
from flowshop.solver.search.task import Outcome, Task, behind_the_fixed, started_first
from flowshop.solver.settled_weather import in_usual_weather
from flowshop.solver.shop import Shop, timing_effort
from flowshop.solver.what_if import WhatIf
from flowshop.time.calendar import GROWTH
from flowshop.uncertainty.sampler import Sampler
from flowshop.version import __version__
from flowshop.warnings import find_warnings
from flowshop.warnings.alternatives import unsearched
from flowshop.warnings.runs import short_simulation

MOST_DEFAULT_THREADS = 8
OPEN_SHARES = (0.75, 0.9, 1.0)  # Of its minute: by when a job without limits ends each of its `Deadlines`.
SIMULATION_SHARE = 0.15  # Of the time limit, at most; twice that with alternatives.
STABILITY_SHARE = 0.2  # Likewise.
ALTERNATIVES_SHARE = 0.5  # Of the search, for all of them together.
ROOM = 3  # The clocks' tables are at first this many times as long as the listed order takes.
GRACE_SHARE = 0.05  # By which the simulation may overrun.
WRITING_SECONDS_PER_OPERATION = 3e-6
PLANNING_SECONDS = 2e-8  # To make an alternative's plan, for each unit of `timing_effort`.


class Deadlines(NamedTuple):
    search: float
    simulation: float
    stability: float


def solve(
    request: Request, on_progress: OnProgress | None, resume_from: Sequence[str] | None, overhead: float
) -> Result:
    began = stopwatch.now()
    if faults := find_faults(request):
        raise InvalidRequest(faults)
    seed = secrets.randbelow(2**31) if request.search.seed is None else request.search.seed
    thread_count = request.search.threads or min(usable_cores(), MOST_DEFAULT_THREADS)
    problem = with_plain_times(request.problem)
    asked = replace(request, problem=problem, search=replace(request.search, seed=seed, threads=thread_count))
    unit_ids = [unit.id for unit in problem.units]

    # From here on `request` holds only the work that remains, and `asked` all that the user sent.
    outlook = outlook_of(problem)
    first, fixed = np.arange(len(unit_ids)), request.search.pinned
    if request.search.algorithm == "auto":
        first, fixed = started_first(outlook.problem, fixed, problem.allows_passing)
    request = replace(asked, problem=outlook.problem, search=replace(asked.search, pinned=fixed))
    sampler = Sampler(request, np.array([unit.durations for unit in outlook.problem.units], float))
    what_ifs = [WhatIf.of(alternative, problem) for alternative in request.alternatives]
    lay_out = partial(_shop_with_room, outlook, sampler, what_ifs)
    clocks, shop = extend(problem, lay_out, weather=bool(request.weather))
    simulator = Simulator(shop, sampler, request.search, what_ifs)
    deadlines = _share_out_time(request, shop, what_ifs, simulator, thread_count, began - overhead)
    monitor = Monitor(unit_ids, on_progress)

    with Threads(thread_count, monitor) as threads:
        resumed = _resumed(asked, resume_from, first, fixed)
        task = Task(request, shop, monitor, deadlines.search, resumed, first)
        outcome, what_ifs, left_out = _search_all(task, asked.search.pinned, sampler, threads, what_ifs)

        monitor.begin_phase(0.9)
        judge = partial(judge_order, request, sampler, outcome.order, what_ifs, threads, monitor)
        verdict = judge(shop, request.analysis.scenarios, deadlines.simulation)
        if verdict.latest >= clocks.horizon and not clocks.final:
            # Some run outlasted the clocks' tables. All are repeated on longer ones.
            runs = verdict.simulation.runs

            def again(tables: Clocks) -> tuple[float, Verdict]:
                longer = build_shop(outlook.problem, outlook.facts, tables, request.weather)
                found = judge(longer, runs, in_overtime(request, deadlines.simulation))
                return found.latest, found

            clocks, verdict = extend(problem, again, GROWTH * clocks.days, bool(request.weather))
        shop, plan, listed, simulation, value, _, other_plans = verdict
        if request.weather and verdict.latest > clocks.horizon:
            raise InvalidRequest([beyond_the_calendar("/weather", "In this weather, work", problem, clocks)])
        if max(each.finish.max() for each in (plan, listed, *other_plans)) + shop.origin > clocks.horizon:
            raise InvalidRequest([beyond_the_calendar("/problem", "The schedule", problem, clocks)])
        monitor.record(plan.order, value, outcome.iterations)

        monitor.begin_phase(1.0)
        deadline = _stability_deadline(request, deadlines, began)
        stable = stability.measure_stability(request, shop, sampler, plan.order, deadline, threads, monitor)

    operations = all_operations(shop, plan, outlook.facts)
    units = figures.unit_results(request, shop, plan, operations, simulation)
    penalty = figures.penalty_figures(plan, simulation.chosen, sampler.varies)
    listed_penalty = figures.penalty_figures(listed, simulation.listed, sampler.varies)
    warnings = [*find_warnings(asked, units), *unsearched(request, left_out)]
    if sampler.varies:
        warnings += short_simulation(request, simulation.runs, has_drivers=simulation.savings.size > 0)
    return Result(
        permutation=tuple(unit_ids[unit] for unit in plan.order),
        objective=ObjectiveValue(request.objective, value),
        penalty=penalty,
        makespan=figures.makespan_figures(shop, plan, simulation.chosen),
        robustness=figures.robustness_figures(shop, simulation, stable),
        units=units,
        stages=figures.stage_results(request, shop, plan, operations),
        drivers=figures.drivers(request, simulation),
        baseline=Baseline(
            penalty=listed_penalty,
            makespan=figures.makespan_figures(shop, listed, simulation.listed),
            expected_saving=listed_penalty.expected - penalty.expected,
        ),
        search=SearchReport(
            algorithm=request.search.algorithm,
            seed=seed,
            threads=thread_count,
            iterations=outcome.iterations,
            elapsed_seconds=stopwatch.now() - began,
            stop_reason="stopped" if monitor.stopped else outcome.stop_reason,
            proven_optimal=outcome.proven_optimal,
            scenarios=simulation.runs,
            version=__version__,
        ),
        warnings=tuple(warnings),
        alternatives=figures.alternative_results(
            request, shop, penalty, other_plans, simulation, sampler.varies
        ),
    )


def _shop_with_room(
    outlook: Outlook, sampler: Sampler, what_ifs: list[WhatIf], clocks: Clocks
) -> tuple[float, Shop]:
    """A time that few orders and few runs will pass, which the clocks must cover, and the shop."""
    shop = build_shop(outlook.problem, outlook.facts, clocks, sampler.weather)
    if clocks.project is None:
        return 0.0, shop
    usual, mean = in_usual_weather(shop), sampler.mean()[None]
    cases = [(usual, mean), *((what_if.applied_to(usual), mean * what_if.factors) for what_if in what_ifs)]
    latest = max(finishes_in(*case, np.arange(shop.unit_count)).max() for case in cases)
    return shop.origin + ROOM * float(latest), shop


def _resumed(request: Request, resume_from: Sequence[str] | None, first: Order, fixed: int) -> Order | None:
    if resume_from is None:
        return None
    index = {unit.id: position for position, unit in enumerate(request.problem.units)}
    order, pinned = [index.get(name, -1) for name in resume_from], request.search.pinned
    if sorted(order) != list(range(len(index))) or order[:pinned] != list(range(pinned)):
        raise ValueError("resume_from must name every unit once, with the pinned ones in their places")
    return behind_the_fixed(np.array(order), first, fixed)


def _search_all(
    task: Task, pinned: int, sampler: Sampler, threads: Threads, what_ifs: list[WhatIf]
) -> tuple[Outcome, list[WhatIf], list[str]]:
    """Search the problem, then its alternatives. The last answer names those that got no time."""
    if not what_ifs or task.request.search.algorithm != "auto":
        task.monitor.begin_phase(0.8)
        return _search(task, sampler, threads), what_ifs, []
    now, share = stopwatch.now(), 1 - ALTERNATIVES_SHARE
    task.monitor.begin_phase(0.8 * share)
    outcome = _search(replace(task, deadline=now + share * (task.deadline - now)), sampler, threads)
    task.monitor.begin_phase(0.8)
    outcome, what_ifs = search_alternatives(task, pinned, sampler, threads, outcome, what_ifs)
    left_out = [each.alternative.id for each in what_ifs if each.order is None and each.changes(task.shop)]
    return outcome, what_ifs, left_out


def _search(task: Task, sampler: Sampler, threads: Threads) -> Outcome:
    match task.request.search.algorithm:
        case "auto":
            return auto.search(task, sampler, threads)
        case "reference":
            return reference.search(task)
        case "none":
            return Outcome(np.arange(task.shop.unit_count), 0, "converged")


def _share_out_time(
    request: Request, shop: Shop, what_ifs: list[WhatIf], simulator: Simulator, threads: int, began: float
) -> Deadlines:
    """The analysis gets what it needs up to its shares of the limit, and the search all the rest."""
    search = request.search
    if search.time_limit is None:
        return Deadlines(*(began + share * search.most_seconds for share in OPEN_SHARES))
    end = began + search.time_limit - WRITING_SECONDS_PER_OPERATION * shop.durations.size
    end -= PLANNING_SECONDS * sum(timing_effort(what_if.applied_to(shop)) for what_if in what_ifs)
    simulating = simulator.seconds_for(request.analysis.scenarios) / min(threads, usable_cores())
    left = max(end - stopwatch.now(), 0.0)
    stable = stability.seconds_needed(request, shop, threads, STABILITY_SHARE * left)
    share = SIMULATION_SHARE * left * (2 if request.alternatives else 1)
    # Where all runs should fit, a slightly late end is better than a few runs short.
    grace = GRACE_SHARE * left if simulating < share else 0.0
    return Deadlines(end - stable - min(1.2 * simulating, share), end - stable / 2 + grace, end)


def _stability_deadline(request: Request, deadlines: Deadlines, began: float) -> float:
    search, now = request.search, stopwatch.now()
    if search.repeatable or request.analysis.stability_samples is not None:
        return deadlines.stability
    if search.time_limit is not None:
        return min(deadlines.stability, now + STABILITY_SHARE * search.time_limit)
    # Without limits it gets its share of the job's whole time, and a moment even after a very short search.
    return min(deadlines.stability, now + max((now - began) * STABILITY_SHARE / (1 - STABILITY_SHARE), 0.15))
