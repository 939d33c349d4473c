"""Seasonal weather: its days, exact timing and the ranker in it, and what the search makes of it."""

import random
from dataclasses import replace
from datetime import date, timedelta
from itertools import permutations

import numpy as np
import pytest

import flowshop
from flowshop import InvalidRequest
from flowshop.model.horizon import clocks_of
from flowshop.model.replanning import outlook_of
from flowshop.solver.kernels.moves import new_walk, start_walk
from flowshop.solver.kernels.tabu import advance
from flowshop.solver.layout import build_shop
from flowshop.solver.penalties import finishes_in
from flowshop.solver.rankers import VectorScenarioRanker
from flowshop.solver.rankers.ticks import choose_scale
from flowshop.solver.settled_weather import in_drawn_weather, in_usual_weather
from flowshop.solver.shop import clock_in
from flowshop.warnings import find_warnings
from schemas.api.request import load_request
from schemas.api.result import ResultSchema, dump_result
from tests.flowshop.test_kernels import filled_with
from tests.support import steps
from tests.support.random_calendars import LISTED, WEEKDAYS, Maker

WINTER = [20, 18, 8, 2, 0, 0, 0, 0, 1, 3, 10, 19]


def laid_out(document, days=800):
    request = load_request(document).request
    outlook = outlook_of(request.problem)
    clocks = clocks_of(outlook.problem, days, weather=True)
    return build_shop(outlook.problem, outlook.facts, clocks, request.weather)


def solved(document):
    request = load_request(document).request
    return dump_result(flowshop.solve(request), request)


def one_job(duration, start="2027-01-01", **weather):
    calendar = {"start_date": start, "working_days": WEEKDAYS}
    problem = {"calendar": calendar, "stages": [{"id": "S"}], "units": [{"id": "A", "durations": [duration]}]}
    return {"problem": problem, "weather": [{"id": "rain", "lost_days": WINTER} | weather]} | LISTED


def lost_days(shop, entry, key):
    """In plain Python: the numbers of the days that an entry takes in the run with this key."""
    lost, before = set(), False
    for day, season in enumerate(shop.seasons[entry].tolist(), shop.first_day):
        mixed = (key + day * 0x9E3779B97F4A7C15) % 2**64
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB % 2**64
        if before := ((mixed ^ mixed >> 31) >> 11) / 2**53 < season[before]:
            lost.add(day)
    return lost


class TimeInWeather(steps.Time):
    def __init__(self, problem, lost_by_stage):
        super().__init__(problem)
        self.lost_by_stage = lost_by_stage

    def _works(self, step, s=None):
        day = (self._wall(step).date() - self.first_day).days
        return super()._works(step, s) and (s is None or day not in self.lost_by_stage[s])


def random_weather(seed, units):
    maker, rng = Maker(seed), random.Random(seed)
    problem = maker.add_progress(maker.problem(units)) if seed % 2 else maker.problem(units)
    if "now_date" in problem:  # At midnight, or the oracle would take a lost morning off the time worked.
        problem["now_date"] = problem["now_date"][:10]
    problem["stages"] = [stage | {"continuous": False} for stage in problem["stages"]]
    ids = [stage["id"] for stage in problem["stages"]]
    weather = [
        {
            "id": name,
            "lost_days": [rng.uniform(8, 14) for _ in range(12)],
            "persistence": rng.choice((0, 0.4)),
        }
        | {"stages": rng.sample(ids, rng.randint(0, len(ids)))}
        for name in ("rain", "wind")[: rng.randint(1, 2)]
    ]
    return {"problem": problem, "weather": weather}


def test_a_run_is_that_of_stepping_through_time_without_its_lost_days():
    delayed = 0
    for seed in range(30):
        document = random_weather(seed, 4)
        problem, shop, order = document["problem"], laid_out(document), np.arange(4)
        sky = np.random.default_rng(seed).integers(1, 2**64, len(shop.seasons), np.uint64)
        by_stage = [
            set().union(
                *(
                    lost_days(shop, at, int(sky[at]))
                    for at, entry in enumerate(document["weather"])
                    if not entry["stages"] or stage["id"] in entry["stages"]
                )
            )
            for stage in problem["stages"]
        ]
        # Weather begins with the report: what was worked until then is a fact.
        reported = date.fromisoformat(problem.get("now_date", "2000-01-01"))
        today = (reported - date.fromisoformat(problem["calendar"]["start_date"])).days
        time = TimeInWeather(problem, [{day for day in lost if day >= today} for lost in by_stage])
        work = steps.schedule(problem, time)
        ends = [max(op.finish for (v, _), op in work.items() if v == u) for u in order]
        expected = pytest.approx([time.worked(end) / time.per_unit - shop.origin for end in ends], abs=1e-6)
        found = finishes_in(shop, shop.durations[None], order, sky[None])[0]
        assert found.tolist() == expected, seed
        assert finishes_in(in_drawn_weather(shop, sky), shop.durations[None], order)[0].tolist() == expected
        delayed += (found > finishes_in(shop, shop.durations[None], order)[0] + 1e-6).any()
    assert delayed > 10


