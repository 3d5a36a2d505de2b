"""What a server allows its visitors, from the environment variables of docs/server.md."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from .errors import InputError
from .machine import available_cores, available_memory
from .reading.limits import MAX_BYTES

MB = 10**6


def _setting(default: Any, least: int = 1, most: int = 10**9) -> Any:
    factory = default if callable(default) else lambda: default
    return field(default_factory=factory, metadata={"range": (least, most)})


def _default_data() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "crowded-needles"


@dataclass(frozen=True)
class Limits:
    """The variable NEEDLES_MAX_RUNS sets `max_runs`, and so on."""

    threads: int = _setting(available_cores, most=1024)
    max_needles: int = _setting(20_000)
    max_runs: int = _setting(4)
    max_visitors: int = _setting(120)
    max_pages: int = _setting(240)
    max_kept: int = _setting(50, least=0)
    max_memory_mb: int = _setting(lambda: int(0.75 * available_memory() / MB))
    max_upload_mb: int = _setting(MAX_BYTES // MB, least=0, most=MAX_BYTES // MB)
    max_disk_mb: int = _setting(10_000, least=0)
    data: Path = field(default_factory=_default_data)
    dask_scheduler: str = ""

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Limits":
        """An empty variable counts as unset, since a compose file passes those on."""
        given: dict[str, Any] = {}
        for setting in fields(cls):
            variable = f"NEEDLES_{setting.name.upper()}"
            if not (text := environment.get(variable, "").strip()):
                continue
            if "range" in setting.metadata:
                given[setting.name] = whole_number(variable, text, *setting.metadata["range"])
            else:
                given[setting.name] = Path(text).expanduser() if setting.name == "data" else text
        return cls(**given)


def whole_number(name: str, text: str, least: int, most: int) -> int:
    if not (text.isdecimal() and len(text) < 12 and least <= int(text) <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {text[:40]!r}")
    return int(text)
