"""The 3D view: the tube, tagging, playback, and drawing with and without WebGL."""

import io
import json
import re
from itertools import pairwise, product

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from app.ui.viewer.encoding import encode
from needles.parameters import Parameters
from needles.runs.playback import Playback
from tests.browser.test_live import drawn, press

NO_WEBGL = """const getContext = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, options) {
  return kind.startsWith("webgl") ? null : getContext.call(this, kind, options);
};"""
# Chromium emulates WebGL here. Under another name it is taken for a GPU.
A_GPU = """const { getParameter } = WebGL2RenderingContext.prototype;
WebGL2RenderingContext.prototype.getParameter = function (name) {
  return name === 0x9246 ? "a graphics card" : getParameter.call(this, name);
};"""
CROSSINGS = """(clip) => {
  const nearby = survey(decode(clip)[0], 0.2, 0.72);
  return nearby.others.map(
    (other) => [other.needle, other.confining, crossing(nearby, other), nearby.centre]);
}"""
PICTURES_BETWEEN = """(clip) => {
  const [from, to] = decode(clip);
  return [0, 0.5, 1].map((share) => {
    const { centres, axes, trail } = between(from, to, share);
    return [[...centres], [...axes], trail[0]];
  });
}"""
# Clips arrive at the given seconds, and the reel is played at 20 pictures a second.
STEPS_SHOWN = """([first, ...clips], arrivals) => {
  const reel = new Reel();
  reel.take(first);
  return Array.from({ length: 200 }, (_, picture) => {
    if (arrivals[0] <= picture / 20) arrivals.shift(), reel.take(clips.shift());
    reel.advance(1 / 20);
    return [reel.picture(1).step, reel.picture(0).step];
  });
}"""


def in_page(page, function, *arguments):
    """Calls `function` with the viewer's modules at hand. Bytes become buffers."""
    return page.evaluate(
        f"""async (text) => {{
          const [{{ between, decode }}, {{ survey }}, {{ crossing }}, {{ Reel }}] =
            await Promise.all(["frame", "neighbourhood", "axial", "reel"].map(
              (name) => import(`needles/viewer/${{name}}.js`)));
          const revive = (_, value) => (value?.bytes ? new Uint8Array(value.bytes).buffer : value);
          return ({function})(...JSON.parse(text, revive));
        }}""",
        json.dumps(arguments, default=lambda data: {"bytes": list(data)}),
    )


def frames_at(steps, **parameters):
    playback, frames = Playback(Parameters(box=1.25, **parameters)), []
    for step in steps:
        playback.seek(step, frames.extend)
        while work := playback.claim():
            work()
    return frames


def shown_step(page):
    """At the default time step."""
    return float(page.locator(".viewer .clock").inner_text().split()[2]) / 4e-4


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
    # 0.037 ± 25%, by tests/reference/transport.csv
    expect(page.locator(".viewer .diameter")).to_contain_text(re.compile(r"0\.0(2[89]|3\d|4[0-6])"))
    press(page, "Pause")
    page.get_by_label("Sideways magnification").select_option("1")
    expect(page.locator(".viewer .facts")).to_have_text("True to scale")

    canvas = page.locator(".viewer canvas")
    canvas.press("[")
    expect(tag).to_have_text("Needle 1024")
    press(page, "Tag the next needle")
    expect(tag).to_have_text("Needle 1")
    # Only now: the first tag may replay steps up to the picture, and its hits in them count.
    expect(page.locator(".confiners")).to_have_text("0 confining")
    press(page, "Reset")  # so that what is under the pointer does not depend on the pause
    expect(clock).to_contain_text("t = 0.000 ")
    press(page, "Box")
    expect(page.locator(".viewer h2")).to_have_text("The needles")
    for act in (lambda: canvas.click(position={"x": 330, "y": 250}), lambda: canvas.press("Enter")):
        before = tag.inner_text()
        act()
        expect(tag).not_to_have_text(before)


def test_a_pause_holds_a_real_state_and_steps_and_tags_go_on_from_it(visit):
    page = visit("?n_star=16")
    clock = page.locator(".viewer .clock")
    expect(clock).to_contain_text(re.compile(r"t = 0\.(0[4-9]|[1-9])"))
    press(page, "Pause")
    expect(page.get_by_role("button", name="Resume")).to_be_visible()
    drawn(page)
    held = shown_step(page)
    press(page, "Step")
    expect(clock).to_contain_text(re.compile(r"t = \d\.\d{5} "))
    step = shown_step(page)
    assert step == pytest.approx(round(step)) and step == pytest.approx(held, abs=1.3)
    press(page, "Tag the next needle")
    for _ in range(3):
        press(page, "Step +1")
    expect(page.locator(".viewer .tag")).to_have_text("Needle 2")
    expect(clock).to_contain_text(f"t = {(step + 3) * 4e-4:.5f} ")


