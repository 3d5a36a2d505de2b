"""All contact with the scheduler, which the server's visitors share."""

import threading
from functools import cache
from typing import NamedTuple

from needles.runs.playback import Playback
from needles.runs.race import Race
from needles.runs.run import Run
from needles.runs.scheduler import Scheduler, Ticket
from needles.runs.snapshot import Snapshot
from needles.runs.warmup import is_warm, warm_up


class Status(NamedTuple):
    phase: str  # that of the run's progress, or "compiling" or "failed"
    fraction: float = 0
    simulated_time: float = 0
    total_time: float = 0
    seconds_left: float | None = None
    error: str = ""


@cache
def start() -> Scheduler:
    """The server's scheduler. The first call also sets the kernels loading."""
    threading.Thread(target=warm_up, name="warm-up", daemon=True).start()
    return Scheduler()


def begin(race: Race, owner: object) -> Ticket:
    """Gives a race its part of the owner's CPU, until it ends or the ticket is cancelled."""
    return start().add(race, owner)


class Job:
    """One visitor's run, and the playback that shows its needles. The run waits to be set going."""

    def __init__(self, run: Run, owner: object) -> None:
        self.parameters = run.parameters
        self.playback = Playback(run.parameters)
        self.run, self._owner = run, owner
        self._tickets = [start().add(self.playback, owner)]
        self._run_ticket: Ticket | None = None

    def set_running(self, running: bool) -> None:
        """The playback needs no pause: it moves only when a view asks it to."""
        if self._run_ticket is None:
            if running:
                self._run_ticket = start().add(self.run, self._owner)
                self._tickets.append(self._run_ticket)
        elif running:
            self._run_ticket.resume()
        else:
            self._run_ticket.pause()

    def cancel(self) -> None:
        for ticket in self._tickets:
            ticket.cancel()

    def snapshot(self) -> Snapshot:
        """Takes milliseconds: call it off the event loop."""
        return self.run.snapshot()

    def status(self) -> Status:
        progress = self.run.progress()
        share, work = self._run_ticket and self._run_ticket.cpu_share, progress.cpu_seconds_left
        status = Status(
            progress.phase,
            progress.fraction,
            progress.simulated_time,
            progress.total_time,
            work / share if share and work is not None else None,
        )
        for error in (ticket.error for ticket in self._tickets):
            if error is not None:
                return status._replace(phase="failed", error=str(error) or type(error).__name__)
        return status if is_warm() else status._replace(phase="compiling")
