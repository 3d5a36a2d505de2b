"""Records tour.webp and screenshot.png: python docs/record_tour.py http://127.0.0.1:5006/

It moves the picture on by hand between screenshots, so a slow machine gives the same pace.
"""

import io
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

WINDOW, PICTURE = (1360, 850), (1088, 680)
FRAME_MS, PAUSE_MS = 90, 2000
PATIENCE_MS = 600_000


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name, exact=True).dispatch_event("click")


def step(page: Page, steps: int) -> None:
    clock = page.locator(".viewer .clock")
    for _ in range(steps):
        before = clock.inner_text()
        press(page, "Step +1")
        expect(clock).not_to_have_text(before)


def tour(page: Page) -> Iterator[None]:
    """Yields whenever the page is ready for its picture."""
    expect(page.locator(".progress .detail")).to_have_text(re.compile(r"^[2-9]"))
    page.screenshot(path=Path(__file__).with_name("screenshot.png"))
    press(page, "Step")
    for _ in range(18):
        step(page, 3)
        yield
    press(page, "Tube")
    expect(page.get_by_text("tube, measured")).to_be_visible()
    press(page, "Pause")
    for _ in range(36):
        step(page, 1)
        yield
    press(page, "Race")
    expect(page.locator(".race .clock")).to_contain_text("24.0")
    slider = page.get_by_role("slider", name="Time in the race")
    for sample in range(12, 481, 12):
        slider.evaluate("(s, value) => { s.value = value; s.oninput({ target: s }); }", sample)
        page.evaluate("new Promise(requestAnimationFrame)")
        yield


def main(url: str) -> None:
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": WINDOW[0], "height": WINDOW[1]})
        page.goto(url)
        shots = [Image.open(io.BytesIO(page.screenshot())) for _ in tour(page)]
    first, *rest = (shot.resize(PICTURE, Image.Resampling.LANCZOS) for shot in shots)
    first.save(
        Path(__file__).with_name("tour.webp"),
        save_all=True,
        append_images=rest,
        duration=[FRAME_MS] * len(rest) + [PAUSE_MS],
        quality=64,
        kmax=0,  # no key frames: each frame holds only the part that changed
    )


if __name__ == "__main__":
    main(sys.argv[1])
