"""A job gets the lowest format that can hold it. tests/e2e/check_upgrade.py has real released workers."""

import copy
import json
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
import yaml

from schemas.api.request import load_request
from tests.support.jobs import TRIVIAL
from tests.support.random_requests import RequestMaker
from tests.support.released import RELEASES, released_file
from workers.connection import QUEUE, QUEUES
from workers.formats import FORMAT, lowest_format
from workers.housekeeping import sweep
from workers.metrics import render_metrics

LATER = {"problem": TRIVIAL["problem"] | {"passing": True}}  # Of format 2.
UNRELEASED = len(RELEASES) + 1
RAISE_FORMAT = (
    "Released workers would misread this request. Raise FORMAT in workers/formats.py, and record a store"
    " with `python -m tests.workers.record_format`. Leave the shapes of the released formats as they are."
)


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


def requests_of(openapi):
    schemas = yaml.safe_load(openapi)["components"]["schemas"]
    return list(samples(schemas["JobRequest"], schemas))


def test_all_that_the_first_release_accepts_is_format_1():
    documents = requests_of(released_file("openapi.yaml", RELEASES[0]))
    assert len(documents) > 100
    later = [document for document in documents if lowest_format(document) != 1]
    # The release fills in the working days, so it never stores a country without them.
    assert later == [{"problem": {"calendar": {"country": "text"}}}]


def test_all_that_the_second_release_accepts_is_format_2_at_most():
    documents = requests_of(released_file("openapi.yaml", RELEASES[1]))
    assert len(documents) > 200
    assert [document for document in documents if lowest_format(document) > 2] == []


def test_this_version_reads_the_format_of_all_that_its_api_describes():
    for document in requests_of((Path(__file__).parents[2] / "openapi.yaml").read_text(encoding="utf-8")):
        assert lowest_format(document) <= FORMAT, RAISE_FORMAT


def test_this_version_reads_the_format_of_random_requests_once_they_are_filled_in():
    formats = {lowest_format(load_request(RequestMaker(seed).request()).document) for seed in range(200)}
    assert 2 <= max(formats) <= FORMAT, RAISE_FORMAT


def test_filling_in_adds_nothing_that_the_second_release_lacks():
    for name in ("paint_shop", "shift_work", "two_gangs", "winter_site"):
        request = json.loads(released_file(f"examples/{name}.json", RELEASES[1]))
        assert lowest_format(load_request(request).document) == 2, name


@pytest.mark.parametrize("model", ["deterministic", "fuzzy", "pert", "lognormal", "erlang"])
def test_filling_in_defaults_adds_nothing_new(model):
    request = json.loads(released_file("examples/housing_estate.json")) | {"uncertainty": {"model": model}}
    request["problem"]["calendar"] = {"start_date": "2027-03-01"}
    request["risks"] = [{"id": "rain", "probability": 0.5, "low": 1, "high": 2}]
    assert lowest_format(load_request(request).document) == 1


@pytest.mark.parametrize(
    ("path", "value", "format"),
    [
        (["weather"], [], 2),
        (["problem", "passing"], True, 2),
        (["problem", "stages", 0, "crews"], 2, 2),
        (["problem", "units", 0, "family"], "villa", 2),
        (["uncertainty", "model"], "empirical", 2),
        (["added later"], True, UNRELEASED),
        (["weather"], {}, UNRELEASED),
        (["uncertainty", "cv"], 0.2, UNRELEASED),
        (["uncertainty", "correlation"], 0.2, UNRELEASED),
        (["search", "objective"], "penalty", UNRELEASED),
        (["problem", "stages", 0, "crews"], 33, UNRELEASED),
        (["problem", "stages", 0, "changeover"], {"times": [[0, -1]]}, UNRELEASED),
        (["problem", "stages", 0, "calendar"], {"country": "PL"}, UNRELEASED),
        (["problem", "stages", 0, "lag_after"], -1, UNRELEASED),
        (["problem", "stages", 0, "lag_after"], {"elapsed": 3}, UNRELEASED),
        (["problem", "units", 0, "durations"], [None], UNRELEASED),
        (["problem", "units", 0, "progress"], [{"stage": "S", "share": 0.5}], UNRELEASED),
        (["problem", "no_wait"], ["S"], UNRELEASED),
    ],
)
def test_any_new_key_word_type_or_range_needs_a_later_format(path, value, format):
    document = copy.deepcopy(load_request(TRIVIAL).document)
    assert lowest_format(document) == 1
    reduce(getitem, path[:-1], document)[path[-1]] = value
    assert lowest_format(document) == format


def test_a_request_that_no_release_knows_is_stored_only_in_a_format_that_they_leave_alone(
    store, redis_server
):
    document = TRIVIAL | {"added later": True}
    if FORMAT < UNRELEASED:
        with pytest.raises(ValueError, match="Raise `FORMAT`"):
            store.submit("erp", document)
        assert store.list("erp").jobs == []
    else:
        job = store.submit("erp", document)
        assert int(redis_server.client.hget(f"flowshop:job:{job.id}", "format")) == UNRELEASED


def test_a_job_is_stamped_and_keeps_its_place_in_the_queue(store, redis_server):
    client = redis_server.client
    jobs = [store.submit("erp", document).id for document in (TRIVIAL, LATER, TRIVIAL)]
    assert [int(client.hget(f"flowshop:job:{job_id}", "format")) for job_id in jobs] == [1, 2, 1]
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
    (message,) = client.lrange(QUEUES[1], 0, -1)
    assert job.id in message and not client.exists(QUEUE)


def test_the_oldest_job_that_waits_may_be_of_any_format(store, redis_server):
    store.submit("erp", TRIVIAL)
    redis_server.client.zincrby("flowshop:queued", -3_600_000, store.submit("erp", LATER).id)
    metrics = dict(line.split(" ", 1) for line in render_metrics(store).decode().splitlines())
    assert 3600 <= float(metrics["flowshop_oldest_queued_seconds"]) < 7200


@pytest.mark.parametrize(("country", "format"), [("PL", 1), ("DE-BY", 1), ("SA", 2), ("DE-AUGSBURG", 3)])
def test_a_country_that_older_workers_would_misread_is_kept_from_them(country, format):
    problem = {"stages": [{"id": "s"}], "units": [{"id": "u", "durations": [1]}]}
    calendar = {"start_date": "2027-03-01", "country": country}
    assert lowest_format(load_request({"problem": problem | {"calendar": calendar}}).document) == format