def test_out_of_sight_nothing_is_drawn_or_sent(visit):
    page = visit("?n_star=16")
    viewer, clock = page.locator(".viewer"), page.locator(".viewer .clock")
    expect(clock).to_contain_text(re.compile(r"t = 0\.(0[1-9]|[1-9])"))
    viewer.evaluate("view => view.style.translate = '0 -500vh'")
    drawn(page)  # in which the page learns that it is out of sight,
    drawn(page)  # and draws what it had begun
    time, serial = clock.inner_text(), viewer.get_attribute("data-frame")
    page.wait_for_timeout(2000)
    assert (clock.inner_text(), viewer.get_attribute("data-frame")) == (time, serial)
    viewer.evaluate("view => view.style.translate = ''")
    expect(viewer).not_to_have_attribute("data-frame", serial)


def test_pictures_lie_between_neighbouring_states_and_never_beyond_the_last(visit):
    page = visit("?view=runs")
    first, middle, last = frames_at([40, 48, 56], n_star=256)
    box, pictures = first.box, in_page(page, PICTURES_BETWEEN, encode([first, last]))
    images = [np.round(frame.centres / box) for frame in (first, last)]
    assert np.any(images[0] != images[1], axis=1).sum() > 10
    for share, (centres, axes, trail_end) in zip((0, 0.5, 1), pictures, strict=True):
        unwrapped = first.centres + share * (last.centres - first.centres)
        error = np.reshape(centres, (-1, 3)) - unwrapped
        assert np.abs(error - box * np.round(error / box)).max() < 2e-5
        assert np.abs(centres).max() <= box / 2
        along = first.axes + share * (last.axes - first.axes)
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        assert np.reshape(axes, (-1, 3)) == pytest.approx(along, abs=5e-5)
        assert unwrapped[0] + trail_end == pytest.approx(first.trail[0], abs=5e-5)
    assert np.abs(np.reshape(pictures[1][1], (-1, 3)) - middle.axes).mean() < 0.02

    frames = frames_at(range(0, 301, 10), n_star=16)
    clips = [encode(frames[:1])] + [
        encode(frames[n + 1 : n + 4]) | {"follows": 10 * n, "rate": 60, "seconds": 0.5}
        for n in range(0, 30, 3)
    ]
    arrivals = [*np.arange(8) / 2, 5, 5.5]  # the ninth is a second late
    steps, real = np.transpose(in_page(page, STEPS_SHOWN, clips, arrivals))
    assert np.all(steps <= 30 * np.searchsorted(arrivals, np.arange(200) / 20, "right"))
    speeds = 20 * np.diff(steps)
    assert speeds[50:75].mean() == pytest.approx(60, rel=0.05) and speeds[50:75].min() > 50
    assert speeds[:115].min() > 0 and speeds[75:100].min() < 20 and speeds.max() < 60.01
    assert np.abs(np.diff(speeds)).max() < 20
    assert steps[-1] == 300 and np.array_equal(real, steps // 10 * 10)


def test_the_view_down_the_axis_has_the_distances_between_needles_in_every_image(visit):
    (frame,), expected = frames_at([60], n_star=512), []
    for needle in range(1, len(frame.axes)):
        offset = (frame.centres[needle] - frame.centres[0]) % frame.box
        images = offset - frame.box * np.array(list(product((0, 1), repeat=3)))
        levers, gaps, _, _ = np.linalg.lstsq(np.c_[frame.axes[0], frame.axes[needle]], images.T)
        expected += [(needle, gap) for gap in np.sqrt(gaps[np.abs(levers).max(axis=0) < 0.5])]

    seen, confining = [], set()
    for needle, confines, ends, centre in in_page(visit("?view=runs"), CROSSINGS, encode([frame])):
        confining |= {needle} if confines else set()
        if ends:
            start, step = np.subtract(ends[0], centre), np.subtract(ends[1], ends[0])
            if 0 < (share := -(start @ step) / (step @ step)) < 1:
                seen.append((needle, np.linalg.norm(start + share * step)))
    expected, seen = (np.array([p for p in pairs if p[1] < 0.1]) for pairs in (expected, seen))
    assert len(expected) > 50
    assert seen == pytest.approx(expected, abs=5e-5)
    assert len(confining) > 4 and confining <= set(frame.contacts.partner)


def test_filaments_are_drawn_through_their_nodes_and_straightened_down_the_axis(visit):
    (frame,) = frames_at([20], n_star=256, persistence_length=10)
    own, expected = frame.nodes[0], []
    for chain in frame.nodes[1:]:
        for image in product((-1, 0, 1), repeat=3):
            near = chain - frame.box * (np.round((chain[2] - own[2]) / frame.box) + image)
            for (a, b), (c, d) in product(pairwise(own), pairwise(near)):
                if np.linalg.norm(a - c) < 0.6:
                    shares, gap, _, _ = np.linalg.lstsq(np.c_[b - a, c - d], c - a)
                    expected += [np.sqrt(gap[0])] * bool(np.abs(shares - 0.5).max() < 0.5)

    seen = []
    for _, _, ends, centre in in_page(visit("?view=runs"), CROSSINGS, encode([frame])):
        if ends:
            start, step = np.subtract(ends[0], centre), np.subtract(ends[1], ends[0])
            if 0 < (share := -(start @ step) / (step @ step)) < 1:
                seen.append(np.linalg.norm(start + share * step))
    # Seen along the axis and not along the segment, a gap is a little off.
    assert np.sort(seen)[:8] == pytest.approx(np.sort(expected)[:8], abs=0.004)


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
