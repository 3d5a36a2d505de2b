import numpy as np
import pytest

import needles
from app.charts.columns import READOUT, tables
from app.charts.model import Drawing
from app.live.inputs import Inputs
from app.live.isf_chart import ISF
from app.live.moment_charts import MSD
from app.live.scaling_charts import D_EFF_SCALING, TAU_ROT_SCALING
from app.live.view import CHARTS
from needles.measure.results import Estimate, Estimates
from needles.parameters import Parameters

EVERY_CHART = [chart for card in CHARTS for chart in card]


@pytest.fixture(scope="module")
def snapshot():
    return needles.simulate(n_star=0, pe=125)


@pytest.mark.parametrize("chart", EVERY_CHART, ids=lambda chart: chart.name)
@pytest.mark.parametrize(("pe", "kl"), [(0, 1e-3), (0, 100), (400, 1e-3), (400, 100)])
def test_before_any_data_there_are_axes_but_no_simulation_or_tube_theory(chart, pe, kl):
    drawing = chart.draw(Inputs(pe, kl, "quick", None, {}))
    assert set(drawing.layers) <= {"free"}
    for axis, (low, high) in [(chart.x, drawing.x_range), (chart.y, drawing.y_range)]:
        assert (0 if axis.scale == "log" else -np.inf) < low < high < np.inf


def test_the_largest_gap_is_that_between_the_curves(snapshot):
    drawing = ISF.draw(Inputs(125, 4, "quick", snapshot, {}))
    t = snapshot.curves.t
    gap = np.abs(snapshot.curves.isf(4).value - needles.isf(4, t, **snapshot.motility)).max()
    assert f"theory <b>{gap:.4f}</b>" in drawing.note
    assert drawing.layers["theory"]["x"][-1] > t[-1]


def test_the_hover_gives_each_lag_its_step_and_goes_on_with_the_theory(snapshot):
    readout = tables(MSD, MSD.draw(Inputs(125, 4, "quick", snapshot, {})))[READOUT]
    lags = len(snapshot.curves.t)
    assert np.array_equal(readout["dt"][:lags], snapshot.curves.dt)
    assert not np.isfinite(readout["simulation"][lags:]).any()
    assert len(readout["x"]) > lags
    assert np.isfinite(readout["theory"][lags:]).all()


def test_a_band_stays_positive_on_a_log_axis():
    data = {"x": [1, 2, 3], "y": [1, 0, 2], "error": [5, 1, np.nan], "dt": [1, 1, 1]}
    table = tables(MSD, Drawing({"simulation": data}, (1, 10), (0.1, 10)))["simulation"]
    assert list(table["x"]) == [1, 3]
    assert list(table["low"]) == [0.01, 2]


@pytest.mark.parametrize("chart", [TAU_ROT_SCALING, D_EFF_SCALING], ids=lambda chart: chart.name)
def test_the_tube_law_goes_through_the_densest_run_at_this_pe(chart):
    def result(tau_rot):
        other, d_eff = Estimate(1, 0.1), Estimate((125 / 18) ** 2 * tau_rot / 3, 1)
        return Estimates(Estimate(tau_rot, 1), other, other, d_eff, other)

    results = {
        Parameters(n_star=512): result(20),
        Parameters(n_star=128): result(3),
        Parameters(n_star=1024, pe=0): result(370),
    }
    layers = chart.draw(Inputs(125, 4, "quick", None, results)).layers
    law = np.exp(np.interp(np.log([512, 1024]), *(np.log(layers["law"][c]) for c in "xy")))
    assert law == pytest.approx([20, 80], rel=0.01)
    assert (layers["runs"]["x"], layers["others"]["x"]) == ((512, 128), (1024,))
