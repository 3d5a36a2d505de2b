"""The whole of `needles publish`: every lesson in Chromium, and each view in Firefox and WebKit.

It is built once, into build/platforms. Remove `published` there to build it again.
"""

import re
import sys

import pytest
from playwright.sync_api import expect

from app.session.lessons.library import load_library
from tests.browser.test_access import serious_violations
from tests.browser.test_live import press
from tests.browser.test_recorded import hosting, published
from tests.environments import WORK, run
from tests.platforms.test_browsers import DRAWN, WORKING, display, page, window

__all__ = ["display", "page", "published", "window"]
FOLDER = WORK / "published"
RECORDED = WORKING | {"live": f"{DRAWN} && plotted() && text('.statement').includes('Measured')"}
NOT_RECORDED = re.compile(r"(?i)\blive\b|on the server|your (own )?runs|waiting for data")


@pytest.fixture(scope="module")
def talk():
    if not (file := FOLDER / "talk.html").exists():
        run(sys.executable, "-m", "needles", "publish", "-o", file)
    return file


@pytest.fixture(scope="module")
def server(published):
    """Instead of the dashboard: the browser tests' small folder, under a static host's path."""
    with hosting(published) as host:
        yield f"{host}/course/needles/"


def test_the_default_is_small_enough(talk):
    assert talk.stat().st_size <= 25e6


@pytest.mark.parametrize("name", load_library().lessons)
def test_a_lesson_is_answered_at_every_step(talk, visit, name):
    tab = visit(url=f"{talk.as_uri()}?lesson={name}", offline=True, reduced_motion="reduce")
    for step in (steps := load_library().lessons[name].steps):
        expect(tab.locator("#step-title")).to_have_text(step.title)
        expect(tab.locator(".options .right")).to_have_count(0)
        press(tab, "Show the answer")
        expect(tab.locator(".options .right")).to_have_count(1)
        assert not NOT_RECORDED.search(tab.locator("body").inner_text()), step.title
        press(tab, "Finish" if step is steps[-1] else "Next step")
    expect(tab.locator(".lesson-list > *")).to_have_count(len(load_library().lessons))


@pytest.mark.parametrize(("theme", "width"), [("light", 1280), ("dark", 390)])
def test_every_view_fits_and_says_that_it_is_recorded(talk, visit, theme, width):
    size = {"width": width, "height": 720}
    tab = visit(url=talk.as_uri(), offline=True, color_scheme=theme, viewport=size)
    press(tab, "Explain every control and plot")
    for view, title in {
        "race": "Race",
        "lessons": "Lessons",
        "paper": "Paper",
        "live": "Replay",
    }.items():
        tab.get_by_role("navigation").get_by_role("button", name=title).click()
        tab.wait_for_url(f"**view={view}*")
        expect(tab.locator(".recorded-mark")).to_be_visible()
        assert not NOT_RECORDED.search(tab.locator("body").inner_text()), view
        assert serious_violations(tab) == [], view
        assert tab.evaluate("document.documentElement.scrollWidth") <= width, view


@pytest.mark.parametrize("view", ["live", "race", "paper"])
def test_a_view_from_a_disk(page, talk, view):
    page.open(f"{talk.as_uri()}?view={view}")
    page.until(RECORDED[view])


def test_sliders_and_a_lesson_under_a_prefix(page, server):
    page.open(server)
    page.until(DRAWN)
    page.drag("seen('input[type=range]')[0]", 0.02, 0.999)
    page.until("text('.recorded-label').includes('n* = 16')")
    page.click("buttons('Lessons')[0]")
    page.click("seen('.lesson button')[0]")
    page.click("buttons('Show the answer')[0]")
    page.until("seen('.options .right').length && plotted()")
    page.value("history.back()")
    page.until("seen('.lesson-list').length")
