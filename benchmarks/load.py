"""A bounded load test, on loopback, of a `needles serve` that it starts and stops itself."""

import argparse
import asyncio
import os
import random
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np
import psutil

from needles.runs.warmup import warm_up

from .visitor import Visitor

_PATIENCE_SECONDS = 30  # for an answer; a later one counts as this late
_SECONDS_UNTIL_FORGOTTEN = 85  # a closed page is kept for a minute, in case it reconnects
_SLIDERS = {"Activity": (1, 400), "Density": (4, 2048), "Wavenumber": (0.1, 100)}
_LONGEST_PART_SECONDS = 900


class Server:
    def __init__(self, process: psutil.Process, port: int) -> None:
        self.process, self.port = process, port

    @property
    def megabytes(self) -> float:
        return self.process.memory_info().rss / 1e6

    async def cores_used(self, seconds: float) -> float:
        before = sum(self.process.cpu_times()[:2])
        await asyncio.sleep(seconds)
        return (sum(self.process.cpu_times()[:2]) - before) / seconds

    async def visit(self, query: str) -> Visitor:
        visitor = Visitor(self.port)
        await visitor.open(query)
        await visitor.until(lambda: visitor.frames and visitor.find("isf.free"))
        return visitor


@contextmanager
def serving() -> Iterator[Server]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "needles", "serve", f"--port={port}", "--log-level=error"]
    with tempfile.TemporaryDirectory() as data:
        process = subprocess.Popen(command, env=os.environ | {"NEEDLES_DATA": data})
        try:
            for _ in range(600):
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.1)
            yield Server(psutil.Process(process.pid), port)
        finally:
            process.terminate()
            process.wait()


def _value(slider: str, chance: random.Random) -> float:
    low, high = _SLIDERS[slider]
    if slider == "Activity":
        return round(chance.uniform(low, high), 2)
    return round(low * (high / low) ** chance.random(), 3)


def _progress(visitor: Visitor) -> float:
    markup = visitor.values(visitor.find("Text", "progressbar"))["html"]
    return float(re.findall(r"width: ([\d.]+)%", markup)[0])


async def _move(visitor: Visitor, slider: str, value: float) -> float:
    """Seconds until the control, the 3D view and the ISF plot show all that the move changes."""
    control, curve = visitor.find("Number", slider), visitor.find("isf.free")
    run, drawn, began = visitor.run, visitor.changes.get(curve), time.monotonic()
    visitor.tell(control, value)
    with suppress(TimeoutError):
        await visitor.until(
            lambda: (
                visitor.values(control)["value"] == value
                and (slider == "Wavenumber" or visitor.run > run)
                and (slider == "Density" or visitor.changes.get(curve) != drawn)
            ),
            _PATIENCE_SECONDS,
        )
    return time.monotonic() - began


