"""Bokeh plots as JSON for `assets/scripts/plots/plot.js`. Call these off the event loop.

No glyph is built or serialised anywhere else, and these take turns: HoloViews switches off Bokeh's
validation for the whole process while it renders, and a glyph serialised meanwhile comes out wrong.
"""

import json
import re
import threading
from functools import cache
from typing import Any

from bokeh.document import Document
from bokeh.embed import json_item
from bokeh.models import BoxZoomTool, ColumnDataSource, HoverTool, Range1d, Scatter, TapTool
from bokeh.plotting import figure as bokeh_figure

from needles.figures.model import Figure
from needles.figures.palette import light_palette

from .style import TEXT, style_plot

_turn = threading.Lock()
# Bokeh takes only real colours. These stand for the tokens, which the browser looks up.
_STAND_INS = {token: f"#fe01{index:02x}" for index, token in enumerate(light_palette())}
_TOKENS = {colour: f"var(--{token})" for token, colour in _STAND_INS.items()}
# Bokeh's own tooltip is light in both themes; this covers it.
_TOOLTIP = (
    '<div style="margin:-5px;padding:6px 9px;background:var(--surface);color:var(--ink);'
    'font-size:11.5px;line-height:1.5;white-space:nowrap">@text{safe}</div>'
)
_COLUMNS = {
    "bands": ("x", "y", "colour"),
    "lines": ("x", "y", "colour", "dash", "width", "label"),
    "symbols": ("x", "y", "line", "fill", "marker", "size", "text", "run", "label"),
    "crossovers": ("x",),
    "labels": ("x", "y", "text", "offset", "align", "style"),
    "readout": ("x", "y", "text"),
}


@cache
def blank(x_log: bool, y_log: bool) -> str:
    """Axes and empty layers, which `assets/scripts/plots/feed.js` fills."""
    scales: Any = ["log" if log else "linear" for log in (x_log, y_log)]
    with _turn:
        ranges: Any = {name: Range1d(start=1, end=10) for name in ("x_range", "y_range")}
        return _finished(
            bokeh_figure(x_axis_type=scales[0], y_axis_type=scales[1], tools=[], **ranges)
        )


def picture(figure: Figure) -> str:
    """All of `figure`, by HoloViews, and the same empty layers. Takes tenths of a second."""
    import holoviews as hv  # a second to import, which the first page need not wait for

    from needles.figures.plots import as_holoviews

    with _turn:
        overlay = as_holoviews(figure, _STAND_INS, legend=False)
        for element in overlay.traverse(specs=[hv.Element]):
            element.opts(default_tools=[], active_tools=[], backend="bokeh")
        # `hv.render` would tie the plot to whichever visitor's page the event loop is busy with.
        renderer = hv.renderer("bokeh").instance(mode="server")
        plot = renderer.get_plot(overlay.opts(responsive=True), doc=Document()).state
        if figure.map is None:  # only a hover tool makes HoloViews send the symbols' texts along
            plot.tools = []
        return _finished(plot)


def _finished(plot: Any) -> str:
    sources = {
        name: ColumnDataSource({column: [] for column in columns}, name=name)
        for name, columns in _COLUMNS.items()
    }
    plot.vspan("x", source=sources["crossovers"], line_dash=[2, 3], color=_STAND_INS["free"])
    plot.patches("x", "y", source=sources["bands"], color="colour", alpha=0.22, line_width=0)
    by_line = {"line_color": "colour", "line_dash": "dash", "line_width": "width"}
    plot.multi_line("x", "y", source=sources["lines"], **by_line)
    by_symbol = {"line_color": "line", "fill_color": "fill", "marker": "marker", "size": "size"}
    plot.scatter("x", "y", source=sources["symbols"], **by_symbol)
    by_label = {"x_offset": "offset", "text_align": "align", "text_font_style": "style"}
    lettering = {**TEXT, "text_color": _STAND_INS["ink-soft"], "text_baseline": "middle"}
    plot.text("x", "y", "text", source=sources["labels"], **by_label, **lettering)
    readout = plot.line("x", "y", source=sources["readout"], line_alpha=0)
    for renderer in plot.renderers:  # each spare glyph slows the browser
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)

    symbols = [part for part in plot.renderers if isinstance(part.glyph, Scatter)]
    tooltip: Any = {"tooltips": _TOOLTIP, "attachment": "vertical", "show_arrow": False}
    plot.add_tools(
        BoxZoomTool(name="zoom"),
        HoverTool(renderers=symbols, name="symbol hover", **tooltip),
        HoverTool(renderers=[readout], mode="vline", line_policy="nearest", **tooltip),
        TapTool(renderers=symbols, mode="replace"),
    )
    style_plot(plot, _STAND_INS)
    text = json.dumps(json_item(plot), separators=(",", ":"))
    return re.sub(r"#fe01[0-9a-f]{2}", lambda found: _TOKENS.get(found[0], found[0]), text)
