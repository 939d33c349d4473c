"""The machine's own Chromium, driven by Playwright, on the planner page."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 120_000


@contextmanager
def chromium():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("needs Chromium: install it, or set CHROMIUM to its path")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-quic"]
        )
        yield browser
        browser.close()


@contextmanager
def watched_page(browser, url, **options):
    """Fails its test on a script error, a breach of the page's policy, an alert or an outside request."""
    context = browser.new_context(**options)
    context.set_default_timeout(PATIENCE_MS)
    page, trouble = context.new_page(), []

    def on_console(message):
        # The API's 4xx answers are logged like this, and the tests provoke them.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            trouble.append(message.text)

    def on_dialog(dialog):
        if dialog.type != "confirm":
            trouble.append(dialog.message)
        dialog.accept()

    page.on("console", on_console)
    page.on("dialog", on_dialog)
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on(
        "request", lambda sent: sent.url.removeprefix("blob:").startswith(url) or trouble.append(sent.url)
    )
    try:
        page.goto(url)
        yield page
    finally:
        context.close()
    assert trouble == []


def upload(page, name, content):
    body = content.encode() if isinstance(content, str) else content
    page.set_input_files("#file", {"name": name, "mimeType": "application/octet-stream", "buffer": body})


def press(page, name):
    page.get_by_role("button", name=name).click()


def solve(page):
    press(page, "Find the best order")
    expect(page.locator("#saving")).to_be_visible()


def download(page, name):
    with page.expect_download() as started:
        page.locator("#downloads").get_by_role("button", name=name).click()
    return started.value


def expect_charts(page):
    charts = page.locator("#charts img")
    expect(charts).to_have_count(2)
    assert all(width > 1000 for width in charts.evaluate_all("images => images.map(i => i.naturalWidth)"))
