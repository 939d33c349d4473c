"""Stability against the oracle, on problems so small that solving anew finds the optimum."""

from dataclasses import replace

import numpy as np
import pytest

from flowshop import Analysis, Problem, Request, Search, Stage, Uncertainty, Unit, solve
from tests.support import oracle
from tests.support.published import Published
from tests.support.random_problems import order_of

SAMPLES = 300


def disturbed_durations(request, rng):
    nominal = np.array(oracle.nominal(request.problem), float)
    if request.disturbance == "model":
        return oracle.draw_durations(request, rng, 1)[:, :, 0]
    if request.disturbance == "units":
        for u in rng.permutation(len(nominal))[: len(nominal) // 2]:
            nominal[u] *= rng.uniform(1.05, 1.25)
        return nominal
    if np.any(nominal % 1):
        return nominal * rng.uniform(2 / 3, 3 / 2, nominal.shape)
    return rng.integers(np.ceil(2 * nominal / 3), np.ceil(3 * nominal / 2), endpoint=True) * 1.0


def kept_and_anew(request, order, rng):
    """The penalty of `order`, and of an order found anew, on one disturbed instance."""
    rows = disturbed_durations(request, rng)
    units = tuple(
        replace(unit, durations=tuple(row)) for unit, row in zip(request.problem.units, rows, strict=True)
    )
    disturbed = Request(replace(request.problem, units=units))
    published = Published(disturbed)
    if request.search.algorithm == "reference":
        return published.cost(order), published.cost(published.best_order())
    return published.cost(order), min(map(published.cost, oracle.all_orders(disturbed)))


@pytest.mark.parametrize(
    ("algorithm", "disturbance", "scale"),
    [("auto", "model", 1), ("reference", "uniform", 1), ("auto", "uniform", 0.25), ("reference", "units", 1)],
)
@pytest.mark.parametrize("due", [0, 15])
def test_regret_is_the_loss_against_an_order_found_anew(algorithm, disturbance, scale, due):
    """Two nearly equal units compete for one place. Due at 15, some samples let both be on time."""
    units = (
        Unit("A", (5 * scale, 4 * scale), due * scale, 5),
        Unit("B", (4 * scale, 6 * scale), due * scale, 4),
    )
    request = Request(
        Problem((Stage("dig"), Stage("pour")), units),
        Uncertainty("lognormal", cv=0.4),
        search=Search(algorithm=algorithm, objective="nominal_penalty", seed=1, threads=1, max_iterations=4),
        analysis=Analysis(scenarios=2, stability_samples=SAMPLES, disturbance=disturbance),
    )
    result, rng = solve(request), np.random.default_rng(0)
    kept, anew = np.array([kept_and_anew(request, order_of(request, result), rng) for _ in range(SAMPLES)]).T

    def assert_mean(figure, sample):
        assert np.std(sample) > 0
        assert figure == pytest.approx(np.mean(sample), abs=4 * np.std(sample) * np.sqrt(2 / len(sample)))

    found = result.robustness
    assert found.samples == SAMPLES
    assert_mean(found.mean_regret, kept - anew)
    if due:  # Penalties near 0 leave the percentage too heavy-tailed to compare.
        assert_mean(found.undefined_samples / SAMPLES, anew == 0)
    else:
        assert found.undefined_samples == 0
        assert_mean(found.stability_percent, 100 * (kept / anew - 1))
