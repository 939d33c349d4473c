"""Shared delay in every model, and the empirical one."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy import stats

import flowshop
from flowshop import Analysis, Calendar, Problem, RatioGroup, Request, Search, Shift, Stage, Uncertainty, Unit
from flowshop.checks import find_faults
from flowshop.uncertainty.sampler import Sampler
from flowshop.warnings import find_warnings

LEVELS = (0.001, 0.1, 0.5, 0.9, 0.999)
FITTED = Uncertainty("empirical", levels=LEVELS, quantiles=(0.4, 0.8, 1.1, 2.0, 5.0))
MODELS = [
    Uncertainty(name) for name in ("fuzzy", "triangular", "pert", "uniform", "normal", "lognormal", "erlang")
]
STAGES = (Stage("Dig"), Stage("Roof"))


def drawn(model, durations=((4, 9), (0, 30)), runs=20_000, stratified=False, calendar=None):
    units = tuple(Unit(str(at), row) for at, row in enumerate(durations))
    request = Request(Problem(STAGES, units, calendar=calendar), model)
    assert not find_faults(request)
    sampler = Sampler(request, np.array(durations, float))
    return sampler.draw(np.random.default_rng(3), runs, stratified).durations, sampler


@pytest.mark.parametrize("stratified", [False, True])
@pytest.mark.parametrize("model", [*MODELS, FITTED], ids=lambda model: model.model)
def test_correlation_is_that_of_normal_scores_and_leaves_each_distribution_alone(model, stratified):
    (shared, sampler), (alone, _) = (
        drawn(replace(model, correlation=0.4), stratified=stratified),
        drawn(model),
    )
    assert not shared[:, 1, 0].any()
    shared, alone = (runs.reshape(-1, 4)[:, [0, 1, 3]] for runs in (shared, alone))
    for runs, expected in ((shared, 0.4), (alone, 0)):
        scores = stats.norm.ppf(stats.rankdata(runs, axis=0) / (len(runs) + 1))
        assert np.corrcoef(scores.T)[np.triu_indices(3, 1)] == pytest.approx([expected] * 3, abs=0.025)
    assert stats.ks_2samp(shared, alone).statistic.max() < 0.025
    assert shared.mean(axis=0) == pytest.approx(sampler.mean().ravel()[[0, 1, 3]], rel=0.015)


@pytest.mark.parametrize("model", ["pert", "erlang"])
def test_hundreds_of_shapes_keep_their_means_and_spreads(model):
    rng = np.random.default_rng(0)
    durations = rng.uniform(1, 60, (100, 2))
    units = tuple(
        Unit(str(at), tuple(row), pessimistic=tuple(row * rng.uniform(1, 4, 2)))
        for at, row in enumerate(durations)
    )
    shared, alone = (
        Sampler(Request(Problem(STAGES, units), Uncertainty(model, correlation=rho)), durations)
        .draw(rng, 8000)
        .durations
        for rho in (1e-9, 0)
    )
    assert shared.mean(axis=0) == pytest.approx(alone.mean(axis=0), rel=0.05)
    assert shared.std(axis=0) == pytest.approx(alone.std(axis=0), rel=0.08)


def test_empirical_draws_have_the_fitted_quantiles_and_stay_between_the_outer_ones():
    ratios = drawn(FITTED, runs=100_000)[0][:, 0, 0] / 4
    assert np.quantile(ratios, LEVELS[1:-1]) == pytest.approx(FITTED.quantiles[1:-1], rel=0.01)
    assert (ratios.min(), ratios.max()) == pytest.approx((0.4, 5.0))


def test_32_stratified_runs_visit_every_32nd_of_the_distribution():
    even = replace(FITTED, levels=(0, 1), quantiles=(np.exp(-5), np.exp(5)))  # Its logarithm is the score.
    chances = stats.norm.cdf(np.log(drawn(even, runs=32, stratified=True)[0][:, 0, 0] / 4))
    assert np.sort(np.floor(chances * 32)).tolist() == list(range(32))


def flat(ratio, stage=None, planned=None):
    return RatioGroup((ratio,) * len(LEVELS), stage, planned)


GROUPED = replace(
    FITTED,
    quantiles=(1.5,) * 5,
    groups=(flat(4, planned=2), flat(1, planned=32), flat(3, " roof"), flat(2, "ROOF", 5)),
    time_unit="hour",
)


def in_units(unit):
    return Calendar(
        date(2027, 3, 1), time_unit=unit, working_hours=(Shift("06:00", "14:00"),) * (unit != "day")
    )


@pytest.mark.parametrize(
    ("calendar", "scale", "expected"),
    [
        (None, 1, [[4, 2], [2, 2], [1, 2]]),
        (in_units("minute"), 60, [[4, 2], [2, 2], [1, 2]]),
        (in_units("day"), 1, [[1.5, 3]] * 3),
    ],
)
def test_work_takes_the_group_of_its_stage_and_size(calendar, scale, expected):
    durations = scale * np.array([[1, 1], [8, 8], [99, 99]])
    runs, _ = drawn(GROUPED, durations.tolist(), 1, calendar=calendar)
    assert runs[0] / durations == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("stage", "duration", "calendar", "codes"),
    [
        ("Roof", 8, None, set()),
        ("Walls", 8, None, {"fit_without_stages"}),
        ("Roof", 480, None, {"fit_of_other_sizes"}),
        ("Roof", 480, in_units("minute"), set()),
        ("Roof", 8, in_units("day"), {"fit_without_sizes"}),
    ],
)
def test_a_fit_that_does_not_meet_the_plan_gets_a_warning(stage, duration, calendar, codes):
    problem = Problem((Stage(stage),), (Unit("A", (duration,), due=9999),), calendar=calendar)
    assert {found.code for found in find_warnings(Request(problem, GROUPED)) if "fit" in found.code} == codes


@pytest.mark.parametrize(
    ("change", "code", "path"),
    [
        ({"levels": ()}, "required", "levels"),
        ({"levels": (0, 0.1, 50, 90, 100)}, "out_of_range", "levels/2"),
        ({"levels": (0, 0.1, 0.1, 0.9, 1)}, "wrong_order", "levels/2"),
        ({"quantiles": (1, 2)}, "wrong_length", "quantiles"),
        ({"quantiles": (0, 1, 1, 1, 1)}, "out_of_range", "quantiles/0"),
        ({"quantiles": (1, 2, 1, 3, 4)}, "wrong_order", "quantiles/2"),
        ({"groups": (flat(1),)}, "required", "groups/0"),
        ({"groups": (flat(1, "a"), flat(2, "A"))}, "repeated_id", "groups/1"),
        ({"groups": (flat(1, planned=0),)}, "out_of_range", "groups/0/planned"),
        ({"correlation": 14}, "out_of_range", "correlation"),
    ],
)
def test_a_fault_in_a_fit_names_its_place(change, code, path):
    request = Request(Problem(STAGES, (Unit("A", (1, 1)),)), replace(FITTED, **change))
    assert [(fault.code, fault.path) for fault in find_faults(request)] == [(code, f"/uncertainty/{path}")]


@pytest.mark.parametrize("model", [FITTED, Uncertainty("normal", correlation=0.1)])
def test_the_reference_algorithm_refuses_both(model):
    request = Request(Problem(STAGES, (Unit("A", (1, 1)),)), model, search=Search(algorithm="reference"))
    assert [fault.code for fault in find_faults(request)] == ["unsupported"]


def solved(units, model):
    search, analysis = Search(seed=1, threads=1, max_iterations=200), Analysis(stability_samples=2)
    return flowshop.solve(Request(Problem(STAGES, units), model, search=search, analysis=analysis))


def test_the_search_puts_work_that_overruns_behind_work_that_does_not():
    units = (Unit("long roof", (1, 10), due=30, weight=2), Unit("long dig", (10, 1), due=30, weight=9))
    model = replace(FITTED, quantiles=(1,) * 5, groups=(flat(4, "Roof"),))
    assert solved(units, Uncertainty()).permutation == ("long roof", "long dig")
    result = solved(units, model)
    assert (result.permutation, result.penalty.expected) == (("long dig", "long roof"), pytest.approx(48))


def test_shared_delay_widens_the_end_of_a_long_chain_as_the_formula_says():
    units = tuple(Unit(str(at), (10, 0)) for at in range(25))
    for rho in (0, 0.3):
        makespan = solved(units, Uncertainty("normal", correlation=rho)).makespan
        assert makespan.p95 - 250 == pytest.approx(1.645 * 2 * np.sqrt(25 * (1 + 24 * rho)), rel=0.04)
