"""The Live view's figures, before and after the run has measured anything."""

import numpy as np
import pytest

import needles
from app.session.inputs import Inputs
from app.session.state import PageState
from app.ui.plots.drawing import streamed
from app.views.live.curve_charts import FINITE_TUBE, ISF, MSD, OCF, SPREADING
from app.views.live.estimates import verdict
from app.views.live.scaling_charts import D_EFF_SCALING, TAU_ROT_SCALING
from app.views.live.view import CHARTS
from needles.atlas import shipped
from needles.figures.images import image
from needles.figures.model import Axis, Figure, Trace
from needles.parameters import Parameters

EVERY_CHART = pytest.mark.parametrize(
    "chart", [chart for card in CHARTS for chart in card], ids=lambda chart: chart.name
)


def traces(chart, *inputs, **more):
    return {trace.label: trace for trace in chart.draw(Inputs(*inputs, **more)).traces}


@EVERY_CHART
@pytest.mark.parametrize(("n_star", "pe", "kl"), [(0.5, 0, 1e-3), (2047, 0, 100), (2047, 400, 100)])
def test_before_any_data_nothing_is_called_simulated_or_measured(chart, n_star, pe, kl):
    figure = chart.draw(Inputs(Parameters(n_star, pe), kl))
    for label in {trace.label for trace in figure.traces} - {"", "free needle"}:
        assert any(word in label for word in ("predicted", "precomputed", "tube law"))
    for axis in (figure.x, figure.y):
        assert (0 if axis.log else -np.inf) < axis.limits[0] < axis.limits[1] < np.inf
    assert streamed(figure).feed["x"]["limits"] == list(figure.x.limits)


@EVERY_CHART
def test_nothing_runs_ahead_of_a_student_who_is_guessing(chart):
    state = PageState(lesson="any", guessing=True)
    assert {trace.label for trace in chart.draw(Inputs.of(state)).traces} <= {"free needle"}
    assert not verdict(Inputs.of(state))


def test_the_prediction_gives_way_to_the_run_and_is_then_judged():
    run, predicted = shipped.point(256, 125), needles.predict(256, 125).tau_rot.value
    line = traces(OCF, run.parameters)["tube theory, predicted"]
    assert line.y == pytest.approx(np.exp(-line.x / predicted))
    line = traces(OCF, run.parameters, snapshot=run)["tube theory"]
    assert line.y == pytest.approx(np.exp(-line.x / run.estimates.tau_rot.value))
    miss = abs(predicted / run.estimates.tau_rot.value - 1)
    assert f"{miss:.1%}" in verdict(Inputs(run.parameters, snapshot=run))


def test_a_dragged_slider_shows_its_own_prediction_without_the_last_runs_points():
    state = PageState(snapshot=shipped.point(256, 125), dragged={"n_star": 300})
    labels = [trace.label for trace in MSD.draw(Inputs.of(state)).traces]
    assert labels == ["tube theory, predicted", "free needle"]
    state.dragged = {"n_star": 256}
    assert MSD.draw(Inputs.of(state)).traces[0].label == "simulation"


def test_the_largest_gap_is_that_between_the_curves():
    run = shipped.point(0, 125)
    gap = np.abs(run.curves.isf(4).value - needles.isf(4, run.curves.t, **run.motility)).max()
    assert f"theory **{gap:.4f}**" in ISF.draw(Inputs(run.parameters, 4, run)).note


def test_the_finite_tube_is_drawn_only_on_request():
    run = shipped.point(256, 0)
    plain, finite = (set(traces(chart, run.parameters, 50, run)) for chart in (ISF, FINITE_TUBE))
    assert finite - plain == {"finite tube (this project’s extension)"}


@pytest.mark.parametrize(("n_star", "pe"), [(256, 125), (1024, 31), (256, 0), (8, 312)])
def test_the_two_plateaus_of_msd_over_6t_are_in_sight_and_their_ratio_is_the_gain(n_star, pe):
    run = shipped.point(n_star, pe)
    figure = SPREADING.draw(Inputs(run.parameters, snapshot=run))
    shown = {trace.label: trace for trace in figure.traces}
    assert shown["simulation"].y == pytest.approx(run.curves.msd.value / run.curves.t / 6)
    crowd, free = (
        np.interp(figure.x.limits[1], shown[label].x, shown[label].y)
        for label in ("tube theory", "free needle")
    )
    assert free == pytest.approx(1 / 18 + (pe / 18) ** 2 / 3, rel=0.01)
    assert crowd == pytest.approx(run.estimates.d_eff.value, rel=0.1)
    assert 0.5 < max(crowd, free) / figure.y.limits[1] < 0.9 and not figure.y.log
    heights = {label.text: label.height for label in figure.labels}
    assert (heights["in this crowd"] > heights["alone"]) == (crowd > free)


def test_the_atlas_shows_on_its_points_only():
    shown = traces(MSD, Parameters(8, 312))["atlas (precomputed)"]
    assert list(shown.y) == list(shipped.point(8, 312).curves.msd.value)
    assert "atlas (precomputed)" not in traces(MSD, Parameters(9, 312))


def test_a_band_stays_positive_on_a_log_axis():
    trace = Trace("dots", np.arange(1, 4), np.array([1, 0, 2]), "ink", "", np.array([5, 1, np.nan]))
    (fed,) = streamed(Figure("", Axis("", (1, 10)), Axis("", (0.1, 10)), [trace])).feed["traces"]
    assert np.frombuffer(fed["low"], "<f4") == pytest.approx([0.01, np.nan, 2], nan_ok=True)


@pytest.mark.parametrize("chart", [TAU_ROT_SCALING, D_EFF_SCALING], ids=lambda chart: chart.name)
def test_scaling_shows_the_atlas_the_law_the_sliders_and_ones_own_runs(chart):
    runs = [shipped.point(512, 125), shipped.point(128, 125), shipped.point(1024, 0)]
    shown = traces(chart, Parameters(1024, 125), results={r.parameters: r.estimates for r in runs})
    place, law = shown["sliders, predicted"], shown["tube law, τ_rot ∝ n*²"]
    assert (place.x, place.y) == (1024, pytest.approx(71.5, rel=0.05))
    assert np.exp(np.interp(np.log(1024), np.log(law.x), np.log(law.y))) == pytest.approx(
        71.5, rel=0.1
    )
    assert list(shown["other settings"].x) == [1024] and 128 in shown["your runs"].x
    assert "atlas (precomputed)" in shown


def test_a_chart_prints_with_its_labels_and_a_pins_name_as_it_was_typed():
    figure = MSD.draw(Inputs(Parameters()))
    pin = figure.traces[-1]._replace(label="_D_rot $1 <b>", quoted=True)
    figure = figure._replace(traces=[*figure.traces, pin])
    printed = image([figure], "svg").decode()
    assert "swims" in printed and "tube theory, predicted" in printed and "_D_rot" in printed
    assert "_D_rot $1 &lt;b&gt;" in streamed(figure).legend
