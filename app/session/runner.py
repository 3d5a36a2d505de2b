"""Keeps one visitor's run in step with their state."""

from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Any

import param

from needles.errors import InputError
from needles.parameters import RUN_SETTINGS, Parameters
from needles.runs.plan import viewing_time
from needles.runs.run import Run
from needles.runs.snapshot import Snapshot

from ..server.errands import Errand
from ..server.pace import pace
from ..server.visits import Hindrance, Visit
from .compute import Hold, Status, run_for
from .state import VIEWS, PageState

_RESULTS_KEPT = 200
REFRESH_SECONDS = 0.5


def _worth_a_snapshot(now: Status, last: Status, paused: bool) -> bool:
    """Lags are logarithmic, so the curves change ever more slowly as a run goes on."""
    enough = last.fraction if paused else min(1.03 * last.fraction, last.fraction + 0.02)
    # A run to an error falls back when it plans another round.
    return now.phase != last.phase or not last.fraction <= now.fraction <= enough


def _parameters(state: PageState) -> Parameters:
    time = viewing_time(**state.settings())
    parameters = Parameters(**state.settings(), time=time)
    # Its several steps already use several cores, and second boxes would double its memory.
    # But one frozen crowd differs from the next for good, which only a second can show.
    alone = parameters.converges and parameters.crowd != "frozen"
    return replace(parameters, replicas=1) if alone else parameters


def show_run(state: PageState, run: Run, **changes: object) -> None:
    """Sets the controls to those of `run`, and goes on with it."""
    settings = {name: getattr(run.parameters, name) for name in RUN_SETTINGS}
    state.param.update(opened=run, restart=True, **settings, **changes)


class Runner:
    def __init__(self, state: PageState, visit: Visit) -> None:
        self._state, self._visit = state, visit
        self._hold: Hold | None = None
        self._errand = Errand()
        self._snapshot_status: Status | None = None
        self._snapshot_at = 0.0
        state.param.watch(self.start, [*RUN_SETTINGS, "restart"])
        state.param.watch(partial(self.start, paused=True), "reset")
        state.param.watch(self.pause_or_resume, ["paused", "present", "held"])
        state.param.watch(self.refresh, "present")
        state.follow(self._start_when_needed, "view")
        visit.every(REFRESH_SECONDS, self._tick)
        visit.on_close.append(self._close)

    def _start_when_needed(self) -> None:
        if self._state.status is None and VIEWS[self._state.view].simulates:
            self.start()

    def _tick(self) -> None:
        self._state.present = self._visit.in_sight
        self.refresh()

    def _close(self) -> None:
        """Frees the run now, and not when the page's cycles are collected."""
        self.stop()
        with param.discard_events(self._state):
            self._state.param.update(run=None, playback=None, snapshot=None, pins=())

    def start(self, *events: Any, paused: bool = False) -> None:
        state = self._state
        self.stop()
        opened, state.opened = state.opened, None
        try:
            afresh = any(event.name in ("restart", "reset") for event in events)
            run = opened or (Run if afresh else run_for)(_parameters(state))
            hold = self._hold = Hold(run, self._visit, public=not opened, running=not paused)
        except InputError as error:
            failed = Status(Hindrance.FAILED, error=str(error))
            state.param.update(status=failed, snapshot=None, playback=None, run=None)
        else:
            state.param.update(
                status=hold.status(),
                snapshot=None,
                playback=hold.playback,
                run=hold.run,
                unusual=opened is not None,
                paused=paused,
            )

    def stop(self) -> None:
        if self._hold:
            self._hold.cancel()
        self._hold = self._snapshot_status = None

    def refresh(self, *_: object) -> None:
        """Reads the run's status, and takes a snapshot if it has moved on."""
        hold = self._hold
        if hold is None or not self._state.present:
            return
        if hold.playback.start is None and (pose := hold.run.settled_pose()) is not None:
            hold.playback.start = pose
            self._state.param.trigger("playback")
        status, last = hold.status(), self._snapshot_status
        if status != self._state.status:
            self._state.status = status
        now = monotonic()
        interval = REFRESH_SECONDS * (pace.slowdown - 0.5)  # less half a tick, for its jitter
        worth = last is None or _worth_a_snapshot(status, last, self._state.paused)
        if worth and now - self._snapshot_at > interval:
            self._snapshot_status, self._snapshot_at = status, now
            self._errand.start(hold.run.snapshot, partial(self._publish, hold))

    def _publish(self, hold: Hold, snapshot: Snapshot) -> None:
        if hold is not self._hold:
            return
        results = self._state.results
        others = [item for item in results.items() if item[0] != snapshot.parameters]
        if snapshot.outside_theory and snapshot.outside_theory.stops_turning:
            results = dict(others)
        elif snapshot.estimates.tau_rot.value is not None:
            results = dict([*others[-_RESULTS_KEPT:], (snapshot.parameters, snapshot.estimates)])
        self._state.param.update(snapshot=snapshot, results=results)

    def pause_or_resume(self, *_: object) -> None:
        if self._hold:
            state = self._state
            self._hold.set_running(state.present and not (state.paused or state.held))
