"""The figures of one run."""

import math

import numpy as np

from .. import units
from ..parameters import Parameters
from ..runs.snapshot import Snapshot
from . import curves
from .laws import free_d_eff
from .model import GREY, Figure, Result, Trace

NAMES = ("msd", "ocf", "isf", "msd_perp", "exponent", "map")
_SIMULATION, _THEORY = "#1a66c9", "#e2711d"


def _isf_lags(kl: float, pe: float) -> tuple[float, float]:
    rate = min(kl * units.swim_speed(pe), kl**2 * free_d_eff(pe)) + kl**2 * units.D_MEAN
    decade = round(-math.log10(rate))
    return 10.0 ** min(decade - 2, -2), 10.0 ** (decade + 3)


def run_figures(snapshot: Snapshot, name: str) -> list[Figure]:
    """The figure `name` of NAMES. For "isf" there is one for each of the snapshot's wavenumbers."""
    result, asked = Result.of(snapshot), snapshot.parameters
    if name == "map":
        figure = curves.isf_map(result, simulated=True)
        return [figure._replace(note=f"{_settings(asked)}. {figure.note}")]
    quantities = {
        "msd": [curves.MSD],
        "ocf": [curves.OCF],
        "isf": [curves.isf_at(kl, _isf_lags(kl, asked.pe)) for kl in snapshot.kl],
        "msd_perp": [curves.MSD_PERP],
        "exponent": [curves.EXPONENT],
    }
    return [_beside_free_needle(quantity, result) for quantity in quantities[name]]


def _beside_free_needle(quantity: curves.Quantity, result: Result) -> Figure:
    figure, asked = curves.family(quantity, [result], "n_star"), result.parameters
    traces = [
        trace._replace(colour=_SIMULATION, label="simulation")
        if trace.mark == "symbols"
        else trace._replace(colour=_THEORY, label="tube theory")
        for trace in figure.traces
    ]
    if quantity.theory is not None:
        t = np.geomspace(*quantity.lags, 400)
        bare = {"d_parallel": units.D_PARALLEL, "d_perp": units.D_PERP, "tau_rot": units.TAU_ROT}
        free = quantity.theory(t, {"speed": units.swim_speed(asked.pe), **bare})
        traces.append(Trace("dashed", t, free, GREY, "free needle"))
    return figure._replace(traces=traces, note=_settings(asked))


def _settings(asked: Parameters) -> str:
    return f"n* = {asked.n_star:g}, Pe = {asked.pe:g}, seed {asked.seed}, {asked.quality}"
