"""The sentence on the first screen never says more than is known."""

import re
from dataclasses import replace

import pytest

from app.session.inputs import Inputs
from app.views.live.headline import statement
from needles.atlas import shipped
from needles.measure.results import Estimate, Method
from needles.parameters import Parameters
from needles.theory import motility
from needles.theory.motility import Reason

FREE_D_EFF = 1 / 18 + (125 / 18) ** 2 / 3


def said(asked, run=None):
    return re.sub("<.*?>", "", statement(Inputs(asked, snapshot=run)).replace("</h2>", " "))


def run_with(**estimates):
    run = shipped.point(256, 125)
    return replace(run, estimates=replace(run.estimates, **estimates))


def test_a_prediction_gives_way_to_the_runs_own_number():
    predicted = said(Parameters())
    assert predicted.startswith("In this crowd a needle spreads 6.5× faster than alone.")
    assert "Predicted" in predicted and "Measured" not in predicted
    measured = said(
        Parameters(), run_with(d_eff=Estimate(9 * FREE_D_EFF, 1, None, Method.INFERRED))
    )
    assert "9.0× faster" in measured and "Measured in this run, and inferred" in measured
    early = said(Parameters(), run_with(tau_rot=Estimate(6, 1, method=Method.PROVISIONAL)))
    assert "Provisional" in early and "Measured" not in early


def test_a_quick_run_owns_up_to_its_step():
    biased = run_with(d_eff=Estimate(110, 1, step_bias=11))
    assert "about 10% too high" in said(Parameters(), biased)


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        (Parameters(256, 0), r"spreads 0\.5\d× as fast as alone. Raise the activity"),
        (Parameters(8, 125), r"spreads 1\.\d\d× as fast as alone. Predicted"),
        (Parameters(0, 125), "^Without a crowd[^×]*$"),
        (
            Parameters(crowd="frozen"),
            r"^Does a swimmer .* frozen crowd .*\? There is no prediction",
        ),
        (Parameters(thickness=0.01), r"^Does a rod spread faster [^×]*$"),
    ],
)
def test_other_crowds(asked, words):
    assert re.search(words, said(asked))


def test_there_is_no_number_where_it_would_mislead(monkeypatch):
    run, void = shipped.point(256, 125), Estimate(missing="")
    assert "×" not in said(Parameters(crowd="frozen", thickness=0.01), run)
    ordered = run_with(tau_rot=void, d_eff=void, outside_theory=Reason.ORDERED)
    assert re.search("^[^×]*crowd is ordered", said(Parameters(thickness=0.01), ordered))
    assert "×" in said(Parameters(thickness=0.01), run)
    monkeypatch.setattr(motility, "DESCRIBED", ("n_star", "pe"))
    assert "×" not in said(Parameters(thickness=0.01), run)
