"""Record, on the 3D view and the race. The browser's own player reads the files back."""

import base64
import re
import struct
import time

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.test_live import press

NO_MP4 = "MediaRecorder.isTypeSupported = (type) => type.includes('webm');"
REMEMBER = """note => new MutationObserver(() => (window.said += note.textContent))
  .observe(note, { childList: true })"""
PLAY = """async (bytes) => {
  const video = document.createElement("video");
  const after = (name) => new Promise((resolve, reject) => {
    video.addEventListener(name, resolve);
    video.onerror = () => reject(video.error.message);
  });
  const data = Uint8Array.from(atob(bytes), (byte) => byte.charCodeAt(0));
  video.src = URL.createObjectURL(new Blob([data]));
  await after("loadeddata");
  const [context, pictures] = [new OffscreenCanvas(128, 72).getContext("2d"), []];
  for (const time of [0, video.duration - 0.01]) {
    video.currentTime = time;
    await after("seeked");
    context.drawImage(video, 0, 0, 128, 72);
    pictures.push([...context.getImageData(0, 0, 128, 72).data]);
  }
  return [video.duration, video.videoWidth, video.videoHeight, pictures];
}"""


def need_h264(page):
    if not page.evaluate("MediaRecorder.isTypeSupported('video/mp4;codecs=avc1')"):
        pytest.skip("this build of Chromium has no H.264")


def played(page, download):
    """Its seconds, and how bright its first and last pictures are, by row and column."""
    seconds, *size, pictures = page.evaluate(
        PLAY, base64.b64encode(download.path().read_bytes()).decode()
    )
    assert size == [1280, 720]
    return seconds, *np.reshape(pictures, (2, 72, 128, 4))[..., :3].max(axis=-1)


def test_the_3d_view_gives_a_plain_mp4_that_moves_and_knows_its_length(visit):
    page = visit("?n_star=16")
    need_h264(page)
    expect(page.locator(".viewer")).to_have_attribute("data-waiting", "false")
    began, clock = time.monotonic(), page.locator(".viewer .clock")
    press(page, "Record a video")
    for _ in range(4):  # a slow machine takes as long as it needs for these pictures
        page.wait_for_timeout(800)
        expect(clock).not_to_have_text(clock.inner_text())
    with page.expect_download() as saved:
        press(page, "Stop and save the video")
    elapsed = time.monotonic() - began
    assert saved.value.suggested_filename == "needles_n16_pe125_seed1.mp4"
    seconds, first, last = played(page, saved.value)
    assert 2 < seconds < elapsed
    assert first[20:50, 50:80].mean() > 30 and np.abs(first - last)[20:50, 50:80].mean() > 3

    data, at, boxes = saved.value.path().read_bytes(), 0, []
    while at < len(data):
        size, name = struct.unpack_from(">I4s", data, at)
        at, boxes = at + size, [*boxes, name]
    assert boxes == [b"ftyp", b"mdat", b"moov"]
    ticks_per_second, ticks = struct.unpack_from(">IQ", data, data.rindex(b"mdhd") + 24)
    assert ticks / ticks_per_second == pytest.approx(seconds, abs=0.01)


def test_a_race_is_filmed_from_start_to_finish(visit):
    page = visit("?view=race&n_star=0.5", reduced_motion="reduce")
    need_h264(page)
    expect(page.locator(".race .clock")).to_contain_text("t = 24.0")
    with page.expect_download() as saved:
        press(page, "Record a video")
    assert saved.value.suggested_filename == "needles_n0.5_pe125_seed1_race.mp4"
    seconds, first, last = played(page, saved.value)
    assert seconds > 10  # the race takes 14, but a starved encoder drops frames
    for lane in (np.s_[25:50, 20:44], np.s_[25:50, 84:108]):
        assert last[lane].mean() > first[lane].mean() + 10

    press(page, "Record a video")
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"[1-9]\d* s"))
    with page.expect_download():
        press(page, "Pause the race")
        assert page.get_by_role("button", name="Record a video").count()


def test_a_still_picture_is_saved_on_leaving_it_and_as_webm_where_there_is_no_mp4(visit):
    page = visit("?view=runs")
    page.add_init_script(NO_MP4)
    page.goto(page.url.split("?")[0] + "?n_star=16&scene=tube&playback_speed=step")
    expect(page.locator(".viewer")).to_have_attribute("data-waiting", "false")
    press(page, "Record a video")
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"[3-9] s|\d\d s"))
    page.locator(".viewer .recording").evaluate(REMEMBER)  # its note soon goes away
    with page.expect_download() as saved:
        press(page, "Runs")
    page.wait_for_function("window.said?.includes('Saved as WebM')")
    assert saved.value.suggested_filename.endswith(".webm")
    assert b"webm" in saved.value.path().read_bytes()[:40]
