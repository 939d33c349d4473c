"""Calendars, penalties and progress once more, by walking through time a minute or a day at a step.

It reads the JSON request itself, and shares nothing with the engine. All durations are whole steps.
"""

import math
from datetime import UTC, date, datetime, timedelta
from functools import cache
from itertools import pairwise
from types import SimpleNamespace
from zoneinfo import ZoneInfo

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
PERIODS = {"hour": timedelta(hours=1), "day": timedelta(1), "week": timedelta(7)}


def _closed(calendar, day):
    return any(
        closure["from"] <= day.isoformat() <= closure["to"] for closure in calendar.get("closures", ())
    )


def _shift_days(hours, wall):
    """The days whose working hours hold this time."""
    for shift in hours:
        start, end = (
            timedelta(hours=int(shift[key][:2]), minutes=int(shift[key][3:])) for key in ("from", "to")
        )
        for day in (wall.date(), wall.date() - timedelta(1)):
            since = wall - datetime.combine(day, datetime.min.time())
            if start <= since < end + timedelta(end <= start) and WEEKDAYS[day.weekday()] in shift.get(
                "days", WEEKDAYS
            ):
                yield day


class Time:
    """Steps are numbered from the midnight with which the start date begins."""

    def __init__(self, problem):
        self.calendar, self.stages = problem["calendar"], problem["stages"]
        self.zone = ZoneInfo(self.calendar["time_zone"]) if "time_zone" in self.calendar else None
        self.in_days = "time_unit" not in self.calendar
        self.step = timedelta(1) if self.in_days else timedelta(minutes=1)
        self.per_unit = 60 if self.calendar.get("time_unit") == "hour" else 1
        self.first_day = date.fromisoformat(self.calendar["start_date"])
        self.zero = (
            datetime.fromisoformat(self.calendar["start_date"])
            .replace(tzinfo=self.zone or UTC)
            .astimezone(UTC)
        )
        self._walls, self._counts = [], {}
        self.works = cache(self._works)

    def moment(self, step):
        moment = self.zero + step * self.step
        return moment.astimezone(self.zone) if self.zone else moment.replace(tzinfo=None)

    def step_of(self, text, end=False):
        moment = datetime.fromisoformat(text) + timedelta(end and "T" not in text)
        moment = moment if moment.tzinfo and self.zone else moment.replace(tzinfo=self.zone or UTC)
        return (moment.astimezone(UTC) - self.zero) // self.step

    def _wall(self, step):
        """The latest time that the wall clock has shown, so that no shift begins or ends twice."""
        while len(self._walls) <= step:
            self._walls.append(max([self.moment(len(self._walls)).replace(tzinfo=None), *self._walls[-1:]]))
        return self._walls[step]

    def _works(self, step, s=None):
        wall, calendar = self._wall(step), self.calendar
        days = [
            day
            for day in _shift_days(calendar.get("working_hours", [{"from": "00:00", "to": "24:00"}]), wall)
            if day >= self.first_day
            and (
                day.isoformat() in calendar.get("extra_working_days", ())
                or not (
                    WEEKDAYS[day.weekday()] not in calendar["working_days"]
                    or day.isoformat() in calendar.get("holidays", ())
                    or _closed(calendar, day)
                )
            )
        ]
        if s is None or not days:
            return bool(days)
        own = self.stages[s].get("calendar", {})
        days = _shift_days(own["working_hours"], wall) if "working_hours" in own else days
        return any(
            WEEKDAYS[day.weekday()] in own.get("working_days", WEEKDAYS) and not _closed(own, day)
            for day in days
        )

    def worked(self, step, s=None):
        """The working steps before this one."""
        counts = self._counts.setdefault(s, [0])
        while len(counts) <= step:
            counts.append(counts[-1] + (self.works(len(counts) - 1) and self.works(len(counts) - 1, s)))
        return counts[step]

    def steps(self, time):
        return round(time * self.per_unit)


def _changeover(stage, before, after):
    return stage.get("changeover", {}).get("default", 0) if before not in (None, after) else 0


