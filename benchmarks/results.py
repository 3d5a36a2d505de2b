"""Finished runs, kept so that a long validation can be stopped and started again."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import needles
from needles.notation import with_error
from needles.parameters import Parameters
from needles.runs.bars import complete_with_bar
from needles.runs.run import Run

DIRECTORY = Path(__file__).resolve().parent.parent / "build" / "validation"

Result = dict[str, Any]


@cache
def _fingerprint() -> str:
    """Changes with anything that changes a result, so that nothing stale is ever reused."""
    small = needles.simulate(128, 125, box=1.25, time=0.6, replicas=1).to_dict()
    values = {name: (found["value"], found["error"]) for name, found in small["estimates"].items()}
    return json.dumps([small["curves"], values])


def result(parameters: Parameters) -> Result:
    """As `needles run --kl 4 --kl 50 --json`."""
    run = Run(parameters)
    key = hashlib.sha256(f"{_fingerprint()}{parameters}{run.plan}".encode()).hexdigest()[:16]
    path = DIRECTORY / f"{key}.json"
    if not path.exists():
        snapshot = replace(complete_with_bar(run, threads=None), kl=(4.0, 50.0))
        DIRECTORY.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_text(json.dumps(snapshot.to_dict()))
        path.with_suffix(".part").replace(path)
    return json.loads(path.read_text())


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
