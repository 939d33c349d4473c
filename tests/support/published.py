"""The published algorithm word for word, on the oracle: no shared prefixes, no cut-offs, no early end."""

import math
from functools import cache

from scipy import special

from tests.support import oracle


def _squares_on_critical_paths(problem, order):
    durations = oracle.nominal(problem)
    starts, edges, squares = oracle.plan(problem, order), oracle.constraints(problem, order, durations), {}
    for op in oracle.operations(problem, order):
        tight = [squares[a] for a, b, gap in edges if b == op and starts[a] + gap == starts[b]]
        squares[op] = max(tight, default=0) + durations[op[0]][op[1]] ** 2
    return {u: squares[u, len(problem.stages) - 1] for u in order}


def _moments(request, due, length, squares):
    """E(T) and E(T²) in their textbook forms."""
    model, search = request.uncertainty, request.search
    if model.model == "normal":
        sigma = (model.cv if search.spread_factor is None else search.spread_factor) * math.sqrt(squares)
        z = (search.mean_factor * length - due) / sigma
        late, density = special.ndtr(z), math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        return sigma * (z * late + density), sigma**2 * ((z * z + 1) * late + z * density)
    k, rate = search.mean_factor * model.rate * length, model.rate
    q0, q1, q2 = (special.gammaincc(k + extra, max(rate * due, 0)) for extra in range(3))
    return k / rate * q1 - due * q0, k * (k + 1) / rate**2 * q2 - 2 * due * k / rate * q1 + due**2 * q0


def _tardiness(request, order):
    problem = request.problem
    if request.objective == "fuzzy_penalty":
        return oracle.tardiness(problem, oracle.defuzzified(request, order))
    done = oracle.finishes(problem, order)
    if request.objective == "nominal_penalty":
        return oracle.tardiness(problem, done)
    tau = request.search.tau if request.objective.endswith("deviation") else 0
    late = dict.fromkeys(order, 0.0)
    for u, squares in _squares_on_critical_paths(problem, order).items():
        if problem.units[u].due is not None:
            first, second = _moments(request, problem.units[u].due, done[u], squares)
            late[u] = first + tau * math.sqrt(max(second - first**2, 0))
    return late


def _swapped(order, swaps):
    order = list(order)
    for a, b in swaps:
        order[a], order[b] = order[b], order[a]
    return tuple(order)


class Published:
    def __init__(self, request):
        self.request, self.multimoves = request, 0
        self.judge = cache(self._judge)

    def _judge(self, order):
        """The order's cost and its late units."""
        if self.request.objective == "makespan":
            return oracle.exact_cost(self.request, order), set(order)
        late, units = _tardiness(self.request, order), self.request.problem.units
        return sum(units[u].weight * late[u] for u in order), {u for u in order if late[u] > 0}

    def cost(self, order):
        return self.judge(order)[0]

    def neh(self):
        units, pinned = self.request.problem.units, self.request.search.pinned

        def urgency(u):
            work, due = sum(units[u].durations), math.inf if units[u].due is None else units[u].due
            return (0 if self.request.objective == "makespan" else due - work, -work)

        order = tuple(range(pinned))
        for u in sorted(range(pinned, len(units)), key=urgency):
            order = min(
                ((*order[:at], u, *order[at:]) for at in range(pinned, len(order) + 1)), key=self.cost
            )
        return order

    def course(self):
        """The start, then the order after each iteration."""
        search, n = self.request.search, len(self.request.problem.units)
        length = math.ceil(math.sqrt(n)) if search.tabu_length is None else search.tabu_length
        pairs = [(a, a + apart) for apart in range(1, n) for a in range(search.pinned, n - apart)]
        order, tabu = self.neh(), []
        yield order
        for _ in range(n * n if search.max_iterations is None else search.max_iterations):
            late, allowed = self.judge(order)[1], {}
            for a, b in pairs:
                if order[a] in late or order[b] in late:
                    cost, placed = self.cost(_swapped(order, [(a, b)])), {(order[a], b), (order[b], a)}
                    if not any(cost >= listed and (u, at) in placed for u, at, listed in tabu):
                        allowed[a, b] = cost
            if not allowed:
                tabu = tabu[1:]
                yield order
                continue
            swaps = self._combine(order, allowed)
            moved = _swapped(order, swaps)
            for a, b in swaps:
                tabu.append(
                    (order[b], a, self.cost(moved)) if order[b] in late else (order[a], b, self.cost(moved))
                )
            order, tabu = moved, tabu[max(len(tabu) - length, 0) :]
            yield order

    def best_order(self):
        return min(self.course(), key=self.cost)

    def _combine(self, order, allowed):
        ranked, apart = sorted(allowed, key=allowed.get), []
        for a, b in ranked:
            if allowed[a, b] < self.cost(order) and all(b < c or d < a for c, d in apart):
                apart.append((a, b))
        if apart and self.cost(_swapped(order, apart)) < allowed[ranked[0]]:
            self.multimoves += 1
            return apart
        return ranked[:1]
