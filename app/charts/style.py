"""The look of a Bokeh figure. It suits the figure in a HoloViews hook as well."""

from collections.abc import Mapping
from typing import Any

from ..theme import FONT

SMALL_TYPE = "11px"


def style_figure(figure: Any, palette: Mapping[str, str]) -> None:
    figure.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    for grid in figure.grid:
        grid.grid_line_color = palette["grid"]
    for axis in figure.axis:
        axis.update(
            axis_line_color=palette["axis"],
            major_tick_line_color=palette["axis"],
            major_tick_in=0,
            major_tick_out=3,
            minor_tick_line_color=None,
            major_label_standoff=4,
            major_label_text_color=palette["ink_soft"],
            major_label_text_font=FONT,
            major_label_text_font_size=SMALL_TYPE,
            axis_label_standoff=5,
            axis_label_text_color=palette["ink_soft"],
            axis_label_text_font=FONT,
            axis_label_text_font_size="11.5px",
            axis_label_text_font_style="normal",
        )
