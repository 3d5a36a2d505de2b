"""A class arrives almost at once, and everybody moves sliders to values of their own."""

import asyncio
import math
import random
import time
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from playwright.async_api import Error as BrowserError
from tornado.httpclient import HTTPClientError

from .players import PATIENCE_SECONDS, Browser, Player, script
from .servers import Server

_BROWSERS = 2
_SLIDERS = {"pe": (1, 400), "n_star": (4, 2048), "kl": (0.1, 100)}
_MOST_MEGABYTES = 3000
# A visitor who is kept waiting, refused or cut off counts as never answered.
_GIVING_UP = (OSError, EOFError, HTTPClientError, BrowserError)


class Class(NamedTuple):
    visitors: int
    arriving_within: float  # seconds, as the two targets
    plots_within: float
    moves_within: float


class Record:
    """What one visitor has seen."""

    def __init__(self) -> None:
        self.plots: float = math.inf
        self.first_tau_rot: float = math.inf
        self.moves: list[float] = []
        self.looks = 0
        self.stalls: list[str] = []  # the looks at which the run had not advanced

    def look(self, before: float, now: float, occasion: str) -> None:
        self.looks += 1
        if before == now < 100 or now < before:
            self.stalls.append(f"from {before:g}% to {now:g}% {occasion}")


def _value(name: str, chance: random.Random) -> float:
    low, high = _SLIDERS[name]
    value = chance.uniform(low, high) if name == "pe" else low * (high / low) ** chance.random()
    return round(value, 3)


async def _attend(player: Player, number: int, delay: float, options: Any) -> Record:
    """First the visitor waits for a measured τ_rot, while there is time; then they move sliders."""
    record, chance = Record(), random.Random(number)
    settings = {name: _value(name, chance) for name in ("pe", "n_star")}
    moving_from = time.monotonic() + options.watch
    end = moving_from + options.seconds
    await asyncio.sleep(delay)
    began = time.monotonic()
    with suppress(*_GIVING_UP):
        async with asyncio.timeout(PATIENCE_SECONDS):
            await player.arrive(settings)
        record.plots = time.monotonic() - began
        first_move = moving_from + chance.uniform(0, options.pause)
        while time.monotonic() < first_move:
            if record.first_tau_rot == math.inf and (await player.report())[1]:
                record.first_tau_rot = time.monotonic() - began
            await asyncio.sleep(0.5)
        record.look(0, (await player.report())[0], f"after arriving at {settings}")
        while time.monotonic() < end:
            name = chance.choice(list(_SLIDERS))
            settings[name], began = _value(name, chance), time.monotonic()
            record.moves.append(math.inf)
            await player.move(name, settings)
            record.moves[-1] = time.monotonic() - began
            before = (await player.report())[0] if name == "kl" else 0
            await asyncio.sleep(pause := options.pause * chance.uniform(0.5, 1.5))
            occasion = f"in {pause:.0f} s after moving {name}, at {settings}"
            record.look(before, (await player.report())[0], occasion)
    return record


def _spread(seconds: list[float]) -> str:
    places = np.percentile(seconds or [math.inf], [50, 95, 100], method="inverted_cdf")
    return "median {}, 95% {}, worst {}".format(
        *(f"{value:.2f} s" if value < math.inf else "never" for value in places)
    )


async def classroom(server: Server, chromium: Any, plan: Class, options: Any) -> bool:
    players: list[Player] = [script(server) for _ in range(plan.visitors)]
    in_browsers = [(2 * n + 1) * plan.visitors // (2 * _BROWSERS) for n in range(_BROWSERS)]
    for number in in_browsers:
        players[number] = await Browser(server, chromium).prepare()
    gap, peak, cores = plan.arriving_within / plan.visitors, 0.0, []
    attending = asyncio.gather(*(_attend(p, n, n * gap, options) for n, p in enumerate(players)))
    while not attending.done():
        cores.append(await server.cores_used(0.25))
        peak = max(peak, server.megabytes)
    records = await attending
    for player in players:
        with suppress(AttributeError):  # it never got in
            await player.leave()

    plots = np.array([record.plots for record in records])
    moves = np.array([wait for record in records for wait in record.moves] or [math.inf])
    looks = sum(record.looks or 1 for record in records)
    stalls = [s for r in records for s in (r.stalls if r.looks else ["a visitor never got in"])]
    first = [record.first_tau_rot for record in records]
    in_time = np.mean(plots <= plan.plots_within), np.mean(moves <= plan.moves_within)
    print(f"  plots: {in_time[0]:.0%} within {plan.plots_within:g} s; {_spread(list(plots))}")
    made = sum(len(record.moves) for record in records)
    print(f"  {made} moves: {in_time[1]:.1%} within {plan.moves_within:g} s;", end=" ")
    print(_spread(list(moves)))
    for record in (records[number] for number in in_browsers):
        print(f"  a browser: plots after {record.plots:.1f} s; moves {_spread(record.moves)}")
    print(f"  the run had advanced at {looks - len(stalls)} of {looks} looks")
    for stall in stalls[:5]:
        print(f"    not: {stall}")
    print(
        f"  first τ_rot, for {np.isfinite(first).sum()} before their first move: {_spread(first)}"
    )
    print("    " + " ".join(f"{wait:.0f}" if wait < math.inf else "–" for wait in first))
    print(f"  {np.mean(cores):.2f} cores; peak {peak:.0f} MB", flush=True)
    return bool(min(in_time) >= 0.95 and not stalls and peak < _MOST_MEGABYTES)
