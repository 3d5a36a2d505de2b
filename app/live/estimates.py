"""The card of measured values, each with its statistical error and its step bias."""

from html import escape

from needles.measure.results import Estimate

from ..state import State
from ..ui.layout import Card, Text
from ..wording import D_EFF, D_PARALLEL, D_PERP, DIFFUSIVITY_UNIT, TAU, TIME_UNIT, with_error
from .inputs import free_diffusivity

_ROWS = {
    "tau_rot": ("Rotation time", f"{TAU} in {TIME_UNIT}"),
    "d_eff": ("Effective diffusion", f"{D_EFF} in {DIFFUSIVITY_UNIT}"),
    "d_parallel": ("Diffusion along", f"{D_PARALLEL} in {DIFFUSIVITY_UNIT}"),
    "d_perp": ("Diffusion across", f"{D_PERP} in {DIFFUSIVITY_UNIT}"),
    "tube_diameter": ("Tube diameter", "<i>d</i> in <i>L</i>"),
}
_HEAD = """<thead><tr><th>quantity</th><th>value ± statistical error</th>
<th title="How far the finite time step is expected to move the value, on top of the error."
>step bias</th></tr></thead>"""
_NOT_YET = Estimate(missing="no data yet")


def estimates_card(state: State) -> Card:
    text = Text(kind="estimates")

    def show(*_: object) -> None:
        snapshot = state.snapshot
        estimates = {
            name: getattr(snapshot.estimates, name) if snapshot else _NOT_YET for name in _ROWS
        }
        rows = "".join(row(name, estimate) for name, estimate in estimates.items())
        headline = _headline(estimates["d_eff"], snapshot.parameters.pe if snapshot else 0)
        text.html = f"{headline}<table>{_HEAD}<tbody>{rows}</tbody></table>"

    state.param.watch(show, "snapshot")
    show()
    return Card(
        text,
        heading="Measured in this run",
        hint="Errors are one standard error. A value appears once the data can support it.",
    )


def row(name: str, estimate: Estimate) -> str:
    title, symbol = _ROWS[name]
    if estimate.value is None:
        cells = f'<td class="missing" colspan="2">{escape(estimate.missing or "")}</td>'
    else:
        method = "" if estimate.method == "measured" else f"<small>{estimate.method}</small>"
        value = with_error(estimate.value, estimate.error)
        cells = f'<td>{value}{method}</td><td class="soft">{_bias(estimate)}</td>'
    return f'<tr id="{name}"><th scope="row">{title}<small>{symbol}</small></th>{cells}</tr>'


def _bias(estimate: Estimate) -> str:
    if estimate.method == "extrapolated":
        return "<small>removed</small>"
    if estimate.step_bias is None or not estimate.value:
        return '<span title="not estimated">–</span>'
    percent = round(100 * estimate.step_bias / estimate.value)
    return f"{percent:+d}%".replace("-", "−") if percent else "0%"


def _headline(d_eff: Estimate, peclet: float) -> str:
    figure, source = '<b class="unknown"></b>', f"waiting for {TAU}"
    if d_eff.value is not None:
        ratio = d_eff.value / free_diffusivity(peclet)
        figure = f"<b>{ratio:.{0 if ratio >= 20 else 1 if ratio >= 2 else 2}f}×</b>"
        source = f"inferred from {TAU}" if d_eff.method == "inferred" else d_eff.method
    return (
        f'<p class="headline">{figure}<span>a free needle’s diffusivity'
        f'<span class="soft">{D_EFF} / {D_EFF}<sup>0</sup>, {source}</span></span></p>'
    )
