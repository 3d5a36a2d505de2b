"""What one visitor waits for, and what their page costs the event loop."""

import asyncio
import statistics
import time
from typing import Any

from .players import Browser, script
from .servers import Server
from .visitor import Connection

_PAGES = 20
_DRAG_SECONDS = 4
_DRAG = """async (slider, seconds) => {
    const { plot } = document.querySelector("[data-figure=isf]");
    const lines = plot.document.get_model_by_name("lines");
    let [shown, updates] = [lines.data, 0];
    const began = performance.now();
    for (let frame = 0; performance.now() < began + 1000 * seconds; frame++) {
        slider.value = Math.abs((frame % (2 * slider.max)) - slider.max);
        slider.dispatchEvent(new Event("input"));
        await new Promise(requestAnimationFrame);
        updates += shown !== (shown = lines.data);
    }
    slider.dispatchEvent(new Event("change"));
    return updates / seconds;
}"""


async def loop_seconds_per_page(server: Server, bare: bool = False) -> float:
    """From the request until the plots have been sent, and closing it again."""
    for number in range(-2, _PAGES):
        if number == 0:
            before = server.loop_seconds
        if bare:
            connection = Connection(server.port)
            await connection.connect(path="/bare")
            await asyncio.sleep(0.05)  # for the server to take in that the page is ready
            connection.socket.close()
        else:
            player = script(server)
            await player.arrive({"pe": 100 + number, "n_star": 100})
            await player.leave()
    return (server.loop_seconds - before) / _PAGES


async def seconds_to_plots(server: Server, chromium: Any) -> float:
    """In a real browser, on a warm server: the median of five visits."""
    waits = []
    for seed in range(6):
        browser = await Browser(server, chromium).prepare()
        await asyncio.sleep(1)
        began = time.monotonic()
        await browser.arrive({"seed": seed})
        waits.append(time.monotonic() - began)
        await browser.leave()
    return statistics.median(waits[1:])


async def updates_while_dragging(server: Server, chromium: Any) -> dict[str, float]:
    """Painted frames in which the ISF plot has new curves, each second, with the run going."""
    browser, rates = await Browser(server, chromium).prepare(), {}
    await browser.arrive({})
    for label in ("Activity", "Density", "Wavenumber"):
        await asyncio.sleep(3)
        slider = browser.page.get_by_role("slider", name=label)
        rates[label] = await slider.evaluate(_DRAG, _DRAG_SECONDS)
    await browser.leave()
    return rates
