"""Weather as arrays by day."""

import numpy as np

from flowshop.arrays import Records, Times
from flowshop.model import Problem, Weather
from flowshop.model.horizon import Clocks
from flowshop.solver.shop import SEASON
from flowshop.time.wall_clock import DAY
from flowshop.uncertainty.seasons import fresh_chances, months_of, usual_chances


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
