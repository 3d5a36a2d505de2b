"""The atlas behind the live curves, whenever the sliders stand on one of its points."""

from collections.abc import Callable

import numpy as np

from needles.figures import laws
from needles.figures.model import Result
from needles.measure.results import Curves, Series
from needles.runs import atlas

from ..charts.model import Chart, Columns, Drawing, Layer
from ..wording import N_STAR, with_error
from .inputs import Inputs
from .moment_charts import measured

LABEL = "atlas (precomputed)"

CURVES: dict[str, Callable[[Curves, float], Series]] = {
    "msd": lambda curves, _: curves.msd,
    "ocf": lambda curves, _: curves.ocf,
    "ocf_loss": lambda curves, _: Series(1 - curves.ocf.value, curves.ocf.error),
    "isf": lambda curves, kl: curves.isf(kl),
    "msd_perp": lambda curves, _: curves.msd_perp,
    "msd_parallel": lambda curves, _: curves.msd_parallel,
    "exponents": lambda curves, _: Series(curves.exponent_perp, curves.t * np.nan),
}
_LAWS = {"tau_rot_scaling": laws.TAU_ROT, "d_eff_scaling": laws.D_EFF}


def _curve(name: str, inputs: Inputs) -> Columns | None:
    point = atlas.point(inputs.n_star, inputs.pe)
    return measured(point.curves, CURVES[name](point.curves, inputs.kl)) if point else None


def _points(name: str, inputs: Inputs) -> Columns | None:
    samples = laws.samples(_LAWS[name], [Result.of(point) for point in atlas.points(inputs.pe)])
    if not samples:
        return None
    return {
        "x": [sample.n_star for sample in samples],
        "y": [sample.value for sample in samples],
        "error": [sample.error for sample in samples],
        "text": [
            f"{with_error(s.value, s.error)}{', inferred' * s.inferred}<br>"
            f"{N_STAR} = {s.n_star:g}, Pe = {inputs.pe:g}, {LABEL}"
            for s in samples
        ],
    }


def with_atlas(chart: Chart) -> Chart:
    """The chart with one more layer, just behind its first."""
    if chart.name not in {*CURVES, *_LAWS}:
        return chart
    is_curve = chart.name in CURVES

    def draw(inputs: Inputs) -> Drawing:
        drawing, columns = chart.draw(inputs), (_curve if is_curve else _points)(chart.name, inputs)
        return drawing._replace(layers={**drawing.layers, "atlas": columns}) if columns else drawing

    first, *rest = chart.layers.items()
    layer = Layer(LABEL, "atlas", "measured" if is_curve else "points")
    return chart._replace(layers=dict([first, ("atlas", layer), *rest]), draw=draw)
