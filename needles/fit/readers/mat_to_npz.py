"""A script that turns the MATLAB file on standard input into an .npz on standard output.

It runs in a process of its own, because a few damaged bytes can crash SciPy's reader.
"""

import io
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.io import loadmat

_MEMORY_LIMIT = 2**31


def _numeric(name: str, value: object) -> Iterator[tuple[str, np.ndarray]]:
    """The real vectors and matrices in a variable, which may be a struct."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield from _numeric(f"{name}/{key}", member)
    elif isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.ndim in (1, 2):
        yield name, value


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_LIMIT, _MEMORY_LIMIT))
    stream: Any = io.BytesIO(sys.stdin.buffer.read())
    variables = loadmat(stream, simplify_cells=True)
    with zipfile.ZipFile(sys.stdout.buffer, "w") as archive:
        for key, value in variables.items():
            for name, array in _numeric(key, None if key.startswith("_") else value):
                with archive.open(f"{name}.npy", "w") as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)


if __name__ == "__main__":
    main()