async def classroom(server: Server, options: argparse.Namespace) -> bool:
    waits: list[float] = []
    advanced: list[bool] = []

    async def arrive(number: int) -> tuple[Visitor, float]:
        await asyncio.sleep(number)
        began, chance = time.monotonic(), random.Random(-number - 1)
        query = f"pe={_value('Activity', chance)}&n_star={_value('Density', chance)}"
        return await server.visit(query), time.monotonic() - began

    async def play(visitor: Visitor, chance: random.Random) -> None:
        await asyncio.sleep(chance.uniform(0, options.pause))
        while time.monotonic() < end:
            slider = chance.choice(list(_SLIDERS))
            waits.append(await _move(visitor, slider, _value(slider, chance)))
            before = _progress(visitor) if slider == "Wavenumber" else 0
            await asyncio.sleep(options.pause * chance.uniform(0.5, 1.5))
            advanced.append(_progress(visitor) > before or before == 100)

    visitors, loads = zip(*await asyncio.gather(*map(arrive, range(options.visitors))), strict=True)
    began, frames = time.monotonic(), sum(visitor.frames for visitor in visitors)
    end, peak, cores = began + options.seconds, 0.0, []
    playing = asyncio.gather(*(play(v, random.Random(n)) for n, v in enumerate(visitors)))
    while not playing.done():
        cores.append(await server.cores_used(0.25))
        peak = max(peak, server.megabytes)
    await playing
    frames = sum(visitor.frames for visitor in visitors) - frames
    rate = frames / len(visitors) / (time.monotonic() - began)
    for visitor in visitors:
        visitor.close()
    median, p95, worst = np.percentile(waits, [50, 95, 100])
    print(f"{len(visitors)} visitors, each moving a slider about every {options.pause:g} s:")
    print(f"  pages ready after {np.median(loads):.1f} s (median), {max(loads):.1f} s (worst)")
    print(f"  {len(waits)} moves, {np.mean(np.array(waits) <= 1):.1%} answered within 1 s")
    print(f"  median {median:.2f} s, 95th percentile {p95:.2f} s, worst {worst:.2f} s")
    print(f"  the run advanced on the page after {sum(advanced)} of {len(advanced)} moves")
    print(f"  {rate:.1f} pictures a second each; {np.mean(cores):.2f} cores; peak {peak:.0f} MB")
    return bool(p95 <= 1 and all(advanced) and peak < 2000)


async def churn(server: Server, options: argparse.Namespace) -> bool:
    """Two visitors at a time open a run of their own, wait for its plots, and leave."""

    async def come_and_go(numbers: range) -> None:
        for number in numbers:
            (await server.visit(f"seed={number}")).close()

    await asyncio.sleep(5)
    threads, levels, each = server.process.num_threads(), [], options.visits // 4
    print(f"{4 * each} visits; before them {server.megabytes:.0f} MB and {threads} threads:")
    for first in range(0, 4 * each, each):
        await asyncio.gather(*(come_and_go(range(first + n, first + each, 2)) for n in range(2)))
        levels.append(server.megabytes)
        print(f"  after {first + each}: {levels[-1]:.0f} MB", flush=True)
    await asyncio.sleep(_SECONDS_UNTIL_FORGOTTEN)
    cores, left = await server.cores_used(5), server.process.num_threads()
    print(f"  at rest: {server.megabytes:.0f} MB, {left} threads, {cores:.3f} cores in use")
    return levels[-1] < 1.1 * levels[1] and left <= threads and cores < 0.05


async def stall(server: Server, options: argparse.Namespace) -> bool:
    """The client stops reading, but goes on saying that it is in sight."""
    visitor = await server.visit("n_star=1024")
    await asyncio.sleep(5)
    visitor.reading = False
    await asyncio.sleep(10)
    before = server.megabytes
    cores = await server.cores_used(options.seconds)
    after = server.megabytes
    visitor.close()
    print(f"A stalled client, over {options.seconds:g} s:")
    print(f"  from {before:.1f} MB to {after:.1f} MB, with {cores:.2f} cores in use")
    return after - before < 1


async def _measure(part: str, server: Server, options: argparse.Namespace) -> bool:
    async with asyncio.timeout(_LONGEST_PART_SECONDS):
        (await server.visit("seed=0")).close()  # the first visit waits for the kernels
        return await PARTS[part](server, options)


PARTS = {"classroom": classroom, "churn": churn, "stall": stall}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", choices=PARTS, action="append", help="default: all")
    parser.add_argument("--visitors", type=int, choices=range(1, 101), default=30, metavar="N")
    parser.add_argument("--visits", type=int, choices=range(8, 401), default=200, metavar="N")
    parser.add_argument("--seconds", type=float, default=60, help="of the classroom and the stall")
    parser.add_argument("--pause", type=float, default=10, help="mean seconds between moves")
    options = parser.parse_args()
    warm_up()
    missed = []
    for part in options.part or PARTS:
        with serving() as server:
            if not asyncio.run(_measure(part, server, options)):
                missed.append(part)
    print(f"Missed: {', '.join(missed)}" if missed else "Every target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
