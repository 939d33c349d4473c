"""Made-up plans over all features, and where MPXJ's dates for them depart from the result's.

    python -m tests.support.exported_plans 3000

compares that many, which is more than the test suite has time for.
"""

import json
import sys
from contextlib import closing
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import flowshop
from schemas.api.request import load_request
from schemas.api.result import dump_result
from schemas.exports.ms_project import schedule_xml
from schemas.exports.solved_job import stored_job
from tests.support.mpxj_reader import Mpxj
from tests.support.random_calendars import LISTED, Maker
from tests.support.random_problems import random_crews_request

TICK = timedelta(seconds=6)


def solved(request):
    """The filled-in request and the result, as the store holds them."""
    submission = load_request(LISTED | request | {"analysis": {"scenarios": 2, "stability_samples": 0}})
    result = dump_result(flowshop.solve(submission.request), submission.request)
    return json.loads(json.dumps([submission.document, result]))


def made_up_problem(seed):
    """In turn: calendars, the same with progress, crews with decimals, and those replanned."""
    maker, kind = Maker(seed // 4), seed % 4
    if kind < 2:
        problem = maker.problem(5, no_wait=seed % 7 == 0)
        return maker.add_progress(problem) if kind else problem
    request = random_crews_request(seed // 4, grain=maker.rng.choice((0.7, 0.13)))
    problem = json.loads(json.dumps(asdict(request.problem)))
    problem["calendar"] = maker.calendar() | maker.maybe(0.3, country=maker.rng.choice(("PL", "CN", "IL")))
    if maker.unit != "day":
        problem["calendar"] |= maker.maybe(0.3, start_at=f"{maker.start}T10:10")
    for stage in problem["stages"] * (not problem["no_wait"]):
        own = maker.stage(0, no_wait=False)
        stage |= {key: own[key] for key in ("calendar", "lag_counts") if key in own}
        if stage["lag_counts"] == "elapsed":  # MPXJ drops the seconds of such a lag.
            stage["lag_after"] = round(stage["lag_after"] * 4) / 4 if maker.unit != "minute" else 7
    return _replanned(problem, maker.rng) if kind == 3 else problem


def _replanned(problem, rng):
    """Part of the way through, with reports in plain times that are somewhat off the plan."""
    _, result = solved({"problem": problem})
    now = round(result["makespan"]["nominal"] * rng.random(), 1)
    given, early = {unit["id"]: unit for unit in problem["units"]}, rng.choice((0, 0, 3))
    for unit in result["units"]:
        for operation in (each for each in unit["operations"] if each["start"] < now):
            report = {"stage": operation["stage"], "start": operation["start"] - early}
            if operation["finish"] <= now and rng.random() < 0.9:
                report["finish"] = operation["finish"]
            elif rng.random() < 0.5:
                report["remaining"] = rng.choice((0.5, 4))
            given[unit["id"]]["progress"].append(report | {"crew": rng.choice((1, operation.get("crew")))})
    return problem | {"now": now}


def expected_moment(record, field, zone):
    """A day runs from 08:00 to 17:00 with an hour's break at noon."""
    if f"{field}_at" in record:
        moment = datetime.fromisoformat(record[f"{field}_at"])
        while zone and moment.astimezone(UTC).astimezone(zone).fold:  # The file's clock stands still.
            moment = moment.replace(second=0) + timedelta(minutes=1)
        if zone and field == "finish":  # Work that ends as the clocks go forward ends by the old time.
            moment = (moment - timedelta(seconds=1)).astimezone(zone) + timedelta(seconds=1)
        return moment.replace(tzinfo=None)
    hours = round(record[field] % 1 * 8, 6) % 8 or 8 * (field != "start")
    hours += hours >= 4 if field == "start" else hours > 4
    return datetime.fromisoformat(record[f"{field}_date"]) + timedelta(hours=8 + hours)


def departures(document, result, tasks):
    """From the result's dates, and from those that the file had stored."""
    zone_name = document["problem"]["calendar"].get("time_zone")
    zone, found = zone_name and ZoneInfo(zone_name), []
    for unit in result["units"]:
        for operation in unit["operations"]:
            name = f"{unit['id']}: {operation['stage']}"
            start, finish = (expected_moment(operation, field, zone) for field in ("start", "finish"))
            if operation["start"] == operation["finish"] and not tasks[name]["crews"]:
                finish = start
            for field, ours in (("start", start), ("finish", max(start, finish))):
                if abs(datetime.fromisoformat(tasks[name][field]) - ours) > TICK / 2:
                    found.append((name, field, tasks[name][field], ours.isoformat()))
    for name, task in tasks.items():
        if task["stored"] != [task["start"], task["finish"]]:
            found.append((name, "stored", [task["start"], task["finish"]], task["stored"]))
    return found


def compare(mpxj, seeds):
    """Each seed whose problem is valid, with its count of tasks and its departures."""
    for seed in seeds:
        try:
            document, result = solved({"problem": made_up_problem(seed)})
        except flowshop.InvalidRequest:
            continue
        tasks = mpxj.schedule(schedule_xml(stored_job(document, result)))
        yield seed, len(tasks), departures(document, result, tasks)


if __name__ == "__main__":
    with closing(Mpxj()) as reader:
        compared = list(compare(reader, range(int(sys.argv[1]))))
    for seed, _, found in compared:
        if found:
            print(f"Seed {seed}: {found[0]} and {len(found) - 1} more")
    differing = sum(bool(found) for *_, found in compared)
    print(f"{differing} of {len(compared)} plans differ ({sum(count for _, count, _ in compared)} tasks).")
