"""Chromium, kept to loopback. UNFOLDKIT_SCREENSHOTS names a folder for pictures of the widgets."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

WAIT = 60_000
LAPTOP = {"width": 1366, "height": 768}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
# The painter draws like marks as one path, in which each begins with an M.
PLACE = """(group, index) => {
    const path = group.firstElementChild;
    const all = [...group.children].map(one => one.getAttribute("d")).join("");
    const [x, y] = all.split("M")[index + 1].match(/-?[\\d.]+/g).map(Number);
    const frame = path.closest("svg"), box = frame.parentElement.getBoundingClientRect();
    return [box.left + frame.x.baseVal.value + x, box.top + y];
}"""


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("needs Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[*QUIET, LOOPBACK_ONLY])


@pytest.fixture
def page(browser):
    """A page that fails its test if it asks for anything from beyond this machine."""
    expect.set_options(timeout=WAIT)
    page = browser.new_page(viewport=LAPTOP, has_touch=True, reduced_motion="reduce")
    page.set_default_timeout(WAIT)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    yield page
    page.close()
    local = "http://127.0.0.1:", "file:", "blob:", "data:", "about:"
    assert [url for url in asked if not url.startswith(local)] == []


@pytest.fixture
def place():
    def place(widget, marks, index=0):
        """Return where in the window a mark is."""
        return widget.locator(f'[data-marks="{marks}"]:has(path)').evaluate(PLACE, index)

    return place


@pytest.fixture
def keep():
    def keep(widget, name):
        if folder := os.environ.get("UNFOLDKIT_SCREENSHOTS"):
            widget.screenshot(path=Path(folder, f"{name}.png"))

    return keep


@pytest.fixture(scope="module")
def markup():
    return "</script><img src=x onerror=document.title=7>$x$"
