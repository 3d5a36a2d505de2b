"""What the Live view says of an auto run: first provisional, and then extrapolated."""

from dataclasses import replace

import numpy as np
import pytest

from app.server.kept.record import Outcome
from app.session.inputs import Inputs
from app.session.state import PageState
from app.views.live.curve_charts import OCF
from app.views.live.estimates import estimates_card
from app.views.live.scaling_charts import TAU_ROT_SCALING
from app.views.live.step_charts import D_PERP_STEPS, TAU_ROT_STEPS
from app.views.runs.rows import point_row
from needles.atlas import shipped
from needles.parameters import Parameters
from needles.results.run_result import RunResult
from needles.runs.run import Run
from needles.runs.simulate import complete

ASKED = Parameters(32, 400, box=1.5, replicas=1, error=0.1)


@pytest.fixture(scope="module")
def snapshots():
    run = Run(ASKED)
    while not run.yields:
        run.claim()()
    return {"provisional": run.snapshot(), "extrapolated": complete(run)}


@pytest.fixture(params=["provisional", "extrapolated"])
def shown(request, snapshots):
    run = snapshots[request.param]
    assert run.estimates.tau_rot.method == request.param
    return PageState(n_star=32, pe=400, snapshot=run, results={ASKED: run.estimates})


def traces(chart, state):
    return {trace.label: trace for trace in chart.draw(Inputs.of(state)).traces}


def test_a_provisional_value_is_marked_wherever_it_appears_and_no_other(shown):
    card, outcome = estimates_card(shown), Outcome()
    outcome.take(shown.snapshot)
    headline, table = card.objects[0].html.split("<table>")
    cells = point_row(ASKED, outcome)["cells_html"]
    plots = [" ".join(traces(chart, shown)) for chart in (OCF, TAU_ROT_SCALING, TAU_ROT_STEPS)]
    texts = [card.heading.lower(), headline, table, *cells[2:4], *plots]
    expected = shown.snapshot.estimates.tau_rot.method == "provisional"
    assert ["provisional" in text for text in texts] == [expected] * len(texts)
    assert "target 10%" in cells[2]


def test_the_theory_and_the_trend_are_those_at_a_step_of_zero(shown):
    estimates = shown.snapshot.estimates
    (line,) = (trace for label, trace in traces(OCF, shown).items() if "theory" in label)
    assert line.y == pytest.approx(np.exp(-line.x / estimates.tau_rot.value))
    for chart, limit in ((TAU_ROT_STEPS, estimates.tau_rot), (D_PERP_STEPS, estimates.d_perp)):
        measured, at_zero, trend = traces(chart, shown).values()
        assert at_zero.x[0] == trend.x[0] == 0 < measured.x.min()
        assert [at_zero.y[0], trend.y[0]] == pytest.approx([limit.value] * 2)


@pytest.mark.parametrize(
    ("pe", "quality", "error", "warned"),
    [
        (0, "auto", 0.005, True),
        (0, "auto", 0.02, False),
        (0, "precise", 0.005, False),
        (125, "auto", 0.005, False),
    ],
)
def test_an_error_below_the_bias_of_the_short_window_comes_with_a_warning(
    pe, quality, error, warned
):
    run = shipped.point(64, pe)
    tau_rot = replace(run.estimates.tau_rot, error=error * run.estimates.tau_rot.value)
    estimates, asked = replace(run.estimates, tau_rot=tau_rot), Parameters(64, pe, quality=quality)
    run = replace(run, parameters=asked, estimates=estimates)
    card = estimates_card(PageState(n_star=64, pe=pe, quality=quality, snapshot=run))
    assert ["short fit window" in text for text in (card.footer, repr(RunResult.of(run)))] == [
        warned
    ] * 2