def _walk(problem, time, arrivals):
    stages, units = problem["stages"], problem["units"]
    ids = [stage["id"] for stage in stages]
    passing = problem.get("passing", any(stage.get("crews", 1) > 1 for stage in stages))
    now = time.step_of(problem["now_date"]) if "now_date" in problem else 0
    family = [unit.get("family", unit["id"]) for unit in units]
    crews = [
        [SimpleNamespace(since=-1, family=None, jobs=[]) for _ in range(stage.get("crews", 1))]
        for stage in stages
    ]
    work, todo, lags = {}, [], {}  # A lag is [its stage, the steps left].

    for u, unit in enumerate(units):
        reports = {ids.index(report["stage"]): report for report in unit.get("progress", ())}
        last = max(reports, default=-1)
        todo.append([s for s, duration in enumerate(unit["durations"]) if duration and s > last])
        for s, report in reports.items():
            op = work[u, s] = SimpleNamespace(
                start=time.step_of(report["start_date"]), finish=None, crew=report["crew"]
            )
            op.unit, op.changing, op.lags = u, 0, s == last
            if "finish_date" in report:
                op.finish = time.step_of(report["finish_date"], end=True)
            else:
                left = time.steps(unit["durations"][s]) - (time.worked(now, s) - time.worked(op.start, s))
                op.left = time.steps(report["remaining"]) if "remaining" in report else left
                crews[s][op.crew - 1].jobs.append(op)
        if last >= 0 and (finish := work[u, last].finish) is not None:
            elapsed = stages[last].get("lag_counts") == "elapsed"
            passed = now - finish if elapsed else time.worked(now) - time.worked(finish)
            lags[u] = [last, time.steps(stages[last].get("lag_after", 0)) - passed]
    for (u, s), op in sorted(work.items(), key=lambda item: item[1].finish or 0):
        if op.finish is not None:
            crews[s][op.crew - 1].since, crews[s][op.crew - 1].family = time.worked(op.finish, s), family[u]
    releases = [
        time.step_of(unit["release_date"]) if "release_date" in unit and "progress" not in unit else 0
        for unit in units
    ]

    def is_ready(u, s, step):
        earlier = all(
            op.finish is not None and op.finish <= step for (v, at), op in work.items() if v == u and at < s
        )
        return earlier and todo[u][:1] == [s] and lags.get(u, (0, 0))[1] <= 0 and step >= releases[u]

    def take(s, step):
        idle = [(number, crew) for number, crew in enumerate(crews[s], 1) if not crew.jobs]
        listed = [u for u in range(len(units)) if s in todo[u] and (u, s) not in work]
        for u in [u for u in listed if not (passing and s) or is_ready(u, s, step)][: bool(idle)]:
            changing, _, number = min(
                (time.steps(_changeover(stages[s], crew.family, family[u])), crew.since, n)
                for n, crew in idle
            )
            op = work[u, s] = SimpleNamespace(
                unit=u, start=None, finish=None, crew=number, changing=changing, lags=True
            )
            op.left = time.steps(units[u]["durations"][s])
            crews[s][number - 1].jobs.append(op)
            return True
        return False

    step = now
    while any(todo) or any(op.finish is None for op in work.values()):
        ended = []
        for s in range(len(stages)) if time.works(step) else ():
            if not time.works(step, s):
                continue
            while step >= arrivals[s] and take(s, step):
                pass
            for crew, op in [(each, job) for each in crews[s] for job in each.jobs]:
                if op.changing:
                    op.changing -= 1
                    continue
                if op.start is None and is_ready(op.unit, s, step):
                    op.start = step
                    todo[op.unit].pop(0)
                op.left -= op.start is not None
                if not op.left:
                    op.finish, crew.since, crew.family = step + 1, time.worked(step + 1, s), family[op.unit]
                    crew.jobs.remove(op)
                    ended += [(op.unit, s)] * op.lags
        for lag in lags.values():
            lag[1] -= stages[lag[0]].get("lag_counts") == "elapsed" or time.works(step)
        lags.update({u: [s, time.steps(stages[s].get("lag_after", 0))] for u, s in ended})
        step += 1
    return work


def schedule(problem, time):
    """The listed order's operations by (unit, stage), with `start` and `finish` as steps."""
    stages = problem["stages"]
    arrivals = [
        time.step_of(stage["available_from_date"]) if "available_from_date" in stage else 0
        for stage in stages
    ]
    work = _walk(problem, time, arrivals)
    order = [stage["id"] for stage in stages]
    begun = {
        s
        for unit in problem["units"]
        for report in unit.get("progress", ())
        for s in range(order.index(report["stage"]) + 1)
        if unit["durations"][s] or order[s] == report["stage"]
    }
    for s in (s for s, stage in enumerate(stages) if stage.get("continuous") and s not in begun):
        line = sorted((op.start, op.finish) for (_, at), op in work.items() if at == s)
        idle = sum(time.worked(after[0], s) - time.worked(before[1], s) for before, after in pairwise(line))
        if idle:
            arrivals[s] = line[0][0]
            while time.worked(arrivals[s], s) < time.worked(line[0][0], s) + idle:
                arrivals[s] += 1
            work = _walk(problem, time, arrivals)
    return work


def cost(problem, time, unit, finish):
    """Its tardiness and its penalty."""
    if "due_date" not in unit:
        return 0, 0
    terms, due = problem.get("penalties", {}), time.step_of(unit["due_date"], end=True)
    periods = tardiness = max(time.worked(finish) - time.worked(due), 0) / time.per_unit
    if terms.get("per", "working_time") != "working_time":
        periods = max(finish - due, 0) * time.step / PERIODS[terms["per"]]
    periods = math.ceil(periods) if terms.get("part") == "whole" else periods
    return tardiness, min(unit["weight"] * periods, unit.get("penalty_cap", math.inf))
