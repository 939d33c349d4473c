"""From a problem to the arrays of its shop."""

import numpy as np

from flowshop.model import Problem, Weather
from flowshop.model.horizon import Clocks, clocks_of, no_clocks
from flowshop.model.replanning import Fact
from flowshop.solver.features import has_undeclared_fields, with_short_cuts
from flowshop.solver.layout import crews, time
from flowshop.solver.layout.time import lay_out_weather
from flowshop.solver.shop import RULE, Shop
from flowshop.time.clock import EDGE, EDGE_SHARE


def build_shop(
    problem: Problem,
    facts: tuple[Fact, ...] = (),
    clocks: Clocks | None = None,
    weather: tuple[Weather, ...] = (),
) -> Shop:
    """`problem` holds the work that remains, and `facts` the operations that have started."""
    units, stages = problem.units, problem.stages
    release = np.array([unit.release for unit in units], float)
    available = np.array([stage.available_from for stage in stages], float)
    due = np.array([np.inf if unit.due is None else unit.due for unit in units], float)
    origin = float(max(release.min(), available.min()))
    durations = np.array([unit.durations for unit in units], float)

    rules = np.zeros(len(stages), RULE)
    clocks = clocks or clocks_of(problem, weather=bool(weather))
    clocks = time.from_origin(clocks, origin) if problem.needs_clocks or weather else no_clocks(problem)
    periods = time.lay_out_clocks(problem, clocks, origin, rules)
    families, changeovers = crews.lay_out_changeovers(problem, rules)
    last_work, under_way = crews.lay_out_progress(facts, families, clocks, origin, rules)
    seasons, midnights, first_day = lay_out_weather(problem, weather, clocks, origin, rules)
    rules["undeclared"] = has_undeclared_fields(problem)

    # A finish can be off by one rounding for each addition on its path, and a due time by one of its own.
    dated = np.where(np.isfinite(due), due, origin)
    additions = len(units) * (2 if changeovers.size else 1) + 2 * len(stages)
    tolerance = np.finfo(float).eps * (additions * abs(dated - origin) + np.maximum(abs(dated), abs(origin)))
    rounding = float(np.finfo(float).eps * additions)
    if periods.size:  # A clock works with far larger times than it shows, and so rounds more.
        tolerance, rounding = tolerance + EDGE + EDGE_SHARE * abs(dated), rounding + 1e-11
    charging = time.charging_of(problem, clocks)
    shop = Shop(
        unit_count=len(units),
        stage_count=len(stages),
        durations=durations,
        release=release - origin,
        due=due - origin,
        tolerance=tolerance,
        weight=np.array([unit.weight for unit in units], float),
        available=np.array([clocks.worked(at, since) for at, since in enumerate(available - origin)]),
        lag=np.array([stage.lag_after for stage in stages], float),
        continuous=np.array([stage.continuous for stage in stages], bool),
        no_wait=bool(problem.no_wait),
        origin=origin,
        last_stage=np.where(durations > 0, np.arange(len(stages)), -1).max(axis=1),
        rules=rules,
        families=families,
        changeovers=changeovers,
        rounding=rounding,
        periods=periods,
        project_periods=0 if clocks.project is None else len(clocks.project.opens),
        charging=charging,
        terms=time.terms_of(
            problem, facts, clocks.project if charging.elapsed else None, due - origin, origin
        ),
        now=(problem.now or 0.0) - origin,
        last_work=last_work,
        under_way=under_way,
        seasons=seasons,
        midnights=midnights,
        first_day=first_day,
    )
    return with_short_cuts(shop)
