"""The exact ISF and MSD for values set by hand, against the run's data."""

from typing import NamedTuple

import numpy as np

from needles.errors import InputError
from needles.figures import curves, regimes
from needles.figures.curves import LAG, CurveKind, dots
from needles.figures.model import Axis, Figure, Trace
from needles.theory.motility import Motility

from ...session.board import Chart
from ...session.inputs import Inputs

_POINTS = 320
# Fixed axes, so that it is the curve that moves under the sliders.
_MSD = curves.MSD._replace(y=Axis("MSD / L²", (1e-6, 1e10)), lags=(1e-5, 1e5))


class Trial(NamedTuple):
    """What the Theory view's charts are drawn from."""

    run: Inputs
    motility: Motility  # as set by hand


def _figure(quantity: CurveKind, trial: Trial) -> Figure:
    assert quantity.theory is not None
    run, t = trial.run, np.geomspace(*quantity.lags, _POINTS)
    traces, note = [], ""
    if found := run.curves:
        traces.append(dots(found, quantity.series(found), "simulation", "simulation"))
    own = f"theory, {run.method} values"
    try:
        label = own if run.motility == trial.motility else "theory, your values"
        traces.append(Trace("solid", t, quantity.theory(t, trial.motility), "theory", label))
        if run.motility and run.motility != trial.motility:
            traces.append(Trace("dashed", t, quantity.theory(t, run.motility), "free", own))
        if found and quantity is not _MSD:
            gap = np.abs(traces[0].y - quantity.theory(found.t, trial.motility)).max()
            note = f"Largest gap to the simulation: **{gap:.4f}**"
    except InputError as error:
        note = f"No theory: {error}."
    note = run.void or note
    return Figure("", Axis(LAG, quantity.lags), quantity.y, traces, note, dense=True)


def _isf(trial: Trial) -> Figure:
    kl = trial.run.kl
    figure = _figure(curves.isf_at(kl, curves.isf_lags(kl, trial.run.asked.pe)), trial)
    return figure._replace(labels=regimes.isf_labels(trial.motility, kl))


def _msd(trial: Trial) -> Figure:
    return _figure(_MSD, trial)._replace(labels=regimes.msd_labels(trial.motility, _MSD.lags))


ISF = Chart(
    "trial_isf",
    "Intermediate scattering function",
    "The exact ISF for the values on the sliders, over what the run has measured.",
    _isf,
)
MSD = Chart(
    "trial_msd",
    "Mean-square displacement",
    "The exact MSD for the values on the sliders, over what the run has measured.",
    _msd,
)
