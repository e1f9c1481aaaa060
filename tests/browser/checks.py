"""Checks that browser tests share."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def assert_accessible(page):
    violations = (
        Axe().run(page, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
    )
    serious = [
        (fault["id"], [node["html"][:160] for node in fault["nodes"][:3]])
        for fault in violations
        if fault["impact"] in ("serious", "critical")
    ]
    assert serious == [], (page.url, serious)


def wait_for_save(page):
    expect(page.locator("body.saving")).to_have_count(0)
