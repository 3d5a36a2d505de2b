import gc
import os
import sys
import threading
import time
from queue import Queue
from types import SimpleNamespace

import numpy as np
import panel as pn
import pytest

from app.server import resources
from app.server.identity import identify
from app.server.memory import Memory, NoRoomError
from app.server.pace import Pace
from app.server.sizes import box_bytes
from app.server.tasks import MOST_AWAKE, Task
from app.server.visits import lobby
from needles.errors import InputError
from needles.limits import MB
from needles.parameters import Parameters
from needles.runs.plan import make_plan
from needles.runs.run import Run
from needles.runs.scheduler import Scheduler
from needles.runs.stage import new_system

PATIENCE = 60


def run():
    return Run(Parameters(n_star=0))


def test_a_visitors_further_tabs_wait_and_others_do_not(lab):
    open_page = lab(max_runs=2)
    pages = [open_page(name) for name in ("ann", "ann", "ann", "bob")]
    tickets = [page.add(run()) for page in pages]
    assert [ticket.active for ticket in tickets] == [True, True, False, True]
    pages[0].close()
    lobby().arrange()
    assert [ticket.active for ticket in tickets] == [False, True, True, True]


def test_a_page_past_the_limit_is_refused_unless_another_has_gone(lab):
    open_page = lab(max_pages=2)
    first, second = open_page("ann"), open_page("bob")
    with pytest.raises(NoRoomError, match="limit of 2 open pages"):
        open_page("eve")
    second.socket, second.expected_until = None, 0
    open_page("eve")
    assert (first.closed, second.closed) == (False, True)


def test_closed_pages_are_collected_together_or_when_memory_is_short(lab, monkeypatch):
    open_page, collections = lab(), []
    pages = [open_page(str(number)) for number in range(20)]
    monkeypatch.setattr(gc, "collect", lambda: collections.append(len(lobby().visits)))
    for page in pages[:6]:
        page.close()
        lobby().collect()
    assert collections == [15]
    assert resources.memory().make_room() and not resources.memory().make_room()
    assert collections == [15, 14]


def test_memory_is_promised_once_for_what_is_shared_and_comes_back():
    memory, shared = Memory(10**15), object()
    first, second, third = (threading.Event() for _ in range(3))
    memory.reserve(first, 6 * 10**14, shared=shared)
    memory.reserve(second, 6 * 10**14, shared=shared)
    memory.release(first)
    with pytest.raises(NoRoomError):
        memory.reserve(third, 6 * 10**14)
    del second
    memory.reserve(third, 6 * 10**14)
    with pytest.raises(InputError, match="more than this server allows"):
        memory.reserve(third, 2 * 10**15)


def test_memory_that_nobody_promised_counts_too():
    memory, holder = Memory(10**15), threading.Event()
    memory._process = SimpleNamespace(memory_info=lambda: SimpleNamespace(rss=10**15))
    with pytest.raises(NoRoomError):
        memory.reserve(holder, MB)


def test_runs_that_fill_the_memory_leave_room_for_pages(lab):
    open_page = lab(max_memory_mb=10**9)
    page, memory = open_page("ann"), resources.memory()
    size = 10**15 - memory._at_rest
    while size > MB:
        try:
            page.add(run(), size)
        except InputError:
            size //= 2
    assert open_page("bob").in_sight


def test_a_task_rests_while_its_page_is_hidden_and_ends_with_it(lab):
    page, rounds, ended = lab(working=True)("ann"), [], threading.Event()

    def endless(task):
        try:
            while True:
                rounds.append(time.sleep(0.001))
                task.rest()
        finally:
            ended.set()

    def moves():
        before = len(rounds)
        time.sleep(0.3)
        return len(rounds) > before

    Task(page, endless)
    for in_sight in (True, False, True):
        page._heard_until = float("inf") if in_sight else 0
        lobby().arrange()
        assert any(moves() == in_sight for _ in range(100))
    page.close()
    assert ended.wait(PATIENCE)


def test_tasks_that_never_rest_hold_up_only_their_own_visitors_further_ones(lab):
    open_page, release, begun = lab(working=True), threading.Event(), threading.Semaphore(0)
    page, done = open_page("ann"), threading.Event()
    for _ in range(MOST_AWAKE + 1):
        Task(page, lambda _: (begun.release(), release.wait(10 * PATIENCE)))
    assert all(begun.acquire(timeout=PATIENCE) for _ in range(MOST_AWAKE))
    Task(open_page("bob"), lambda _: done.set())
    assert done.wait(PATIENCE)
    assert page.add(Run(Parameters(n_star=0, dt=0.01, time=0.1))).over.wait(5 * PATIENCE)
    assert not begun.acquire(blocking=False)
    release.set()
    assert begun.acquire(timeout=PATIENCE)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a priority for each thread")
def test_a_task_does_not_inherit_the_pools_low_priority(lab, monkeypatch):
    page, found = lab()("ann"), Queue()
    with Scheduler(1, lambda: os.nice(4)) as pool:
        monkeypatch.setattr(resources, "scheduler", lambda: pool)
        Task(page, lambda _: found.put(os.nice(0)))
        assert found.get(timeout=PATIENCE) == os.nice(0)


def test_updates_slow_down_until_they_fit_and_speed_up_again():
    pace = Pace()
    for _ in range(60):
        pace.follow(min(1, 4 / pace.slowdown), 0.5)  # they would need four cores
    assert 0.25 < 4 / pace.slowdown < 0.45
    for _ in range(20):
        pace.follow(0.1 / pace.slowdown, 0.5)
    assert pace.slowdown == 1


def test_with_one_password_for_all_a_name_does_not_make_an_owner(monkeypatch, tmp_path):
    def key(cookie):
        provider = SimpleNamespace(get_user=True)
        handler = SimpleNamespace(
            application=SimpleNamespace(auth_provider=provider, prefix=""),
            request=SimpleNamespace(protocol="http", headers={}),
            current_user="ann",
            get_cookie=lambda *_: cookie * 32,
            set_cookie=lambda *_, **__: None,
        )
        return identify(handler).key

    (tmp_path / "accounts.json").write_text("{}")
    monkeypatch.setattr(pn, "config", SimpleNamespace(basic_auth="secret", oauth_provider=None))
    assert key("a") == key("a") != key("b")
    pn.config.basic_auth = str(tmp_path / "accounts.json")
    assert key("a") == key("b")


@pytest.mark.parametrize(
    "crowd", [{}, {"crowd": "frozen"}, {"crowd": "mixed"}, {"thickness": 0.016}], ids=str
)
def test_the_memory_promised_for_a_box_holds_its_tables_in_the_densest_crowds(crowd):
    def size(part):
        return sum(map(size, part)) if isinstance(part, tuple) else np.asarray(part).nbytes

    plan = make_plan(asked := Parameters(2048, 400, quality="auto", **crowd))
    coarsest = max(plan.stages, key=lambda stage: stage.dt)
    for stage in {plan.stages[0], plan.stages[-1], coarsest}:
        assert size(new_system(plan, stage, asked).state) < box_bytes(plan)
