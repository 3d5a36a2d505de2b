"""One pool of threads that runs short slices of many jobs, and shares the CPU between owners."""

import math
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from functools import partial

from ..machine import available_cores

# Long enough to make Python's share small, and short enough to pause or switch runs at once.
SLICE_SECONDS = 0.02
# In a crowd slices shrink, so that one for every job takes each thread about this much CPU time.
ROUND_SECONDS = 0.25
# How far a job that was idle may be behind the others, in CPU seconds. This lets a light job jump
# the queue, but not save up for a long burst.
CREDIT = 0.1
_JOBS_WITH_FULL_CREDIT = 8  # more share theirs, or a stream of new jobs would starve the old
YIELD = 4  # a job that yields gets one slice for this many of any other
SHARE_MEMORY = 2.0  # seconds over which `Ticket.cpu_share` is averaged

# A slice whose work is done by another thread returns the CPU seconds to be charged for it.
Slice = Callable[[], float | None]

_here = threading.local()


def slice_seconds() -> float:
    """The CPU time that the slice on this thread should take."""
    return getattr(_here, "seconds", SLICE_SECONDS)


class Job(ABC):
    # The scheduler sets this, for a job to call when it has new work.
    wake: Callable[[], None] = staticmethod(lambda: None)

    @property
    def yields(self) -> bool:
        """Whether it has given a first result, so that jobs without one come before it."""
        return False

    @property
    @abstractmethod
    def finished(self) -> bool: ...

    @abstractmethod
    def claim(self) -> Slice | None:
        """The next slice, or None if there is none now. Called by one thread at a time."""


class SerialJob(Job):
    """A job that takes one slice at a time."""

    _claimed = False

    @property
    def idle(self) -> bool:
        return self.finished

    @abstractmethod
    def advance(self) -> None:
        """Does one slice."""

    def claim(self) -> Slice | None:
        if self._claimed or self.idle:
            return None
        self._claimed = True
        return self._slice

    def _slice(self) -> None:
        try:
            self.advance()
        finally:
            self._claimed = False


class Ticket:
    """A job's place in the scheduler. Pausing and cancelling take effect between slices.

    A job may have several tickets. It then goes on while any of them does, and each pays its part.
    """

    def __init__(self, job: Job, owner: Hashable, wake: Callable[[Job], None]) -> None:
        self.job, self.owner = job, owner
        self.paused = self.cancelled = False
        self.held = False  # like `paused`, but decided by the server and not by the job's owner
        self.error: BaseException | None = None
        self.charged = 0.0  # CPU seconds on the scheduler's clock
        self.slices_running = 0
        self.over = threading.Event()  # finished, failed or cancelled, and no slice is running
        self._wake = partial(wake, job)
        self._recent_cpu = self._recent_wall = 0.0
        self._counted_until = time.monotonic()

    @property
    def cpu_share(self) -> float:
        """The number of cores that the job has lately been getting."""
        return self._recent_cpu / self._recent_wall if self._recent_wall else 0.0

    @property
    def active(self) -> bool:
        return not (self.paused or self.held or self.cancelled) and self.error is None

    def hold(self, held: bool) -> None:
        was_held, self.held = self.held, held
        if was_held and not held:
            self._counted_until = time.monotonic()
            self._wake()

    def pause(self) -> None:
        self.paused = True

    def resume(self) -> None:
        if self.paused:
            self._counted_until = time.monotonic()
        self.paused = False
        self._wake()

    def cancel(self) -> None:
        self.cancelled = True
        self._wake()

    def record(self, cpu_seconds: float) -> None:
        now = time.monotonic()
        elapsed, self._counted_until = now - self._counted_until, now
        fading = math.exp(-elapsed / SHARE_MEMORY)
        self._recent_cpu = self._recent_cpu * fading + cpu_seconds
        self._recent_wall = self._recent_wall * fading + elapsed


