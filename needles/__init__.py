"""Crowded active needles: simulation and exact theory."""

from typing import TYPE_CHECKING, Any

from .errors import InputError
from .theory.isf import isf
from .theory.spheroidal import spheroidal_modes
from .version import __version__

if TYPE_CHECKING:
    from .fit.api import fit_files, fit_isf
    from .runs.simulate import simulate

__all__ = [
    "InputError",
    "__version__",
    "fit_files",
    "fit_isf",
    "isf",
    "simulate",
    "spheroidal_modes",
]


def __getattr__(name: str) -> Any:
    # numba takes a second to import, which those who only want the theory need not wait for.
    if name == "simulate":
        from .runs.simulate import simulate

        return simulate
    if name in ("fit_files", "fit_isf"):
        from .fit import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
