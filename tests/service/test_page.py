"""The planner page in a real browser, against a real service."""

import io
import json
import random
import re
from datetime import date

import openpyxl
import pytest
from playwright.sync_api import expect

from schemas.api.problem_details import dump_problem
from schemas.examples import load_example
from tests.support.accessibility import expect_accessible
from tests.support.browser import (
    download,
    drafted,
    enter,
    expect_charts,
    press,
    rows_of,
    solve,
    unfold,
    upload,
    watched_page,
)
from tests.support.jobs import TRIVIAL

pytest_plugins = ["tests.support.page_fixtures"]

MARKUP = "<img src=x onerror=alert(1)>"


def workbook():
    """As listed, the second unit ends on 16 March, 7 working days late. First, it ends on its due date."""
    book = openpyxl.Workbook()
    book.active.append(["Plot", "Deadline", "Penalty", "Dig", MARKUP])
    book.active.append(["Oak", date(2027, 4, 30), 1, 4, 5])
    book.active.append([MARKUP, date(2027, 3, 5), 100, 2, 3])
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def open_job_id(page):
    return page.url.partition("#job=")[2]


def roles(page):
    return page.locator("#roles select").evaluate_all("choices => choices.map(choice => choice.value)")


def test_the_page_forbids_inline_code_and_other_hosts(service):
    policy = service.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
    assert not re.search(r"unsafe|\*|https?:|data:", policy)


def test_a_workbook_is_solved_and_markup_stays_text(page):
    upload(page, f"{MARKUP}.xlsx", workbook())
    start = page.get_by_label("Start date")
    expect(start).to_have_accessible_error_message(re.compile("Deadline.* need the project's first day"))
    start.fill("2027-03-01")
    expect(page.locator("#plan-summary")).to_have_text(f"{MARKUP}.xlsx: 2 units, 2 stages.")
    assert roles(page) == ["id", "due", "weight", "stage", "stage"]
    page.get_by_label("Uncertainty").select_option("deterministic")
    solve(page, "Score my order")
    expect(page.locator(".headline")).to_have_text("Costs 700")
    expect(page.locator("#trouble li")).to_have_text([f"{MARKUP}: 7 days late"])
    solve(page)

    expect(page.locator(".headline")).to_have_text("Save 700")
    expect(page.locator("#order tbody bdi")).to_have_text([MARKUP, "Oak"])
    first = page.locator("#order tbody tr").first.locator("td")
    expect(first).to_have_text(["1", "yes", "5 Mar 2027", "1 Mar 2027", "5 Mar 2027", "0", "2"])
    page.get_by_label("Compare with").select_option(index=1)
    expect(page.locator("#compare .verdict")).to_have_text("This job's penalty is 700 lower.")
    page.get_by_label("Show the list of").select_option(label=MARKUP)
    assert rows_of(page.locator("#crews"))[1] == ["2", "Oak", "9 Mar 2027", "15 Mar 2027", "30 Apr 2027"]
    press(page, "Make this my current order")
    expect(page.locator("#standing")).to_contain_text("has changed since this result")
    page.reload()
    expect(page.locator("#standing")).to_contain_text("has changed since this result")
    assert [unit["id"] for unit in drafted(page)["problem"]["units"]] == [MARKUP, "Oak"]
    expect_charts(page)
    expect_accessible(page)
    expect(page.locator("#jobs a").first).to_have_text(MARKUP)
    expect(page.locator("img[src=x]")).to_have_count(0)

    saved = openpyxl.load_workbook(io.BytesIO(download(page, "Workbook").path().read_bytes()))
    assert any(MARKUP in row for sheet in saved for row in sheet.values)


