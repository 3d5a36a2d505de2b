"""A server's shared parts, new for each test, with a pool that does nothing unless it is asked."""

import pytest

from app.kept.keeper import keeper
from app.server import resources, visits
from app.server.identity import Visitor
from needles.runs.scheduler import Scheduler

_SINGLETONS = (resources.limits, resources.memory, visits.lobby, visits._without_browser, keeper)


class IdleScheduler(Scheduler):
    """Hands out real tickets, and does none of the work."""

    def _claim(self):
        return None


@pytest.fixture
def lab(monkeypatch, tmp_path):
    """`lab(max_runs=1)` sets limits, and returns a function that opens a named visitor's page."""
    pools = []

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
        return open_page

    def open_page(name):
        visit = visits.lobby().admit(Visitor(name))
        visit.socket = object()
        return visit

    yield start
    stop()
