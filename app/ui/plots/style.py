"""The look of a Bokeh plot."""

from collections.abc import Mapping
from typing import Any

from bokeh.models import Quad
from bokeh.models.annotations.legends import ColorBar

_FONT, _SMALL = "var(--font)", "11px"
TEXT = {"text_font": {"value": _FONT}, "text_font_size": _SMALL}


def style_plot(plot: Any, palette: Mapping[str, str]) -> None:
    plot.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    plot.update(min_border_left=54, min_border_right=12, min_border_top=10, margin=0)
    # A few hundred marks need no WebGL, which is slow without a graphics card.
    plot.update(title=None, toolbar_location=None, output_backend="canvas")
    plot.update(sizing_mode="stretch_both", styles={"position": "absolute", "inset": "0"})
    plot.toolbar.active_drag = None
    labels = {
        "major_label_text_color": palette["ink-soft"],
        "major_label_text_font": _FONT,
        "major_label_text_font_size": _SMALL,
    }
    for grid in plot.grid:
        grid.grid_line_color = palette["grid"]
    for axis in plot.axis:
        axis.ticker.desired_num_ticks = 5
        axis.update(
            axis_line_color=palette["axis"],
            major_tick_line_color=palette["axis"],
            major_tick_in=0,
            major_tick_out=3,
            minor_tick_line_color=None,
            major_label_standoff=4,
            axis_label_standoff=5,
            axis_label_text_color=palette["ink-soft"],
            axis_label_text_font=_FONT,
            axis_label_text_font_size="11.5px",
            axis_label_text_font_style="normal",
            **labels,
        )
    for cell in plot.select(Quad):
        cell.update(line_color=cell.fill_color, line_alpha=1)  # closes the seams between cells
    for bar in plot.select(ColorBar):
        bare = dict.fromkeys(("background_fill_color", "bar_line_color", "major_tick_line_color"))
        bar.update(width=8, **bare, **labels)
