"""A builder's and a factory's week on the page, from their own files and without any JSON.

With PAGE_PICTURES set to a folder, screenshots and the printed PDFs are left there.
"""

import os
import re
from datetime import date, datetime
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from schemas.exports.chances import chance
from tests.support.accessibility import expect_accessible
from tests.support.browser import (
    download,
    enter,
    expect_charts,
    press,
    rows_of,
    solve,
    unfold,
    upload,
)
from tests.support.imports import read
from tests.support.workbooks import edited

pytest_plugins = ["tests.support.page_fixtures"]

CASES = Path(__file__).parents[1] / "schemas" / "cases"
A4_POINTS = (595, 842)
PRINTED_WIDTH = 703  # A4 less the margins, in CSS pixels.


def look(page, name, parts):
    expect_accessible(page, parts)
    if folder := os.environ.get("PAGE_PICTURES"):
        size = page.viewport_size
        for device, width in (("phone", 390), ("desktop", size["width"])):
            page.set_viewport_size(size | {"width": width})
            page.screenshot(path=f"{folder}/{name}-{device}.png", full_page=True)


def print_out(page, name):
    """Checks that the sheets are A4 portrait and that nothing reaches beyond them. Returns their number."""
    page.get_by_label("With a page for each crew").check()
    folder, size = os.environ.get("PAGE_PICTURES"), page.viewport_size
    pdf = page.pdf(prefer_css_page_size=True, path=folder and f"{folder}/{name}.pdf")
    sheets = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert all((float(width), float(height)) == pytest.approx(A4_POINTS, abs=1) for width, height in sheets)
    page.emulate_media(media="print")
    page.set_viewport_size(size | {"width": PRINTED_WIDTH})
    assert page.evaluate("document.documentElement.scrollWidth") == PRINTED_WIDTH
    expect(page.locator("#order tr:not(:visible), button:visible, #editor:visible")).to_have_count(0)
    page.emulate_media(media="null")
    page.set_viewport_size(size)
    page.evaluate("addEventListener('beforeprint', () => (window.printed = true))")
    press(page, "Print")
    assert page.evaluate("window.printed")
    return len(sheets)


def written(iso):
    moment = datetime.fromisoformat(iso)
    return f"{moment.day} {moment:%b %Y}" + f" {moment:%H:%M}" * ("T" in iso)


def pounds(text):
    return float(text.replace("£", "").replace(",", "").replace("−", "-"))


def operations(result, stage=None):
    every = [work | {"unit": unit["id"]} for unit in result["units"] for work in unit["operations"]]
    return sorted((work for work in every if stage in (None, work["stage"])), key=lambda work: work["start"])


def first_of_the_gang(page):
    page.get_by_label("Show the list of").select_option(label="Brickwork, crew 1")
    return rows_of(page.locator("#crews"))[0]


def set_up_the_site(page):
    page.set_input_files("#file", CASES / "house-builder.xlsx")
    press(page, "Leave them all out")
    enter(page, "Start date", "2027-09-06")
    expect(page.locator("#plan-summary")).to_have_text("house-builder.xlsx: 24 units, 9 stages.")
    expect(page.locator("#plan-warnings")).to_contain_text(re.compile("N4.* is empty"))
    roles = page.locator("#roles select").evaluate_all(
        "all => all.filter(role => role.getBoundingClientRect().right < innerWidth).map(role => role.value)"
    )
    assert roles == ["id", "ignored", "ignored", *["stage"] * 9, "due", "weight", "cap", "ignored"]

    unfold(page, "Stages, crews and waits")
    expect(page.get_by_label("Crews of Brickwork")).to_have_value("2")  # The file names two gangs.
    enter(page, "Crews of Brickwork", "1")
    enter(page, "Crews of Brickwork", "2")
    enter(page, "Wait after Foundations", "7")
    page.get_by_label("What counts as waiting after Foundations").select_option(label="calendar days")
    unfold(page, "Calendar and shifts")
    press(page, "Add closure")
    enter(page, "First day closed", "2027-12-20")
    enter(page, "Last day closed", "2028-01-03")
    unfold(page, "Weather")
    press(page, "Add weather")
    for stage in ("First fix", "Plastering", "Second fix", "Decorating", "Handover clean"):
        page.locator("#weather").get_by_label(stage).uncheck()
    for month, days in {"Nov": "4", "Dec": "6", "Jan": "8", "Feb": "6,5"}.items():
        enter(page, month, days)
    page.get_by_label("Pin, unit 1", exact=True).check()
    press(page, "Use public construction records")
    expect(page.locator("#model-hint")).to_contain_text("Ghent University")
    enter(page, "Time limit (seconds)", "0.2")


