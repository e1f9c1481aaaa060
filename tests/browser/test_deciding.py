import re

import pypdfium2
import pytest
from playwright.sync_api import expect

from app.examples import EXAMPLES
from app.model.parts import Rule, Scenario
from app.model.project import Project
from tests.browser.checks import assert_accessible
from tests.browser.journeys import solve
from tests.browser.tracing import trace_two_floors
from tests.corridors import layout, small_clinic

A4_POINTS = (595, 842)


def square(page, room):
    return page.locator(f'.square[data-room="{room}"]')


def room_of(page, clinic):
    return page.locator(f'.square[data-clinic="{clinic}"]').get_attribute("data-room")


def centre(page, room):
    box = square(page, room).locator(".outline").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def carry(page, start, end):
    page.mouse.move(*centre(page, start))
    page.mouse.down()
    page.mouse.move(*centre(page, end), steps=4)


def drag(page, start, end):
    carry(page, start, end)
    page.mouse.up()


def expect_cost(page, cost):
    expect(page.locator("#trying-cost")).to_have_text(cost)


def test_from_a_traced_picture_to_a_dragged_clinic_and_a_printed_report(page, add_project, tmp_path):
    clinic = small_clinic()
    address = add_project(
        Project(clinics=[c.replace(current_rooms=[]) for c in clinic.clinics], flows=clinic.flows)
    )
    trace_two_floors(page, address)
    page.goto(f"{address}/solve")
    run = solve(page)
    # Reception takes a middle room, 18 m from X-ray and 22 m from Pharmacy, which are 30 m apart.
    expect(page.locator("#proposed-cost")).to_have_text("2,980")

    page.set_viewport_size({"width": 1366, "height": 1400})
    page.goto(f"{address}/try")
    start = room_of(page, "Pharmacy")
    drag(page, start, "101" if start == "G03" else "G01")
    expect_cost(page, "4,120")  # By the lift: 100 × 18 + 40 × 48 + 10 × 40.

    page.goto(run)
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Report (HTML)").click()
    download.value.save_as(report := tmp_path / "report.html")
    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.locator("image[href^='data:image']").first).to_be_visible()
    printed = pypdfium2.PdfDocument(page.pdf(prefer_css_page_size=True))
    assert all(sheet.get_size() == pytest.approx(A4_POINTS, abs=1) for sheet in printed)
    text = " ".join(sheet.get_textpage().get_text_range() for sheet in printed)
    for words in ("2,980", "Pharmacy", "Assumptions", "Proven optimal", f"Page 1 of {len(printed)}"):
        assert words in text


def test_dragging_shows_cost_and_rules_and_survives_a_reload(page, add_project, saved):
    project = small_clinic(rules=[Rule(clinic="Pharmacy", kind="on floor", floor="1")])
    page.goto(f"{(address := add_project(project))}/try")
    carry(page, "G1", "U1")
    expect(page.locator(".carried")).to_contain_text(
        "saves 630 metres a year, and breaks: Pharmacy must be on"
    )
    expect(square(page, "G2").locator("text")).to_have_text("−1.4k")
    expect(page.locator(".square:has(.breaks)")).to_have_attribute("data-room", "U1")
    page.mouse.up()
    expect_cost(page, "3,420")
    expect(page.locator("#broken-rules")).to_contain_text(
        "Pharmacy must be on Floor 1, but it is on Floor G."
    )
    assert_accessible(page)

    drag(page, "G3", "G2")
    expect_cost(page, "4,320")  # 100 × 27 + 40 × 37 + 10 × 14.
    page.reload()
    expect(page.locator("#trying-change")).to_have_text("+270")
    page.get_by_role("navigation").get_by_role("link", name="Try changes").click()
    page.get_by_role("link", name="Back to my last changes").click()
    page.get_by_role("button", name="Undo move").click()
    expect_cost(page, "3,420")
    assert saved(address) == project

    page.get_by_text("Save as scenario").click()
    page.get_by_label("Scenario name").fill("Reception upstairs")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Saved as Reception upstairs").click()
    expect(page.locator("#proposed-cost")).to_have_text("3,420")
    assert_accessible(page)
    page.get_by_text("Rename", exact=True).click()
    page.get_by_label("Name of Reception upstairs").fill("Plan B")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Adopt Plan B").click()
    expect(page.get_by_role("button", name="Delete Earlier layout 1")).to_be_visible()
    expect(page.locator(".toast")).to_have_count(0)
    assert saved(address).current_layout == layout(Reception="U1", Xray="G3", Pharmacy="G1")
    page.get_by_role("combobox", name="With").select_option("Earlier layout 1")
    expect(page.locator("#proposed-cost")).to_have_text("4,050")


