"""A piece of a recording, which a browser unpacks on its own: see `recorded/library.js`."""

import zlib
from typing import Any

import numpy as np

from ..ui.mirror import packed

_SHORT = 12  # text of this length is no longer than a reference to it
_AS_GZIP = 31


def chunk(contents: dict[str, Any], *, of_curves: bool = False) -> bytes:
    """Nothing is lost. The bytes of pages are smooth curves, and those of reels are noise."""
    data = packed({"table": _table(contents)})
    if of_curves:
        # The steps between floats have alike first bytes, and so on, so each kind goes together.
        start = 4 + int.from_bytes(data[:4], "little")
        words = np.frombuffer(data[start:] + bytes(-(len(data) - start) % 4), "<u4")
        steps = np.diff(words, prepend=np.uint32(0)).astype("<u4")
        data = data[:start] + steps.view(np.uint8).reshape(-1, 4).T.tobytes()
    strategy = zlib.Z_DEFAULT_STRATEGY if of_curves else zlib.Z_RLE
    packer = zlib.compressobj(level=7, wbits=_AS_GZIP, strategy=strategy)
    return packer.compress(bytes([of_curves]) + data) + packer.flush()


def _table(contents: dict[str, Any]) -> list[Any]:
    """Much recurs from page to page, so each value is stored once. The whole is last."""
    table: list[Any] = []
    places: dict[Any, int] = {}

    def stored(value: Any) -> Any:
        if isinstance(value, dict):
            value = {name: stored(inner) for name, inner in value.items()}
        elif isinstance(value, list | tuple):
            value = [stored(inner) for inner in value]
        elif not isinstance(value, bytes) and not (isinstance(value, str) and len(value) > _SHORT):
            return value
        key = value if isinstance(value, bytes) else repr(value)
        if places.setdefault(key, len(table)) == len(table):
            table.append(value)
        return [places[key]]  # every true list is in the table, so this one is a reference

    stored(contents)
    return table