def test_the_ranker_prices_scenarios_nearly_as_exact_timing_does():
    errors = []
    for seed in range(0, 90, 3):
        document = random_weather(seed, 6)
        document["problem"].pop("penalties", None)
        for unit in document["problem"]["units"]:
            unit.pop("penalty_cap", None)
            unit["due_date"] = document["problem"]["calendar"]["start_date"]
        shop, order = laid_out(document), np.arange(6)
        if shop.under_way.any():
            continue  # The ranker takes such work as planned.
        skies = np.random.default_rng(seed).integers(1, 2**64, (32, len(shop.seasons)), np.uint64)
        runs = np.repeat(shop.durations[None], 32, axis=0)
        exact = finishes_in(shop, runs, order, skies)
        scale = choose_scale(shop, order, runs[0], skies[exact.max(axis=1).argmax()])
        land = filled_with(VectorScenarioRanker(shop, scale), runs, skies).landscape()
        advance(land, walk_from(order), 1, 0.5)
        ranked = land.crews.finish[np.argsort(land.sample.trial)].T / scale.ticks_per_time
        exact, open_units = finishes_in(shop, runs, land.sample.trial, skies), shop.durations.any(axis=1)
        errors += (abs(ranked - exact)[:, open_units] / exact.max()).ravel().tolist()
    assert len(errors) > 2000
    assert np.median(errors) < 0.001
    assert np.mean(errors) < 0.01


def walk_from(order):
    walk = new_walk(len(order), 0, np.random.default_rng(0))
    start_walk(walk, order, 1.0)
    return walk


@pytest.mark.parametrize("persistence", [0, 0.25, 0.7])
def test_lost_days_and_their_persistence_match_the_parameters(persistence):
    months = [12, 9.5, 14, 6, 4, 3, 3, 5, 4, 8, 15, 10]
    shop = laid_out(one_job(1, lost_days=months, persistence=persistence), days=400)
    keys = np.random.default_rng(1).integers(1, 2**64, (1500, 1), np.uint64)
    lost = 1 - np.array(
        [np.diff(clock_in(in_drawn_weather(shop, key), 0).reading(range(366))) for key in keys]
    )
    month = np.array([(date(2027, 1, 1) + timedelta(day)).month - 1 for day in range(365)])
    assert np.bincount(month, lost.mean(axis=0)) == pytest.approx(months, abs=0.45)
    usual = 1 - np.diff(clock_in(in_usual_weather(shop), 0).reading(range(366)))
    assert np.bincount(month, usual) == pytest.approx(months, abs=1e-6)
    surprise = lost - usual
    assert (surprise[:, 1:] * surprise[:, :-1]).mean() / surprise.var() == pytest.approx(
        persistence, abs=0.02
    )


def test_ten_days_of_work_take_as_long_as_the_negative_binomial_says():
    result = solved(one_job(10, lost_days=[31 / 4] * 12, persistence=0))
    assert result["makespan"]["nominal"] == 10
    assert result["makespan"]["expected"] == pytest.approx(10 / 0.75, abs=0.07)


def winter_site():
    """A is a day more urgent, but its work is indoors. B's is outdoors, and must be done before December."""
    units = [
        {"id": "A", "durations": [20, 0, 2], "due": 22, "weight": 1},
        {"id": "B", "durations": [20, 15, 0], "due": 56, "weight": 2},
    ]
    stages = [{"id": "workshop"}, {"id": "roof"}, {"id": "paint"}]
    return {
        "problem": {"calendar": {"start_date": "2027-10-11"}, "stages": stages, "units": units},
        "weather": [{"id": "frost", "stages": ["roof"], "lost_days": [26, 24, 4] + [0] * 8 + [26]}],
        "search": {"seed": 1, "threads": 1, "max_iterations": 50},
        "analysis": {"scenarios": 2000, "stability_samples": 3},
    }


def test_weather_moves_outdoor_work_out_of_winter():
    fair = solved(winter_site() | {"weather": []})
    assert (fair["permutation"], fair["penalty"]["expected"]) == (["A", "B"], 0)
    result = solved(winter_site())
    assert result["permutation"] == ["B", "A"]
    assert result["penalty"]["expected"] == pytest.approx(20, abs=0.1)
    assert result["baseline"]["penalty"]["nominal"] == 0 < 40 < result["baseline"]["penalty"]["expected"]
    assert ResultSchema().validate(result) == {}


