"""Pages without a server: a small recording, from a disk and from under a host's path."""

import functools
import http.server
import re
import threading
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from app.publish import site, takes
from app.publish.destination import Destination
from app.publish.syllabus import chosen_lessons
from tests.browser.test_access import serious_violations
from tests.browser.test_live import enter, press

NAME = "</script><img src=x onerror=alert(1)> & co"
LESSON = f"""# {NAME}

## Alone {NAME}
set: pe=125, n_star=0
look: estimates

### Predict
What does a crowd do to the rotation time?
measure: tau_rot / tau_rot n_star=0

- Nothing [below 1.05]
- It grows [above 1.05]

### Answer
set: n_star=16
look: ocf_loss

By {{{{ tau_rot / tau_rot n_star=0 }}}}.
"""
SLIDERS = {"live": {"pe": (125,), "n_star": (0, 16), "kl": (4, 50)}}
SIMULATED = """(name) => document.querySelector(`[data-figure=${name}]`)?.plot?.document
    .get_model_by_name("symbols").data.label.filter((label) => label === "simulation").length"""


@contextmanager
def hosting(folder):
    """A static host on loopback."""

    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    handler = functools.partial(Quiet, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{host.server_port}"
        host.shutdown()


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    (folder / "mine.md").write_text(LESSON, encoding="utf-8")
    with (
        pytest.MonkeyPatch.context() as patch,
        chosen_lessons(["none", str(folder / "mine.md")]) as lessons,
    ):
        patch.setattr(takes, "_MOMENTS", 2)
        patch.setattr(site, "_SECONDS_AT_FIRST", 2)
        patch.setattr(site, "_SECONDS", 2)
        recording, gaps = site.record_site(lessons, 1, lambda _: None, SLIDERS)
    assert not gaps
    for name in ("talk.html", "course/needles"):
        Destination(folder / name, force=False).write(recording)
    return folder


def test_one_file_plays_from_a_disk_with_no_network(published, visit):
    page = visit(url=(published / "talk.html").as_uri() + "?n_star=16", offline=True)
    label, progress = page.locator(".viewer .recorded-label"), page.locator(".progress")
    expect(label).to_have_text("Recorded n* = 16, Pe = 125, seed 1")
    expect(progress).to_contain_text("End of the recording")
    press(page, "Reset")
    expect(page.locator(".values.predicted")).to_be_attached()
    expect(page.locator(".viewer .clock")).to_contain_text("t = 0.000")
    page.wait_for_function(f"({SIMULATED})('spreading') === 0")
    press(page, "Start")
    page.wait_for_function(f"({SIMULATED})('spreading') > 20")
    expect(page.locator(".viewer .clock")).not_to_contain_text("t = 0.000")
    press(page, "Tube")
    expect(page.locator(".viewer .axial .other").first).to_be_attached()
    assert not re.search(r"\b[Ll]ive\b|Keep|Pin this|Files", page.locator("body").inner_text())
    expect(page.locator(".recorded-note")).to_contain_text("needles serve")

    enter(page, "Density n*", "17")
    expect(page.locator(".number .error:visible")).to_have_text("This recording has 0, 16.")
    page.get_by_role("slider", name="Density").press("Home")
    expect(label).to_contain_text("n* = 0,")
    press(page, "50")
    page.wait_for_url("**n_star=0&kl=50&**")
    page.reload()
    expect(page.get_by_role("textbox", name="Wavenumber")).to_have_value("50")
    expect(page.get_by_role("heading", name="The tube")).to_be_visible()


def test_a_lesson_under_a_prefix_on_a_phone(published, visit):
    with hosting(published) as host:
        page = visit(
            url=f"{host}/course/needles/?n_star=300",
            viewport={"width": 390, "height": 800},
            reduced_motion="reduce",
            color_scheme="dark",
        )
        expect(page.locator(".notice")).to_contain_text("This is the nearest one")
        press(page, "Lessons")
        expect(page.locator(".lesson h3")).to_have_text([NAME])
        page.locator(".lesson button").click()
        expect(page.locator("#step-title")).to_have_text(f"Alone {NAME}")

        # The run that would answer the question is out of reach, by a slider and by a link.
        enter(page, "Density n*", "16")
        expect(page.locator(".number .error:visible")).to_contain_text("question is open")
        page.goto(page.url + "&n_star=16")
        expect(page.locator(".viewer .recorded-label")).to_contain_text("n* = 0,")
        assert page.locator(".guide .answer").text_content().strip() in ("", "Answer")

        press(page, "It grows")
        press(page, "Show the answer")
        expect(page.get_by_text("As you predicted")).to_be_visible()
        expect(page.locator(".viewer .recorded-label")).to_contain_text("n* = 16,")
        expect(page.locator(".lit [data-figure=ocf_loss]")).to_be_visible()
        assert serious_violations(page) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        press(page, "Finish")
        expect(page.locator(".lesson h3")).to_be_visible()
        page.go_back()
        expect(page.locator(".options .right")).to_contain_text("It grows")
        page.go_forward()
        expect(page.locator(".lesson h3")).to_be_visible()
        assert page.locator("img").count() == 0


def test_share_offers_the_run_as_a_page(visit, tmp_path):
    page = visit("?n_star=0&pe=77&seed=5&kl=3", reduced_motion="reduce")
    expect(page.locator(".values:not(.predicted) #tau_rot b")).to_be_attached()
    press(page, "Share or embed this page")
    with page.expect_download() as download:
        press(page, "Download as a page")
    page.close()
    download.value.save_as(file := tmp_path / download.value.suggested_filename)
    page = visit(url=file.as_uri(), offline=True)
    expect(page.locator(".viewer .recorded-label")).to_have_text("Recorded n* = 0, Pe = 77, seed 5")
    expect(page.get_by_role("textbox", name="Wavenumber")).to_have_value("3")
    page.locator(".viewer[data-frame]").wait_for()
