"""How kernels are compiled.

No kernel allocates, so all are built without reference counting. None uses fast-math, which could
change which side of a contact a needle is on; `vector.py` says where a multiply-add is fused.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn, TypeVar, cast

from numba import config, njit, typeof

from ..errors import InputError
from .cache import KernelCache
from .fragments import FragmentCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def _source_digest() -> str:
    package = Path(__file__).resolve().parent.parent
    sources = sorted(p for p in package.glob("engine/**/*.py") if p.name != "system.py")
    sources += [
        package / "units.py",
        *(package / "measure" / f"{name}.py" for name in ("accumulators", "sampling")),
    ]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


_DIGEST = _source_digest()
_DISABLED: bool = getattr(config, "DISABLE_JIT", False)


def _refuse(*_: object) -> NoReturn:
    """Stands in for every kernel, so that what needs none can still be imported and used."""
    raise InputError(
        "NUMBA_DISABLE_JIT is set, but this needs kernels that only run compiled. Unset it"
    )


class _Helper:
    """Kernels call a version without the wrapper for Python, which takes long to compile."""

    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        self._for_python = njit(**_OPTIONS)(function)
        options: Any = _OPTIONS | {"forceinline": inline, "no_cpython_wrapper": True}
        if inline:
            options["pipeline_class"] = FragmentCompiler
        self._for_kernels = njit(**options)(function)
        self._numba_type_ = typeof(self._for_kernels)

    def __call__(self, *arguments: Any) -> Any:
        return self._for_python(*arguments)


def inlined(function: Function) -> Function:
    """A helper that becomes part of the kernel that calls it."""
    return cast(Function, _refuse if _DISABLED else _Helper(function, inline=True))


def outlined(function: Function) -> Function:
    """A helper that may stay a function of its own, and with `hints.keep_apart` does."""
    return cast(Function, _refuse if _DISABLED else _Helper(function, inline=False))


def entry_point(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL, and is cached on disk."""
    if _DISABLED:
        return cast(Function, _refuse)
    # numba only notices edits to the entry point's own file, but it names the cache after this.
    function.__qualname__ += f"_{_DIGEST}"
    kernel: Any = njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no writable cache directory
        kernel._cache = KernelCache(function)  # where `cache=True` puts numba's own
    return kernel
