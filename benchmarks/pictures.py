"""How smoothly the 3D view moves in Chromium without a GPU, for one visitor whose run is going."""

import argparse
import shutil
import sys

from playwright.sync_api import Page, sync_playwright

from .servers import HERE, compile_kernels, serving

LEAST_PICTURES = 15  # a second
_CASES = [(n_star, scene) for n_star in (256, 2048) for scene in ("box", "tube")]
# A picture counts only if its pixels differ from those of the last.
_COUNT = """async (seconds) => {
    const view = document.querySelector(".viewer");
    const context = view.querySelector("canvas").getContext("2d");
    let [pictures, messages, last] = [0, 0, null];
    context.putImageData = (image, x, y) => {
        let sum = 0;
        for (let at = 0; at < image.data.length; at += 61) sum += image.data[at];
        pictures += last !== (last = sum);
        CanvasRenderingContext2D.prototype.putImageData.call(context, image, x, y);
    };
    new MutationObserver(() => messages++).observe(view, { attributeFilter: ["data-frame"] });
    const began = performance.now();
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
    return [pictures, messages].map((count) => (1000 * count) / (performance.now() - began));
}"""


def measure(page: Page, seconds: float) -> tuple[float, float, float]:
    """Pictures and messages a second, and the CPU milliseconds of the page's scripts a picture."""
    page.locator(".viewer[data-waiting=false]").wait_for(timeout=120_000)
    page.wait_for_timeout(3000)
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})
    pictures, messages = page.evaluate(_COUNT, seconds)
    metrics = {row["name"]: row["value"] for row in tools.send("Performance.getMetrics")["metrics"]}
    return pictures, messages, 1000 * metrics["ScriptDuration"] / max(pictures * seconds, 1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each case")
    seconds, rates = parser.parse_args().seconds, []
    compile_kernels(HERE)
    with serving() as server, sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        for n_star, scene in _CASES:
            with chromium.new_page(viewport={"width": 1440, "height": 900}) as page:
                page.goto(f"http://127.0.0.1:{server.port}/?n_star={n_star}&scene={scene}")
                pictures, messages, cost = measure(page, seconds)
            print(
                f"n* = {n_star}, {scene}: {pictures:.1f} pictures a second"
                f" from {messages:.1f} messages, and {cost:.0f} ms of scripts a picture"
            )
            rates.append(pictures)
    return min(rates) < LEAST_PICTURES


if __name__ == "__main__":
    sys.exit(main())
