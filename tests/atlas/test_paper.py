import numpy as np
import pytest

from needles.atlas import shipped
from needles.atlas.paper import PANELS, Selection, paper_results
from needles.figures import laws
from needles.figures.model import PlottedRun, colours
from needles.measure.results import Estimate, Estimates
from needles.parameters import Parameters


def made_up(n_star, pe, tau_rot, own=False, method="measured"):
    found = Estimate(tau_rot, 0.02 * tau_rot, method=method)
    return PlottedRun(Parameters(n_star, pe), Estimates(*[found] * 5), own=own)


def test_the_exponent_is_fitted_to_the_crowded_shared_points_only():
    results = [made_up(n, 62, 1e-3 * n**1.7) for n in (256, 512, 1024)]
    results += [made_up(0, 62, 1), made_up(16, 62, 1.1), made_up(512, 62, 9999, own=True)]
    figure = laws.against_density(laws.TAU_ROT, results)
    labels = [trace.label for trace in figure.traces if trace.label]
    assert labels == ["Pe = 62: 1.70 ± 0.02", "your runs", "predicted slope 2"]
    (guide,) = (trace for trace in figure.traces if trace.mark == "dashed")
    assert np.diff(np.log(guide.y)) / np.diff(np.log(guide.x)) == pytest.approx(2)


def test_inferred_values_are_open_symbols():
    results = [made_up(64, 125, 30), made_up(512, 125, 300, method="inferred")]
    traces = laws.against_density(laws.D_EFF, results).traces
    assert {t.x[0]: t.hollow for t in traces if t.mark == "symbols"} == {64: False, 512: True}


def test_values_that_follow_the_scaling_law_collapse():
    results = [made_up(512, pe, laws.free_d_eff(pe) * 700 / pe) for pe in (62, 312)]
    found = laws.samples(laws.COLLAPSE, [*results, made_up(512, 0, 1)])
    assert [sample.value for sample in found] == pytest.approx([700, 700])


def test_symbols_end_with_the_simulation_and_lines_go_on():
    point = shipped.point(8, 312)
    line, symbols = PANELS["fig1_msd"].draw([PlottedRun.of(point)], Selection(pe=312)).traces
    assert (line.mark, symbols.mark) == ("solid", "symbols")
    assert symbols.x[-1] == point.curves.t[-1] < line.x[-1] / 1000
    assert set(symbols.y) <= set(point.curves.msd.value)
    theory = np.exp(np.interp(np.log(symbols.x), np.log(line.x), np.log(line.y)))
    assert symbols.y == pytest.approx(theory, rel=0.1)


def test_a_long_run_carries_the_symbols_on_with_its_own_step_and_theory():
    precise, long = shipped.point(256, 31), shipped.long_run(256, 31)
    results = [r for r in paper_results() if r.parameters.n_star in (256, 1024)]
    figure = PANELS["supplement_ocf"].draw(results, Selection(pe=31))
    line, _, symbols, _ = figure.traces
    coarse, true = long.estimates.tau_rot.value, precise.estimates.tau_rot.value
    assert line.y == pytest.approx(np.exp(-line.x / coarse)) and coarse > 1.3 * true
    assert symbols.x[0] < long.plan.dt and symbols.x[-1] > 8 * coarse
    assert (np.diff(symbols.x) > 0).all()
    assert symbols.y == pytest.approx(np.exp(-symbols.x / coarse), abs=0.08)
    assert "dt = 0.01;" in symbols.texts[-1] and "dt = 0.01;" not in symbols.texts[0]
    assert "**dt = 0.01** for n* = 256." in figure.note and "the other lines" in figure.note

    tube = PANELS["supplement_msd_perp"].draw(results, Selection(pe=31))  # needs the fine steps
    assert tube.traces[2].x[-1] <= precise.curves.t[-1] and "Long" not in tube.note


def test_the_two_maps_agree_where_the_run_reaches():
    results, chosen = [PlottedRun.of(shipped.point(8, 312))], Selection(312, 8)
    simulated, theory = (
        PANELS[n].draw(results, chosen).map for n in ("map_simulation", "map_theory")
    )
    log_t, log_grid = ((np.log(m.x_edges[1:] * m.x_edges[:-1]) / 2) for m in (simulated, theory))
    inside = log_t > log_grid[0]
    expected = [np.interp(log_t[inside], log_grid, row) for row in theory.values]
    assert np.abs(simulated.values[:, inside] - expected).mean() < 0.005


@pytest.mark.parametrize("name", PANELS)
def test_a_figure_with_no_runs_is_empty_but_has_axes(name):
    figure = PANELS[name].draw([], Selection())
    assert not figure.traces
    assert figure.x.limits[0] < figure.x.limits[1]


def test_every_value_has_its_own_colour():
    assert len(set(colours("n_star", shipped.DENSITIES).values())) == len(shipped.DENSITIES)
    assert len(set(colours("pe", shipped.PECLETS).values())) == len(shipped.PECLETS)
