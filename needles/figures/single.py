"""The figures of one run."""

import numpy as np

from ..parameters import describe
from ..runs.snapshot import Snapshot
from . import curves
from .laws import free_motility
from .model import GREY, Figure, Result, Trace

NAMES = ("msd", "ocf", "isf", "msd_perp", "exponent", "map")


def run_figures(snapshot: Snapshot, name: str) -> list[Figure]:
    """The figure `name` of NAMES. For "isf" there is one for each of the snapshot's wavenumbers."""
    result, asked = Result.of(snapshot)._replace(from_atlas=False), snapshot.parameters
    if name == "map":
        figure = curves.isf_map(result, simulated=True)
        return [figure._replace(note=f"{describe(asked)}. {figure.note}")]
    quantities = {
        "msd": [curves.MSD],
        "ocf": [curves.OCF],
        "isf": [curves.isf_at(kl, curves.isf_lags(kl, asked.pe)) for kl in snapshot.kl],
        "msd_perp": [curves.MSD_PERP],
        "exponent": [curves.EXPONENT],
    }
    return [_beside_free_needle(quantity, result) for quantity in quantities[name]]


def _beside_free_needle(quantity: curves.Quantity, result: Result) -> Figure:
    figure, asked = curves.family(quantity, [result], "n_star"), result.parameters
    traces = [
        trace._replace(colour="simulation", label="simulation")
        if trace.mark == "symbols"
        else trace._replace(colour="theory", label="tube theory")
        for trace in figure.traces
    ]
    if quantity.theory is not None:
        t = np.geomspace(*quantity.lags, 400)
        free = quantity.theory(t, free_motility(asked.pe))
        traces.append(Trace("dashed", t, free, GREY, "free needle"))
    return figure._replace(traces=traces, note=describe(asked))
