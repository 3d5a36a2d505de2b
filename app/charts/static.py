"""HoloViews plots as Bokeh figures in the page's style. Call it off the event loop."""

import threading
from collections.abc import Mapping
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the back end
from bokeh.document import Document
from bokeh.events import DoubleTap
from bokeh.models import CustomJS, Quad
from bokeh.models.annotations.legends import ColorBar

from ..theme import FONT
from .style import style_figure

rendering = threading.Lock()  # HoloViews keeps the options of all plots in one global store


def render(plot: Any, palette: Mapping[str, str], **options: Any) -> Any:
    tools = {"default_tools": ["box_zoom"], "active_tools": ["box_zoom"]}
    for element in plot.traverse(specs=[hv.Element]):
        element.opts(**tools, backend="bokeh")
    plot = plot.opts(responsive=True, toolbar=None, show_legend=False, show_grid=True, **options)
    # `hv.render` would tie the plot to whichever visitor's page the event loop is busy with.
    renderer = hv.renderer("bokeh").instance(mode="server")
    figure: Any = renderer.get_plot(plot, doc=Document()).state
    style_figure(figure, palette)
    figure.update(min_border_left=54, min_border_right=12, min_border_top=10)
    # A few hundred marks need no WebGL, which is slow without a graphics card.
    figure.update(title=None, output_backend="canvas")
    figure.js_on_event(DoubleTap, CustomJS(code="cb_obj.origin.reset.emit()"))
    for cell in figure.select(Quad):
        cell.update(line_color=cell.fill_color, line_alpha=1)  # closes the seams between cells
    for bar in figure.select(ColorBar):
        bar.update(
            width=8,
            background_fill_color=None,
            bar_line_color=None,
            major_tick_line_color=None,
            major_label_text_color=palette["ink_soft"],
            major_label_text_font=FONT,
            major_label_text_font_size="11px",
        )
    return figure
