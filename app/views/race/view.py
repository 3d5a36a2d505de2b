"""The Race view: its settings, the two lanes, and how they were simulated."""

from needles.atlas import shipped
from needles.measure.step_laws import laws_for
from needles.parameters import TABLE, BodyKind, unhandled_physics
from needles.runs.race import TRAILS, Race

from ...session.controls import control, crowd_card
from ...session.state import CROWD, PageState
from ...ui.component import Component
from ...ui.controls import Choice
from ...ui.layout import Box, Card, Text
from ...ui.symbols import TAU, TIME_UNIT, number
from .track import SHARED_PHYSICS, Track

_LEAST_CROWD = 64  # of the densities on offer
_ABOUT = """<p><b>Same swimmers, same clock.</b> A needle on its own soon forgets its direction, and
its trail tangles. In a crowd its neighbours keep it from turning, so it runs straight on.</p>"""


def build(state: PageState) -> Box:
    track, method = Track(state), Text(kind="about")

    def describe(*_: object) -> None:
        method.html = (_ABOUT if state.rival == "dilute" else "") + _method(track.race)

    track.param.watch(describe, "course")
    describe()
    sidebar = Box(_settings(state), crowd_card(state), method, kind="stack race-settings")
    return Box(track, sidebar, kind="race-view")


def _settings(state: PageState) -> Card:
    def shared(name: str) -> Component:
        look = {} if TABLE[name].choices else {"stops": list[float]()}  # no slider
        return control(state, name, hint=f"{TABLE[name].hint} Both lanes have it.", **look)

    rival = Choice(
        {name: name.capitalize() for name in PageState.param.rival.objects},
        lambda name: state.param.update(rival=name),
        label="Against",
        hint="The left lane: the same swimmers alone, or at the same density thin rigid ones"
        " or filaments that bend.",
        kind="stacked",
    )
    state.follow(lambda: rival.param.update(value=state.rival), "rival")
    return Card(
        *(shared(name) for name in SHARED_PHYSICS if name not in CROWD),
        control(
            state,
            "n_star",
            label="Crowded density",
            hint="The density of the crowded lane; a denser one takes longer to simulate.",
            stops=[],
            presets=[n_star for n_star in shipped.PAPER_DENSITIES if n_star >= _LEAST_CROWD],
        ),
        rival,
        control(state, "seed", hint="The same settings and seed always give the same race."),
        heading="Race settings",
        kind="controls",
        hint="They are those of the Live view too. A change starts a new race.",
    )


def _method(race: Race) -> str:
    dilute, crowded = (
        f"{plan.needles:,} needles"
        + (f", {plan.swimmers:,} of them swimming," if plan.others else "")
        + f" in a box of side {number(plan.box)}&nbsp;<i>L</i>"
        for plan in (lane.plan for lane in race.lanes)
    )
    lane = race.lanes[1]
    excess = laws_for(lane.parameters, lane.plan.speed).excess(lane.plan.dt)
    cost = (
        "With these settings it is not known how much that changes the race."
        if unhandled_physics(lane.parameters, shipped.AXES) or race.lanes[0].parameters.n_star > 1
        else f"It is expected to make the crowded {TAU} about {excess:.0%} too long,"
        " which flatters that lane."
    )
    if BodyKind.ROD in race.bodies:
        cost += " Thick rods do not settle first, and a full crowd starts aligned."
    return (
        f"<p><b>Two real simulations,</b> made on the server for this race: {dilute}, and"
        f" {crowded}. Both boxes are periodic. {TRAILS} trails of each are unwrapped and moved to"
        " one start. A ring is the root-mean-square distance of all the swimmers in its box.</p>"
        f"<p>The time step is {number(lane.plan.dt)}&nbsp;{TIME_UNIT}, which is long, for speed."
        f" {cost} For measurements, use the Live view.</p>"
    )
