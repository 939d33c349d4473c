"""Crews, passing and changeovers once more: one clock goes from event to event, in exact fractions.

It shares nothing with the engine but the request's dataclasses. An operation is (unit index, stage index).
"""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple


class Done(NamedTuple):
    start: Fraction
    finish: Fraction
    crew: int
    changeover: Fraction


def exact(number):
    """0.1 is a tenth, as the planner meant it."""
    return Fraction(str(number))


def passes(problem):
    return max(stage.crews for stage in problem.stages) > 1 if problem.passing is None else problem.passing


def changeover(problem, s, before, after):
    """Between two units; `before` is None for a crew's first."""
    table = problem.stages[s].changeover
    if table is None:
        return 0
    old, new = (
        None if u is None else problem.units[u].family or problem.units[u].id for u in (before, after)
    )
    names = table.families
    if old is None:
        return exact(table.initial[names.index(new)]) if table.initial and new in names else 0
    if table.times and old in names and new in names:
        return exact(table.times[names.index(old)][names.index(new)])
    return 0 if old == new else exact(table.default)


def simulate(problem, order, durations, begins, arrivals):
    routes = {u: [s for s, p in enumerate(problem.units[u].durations) if p > 0] for u in order}
    untaken = [[u for u in order if s in routes[u]] for s in range(len(problem.stages))]
    # A crew is free since some time after some unit, or else holds a unit that it may have to wait for.
    free = [dict.fromkeys(range(stage.crews), (arrivals[s], None)) for s, stage in enumerate(problem.stages)]
    holding, work = {}, {}
    ready = {(u, route[0]): begins[u] for u, route in routes.items() if route}
    now, moments = -1, {*begins.values(), *arrivals}

    def take(s):
        idle = [c for c, (since, _) in free[s].items() if since <= now]
        choices = list(untaken[s])
        if s and passes(problem):
            choices = [u for u in choices if ready.get((u, s), now + 1) <= now]
        if idle and choices:
            u = choices[0]
            time, _, c = min((changeover(problem, s, free[s][c][1], u), free[s][c][0], c) for c in idle)
            untaken[s].remove(u)
            del free[s][c]
            holding[u, s] = c, time, now + time
            moments.add(now + time)
        return idle and choices

    def start(s):
        for (u, at), (c, time, changed) in list(holding.items()):
            if at == s and changed <= now and ready.get((u, s), now + 1) <= now:
                del holding[u, s]
                finish = now + exact(durations[u][s])
                work[u, s], free[s][c] = Done(now, finish, c + 1, time), (finish, u)
                onward = finish + exact(problem.stages[s].lag_after)
                ready.update({(u, later): onward for later in routes[u][routes[u].index(s) + 1 :][:1]})
                moments.update((finish, onward))

    while any(untaken) or holding:
        now = min(moment for moment in moments if moment > now)
        for s in range(len(problem.stages)):
            start(s)
            while take(s):
                start(s)
    return work


def _first_wait(line, lags):
    waits = (
        after.start - before.finish - lag for (before, after), lag in zip(pairwise(line), lags, strict=False)
    )
    return next((wait for wait in waits if wait), 0)


def commitments(problem, order):
    """Put off each no-wait unit, or each continuous crew, until it no longer waits."""
    nominal = [unit.durations for unit in problem.units]
    begins = {u: exact(problem.units[u].release) for u in order}
    arrivals = [exact(stage.available_from) for stage in problem.stages]
    for count, u in enumerate(order if problem.no_wait else (), 1):
        route = [s for s, p in enumerate(nominal[u]) if p > 0]
        while route:
            work = simulate(problem, order[:count], nominal, begins, arrivals)
            wait = _first_wait(
                [work[u, s] for s in route], [exact(problem.stages[s].lag_after) for s in route]
            )
            begins[u] = work[u, route[0]].start + wait
            if not wait:
                break
    for s in (s for s, stage in enumerate(problem.stages) if stage.continuous):
        while line := sorted(
            done for op, done in simulate(problem, order, nominal, begins, arrivals).items() if op[1] == s
        ):
            wait = _first_wait(line, [0] * len(line))
            arrivals[s] = line[0].start + wait
            if not wait:
                break
    return begins, arrivals


def schedule(problem, order, durations=None):
    """Every operation; of the nominal plan unless `durations` are given."""
    durations = [unit.durations for unit in problem.units] if durations is None else durations
    return simulate(problem, tuple(order), durations, *commitments(problem, tuple(order)))


def finishes(problem, order, durations=None):
    done = {u: exact(problem.units[u].release) for u in order}
    for (u, _), operation in sorted(schedule(problem, order, durations).items()):
        done[u] = operation.finish
    return {u: float(finish) for u, finish in done.items()}
