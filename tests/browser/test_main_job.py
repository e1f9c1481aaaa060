from itertools import permutations

from playwright.sync_api import expect

from app.examples import EXAMPLES
from tests.browser.checks import assert_accessible, wait_for_save
from tests.browser.grids import cell, type_from
from tests.browser.journeys import next_step, solve
from tests.example_files import ahmed_maher_files
from tests.reference import reference_path
from tests.small_hospital import small_hospital


def test_a_hospital_typed_from_nothing(page):
    page.goto("/")
    page.get_by_label("Name of the new project").fill("Made-up cottage hospital")
    page.keyboard.press("Enter")
    type_from(page, "New clinic: Clinic", "Reception\tB\nGP\tD\nLab\tC\n")
    next_step(page, "Rooms and floors")
    type_from(page, "B: Floor", "Ground\n1st\n1\n")
    type_from(page, "New room: Room", "A\tG\n")
    next_step(page, "Flows")
    for label, trips in [("Reception to GP", 100), ("GP to Lab", 40), ("Lab to Reception", 10)]:
        type_from(page, label, f"{trips}\n")
    next_step(page, "Distances")
    type_from(page, "A to B", "10\n")
    type_from(page, "A to C", "5\n")
    expect(page.locator(".next-step")).to_contain_text('No route leads to and from "D"')
    type_from(page, "C to D", "10\n")
    cell(page, "Floor multiplier").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("#floor-changes")).to_contain_text("4 m × 2 = 8 m")
    next_step(page, "Rules")
    page.locator("[name=clinic]").select_option("Reception")
    page.locator("[name=room]").select_option("A")
    page.get_by_role("button", name="Add rule").click()
    expect(page.locator("#rules")).to_contain_text("Reception must be in room A")
    next_step(page, "Solve")
    solve(page)

    # The rooms lie along one path, B - A - C - D, and the step from A to C is 5 + 8 m.
    along = {"B": 0, "A": 10, "C": 23, "D": 33}

    def cost(reception, gp, lab):
        return sum(
            n * abs(along[a] - along[b])
            for n, a, b in [(100, reception, gp), (40, gp, lab), (10, lab, reception)]
        )

    best = min(cost("A", gp, lab) for gp, lab in permutations("BCD", 2))
    expect(page.locator("#current-cost")).to_have_text(f"{cost('B', 'D', 'C'):,}")
    expect(page.locator("#proposed-cost")).to_have_text(f"{best:,}")
    expect(page.locator(".drawing .floor")).to_have_count(4)
    expect(page.locator(".legend")).to_contain_text("This is a schematic")


def upload(page, files):
    """Start a project from its tables."""
    page.goto("/")
    page.locator("input[type=file]").set_input_files(sorted(files))
    page.get_by_role("button", name="Create the project").click()
    expect(page.get_by_role("navigation", name="Project")).to_contain_text("Ready")


def open_step(page, title):
    page.locator(".steps").get_by_text(title, exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(title)


def test_ahmed_maher_uploaded_then_with_the_papers_pins(page, tmp_path):
    upload(page, ahmed_maher_files(tmp_path).values())
    open_step(page, "Solve")
    solve(page)
    expect(page.locator(".headline .value")).to_have_text(["10,681,894", "7,606,284", "28.8% less"])

    open_step(page, "Rules")
    for clinic, room in [("Minor Operations 1", "L18"), ("Minor Operations 2", "L17")]:
        page.locator("[name=clinic]").select_option(clinic)
        page.locator("[name=room]").select_option(room)
        page.get_by_role("button", name="Add rule").click()
        expect(page.locator("#rules")).to_contain_text(f"{clinic} must be in room {room}")
    next_step(page, "Solve")
    solve(page)
    expect(page.locator("#proposed-cost")).to_have_text("9,535,096")


def test_regensburg_is_drawn_on_two_floors(page):
    upload(page, reference_path("regensburg").glob("*.csv"))
    open_step(page, "Distances")
    cell(page, "Floor height, m").fill("23")
    cell(page, "Floor multiplier").fill("5")
    page.keyboard.press("Enter")
    expect(page.locator("#floor-changes")).to_contain_text("= 115 m")
    open_step(page, "Solve")
    solve(page)
    expect(page.locator("#proposed-cost")).to_have_text("88,900")
    expect(page.locator(".drawing .floor")).to_have_count(2)
    expect(page.locator(".legend")).to_contain_text("placed by their x and y")
    expect(page.locator("#saving")).to_have_count(0)


def test_progress_survives_a_reload_and_stop_keeps_the_best(page, add_project):
    page.goto(add_project(EXAMPLES["made-up"].build()) + "/solve")
    page.get_by_text("Method and time").click()
    page.get_by_label("Time limit").fill("300")
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page.locator("#progress .chart")).to_be_visible(timeout=240_000)
    page.reload()
    expect(page.locator("#progress .chart")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Stop and keep the best").click()
    expect(page.locator("#proposed-cost")).to_be_visible()


def test_each_point_of_the_move_curve_opens(page):
    page.goto("/")
    page.get_by_role("button", name="Open Ahmed Maher Hospital").click()
    solve(page)
    page.get_by_role("link", name="Other options").click()
    page.get_by_role("row", name="With 4 moves").get_by_role("link").click()
    expect(page.locator("#proposed-cost")).to_have_text("10,658,306")
    expect(page.locator("#moves tbody tr")).to_have_count(4)


def test_rename_duplicate_delete_and_undo(page, add_project):
    add_project(small_hospital())
    page.goto("/")
    page.get_by_text("Rename").click()
    page.get_by_label("New name").fill("East wing")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Duplicate East wing").click()
    wait_for_save(page)
    page.get_by_role("button", name="Delete East wing", exact=True).click()
    expect(page.locator(".projects a")).to_have_text(["East wing (copy)"])
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".projects a")).to_have_text(["East wing (copy)", "East wing"])


def test_the_main_pages_are_accessible_and_fit_a_tablet(page, add_project):
    address = add_project(small_hospital())
    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto(f"{address}/solve")
    run = solve(page)
    steps = [
        "clinics",
        "rooms",
        "flows",
        "flows?view=list",
        "flows/ratings",
        "flows/kinds",
        "distances",
        "rules",
    ]
    others = [
        "/",
        "/absent",
        f"{address}/solve",
        f"{address}/details",
        run,
        f"{run}/options",
        f"{run}/method",
    ]
    for url in [*(f"{address}/{step}" for step in steps), *others]:
        page.goto(url)
        assert_accessible(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 768, url
