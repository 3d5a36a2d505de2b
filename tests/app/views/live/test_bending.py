"""The page with filaments that bend, and the card that turns real ones into settings."""

import numpy as np
import pytest

from app.session.controls import crowd_card
from app.session.inputs import Inputs
from app.session.link import query_of, state_from
from app.session.state import PageState
from app.ui.viewer.cage import cage_of, spine_of
from app.views.live.converter import Converter
from app.views.live.filament import PRESETS, convert
from app.views.live.view import CHARTS
from app.views.race import view as race_view
from needles.parameters import Parameters
from needles.runs.playback import Contacts, Frame


def test_one_control_bends_them_and_a_link_keeps_that():
    state = PageState()
    card = crowd_card(state)
    *_, thickness, bending = card.objects
    assert bending.value == "rigid" and "persistence" not in query_of(state)
    bending.receive(10)
    assert card.open and "<sub>p</sub>" in card.gist
    assert "persistence_length=10" in query_of(state)
    thickness.receive(0.01)
    assert "infinitely thin" in thickness.error and state.thickness == 0
    bending.receive("rigid")
    assert state.persistence_length is None
    bending.receive("2")
    assert "Still using rigid" in bending.error
    assert state_from({"persistence_length": [b"30"]}).persistence_length == 30
    assert "Using rigid" in state_from({"persistence_length": [b"soft"]}).notice


def test_nothing_is_predicted_and_they_are_set_beside_the_same_filament_alone():
    inputs = Inputs.of(PageState(persistence_length=3))
    lines = {chart.name: chart.draw(inputs).traces for card in CHARTS for chart in card}
    assert {t.label for traces in lines.values() for t in traces} <= {
        "free filament",
        "free needle",
    }
    (ocf,) = lines["ocf"]
    assert np.interp(0.56, ocf.x, ocf.y) == pytest.approx(np.exp(-1), abs=0.01)


def test_the_race_sets_a_stiff_one_against_a_floppy_one(lab):
    lab()("ann")
    track, _ = race_view.build(PageState(rival="floppy")).objects
    assert [heading for heading, _ in track.course["names"]] == ["Floppy", "Stiff"]
    assert [lane.plan.segments for lane in track.race.lanes] == [4, 0]


def test_the_tube_follows_the_path_and_not_the_mean_shape():
    def on_path(z):
        return np.column_stack([0.04 * np.sin(5 * z), 0 * z, z])

    shapes = np.array([on_path(np.linspace(-0.5, 0.5, 33) - lag) for lag in (0.3, 0.2, 0.1, 0)])
    recent, none = np.tile([0, 0, 0, 0, 0, 1.0], (4, 1)), np.zeros(0)
    history = recent[:, :3], recent, Contacts(none, none, none, np.zeros((0, 3)))
    frame = Frame(
        3, 1e-3, 2, recent[:1, :3], recent[:1, 3:], 0, *history, 1, 1, 0, shapes[-1:], shapes
    )
    assert spine_of(frame, cage_of(frame)) == pytest.approx(
        on_path(np.linspace(-0.5, 0.5, 9)), abs=1e-3
    )


@pytest.mark.parametrize(
    ("preset", "cause"),
    [("microtubule", "Thickness"), ("actin", "Bending"), ("nanotube", "Bending")],
)
def test_a_real_filament_is_simulated_with_what_limits_it(preset, cause):
    state = PageState(thickness=0.01, n_star=16)
    card = Converter(state)
    card._presets.receive(preset)
    assert f"{cause} limits it" in card._result.html and not card._found.warnings
    card._use.receive(None)
    real, run = PRESETS[preset].filament, Parameters(**state.settings())
    stiffness, thickness = real.persistence_length / real.length, real.diameter / real.length / 1e3
    wanted = (stiffness, 0) if cause == "Bending" else (0, thickness)
    assert (run.persistence_length or 0, run.thickness) == pytest.approx(wanted, rel=5e-3)


def test_a_filament_that_is_too_floppy_says_what_would_be_used():
    found = convert(PRESETS["actin"].filament._replace(length=10, speed=0.1, concentration=0.1))
    assert found.persistence_length == pytest.approx(1.77)
    assert found.warnings == ("The simulation ends at L_p/L = 3, and would use that.",)


def test_the_converter_shows_the_true_thickness_and_no_result_beside_a_refused_field():
    state = PageState()
    card, before = Converter(state), state.settings()
    card._numbers["diameter"].receive("2000")
    assert "<b>0.4</b>" in card._result.html and "ends at b/L = 0.2" in card._result.html
    card._numbers["speed"].receive("fast")
    card._use.receive(None)
    assert "<b>" not in card._result.html and not card._use.shown and state.settings() == before
    card._numbers["speed"].receive("2")
    assert card._use.shown
