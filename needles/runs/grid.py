"""The points of a sweep, and what tells them apart."""

import math
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from ..errors import InputError
from ..parameters import OF_A_RUN, PHYSICS, TABLE, Parameters, changed, checked, one_or_several

_SLOWEST_FIRST = (*OF_A_RUN[2:], "pe", "n_star")


def grid(n_star: object, pe: object, **options: object) -> list[Parameters]:
    """Every combination, once. Each argument is one or several values of `Parameters`."""
    given = {"n_star": n_star, "pe": pe, **options}
    lists = {name: _values(name, given[name]) for name in _SLOWEST_FIRST if name in given}
    points = []
    for values in product(*lists.values()):
        point = dict(zip(lists, values, strict=True))
        # What only one of the listed choices can use is meant for that one.
        for name, choice, user in (
            ("swimmer_share", "crowd", "mixed"),
            ("error", "quality", "auto"),
        ):
            if user in lists.get(choice, ()) and point[choice] != user:
                point.pop(name, None)
        if point.get("persistence_length") is None and any(lists.get("persistence_length", ())):
            point.pop("segments", None)
        points.append(Parameters(**point))
    return list(dict.fromkeys(points))


def _values(name: str, given: object) -> list[Any]:
    if not (values := one_or_several(given)):
        raise InputError(f"a sweep needs at least one {name}")
    return [checked_or_automatic(name, value) for value in values]


def checked_or_automatic(name: str, value: object) -> Any:
    automatic = value is None or (isinstance(value, str) and value == TABLE[name].unset)
    return None if automatic and TABLE[name].default is None else checked(name, value)


def applies(point: Parameters, name: str) -> bool:
    return name != "swimmer_share" or point.crowd == "mixed"


def fullest(points: Sequence[Parameters]) -> Parameters:
    """A point to which every parameter applies, if there is one."""
    return max(points, key=lambda point: applies(point, "swimmer_share"))


def varied(points: Sequence[Parameters]) -> tuple[str, ...]:
    """The parameters that have more than one value."""
    return tuple(n for n in OF_A_RUN if len({getattr(p, n) for p in points if applies(p, n)}) > 1)


def identifying_names(points: Sequence[Parameters]) -> tuple[str, ...]:
    """What a table of these points names: n*, Pe, all that varies, and any unusual physics."""
    names = {"n_star", "pe", *varied(points), *(n for p in points for n in changed(p, PHYSICS))}
    if any(applies(point, "swimmer_share") for point in points):
        names.add("swimmer_share")
    return tuple(sorted(names, key=lambda name: (name not in PHYSICS, OF_A_RUN.index(name))))


def rank(point: Parameters, names: Iterable[str] = _SLOWEST_FIRST) -> tuple[float, ...]:
    """A key that sorts points as a grid of rising values has them."""

    def place(name: str) -> float:
        value, choices = getattr(point, name), TABLE[name].choices
        if value is None:
            return math.inf if TABLE[name].physics else -1  # rigid is the stiffest
        return choices.index(value) if choices else value

    return tuple(map(place, names))


def heading(name: str) -> str:
    return TABLE[name].symbol or TABLE[name].label


def cell(point: Parameters, name: str) -> str:
    value = getattr(point, name)
    if not applies(point, name):
        return "–"
    return f"{value:.10g}" if isinstance(value, int | float) else value or TABLE[name].unset


def label(point: Parameters, names: Iterable[str]) -> str:
    """Such as `Pe = 125, crowd swimming`. Unlike `describe`, it names a default too."""
    starts = {
        n: f"{TABLE[n].symbol} =" if TABLE[n].symbol else TABLE[n].label.lower() for n in names
    }
    return ", ".join(
        f"{start} {cell(point, n)}" for n, start in starts.items() if applies(point, n)
    )
