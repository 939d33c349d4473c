"""Through HTTP and a real worker, with default settings."""

import pytest

from tests.support.jobs import HOUR_LONG, TRIVIAL


@pytest.mark.parametrize(
    ("uncertainty", "listed", "bound"),
    [({"model": "normal", "cv": 0.2}, 1125.7, 1), ({"model": "erlang"}, 1239.0, 11)],
    ids=["normal", "erlang"],
)
def test_the_housing_estate_gives_the_known_answers(service, uncertainty, listed, bound):
    # At the default 10,000 runs the Erlang figure, 10.4, has a standard error of 0.4.
    analysis = {"scenarios": 200_000, "stability_samples": 0}
    document = service.get("/v1/examples/housing_estate").json()
    result = service.solve(
        document | {"uncertainty": uncertainty, "search": {"seed": 1}, "analysis": analysis}
    )

    assert result["baseline"]["penalty"]["nominal"] == 1062
    assert result["baseline"]["penalty"]["expected"] == pytest.approx(listed, abs=2)
    assert result["penalty"]["expected"] < bound


def test_an_hour_long_job_does_not_block_a_short_one(service):
    long = service.wait_searching(service.submit(HOUR_LONG)["id"])
    try:
        assert [service.solve(TRIVIAL)["penalty"]["nominal"] for _ in range(3)] == [2, 2, 2]
        assert sorted(long["progress"]["best_permutation"]) == sorted(f"U{unit}" for unit in range(60))
    finally:
        service.stop_and_check(long)
