"""The exact ISF and MSD for values set by hand, against the run's data."""

from typing import NamedTuple

import numpy as np

from needles.errors import InputError
from needles.theory import moments
from needles.theory.isf import isf

from ..charts.model import Columns, Drawing, Layer
from ..explain.regimes import isf_marks, msd_marks
from ..live import isf_chart, moment_charts
from ..live.inputs import Inputs
from ..live.moment_charts import measured

_POINTS = 320


class Trial(NamedTuple):
    """What the Theory view's charts are drawn from."""

    run: Inputs
    motility: dict[str, float]  # as set by hand


def _draw_isf(trial: Trial) -> Drawing:
    kl, curves = trial.run.kl, trial.run.curves
    lags = isf_chart.lag_range(kl, trial.run.pe)
    t = np.union1d(np.geomspace(*lags, _POINTS), curves.t if curves else [])
    layers: dict[str, Columns] = {}
    if curves:
        layers["simulation"] = measured(curves, curves.isf(kl))
    try:
        exact = isf(kl, t, **trial.motility)
        if trial.run.motility and trial.run.motility != trial.motility:
            layers["measured"] = {"x": t, "y": isf(kl, t, **trial.run.motility)}
    except InputError as error:
        return Drawing(layers, lags, (-0.28, 1.05), f"No theory: {error}.")
    layers["theory"], note = {"x": t, "y": exact}, ""
    if curves:
        gap = np.abs(curves.isf(kl).value - exact[np.searchsorted(t, curves.t)]).max()
        note = f"Largest gap to the simulation: <b>{gap:.4f}</b>"
    return Drawing(layers, lags, (-0.28, 1.05), note, isf_marks(trial.motility, kl))


def _draw_msd(trial: Trial) -> Drawing:
    lags, curves = (1e-5, 1e5), trial.run.curves
    t = np.geomspace(*lags, _POINTS)
    layers: dict[str, Columns] = {"theory": {"x": t, "y": moments.msd(t, **trial.motility)}}
    if curves:
        layers["simulation"] = measured(curves, curves.msd)
    if trial.run.motility and trial.run.motility != trial.motility:
        layers["measured"] = {"x": t, "y": moments.msd(t, **trial.run.motility)}
    # Fixed axes, so that it is the curve that moves under the sliders.
    return Drawing(layers, lags, (1e-6, 1e10), "", msd_marks(trial.motility, lags))


_LAYERS = {
    "simulation": moment_charts.LAYERS["simulation"],
    "theory": Layer("theory, your values", "theory", "solid"),
    "measured": Layer("theory, measured values", "free", "dashed"),
}
ISF = isf_chart.ISF._replace(name="trial_isf", layers=_LAYERS, draw=_draw_isf)
MSD = moment_charts.MSD._replace(name="trial_msd", layers=_LAYERS, draw=_draw_msd)
