"""The work of a recording, in pieces that need nothing of each other."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from needles.parameters import RUN_SETTINGS

from ..session import link
from ..session.state import PageState
from .chunks import chunk
from .document import Recording
from .reels import PACES, needle_reel, race_reel
from .roles import SIMULATED
from .scenes import Contents, Staging
from .studio import Address
from .takes import Take


class Place(NamedTuple):
    """Where a visitor can be."""

    address: Address
    answered: bool = False  # in a lesson's step
    wavenumbers: Sequence[float] = ()


class Footage(NamedTuple):
    places: list[dict[str, Any]]  # for the recording's index
    chunks: dict[str, bytes]
    unanswered: list[Address]  # steps whose answers these runs cannot give


def fields_of(state: PageState) -> dict[str, Any]:
    return {name: getattr(state, name) for name in (*link.FIELDS, "lesson", "step")} | {"plots": ""}


def name_of(fields: Mapping[str, Any], names: Sequence[str]) -> str:
    values = [float(v) if isinstance(v := fields[name], int) else v for name in names]
    return hashlib.sha256(repr(values).encode()).hexdigest()[:10]


def shoot(
    places: Sequence[Place],
    contents: Contents,
    take: Take | None = None,
    seconds: float = 0,
    rest: Callable[[], object] = lambda: None,
) -> Footage:
    """Places that show the same run, or none. Its needles move for so many `seconds`."""
    footage, scenes, reels = Footage([], {}, []), [], dict[str, bytes]()
    for place in places:
        scene = Staging(place.address, contents, answered=place.answered)
        fields = fields_of(scene.studio.state)
        scenes.append(scene.record(take, place.wavenumbers, rest))
        names: dict[str, str] = {}
        for track in scene.parts("race"):
            name = names["race"] = f"race-{name_of(fields, SIMULATED)}"
            if name not in reels:
                reels[name] = chunk(race_reel(track.race))
        if take and scene.parts("viewer"):
            for speed in dict.fromkeys(("normal", fields["playback_speed"])).keys() & PACES:
                name = f"{speed}-{name_of(fields, RUN_SETTINGS)}"
                if name not in reels:
                    reels[name] = chunk(needle_reel(take, speed, seconds, rest))
                names[speed] = name
        if place.answered and not scene.parts("guide")[0].outcome["html"]:
            footage.unanswered.append(place.address)
        entry = {"fields": fields, "answered": place.answered, "reels": names}
        footage.places.append(entry | {"scene": len(scenes) - 1})
    pages = chunk({"scenes": scenes}, of_curves=True)
    name = f"pages-{hashlib.sha256(pages).hexdigest()[:10]}"
    for entry in footage.places:
        entry["chunk"] = name
    footage.chunks.update({name: pages} | reels)
    return footage


def put_together(title: str, footage: Sequence[Footage], contents: Contents) -> Recording:
    """It opens at the first place of the first footage."""
    index = {
        "places": [place for some in footage for place in some.places],
        "simulated": SIMULATED,
        "sliders": contents.sliders,
        "choices": {
            n: list(PageState.param[n].objects) for n in ("scene", "playback_speed", "embed")
        },
    }
    chunks = {name: data for some in footage for name, data in some.chunks.items()}
    return Recording(title, index, chunks)
