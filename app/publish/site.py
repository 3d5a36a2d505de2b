"""The recording that `needles publish` makes: a grid of runs, races, lessons and the paper."""

import multiprocessing
import signal
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from itertools import product
from typing import Any, NamedTuple

from needles.errors import InputError
from needles.locations import load_app
from needles.parameters import RUN_SETTINGS, TABLE

from ..session.lessons.model import Lesson
from ..session.lessons.steering import changes_for
from ..session.state import DEFAULTS
from .document import Recording
from .scenes import Contents
from .shoots import Footage, Place, name_of, put_together, shoot
from .single import WAVENUMBERS
from .takes import take_at

SLIDERS: dict[str, dict[str, Sequence[float]]] = {
    "live": {"pe": TABLE["pe"].presets, "n_star": TABLE["n_star"].presets, "kl": WAVENUMBERS},
    "race": {"pe": (0, 125), "n_star": (64, 256)},
    "paper": {"n_star": (64, 256, 1024)},  # with each Pe, it costs a map of the ISF
}
_SECONDS, _SECONDS_AT_FIRST = 7, 21  # for which needles move before they begin again
_SECONDS_BETWEEN_REPORTS = 1


class _Order(NamedTuple):
    number: int
    settings: Mapping[str, Any] | None  # of the run that its places show
    places: list[Place]
    contents: Contents


def record_site(
    lessons: Mapping[str, Lesson],
    processes: int,
    on_progress: Callable[[float], object],
    sliders: Mapping[str, Mapping[str, Sequence[float]]] = SLIDERS,
) -> tuple[Recording, list[str]]:
    """With a sentence on each step that it cannot answer."""
    orders = _orders(lessons, sliders)
    done: dict[int, Footage] = {}
    for some in _made(sorted(orders, key=_cost, reverse=True), processes):
        done.update(some)
        on_progress(sum(_cost(orders[n]) for n in done) / sum(map(_cost, orders)))
    shot = [done[order.number] for order in orders]
    gaps = [
        f"Step {address['step']} of {address['lesson']} has no answer: its recorded run is too"
        " short for it, and the atlas does not have it."
        for footage in shot
        for address in footage.unanswered
    ]
    return put_together("Crowded needles, recorded", shot, orders[0].contents), gaps


def _orders(
    lessons: Mapping[str, Lesson], sliders: Mapping[str, Mapping[str, Sequence[float]]]
) -> list[_Order]:
    scenes: dict[str, list[tuple[int, bool, dict[str, Any]]]] = {
        name: [
            (number, answered, DEFAULTS | changes_for(scene))
            for number, step in enumerate(lesson.steps, start=1)
            for answered, scene in ((False, step.scene), (True, step.answer_scene))
        ]
        for name, lesson in lessons.items()
    }
    taught = [fields for some in scenes.values() for *_, fields in some]
    wavenumbers = sorted({*sliders["live"]["kl"], *(fields["kl"] for fields in taught)})
    sliders = {**sliders, "live": {**sliders["live"], "kl": wavenumbers}}
    contents = Contents(sliders | ({"lessons": {}} if lessons else {}), list(lessons))

    grid = sorted(_grid(sliders["live"]), key=lambda fields: fields != DEFAULTS)
    runs = {name_of(fields, RUN_SETTINGS): _settings(fields) for fields in [*grid, *taught]}
    places: dict[str, list[Place]] = defaultdict(list)
    for key, settings in runs.items():
        places[key].append(Place(_address(settings), wavenumbers=wavenumbers))
    for name, some in scenes.items():
        # Elsewhere an open question holds kL still, and an answer has the run's own page for it.
        varied = len({fields["kl"] for *_, fields in some}) > 1
        for number, answered, fields in some:
            free = varied and (not answered or fields["view"] != "live")
            place = Place({"lesson": name, "step": str(number)}, answered, wavenumbers * free)
            places[name_of(fields, RUN_SETTINGS)].append(place)
    for fields in _grid(sliders["race"]) if "race" in sliders else ():
        key = name_of(fields, RUN_SETTINGS)  # with a lesson's step, which may show the same race
        places[key].append(Place(_address(_settings(fields)) | {"view": "race"}))
    for view in contents.sliders.keys() - {"live", "race"}:
        places[view].append(Place({"view": view}))
    return [
        _Order(n, runs.get(key), some, contents) for n, (key, some) in enumerate(places.items())
    ]


def _grid(sliders: Mapping[str, Sequence[float]]) -> list[dict[str, Any]]:
    points = product(sliders["pe"], sliders["n_star"])
    return [DEFAULTS | {"pe": pe, "n_star": n_star} for pe, n_star in points]


def _settings(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {name: fields[name] for name in RUN_SETTINGS}


def _address(settings: Mapping[str, Any]) -> dict[str, str]:
    return {name: str(value) for name, value in settings.items()}


def _cost(order: _Order) -> float:
    """Roughly, in seconds."""
    views = [place.address.get("view") for place in order.places]
    run = order.settings  # rods that line up take long to settle
    simulating = 2 + run["n_star"] * (0.01 + 10 * run["thickness"]) if run else 0
    return simulating + sum({"paper": 40, "race": 8}.get(view or "", 1) for view in views)


def _made(orders: Sequence[_Order], processes: int) -> Iterator[list[tuple[int, Footage]]]:
    """What has been made since the last time. In processes, as drawing holds Python's lock."""
    if processes == 1:
        yield from ([_make(order)] for order in orders)
        return
    others, context = set(multiprocessing.active_children()), multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(min(processes, len(orders)), context, load_app) as pool:
        try:
            waiting = {pool.submit(_make_elsewhere, order) for order in orders}
            while waiting:
                made, waiting = wait(waiting, _SECONDS_BETWEEN_REPORTS, FIRST_COMPLETED)
                yield [future.result() for future in made]
        except BrokenProcessPool as error:
            raise InputError(
                "a process was ended, perhaps for memory: use fewer threads"
            ) from error
        finally:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()  # or Ctrl-C would wait for all that is left


def _make_elsewhere(order: _Order) -> tuple[int, Footage]:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # which is for the first process to act on
    return _make(order)


def _make(order: _Order) -> tuple[int, Footage]:
    take = take_at(order.settings) if order.settings else None
    seconds = _SECONDS if order.number else _SECONDS_AT_FIRST
    return order.number, shoot(order.places, order.contents, take, seconds)
