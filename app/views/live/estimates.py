"""The card of values: predicted at first, then perhaps provisional, and then measured."""

from dataclasses import replace
from html import escape

from needles.cautions import Code
from needles.figures.laws import enhancement
from needles.measure.results import Estimate, Method, Structure
from needles.parameters import BodyKind
from needles.quantities import OF_EVERY_RUN
from needles.runs.snapshot import Snapshot

from ...session.board import VEILED
from ...session.inputs import WATCHED, Inputs
from ...session.state import PageState
from ...ui.controls import Choice
from ...ui.layout import Card, Text, warnings
from ...ui.symbols import D_EFF, TAU, factor, number, symbol, title, unit, with_error

_ROWS = dict.fromkeys(("tau_rot", "d_eff", *OF_EVERY_RUN))
_BIAS_HEAD = """<th>value ± statistical error</th>
<th title="How far the finite time step is expected to move the value, on top of the error."
>step bias</th>"""
_AT_ZERO_HEAD = '<th colspan="2">value ± error</th>'
# By the method of τ_rot: the card's heading, its hint, and the head of its table.
_TEXTS = {
    Method.PREDICTED: (
        "Predicted from the atlas",
        "Interpolated between precomputed runs, until this run has measured its own.",
        '<th colspan="2">value ± error of the prediction</th>',
    ),
    Method.PROVISIONAL: (
        "Provisional, from this run",
        "Measured at coarse time steps, less their expected bias, whose doubt is in the errors.",
        _AT_ZERO_HEAD,
    ),
    Method.EXTRAPOLATED: (
        "Measured in this run",
        "Taken to a time step of zero from several steps. Errors include the doubt in that.",
        _AT_ZERO_HEAD,
    ),
    Method.MEASURED: (
        "Measured in this run",
        "Errors are one standard error. A value appears once the data can support it.",
        _BIAS_HEAD,
    ),
}
_METHODS = {Method.MEASURED: "", Method.EXTRAPOLATED: "extrapolated to d<i>t</i> = 0"}
_NOT_YET, _VEILED = Estimate(missing="no data yet"), Estimate(missing=VEILED.lower())


def estimates_card(state: PageState) -> Card:
    def show(*_: object) -> None:
        inputs, whose.shown = Inputs.of(state), state.crowd == "mixed"
        run, asked, source = inputs.snapshot, inputs.asked, inputs.estimates
        if source and whose.shown and whose.value == "others":
            source, asked = inputs.others.estimates if inputs.others else None, replace(asked, pe=0)
        estimates = {
            name: getattr(source, name, _VEILED if inputs.veiled else _NOT_YET) for name in _ROWS
        }
        method = estimates["tau_rot"].method
        heading, hint, head = _TEXTS[method]
        gain = _gain(enhancement(asked, estimates["d_eff"]), asked.body, method, bool(inputs.void))
        gain = "" if inputs.veiled else gain
        rows = "".join(_row(*entry, method) for entry in estimates.items())
        text.html = (
            f"{gain}<table>"
            f"<thead><tr><th>quantity</th>{head}</tr></thead><tbody>{rows}</tbody></table>"
        )
        footer = _structure(run, run.structure) if run and run.structure else verdict(inputs)
        if run:
            footer += warnings(text for text in run.warnings if text.code != Code.UNFINISHED)
        card.param.update(heading=heading, hint=hint, kind=f"values {method}", footer=footer)

    kinds, hint = {"swimmers": "Swimmers", "others": "Passive ones"}, "Whose values these are."
    whose = Choice(kinds, show, label="Needles", hint=hint, kind="unlabelled compact")
    text = Text(kind="estimates")
    card = Card(text, whose)
    state.follow(show, *WATCHED)
    return card


def _structure(run: Snapshot, found: Structure) -> str:
    facts = [f"Volume fraction <b>{number(found.volume_fraction, 2)}</b>"]
    for name, fact in (
        (f"order {symbol('order')}", found.order),
        (f"pressure {symbol('pressure')}", found.pressure),
        ("true speed", run.estimates.speed),
    ):
        if fact and fact.value is not None:
            facts.append(f"<span>{name} {with_error(fact.value, fact.error)}</span>")
    return ", ".join(facts)


def verdict(inputs: Inputs) -> str:
    """How close the prediction was. It is for dt = 0, so the run's step bias comes off first."""
    if not inputs.prediction:
        return "" if inputs.withheld else "The atlas makes no prediction for this crowd."
    if not (inputs.snapshot and inputs.measured):
        return "The run’s own values will take their place."
    if inputs.method == Method.PROVISIONAL:
        return "Finer time steps will take over from the expected bias."
    predicted, found = inputs.prediction.tau_rot, inputs.snapshot.estimates.tau_rot
    miss = (predicted.value or 0) / ((found.value or 0) - (found.step_bias or 0)) - 1
    return (
        f"The prediction, {TAU} = {with_error(predicted.value or 0, predicted.error)}, was"
        f" {abs(miss):.1%} {'above' if miss > 0 else 'below'} this run’s value"
        f"{' less its step bias' if found.step_bias else ''}."
    )


def _row(name: str, estimate: Estimate, method: Method) -> str:
    """`method` is that of τ_rot, and while that is provisional, so is all else."""
    head = f"{symbol(name)} in {unit(name)}" if unit(name) else symbol(name)
    if estimate.value is None:
        cells = f'<td class="missing" colspan="2">{escape(estimate.missing or "")}</td>'
    else:
        how = _METHODS.get(estimate.method, estimate.method)
        if method == Method.PROVISIONAL:
            how = f"{how}, {method}" if how == Method.INFERRED else method
        value = with_error(estimate.value, estimate.error)
        value += f"<small>{how}</small>" if how else ""
        cells = f'<td colspan="2">{value}</td>'
        if method == Method.MEASURED:
            cells = f'<td>{value}</td><td class="soft">{_bias(estimate)}</td>'
    return f'<tr id="{name}"><th scope="row">{title(name)}<small>{head}</small></th>{cells}</tr>'


def _bias(estimate: Estimate) -> str:
    if estimate.step_bias is None or not estimate.value:
        return '<span title="not estimated">–</span>'
    percent = round(100 * estimate.step_bias / estimate.value)
    return f"{percent:+d}%".replace("-", "−") if percent else "0%"


def _gain(gain: Estimate, body: BodyKind, method: Method, void: bool) -> str:
    figure = '<b class="unknown"></b>'
    source = "not known for this crowd" if void else f"waiting for {TAU}"
    if gain.value is not None:
        figure = f"<b>{factor(gain.value)}</b>"
        source = f"inferred from {TAU}" if gain.method == Method.INFERRED else gain.method
        source = method if method == Method.PROVISIONAL else source
    return (
        f'<p class="gain">{figure}<span>a free {body}’s diffusivity'
        f'<span class="soft">{D_EFF} / {D_EFF}<sup>0</sup>, {source}</span></span></p>'
    )
