"""The card of values: predicted at first, and then measured, with their errors and step bias."""

from html import escape

from needles.figures.laws import free_d_eff
from needles.measure.results import Estimate

from ...session.inputs import WATCHED, Inputs
from ...session.state import State
from ...ui.layout import Card, Text
from ...ui.symbols import D_EFF, D_PARALLEL, D_PERP, DIFFUSIVITY_UNIT, TAU, TIME_UNIT, with_error

_ROWS = {
    "tau_rot": ("Rotation time", f"{TAU} in {TIME_UNIT}"),
    "d_eff": ("Effective diffusion", f"{D_EFF} in {DIFFUSIVITY_UNIT}"),
    "d_parallel": ("Diffusion along", f"{D_PARALLEL} in {DIFFUSIVITY_UNIT}"),
    "d_perp": ("Diffusion across", f"{D_PERP} in {DIFFUSIVITY_UNIT}"),
    "tube_diameter": ("Tube diameter", "<i>d</i> in <i>L</i>"),
}
_MEASURED_HEAD = """<th>value ± statistical error</th>
<th title="How far the finite time step is expected to move the value, on top of the error."
>step bias</th>"""
_PREDICTED_HEAD = '<th colspan="2">value ± error of the prediction</th>'
_NOT_YET = Estimate(missing="no data yet")


def estimates_card(state: State) -> Card:
    text = Text(kind="estimates")
    card = Card(text)

    def show() -> None:
        inputs = Inputs.of(state)
        predicted = None if inputs.measured else inputs.prediction
        source = predicted or (inputs.snapshot and inputs.snapshot.estimates)
        estimates = {name: getattr(source, name, _NOT_YET) for name in _ROWS}
        head = _PREDICTED_HEAD if predicted else _MEASURED_HEAD
        text.html = (
            f"{_headline(estimates['d_eff'], inputs.asked.pe)}<table>"
            f"<thead><tr><th>quantity</th>{head}</tr></thead>"
            f"<tbody>{''.join(row(*entry) for entry in estimates.items())}</tbody></table>"
        )
        card.param.update(
            heading="Predicted from the atlas" if predicted else "Measured in this run",
            hint="Interpolated between precomputed runs, until this run has measured its own."
            if predicted
            else "Errors are one standard error. A value appears once the data can support it.",
            kind="values predicted" if predicted else "values",
            footer=verdict(inputs),
        )

    state.follow(show, *WATCHED)
    return card


def verdict(inputs: Inputs) -> str:
    """How close the prediction was. It is for dt = 0, so the run's step bias comes off first."""
    if not inputs.prediction:
        return ""
    if not (inputs.snapshot and inputs.measured):
        return "The run’s own values will take their place."
    predicted, found = inputs.prediction.tau_rot, inputs.snapshot.estimates.tau_rot
    miss = (predicted.value or 0) / ((found.value or 0) - (found.step_bias or 0)) - 1
    return (
        f"The prediction, {TAU} = {with_error(predicted.value or 0, predicted.error)}, was"
        f" {abs(miss):.1%} {'above' if miss > 0 else 'below'} this run’s value"
        f"{' less its step bias' * bool(found.step_bias)}."
    )


def row(name: str, estimate: Estimate) -> str:
    title, symbol = _ROWS[name]
    if estimate.value is None:
        cells = f'<td class="missing" colspan="2">{escape(estimate.missing or "")}</td>'
    else:
        method = "" if estimate.method == "measured" else f"<small>{estimate.method}</small>"
        value = with_error(estimate.value, estimate.error)
        cells = f'<td>{value}{method}</td><td class="soft">{_bias(estimate)}</td>'
        if estimate.method == "predicted":
            cells = f'<td colspan="2">{value}{method}</td>'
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
        ratio = d_eff.value / free_d_eff(peclet)
        figure = f"<b>{ratio:.{0 if ratio >= 20 else 1 if ratio >= 2 else 2}f}×</b>"
        source = f"inferred from {TAU}" if d_eff.method == "inferred" else d_eff.method
    return (
        f'<p class="headline">{figure}<span>a free needle’s diffusivity'
        f'<span class="soft">{D_EFF} / {D_EFF}<sup>0</sup>, {source}</span></span></p>'
    )
