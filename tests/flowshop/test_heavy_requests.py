"""What keeps a heavy request within its time and memory, and what the result then says."""

from dataclasses import asdict, replace
from datetime import date

import pytest

import flowshop
from flowshop import (
    Analysis,
    Calendar,
    Changeover,
    Problem,
    Request,
    Risk,
    Search,
    Stage,
    Uncertainty,
    Unit,
    Weather,
)
from flowshop.solver.analysis import simulation
from flowshop.solver.layout import build_shop

UNITS = tuple(Unit(str(at), (2 + at % 3, 3), due=3 * at) for at in range(8))
SITE = Request(
    Problem((Stage("dig", crews=2), Stage("build")), UNITS, calendar=Calendar(date(2027, 3, 1))),
    Uncertainty("lognormal"),
    risks=(Risk("strike", 0.3, 1.1, 1.5),),
    weather=(Weather("rain", (5,) * 12),),
    search=Search(algorithm="none", seed=1, threads=2, max_iterations=1),
    analysis=Analysis(scenarios=300, stability_samples=0),
)


def with_settings(scenarios=300, **search):
    analysis = replace(SITE.analysis, scenarios=scenarios)
    return replace(SITE, search=replace(SITE.search, **search), analysis=analysis)


def codes(result):
    return {warning.code: warning.path for warning in result.warnings}


def test_timing_a_batch_in_parts_gives_the_same_figures(monkeypatch):
    whole = flowshop.solve(SITE)
    monkeypatch.setattr(simulation, "PART_SECONDS", 0.0)
    parted = flowshop.solve(SITE)
    assert asdict(parted.penalty) == pytest.approx(asdict(whole.penalty))
    assert [unit.finish_p95 for unit in parted.units] == [unit.finish_p95 for unit in whole.units]
    savings = [{driver.id: driver.expected_saving for driver in each.drivers} for each in (parted, whole)]
    assert len(savings[0]) == 4 and savings[0] == pytest.approx(savings[1])


def test_costly_runs_are_interrupted_within_their_batch_and_go_without_drivers(monkeypatch):
    monkeypatch.setattr(simulation, "EFFORT_SECONDS", 1.0)
    result = flowshop.solve(with_settings(time_limit=1e-6))
    assert (result.search.scenarios, result.drivers) == (1, ())
    assert codes(result)["few_runs"] == codes(result)["no_drivers"] == "/search/time_limit"


def test_a_repeatable_job_has_all_its_runs_and_drivers_whatever_they_cost(monkeypatch):
    monkeypatch.setattr(simulation, "EFFORT_SECONDS", 1.0)
    result = flowshop.solve(SITE)
    assert (result.search.scenarios, len(result.drivers)) == (300, 4)


def test_a_job_without_limits_ends_its_simulation_when_its_minute_is_over(monkeypatch):
    monkeypatch.setattr("flowshop.model.request.OPEN_SECONDS", 1e-6)
    assert flowshop.solve(with_settings(100_000, max_iterations=None)).search.scenarios < 1000


@pytest.mark.parametrize(("scenarios", "path"), [(199, "/analysis/scenarios"), (200, None)])
def test_fewer_than_200_runs_get_a_warning(scenarios, path):
    assert codes(flowshop.solve(with_settings(scenarios))).get("few_runs") == path


def test_one_run_is_enough_if_nothing_varies():
    steady = replace(with_settings(5), uncertainty=Uncertainty("normal", cv=0), risks=(), weather=())
    assert not {"few_runs", "no_drivers"} & set(codes(flowshop.solve(steady)))


def test_changeovers_without_times_take_memory_in_proportion_to_their_families():
    names = tuple(map(str, range(300)))
    changeover = Changeover(default=2, families=names, initial=(5,) * 300)
    units = tuple(Unit(f"u{at}", (1,), family=names[at // 2]) for at in range(600))
    problem = Problem((Stage("paint", changeover=changeover),), units)
    assert build_shop(problem).changeovers.size < 3 * len(names)
    result = flowshop.solve(Request(problem, search=SITE.search, analysis=SITE.analysis))
    assert [unit.operations[0].changeover for unit in result.units[:4]] == [5, 0, 2, 0]
