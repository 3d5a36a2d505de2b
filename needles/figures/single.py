"""The figures of one run."""

from collections.abc import Sequence
from dataclasses import replace

from ..parameters import describe
from ..runs.snapshot import Snapshot
from . import curves
from .laws import free_line
from .model import GREY, Figure, PlottedRun

NAMES = ("msd", "ocf", "isf", "msd_perp", "exponent", "map")


def run_figures(snapshot: Snapshot, name: str) -> list[Figure]:
    """The figure `name` of NAMES: for each kind of needle, and for "isf" each wavenumber."""
    where = describe(snapshot.parameters)
    result = PlottedRun.of(snapshot)._replace(from_atlas=False)
    kinds = {"": result}
    if others := snapshot.others:
        passive = result._replace(
            parameters=replace(result.parameters, pe=0),
            estimates=others.estimates,
            curves=others.curves if len(others.curves.t) else None,
        )
        kinds = {", swimmers": result, ", passive needles": passive}
    return [
        figure._replace(
            title=figure.title + kind, note=f"{where}. {figure.note}" if name == "map" else where
        )
        for kind, one in kinds.items()
        for figure in _figures(one, name, snapshot.kl)
    ]


def _figures(result: PlottedRun, name: str, wavenumbers: Sequence[float]) -> list[Figure]:
    if name == "map":
        return [curves.isf_map(result, simulated=True)]
    quantities = {
        "msd": [curves.MSD],
        "ocf": [curves.OCF],
        "isf": [curves.isf_at(kl, curves.isf_lags(kl, result.parameters.pe)) for kl in wavenumbers],
        "msd_perp": [curves.MSD_PERP],
        "exponent": [curves.EXPONENT],
    }
    return [_beside_free_needle(quantity, result) for quantity in quantities[name]]


def _beside_free_needle(quantity: curves.CurveKind, result: PlottedRun) -> Figure:
    figure, asked = curves.family(quantity, [result], "n_star"), result.parameters
    traces = [
        trace._replace(colour="simulation", label="simulation")
        if trace.mark == "symbols"
        else trace._replace(colour="theory", label="tube theory")
        for trace in figure.traces
    ]
    if quantity.theory is not None:
        lone, label = free_line(asked)
        traces.append(quantity.line("dashed", lone, GREY, label))
    return figure._replace(traces=traces)
