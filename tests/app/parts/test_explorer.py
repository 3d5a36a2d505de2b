"""The Explorer's params and result. A browser's part is played by sending what it would."""

import time

import panel as pn
import pytest

import needles
from needles import InputError
from needles.panel import Explorer


@pytest.fixture
def shown():
    """`shown(explorer, condition)` keeps it in sight until that holds. It is closed afterwards."""
    explorers = []

    def keep_in_sight(explorer, condition):
        explorers.append(explorer)
        deadline = time.monotonic() + 180
        while not condition():
            assert time.monotonic() < deadline, "it never happened"
            explorer.estimates._handle_msg("in sight")
            time.sleep(0.05)

    yield keep_in_sight
    for explorer in explorers:
        explorer.close()


def test_the_result_follows_the_params_and_the_params_follow_the_page(shown):
    explorer = Explorer(n_star=4, kl=9)
    assert isinstance(explorer, pn.viewable.Viewer) and explorer.result is None
    shown(explorer, lambda: explorer.result and explorer.result.motility)
    assert (explorer.result.parameters.n_star, explorer.result.kl) == (4, (9,))

    slider = pn.widgets.FloatSlider.from_param(explorer.param.pe)
    slider.value = 31
    assert explorer.result is None or explorer.result.parameters.pe == 31
    shown(explorer, lambda: explorer.result and explorer.result.parameters.pe == 31)
    explorer._guest.call(lambda: explorer._state.choose(pe=62))
    shown(explorer, lambda: slider.value == 62 and explorer.result)
    assert explorer.result.parameters.pe == 62
    with pytest.raises(TypeError):
        explorer.result = None


def test_a_refused_value_leaves_the_params_as_they_were():
    explorer = Explorer(crowd="mixed", swimmer_share=0.5)
    for name, value in (("pe", -1), ("crowd", "wet"), ("thickness", 0.2)):
        with pytest.raises(InputError):
            setattr(explorer, name, value)
    assert (explorer.pe, explorer.crowd, explorer.thickness) == (125, "mixed", 0)
    explorer.crowd = "frozen"
    assert explorer.swimmer_share == 0.25
    with pytest.raises(InputError, match="msd"):
        explorer.plot("nothing")
    explorer.close()
    for params in ({"thickness": 0.2}, {"nstar": 1}, {"kl": "far"}, {"swimmer_share": 0.5}):
        with pytest.raises(InputError):
            Explorer(**params)


@pytest.mark.parametrize("resumable", [True, False])
def test_a_finished_run_is_shown_as_it_ended(shown, resumable):
    run = needles.simulate(16, box=1.25, dt=2e-3, time=0.6, seed=3, resumable=resumable)
    explorer = Explorer.of(run)
    shown(explorer, lambda: explorer.result and explorer.result.finished)
    assert explorer.result.estimates == run.estimates and explorer.seed == 3
    assert explorer._state.playback.parameters == run.parameters


def test_nothing_is_simulated_unseen_or_after_closing(shown):
    explorer = Explorer(n_star=512)
    time.sleep(0.7)
    assert explorer._state.run.progress().fraction == 0
    run = explorer._state.run
    shown(explorer, lambda: run.progress().fraction > 0)
    explorer.close()
    shown(explorer, lambda: explorer._state.run is None)
    time.sleep(0.3)
    before = run.progress().fraction
    time.sleep(0.3)
    assert run.progress().fraction == before
