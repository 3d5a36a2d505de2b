"""A page's simulations, within the server's limits."""

from typing import NamedTuple
from weakref import WeakSet

from needles.errors import InputError
from needles.parameters import Parameters
from needles.runs.playback import Playback
from needles.runs.progress import Phase, Progress
from needles.runs.race import Race
from needles.runs.run import Run
from needles.runs.scheduler import Ticket

from ..server import resources, startup, visits
from ..server.sizes import box_bytes, check_plan, run_memory
from ..server.visits import Hindrance, Visit


class Status(NamedTuple):
    phase: Phase | Hindrance
    fraction: float = 0
    simulated_time: float = 0
    total_time: float = 0
    seconds_left: float | None = None
    error: str = ""
    note: str = ""  # plain text: why it is queued, or that it is shared


def begin(race: Race) -> Ticket:
    """Gives a race its part of the visitor's CPU until the ticket is cancelled, or refuses it."""
    for lane in race.lanes:
        check_plan(lane.plan)
    size = sum(box_bytes(lane.plan) + lane.trails.nbytes for lane in race.lanes)
    return visits.current().add(race, size, race.bodies)


class Hold:
    """One page's hold on a run, and its own playback of the run's needles.

    Other pages, and the keeper, may hold the same run. It goes on while any of them wants it to.
    """

    def __init__(self, run: Run, visit: Visit, *, public: bool, running: bool) -> None:
        """Others may join a `public` run, which a run from a file must never be."""
        check_plan(run.plan)
        self.run, self._visit = run, visit
        self.playback = Playback(run.parameters, run.plan)
        self.playback.start = run.settled_pose()
        self._stopped_at: Progress | None = None
        bodies = [run.parameters.body]
        self._tickets = [visit.add(self.playback, 2 * box_bytes(run.plan), bodies)]
        try:
            self._run_ticket = visit.add(run, run_memory(run.plan), bodies, paused=not running)
        except InputError:
            self.cancel()
            raise
        self._tickets.append(self._run_ticket)
        self.set_running(running)
        if public:
            _public.add(self)

    @property
    def joinable(self) -> bool:
        return self._run_ticket.active

    def set_running(self, running: bool) -> None:
        """The playback needs no pause: it moves only when a view asks it to."""
        if running:
            self._stopped_at = None
            self._run_ticket.resume()
        else:
            self._run_ticket.pause()
            self._stopped_at = self._stopped_at or self.run.progress()

    def cancel(self) -> None:
        _public.discard(self)
        for ticket in self._tickets:
            self._visit.remove(ticket)

    def status(self) -> Status:
        """While paused it stands still, even if others take the run further."""
        progress = self._stopped_at or self.run.progress()
        pool, own = resources.scheduler(), self._visit.visitor.key
        others = len({ticket.owner for ticket in pool.active_tickets(self.run)} - {own})
        status = Status(
            progress.phase,
            progress.fraction,
            progress.simulated_time,
            progress.total_time,
            None if self._stopped_at else pool.seconds_for(self.run, progress.cpu_seconds_left),
            note=f"Shared with {others} more at the same settings." if others else "",
        )
        for error in (ticket.error for ticket in self._tickets):
            if error is not None:
                return status._replace(
                    phase=Hindrance.FAILED, error=str(error) or type(error).__name__
                )
        if note := self._visit.queue_note:
            return status._replace(phase=Hindrance.QUEUED, seconds_left=None, note=note)
        compiled = startup.compiled([self.run.parameters.body])
        return status if compiled else status._replace(phase=Hindrance.COMPILING)


_public: WeakSet[Hold] = WeakSet()


def run_for(parameters: Parameters) -> Run:
    """The furthest run with these parameters that someone is watching, or else a new one."""
    runs = [hold.run for hold in _public if hold.run.parameters == parameters and hold.joinable]
    return max(runs, key=lambda run: run.progress().fraction) if runs else Run(parameters)
