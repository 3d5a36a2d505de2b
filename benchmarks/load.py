"""Bounded load tests, on loopback, of servers that they start and stop themselves.

Where a target is a comparison, the release is measured in the same run.
"""

import argparse
import asyncio
import shutil
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import Any

from playwright.async_api import async_playwright

from needles import predict

from . import alone
from .classroom import Class, classroom
from .players import Script, script
from .servers import HERE, Server, compile_kernels, release_tree, serving

_SECONDS_UNTIL_FORGOTTEN = 45  # a closed page is kept for a while, and memory returned after that
_LONGEST_PART_SECONDS = 1200


@asynccontextmanager
async def _chromium() -> AsyncIterator[Any]:
    async with async_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        yield await playwright.chromium.launch(executable_path=path)


@asynccontextmanager
async def _warm(tree: Path = HERE, one_core: bool = False) -> AsyncIterator[Server]:
    with serving(tree, one_core=one_core) as server:
        player = script(server)
        await player.arrive({"n_star": 0})
        while not (await player.report())[1]:  # the first visit waits for the kernels
            await asyncio.sleep(0.2)
        await player.leave()
        while await server.cores_used(1) > 0.1:
            pass
        yield server


def _trees(options: argparse.Namespace) -> dict[str, Path]:
    return {"now": HERE} | ({} if options.without_release else {"release": release_tree()})


async def one_visitor(options: argparse.Namespace) -> bool:
    with serving(bare=True) as server:
        bare = await alone.loop_seconds_per_page(server, bare=True)
    print(f"A Panel page with one slider and one plot costs the event loop {1000 * bare:.0f} ms.")
    figures, rates = {}, {}
    for name, tree in _trees(options).items():
        starts = []
        for _ in range(2):
            with serving(tree) as server:
                starts.append(server.seconds_to_answer)
        async with _warm(tree) as server, _chromium() as chromium:
            start = sorted([*starts, server.seconds_to_answer])[1]
            plots = await alone.seconds_to_plots(server, chromium)
            if tree == HERE:
                rates = await alone.updates_while_dragging(server, chromium)
            cost = await alone.loop_seconds_per_page(server)
        figures[name] = start, plots, cost
        print(
            f"{name}: first answer after {start:.2f} s; a warm page's plots after {plots:.2f} s;"
            f" a page costs {1000 * cost:.0f} ms, {cost / bare:.1f} times as much",
            flush=True,
        )
    print("Updates a second in a drag: " + ", ".join(f"{n} {r:.0f}" for n, r in rates.items()))
    *waits, cost = figures["now"]
    halved = all(
        now <= then / 2 for now, then in zip(waits, figures.get("release", ()), strict=False)
    )
    return halved and cost <= 2 * bare and min(rates.values()) >= 10


async def whole_class(plan: Class, one_core: bool, options: argparse.Namespace) -> bool:
    met = {}
    for name, tree in _trees(options).items():
        print(
            f"{name}: {plan.visitors} visitors within {plan.arriving_within:g} s,"
            f" on {'one core' if one_core else 'all cores'}"
        )
        async with _warm(tree, one_core) as server, _chromium() as chromium:
            met[name] = await classroom(server, chromium, plan, options)
    return met["now"]


async def churn(options: argparse.Namespace) -> bool:
    """Two visitors at a time open a run of their own, watch it for a second, and leave."""

    async def come_and_go(numbers: range) -> None:
        for number in numbers:
            player = Script(server)
            await player.arrive({"seed": number})
            await asyncio.sleep(1)
            await player.leave()

    async with _warm() as server:
        threads, levels, each = server.process.num_threads(), [], options.visits // 4
        print(f"{4 * each} visits; before them {server.megabytes:.0f} MB and {threads} threads:")
        for first in range(0, 4 * each, each):
            await asyncio.gather(
                *(come_and_go(range(first + n, first + each, 2)) for n in range(2))
            )
            levels.append(server.megabytes)
            print(f"  after {first + each}: {levels[-1]:.0f} MB", flush=True)
        await asyncio.sleep(_SECONDS_UNTIL_FORGOTTEN)
        cores, left = await server.cores_used(5), server.process.num_threads()
        print(f"  at rest: {server.megabytes:.0f} MB, {left} threads, {cores:.3f} cores in use")
    return levels[-1] < 1.1 * levels[1] and left <= threads and cores < 0.05


async def stall(options: argparse.Namespace) -> bool:
    """The client stops reading, but goes on saying that it is in sight."""
    async with _warm() as server:
        player = Script(server)
        await player.arrive({"n_star": 1024})
        await asyncio.sleep(5)
        player.visitor.reading = False
        await asyncio.sleep(15)
        before = server.megabytes
        cores = await server.cores_used(options.seconds)
        after = server.megabytes
        await player.leave()
    print(f"A stalled client, over {options.seconds:g} s:")
    print(f"  from {before:.1f} MB to {after:.1f} MB, with {cores:.2f} cores in use")
    return after - before < 1


PARTS: dict[str, Any] = {
    "alone": one_visitor,
    "class": partial(whole_class, Class(30, 10, plots_within=5, moves_within=0.5), True),
    "lecture": partial(whole_class, Class(100, 20, plots_within=8, moves_within=1), False),
    "churn": churn,
    "stall": stall,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", choices=PARTS, action="append", help="default: all")
    parser.add_argument("--without-release", action="store_true")
    parser.add_argument("--visits", type=int, choices=range(8, 401), default=200, metavar="N")
    parser.add_argument("--watch", type=float, default=60, help="seconds before the first move")
    parser.add_argument("--seconds", type=float, default=60, help="of moving, and of the stall")
    parser.add_argument("--pause", type=float, default=10, help="mean seconds between moves")
    options = parser.parse_args()
    for tree in _trees(options).values():
        compile_kernels(tree)
    predict()  # reads the atlas, which must not hold up the visitors' first move
    missed = [
        part
        for part in options.part or PARTS
        if not asyncio.run(asyncio.wait_for(PARTS[part](options), _LONGEST_PART_SECONDS))
    ]
    print(f"Missed: {', '.join(missed)}" if missed else "Every target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
