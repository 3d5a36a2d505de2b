from concurrent.futures import Future

import pytest

from app.server import resources, startup
from app.server.visits import lobby
from app.session.controls import control
from app.session.runner import Runner, show_run
from app.session.state import PageState
from needles.parameters import Parameters
from needles.runs.plan import make_plan
from needles.runs.run import Run


@pytest.fixture
def watch(lab):
    """`watch("ann", pe=0)` gives the state of a page in sight, whose run has been started."""
    open_page = lab(max_visitors=3, max_needles=3000)

    def watch(name, **settings):
        state, visit = PageState(**{"n_star": 0} | settings), open_page(name)
        state.visit, state.runner = visit, Runner(state, visit)
        return state

    return watch


def holders(job):
    return [ticket.owner for ticket in resources.scheduler().active_tickets(job)]


def test_new_settings_cancel_the_old_run_and_start_one_other(watch):
    state = watch("ann")
    old = state.run, state.playback
    state.param.update(pe=31, n_star=64)
    assert [holders(job) for job in (*old, state.run, state.playback)] == [[], [], ["ann"], ["ann"]]
    assert (state.run.parameters.pe, state.run.parameters.n_star) == (31, 64)


def test_after_a_reset_nothing_runs_until_it_is_started(watch):
    state = watch("ann")
    state.param.trigger("reset")
    assert state.paused and not holders(state.run)
    state.paused = False
    assert holders(state.run) == ["ann"]


def test_kl_leaves_the_run_alone(watch):
    state = watch("ann")
    run, state.kl = state.run, 50
    assert state.run is run and holders(run) == ["ann"]


@pytest.mark.parametrize("release", [50, {"drag": None}])
@pytest.mark.parametrize("name", ["kl", "pe"])
def test_a_run_waits_while_a_slider_is_held(watch, name, release):
    state = watch("ann")
    slider = control(state, name)
    slider.receive({"drag": 50})
    assert not holders(state.run)
    slider.receive(release)
    assert holders(state.run) == ["ann"]


def test_a_run_goes_only_while_it_is_watched_and_not_paused(watch):
    state, going = watch("ann"), []
    for change in [("present", False), ("paused", True), ("present", True), ("paused", False)]:
        setattr(state, *change)
        going.append(bool(holders(state.run)))
    assert going == [False, False, False, True]


def test_the_3d_view_has_the_fine_main_step_while_the_run_begins_at_a_coarse_one(watch):
    state = watch("ann", n_star=8)
    state.run.claim()()
    (begun,) = (stage.plan.dt for stage in state.run.stages if stage.steps)
    assert begun > state.playback.dt == make_plan(Parameters(8)).dt


def test_a_run_that_plans_another_round_is_still_drawn(watch, settle):
    state = watch("ann")
    state.runner._snapshot_status = state.status._replace(fraction=0.9)
    state.runner.refresh()
    settle(lambda: state.snapshot)


def test_a_failure_reaches_its_owner_only(watch):
    ann, bob = watch("ann"), watch("bob", seed=2)
    resources.scheduler().active_tickets(ann.run)[0].error = MemoryError()
    ann.runner.refresh()
    bob.runner.refresh()
    assert (ann.status.phase, ann.status.error) == ("failed", "MemoryError")
    assert bob.status.phase == "starting"


def test_the_same_settings_share_a_run_and_a_pause_or_reset_stays_with_its_visitor(watch):
    ann, bob, eve = watch("ann"), watch("bob"), watch("eve", seed=2)
    assert ann.run is bob.run is not eve.run
    assert bob.status.note == "Shared with 1 more at the same settings."

    ann.paused = True
    assert holders(bob.run) == ["bob"]
    bob.run.claim()()
    ann.runner.refresh()
    bob.runner.refresh()
    assert ann.status.fraction == 0 < bob.status.fraction

    ann.param.trigger("reset")
    assert ann.run.progress().fraction == 0 < bob.run.progress().fraction
    assert holders(bob.run) == ["bob"]


def test_a_run_from_a_file_is_never_given_to_another_visitor(watch):
    ann = watch("ann")
    show_run(ann, Run(ann.run.parameters))
    bob = watch("bob")
    assert bob.run.parameters == ann.run.parameters and bob.run is not ann.run


def test_too_many_needles_are_refused_with_the_limit(watch):
    state = watch("ann", n_star=2048)
    assert state.run is None
    assert "6,912 needles, and this server allows 64 of 3,000" in state.status.error


def test_a_visitor_past_the_limit_is_told_their_place_and_starts_in_turn(watch):
    first, *_, fourth, fifth = [watch(name, seed=seed) for seed, name in enumerate("abcde")]
    assert (fifth.status.phase, holders(fifth.run), holders(fifth.playback)) == ("queued", [], [])
    assert "number 2 in the queue" in fifth.status.note

    first.pe = 0  # a change of settings does not cost the seat
    assert holders(first.run) == ["a"]

    first.visit._heard_until = 0
    lobby().arrange()
    fifth.runner.refresh()
    assert (holders(first.run), holders(fourth.run)) == ([], ["d"])
    assert "number 1 in the queue" in fifth.status.note


def test_the_only_visitor_is_never_queued_however_late_their_page_reports(watch):
    state, phases = watch("ann"), set()
    for heard_until in (0, float("inf")):
        state.visit._heard_until = heard_until
        for step in (state.runner.refresh, lobby().arrange, state.runner.refresh):
            step()
            phases.add(state.status.phase)
    assert phases == {"starting"} and holders(state.run) == ["ann"]


@pytest.mark.parametrize("body", [{"thickness": 0.01}, {"persistence_length": 10}])
def test_only_other_bodies_wait_while_their_kernels_compile(body, watch, monkeypatch):
    compiled = Future()
    monkeypatch.setattr(startup, "_kernels_of", lambda _: compiled)
    thick, thin = watch("ann", n_star=64, **body), watch("bob", n_star=64)
    assert (thick.status.phase, thin.status.phase) == ("compiling", "starting")
    assert [holders(job) for job in (thick.run, thick.playback, thin.run)] == [[], [], ["bob"]]
    compiled.set_result(None)
    lobby().arrange()
    thick.runner.refresh()
    assert (thick.status.phase, holders(thick.run)) == ("starting", ["ann"])