def test_an_example_shows_the_services_figures_in_order_and_can_be_reopened(page, service):
    page.locator("[data-example=housing_estate]").click()
    expect(page.locator("#plan-summary")).to_contain_text("12 units, 9 stages")
    enter(page, "Spread", "0,3")
    expect(page.locator("#model-hint")).to_contain_text("between 7 and 13")
    page.get_by_label("Time limit").fill("0.2")
    solve(page)
    job_id = open_job_id(page)
    result = service.result(job_id)
    assert service.get(f"/v1/jobs/{job_id}/request").json()["uncertainty"] == {"model": "normal", "cv": 0.3}

    sections = page.locator("#result > section").evaluate_all("cards => cards.map(card => card.id)")
    assert sections[:5] == ["trouble", "saving", "order", "charts", "drivers"]
    expect(page.locator("#assumptions")).to_contain_text("Spreads were assumed (normal)")
    expect(page.locator("#result")).not_to_contain_text(re.compile(r"\b(100|0)%"))
    expect(page.locator(".headline")).to_have_text(f"Save {result['baseline']['expected_saving']:,.0f}")
    for shown, unit in zip(page.locator("#order .share").all_inner_texts(), result["units"], strict=True):
        assert float(shown.strip("<>%")) == pytest.approx(100 * unit["on_time_probability"], abs=1)
    expect(page.locator("#drivers bdi").first).to_have_text(result["drivers"][0]["id"])

    page.evaluate("sessionStorage.clear(), localStorage.clear()")
    page.goto(service.url)
    page.locator(f"#jobs a[href$='{job_id}']").click()
    expect(page.locator("#order tbody bdi")).to_have_text(result["permutation"])
    expect(page.get_by_label("Spread")).to_have_value("30%")
    expect(page.get_by_label("Aim for")).to_have_value("")

    page.locator("#jobs li", has=page.locator(f"a[href$='{job_id}']")).get_by_role("button").click()
    expect(page.locator("#job")).to_be_hidden()
    page.go_back()
    expect(page.locator("#job-title")).to_have_text("This job cannot be shown")


def test_few_runs_show_only_the_figures_that_they_support(page, service):
    request = {
        "problem": {"stages": [{"id": "dig"}], "units": [{"id": "A", "durations": [3], "due": 99}]},
        "uncertainty": {"model": "pert"},
        "analysis": {"scenarios": 50},
    }
    page.goto(f"{service.url}#job={service.submit(request)['id']}")
    expect(page.locator("#trouble")).to_contain_text("only 50 simulated runs")
    _, _, on_time, _, _, _, p80, p95, *_ = rows_of(page.locator("#order"))[0]
    assert (on_time, p95) == (">96%", "–") and 3 < float(p80) < 4.5


def test_charts_are_asked_for_again_while_the_service_is_busy(page, service):
    job_id = service.submit(TRIVIAL)["id"]
    service.result(job_id)
    refused = []

    def refuse(route):
        refused.append(route.request.url)
        route.fulfill(status=503, headers={"Retry-After": "0"}, json=dump_problem("busy", "Try again."))

    page.route("**/v1/jobs/*/*.svg", refuse, times=3)
    page.goto(f"{service.url}#job={job_id}")

    expect_charts(page)
    assert len(refused) == 3


def test_an_ambiguous_file_is_settled_with_buttons(page):
    upload(
        page,
        "plan.csv",
        "id;due;dig;build;note\nA;03/04/2027;2;3;corner\nB;05/04/2027;4;1;wet\nTotal;;6;4;\n",
    )
    faults = page.locator("#imports-faults li")
    faults.filter(has_text="Row 4").get_by_role("button", name="Leave it out").click()
    expect(faults.filter(has_text="Row 4")).to_have_count(0)
    faults.filter(has_text="Column E").get_by_role("button", name="Leave it out").click()
    page.get_by_label("Start date").fill("2027-03-01")
    expect(faults).to_have_count(1)
    expect(faults).not_to_contain_text("date_order=")
    press(page, "Day first: 3 Apr 2027")
    expect(page.get_by_label("Due, unit A")).to_have_value("3 Apr 2027")
    assert roles(page) == ["id", "due", "stage", "stage", "ignored"]

    page.get_by_label("D build").select_option("weight")
    expect(page.locator("#plan-summary")).to_contain_text("2 units, 1 stage.")
    press(page, "Column of penalties: D (undo)")
    expect(page.locator("#plan-summary")).to_contain_text("2 units, 2 stages.")


