"""The whole model once more, slowly, sharing nothing with the engine but the request's dataclasses.

A schedule is the longest paths in a graph of constraints "start of b ≥ start of a + gap". An operation is
(unit index, stage index), an order is a sequence of unit indices, and `durations[unit][stage]` is a number
or an array with one value per run.
"""

from itertools import pairwise, permutations

import numpy as np
from scipy import stats

SLACK = 1e-9


def nominal(problem):
    return [unit.durations for unit in problem.units]


def operations(problem, order):
    """In an order that puts each after everything it can wait for."""
    return [(u, s) for u in order for s, duration in enumerate(problem.units[u].durations) if duration > 0]


def earliest(problem, operation):
    return max(problem.units[operation[0]].release, problem.stages[operation[1]].available_from)


def constraints(problem, order, durations, continuity=True):
    """(a, b, gap) triples. Continuity is the same constraint turned round, which makes it an equation."""
    work = operations(problem, order)
    lines = [([op for op in work if op[0] == u], True, problem.no_wait) for u in order]
    lines += [
        ([op for op in work if op[1] == s], False, stage.continuous) for s, stage in enumerate(problem.stages)
    ]
    edges = []
    for line, lagged, unbroken in lines:
        for a, b in pairwise(line):
            gap = durations[a[0]][a[1]] + (problem.stages[a[1]].lag_after if lagged else 0)
            edges.append((a, b, gap))
            if unbroken and continuity:
                edges.append((b, a, -gap))
    return edges


def plan(problem, order):
    """The nominal start of every operation, by Bellman and Ford."""
    starts = {op: earliest(problem, op) for op in operations(problem, order)}
    edges = constraints(problem, order, nominal(problem))
    moved = True
    while moved:
        moved = False
        for a, b, gap in edges:
            if starts[a] + gap > starts[b] + SLACK:
                starts[b], moved = starts[a] + gap, True
    return starts


def commitments(problem, order):
    """The nominal starts that a run must keep, since it cannot know what it will draw."""
    if not problem.no_wait and not any(stage.continuous for stage in problem.stages):
        return {}
    firsts = {}
    for (u, s), start in plan(problem, order).items():
        if problem.no_wait or problem.stages[s].continuous:
            firsts.setdefault(u if problem.no_wait else s, ((u, s), start))
    return dict(firsts.values())


def run(problem, order, durations):
    """The starts when work takes `durations` and begins as early as the commitments allow."""
    promised, waits = commitments(problem, order), {}
    for a, b, gap in constraints(problem, order, durations, continuity=False):
        waits.setdefault(b, []).append((a, gap))
    starts = {}
    for op in operations(problem, order):
        starts[op] = promised.get(op, earliest(problem, op))
        for before, gap in waits.get(op, ()):
            starts[op] = np.maximum(starts[op], starts[before] + gap)
    return starts


def finishes(problem, order, durations=None):
    """By unit; of the nominal plan unless `durations` are given."""
    starts = plan(problem, order) if durations is None else run(problem, order, durations)
    durations = nominal(problem) if durations is None else durations
    done = {u: problem.units[u].release for u in order}
    for (u, s), start in starts.items():
        done[u] = start + durations[u][s]
    return done


def tardiness(problem, done):
    late = {
        u: finish - problem.units[u].due for u, finish in done.items() if problem.units[u].due is not None
    }
    return {u: late[u] * (late[u] > SLACK) if u in late else 0.0 for u in done}


def penalty(problem, done):
    return sum(problem.units[u].weight * late for u, late in tardiness(problem, done).items())


def spread(request, field, factor):
    return np.array(
        [
            [own if p > 0 else 0 for own, p in zip(getattr(unit, field), unit.durations, strict=True)]
            if getattr(unit, field)
            else [factor * p for p in unit.durations]
            for unit in request.problem.units
        ],
        float,
    )


def corners(request):
    model = request.uncertainty
    low, high = spread(request, "optimistic", model.low), spread(request, "pessimistic", model.high)
    return low, np.array(nominal(request.problem), float), high


def fuzzy_finishes(request, order):
    each = [finishes(request.problem, order, corner) for corner in corners(request)]
    return {u: tuple(done[u] for done in each) for u in order}


def defuzzified(request, order):
    return {u: (a + b + b + c) / 4 for u, (a, b, c) in fuzzy_finishes(request, order).items()}


def exact_cost(request, order):
    """The three objectives that need no simulation."""
    problem = request.problem
    if request.objective == "fuzzy_penalty":
        return penalty(problem, defuzzified(request, order))
    done = finishes(problem, order)
    return max(done.values()) if request.objective == "makespan" else penalty(problem, done)


