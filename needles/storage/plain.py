"""Between dataclasses or named tuples and the dicts and lists that are stored."""

from dataclasses import is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_type_hints


@cache
def _members(kind: Any) -> dict[str, Any]:
    return get_type_hints(kind)


def as_plain(value: Any) -> Any:
    """Arrays are not copied."""
    if is_dataclass(value) or hasattr(value, "_fields"):
        kind: Any = type(value)
        return {name: as_plain(getattr(value, name)) for name in _members(kind)}
    return [as_plain(item) for item in value] if isinstance(value, tuple) else value


def from_plain(kind: Any, plain: Any) -> Any:
    """A value with the type annotation `kind`. Fields that `plain` lacks have their defaults."""
    if isinstance(kind, UnionType):
        (kind,) = set(get_args(kind)) - {NoneType}
    if isinstance(plain, dict):
        return kind(**{name: from_plain(_members(kind)[name], plain[name]) for name in plain})
    if isinstance(plain, list):
        return tuple(from_plain(get_args(kind)[0], item) for item in plain)
    return plain