def test_a_laptop_shows_the_broken_rule_and_the_pins_without_scrolling(page, add_project):
    project = small_clinic(rules=[Rule(clinic="Pharmacy", kind="same floor", other="Reception")])
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(f"{add_project(project)}/try?select=Pharmacy&pin=X-ray")
    for part in ("#broken-rules", "#verdict", "#solve-rest"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


def test_a_scenario_is_named_in_full_on_a_tablet_and_goes_to_the_board(page, add_project):
    name = "Proposed layout, run 2, with Reception moved next to the stairs"
    scenario = Scenario(name=name, layout=layout(Reception="G3", Xray="G1", Pharmacy="U1"))
    page.set_viewport_size({"width": 820, "height": 1180})
    page.goto(f"{add_project(small_clinic(scenarios=[scenario]))}/scenarios")
    expect(page.locator("#scenarios").get_by_text(name)).to_be_in_viewport(ratio=1)
    assert page.locator(".scroll:has(#scenarios)").evaluate("box => box.scrollWidth <= box.clientWidth")
    page.goto(page.get_by_text("Report on screen").get_attribute("href"))
    expect(page.locator(".finding")).to_contain_text("cut walking by 14.8%")
    assert_accessible(page)


def test_moving_pinning_and_solving_by_keyboard(page, add_project, saved):
    page.goto(f"{(address := add_project(small_clinic()))}/try")
    page.get_by_role("button", name="Undo move").focus()
    for key in ("Tab", "Enter", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect_cost(page, "2,650")
    expect(square(page, "G2")).to_be_focused()
    page.keyboard.press("Control+z")
    expect_cost(page, "4,050")

    for key in ("ArrowUp", "p", "ArrowDown", "Enter", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".toast")).to_contain_text('That would move "Pharmacy", which is pinned.')
    page.get_by_role("button", name="Solve the rest").press("Enter")
    # With Pharmacy upstairs: Reception in G3 and X-ray in G2 give 100 × 14 + 40 × 17 + 10 × 27.
    expect(page.locator("#trying-cost")).to_have_text("2,350", timeout=240_000)
    assert saved(address).rules == ()

    page.get_by_role("button", name="Keep pins as rules and run").press("Enter")
    expect(page.locator("#proposed-cost")).to_have_text("2,350")
    assert saved(address).rules == (Rule(clinic="Pharmacy", kind="pinned", room="U1"),)


def test_a_finger_drags_a_clinic_and_a_swipe_scrolls(browser, server, add_project):
    with browser.new_context(viewport={"width": 820, "height": 1000}, has_touch=True) as tablet:
        page = tablet.new_page()
        page.goto(f"{server}{add_project(small_clinic())}/try")
        touch = tablet.new_cdp_session(page)

        def stroke(start, end, hold):
            touch.send(
                "Input.dispatchTouchEvent",
                {"type": "touchStart", "touchPoints": [{"x": start[0], "y": start[1]}]},
            )
            page.wait_for_timeout(hold)
            for share in (0.3, 0.6, 1):
                x, y = (a + share * (b - a) for a, b in zip(start, end, strict=True))
                touch.send(
                    "Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": [{"x": x, "y": y}]}
                )
            touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

        stroke(centre(page, "G3"), centre(page, "U1"), hold=300)
        expect_cost(page, "4,830")  # 100 × 37 + 40 × 24 + 10 × 17.
        assert page.evaluate("scrollY") == 0
        x, y = centre(page, "G2")
        stroke((x, y), (x, y - 200), hold=0)
        page.wait_for_function("() => scrollY > 0")
        expect_cost(page, "4,830")


def test_the_tabs_and_the_report_are_accessible_and_no_figure_overlaps(page, add_project):
    page.goto(f"{add_project(EXAMPLES['made-up'].build())}/solve")
    page.set_viewport_size({"width": 1366, "height": 768})
    run = solve(page)
    expect(page.locator("#recommendation .finding")).to_be_in_viewport(ratio=1)
    expect(page.locator(".drawing").last).to_be_in_viewport(ratio=0.7)
    page.get_by_role("navigation", name="Options").get_by_role("link").last.click()
    expect(page.get_by_role("link", name="Board report")).to_have_attribute("href", re.compile("pick=best"))
    assert_accessible(page)
    page.get_by_role("link", name="Crowding").click()
    assert_accessible(page)
    boxes = page.locator(".load-map :is(.load-figure rect, .labels text)").evaluate_all(
        "parts => parts.map(part => part.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) > 100
    for position, a in enumerate(boxes):
        for b in boxes[:position]:
            across = min(a["right"], b["right"]) - max(a["left"], b["left"])
            assert across <= 0 or min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) < 3
    page.get_by_role("link", name="Move plan").click()
    assert_accessible(page)

    page.goto(f"{run}/sensitivity?percent=0&lowest_multiplier=3&highest_multiplier=3")
    expect(page.locator("#better-layouts")).to_contain_text("1 case")
    page.get_by_label("Flows out by").fill("35")
    page.get_by_label("Floor multiplier from").fill("2.99")
    page.get_by_role("button", name="Test").click()
    expect(page.locator("#holding")).to_contain_text("out by up to 35% and a floor multiplier from 2.99 to 3")
    expect(page.locator("#better-layouts")).to_contain_text("35% more of its long trips")
    assert_accessible(page)

    page.goto(f"{run}/report.html?view=1")
    expect(page.locator(".finding")).to_have_css("font-weight", "600")
    assert not re.search(r"[a-z]\.[A-Z]", page.locator("main").inner_text())
    assert_accessible(page)
