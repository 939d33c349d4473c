"""Every route and the planner page with 10,000 units × 10 stages, the most that the default limits allow.

    python -m benchmarks.largest

Starts a service on loopback, and polls it during each request.
"""

import json
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

import requests
from playwright.sync_api import Page, expect

from benchmarks.engine.common import table
from benchmarks.page import PAINTED
from tests.support.browser import chromium, enter, expect_charts, press, solve, upload, watched_page
from tests.support.jobs import made_up_request
from tests.support.service import Service

UNITS, STAGES, SECONDS = 10_000, 10, 5
EXPORTS = (
    "result",
    "request",
    "request.xlsx",
    "schedule.csv",
    "schedule.xlsx",
    "schedule.xml",
    "gantt.svg",
    "flowline.svg",
)


def routes(service: Service, request: dict) -> None:
    rows: list[list[str]] = []

    def measure(name: str, call: Callable[[], requests.Response]) -> requests.Response:
        began, slowest = time.perf_counter(), 0.0
        with ThreadPoolExecutor(1) as pool:
            pending = pool.submit(call)
            while not pending.done():
                asked = time.perf_counter()
                service.get("/health/live")
                slowest = max(slowest, time.perf_counter() - asked)
                time.sleep(0.02)
        answer = pending.result()
        answer.raise_for_status()
        seconds = time.perf_counter() - began
        rows.append(
            [name, f"{seconds:.1f} s", f"{len(answer.content) / 1e6:.1f} MB", f"{slowest * 1000:.0f} ms"]
        )
        return answer

    def send(path: str, body: bytes, kind: str) -> Callable[[], requests.Response]:
        return partial(requests.post, service.url + path, body, headers={"Content-Type": kind}, timeout=300)

    body = json.dumps(request).encode()
    measure("validate", send("/v1/validate", body, "application/json"))
    job_id = measure("submit", send("/v1/jobs", body, "application/json")).json()["id"]
    began = time.perf_counter()
    service.wait(job_id)
    rows.append([f"the job, with a limit of {SECONDS} s", f"{time.perf_counter() - began:.1f} s", "", ""])
    get = partial(requests.get, timeout=300)
    files = {name: measure(name, partial(get, f"{service.url}/v1/jobs/{job_id}/{name}")) for name in EXPORTS}
    again = measure(
        "import of request.xlsx",
        send("/v1/imports", files["request.xlsx"].content, "application/octet-stream"),
    )
    assert len(again.json()["problem"]["units"]) == UNITS
    table(["Route", "Time", "Answer", "Slowest other request"], rows)


def planner(page: Page, request: dict) -> None:
    def load() -> None:
        upload(page, "plan.json", json.dumps(request))
        expect(page.locator("#plan-summary")).to_contain_text(f" {UNITS:,} units", timeout=60_000)

    def edit() -> None:
        page.locator("#sheet").scroll_into_view_if_needed()
        page.get_by_label("S0, unit U0", exact=True).focus()
        page.keyboard.type("12\n")

    def search() -> None:
        enter(page, "Time limit (seconds)", str(SECONDS))
        solve(page)

    def draw() -> None:
        press(page, "Draw this large Gantt chart")
        press(page, "Draw this large Flowline")
        expect_charts(page)

    rows = []
    for name, action in (
        ("Open the file", load),
        ("Enter a duration", edit),
        (f"Search for {SECONDS} s, and show the result", search),
        ("Draw both charts", draw),
        ("Enter a duration, with the result open", edit),
    ):
        began = time.perf_counter()
        action()
        page.evaluate(PAINTED)
        rows.append([name, f"{time.perf_counter() - began:.1f} s"])
    table(["On the page", "Time"], rows)


def main() -> None:
    request = made_up_request(UNITS, STAGES, time_limit=SECONDS) | {"uncertainty": {"model": "normal"}}
    request["problem"]["calendar"] = {"start_date": "2027-03-01"}
    for unit in request["problem"]["units"]:  # So that the work fits into a calendar.
        unit["durations"], unit["due"] = [days / 50 for days in unit["durations"]], unit["due"] / 30
    with tempfile.TemporaryDirectory() as folder, closing(Service(Path(folder))) as service:
        service.start()
        routes(service, request)
        with chromium() as browser, watched_page(browser, service.url) as page:
            planner(page, request)


if __name__ == "__main__":
    main()
