"""A project under way: what has happened, and the problem that remains."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.model import Problem, Stage, Unit, WorkReport
from flowshop.model.dates import elapsed_of
from flowshop.model.horizon import Clocks, extend
from flowshop.time.clock import edge

OVERDUE_SHARE = 0.1  # Work under way that has used up its planned time is taken to need this share more.
_NO_TIME = 1e-300  # The duration of work under way with nothing left, since 0 would mean skipped work.


class Fact(NamedTuple):
    """An operation that has started. Units, stages and crews are indices."""

    unit: int
    stage: int
    start: float
    finish: float | None  # None while it is under way.
    remaining: float
    crew: int
    report: WorkReport | None  # None for work that only a later stage's report shows to be done.
    overdue: bool = False


class Outlook(NamedTuple):
    problem: Problem  # Finished work is skipped in it, and work under way lasts as long as what remains.
    facts: tuple[Fact, ...] = ()

    @property
    def under_way(self) -> list[Fact]:
        return [fact for fact in self.facts if fact.finish is None]


def outlook_of(problem: Problem) -> Outlook:
    """Split a problem into facts and remaining work. It must have plain times and no faults."""
    if (now := problem.now) is None:
        return Outlook(problem)
    clocks, _ = extend(problem, lambda _: (now, None))
    places = {stage.id: index for index, stage in enumerate(problem.stages)}
    by_unit = [list(_facts(unit, index, places, now, clocks)) for index, unit in enumerate(problem.units)]
    facts = _with_crews(problem, [fact for own in by_unit for fact in own])
    begun = {fact.stage for fact in facts}
    # A continuous crew that is on site cannot arrive later any more, so it works on as early as it can.
    stages = tuple(
        replace(
            stage,
            available_from=max(stage.available_from, now),
            continuous=stage.continuous and at not in begun,
        )
        for at, stage in enumerate(problem.stages)
    )
    units = tuple(_rest(problem, unit, own, now) for unit, own in zip(problem.units, by_unit, strict=True))
    return Outlook(replace(problem, stages=stages, units=units), facts)


def last_reported(facts: tuple[Fact, ...], units: int) -> Order:
    """[unit]: the last stage at which it has started; −1 if none."""
    stages = np.full(units, -1)
    for fact in facts:
        stages[fact.unit] = max(stages[fact.unit], fact.stage)
    return stages


def _facts(unit: Unit, index: int, places: dict[str, int], now: float, clocks: Clocks) -> Iterator[Fact]:
    passed = 0
    for report in sorted(unit.progress, key=lambda report: places[report.stage]):
        stage, start = places[report.stage], report.start or 0.0
        yield from (
            Fact(index, at, start, start, 0.0, 0, None) for at in range(passed, stage) if unit.durations[at]
        )
        passed, remaining, overdue = stage + 1, report.remaining or 0.0, False
        if report.finish is None and report.remaining is None:
            remaining = unit.durations[stage] - float(clocks.worked(stage, now) - clocks.worked(stage, start))
            if overdue := remaining <= edge(now):
                remaining = OVERDUE_SHARE * unit.durations[stage]
        yield Fact(index, stage, start, report.finish, remaining, (report.crew or 0) - 1, report, overdue)


def _with_crews(problem: Problem, facts: list[Fact]) -> tuple[Fact, ...]:
    """The facts in order of start. Work without a reported crew goes to the one that was free longest."""
    free = [np.full(stage.crews, -np.inf) for stage in problem.stages]
    claimed = {(fact.stage, fact.crew) for fact in facts if fact.finish is None}
    found = []
    for fact in sorted(facts, key=lambda fact: fact.start):
        crews = free[fact.stage]
        if fact.crew < 0:
            taken = [fact.finish is None and (fact.stage, crew) in claimed for crew in range(len(crews))]
            fact = fact._replace(crew=int(np.where(taken, np.inf, crews).argmin()))
        if fact.report and fact.crew < len(crews):  # Finished work may be that of a crew which has left.
            crews[fact.crew] = max(crews[fact.crew], np.inf if fact.finish is None else fact.finish)
        found.append(fact)
    return tuple(found)


def _rest(problem: Problem, unit: Unit, facts: list[Fact], now: float) -> Unit:
    if not facts:
        return replace(unit, release=max(unit.release, now)) if any(unit.durations) else unit
    durations, last = list(unit.durations), facts[-1]
    for fact in facts:
        durations[fact.stage] = max(fact.remaining, _NO_TIME) if fact.finish is None else 0.0
    release = now if any(durations) else max(fact.finish or 0.0 for fact in facts)
    if last.report and last.finish is not None and any(durations[last.stage :]):
        release = max(now, _end_of_lag(problem, problem.stages[last.stage], last.report))

    def scaled(spread: tuple[float, ...] | None, unplanned: float = 1.0) -> tuple[float, ...] | None:
        rows = zip(spread or (), durations, unit.durations, strict=False)
        return spread and tuple(
            own * (left / planned) if planned else unplanned * left for own, left, planned in rows
        )

    return replace(
        unit,
        durations=tuple(durations),
        release=release,
        optimistic=scaled(unit.optimistic),
        pessimistic=scaled(unit.pessimistic),
        std_devs=scaled(unit.std_devs, unplanned=0.0),
    )


def _end_of_lag(problem: Problem, stage: Stage, report: WorkReport) -> float:
    if problem.calendar is None or not stage.lag_elapses:
        return (report.finish or 0.0) + stage.lag_after
    end = elapsed_of(report, "finish", problem.calendar) + stage.lag_after
    return float(problem.calendar.clock_around(elapsed=end).reading(end))
