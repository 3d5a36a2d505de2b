"""The exact ISF and MSD for values set by hand, against the run's data."""

from functools import partial
from typing import NamedTuple

import numpy as np

from needles.errors import InputError
from needles.figures import curves
from needles.figures.curves import CurveKind
from needles.figures.model import Axis, Figure
from needles.theory.motility import Motility

from ...session.board import Chart
from ...session.inputs import Inputs

# Fixed axes, so that it is the curve that moves under the sliders.
_MSD = curves.MSD._replace(y=Axis("MSD / L²", (1e-6, 1e10)), lags=(1e-5, 1e5))


class Trial(NamedTuple):
    """What the Theory view's charts are drawn from."""

    run: Inputs
    motility: Motility  # as set by hand


def _figure(quantity: CurveKind, trial: Trial) -> Figure:
    assert quantity.theory is not None
    run = trial.run
    traces, note = [], ""
    if found := run.curves:
        traces.append(quantity.dots(found, "simulation", "simulation"))
    own = f"theory, {run.method} values"
    try:
        label = own if run.motility == trial.motility else "theory, your values"
        traces.append(quantity.line("solid", trial.motility, "theory", label))
        if run.motility and run.motility != trial.motility:
            traces.append(quantity.line("dashed", run.motility, "free", own))
        if found and quantity is not _MSD:
            gap = np.abs(traces[0].y - quantity.theory(found.t, trial.motility)).max()
            note = f"Largest gap to the simulation: **{gap:.4f}**"
    except InputError as error:
        note = f"No theory: {error}."
    labels = quantity.labels(trial.motility, quantity.lags)
    return quantity.figure(traces, run.void or note)._replace(labels=labels)


def _isf(trial: Trial) -> Figure:
    kl = trial.run.kl
    return _figure(curves.isf_at(kl, curves.isf_lags(kl, trial.run.asked.pe)), trial)


ISF = Chart(
    "trial_isf",
    "Intermediate scattering function",
    "The exact ISF for the values on the sliders, over what the run has measured.",
    _isf,
)
MSD = Chart(
    "trial_msd",
    _MSD.title,
    "The exact MSD for the values on the sliders, over what the run has measured.",
    partial(_figure, _MSD),
)
