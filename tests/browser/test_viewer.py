"""The 3D view: the tube, tagging, playback speed, and drawing with and without WebGL."""

import io
import re
from itertools import product

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from app.ui.viewer.encoding import encode
from needles.parameters import Parameters
from needles.runs.playback import Playback

NO_WEBGL = """const getContext = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, options) {
  return kind.startsWith("webgl") ? null : getContext.call(this, kind, options);
};"""
# Chromium emulates WebGL here. Under another name it is taken for a GPU.
A_GPU = """const { getParameter } = WebGL2RenderingContext.prototype;
WebGL2RenderingContext.prototype.getParameter = function (name) {
  return name === 0x9246 ? "a graphics card" : getParameter.call(this, name);
};"""
CROSSINGS = """async (floats) => {
  const [{ decode }, { survey }, { crossing }] = await Promise.all(
    ["frame", "neighbourhood", "axial"].map((name) => importShim(`needles/viewer/${name}.js`)));
  const nearby = survey(decode(new Float32Array(floats).buffer), 0.2, 0.72);
  return nearby.others.map(
    (other) => [other.needle, other.confining, crossing(nearby, other), nearby.centre]);
}"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def picture(page):
    png = page.locator(".viewer canvas").screenshot()
    return Image.open(io.BytesIO(png)).convert("RGB")


def test_stepping_tagging_and_the_tube(visit):
    page = visit("?n_star=128&scene=tube&playback_speed=step")
    clock, tag = page.locator(".viewer .clock"), page.locator(".viewer .tag")
    expect(page.locator(".viewer .facts")).to_have_text("Magnified 2× sideways")
    expect(clock).to_contain_text("t = 0.00000 ")
    press(page, "Step +1")
    press(page, "Step +1")
    expect(clock).to_contain_text("t = 0.00080 ")

    expect(page.locator(".viewer .diameter")).to_contain_text("measured d")
    press(page, "Full")
    expect(page.locator(".confiners")).to_have_text(re.compile(r"([4-9]|\d\d) confining"))
    page.wait_for_url("**scene=tube&playback_speed=full**")
    press(page, "Pause")
    diameter = float(re.search(r"= ([\d.]+)", page.locator(".viewer .diameter").inner_text())[1])
    assert diameter == pytest.approx(0.037, rel=0.25)  # tests/reference/transport.csv
    page.get_by_label("Sideways magnification").select_option("1")
    expect(page.locator(".viewer .facts")).to_have_text("True to scale")

    canvas = page.locator(".viewer canvas")
    canvas.press("[")
    expect(tag).to_have_text("Needle 1024")
    expect(page.locator(".confiners")).to_have_text("0 confining")
    press(page, "Tag the next needle")
    expect(tag).to_have_text("Needle 1")
    press(page, "Box")
    expect(page.locator(".viewer h2")).to_have_text("The needles")
    for act in (lambda: canvas.click(position={"x": 330, "y": 250}), lambda: canvas.press("Enter")):
        before = tag.inner_text()
        act()
        expect(tag).not_to_have_text(before)

    check_crossings(page)


def check_crossings(page):
    """The view down the axis against the distances between needles, in every periodic image."""
    playback = Playback(Parameters(n_star=512, box=1.25))
    playback.request(60, cpu_seconds=1e3)
    while playback.busy:
        playback.claim()()
    frame, expected = playback.frame, []
    for needle in range(1, len(frame.axes)):
        offset = (frame.centres[needle] - frame.centres[0]) % frame.box
        images = offset - frame.box * np.array(list(product((0, 1), repeat=3)))
        levers, gaps, _, _ = np.linalg.lstsq(np.c_[frame.axes[0], frame.axes[needle]], images.T)
        expected += [(needle, gap) for gap in np.sqrt(gaps[np.abs(levers).max(axis=0) < 0.5])]

    drawn, confining = [], set()
    floats = np.frombuffer(encode(frame, 1, 1), "<f4").tolist()
    for needle, confines, ends, centre in page.evaluate(CROSSINGS, floats):
        confining |= {needle} if confines else set()
        if ends:
            start, step = np.subtract(ends[0], centre), np.subtract(ends[1], ends[0])
            if 0 < (share := -(start @ step) / (step @ step)) < 1:
                drawn.append((needle, np.linalg.norm(start + share * step)))
    expected, drawn = (np.array([p for p in pairs if p[1] < 0.1]) for pairs in (expected, drawn))
    assert len(expected) > 50
    assert drawn == pytest.approx(expected, abs=1e-5)
    assert len(confining) > 4 and confining <= set(frame.contacts.partner)


def test_a_phone_with_reduced_motion_gets_the_same_still_picture_with_or_without_webgl(visit):
    phone = {"viewport": {"width": 390, "height": 800}, "has_touch": True}
    page = visit("?n_star=16&scene=tube", reduced_motion="reduce", **phone)
    page.wait_for_url("**playback_speed=step**")
    expect(page.get_by_role("img", name="view down the tagged needle")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    url, pictures = page.url.split("?")[0], []
    for script, context in ((A_GPU, "webgl2"), (NO_WEBGL, "2d")):
        page.add_init_script(script)
        page.goto(f"{url}?n_star=16&playback_speed=step")
        expect(page.locator(".viewer")).to_have_attribute("data-waiting", "false")
        expect(page.locator(".viewer .tag")).to_have_text("Needle 1")
        assert page.locator(".viewer canvas").evaluate(f"c => !!c.getContext('{context}')")
        pictures.append(np.ravel(picture(page)))
    assert pictures[0].std() > 15
    assert np.corrcoef(pictures)[0, 1] > 0.9

    page.locator(".viewer canvas").tap()
    expect(page.locator(".viewer .tag")).not_to_have_text("Needle 1")
