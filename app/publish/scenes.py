"""One view at one address: its page at each moment of its run, and for each of its switches."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from needles.notation import as_html
from needles.parameters import PHYSICS, describe
from needles.runs.playback import Playback
from needles.runs.progress import Phase
from needles.runs.snapshot import Snapshot

from ..session.compute import Status
from ..ui.component import Component
from ..ui.layout import Card, Fold
from ..ui.mirror import children_of, values_of
from .roles import Role, is_control, roles_of
from .studio import Address, Studio
from .takes import Take
from .wording import TABS, reworded

Page = dict[str, list[Any]]  # by name, each part's script and values; the root is first

# The player gives these their values.
_LEFT_TO_PLAYER: dict[str, dict[str, Any]] = {
    "shell": {"query": "", "notice": ""},
    "viewer": {"message": "", "moving": False, "clip": None},
    "race": {"message": ""},
}
_FOR_A_SERVER = "teachers"  # the page for teachers, whose exercises need runs of one's own


class Contents(NamedTuple):
    """All that a recording holds, and so all that its pages may lead to."""

    sliders: Mapping[str, Mapping[str, Sequence[float]]]  # by view, the values of each
    lessons: Collection[str] = ()


class _Switch(NamedTuple):
    name: str  # of a part, or of the state's parameter
    options: Sequence[Any]
    usual: Any
    turn: Callable[[Any], object]


class Staging:
    def __init__(self, address: Address, contents: Contents, *, answered: bool = False) -> None:
        self._address, self._contents = address, contents
        self.studio = Studio(address)
        self._roles = roles_of(self.studio.parts(), address)
        if answered:
            self.studio.do(self.parts("guide")[0].receive, "proceed")
            self._roles |= roles_of(self.studio.parts(), {"view": self.studio.state.view})

    def parts(self, kind: str) -> list[Any]:
        found = self.studio.parts().items()
        return [part for name, part in found if self._roles.get(name, {}).get("kind") == kind]

    def record(
        self, take: Take | None, wavenumbers: Sequence[float], rest: Callable[[], object]
    ) -> dict[str, Any]:
        """For `assets/scripts/recorded/scene.js`. Only the last moment has other `wavenumbers`."""
        state = self.studio.state
        grows = take is not None and bool(self.parts("viewer"))
        snapshots = [None, *take.snapshots] if take and grows else [take and take.snapshots[-1]]
        if take:
            run = take.snapshots[-1]
            self.studio.do(state.param.update, playback=Playback(run.parameters, run.plan))
        self._show(snapshots[-1], last=True)
        self._look_at(self.studio.parts())
        groups = self._groups(self._switches(wavenumbers))
        moments = []
        for index, snapshot in enumerate(snapshots, start=1):
            rest()
            self._show(snapshot, last=index == len(snapshots))
            page = self._page()
            variants = [
                dict(self._variants(page, *group, last=index == len(snapshots))) for group in groups
            ]
            moments.append({"page": page, "variants": variants})
        return {
            "moments": moments,
            "groups": [[[s.name, s.options, s.usual] for s in switches] for switches, _ in groups],
            "roles": {name: role for name, role in self._roles.items() if self._is_played(role)},
            "label": self._label(take),
        }

    def _label(self, take: Take | None) -> str:
        """As markup: which simulation the view shows."""
        if races := self.parts("race"):
            return as_html(describe(races[0].race.lanes[1].parameters, ("pe", "seed")))
        return as_html(describe(take.snapshots[-1].parameters, (*PHYSICS, "seed"))) if take else ""

    def _show(self, snapshot: Snapshot | None, *, last: bool) -> None:
        status, results = Status(Phase.STARTING), {}
        if snapshot:
            now = replace(snapshot.progress, phase=Phase.FINISHED) if last else snapshot.progress
            status = Status(now.phase, now.fraction, now.simulated_time, now.total_time)
            if snapshot.motility:
                results = {snapshot.parameters: snapshot.estimates}
        self.studio.do(
            self.studio.state.param.update, snapshot=snapshot, status=status, results=results
        )

    def _look_at(self, names: Collection[str]) -> None:
        """Only plots that are in sight are drawn."""
        parts = self.studio.parts()

        def look() -> None:
            for name, role in self._roles.items():
                if role["kind"] == "plot" and name in parts:
                    parts[name].receive({"in_sight": name in names})

        self.studio.do(look)

    def _switches(self, wavenumbers: Sequence[float]) -> list[_Switch]:
        state, page = self.studio.state, self._page()
        parts: dict[str, Any] = self.studio.parts()
        switches = [
            _Switch(name, list(dict(page[name][1]["options"])), part.value, part.receive)
            for name, part in parts.items()
            if name in page and self._roles.get(name, {}).get("kind") in ("choice", "tabs")
            if part.shown
        ]
        kinds = [self._roles[name] for name in page if name in self._roles]
        if {"kind": "pause"} in kinds:
            switches.append(
                _Switch("paused", [False, True], False, partial(setattr, state, "paused"))
            )
        if {"kind": "slider", "field": "kl"} in kinds:
            options = sorted({*wavenumbers, state.kl})
            switches.append(_Switch("kl", options, state.kl, partial(setattr, state, "kl")))
        return [switch for switch in switches if len(switch.options) > 1]

    def _groups(self, switches: list[_Switch]) -> list[tuple[list[_Switch], set[str]]]:
        """Switches that change the same parts are recorded in all their combinations."""
        page, groups = self._page(), list[tuple[list[_Switch], set[str]]]()
        for switch in switches:
            self.studio.do(switch.turn, next(o for o in switch.options if o != switch.usual))
            members, touched = [switch], set(_differences(page, self._page()))
            self.studio.do(switch.turn, switch.usual)
            for group in [group for group in groups if group[1] & touched]:
                groups.remove(group)
                members, touched = group[0] + members, group[1] | touched
            groups.append((members, touched))
        return groups

    def _variants(
        self, page: Page, switches: list[_Switch], touched: set[str], *, last: bool
    ) -> Iterator[tuple[str, Page]]:
        """By the places of the switches' options."""
        usual = now = [switch.usual for switch in switches]
        offered = [s.options if last or s.name != "kl" else [s.usual] for s in switches]
        if all(len(options) == 1 for options in offered):
            return

        def turn(wanted: Sequence[Any]) -> None:
            for switch, old, new in zip(switches, now, wanted, strict=True):
                if new != old:
                    switch.turn(new)

        self._look_at(touched)
        for wanted in product(*offered):
            if list(wanted) != usual:
                self.studio.do(turn, wanted)
                now = list(wanted)
                places = (s.options.index(o) for s, o in zip(switches, wanted, strict=True))
                yield ",".join(map(str, places)), _differences(page, self._page())
        self.studio.do(turn, usual)
        self._look_at(self._roles)

    def _is_played(self, role: Role | None) -> bool:
        sliders = self._contents.sliders
        match role:
            case {"kind": "link", "to": {"lesson": lesson}}:
                return lesson in self._contents.lessons
            case {"kind": "link", "to": {"view": view}}:
                return view in sliders
            case {"kind": "slider", "field": field}:
                return len(sliders.get(self.studio.state.view, sliders["live"]).get(field, ())) > 1
        return role is not None

    def _page(self) -> Page:
        """Without the controls that need a server, and the cards that were there for them."""
        names = {part: name for name, part in self.studio.parts().items()}

        def kept(part: Component) -> tuple[Page, bool]:
            """What stays of it, and whether it had any control."""
            name, control = names[part], is_control(part)
            role = self._roles.get(name)
            if (control and not self._is_played(role)) or _FOR_A_SERVER in part.kind.split():
                return {}, True
            values, page = self._values(part, role), Page()
            for field, children in children_of(part).items():
                below = [kept(child) for child in children]
                values[field] = [{"$component": next(iter(some))} for some, _ in below if some]
                for some, had_control in below:
                    page |= some
                    control |= had_control
            is_card = isinstance(part, Card | Fold) or "card" in part.kind.split()
            if control and not (role or (page.keys() & self._roles.keys() if is_card else page)):
                return {}, True
            return {name: [part.script, values]} | page, control

        return kept(self.studio.shell)[0]

    def _values(self, part: Component, role: Role | None) -> dict[str, Any]:
        values = {name: _reworded(value) for name, value in values_of(part).items()}
        sliders, kind = self._contents.sliders, role and role["kind"]
        if kind == "shell":
            values["tabs"] = [
                [v, TABS.get(v, title)] for v, title in values["tabs"] if v in sliders
            ]
        elif role and kind == "slider":
            offered = sliders.get(self.studio.state.view, sliders["live"])[role["field"]]
            presets = [value for value in values["presets"] if value in offered]
            values |= {"stops": list(offered) if values["stops"] else [], "presets": presets}
        elif kind == "choice":  # one among values of Pe or n* is narrowed like a slider
            for some in sliders.get(self.studio.state.view, {}).values():
                fewer = [pair for pair in values["options"] if pair[0] in map(str, some)]
                values["options"] = fewer if len(fewer) == len(some) else values["options"]
        elif kind in ("viewer", "race"):
            values["caption"] += f", seed {self.studio.state.seed}, recorded"
        return values | _LEFT_TO_PLAYER.get(kind or "", {})


def _reworded(value: Any) -> Any:
    if isinstance(value, str):
        return value if value.startswith('{"') else reworded(value)  # which is a plot's picture
    if isinstance(value, dict):
        return {name: _reworded(inner) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_reworded(inner) for inner in value]
    return value


def _differences(before: Page, now: Page) -> Page:
    changed = {}
    for name, (script, values) in now.items():
        old = before[name][1] if name in before else {}
        if some := {key: new for key, new in values.items() if key not in old or old[key] != new}:
            changed[name] = [script, some]
    return changed
