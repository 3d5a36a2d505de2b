"""A server's shared parts, new for each test, with a pool that does nothing unless it is asked."""

import asyncio
import time
from concurrent.futures import Future
from contextvars import ContextVar

import pytest

from app.server import resources, startup, visits
from app.server.identity import Visitor
from app.server.kept.keeper import keeper
from needles.runs.scheduler import Scheduler

_SINGLETONS = (resources.limits, resources.memory, visits.lobby, keeper)


class IdleScheduler(Scheduler):
    """Hands out real tickets, and does none of the work."""

    def _claim(self):
        return None


@pytest.fixture
def loop():
    """The server's event loop. It turns only within `settle`."""
    loop = asyncio.new_event_loop()
    yield loop
    loop.close()


@pytest.fixture
def settle(loop):
    """`settle(condition)` turns the event loop until that holds, and `settle()` a few times."""

    def settle(condition=lambda: True):
        deadline = time.monotonic() + 120
        while loop.run_until_complete(asyncio.sleep(0.002)) or not condition():
            assert time.monotonic() < deadline, "it never happened"

    return settle


@pytest.fixture
def lab(monkeypatch, tmp_path, loop):
    """`lab(max_runs=1)` sets limits, and returns a function that opens a named visitor's page.

    What is built afterwards belongs to the page that was opened last.
    """
    pools = []
    monkeypatch.setattr(visits, "_current", ContextVar("visit"))
    monkeypatch.setattr(startup, "kernels", Future())
    startup.kernels.set_result(None)

    def stop():
        if pools:
            keeper().close()
            pools.pop().close()
        for singleton in _SINGLETONS:
            singleton.cache_clear()

    def start(working=False, **limits):
        stop()
        for name, value in ({"data": tmp_path / "data"} | limits).items():
            monkeypatch.setenv(f"NEEDLES_{name.upper()}", str(value))
        pools.append(Scheduler(2) if working else IdleScheduler(1))
        monkeypatch.setattr(resources, "scheduler", lambda: pools[-1])
        visits.lobby().loop = loop
        return open_page

    def open_page(name):
        visit = visits.lobby().admit(Visitor(name))
        visit.socket, visit._heard_until = object(), float("inf")
        visits._current.set(visit)
        return visit

    yield start
    stop()
