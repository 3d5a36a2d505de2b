"""One pool of threads that runs short slices of many jobs, and shares the CPU between owners."""

import math
import os
import threading
import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable
from types import TracebackType

# How far a job that was idle may be behind the others, in CPU seconds. This lets a light job jump
# the queue, but not save up for a long burst.
CREDIT = 0.1
SHARE_MEMORY = 2.0  # seconds over which `Ticket.cpu_share` is averaged


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Job(ABC):
    # The scheduler sets this, for a job to call when it has new work.
    wake: Callable[[], None] = staticmethod(lambda: None)

    @property
    @abstractmethod
    def finished(self) -> bool: ...

    @abstractmethod
    def claim(self) -> Callable[[], None] | None:
        """The next slice, or None if there is none now. Called by one thread at a time."""


class Ticket:
    """A job's place in the scheduler. Pausing and cancelling take effect between slices."""

    def __init__(self, job: Job, owner: Hashable, wake: Callable[[], None]) -> None:
        self.job, self.owner = job, owner
        self.paused = self.cancelled = False
        self.error: BaseException | None = None
        self.charged = 0.0  # CPU seconds on the scheduler's clock
        self.slices_running = 0
        self.over = threading.Event()  # finished, failed or cancelled, and no slice is running
        self._wake = wake
        self._recent_cpu = self._recent_wall = 0.0
        self._counted_until = time.monotonic()

    @property
    def cpu_share(self) -> float:
        """The number of cores that the job has lately been getting."""
        return self._recent_cpu / self._recent_wall if self._recent_wall else 0.0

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
    def __init__(self, threads: int | None = None) -> None:
        self.threads = threads or available_cores()
        self._changed = threading.Condition()
        self._tickets: list[Ticket] = []
        self._clock = 0.0
        self._closed = False
        self._workers = [
            threading.Thread(target=self._work, name=f"needles-{n}", daemon=True)
            for n in range(self.threads)
        ]
        for worker in self._workers:
            worker.start()

    def add(self, job: Job, owner: Hashable = None) -> Ticket:
        ticket = Ticket(job, owner, self._wake)
        job.wake = self._wake
        with self._changed:
            self._tickets.append(ticket)
            self._wake()
        return ticket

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

    def __exit__(self, kind: type | None, error: object, trace: TracebackType | None) -> None:
        self.close()

    def _wake(self) -> None:
        with self._changed:
            for ticket in list(self._tickets):
                ended = ticket.cancelled or ticket.error is not None or ticket.job.finished
                if ended and not ticket.slices_running:
                    self._tickets.remove(ticket)
                    ticket.over.set()
            self._changed.notify_all()

    def _claim(self) -> tuple[Ticket, Callable[[], None]] | None:
        for ticket in sorted(self._tickets, key=lambda ticket: ticket.charged):
            if ticket.paused or ticket.cancelled or ticket.error is not None:
                continue
            if (task := ticket.job.claim()) is not None:
                ticket.charged = max(ticket.charged, self._clock - CREDIT)
                self._clock = max(self._clock, ticket.charged)
                ticket.slices_running += 1
                return ticket, task
        return None

    def _work(self) -> None:
        while self._run_slice():
            pass

    def _run_slice(self) -> bool:
        """Its own function, so that an idle thread holds on to no job."""
        with self._changed:
            while (claimed := self._claim()) is None:
                if self._closed:
                    return False
                self._changed.wait()
        ticket, task = claimed
        began = time.thread_time()
        try:
            task()
        except Exception as error:
            ticket.error = error
        seconds = time.thread_time() - began
        with self._changed:
            # An owner with three jobs pays three times for each, and so gets one share in all.
            jobs = Counter(other.owner for other in self._tickets if not other.paused)
            # The cap is for the slice that compiles the kernels, on behalf of everyone.
            ticket.charged += min(seconds, 1.0) * max(jobs[ticket.owner], 1)
            ticket.record(seconds)
            ticket.slices_running -= 1
            self._wake()
        return True
