"""The page with other crowds than the paper's."""

from dataclasses import replace

import numpy as np
import pytest

from app.session.controls import control, crowd_card
from app.session.inputs import Inputs
from app.session.lessons.reader import read_lesson
from app.session.state import PageState
from app.views.lessons.answers import answer
from app.views.live.curve_charts import OCF
from app.views.live.estimates import estimates_card
from app.views.live.view import CHARTS
from needles.atlas import shipped
from needles.figures.laws import free_d_eff
from needles.measure.results import Estimate, Others, Structure
from needles.parameters import Parameters
from needles.runs.progress import Phase
from needles.theory.motility import Reason


def test_the_card_is_folded_until_the_crowd_changes_and_the_share_goes_with_a_mixed_one():
    state = PageState()
    card = crowd_card(state)
    kind, share, *_ = card.objects
    assert (card.open, share.shown, card.gist) == (False, False, "swimming, thin")
    kind.receive("mixed")
    share.receive(0.5)
    assert (card.open, share.shown, Parameters(**state.settings()).swimmer_share) == (
        True,
        True,
        0.5,
    )
    kind.receive("frozen")
    assert Parameters(**state.settings()) == Parameters(quality="auto", crowd="frozen")


def test_a_drag_beyond_the_fullest_crowd_is_refused_and_changes_nothing():
    state = PageState(n_star=8, thickness=0.2)
    slider = control(state, "n_star")
    for message in ({"drag": 12}, {"drag": 16}):
        slider.receive(message)
    assert state.dragged == {"n_star": 12} and "at most 12.6" in slider.error
    slider.receive(16)
    assert (state.n_star, state.thickness, state.dragged, state.held) == (8, 0.2, {}, False)
    assert "at most 12.6" in slider.error
    state.thickness = 0.01
    assert not slider.error


@pytest.mark.parametrize("crowd", [{"crowd": "frozen"}, {"crowd": "mixed"}, {"thickness": 0.01}])
def test_nothing_is_predicted_or_precomputed_for_them(crowd):
    state = PageState(**crowd)
    figures = [chart.draw(Inputs.of(state)) for card in CHARTS for chart in card]
    assert {trace.label for figure in figures for trace in figure.traces} == {"free needle"}
    card = estimates_card(state)
    assert "<b>" not in card.objects[0].html and "no prediction" in card.footer


def test_both_kinds_of_a_mixed_crowd_have_their_own_curves_theory_and_values():
    swimmers, passive = shipped.point(256, 125), shipped.point(256, 0)
    run = replace(swimmers, others=Others(passive.curves, passive.estimates))
    state = PageState(crowd="mixed", snapshot=run)
    shown = {trace.label: trace for trace in OCF.draw(Inputs.of(state)).traces}
    assert np.array_equal(shown["passive ones"].y, passive.curves.ocf.value)
    for label, kind in (("tube theory", swimmers), ("their theory", passive)):
        assert shown[label].y == pytest.approx(np.exp(-shown[label].x / kind.motility["tau_rot"]))
    text, whose = estimates_card(state).objects
    assert f"<b>{swimmers.estimates.d_eff.value / free_d_eff(125):.1f}×</b>" in text.html
    whose.receive("others")
    assert "<b>0.5" in text.html  # of a free needle that does not swim either


def voided(estimates, reason):
    void = Estimate(missing=reason.clause)
    return replace(estimates, tau_rot=void, d_eff=void, outside_theory=reason)


def test_an_ordered_crowd_gets_no_tube_theory_and_an_unsettled_one_a_warning():
    run = shipped.point(128, 125)
    structure = Structure(0.26, Estimate(0.8, 0.01), Estimate(2, 0.1), settled=False, ordered=True)
    estimates = voided(run.estimates, Reason.ORDERED)
    state = PageState(n_star=128, thickness=0.05)
    state.snapshot = replace(run, structure=structure, estimates=estimates)
    figure, footer = OCF.draw(Inputs.of(state)), estimates_card(state).footer
    assert [trace.label for trace in figure.traces] == ["simulation", "free needle"]
    assert "crowd is ordered" in figure.note and not figure.labels
    for words in ("<b>0.800</b> ± 0.010", "does not apply", "has not settled"):
        assert words in footer


def test_the_order_that_rods_start_with_is_no_result():
    run = shipped.point(8, 125)
    structure = Structure(0.28, Estimate(0.8, 0.01), Estimate(2, 0.1), settled=False, ordered=True)
    state = PageState(n_star=8, thickness=0.2)
    state.snapshot = replace(
        run,
        parameters=Parameters(**state.settings()),
        structure=structure,
        estimates=voided(run.estimates, Reason.ORDERED),
        progress=replace(run.progress, phase=Phase.SETTLING),
    )
    card = estimates_card(state)
    assert "still settling" in card.footer and "ordered" not in card.footer + card.objects[0].html
    assert "ordered" not in OCF.draw(Inputs.of(state)).note
    lesson = "# A\n## B\nset: n_star=7, thickness=0.2\n### Predict\nC\n### Answer\n{{ order }}"
    live = replace(state.snapshot, parameters=Parameters(7, thickness=0.2))
    assert "still settling" in answer(read_lesson(lesson.encode()).steps[0], live).source


def test_nothing_is_waited_for_once_swimmers_are_stuck():
    run = shipped.point(32, 125)
    state = PageState(n_star=32, crowd="frozen", thickness=0.05)
    state.snapshot = replace(run, estimates=voided(run.estimates, Reason.STUCK))
    assert "get stuck" in OCF.draw(Inputs.of(state)).note
    assert "waiting" not in estimates_card(state).objects[0].html
