"""What a kept run's record holds, as plain data that is independent of the classes in memory.

It changes as `schema.py` does: a new member is a `Maybe` with a default, and any other change is a
new layout with a migration.
"""

from collections.abc import Callable
from typing import Any

from .hdf import DamagedError, Layout, ListOf, Maybe, require
from .schema import NewerError, Plain

_ESTIMATE = Maybe(ListOf(Maybe(float), length=2))  # a value and its error
_OUTCOME: Layout = {
    "fraction": Maybe(float, 0.0),
    "tau_rot": _ESTIMATE,
    "d_eff": _ESTIMATE,
    "inferred": Maybe(bool, False),
    "error": Maybe(str, ""),
    "provisional": Maybe(bool, False),
    "warnings": Maybe(ListOf(ListOf(str, length=2))),  # a code and its sentence
}
_FIRST_LAYOUT: Layout = {
    "name": str,
    "points": ListOf(dict),  # each as `stored_parameters` gives it
    "is_sweep": bool,
    "kl": float,
    "disk_bytes": int,
    "memory_bytes": int,
    "outcomes": ListOf(_OUTCOME),
    "state": Maybe(str, "waiting"),
    "error": Maybe(str, ""),
    "created": Maybe(float, 0.0),
}

LAYOUTS: dict[int, Layout] = {1: _FIRST_LAYOUT}
# For each layout but the first, what turns the contents of the one before into its own.
MIGRATIONS: dict[int, Callable[[Plain], Plain]] = {}


def stored_record(members: Plain) -> Plain:
    newest = max(LAYOUTS)
    record = {"format": newest} | _conforming(members, LAYOUTS[newest], "the record")
    for outcome in record["outcomes"]:
        for name in ("provisional", "warnings"):  # so that an older record stays as it was
            if outcome[name] is _OUTCOME[name].default:
                del outcome[name]
    return record


def record_from(stored: Any) -> Plain:
    """The inverse, from any version up to this one. Raises DamagedError or NewerError."""
    version = _conforming(stored, {"format": int}, "the record")["format"]
    if version > max(LAYOUTS):
        raise NewerError("it is from a newer version: upgrade crowded-needles")
    require(version in LAYOUTS, f"there is no format {version}")
    members = _conforming(stored, LAYOUTS[version], "the record")
    for later in range(version + 1, max(LAYOUTS) + 1):
        members = MIGRATIONS[later](members)
    return members


def _conforming(value: Any, kind: Any, name: str) -> Any:
    """With defaults for what is absent, and without what the layout does not name."""
    match kind, value:
        case Maybe(), _:
            return kind.default if value is None else _conforming(value, kind.kind, name)
        case ListOf(), list() | tuple() if kind.length in (None, len(value)):
            return [_conforming(item, kind.kind, name) for item in value]
        case dict(), dict():
            return {key: _conforming(value.get(key), kind[key], key) for key in kind}
        case type(), _ if isinstance(value, (int, float) if kind is float else kind):
            return value
    raise DamagedError(f"{name} is missing or of the wrong kind")
