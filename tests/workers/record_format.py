"""Record what a real service stores, as the fixture of the current format.

Run `python -m tests.workers.record_format` once after raising `FORMAT`. Earlier fixtures stay as they are.
"""

import base64
import json
import tempfile
from contextlib import closing
from pathlib import Path

import redis

from schemas.examples import load_example
from tests.support.jobs import TRIVIAL, made_up_request
from tests.support.processes import family, kill
from tests.support.service import Service
from workers.formats import FORMAT

FOLDER = Path(__file__).parent / "formats"


def in_current_format(request):
    """With something that no earlier format can hold."""
    return request | {"priority": "high"}


def with_most_fields():
    request = load_example("winter_site") | {"search": {"seed": 1, "max_iterations": 100}}
    problem = request["problem"]
    problem["now_date"] = "2027-09-09"
    problem["stages"][0] |= {"lag_after": 2, "lag_counts": "elapsed"}
    problem["stages"][2] |= {
        "changeover": {"default": 1},
        "calendar": {"working_days": ["mon", "tue", "wed"]},
    }
    problem["units"][0] |= {"progress": [{"stage": "Groundwork", "start_date": "2027-09-08", "remaining": 1}]}
    problem["units"][1] |= {"family": "old", "penalty_cap": 9000}
    fitted = {"model": "empirical", "levels": [0.1, 0.5, 0.9], "quantiles": [0.8, 1, 1.6], "correlation": 0.1}
    return request | {"uncertainty": fitted}


FINISHED = in_current_format(with_most_fields())
RUNNING = in_current_format(made_up_request(30, 5, time_limit=3600))
QUEUED = in_current_format(TRIVIAL)


def dump(client, key):
    match client.type(key):
        case b"string":
            return {"base64": base64.b64encode(client.get(key)).decode()}
        case b"hash":
            fields = {name.decode(): value.decode() for name, value in client.hgetall(key).items()}
            return {"hash": fields | ({"worker": "host:1"} if "worker" in fields else {})}
        case b"zset":
            return {
                "zset": {name.decode(): score for name, score in client.zrange(key, 0, -1, withscores=True)}
            }
        case _:
            return {"list": [item.decode() for item in client.lrange(key, 0, -1)]}


def record(service):
    service.start_roles(workers=1)
    finished = service.submit(FINISHED, headers={"Idempotency-Key": "recorded"})["id"]
    result = service.result(finished)
    running = service.wait_searching(service.submit(RUNNING)["id"])["id"]
    kill(family(service.workers[0]))
    queued = service.submit(QUEUED)["id"]
    client = redis.Redis.from_url(service.redis_server.url)
    return {
        "posted": FINISHED,
        "job": service.wait(finished),
        "penalty": result["penalty"],
        "running": running,
        "queued": queued,
        "keys": {key.decode(): dump(client, key) for key in sorted(client.keys("flowshop:*"))},
    }


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Service(Path(folder), RETENTION_DAYS=36_500)) as service,
    ):
        recorded = record(service)
    with (FOLDER / f"{FORMAT}.json").open("x") as fixture:
        print(json.dumps(recorded, indent=1), file=fixture)
