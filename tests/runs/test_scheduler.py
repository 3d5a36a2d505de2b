import itertools
import random
import threading
import time

import pytest

from needles.runs.scheduler import SLICE_SECONDS, Job, Scheduler, slice_seconds

PATIENCE = 60
fine_clock = time.thread_time


class Counting(Job):
    """Burns a fixed CPU time per slice, and so is charged the same on any machine."""

    def __init__(self, slices=10**9, cost=0.001, then=lambda job: None):
        self.slices, self.cost, self.then = slices, cost, then
        self.claimed = self.done = 0

    @property
    def finished(self):
        return self.done == self.slices

    def claim(self):
        if self.claimed > self.done or self.finished:
            return None
        self.claimed += 1
        return self._slice

    def _slice(self):
        end = fine_clock() + self.cost
        while fine_clock() < end:
            pass
        self.done += 1
        self.then(self)


@pytest.mark.parametrize("tick", [1e-9, 1 / 64], ids=["fine clock", "Windows' clock"])
def test_owners_get_equal_cpu_however_many_and_heavy_their_jobs(monkeypatch, tick):
    monkeypatch.setattr(time, "thread_time", lambda: fine_clock() // tick * tick)
    heavy, light = [Counting(cost=0.01) for _ in range(3)], Counting(600)
    with Scheduler(1) as scheduler:
        for job in heavy:
            scheduler.add(job, "heavy")
        assert scheduler.add(light, "light").over.wait(PATIENCE)
    assert 40 <= sum(job.done for job in heavy) <= 90


def test_pause_holds_one_job_only_and_resume_releases_it():
    tickets, added = [], threading.Event()

    def pause_at_three(job):
        added.wait()
        if job.done == 3:
            tickets[0].pause()

    held = Counting(10, then=pause_at_three)
    with Scheduler(1) as scheduler:
        tickets.append(scheduler.add(held))
        added.set()
        assert scheduler.add(Counting(300)).over.wait(PATIENCE)
        assert held.done == 3
        tickets[0].resume()
        assert tickets[0].over.wait(PATIENCE)
    assert held.done == 10


def test_a_failure_reaches_its_ticket_and_spares_the_others():
    with Scheduler(1) as scheduler:
        failing = scheduler.add(Counting(then=lambda job: 1 / 0))
        healthy = scheduler.add(Counting(20))
        assert failing.over.wait(PATIENCE) and healthy.over.wait(PATIENCE)
    assert isinstance(failing.error, ZeroDivisionError) and failing.job.done == 1
    assert healthy.error is None and healthy.job.finished


def test_cancelling_ends_a_job_and_closing_ends_the_threads():
    before = threading.active_count()
    with Scheduler(2) as scheduler:
        ticket = scheduler.add(Counting())
        scheduler.add(Counting())
        ticket.cancel()
        assert ticket.over.wait(PATIENCE) and not ticket.job.finished
    assert threading.active_count() == before


def test_a_job_that_is_added_after_closing_ends_at_once():
    with Scheduler(1) as scheduler:
        pass
    assert scheduler.add(Counting()).over.is_set()


def test_a_shared_job_goes_on_while_any_ticket_does_and_fails_for_all():
    job = Counting(then=lambda job: 1 / (5 - job.done))
    with Scheduler(1) as scheduler:
        held = scheduler.add(job, "one", held=True)
        assert scheduler.add(Counting(20)).over.wait(PATIENCE) and not job.done
        assert scheduler.add(job, "other").over.wait(PATIENCE) and held.over.wait(PATIENCE)
    assert job.done == 5 and isinstance(held.error, ZeroDivisionError)


def test_a_job_with_a_result_yields_to_one_without_and_still_advances(monkeypatch):
    class Measured(Counting):
        yields = True

    readings, seen = itertools.count(), []
    monkeypatch.setattr(time, "thread_time", lambda: next(readings) / 1000)
    measured, fresh = Measured(cost=0), Counting(600, 0, lambda _: seen.append(measured.done))
    with Scheduler(1) as scheduler:
        scheduler.add(measured, "ann")
        assert scheduler.add(fresh, "bob").over.wait(PATIENCE)
    assert seen[-1] - seen[-401] == pytest.approx(100, abs=2)  # once the newcomer's credit is spent


def test_a_stream_of_new_jobs_does_not_starve_the_old_ones(monkeypatch):
    readings, tickets = itertools.count(), []
    monkeypatch.setattr(time, "thread_time", lambda: next(readings) / 100)
    slices = itertools.count()

    def sometimes_start_anew(_):
        if next(slices) % 5 == 0:
            tickets.append(scheduler.add(Counting(cost=0, then=sometimes_start_anew), object()))
            if len(tickets) > 50:
                tickets.pop(0).cancel()

    with Scheduler(1) as scheduler:
        old = scheduler.add(Counting(100, 0, sometimes_start_anew), "old")
        assert old.over.wait(PATIENCE)


class Hall:
    """Visitors who start anew now and then, on a made-up clock of which the pool gets `share`."""

    def __init__(self, visitors, share, seconds):
        self.share, self.seconds, self.chance = share, seconds, random.Random(1)
        self.now, self.restarts, self.waits, self.slices = 0.0, 0, [], []
        self.tickets, self.over = [None] * visitors, threading.Event()

    def start(self, scheduler, visitor):
        step = 2e-4 * 50 ** self.chance.random()  # as from n* = 8 to 2048
        setting_up, last = 5 * step, self.now

        def work(_):
            nonlocal setting_up, last
            self.waits.append(self.now - last)
            self.slices.append(slice_seconds())
            self.now += (setting_up + max(step, slice_seconds())) / self.share
            setting_up, last = 0, self.now
            while self.restarts < self.now * len(self.tickets) / 15:
                self.restarts += 1
                self.start(scheduler, self.chance.randrange(len(self.tickets)))
            if self.now > self.seconds:
                self.over.set()

        if self.tickets[visitor]:
            self.tickets[visitor].cancel()
        self.tickets[visitor] = scheduler.add(Counting(cost=0, then=work), visitor)

    def play(self, monkeypatch):
        monkeypatch.setattr(time, "monotonic", lambda: self.now)
        monkeypatch.setattr(time, "thread_time", lambda: self.now * self.share)
        seated = threading.Event()
        with Scheduler(1, seated.wait) as scheduler:
            for visitor in range(len(self.tickets)):
                self.start(scheduler, visitor)
            seated.set()
            assert self.over.wait(PATIENCE)


def test_in_a_crowd_slices_shrink_so_that_every_job_has_one_soon(monkeypatch):
    hall = Hall(100, share=0.4, seconds=60)
    hall.play(monkeypatch)
    assert max(hall.waits[300:]) < 3  # once all are set up; whole slices would take 5 s a round


def test_a_few_jobs_get_whole_slices(monkeypatch):
    hall = Hall(4, share=1, seconds=10)
    hall.play(monkeypatch)
    assert hall.slices.count(SLICE_SECONDS) > 0.9 * len(hall.slices)