def test_the_builder_plans_prices_a_gang_prints_and_replans(page, service):
    set_up_the_site(page)
    job = solve(page)
    request, result = service.get(f"/v1/jobs/{job}/request").json(), service.result(job)
    assert request["weather"][0]["lost_days"] == [8, 6.5, *[0] * 8, 4, 6]
    assert request["weather"][0]["stages"] == ["Groundworks", "Foundations", "Brickwork", "Roofing"]
    assert {work["crew"] for work in operations(result, "Brickwork")} == {1, 2}
    ends = {work[end] for work in operations(result) for end in ("start_date", "finish_date")}
    assert not any("2027-12-20" <= day <= "2028-01-03" for day in ends)
    # By hand: 11 days to Monday 20 September, a week of curing, then 20 days of brickwork.
    assert first_of_the_gang(page) == ["1", "1", "28 Sep 2027", "25 Oct 2027", "14 Jan 2028"]
    order, finish = rows_of(page.locator("#order")), written(result["units"][0]["finish_date"])
    assert order[0][:2] in (["1", "1pinned"], ["1", "1at riskpinned"])  # Its chance is close to a half.
    assert order[0][3:6] == ["14 Jan 2028", "6 Sep 2027", finish]
    assert [row[2] for row in order] == [
        chance(unit["on_time_probability"], result["search"]["scenarios"]) for unit in result["units"]
    ]
    # So short a search may find no saving, so the two averages are checked and not the headline.
    averages = [result["baseline"]["penalty"]["expected"], result["penalty"]["expected"]]
    assert list(map(pounds, rows_of(page.locator("#saving"))[0][1:])) == pytest.approx(averages, abs=0.5)
    late = [unit["id"] for unit in result["units"] if unit["tardiness"] > 0]
    assert set(late) <= set(page.locator("#trouble .units bdi").all_inner_texts())
    expect(page.locator("#assumptions")).to_contain_text(re.compile("fitted to public.*per calendar week"))
    expect_charts(page)
    look(page, "builder-solved", "#plan, #weather, #backtest, #trouble, #saving, #drivers, #glossary")

    page.get_by_label("Brickwork, unit 1", exact=True).click()
    page.keyboard.type("21")
    changed = service.result(solve(page))
    assert first_of_the_gang(page)[3] == "26 Oct 2027"
    page.get_by_label("Compare with").select_option(index=1)
    expect(page.locator("#compare")).to_contain_text("the figures or progress of unit 1.")
    averages = map(pounds, rows_of(page.locator("#compare"))[0][1:])
    assert list(averages) == pytest.approx(
        [each["penalty"]["expected"] for each in (changed, result)], abs=0.5
    )

    priced = service.result(solve(page, "Try one more crew at each stage"))
    ranking = rows_of(page.locator("#alternatives"))
    assert len(ranking) == 9 and any(row[0].startswith("Brickwork: 3 crews") for row in ranking)
    for row, option in zip(ranking, priced["alternatives"], strict=True):
        assert row[0].startswith(option["id"])
        assert pounds(row[1]) == pytest.approx(option["expected_saving"], abs=0.5)
    look(page, "builder-priced", "#alternatives")
    assert print_out(page, "builder") >= 2 + 10  # Ten crews.
    assert b"<Name>Brickwork" in download(page, "MS Project").path().read_bytes()

    unfold(page, "Progress")
    enter(page, "Date of the report", "18 Oct 2027")
    press(page, "Fill in as the result below planned it")
    expect(page.get_by_label("Finish of Foundations, unit 1", exact=True)).to_have_value("20 Sep 2027")
    enter(page, "Left to do of Brickwork, unit 1", "10")  # Three days more than planned.
    replanned = service.result(solve(page))
    to_do = [work for work in operations(replanned) if work["status"] == "planned"]
    assert min(date.fromisoformat(work["start_date"]) for work in to_do) >= date(2027, 10, 18)
    assert first_of_the_gang(page) == ["1", "1", "28 Sep 2027", "29 Oct 2027", "14 Jan 2028", "under way"]
    expect_charts(page)
    look(page, "builder-replanned", "#progress-reports, #crews")


