"""Clocks, weather and the terms of penalties as arrays."""

import numpy as np

from flowshop.arrays import Records, Times
from flowshop.model import Penalties, Problem, Weather
from flowshop.model.dates import elapsed_of
from flowshop.model.horizon import Clocks
from flowshop.model.replanning import Fact, last_reported
from flowshop.solver.shop import PERIOD, SEASON, TERMS, Charging
from flowshop.time.calendar import SECONDS
from flowshop.time.clock import Clock
from flowshop.time.wall_clock import DAY
from flowshop.uncertainty.seasons import fresh_chances, months_of, usual_chances


def from_origin(clocks: Clocks, origin: float) -> Clocks:
    """The same clocks, set so that each shows 0 at the origin."""
    if clocks.project is None:
        return clocks
    stages = tuple(clock and clock.measured(origin, float(clock.reading(origin))) for clock in clocks.stages)
    return clocks._replace(project=clocks.project.measured(0.0, origin), stages=stages)


def lay_out_clocks(problem: Problem, clocks: Clocks, origin: float, rules: Records) -> Records:
    """Stages with the same calendar share their periods."""
    rules["lag_elapses"] = [stage.lag_elapses for stage in problem.stages]
    rules["now"] = [clocks.worked(at, (problem.now or 0.0) - origin) for at in range(len(rules))]
    tables, spans = [np.column_stack(clocks.project) if clocks.project else np.zeros((0, 3))], {}
    for index, (stage, clock) in enumerate(zip(problem.stages, clocks.stages, strict=True)):
        if clock and stage.calendar not in spans:
            first = sum(map(len, tables))
            spans[stage.calendar] = first, first + len(clock.opens)
            tables.append(np.column_stack(clock))
        rules["clock"][index], rules["clock_end"][index] = spans.get(stage.calendar, (0, 0))
    return np.concatenate(tables).ravel().view(PERIOD)


def charging_of(problem: Problem, clocks: Clocks) -> Charging:
    terms = problem.penalties or Penalties()
    charging = Charging(elapsed=terms.per != "working_time", whole=terms.part == "whole")
    if not (charging.elapsed and problem.calendar and clocks.project):
        return charging
    period = SECONDS[terms.per] / SECONDS[problem.calendar.time_unit]
    return charging._replace(period=period, rate=1 / (period * (clocks.project.share or 1.0)))


def terms_of(
    problem: Problem, facts: tuple[Fact, ...], elapsed: Clock | None, due: Times, origin: float
) -> Records:
    """`elapsed` is the project's clock, if elapsed time is charged."""
    terms = np.zeros(len(problem.units), TERMS)
    terms["due"], terms["reported"] = due, last_reported(facts, len(due))
    terms["cap"] = [np.inf if unit.penalty_cap is None else unit.penalty_cap for unit in problem.units]
    if elapsed and (calendar := problem.calendar):
        for index, unit in enumerate(problem.units):
            if unit.due is not None:
                terms["due"][index] = elapsed_of(unit, "due", calendar)
            if unit.progress and not any(unit.durations):
                # A finished unit may have ended outside working time, which its working-time finish cannot
                # show. Its due time is moved by the difference instead.
                ended = max(elapsed_of(report, "finish", calendar) for report in unit.progress)
                terms["due"][index] += elapsed.finish_at(unit.release - origin) - ended
    return terms


def lay_out_weather(
    problem: Problem, weather: tuple[Weather, ...], clocks: Clocks, origin: float, rules: Records
) -> tuple[Records, Times, int]:
    """The shop's `seasons`, `midnights` and `first_day`. `clocks` count from the origin."""
    calendar, project = problem.calendar, clocks.project
    if not weather or calendar is None or project is None:
        return np.zeros((0, 0), SEASON), np.zeros((0, 0)), 0
    # The tables begin a day early, since a time zone's offset moves midnight.
    first = int(project.finish_at((problem.now or 0.0) - origin) // calendar.per_day) - 1
    days = np.arange(first, max(clocks.days, first + 1) + 1)
    plain = project.reading(calendar.wall.elapsed(days.astype(float) * DAY) * calendar.per_day / DAY)
    midnights = np.array([clocks.worked(stage, plain) for stage in range(len(rules))])

    seasons, zero = np.zeros((len(weather), len(days) - 1), SEASON), calendar.wall.first_day
    for bit, (entry, season) in enumerate(zip(weather, seasons, strict=True)):
        rules["weather"] |= [
            (not entry.stages or stage.id in entry.stages) << bit for stage in problem.stages
        ]
        season["usual"] = usual_chances(entry, zero, days[:-1])
        season["after_dry"] = (1 - entry.persistence) * fresh_chances(entry)[months_of(zero, days[:-1])]
        season["after_lost"] = season["after_dry"] + entry.persistence
        season["after_dry"][0] = season["usual"][0]  # Nothing is known of the day before.
    return seasons, midnights, first
