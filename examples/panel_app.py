"""Two crowds side by side, with a widget and a pane of one's own: `panel serve panel_app.py`."""

import panel as pn

from needles.panel import Explorer

pn.extension()

dilute, crowded = Explorer(n_star=16), Explorer(n_star=256)
pe = pn.widgets.IntSlider(name="Pe of both", start=0, end=400, value=125)


def set_pe(value: int) -> None:
    dilute.pe = crowded.pe = value


def gain(*results: object) -> str:
    times = [run.estimates.tau_rot.value for run in (dilute.result, crowded.result) if run]
    if len(times) < 2 or None in times:
        return "Measuring…"
    return f"In the crowd, a needle keeps its direction {times[1] / times[0]:.1f} times as long."


pn.bind(set_pe, pe.param.value_throttled, watch=True)
columns = [pn.Column(one.scene, one.plot("ocf")) for one in (dilute, crowded)]
pn.template.BootstrapTemplate(
    title="Two crowds",
    sidebar=[pe, pn.bind(gain, dilute.param.result, crowded.param.result), crowded.controls],
    main=[pn.Row(*columns)],
).servable()