class Scheduler:
    def __init__(
        self, threads: int | None = None, prepare_thread: Callable[[], None] = lambda: None
    ) -> None:
        self.threads = threads or available_cores()
        self.give_way: Callable[[], object] = lambda: None  # after each SLICE_SECONDS of work
        self._changed = threading.Condition()
        self._tickets: list[Ticket] = []
        self._clock = 0.0
        self._closed = False
        self._workers = [
            threading.Thread(None, self._work, f"needles-{n}", [prepare_thread], daemon=True)
            for n in range(self.threads)
        ]
        for worker in self._workers:
            worker.start()

    def add(self, job: Job, owner: Hashable = None, held: bool = False) -> Ticket:
        ticket = Ticket(job, owner, self._wake)
        ticket.held = held
        job.wake = self._wake
        with self._changed:
            ticket.cancelled = self._closed  # or a slice that adds a job could keep it from closing
            self._tickets.append(ticket)
            self._wake(job)
        return ticket

    def active_tickets(self, job: Job) -> list[Ticket]:
        with self._changed:
            return [ticket for ticket in self._tickets if ticket.job is job and ticket.active]

    def seconds_for(self, job: Job, cpu_seconds: float | None) -> float | None:
        """How long that much work will take at the share that `job` has lately had, if known."""
        share = sum(ticket.cpu_share for ticket in self.active_tickets(job))
        return cpu_seconds / share if share and cpu_seconds is not None else None

    def close(self) -> None:
        """Cancels every job, and waits for the slices that are running."""
        with self._changed:
            self._closed = True
            for ticket in list(self._tickets):
                ticket.cancel()
            self._wake()
        for worker in self._workers:
            worker.join()

    def __enter__(self) -> "Scheduler":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _wake(self, job: Job | None = None) -> None:
        """Lets go of the tickets that have ended: those of `job`, or of any."""
        with self._changed:
            for ticket in [t for t in self._tickets if job is None or t.job is job]:
                ended = ticket.cancelled or ticket.error is not None or ticket.job.finished
                if ended and not ticket.slices_running:
                    self._tickets.remove(ticket)
                    ticket.over.set()
            self._changed.notify_all()

    def _claim(self) -> tuple[Ticket, Slice] | None:
        for ticket in sorted(self._tickets, key=lambda ticket: ticket.charged):
            if ticket.active and (task := ticket.job.claim()) is not None:
                credit = CREDIT * min(_JOBS_WITH_FULL_CREDIT / len(self._tickets), 1)
                ticket.charged = max(ticket.charged, self._clock - credit)
                self._clock = max(self._clock, ticket.charged)
                ticket.slices_running += 1
                return ticket, task
        return None

    def _work(self, prepare_thread: Callable[[], None]) -> None:
        prepare_thread()
        worked = 0.0
        while self._run_slice():
            if (worked := worked + slice_seconds()) >= SLICE_SECONDS:
                worked = 0.0
                self.give_way()

    def _run_slice(self) -> bool:
        """Its own function, so that an idle thread holds on to no job."""
        with self._changed:
            while (claimed := self._claim()) is None:
                if self._closed:
                    return False
                self._changed.wait()
            active = sum(ticket.active for ticket in self._tickets) or 1
            _here.seconds = min(ROUND_SECONDS * self.threads / active, SLICE_SECONDS)
        ticket, task = claimed
        began, elsewhere = time.thread_time(), None
        try:
            elsewhere = task()
        except Exception as error:
            with self._changed:
                for other in self._tickets:
                    if other.job is ticket.job:
                        other.error = error
        seconds, elsewhere = time.thread_time() - began, elsewhere or 0
        with self._changed:
            # An owner with three jobs pays three times for each, and so gets one share in all.
            jobs = sum(other.owner == ticket.owner and other.active for other in self._tickets)
            price = max(jobs, 1) * (YIELD if ticket.job.yields else 1)
            # Setting a box up cannot be cut short, and paid in full would cost a job many rounds.
            ticket.charged += (min(seconds, 2 * slice_seconds()) + elsewhere) * price
            ticket.record(seconds + elsewhere)
            ticket.slices_running -= 1
            self._wake(ticket.job)
        return True
