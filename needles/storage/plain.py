"""Between dataclasses or named tuples and the dicts and lists that are stored."""

from collections.abc import Callable
from dataclasses import is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_type_hints

from .hdf import require

_members: Callable[[Any], dict[str, Any]] = cache(get_type_hints)


def as_plain(value: Any) -> Any:
    """Arrays are not copied."""
    if is_dataclass(value) or hasattr(value, "_fields"):
        kind: Any = type(value)
        return {name: as_plain(getattr(value, name)) for name in _members(kind)}
    return [as_plain(item) for item in value] if isinstance(value, tuple) else value


def from_plain(kind: Any, plain: Any, path: str = "") -> Any:
    """A value with the type annotation `kind`. Fields that `plain` lacks have their defaults."""
    if isinstance(kind, UnionType):
        (kind,) = set(get_args(kind)) - {NoneType}
    if isinstance(plain, str) and issubclass(kind, Enum):
        require(plain in set(kind), f"{path[1:]} is unknown")
        return kind(plain)
    if isinstance(plain, dict):
        # An absent member is None only where it may be.
        kinds = _members(kind)
        held = [n for n in plain if plain[n] is not None or isinstance(kinds[n], UnionType)]
        return kind(**{n: from_plain(kinds[n], plain[n], f"{path}/{n}") for n in held})
    if isinstance(plain, list):
        return tuple(from_plain(get_args(kind)[0], item, path) for item in plain)
    return plain
