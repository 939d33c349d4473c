"""The cost of every order at once: the oracle's constraints, relaxed on arrays [position, stage, order]."""

import numpy as np

from tests.support import oracle


def _push_later(starts, durations, work, lags):
    """Nothing starts before its crew is free and its unit is ready."""
    free = np.full(starts.shape[1:], -np.inf)
    for position in range(len(starts)):
        ready = -np.inf
        for stage, lag in enumerate(lags):
            at = position, stage
            starts[at] = np.where(
                work[at], np.maximum(starts[at], np.maximum(ready, free[stage])), starts[at]
            )
            free[stage] = np.where(work[at], starts[at] + durations[at], free[stage])
            ready = np.where(work[at], free[stage] + lag, ready)


def _close_gaps(starts, gaps, work):
    """Along the first axis, each operation moves up to the next."""
    following = -np.inf
    for at in reversed(range(len(starts))):
        starts[at] = np.where(work[at], np.maximum(starts[at], following - gaps[at]), starts[at])
        following = np.where(work[at], starts[at], following)


def optimum(request):
    """The lowest nominal penalty, fuzzy penalty or makespan over all orders that keep the pins."""
    problem, orders = request.problem, np.array(list(oracle.all_orders(request))).T
    units, lags = problem.units, np.array([stage.lag_after for stage in problem.stages])
    crews = [s for s, stage in enumerate(problem.stages) if stage.continuous]

    def arranged(table):
        return np.ascontiguousarray(np.array(table, float)[orders].transpose(0, 2, 1))

    low, nominal, high = map(arranged, oracle.corners(request))
    work, release = nominal > 0, np.array([unit.release for unit in units])[orders]
    earliest = arranged(
        [[oracle.earliest(problem, (u, s)) for s in range(len(lags))] for u in range(len(units))]
    )

    plan, before = earliest.copy(), -np.inf
    while np.any(plan > before + oracle.SLACK):
        before = plan.copy()
        _push_later(plan, nominal, work, lags)
        for s in crews:
            _close_gaps(plan[:, s], nominal[:, s], work[:, s])
        for position in range(len(units) * problem.no_wait):
            _close_gaps(plan[position], nominal[position] + lags[:, None], work[position])

    def finishes(starts, durations):
        return np.maximum(np.where(work, starts + durations, -np.inf).max(axis=1), release)

    done = finishes(plan, nominal)
    if request.objective == "makespan":
        return done.max(axis=0).min()
    if request.objective == "fuzzy_penalty":
        committed = work & (work.cumsum(axis=1) == 1) & problem.no_wait
        committed[:, crews] = work[:, crews] & (work[:, crews].cumsum(axis=0) == 1)
        done = done / 2
        for corner in (low, high):
            starts = np.where(committed, plan, earliest)
            _push_later(starts, corner, work, lags)
            done += finishes(starts, corner) / 4
    due = np.array([np.inf if unit.due is None else unit.due for unit in units])[orders]
    return (np.array([unit.weight for unit in units])[orders] * (done - due).clip(min=0)).sum(axis=0).min()
