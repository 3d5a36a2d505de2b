"""The atlas of crowds that the paper does not have: estimates only, in one small table."""

import json
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ..measure.results import Estimates, Structure
from ..parameters import Parameters, differing_physics
from ..runs.snapshot import Snapshot
from ..storage.atomic import write_atomically
from ..storage.plain import as_plain, from_plain
from ..storage.schema import parameters_from, stored_parameters, with_reason
from .shipped import FOLDER

FILE = "beyond.json"
PE = 125
ERROR = 0.03  # of τ_rot

_THIN_DENSITIES = (16, 32, 64, 128, 256, 512, 1024)
# By thickness, up to a density at which the rods are ordered, or the end of the slider.
_THICK_DENSITIES = {
    0.002: (16, 64, 128, 256, 512, 1024, 2048),
    0.01: (16, 64, 128, 256, 384, 640),
    0.05: (8, 16, 32, 48, 64, 128),
    0.2: (1, 2, 4, 6, 8, 12),
}
PERSISTENCE_LENGTHS = (10, 100, 1000)
_BENDING_DENSITIES = (16, 64, 128, 256, 512, 1024)
_BENDING_ERROR = 0.05  # a move costs five to ten times a needle's


def _asked(n_star: int, **crowd: Any) -> Parameters:
    # Two frozen crowds differ for good, and only the scatter between them shows that.
    replicas = 2 if crowd.get("crowd") == "frozen" else 1
    error = _BENDING_ERROR if "persistence_length" in crowd else ERROR
    return Parameters(n_star, PE, seed=1, error=error, replicas=replicas, **crowd)


GRID = (
    *(_asked(n, crowd=crowd) for crowd in ("mixed", "frozen") for n in _THIN_DENSITIES),
    *(_asked(n, thickness=b) for b, densities in _THICK_DENSITIES.items() for n in densities),
    *(_asked(n, persistence_length=p) for p in PERSISTENCE_LENGTHS for n in _BENDING_DENSITIES),
)


class CrowdPoint(NamedTuple):
    """What the table keeps of a `Snapshot`."""

    parameters: Parameters
    estimates: Estimates
    others: "CrowdPoint | None" = None
    structure: Structure | None = None


def points(folder: Path | None = None) -> list[CrowdPoint]:
    path = (folder or FOLDER) / FILE
    return list(_read(path, path.stat().st_mtime_ns)) if path.is_file() else []


def point_of(parameters: Parameters) -> CrowdPoint | None:
    """The precomputed estimates of this very system, if there are any."""
    return next((p for p in points() if not differing_physics(p.parameters, parameters)), None)


def store(snapshot: Snapshot, folder: Path) -> None:
    """Puts one run into the table, in place of an earlier one of the same parameters."""
    path, asked = folder / FILE, snapshot.parameters
    held = json.loads(path.read_bytes()) if path.is_file() else []
    rows = {parameters_from(row["parameters"]): row for row in held}
    measured = {
        "estimates": _brief(snapshot.estimates),
        "others": snapshot.others and _brief(snapshot.others.estimates),
        "structure": as_plain(snapshot.structure),
    }
    rows[asked] = {"parameters": stored_parameters(asked)} | _compact(measured)
    lines = [json.dumps(rows[key], separators=(",", ":")) for key in GRID if key in rows]
    write_atomically(path, ("[\n" + ",\n".join(lines) + "\n]\n").encode())


def _brief(estimates: Estimates) -> Any:
    return as_plain(estimates) | {"extrapolation": None}


def _compact(plain: Any) -> Any:
    """Without what is not known, and without digits that no error could resolve."""
    if isinstance(plain, dict):
        return {name: _compact(value) for name, value in plain.items() if value is not None}
    return float(f"{plain:.5g}") if isinstance(plain, float) else plain


@lru_cache(maxsize=4)
def _read(path: Path, modified: int) -> tuple[CrowdPoint, ...]:
    found = []
    for row in json.loads(path.read_bytes()):
        asked = parameters_from(row["parameters"])
        estimates = from_plain(Estimates, with_reason(row["estimates"]))
        others = from_plain(Estimates, row.get("others"))
        structure = from_plain(Structure, row.get("structure"))
        found.append(CrowdPoint(asked, estimates, others and CrowdPoint(asked, others), structure))
    return tuple(found)