def test_an_export_of_operations_is_settled_and_its_hours_and_crews_reach_the_job(page, service):
    rows = ["A,1,Saw,90", "A,2,Weld,240", "B,1,Saw,60", "B,2,Weld,300"]
    upload(
        page, "erp.csv", "\n".join(["Order,Step,Machine,Time,Due", *(f"{r},2027-03-02 14:00" for r in rows)])
    )
    page.get_by_label("Start date").fill("2027-03-01")
    press(page, "They are minutes")
    hours = page.get_by_label("Working hours")
    expect(hours).to_have_accessible_error_message(re.compile("hours of a working day"))
    enter(page, "Working hours", "06:00-22:00")
    expect(page.locator("#roles")).to_be_visible()
    unfold(page, "File options")
    enter(page, "Crews", "Weld:2")
    page.get_by_label("Time limit").fill("0.2")
    expect(page.get_by_label("Due, unit A")).to_have_value("2 Mar 2027 14:00")
    assert roles(page) == ["id", "step", "work_centre", "time", "due"]
    solve(page)
    problem = service.get(f"/v1/jobs/{open_job_id(page)}/request").json()["problem"]
    assert (problem["calendar"]["time_unit"], problem["stages"][1]["crews"]) == ("minute", 2)
    assert problem["units"][0]["due_at"] == "2027-03-02T14:00:00"


def test_caps_terms_and_spreads_reach_the_job(page, service):
    header = "Plot,Bedrooms,Frame (optimistic),Frame,Frame (pessimistic),Due,LDs per week,LD cap,Notes"
    upload(page, "site.csv", f"{header}\nAsh,3,2,3,5,2027-03-05,700,900,wet\nOak,4,1,2,4,2027-03-05,70,90,\n")
    press(page, "Leave them all out")
    expect(page.locator("#imports-faults")).to_be_empty()
    page.get_by_label("Start date").fill("2027-03-01")
    expect(page.locator("#grid thead")).to_contain_text("per calendar week")
    page.get_by_label("Time limit").fill("0.2")
    solve(page)
    request = service.get(f"/v1/jobs/{open_job_id(page)}/request").json()
    first = request["problem"]["units"][0]
    assert (request["uncertainty"]["model"], request["problem"]["penalties"]["per"]) == ("pert", "week")
    assert (first["penalty_cap"], first["pessimistic"]) == (900, [5])


@pytest.mark.parametrize(
    ("answer", "read"), [("Decimal point: about 1", "1.234"), ("Decimal comma: about 1234", "1234")]
)
def test_an_ambiguous_number_is_read_as_the_button_says(page, answer, read):
    upload(page, "plan.csv", "id;dig;build\nA;1.234;2\nB;2;3\n")
    press(page, answer)
    expect(page.get_by_label("dig, unit A")).to_have_value(read)


def test_a_workbook_with_two_tables_asks_for_the_sheet(page):
    book = openpyxl.Workbook()
    for sheet, units in ((book.active, "A"), (book.create_sheet("Ann's plan"), "AB")):
        for row in [["id", "dig", "build"], *([unit, 1, 2] for unit in units)]:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    upload(page, "plans.xlsx", saved.getvalue())
    press(page, "Ann's plan")
    expect(page.locator("#plan-summary")).to_contain_text("2 units")


def test_errors_stand_beside_their_cause(page):
    expect(page.locator("[data-example]").first).to_be_visible()
    expect_accessible(page)
    upload(page, "broken.json", '{"problem": ')
    expect(page.locator("#plan-faults")).to_contain_text("line 1")
    upload(page, "plan.csv", "id,dig,build\nA,1,2\nB,soon,2\nC,3,1\n")
    expect(page.locator("#imports-faults")).to_contain_text(re.compile("B3.*soon"))

    page.locator("[data-example=housing_estate]").click()
    expect(page.locator("#plan-summary")).to_contain_text("12 units")
    expect(page.locator("#plan-faults")).to_be_empty()
    page.get_by_label("Spread").fill("-1")
    limit = enter(page, "Time limit (seconds)", "a while")
    expect(limit).to_have_accessible_error_message(re.compile("a while"))
    limit.fill("")
    press(page, "Find the best order")
    expect(page.get_by_label("Spread")).to_have_accessible_error_message(re.compile("-1"))
    expect(page.get_by_label("Spread")).to_be_focused()
    expect(enter(page, "Spread", "20")).to_have_accessible_error_message("Write 20% if you mean per cent.")
    enter(page, "Spread", "20 %")

    unfold(page, "Stages, crews and waits")
    crews = page.get_by_label("Crews of").first
    crews.fill("99")
    unfold(page, "Stages, crews and waits")
    press(page, "Find the best order")
    expect(crews).to_have_accessible_error_message(re.compile("32"))
    expect(crews).to_be_focused()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_dropped_request_is_read_as_it_was_saved(page, encoding):
    units = [{"id": "Żuraw", "durations": ["2.5"]}, {"id": 2**60 + 1, "durations": [1]}]
    request = {"problem": {"stages": [{"id": "dig"}], "units": units}, "uncertainty": {"model": "PERT"}}
    drop = """bytes => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], "request.txt"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }"""
    page.evaluate(drop, list(json.dumps(request, ensure_ascii=False).encode(encoding)))
    expect(page.get_by_label("dig, unit Żuraw")).to_have_value("2.5")
    expect(page.locator("#grid .name input").last).to_have_value(str(2**60 + 1))
    expect(page.get_by_label("Uncertainty")).to_have_value("pert")


