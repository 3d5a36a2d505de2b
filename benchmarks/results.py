"""Finished runs, kept so that a long validation can be stopped and started again."""

import csv
import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import needles
from needles.notation import with_error
from needles.parameters import Parameters
from needles.runs.bars import complete_with_bar
from needles.runs.run import Run
from needles.storage.schema import stored_parameters

_ROOT = Path(__file__).resolve().parent.parent
DIRECTORY = _ROOT / "build" / "validation"
_RESULTS = ("estimates", "curves", "curve_errors", "others", "structure")

Result = dict[str, Any]


@cache
def _fingerprint(crowd: str, thick: bool) -> str:
    """Changes with anything that changes a result, so that nothing stale is ever reused."""
    model: Result = {"crowd": crowd, "thickness": 0.005 * thick, "replicas": 1}
    small = (
        needles.simulate(128, 125, box=1.5, time=0.6, quality=quality, **model).to_dict()
        for quality in ("precise", "auto")
    )
    return json.dumps([[run[key] for key in _RESULTS] for run in small])


def kept(name: str, system: Parameters, compute: Callable[[], Result]) -> Result:
    """What `compute` gives, which `name` must describe in full."""
    fingerprint = _fingerprint(system.crowd, system.thickness > 0)
    key = hashlib.sha256(f"{fingerprint}{name}".encode()).hexdigest()[:16]
    path = DIRECTORY / f"{key}.json"
    if not path.exists():
        found = json.dumps(compute())
        DIRECTORY.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_text(found)
        path.with_suffix(".part").replace(path)
    return json.loads(path.read_text())


def result(parameters: Parameters) -> Result:
    """As `needles run --kl 4 --kl 50 --json`."""
    run = Run(parameters)
    lengths = [(stage.dt, stage.burn_in_steps, stage.steps) for stage in run.plan.stages]
    name = f"{stored_parameters(parameters)}{run.plan.box}{lengths}"
    return kept(
        name, parameters, lambda: replace(complete_with_bar(run, None), kl=(4.0, 50.0)).to_dict()
    )


def reference_rows(name: str = "transport") -> list[Result]:
    """With numbers as numbers, and empty cells as None."""
    rows = csv.DictReader((_ROOT / "tests/reference" / f"{name}.csv").read_text().splitlines())
    return [
        {key: float(cell) if cell[:1].isdigit() else cell or None for key, cell in row.items()}
        for row in rows
    ]


def estimate(found: Result, name: str, scale: float = 1) -> str:
    value, error = found["estimates"][name]["value"], found["estimates"][name]["error"]
    return "none" if value is None else with_error(value * scale, error * scale)


def print_header(*titles: str) -> None:
    print()
    print_row(titles)
    print("|" + "---|" * len(titles))


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def point(parameters: Parameters) -> Sequence[str]:
    return f"{parameters.n_star:g}", f"{parameters.pe:g}"
