"""What a run file holds, as plain data that is independent of the classes in memory.

docs/internals/formats.md describes it, and says how to change it without breaking stored runs.
"""

from collections.abc import Callable, Mapping
from typing import Any

from ..arrays import Floats
from ..errors import InputError
from ..parameters import OF_A_RUN, RANGES, TABLE, Parameters, changed
from ..quantities import OF_EVERY_RUN
from .hdf import Layout, ListOf, Maybe

Plain = dict[str, Any]

_FIRST_PARAMETERS: Layout = {
    "n_star": float,
    "pe": float,
    "seed": int,
    "quality": str,
    "box": Maybe(float),
    "dt": Maybe(float),
    "burn_in": Maybe(float),
    "time": Maybe(float),
    "replicas": int,
}
LATER_PARAMETERS = tuple(name for name in OF_A_RUN if name not in _FIRST_PARAMETERS)
# These tell runs apart, in file names and tables. An error, like a time, only says when to stop.
LATER_LABELS = tuple(name for name in LATER_PARAMETERS if name != "error")


def _later_parameter(name: str) -> Maybe:
    kind = str if TABLE[name].choices else int if RANGES[name].whole else float
    return Maybe(kind, TABLE[name].default)


_SERIES: Layout = {"value": Floats, "error": Floats}
_ESTIMATE: Layout = {
    "value": Maybe(float),
    "error": Maybe(float),
    "step_bias": Maybe(float),
    "method": str,
    "missing": Maybe(str),
}
_STAGE: Layout = {
    "dt": float,
    "replica": int,
    "stream": int,
    "burn_in_steps": int,
    "steps": int,
    "rung": bool,
    "close_spacing": Maybe(int, 0),
    "settling": Maybe(bool, False),
}
_CURVES: Layout = {
    "t": Floats,
    "dt": Floats,
    "msd": _SERIES,
    "ocf": _SERIES,
    "msd_parallel": _SERIES,
    "msd_perp": _SERIES,
    "exponent_parallel": Floats,
    "exponent_perp": Floats,
    "distance_edges": Floats,
    "distance_share": Floats,
    "independent_samples": Floats,
}
_ESTIMATES: Layout = {
    **dict.fromkeys(OF_EVERY_RUN, Maybe(_ESTIMATE)),
    **dict.fromkeys(("tau_rot", "d_parallel", "d_perp", "d_eff", "tube_diameter"), _ESTIMATE),
    "extrapolation": {
        "points": ListOf({"dt": float, "tau_rot": _ESTIMATE, "d_perp": _ESTIMATE}),
        "tau_rot_line": Maybe(ListOf(float, length=2)),
        "inverse_d_perp_line": Maybe(ListOf(float, length=2)),
        "tau_rot_curvature": Maybe(float, 0.0),
        "inverse_d_perp_curvature": Maybe(float, 0.0),
    },
    "late": Maybe({"tau_rot": _ESTIMATE, "d_eff": _ESTIMATE}),
    "speed": Maybe(_ESTIMATE),
    "outside_theory": Maybe(str),
}
_STRUCTURE: Layout = {
    "volume_fraction": float,
    "order": _ESTIMATE,
    "pressure": _ESTIMATE,
    "settled": bool,
    "ordered": bool,
}
_FIRST_LAYOUT: Layout = {
    "parameters": _FIRST_PARAMETERS | {name: _later_parameter(name) for name in LATER_PARAMETERS},
    "plan": {
        "box": float,
        "needles": int,
        "interacting": bool,
        "speed": float,
        "dt": float,
        "burn_in": float,
        "time": float,
        "stages": ListOf(_STAGE),
        "others": Maybe(int, 0),
        "segments": Maybe(int, 0),
    },
    "progress": {
        "phase": str,
        "fraction": float,
        "simulated_time": float,
        "total_time": float,
        "cpu_seconds_left": Maybe(float),
    },
    "curves": _CURVES,
    "estimates": _ESTIMATES,
    "collisions_per_move": Maybe(float),
    "moves_per_cpu_second": Maybe(float),
    "kl": ListOf(float),
    "others": Maybe({"curves": _CURVES, "estimates": _ESTIMATES}),
    "structure": Maybe(_STRUCTURE),
}

# By the format version that brought each in.
LAYOUTS: dict[int, Layout] = {1: _FIRST_LAYOUT}
# For each layout but the first, what turns the contents of the one before into its own.
MIGRATIONS: dict[int, Callable[[Plain], Plain]] = {}

# A stage's state. Where a file lacks anything else, it keeps the value that a new stage has.
SYSTEM_STATE = ("pose", "comoving", "random", "tally", "virial", "nodes")
REQUIRED_STATE = (
    *SYSTEM_STATE,
    *("sums", "histogram", "origin_pose", "origin_comoving", "steps", "collisions", "cpu_seconds"),
    *("close_axes", "close_sums"),  # of a stage that has a close spacing
    *("structure", "sampled_virial"),  # with a thickness
)


class NewerError(InputError):
    """What was stored has a parameter that this version does not know, and must not ignore."""


NEWEST_VERSION = max(*LAYOUTS, 2)


def format_version(parameters: Parameters) -> int:
    """Readers of version 1 know neither later parameters nor auto, so such a file is never that."""
    later = changed(parameters, LATER_PARAMETERS) or parameters.quality == "auto"
    return NEWEST_VERSION if later else max(LAYOUTS)


def layout_of(version: int) -> Layout:
    return LAYOUTS[max(since for since in LAYOUTS if since <= version)]


def migrated(contents: Plain, version: int) -> Plain:
    """The contents of a file of this version, in the newest layout."""
    for since in sorted(LAYOUTS):
        if since > version:
            contents = MIGRATIONS[since](contents)
    for kind in filter(None, (contents, contents["others"])):
        kind["estimates"] = with_reason(kind["estimates"])
    return contents


def with_reason(estimates: Plain) -> Plain:
    """Release 0.2 stored why the theory does not apply only as a sentence."""
    reason = {
        "the crowd is ordered, so the tube theory does not apply": "ordered",
        "swimmers get stuck between the frozen rods, so the tube theory does not apply": "stuck",
    }.get(estimates["tau_rot"].get("missing"))
    return estimates | {"outside_theory": reason} if reason else estimates


def stored_parameters(parameters: Parameters) -> Plain:
    """Fit for JSON. A later parameter is left out at its default, so older versions can read it."""
    names = (*_FIRST_PARAMETERS, *changed(parameters, LATER_PARAMETERS))
    return {name: getattr(parameters, name) for name in names}


def refuse_unknown_parameters(stored: Mapping[str, Any]) -> None:
    if unknown := [name for name in stored if name not in OF_A_RUN]:
        raise NewerError(
            f"the parameter {str(unknown[0])[:40]!r} is from a newer version:"
            " upgrade crowded-needles"
        )


def parameters_from(stored: Mapping[str, Any]) -> Parameters:
    """The inverse of `stored_parameters`. What is absent has its default."""
    refuse_unknown_parameters(stored)
    return Parameters(**stored)