def test_each_entry_is_a_driver_and_stops_all_its_stages_on_the_same_days():
    document = winter_site() | LISTED
    document["weather"].append({"id": "heat", "lost_days": [0] * 6 + [9] + [0] * 5})
    result = solved(document)
    savings = {(driver["kind"], driver["id"]): driver["expected_saving"] for driver in result["drivers"]}
    assert savings.pop(("weather", "frost")) == pytest.approx(result["penalty"]["expected"])
    assert savings == pytest.approx(dict.fromkeys(savings, 0)) and ("weather", "heat") in savings

    side_by_side = one_job(30)
    side_by_side["problem"]["stages"].append({"id": "T"})
    side_by_side["problem"]["units"] = [{"id": "A", "durations": [30, 0]}, {"id": "B", "durations": [0, 30]}]
    together = solved(side_by_side)
    assert together["makespan"]["expected"] == solved(one_job(30))["makespan"]["expected"] > 50


def test_the_search_finds_the_order_that_enumeration_finds_on_other_runs():
    for seed in range(6):
        rng = random.Random(seed)
        units = [
            {"id": str(n), "durations": [rng.randint(3, 25) for _ in range(3)], "due": rng.randint(50, 150)}
            | {"weight": rng.randint(1, 9)}
            for n in range(5)
        ]
        document = winter_site()
        document["problem"] |= {"units": units, "calendar": {"start_date": "2027-08-16"}}
        document["search"]["max_iterations"], document["analysis"] = (
            400,
            {"scenarios": 200, "stability_samples": 0},
        )
        shop = laid_out(document)
        skies = np.random.default_rng(seed).integers(1, 2**64, (500, 1), np.uint64)
        runs = np.repeat(shop.durations[None], len(skies), axis=0)
        costs = {
            order: (
                np.maximum(finishes_in(shop, runs, np.array(order), skies) - shop.due, 0) @ shop.weight
            ).mean()
            for order in permutations(range(5))
        }
        assert costs[tuple(map(int, solved(document)["permutation"]))] <= 1.02 * min(costs.values()) + 0.1, (
            seed
        )


def test_runs_that_outlast_the_first_tables_are_followed_to_their_end():
    """Only July has dry days, and few: some runs take many years."""
    document = one_job(
        2, start="2027-07-01", lost_days=[31, 29, 31, 30, 31, 30, 28, 31, 30, 31, 30, 31], persistence=0
    )
    request = load_request(document).request
    result = flowshop.solve(replace(request, analysis=replace(request.analysis, scenarios=600)))
    finish = date(2027, 7, 1) + timedelta(result.makespan.p95 - 1)
    assert (finish.year, finish.month) == (2028, 7)


@pytest.mark.parametrize(
    ("change", "code", "path"),
    [
        ({"lost_days": [3] * 11}, "wrong_length", "/weather/0/lost_days"),
        ({"lost_days": [3, 30] + [3] * 10}, "out_of_range", "/weather/0/lost_days/1"),
        ({"lost_days": [-1] + [3] * 11}, "out_of_range", "/weather/0/lost_days/0"),
        ({"lost_days": ["wet"] + [3] * 11}, "wrong_type", "/weather/0/lost_days/0"),
        (
            {"lost_days": [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]},
            "no_working_time",
            "/weather/0/lost_days",
        ),
        ({"persistence": 25}, "out_of_range", "/weather/0/persistence"),
        ({"stages": ["roof"]}, "unknown_id", "/weather/0/stages/0"),
    ],
)
def test_a_fault_names_its_place(change, code, path):
    with pytest.raises(InvalidRequest) as refusal:
        load_request(one_job(1, **change))
    assert [(fault.code, fault.path) for fault in refusal.value.faults] == [(code, path)]


def test_weather_needs_a_calendar_and_the_auto_algorithm():
    document = one_job(1) | {"search": {"algorithm": "reference", "objective": "nominal_penalty"}}
    del document["problem"]["calendar"]
    with pytest.raises(InvalidRequest) as refusal:
        load_request(document)
    assert [(fault.code, fault.path) for fault in refusal.value.faults] == [
        ("needs_calendar", "/weather"),
        ("unsupported", "/weather"),
    ]


@pytest.mark.parametrize(
    ("weather", "parts", "code"),
    [
        ({"lost_days": [0] * 12}, {}, "weather_without_effect"),
        ({"lost_days": [0.3] * 12}, {}, "weather_as_shares"),
        ({"persistence": 0.98}, {}, "weather_too_persistent"),
        ({}, {"search": {"objective": "makespan"}}, "weather_not_searched"),
        (
            {},
            {"uncertainty": {"model": "empirical", "levels": [0, 1], "quantiles": [1, 2]}},
            "weather_counted_twice",
        ),
    ],
)
def test_doubtful_weather_gets_a_warning(weather, parts, code):
    def codes(document):
        return {warning.code for warning in find_warnings(load_request(document).request)}

    assert codes(one_job(1, **weather) | parts) - codes(one_job(1)) == {code}