def test_a_long_search_shows_progress_outlasts_an_outage_and_stops_early(page):
    draw = random.Random(1)
    rows = [[f"U{n}", draw.randint(200, 2000), *(draw.randint(1, 99) for _ in range(5))] for n in range(60)]
    upload(page, "large.csv", "id,due,a,b,c,d,e\n" + "\n".join(",".join(map(str, row)) for row in rows))
    page.get_by_label("Time limit").fill("600")
    press(page, "Find the best order")
    expect(page.locator("#best-so-far")).to_contain_text(re.compile(r"Best so far: [\d,]+, with the order U"))

    page.context.set_offline(True)
    expect(page.locator("#job-faults")).to_contain_text("cannot be reached")
    expect_accessible(page, "#job")
    page.context.set_offline(False)
    expect(page.locator("#job-faults")).to_be_empty()

    page.reload()
    press(page, "Stop and use the best order so far")
    expect(page.locator("#saving")).to_contain_text("stopped early")
    expect(page.locator("#order tbody tr")).to_have_count(60)
    expect(page.locator("#order tr[hidden] .failed")).to_have_count(0)


def test_a_phone_never_scrolls_the_whole_page_sideways(browser, service):
    request = load_example("housing_estate_dated") | {"name": "W" * 90, "search": {"algorithm": "none"}}
    request["problem"]["units"][0]["id"] = "M" * 90
    phone = {"viewport": {"width": 320, "height": 640}, "has_touch": True}
    with watched_page(browser, service.url, **phone) as page:
        upload(page, "request.json", json.dumps(request))
        solve(page, "Score my order")
        for title in page.locator("#forms .title").all_inner_texts():
            unfold(page, title)
        for addition in ("risk", "option", "a report"):
            press(page, f"Add {addition}")
        expect_charts(page)
        assert page.evaluate("document.documentElement.scrollWidth") == 320
        gantt = page.locator("#charts img").first
        assert gantt.bounding_box()["width"] < 320
        for _ in range(3):
            press(page, "Zoom in: Gantt chart")
        assert gantt.bounding_box()["width"] > 1000
        expect_accessible(page, "#forms, #charts")
        assert page.evaluate("document.documentElement.scrollWidth") == 320


def test_with_keys_the_page_asks_for_one_and_sends_it_for_charts_and_downloads(browser, start_service):
    key = "a-made-up-key-for-this-test-only"
    with watched_page(browser, start_service(API_KEYS=f"planner:{key}").url) as page:
        field = page.get_by_label("Key", exact=True)
        field.fill("wrong")
        press(page, "Continue")
        expect(field).to_have_accessible_error_message("The service does not know this key.")
        expect_accessible(page)
        field.fill(key)
        press(page, "Continue")
        expect(page.locator("[data-example]").first).to_be_visible()
        upload(page, "My plan.csv", "id,due,dig\nA,9,4\nB,3,2\n")
        solve(page)
        page.reload()
        expect_charts(page)
        saved = download(page, "CSV")
        assert saved.suggested_filename == "My-plan-schedule.csv"
        assert saved.path().read_text(encoding="utf-8-sig").count("\n") >= 3

        press(page, "Forget key")
        expect(field).to_be_visible()
        assert page.evaluate("sessionStorage.length + localStorage.length") == 0
