"""Made-up requests, and a stand-in for the worker in tests of the store and the routes."""

import random

from flowshop import Progress
from workers.leases import Lease

TRIVIAL = {"problem": {"stages": [{"id": "S"}], "units": [{"id": "A", "durations": [3], "due": 1}]}}


def made_up_request(units, stages, **search):
    """Tight due dates, so that the search neither reaches a penalty of 0 nor proves an optimum."""
    draw = random.Random(units * 1000 + stages)
    return {
        "problem": {
            "stages": [{"id": f"S{stage}"} for stage in range(stages)],
            "units": [
                {
                    "id": f"U{unit}",
                    "durations": [draw.randint(1, 99) for _ in range(stages)],
                    "due": draw.randint(1, 30 * (units + stages)),
                    "weight": draw.randint(1, 9),
                }
                for unit in range(units)
            ],
        },
        "search": {"seed": 1, "threads": 1, **search},
        "analysis": {"scenarios": 200, "stability_samples": 0},
    }


HOUR_LONG = made_up_request(60, 10, time_limit=3600)


def claim_job(store, job_id):
    lease = Lease(store.connection, job_id, leaving=lambda: True)
    assert lease.claim()
    return lease


def finish_job(store, job_id, result):
    progress = Progress(1.0, 1, 0.0, tuple(result.get("permutation", ())))
    assert claim_job(store, job_id).succeed(result, progress)