def test_the_factory_sets_shifts_machines_and_changeovers_and_sees_due_times(page, service):
    page.set_input_files("#file", CASES / "erp-export.csv")
    hours = page.get_by_label("Working hours")
    expect(hours).to_have_accessible_error_message(re.compile("hours of a working day"))
    look(page, "factory-asked", "#plan")
    enter(page, "Working hours", "06:00-14:00")
    enter(page, "Start date", "2027-03-01")
    expect(page.get_by_label("Due, unit WO-41000")).to_have_value("3 Mar 2027 18:00")
    expect(page.get_by_label("CNC, unit WO-41000")).to_have_value("89")

    unfold(page, "Stages, crews and waits")
    enter(page, "Crews of CNC", "3")
    unfold(page, "Calendar and shifts")
    press(page, "Add shift")
    enter(page.get_by_role("group", name="shift 2"), "Shift to", "22")
    unfold(page, "Changeovers")
    unfold(page.locator("#changeovers"), "PAINT")
    enter(page, "Changeover at PAINT", "15")
    press(page, "Give a time for each pair of families")
    enter(page, "From RAL7016 to RAL9010", "40")
    enter(page, "Spread", "10%")
    enter(page, "Time limit (seconds)", "0.2")
    job = solve(page)

    request, result = service.get(f"/v1/jobs/{job}/request").json(), service.result(job)
    shifts = [(shift["from"], shift["to"]) for shift in request["problem"]["calendar"]["working_hours"]]
    assert (shifts, request["uncertainty"]["cv"]) == ([("06:00", "14:00"), ("14:00", "22:00")], 0.1)
    assert {work["crew"] for work in operations(result, "CNC")} == {1, 2, 3}
    lines = (CASES / "erp-export.csv").read_text().splitlines()[1:]
    due = {line.split(",")[0]: written(line.split(",")[-1].replace(" ", "T")) for line in lines}
    for row, unit in zip(rows_of(page.locator("#order")), result["units"], strict=True):
        assert row[1].startswith(unit["id"])
        assert (row[3], row[5]) == (due[unit["id"]], written(unit["finish_at"]))
    visible = set(page.locator("#order tr:visible bdi").all_inner_texts())
    assert {unit["id"] for unit in result["units"] if unit["tardiness"] > 0} <= visible

    page.get_by_label("Show the list of").select_option(label="PAINT")
    booth = rows_of(page.locator("#crews"))
    assert len(booth) == 60
    for before, after in pairwise(booth):
        colours = before[2], after[2]
        assert after[3] == (
            "–" if len(set(colours)) == 1 else "40" if colours == ("RAL7016", "RAL9010") else "15"
        )
    expect_charts(page)
    page.get_by_label("Zoom to a unit").select_option(label=result["permutation"][40])
    middle = page.locator("#charts .scroller").first.evaluate("box => box.scrollTop + box.clientHeight / 2")
    chart = ElementTree.fromstring(service.get(f"/v1/jobs/{job}/gantt.svg").content)
    bar = chart.findall("{*}g[@class='row']")[40].find("{*}rect")
    assert middle == pytest.approx(2 * float(bar.get("y")), abs=2)
    look(page, "factory-solved", "#calendar, #changeovers")
    assert print_out(page, "factory") >= 2 + 7  # Seven machines.


def test_a_filled_in_template_is_solved_with_all_its_sheets_and_comes_back(page, service):
    def fill_in(book):
        book["Risks"].append(["Wet", 0.3, 1.1, 1.3])
        book["Quantiles"]["C1"], book["Quantiles"]["D1"] = 0, 1
        book["Quantiles"].append([None, None, 0.9, 1.4])
        for title, value in (("Correlation", 0.2), ("Max iterations", 5), ("Scenarios", 50)):
            next(row[1] for row in book["Settings"] if row[0].value == title).value = value

    with page.expect_download() as template:
        press(page, "Download a template")
    file = edited(template.value.path().read_bytes(), fill_in)
    upload(page, "plan.xlsx", file)
    sent = service.get(f"/v1/jobs/{solve(page)}/request").json()

    assert sent["uncertainty"] == read(file)["uncertainty"]
    assert (len(sent["risks"]), sent["analysis"]["scenarios"]) == (1, 50)
    assert read(download(page, "Plan to edit (XLSX)").path().read_bytes())["risks"] == sent["risks"]
