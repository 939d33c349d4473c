"""A job gets the lowest format that can hold it. tests/e2e/check_upgrade.py has real released workers."""

import copy
import json
from functools import reduce
from operator import getitem

import pytest
import yaml

from schemas.api.request import load_request
from tests.support.jobs import TRIVIAL
from tests.support.released import released_file
from workers.connection import QUEUE, QUEUES
from workers.formats import FORMAT, lowest_format
from workers.housekeeping import sweep
from workers.metrics import render_metrics

LATER = TRIVIAL | {"added later": True}


def samples(schema, schemas):
    """Values that between them use every key, word and bound of an OpenAPI schema."""
    if "$ref" in schema:
        yield from samples(schemas[schema["$ref"].rpartition("/")[2]], schemas)
    elif parts := schema.get("oneOf") or schema.get("anyOf") or schema.get("allOf"):
        yield from (sample for part in parts for sample in samples(part, schemas))
    elif "enum" in schema:
        yield from schema["enum"]
    elif schema["type"] == "object":
        named = {"model": schema["properties"]["model"]["enum"][0]} if "model" in schema["properties"] else {}
        for key, inner in schema["properties"].items():
            yield from (named | {key: sample} for sample in samples(inner, schemas))
    elif schema["type"] == "array":
        yield from ([sample] for sample in samples(schema["items"], schemas))
    elif schema["type"] in ("number", "integer"):
        yield from (schema.get("minimum", -1e12), schema.get("maximum", 1e12))
    else:
        yield {"string": "text", "boolean": True}[schema["type"]]


def test_all_that_the_release_accepts_is_format_1():
    schemas = yaml.safe_load(released_file("openapi.yaml"))["components"]["schemas"]
    documents = list(samples(schemas["JobRequest"], schemas))
    assert len(documents) > 100
    later = [document for document in documents if lowest_format(document) != 1]
    # The release fills in the working days, so it never stores a country without them.
    assert later == [{"problem": {"calendar": {"country": "text"}}}]


@pytest.mark.parametrize("model", ["deterministic", "fuzzy", "pert", "lognormal", "erlang"])
def test_filling_in_defaults_adds_nothing_new(model):
    request = json.loads(released_file("examples/housing_estate.json")) | {"uncertainty": {"model": model}}
    request["problem"]["calendar"] = {"start_date": "2027-03-01"}
    request["risks"] = [{"id": "rain", "probability": 0.5, "low": 1, "high": 2}]
    assert lowest_format(load_request(request).document) == 1


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (["weather"], {}),
        (["problem", "passing"], True),
        (["problem", "stages", 0, "crews"], 2),
        (["problem", "units", 0, "family"], "villa"),
        (["uncertainty", "model"], "empirical"),
        (["uncertainty", "cv"], 0.2),
        (["search", "objective"], "penalty"),
        (["problem", "stages", 0, "lag_after"], -1),
        (["problem", "stages", 0, "lag_after"], {"elapsed": 3}),
        (["problem", "units", 0, "durations"], [None]),
        (["problem", "no_wait"], ["S"]),
    ],
)
def test_any_new_key_word_type_or_range_needs_the_current_format(path, value):
    document = copy.deepcopy(load_request(TRIVIAL).document)
    assert lowest_format(document) == 1
    reduce(getitem, path[:-1], document)[path[-1]] = value
    assert lowest_format(document) == FORMAT > 1


def test_a_job_is_stamped_and_keeps_its_place_in_the_queue(store, redis_server):
    client = redis_server.client
    jobs = [store.submit("erp", document).id for document in (TRIVIAL, LATER, TRIVIAL)]
    assert [int(client.hget(f"flowshop:job:{job_id}", "format")) for job_id in jobs] == [1, FORMAT, 1]
    assert [json.loads(message)["headers"]["id"] for message in client.rpop(QUEUE, 3)] == jobs


def test_a_later_jobs_message_is_sent_again_only_by_and_to_workers_that_can_solve_it(store, redis_server):
    client = redis_server.client
    job = store.submit("erp", LATER)
    client.delete(QUEUE)
    client.hset(f"flowshop:job:{job.id}", "queued_at", 0)
    # What the sweep of format 1 looks at.
    assert client.zrangebyscore("flowshop:queued", "-inf", (client.time()[0] + 1) * 1000) == []

    for _ in range(2):
        sweep(store.connection)
    (message,) = client.lrange(QUEUES[-1], 0, -1)
    assert job.id in message and not client.exists(QUEUE)


def test_the_oldest_job_that_waits_may_be_of_any_format(store, redis_server):
    store.submit("erp", TRIVIAL)
    redis_server.client.zincrby("flowshop:queued", -3_600_000, store.submit("erp", LATER).id)
    metrics = dict(line.split(" ", 1) for line in render_metrics(store).decode().splitlines())
    assert 3600 <= float(metrics["flowshop_oldest_queued_seconds"]) < 7200


@pytest.mark.parametrize(("country", "format"), [("PL", 1), ("SA", 2)])
def test_a_country_with_another_weekend_is_kept_from_older_workers(country, format):
    problem = {"stages": [{"id": "s"}], "units": [{"id": "u", "durations": [1]}]}
    calendar = {"start_date": "2027-03-01", "country": country}
    assert lowest_format(load_request({"problem": problem | {"calendar": calendar}}).document) == format
