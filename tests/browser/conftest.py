import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.servers import serving

# The first solve on a new machine waits for the kernels to compile.
expect.set_options(timeout=30_000)

QUIET_START = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    # Emulating a graphics card, and drawing the browser's own toolbar, only slow a headless run.
    "--disable-gpu",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,PreloadTopChromeWebUI",
]


def launch_chromium(playwright):
    """The Chromium that WARDWALK_TEST_CHROMIUM names, or one on PATH, or else Playwright's own."""
    path = os.environ.get("WARDWALK_TEST_CHROMIUM") or shutil.which("chromium")
    return playwright.chromium.launch(executable_path=path, args=QUIET_START)


# Playwright keeps an event loop running, which would upset the tests that follow outside this folder.
@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        yield browser
        browser.close()


@pytest.fixture
def server(app):
    with serving(app) as address:
        yield address


@pytest.fixture
def page(browser, server):
    """A laptop's browser. The test fails on a script error, a blocked script or a request to elsewhere."""
    context = browser.new_context(base_url=server, viewport={"width": 1366, "height": 800})
    page = context.new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    page.on(
        "request",
        lambda sent: sent.url.startswith("http") and server not in sent.url and faults.append(sent.url),
    )
    yield page
    context.close()
    assert faults == []
