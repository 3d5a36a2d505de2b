"""What `needles publish` costs, and how soon its page answers in Chromium without a GPU."""

import argparse
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

# Each with the most that it should be.
TARGETS = {"build, s": 300, "size, MB": 25, "first picture, s": 2, "slider's median, s": 0.1}
_FIRST_PICTURE = """new MutationObserver(() => {
    if (document.querySelector(".viewer[data-frame]")) window.firstPicture ??= performance.now();
}).observe(document, { subtree: true, attributeFilter: ["data-frame"] })"""
# From a move of the slider until the first plot has its new data.
_SLIDE = """async ([name, place]) => {
    const slider = document.querySelector(`input[type=range][aria-label^="${name}"]`);
    const { plot } = document.querySelector("[data-figure]");
    const lines = plot.document.get_model_by_name("lines");
    const [before, began] = [lines.data, performance.now()];
    slider.value = place;
    for (const type of ["input", "change"]) slider.dispatchEvent(new Event(type, {bubbles: true}));
    while (lines.data === before) await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - began;
}"""
_MOVES = [("Density", place) for place in (2, 1, 0, 4)] + [("Activity", p) for p in (0, 1, 2, 4)]


def measure(page: Page, file: Path) -> tuple[float, list[float]]:
    """The seconds until the first picture, and those of each move to a run not yet seen."""
    page.add_init_script(_FIRST_PICTURE)
    page.goto(file.resolve().as_uri())
    first = page.wait_for_function("window.firstPicture").json_value()
    page.locator("[data-figure]").first.wait_for()
    moves = []
    for move in _MOVES:
        page.wait_for_timeout(1500)
        moves.append(page.evaluate(_SLIDE, move) / 1000)
    return first / 1000, moves


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="one that has been built already")
    file, found = parser.parse_args().file, {}
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        if file is None:
            file, began = Path(folder) / "talk.html", time.monotonic()
            command = [
                sys.executable,
                "-m",
                "needles",
                "publish",
                "--threads",
                "2",
                "-o",
                str(file),
            ]
            subprocess.run(command, check=True)
            found["build, s"] = time.monotonic() - began
            found["build, CPU s"] = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        found["size, MB"] = file.stat().st_size / 1e6
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        first, moves = measure(chromium.new_page(viewport={"width": 1280, "height": 720}), file)
    found |= {"first picture, s": first, "slider's median, s": statistics.median(moves)}
    for name, value in (found | {"slider's slowest, s": max(moves)}).items():
        print(f"{name}: {value:.3g}", f"(at most {TARGETS[name]})" if name in TARGETS else "")
    return any(value > TARGETS.get(name, value) for name, value in found.items())


if __name__ == "__main__":
    sys.exit(main())
