import pytest

from app import compute
from app.runner import Runner
from app.state import State
from needles.runs.scheduler import Ticket


class IdleScheduler:
    """Hands out real tickets, and does none of the work."""

    def __init__(self):
        self.tickets = []

    def add(self, job, owner):
        self.tickets.append(Ticket(job, owner, lambda: None))
        return self.tickets[-1]


@pytest.fixture
def visitor(monkeypatch):
    scheduler, state = IdleScheduler(), State()
    monkeypatch.setattr(compute, "start", lambda: scheduler)
    monkeypatch.setattr("app.background.Background.submit", lambda *_: None)
    runner = Runner(state)
    runner.start()
    return state, runner, scheduler.tickets


def test_new_settings_cancel_the_old_run_and_start_one_other(visitor):
    state, _, tickets = visitor
    state.param.update(pe=31, n_star=64)
    assert [ticket.cancelled for ticket in tickets] == [True, True, False, False]
    assert (tickets[-1].job.parameters.pe, tickets[-1].job.parameters.n_star) == (31, 64)


def test_after_a_reset_nothing_runs_until_it_is_started(visitor):
    state, _, tickets = visitor
    state.present = True
    state.param.trigger("reset")
    assert state.paused
    assert [ticket.job for ticket in tickets if not ticket.cancelled] == [state.playback]
    state.paused = False
    assert [ticket.cancelled or ticket.paused for ticket in tickets[2:]] == [False, False]


def test_kl_leaves_the_run_alone(visitor):
    state, _, tickets = visitor
    state.kl = 50
    assert [ticket.cancelled for ticket in tickets] == [False, False]


def test_a_run_goes_only_while_it_is_watched_and_not_paused(visitor):
    state, _, tickets = visitor
    paused = []
    for change in [("present", True), ("present", False), ("paused", True), ("present", True)]:
        setattr(state, *change)
        paused.append(tickets[-1].paused)
    assert paused == [False, True, True, True]
    state.paused = False
    assert not tickets[-1].paused


def test_a_failure_reaches_its_owner(visitor):
    state, _, tickets = visitor
    tickets[-1].error = MemoryError()
    state.present = True
    assert (state.status.phase, state.status.error) == ("failed", "MemoryError")
