"""Seeded, made-up JSON requests with calendars, terms of penalties and progress."""

import random
from datetime import date, datetime, timedelta

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
# Shortly before the clocks go forward, and back. Lord Howe changes by half an hour, Santiago at midnight.
STARTS = [
    ("Europe/Berlin", "2027-03-27"),
    ("Europe/Berlin", "2027-10-30"),
    ("America/New_York", "2027-03-12"),
    ("America/New_York", "2027-11-06"),
    ("Australia/Lord_Howe", "2027-04-03"),
    ("America/Santiago", "2027-09-04"),
    (None, "2027-03-04"),
]
HOURS = [
    [("06:00", "22:00")],
    [("22:00", "06:00")],
    [("08:00", "12:20"), ("13:00", "16:40")],
    [("06:00", "14:00"), ("14:00", "22:00"), ("22:00", "06:00")],
    [("00:00", "24:00")],
    [("18:00", "02:30")],
    [("02:15", "11:00")],
]
LISTED = {"search": {"algorithm": "none", "seed": 1}, "analysis": {"stability_samples": 0}}


class Maker:
    def __init__(self, seed):
        self.rng, self.unit = random.Random(seed), ("day", "minute", "hour")[seed % 3]
        self.zone, start = STARTS[seed // 3 % len(STARTS)]
        self.start, self.span = date.fromisoformat(start), 40 if self.unit == "day" else 3

    def maybe(self, chance, **fields):
        return fields if self.rng.random() < chance else {}

    def time(self, size=1):
        """In hours these are thirds, which no float holds."""
        steps = self.rng.randint(1, 6 * size)
        return {"day": steps, "minute": steps * 40, "hour": steps * 2 / 3}[self.unit]

    def day(self, share=1.0):
        return (self.start + timedelta(self.rng.randint(0, int(self.span * share)))).isoformat()

    def moment(self, share=1.0):
        if self.unit == "day" or self.rng.random() < 0.2:
            return self.day(share)
        return f"{self.day(share)}T{self.rng.randint(4, 22):02}:{self.rng.choice((0, 20, 40)):02}:00"

    def days(self, fewest):
        return self.rng.sample(WEEKDAYS, self.rng.randint(fewest, 7))

    def closures(self):
        first = self.day()
        last = date.fromisoformat(first) + timedelta(self.rng.randint(0, self.span // 3))
        return [{"from": first, "to": last.isoformat()}]

    def calendar(self):
        calendar = {"start_date": self.start.isoformat(), "working_days": self.days(5)}
        calendar |= self.maybe(0.3, holidays=[self.day()]) | self.maybe(0.3, closures=self.closures())
        calendar |= self.maybe(0.3, extra_working_days=[self.day(), self.day()])
        if self.unit != "day":
            hours = [{"from": start, "to": end} for start, end in self.rng.choice(HOURS)]
            hours[-1] |= self.maybe(0.5 * (len(hours) > 1), days=self.days(3))
            calendar |= {"time_unit": self.unit, "working_hours": hours} | self.maybe(
                bool(self.zone), time_zone=self.zone
            )
        return calendar

    def stage(self, index, no_wait):
        stage = {"id": f"S{index}"} | self.maybe(0.5, lag_after=self.time(2))
        stage |= self.maybe(0.2, available_from_date=self.moment(0.3))
        if not no_wait:
            own = self.maybe(0.6, working_days=self.days(4)) | self.maybe(0.4, closures=self.closures())
            own |= self.maybe(0.4 * (self.unit != "day"), working_hours=[{"from": "21:00", "to": "11:20"}])
            stage |= self.maybe(0.5, calendar=own) | self.maybe(0.5, lag_counts="elapsed")
            if self.rng.random() < 0.25:
                return stage | {"continuous": True}
        return (
            stage
            | {"crews": self.rng.choice((1, 1, 2))}
            | self.maybe(0.3, changeover={"default": self.time()})
        )

    def problem(self, units, no_wait=False):
        stages = [self.stage(index, no_wait) for index in range(self.rng.randint(1, 3))]
        listed = [
            {
                "id": f"U{index}",
                "durations": [
                    self.time() * (self.rng.random() < 0.85 or not at)
                    for at in self.rng.sample(range(len(stages)), len(stages))
                ],
            }
            | {"weight": self.rng.randint(0, 9), "family": self.rng.choice("ab")}
            | self.maybe(0.9, due_date=self.moment(0.6))
            | self.maybe(0.3, release_date=self.moment(0.3))
            | self.maybe(0.3, penalty_cap=self.rng.randint(0, 60))
            for index in range(units)
        ]
        terms = {
            "per": self.rng.choice(("working_time", "hour", "day", "week")),
            "part": self.rng.choice(("pro_rata", "whole")),
        }
        problem = {"calendar": self.calendar(), "stages": stages, "units": listed} | self.maybe(
            0.7, penalties=terms
        )
        problem |= self.maybe(0.4, passing=self.rng.random() < 0.5)
        return problem | ({"no_wait": True, "passing": False} if no_wait else {})

    def add_progress(self, problem):
        """Reports that no plan would allow: on days off, overlapping, and with stages left out."""
        now = self.start + timedelta(self.span // 2 + 1)
        problem["now_date"] = now.isoformat() + "T09:20:00" * (self.unit != "day")
        busy = set()
        for unit in problem["units"][: self.rng.randint(1, 3)]:
            for stage in problem["stages"][: self.rng.randint(1, 3)]:
                start, finish = sorted((self.moment(0.5), self.moment(0.5)), key=datetime.fromisoformat)
                crew = self.rng.randint(1, stage.get("crews", 1))
                report = {"stage": stage["id"], "start_date": start, "crew": crew}
                if self.rng.random() < 0.35 and (stage["id"], crew) not in busy:
                    busy.add((stage["id"], crew))
                    report["remaining"] = self.time()
                else:
                    report["finish_date"] = finish
                if self.rng.random() < 0.8:
                    unit.setdefault("progress", []).append(report)
        return problem
