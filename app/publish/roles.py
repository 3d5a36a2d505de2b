"""What each control of a page does in a recording. It is found by trying the control out."""

from collections.abc import Mapping, Sequence
from typing import Any

from needles.parameters import RUN_SETTINGS

from ..session import link
from ..ui.component import Component
from ..ui.controls import Button, Choice, Number
from ..ui.plots.card import Plot
from ..ui.viewer.view import NeedleViewer
from ..views.lessons.guide import Guide
from ..views.race.track import Track
from ..views.shell import Shell
from .studio import Address, Studio

# As `assets/scripts/recorded/player.js` takes it: its kind, and what that needs.
Role = dict[str, Any]

SLIDERS = ("pe", "n_star", "kl")
SIMULATED = (*RUN_SETTINGS, "rival")  # a change to one of these needs another simulation
_PLAYED = {Shell: "shell", Guide: "guide", NeedleViewer: "viewer", Track: "race", Plot: "plot"}
_known: dict[str, Role | None] = {}


def is_control(part: Component) -> bool:
    return "receive" in vars(part) or type(part).receive is not Component.receive


def roles_of(parts: Mapping[str, Component], address: Address) -> dict[str, Role]:
    """A control that has none needs a server."""
    if new := [name for name, part in parts.items() if is_control(part) and name not in _known]:
        trial = Studio(address)
        copies = trial.parts()
        _known.update({name: _tried(trial, copies[name]) for name in new if name in copies})
    return {name: role for name in parts if (role := _known.get(name))}


def _tried(trial: Studio, part: Component) -> Role | None:
    if type(part) in _PLAYED:
        return {"kind": _PLAYED[type(part)]}
    if isinstance(part, Choice):
        other = next((value for value, _ in part.options if value != part.value), part.value)
        changed = _changes(trial, part, other).keys()
        return None if changed & SIMULATED else {"kind": "tabs" if "plots" in changed else "choice"}
    if isinstance(part, Number):
        values: Sequence[float] = [*part.stops, *part.presets]
        others = [value for value in values if value != part.value]
        moved = _changes(trial, part, others[0]).keys() & SLIDERS if others else ()
        return {"kind": "slider", "field": min(moved)} if moved else None
    if isinstance(part, Button):
        changes = _changes(trial, part, "click")
        if changes.get("lesson"):
            return {"kind": "link", "to": {"lesson": changes["lesson"]}}
        if changes.keys() & link.FIELDS == {"view"}:
            return {"kind": "link", "to": {"view": changes["view"]}}
        if "reset" in changes:
            return {"kind": "reset"}
        return {"kind": "pause"} if changes.keys() & {"paused", "restart"} else None
    return None


def _changes(trial: Studio, part: Component, message: object) -> dict[str, Any]:
    """What the message would set in the state. The page does not follow, and so stays as it is."""
    state, changes = trial.state, dict[str, Any]()
    before, watchers = state.param.values(), state.param.watchers
    state.param.watchers = {}
    state.param.watch(
        lambda *events: changes.update({event.name: event.new for event in events}), list(before)
    )
    trial.do(part.receive, message)
    found = dict(changes)
    state.param.update(**{name: before[name] for name in found})
    state.param.watchers = watchers
    return found
