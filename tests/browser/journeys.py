"""Moves that many journeys make."""

from playwright.sync_api import expect

from tests.browser.checks import wait_for_save


def next_step(page, title):
    wait_for_save(page)
    page.get_by_role("link", name=f"Next: {title}").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(title)


def solve(page):
    """From the Solve step to the comparison, whose address it gives. A new machine compiles first."""
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page.locator("#proposed-cost")).to_be_visible(timeout=240_000)
    expect(page.locator("#proof.first-answer")).to_have_count(0, timeout=240_000)
    expect(page.locator("#proposed-cost")).to_be_visible()
    return page.url
