from playwright.sync_api import expect

from tests.support.browser import chromium, watched_page


def test_swagger_ui_submits_the_example_with_no_outside_host_and_within_its_policy(service):
    with chromium() as browser, watched_page(browser, service.url) as page:
        page.goto(f"{service.url}/docs")
        page.get_by_text("Submit a job").click()
        with page.expect_response(f"{service.url}/v1/jobs") as submitted:
            page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text("Riverside")
        job_id = submitted.value.json()["id"]

    assert service.result(job_id)["permutation"] == ["B", "A"]
