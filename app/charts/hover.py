"""The tooltips of a chart."""

from typing import Any

from bokeh.models import CustomJSHover, HoverTool

from .model import Chart

_NUMBER = """
if (!Number.isFinite(value)) return format === "error" ? "" : "–";
const size = Math.abs(value);
const digits = format === "error" ? 2 : 4;
const text = size && (size < 1e-3 || size >= 1e5)
  ? Number(value.toPrecision(digits)).toExponential()
  : String(Number(value.toPrecision(digits)));
return format === "error" ? ` ± ${text}` : text;
"""
# Bokeh's own tooltip is light in both themes; this covers it.
_PANEL = (
    "margin:-5px;padding:6px 9px;background:var(--surface);color:var(--ink);font:11.5px/1.5 "
    "var(--font);white-space:nowrap"
)


def curve_hover(chart: Chart, renderer: Any) -> HoverTool:
    """Reads the columns of `columns.READOUT`."""
    rows = [(chart.x.symbol, "@x{value}", "surface")]
    columns = ["x", "dt"]
    for name, layer in chart.layers.items():
        error = f"@{name}_error{{error}}" if layer.mark == "measured" else ""
        rows.append((layer.label, f"@{name}{{value}}{error}", layer.colour))
        columns += [name, f"{name}_error"]
    rows.append(("from time step d<i>t</i>", "@dt{value}", "surface"))
    cells = "".join(
        f'<span><span style="color:var(--{colour})">●</span> {label}</span><span>{value}</span>'
        for label, value, colour in rows
    )
    grid = "display:grid;grid-template-columns:auto auto;align-items:baseline;column-gap:12px"
    number = CustomJSHover(code=_NUMBER)
    return HoverTool(
        renderers=[renderer],
        tooltips=f'<div style="{_PANEL};{grid}">{cells}</div>',
        formatters={f"@{column}": number for column in columns},
        mode="vline",
        line_policy="nearest",
        attachment="vertical",
        show_arrow=False,
    )


def point_hover(renderers: list[Any]) -> HoverTool:
    return HoverTool(
        renderers=renderers,
        tooltips=f'<div style="{_PANEL}">@text{{safe}}</div>',
        attachment="vertical",
        show_arrow=False,
    )
