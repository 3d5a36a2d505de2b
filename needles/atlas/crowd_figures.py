"""Beyond the paper: other neighbours, thick rods and filaments that bend, against density."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np

from ..figures import laws
from ..figures.laws import Sample
from ..figures.model import GREY, INK, MARKERS, Axis, Figure, PlottedRun, Trace, colours
from ..notation import number
from ..parameters import Parameters
from ..theory.moments import effective_diffusivity
from ..units import swim_speed
from .other_crowds import PE, PERSISTENCE_LENGTHS

_CROWDS = {"swimming": "all swim (the paper)", "mixed": "a quarter swim", "frozen": "frozen"}
_RODS = (0.002, 0.01, 0.05, 0.2)
_THICKNESSES = {0: "thin (the paper)"} | {b: f"b/L = {b:g}" for b in _RODS}
_STIFFNESSES = {None: "rigid (the paper)"} | {p: f"L_p/L = {p}" for p in PERSISTENCE_LENGTHS[::-1]}
_DENSITY = Axis("density n*", (0.7, 3000))


def _with(results: Sequence[PlottedRun], **values: Any) -> list[PlottedRun]:
    wanted = {"pe": PE, **values}.items()
    return [r for r in results if all(getattr(r.parameters, n) == value for n, value in wanted)]


def _by(points: Sequence[Sample], field: str, value: Any) -> list[Sample]:
    return [p for p in points if not p.result.own and getattr(p.result.parameters, field) == value]


def _palette(labels: Mapping[Any, str]) -> dict[float, str]:
    """By place. The first value is the paper's, and is grey."""
    return colours("pe", range(1, len(labels))) | {0: GREY}


def _joined(points: Sequence[Sample], field: str, labels: Mapping[Any, str]) -> list[Trace]:
    """Symbols for each value of `field`."""
    palette, lines, marks = _palette(labels), [], []
    for (index, (value, label)), marker in zip(enumerate(labels.items()), cycle(MARKERS)):
        if series := _by(points, field, value):
            x, y = np.array([(point.n_star, point.value) for point in series]).T
            lines.append(Trace("dotted", x, y, palette[index]))
            marks += laws.symbols(series, palette[index], marker, label)
    own = [point for point in points if point.result.own]
    return [*lines, *marks, *laws.symbols(own, INK, "diamond", "your runs")]


def rotation_time(results: Sequence[PlottedRun]) -> Figure:
    points = laws.samples(laws.TAU_ROT, _with(results, thickness=0, persistence_length=None))
    return Figure(
        f"Who the neighbours are, Pe = {PE}",
        _DENSITY._replace(limits=(5, 1600)),
        Axis(laws.TAU_ROT.label, (0.7, 300)),
        _joined(points, "crowd", _CROWDS),
        "The rotation time of a swimmer among thin needles.",
    )


def enhancement(results: Sequence[PlottedRun]) -> Figure:
    """An ordered crowd has no D_eff, so each series ends before it orders."""
    points = laws.samples(laws.D_EFF, _with(results, crowd="swimming", persistence_length=None))
    labels = dict(_THICKNESSES)
    for thickness in _RODS:
        if series := _by(points, "thickness", thickness):
            most = max(point.value for point in series)
            labels[thickness] += f": up to {number(most, 2)}×" if most > 1.1 else ": no gain"
    return Figure(
        f"How thin is thin, Pe = {PE}",
        _DENSITY,
        Axis(laws.D_EFF.label, (0.3, 700)),
        _joined(points, "thickness", labels),
        "Rigid rods. Each ends before its crowd orders, or at 2048. Open symbols are inferred from"
        " τ_rot.",
    )


def _tube_limit(persistence_length: float) -> float:
    """The enhancement at τ_rot = L_p/v."""
    lone, _ = laws.free_line(Parameters(0, PE, persistence_length=persistence_length))
    caged = lone | {"tau_rot": persistence_length / swim_speed(PE), "d_perp": 0}
    return effective_diffusivity(**caged) / effective_diffusivity(**lone)


def bending(results: Sequence[PlottedRun]) -> Figure:
    points = laws.samples(laws.D_EFF, _with(results, crowd="swimming", thickness=0))
    x, palette = _DENSITY._replace(limits=(5, 1600)), _palette(_STIFFNESSES)
    limits = [
        Trace("dashed", np.array(x.limits), np.full(2, _tube_limit(stiffness)), palette[index])
        for index, stiffness in enumerate(_STIFFNESSES)
        if stiffness and _by(points, "persistence_length", stiffness)
    ]
    return Figure(
        f"What if it bends, Pe = {PE}",
        x,
        Axis(laws.D_EFF.label, (0.7, 300)),
        [*limits, *_joined(points, "persistence_length", _STIFFNESSES)],
        "Each over the same filament alone, and inferred from τ_rot where open. Dashed: τ_rot ="
        " L_p/v. The floppiest does best near n* = 256.",
    )


def order(results: Sequence[PlottedRun]) -> Figure:
    points = [
        Sample(result, result.parameters.n_star, found.value, found.error or 0, inferred=False)
        for result in sorted(_with(results, crowd="swimming"), key=lambda r: r.parameters.n_star)
        if result.structure and (found := result.structure.order).value is not None
    ]
    return Figure(
        f"Where rods line up, Pe = {PE}",
        _DENSITY,
        Axis("nematic order", (0, 1), log=False),
        _joined(points, "thickness", _THICKNESSES),
        "0 is isotropic and 1 parallel. In an ordered crowd the tube theory does not apply.",
    )
