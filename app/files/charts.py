"""A chart of the Live view as a figure that can be written to a file."""

import html
import re

import numpy as np

from needles.figures.model import Axis, Figure, Trace

from ..charts.model import Chart
from ..live.inputs import Inputs
from ..theme import PALETTES


def _plain(markup: str) -> str:
    text = markup.replace("<sub>", "_").replace("<sup>0</sup>", "⁰").replace("<sup>", "^")
    return html.unescape(re.sub(r"<[^>]*>", "", text)).replace("ᵣₒₜ", "_rot")


def figure_of(chart: Chart, inputs: Inputs) -> Figure:
    drawing, traces = chart.draw(inputs), []
    for name, layer in reversed(list(chart.layers.items())):
        if (columns := drawing.layers.get(name)) is not None:
            x, y = (np.asarray(columns[axis], dtype=float) for axis in "xy")
            error = np.asarray(columns["error"], dtype=float) if "error" in columns else None
            mark = "symbols" if layer.mark in ("measured", "points") else layer.mark
            colour = PALETTES["light"][layer.colour]
            traces.append(Trace(mark, x, y, colour, _plain(layer.label), error))
    for line in drawing.overlays:
        x, y = np.asarray(line.x, dtype=float), np.asarray(line.y, dtype=float)
        colour = PALETTES["light"][line.colour]
        traces.append(
            Trace("solid", x, y, colour, html.unescape(line.label).replace("_", " "), None)
        )
    settings = f"n* = {inputs.n_star:g}, Pe = {inputs.pe:g}"
    if chart.name == "isf":
        settings += f", kL = {inputs.kl:g}"
    return Figure(
        _plain(chart.heading),
        Axis(_plain(chart.x.label), drawing.x_range, chart.x.scale == "log"),
        Axis(_plain(chart.y.label), drawing.y_range, chart.y.scale == "log"),
        traces,
        f"{settings}. {_plain(drawing.note)}",
        dense=any(layer.mark == "measured" for layer in chart.layers.values()),
    )
