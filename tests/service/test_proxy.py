"""The service under a path prefix, behind a real nginx."""

from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from tests.support.answers import problem
from tests.support.browser import chromium, download, expect_charts, press, solve, upload, watched_page
from tests.support.jobs import TRIVIAL
from tests.support.nginx import nginx

JSON = {"Content-Type": "application/json"}
PLAN = "id,due,dig\nA,9,4\nB,3,2\n"


@pytest.fixture(scope="module")
def url(service):
    with nginx(service.url) as base:
        yield base


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


def test_the_location_of_a_job_leads_to_it_through_the_proxy(service, url):
    answer = service.http.post(f"{url}/v1/jobs", json=TRIVIAL)
    job_id = service.wait(answer.json()["id"])["id"]

    assert answer.headers["Location"] == f"/flowshop/v1/jobs/{job_id}"
    assert service.http.get(urljoin(answer.url, answer.headers["Location"])).json()["id"] == job_id


def test_an_unknown_route_is_named_as_the_client_asked_for_it(service, url):
    detail = problem(service.http.get(f"{url}/v2"), 404, "not_found")["detail"]

    assert detail == "There is nothing at '/flowshop/v2'. /flowshop/docs lists the routes."


def test_the_service_itself_explains_a_body_that_is_somewhat_too_large(service, url):
    answer = service.http.post(f"{url}/v1/jobs", data=b" " * 20_000_000, headers=JSON)

    assert "20,000,000 bytes" in problem(answer, 413, "body_too_large")["detail"]


def test_the_proxy_does_not_open_a_service_without_keys_to_other_names(service, url):
    problem(service.http.get(f"{url}/v1/jobs", headers={"Host": "example.com"}), 403, "host_not_allowed")


@pytest.mark.parametrize(
    ("header", "prefix"),
    [
        (None, ""),
        ("/", ""),
        ("/tools/v1.2/", "/tools/v1.2"),
        ("//example.com", ""),
        ("https://example.com", ""),
        ("/\\example.com", ""),
        ("/a/../b", ""),
        ("/a%0D%0ASet-Cookie:a=b", ""),
    ],
)
def test_only_a_plain_path_is_taken_as_the_prefix(client, header, prefix):
    answer = client.post("/v1/jobs", json=TRIVIAL, headers={"X-Forwarded-Prefix": header} if header else {})

    assert answer.headers["Location"] == f"{prefix}/v1/jobs/{answer.json['id']}"


def test_the_page_and_swagger_ui_stay_under_the_prefix(browser, url):
    with watched_page(browser, urljoin(url, "/")) as page:
        asked = []
        page.on("request", lambda sent: asked.append(sent.url))
        page.goto(url)  # Without the last slash, as people type it.
        upload(page, "plan.csv", PLAN)
        solve(page)
        expect_charts(page)
        assert download(page, "CSV").path().read_text(encoding="utf-8-sig").count("\n") == 3

        page.goto(page.get_by_role("link", name="API").evaluate("link => link.href"))
        page.get_by_text("List jobs").click()
        press(page, "Execute")
        expect(page.locator(".live-responses-table")).to_contain_text("succeeded")

    assert [address for address in asked if not address.startswith((url, "blob:", "data:"))] == []


def test_the_page_blames_the_proxy_for_its_own_limit(browser, service):
    with nginx(service.url, body_limit=10) as url, watched_page(browser, url) as page:
        upload(page, "plan.csv", PLAN)

        expect(page.get_by_text("too large for the proxy").first).to_be_visible()