def all_orders(request):
    pinned = request.search.pinned
    for rest in permutations(range(pinned, len(request.problem.units))):
        yield (*range(pinned), *rest)


def draw_durations(request, rng, runs):
    """[unit, stage, run], before risks."""
    model = request.uncertainty
    low, mode, high = corners(request)
    deviation = spread(request, "std_devs", model.cv)
    drawn = np.repeat(mode[:, :, None], runs, axis=2)
    for op in zip(*np.nonzero(mode), strict=True):
        p, a, width, sigma = mode[op], low[op], high[op] - low[op], deviation[op]
        if model.model == "erlang":
            drawn[op] = stats.gamma.rvs(model.rate * p, scale=1 / model.rate, size=runs, random_state=rng)
        elif model.model == "normal":
            drawn[op] = rng.normal(p, sigma, runs).clip(min=0)
        elif model.model == "lognormal":
            second_moment = p**2 + sigma**2
            drawn[op] = rng.lognormal(
                np.log(p**2 / second_moment**0.5), np.log(second_moment / p**2) ** 0.5, runs
            )
        elif model.model == "deterministic" or width == 0:
            continue
        elif model.model == "uniform":
            drawn[op] = rng.uniform(a, high[op], runs)
        elif model.model == "pert":
            alpha, beta = 1 + 4 * (p - a) / width, 1 + 4 * (high[op] - p) / width
            drawn[op] = stats.beta.rvs(alpha, beta, loc=a, scale=width, size=runs, random_state=rng)
        else:
            drawn[op] = rng.triangular(a, p, high[op], runs)
    return drawn


def draw_risk(problem, risk, rng, runs):
    """The factor [unit, stage, run] by which one risk multiplies the durations."""
    factors, shared = np.ones((len(problem.units), len(problem.stages), runs)), {}
    for u, unit in enumerate(problem.units):
        for s, stage in enumerate(problem.stages):
            if (not risk.units or unit.id in risk.units) and (not risk.stages or stage.id in risk.stages):
                cause = {"project": None, "unit": u, "stage": s}[risk.per]
                if cause not in shared:
                    occurs = rng.random(runs) < risk.probability
                    shared[cause] = np.where(occurs, rng.uniform(risk.low, risk.high, runs), 1)
                factors[u, s] = shared[cause]
    return factors


class Simulation:
    """Runs of a request, the same for every order and every what-if."""

    def __init__(self, request, runs, seed=0):
        rng = np.random.default_rng(seed)
        self.request, self.problem, self.runs = request, request.problem, runs
        self.drawn = draw_durations(request, rng, runs)
        self.factors = {risk.id: draw_risk(self.problem, risk, rng, runs) for risk in request.risks}

    def durations(self, kind=None, name=None):
        """Without the risk, or with the stage at its nominal durations, if one is named."""
        durations = self.drawn.copy()
        for risk, factors in self.factors.items():
            if (kind, name) != ("risk", risk):
                durations *= factors
        for s, stage in enumerate(self.problem.stages):
            if (kind, name) == ("stage", stage.id):
                durations[:, s] = np.array(nominal(self.problem))[:, s, None]
        return durations

    def finishes(self, order, *without):
        done = finishes(self.problem, order, self.durations(*without))
        return {u: np.broadcast_to(finish, self.runs) for u, finish in done.items()}

    def penalties(self, order, *without):
        return penalty(self.problem, self.finishes(order, *without)) + np.zeros(self.runs)

    def cost(self, order):
        """The three objectives that are averages over runs."""
        penalties = self.penalties(order)
        if self.request.objective == "tail_penalty":
            return np.sort(penalties)[-self.runs // 20 :].mean()
        if self.request.objective == "expected_penalty":
            return penalties.mean()
        late = tardiness(self.problem, self.finishes(order))
        deviations = sum(self.problem.units[u].weight * np.std(late[u]) for u in order)
        return penalties.mean() + self.request.search.tau * deviations


def is_critical_chain(problem, order, marked):
    """Whether `marked` is one path of tight constraints, from a release or availability to the makespan."""
    starts, durations, done = plan(problem, order), nominal(problem), finishes(problem, order)
    makespan = max(done.values())
    tight = {
        (a, b) for a, b, gap in constraints(problem, order, durations) if starts[a] + gap > starts[b] - 1e-7
    }

    def leads_through(op, rest):
        if not rest:
            return starts[op] + durations[op[0]][op[1]] > makespan - 1e-7
        return any(leads_through(after, rest - {after}) for after in rest if (op, after) in tight)

    if not marked:  # Right only if a unit without work is released last.
        return any(done[u] == makespan and not any(durations[u]) for u in order)
    return any(leads_through(op, marked - {op}) for op in marked if starts[op] < earliest(problem, op) + 1e-7)
