"""No valid request meets a limit that the manual does not state."""

import json
from pathlib import Path

import pytest

from flowshop import InvalidRequest, Request
from flowshop.description import fields_of
from schemas.api.request_schema import WorkReportSchema
from schemas.decoding import decode_json
from schemas.limits import Limits
from tests.support.jobs import made_up_request

MANUAL = Path(__file__).parents[2] / "docs/operator/limits.md"


def fields_within(kind):
    for field in fields_of(kind).values():
        yield field
        if field.nested:
            yield from fields_within(field.kind)


def test_the_manual_has_the_fixed_limit_of_every_field():
    rows = MANUAL.read_text(encoding="utf-8").splitlines()
    # A list with an entry for each month has a length to keep, which is less than its limit.
    limited = [f for f in fields_within(Request) if isinstance(f.limit, int) and f.one_per != "month"]

    def is_stated(field):
        return any(f"`{field.key}`" in row and f"| {field.limit:,} " in row for row in rows)

    assert limited
    assert [(field.key, field.limit) for field in limited if not is_stated(field)] == []


def test_progress_on_every_operation_is_parsed_with_all_the_nulls_of_a_generated_client():
    request = made_up_request(1000, 100)
    report = dict.fromkeys(WorkReportSchema().fields) | {"start": 0, "finish": 1, "crew": 1}
    for unit in request["problem"]["units"]:
        unit["progress"] = [report | {"stage": stage["id"]} for stage in request["problem"]["stages"]]

    assert decode_json(json.dumps(request).encode()) == request


def test_too_much_json_is_told_its_size_and_the_limit():
    with pytest.raises(InvalidRequest) as refused:
        decode_json(b"[" + b"{}," * 2_000_000 + b"1]")

    [fault] = refused.value.faults
    assert fault.code == "over_limit"
    assert fault.message == "The JSON has 2,000,001 keys, objects and lists; the limit is 2,000,000."


def test_the_limit_on_json_makes_room_for_more_operations():
    assert Limits(operations=300_000).json_parts == Limits(units=3_000).json_parts == 6_000_000
    assert Limits(operations=10).json_parts == 2_000_000
